"""Edits to a draft: the keys of a scenario file as typed, which may not be valid yet."""

from collections.abc import Iterator, Sequence
from typing import Any

from sdssp.model import limits
from sdssp.model.lengths import USUAL_LENGTHS, CaseLengths, Slots

Draft = dict[str, Any]

_DAILY = (
    *(f"{kind}_{part}" for kind in ("primary", "secondary") for part in ("rate", "variance", "distribution")),
    "deferral_cost",
    "blocking_cost",
)
_USUAL_LENGTHS = USUAL_LENGTHS.model_dump(exclude_defaults=True)


def in_minutes(draft: Draft) -> bool:
    return draft.get("unit") == "minutes"


def daily(holder: Draft, key: str, days: int) -> list[Any]:
    """A per-day figure written out. A rate that is given as a distribution shows its mean."""
    if key.endswith("_rate") and (listed := holder.get(key.replace("_rate", "_distribution"))):
        return [sum(count * chance for count, chance in enumerate(day)) for day in listed]
    figure = holder.get(key)
    return list(figure) if isinstance(figure, list) else [figure] * days


def set_daily(holder: Draft, key: str, values: Sequence[Any]) -> None:
    """Editing the mean of a distribution makes it a plain rate."""
    if list(values) != daily(holder, key, len(values)):
        holder[key] = values[0] if len(set(values)) == 1 and values[0] is not None else list(values)
        if key.endswith("_rate"):
            holder.pop(key.replace("_rate", "_distribution"), None)
        if key == "secondary_rate":
            holder.pop("secondary_assumed", None)


def set_days(draft: Draft, days: int, cut: dict[tuple[Any, str, int], Any]) -> None:
    """Days come and go at the early end. `cut` remembers figures, so that they come back with their day."""
    for name, holder in _holders(draft):
        for key in _DAILY:
            if isinstance(figures := holder.get(key), list):
                cut |= {(name, key, len(figures) - index): value for index, value in enumerate(figures)}
                holder[key] = [cut.get((name, key, day), figures[0]) for day in range(days, 0, -1)]
    draft["days_before"] = list(range(days, 0, -1))


def _holders(draft: Draft) -> Iterator[tuple[Any, Draft]]:
    yield None, draft
    for room in draft["rooms"]:
        yield room.get("name"), room


def ratio_of(draft: Draft, rooms: Sequence[Draft]) -> float | None:
    deferral, costs = draft.get("deferral_cost"), [room.get("blocking_cost") for room in rooms]
    if not costs or any(cost != costs[0] for cost in costs):
        return None
    if isinstance(deferral, int | float) and deferral > 0 and isinstance(costs[0], int | float):
        return float(f"{costs[0] / deferral:.10g}")
    return None


def set_ratio(draft: Draft, rooms: Sequence[Draft], ratio: float | None) -> None:
    if not isinstance(draft.get("deferral_cost"), int | float) or draft["deferral_cost"] <= 0:
        draft["deferral_cost"] = limits.DEFAULT_DEFERRAL_COST
    for room in rooms:
        room["blocking_cost"] = None if ratio is None else ratio * draft["deferral_cost"]


def as_percent(chance: float | None) -> float | None:
    return None if chance is None else round(100.0 * chance, 10)


def as_chance(percent: float | None) -> float | None:
    return None if percent is None else round(percent / 100, 12)


def set_unit(draft: Draft, unit: str) -> None:
    """The other unit's figures stay in the draft, and any that are missing start from the usual ones."""
    draft["unit"] = unit
    case = limits.DEFAULT_CASE_MINUTES + limits.DEFAULT_TURNOVER_MINUTES
    if unit == "minutes":
        draft["secondary_lengths"] = draft.get("secondary_lengths") or dict(_USUAL_LENGTHS)
    for room in draft["rooms"]:
        if unit == "minutes":
            room["block_minutes"] = room.get("block_minutes") or (room.get("capacity") or 1) * case
            room["case_lengths"] = room.get("case_lengths") or dict(_USUAL_LENGTHS)
        elif not room.get("capacity"):
            typical = lengths_of(room, "case_lengths")[0] or limits.DEFAULT_CASE_MINUTES
            slots = Slots(turnover=draft.get("turnover_minutes", limits.DEFAULT_TURNOVER_MINUTES) or 0)
            room["capacity"] = slots.cases_in(room.get("block_minutes") or 0, typical)


def lengths_of(holder: Draft, key: str) -> tuple[Any, Any]:
    """The typical length and the spread, also of lengths that came from a history."""
    lengths = holder.get(key) or {}
    if lengths.get("minutes"):
        return CaseLengths(**lengths).typical_and_spread()
    return lengths.get("typical_minutes"), lengths.get("spread_minutes", 0)


def set_lengths(holder: Draft, key: str, typical: Any, spread: Any) -> None:
    if (typical, spread) != lengths_of(holder, key):
        holder[key] = {"typical_minutes": typical, "spread_minutes": spread or 0}


def new_room(draft: Draft) -> Draft:
    """What an added room has wherever the manager types nothing."""
    first = draft["rooms"][0] if draft["rooms"] else {}
    return {
        "capacity": first.get("capacity") or 4,
        "block_minutes": limits.DEFAULT_BLOCK_MINUTES,
        "case_lengths": dict(_USUAL_LENGTHS),
        "primary_rate": 0,
        "blocking_cost": first.get("blocking_cost", limits.DEFAULT_RATIO),
        "idle_cost": first.get("idle_cost", limits.DEFAULT_IDLE_COST),
        "guard": first.get("guard"),
    }
