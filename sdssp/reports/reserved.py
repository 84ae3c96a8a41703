"""Reserved time in words and tables, and what to bear in mind about a scenario."""

from collections.abc import Mapping
from typing import Any

from sdssp.engine.reserve import Reserve, plan_reserves
from sdssp.engine.thresholds import proof_holds
from sdssp.model.scenario import Scenario
from sdssp.model.units import TimeUnit
from sdssp.reports.words import count, duration, listed, number


def amount(slots: float, unit: TimeUnit, noun: str = "slot") -> str:
    """3 slots, or 2 h 30 min."""
    return duration(slots * unit.slot_minutes) if unit.slot_minutes else count(slots, noun)


def ratio_sentence(ratio: float) -> str:
    days = f"{ratio:g} day{'' if ratio == 1 else 's'}"
    return f"Blocking one of the owner's cases is as bad as {days} of waiting for a queued case."


def guard_in_words(guard: float) -> str:
    return f"offered early only if the owner's chance of needing it is at most {100 * guard:g}%"


def guard_sentences(scenario: Scenario) -> list[str]:
    """What overrides the thresholds, if anything does."""
    guards, sentences = {room.guard for room in scenario.rooms}, []
    if len(guards) > 1:
        sentences.append("Each room's guard limits the time that is offered ahead of its release day.")
    elif (guard := guards.pop()) is not None:
        dated = any(room.release_day for room in scenario.rooms)
        sentences.append(
            f"The guard holds until {'the release day' if dated else 'the day of surgery'}: "
            f"time is {guard_in_words(guard)}."
        )
    if scenario.last_decision_day:
        sentences.append(
            f"From day {scenario.last_decision_day}, the last to decide, all open time is released."
        )
    return sentences


def reserve_sentence(reserve: Reserve, unit: TimeUnit) -> str:
    days = reserve.days[:-1]
    kept = [reserve.kept(day) for day in days]
    whole = amount(reserve.capacity, unit)
    if not any(kept):
        return "Keep nothing for the owner: place queued cases as soon as they fit."
    if min(kept) == reserve.capacity:
        return f"Keep the whole block ({whole}) for the owner until the day of surgery."
    if len(kept) <= 6 and len(set(kept)) > 1:
        figures = listed([number(unit.time(slots)) for slots in kept])
        noun = "hours" if unit.slot_minutes else "slots"
        return f"Keep {figures} {noun} for the owner on days {days[0]} to 1."
    if len(set(kept)) == 1:
        return f"Keep {amount(kept[0], unit)} for the owner until the day of surgery."
    first, last = (amount(slots, unit) if slots else "nothing" for slots in (kept[0], kept[-1]))
    peak = f", with a peak of {amount(max(kept), unit)}" if max(kept) > max(kept[0], kept[-1]) else ""
    return f"Keep {first} for the owner on day {days[0]} and {last} on day 1{peak}."


def reserve_rows(reserve: Reserve, unit: TimeUnit) -> list[dict[str, Any]]:
    """The figures of the reserved-time chart, a row for each day."""
    rows = []
    for day in reserve.days:
        slots = {
            "Reserved": reserve.kept(day),
            "Reserved by the release date": reserve.by_release_date[day] if reserve.by_release_date else None,
            "Owner's demand to come": reserve.demand_to_come[day],
        }
        figures = {name: round(unit.time(value), 2) for name, value in slots.items() if value is not None}
        rows.append(
            {"Days before surgery": day} | {f"{name} ({unit.name})": figures[name] for name in figures}
        )
    return rows


def suite_rows(
    reserves: Mapping[str, Reserve], unit: TimeUnit, heading: str = "Room"
) -> list[dict[str, Any]]:
    """Reserved time, a row for each label."""
    return [
        {heading: label, f"Block ({unit.name})": round(unit.time(reserve.capacity), 2)}
        | {f"Day {day}": round(unit.time(reserve.kept(day)), 2) for day in reserve.days}
        for label, reserve in reserves.items()
    ]


def threshold_rows(scenario: Scenario) -> list[dict[str, Any]]:
    unit = TimeUnit.of_reserved_time(scenario)
    return [{"Room": room.name} | row for room in plan_reserves(scenario) for row in reserve_rows(room, unit)]


def cost_warnings(scenario: Scenario) -> list[str]:
    blocks = scenario.suite().blocks
    outside = [
        room.name for room, block in zip(scenario.rooms, blocks, strict=True) if not proof_holds(block)
    ]
    if not outside:
        return []
    rooms = listed(outside) if len(outside) <= 3 else f"{len(outside)} rooms"
    return [
        f"In {rooms}, blocking costs less than waiting on some day, or more as surgery nears. "
        "Thresholds are not proven best for such costs."
    ]


def queue_warnings(scenario: Scenario) -> list[str]:
    if not scenario.secondary_assumed:
        return []
    return [
        "The rate of queue requests is assumed, not measured. Waiting, blocking and savings depend on it."
    ]


IDLE_COSTS_DIFFER = (
    "The rooms' idle costs differ. The rule ignores them before the day of surgery, "
    "so its total cost can be well above the best possible."
)
