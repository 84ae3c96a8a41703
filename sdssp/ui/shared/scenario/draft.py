"""Edits to a draft: the keys of a scenario file as typed, which may not be valid yet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from sdssp.common import limits
from sdssp.planner.model.lengths import USUAL_LENGTHS, CaseLengths, Slots

Draft = dict[str, Any]

_DAILY = (
    *(f"{kind}_{part}" for kind in ("primary", "secondary") for part in ("rate", "variance", "distribution")),
    "deferral_cost",
    "blocking_cost",
)
_USUAL_LENGTHS = USUAL_LENGTHS.model_dump(exclude_defaults=True)


def in_minutes(draft: Draft) -> bool:
    """Whether the draft counts minutes, and not slots."""
    return draft.get("unit") == "minutes"


def daily(holder: Draft, key: str, days: int) -> list[Any]:
    """A per-day figure written out. A rate that is given as a distribution shows its mean."""
    listed = holder.get(key.replace("_rate", "_distribution")) if key.endswith("_rate") else None
    if listed:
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
            figures = holder.get(key)
            if isinstance(figures, list):
                cut |= {(name, key, len(figures) - index): value for index, value in enumerate(figures)}
                holder[key] = [cut.get((name, key, day), figures[0]) for day in range(days, 0, -1)]
    draft["days_before"] = list(range(days, 0, -1))


def _holders(draft: Draft) -> Iterator[tuple[Any, Draft]]:
    yield None, draft
    for room in draft["rooms"]:
        yield room.get("name"), room


def loses_detail(old: Draft, new: Draft) -> bool:
    """Whether one figure has taken the place of many, which would be hard to type again."""
    return bool(_details(old) - _details(new))


def _details(draft: Draft) -> Counter[str]:
    details = Counter(
        key
        for _, holder in _holders(draft)
        for key, value in holder.items()
        if (key.endswith(("_cost", "_distribution")) and isinstance(value, list))
        or (key.endswith("_lengths") and value.get("minutes"))
    )
    for key in "blocking_cost", "guard":
        details[f"{key} by room"] = len({str(room.get(key)) for room in draft["rooms"]}) > 1
    return details


def ratio_of(draft: Draft) -> float | None:
    """The ratio of blocking to deferral cost, if there is a single one."""
    deferral, costs = draft.get("deferral_cost"), [room.get("blocking_cost") for room in draft["rooms"]]
    if any(cost != costs[0] for cost in costs):
        return None
    if isinstance(deferral, int | float) and deferral > 0 and isinstance(costs[0], int | float):
        return float(f"{costs[0] / deferral:.10g}")
    return None


def set_ratio(draft: Draft, ratio: float | None) -> None:
    """Set the draft's costs to this ratio."""
    if not isinstance(draft.get("deferral_cost"), int | float) or draft["deferral_cost"] <= 0:
        draft["deferral_cost"] = limits.DEFAULT_DEFERRAL_COST
    for room in draft["rooms"]:
        room["blocking_cost"] = None if ratio is None else ratio * draft["deferral_cost"]


def as_percent(chance: float | None) -> float | None:
    """A chance as the percentage that an input shows."""
    return None if chance is None else round(100.0 * chance, 10)


def as_chance(percent: float | None) -> float | None:
    """A typed percentage as a chance."""
    return None if percent is None else round(percent / 100, 12)


def size_key(draft: Draft) -> str:
    """The key that holds a room's size in the draft's unit."""
    return "block_minutes" if in_minutes(draft) else "capacity"


def set_size(draft: Draft, room: Draft, size: float | None) -> None:
    """The size in the other unit is then out of date, and is worked out afresh when it is needed."""
    room.pop("capacity" if in_minutes(draft) else "block_minutes", None)
    room[size_key(draft)] = size


def set_case_minutes(draft: Draft, minutes: float | None) -> None:
    """As with a size, except that lengths seen in a history stay."""
    draft["case_minutes"] = minutes
    for room in draft["rooms"] if minutes else ():
        room.pop("block_minutes", None)
        if not (room.get("case_lengths") or {}).get("minutes"):
            room.pop("case_lengths", None)


def set_unit(draft: Draft, unit: str) -> None:
    """The other unit's figures stay in the draft. Any that are missing follow from the size and the case."""
    draft["unit"] = unit
    turnover = draft.get("turnover_minutes", limits.DEFAULT_TURNOVER_MINUTES) or 0
    case, usual = draft.get("case_minutes"), dict(_USUAL_LENGTHS)
    if case:
        typical = max(case - turnover, 1)
        usual = {"typical_minutes": typical, "spread_minutes": round(typical / 2)}
    if unit == "minutes":
        draft["secondary_lengths"] = draft.get("secondary_lengths") or dict(usual)
    for room in draft["rooms"]:
        typical = lengths_of(room, "case_lengths")[0] or usual["typical_minutes"]
        if unit == "minutes":
            minutes = (room.get("capacity") or 1) * (case or typical + turnover)
            room["block_minutes"] = room.get("block_minutes") or round(minutes)
            room["case_lengths"] = room.get("case_lengths") or dict(usual)
        elif not room.get("capacity"):
            room["capacity"] = Slots(turnover=turnover).cases_in(room.get("block_minutes") or 0, typical)


def lengths_of(holder: Draft, key: str) -> tuple[Any, Any]:
    """The typical length and the spread, also of lengths that came from a history."""
    lengths = holder.get(key) or {}
    if lengths.get("minutes"):
        return CaseLengths(**lengths).typical_and_spread()
    return lengths.get("typical_minutes"), lengths.get("spread_minutes", 0)


def set_lengths(holder: Draft, key: str, typical: Any, spread: Any) -> None:
    """Replace the case lengths, unless their typical length and spread are unchanged."""
    if (typical, spread) != lengths_of(holder, key):
        holder[key] = {"typical_minutes": typical, "spread_minutes": spread or 0}
