"""Reserved time in words and tables, and what to bear in mind about a scenario."""

from collections.abc import Mapping, Sequence
from typing import Any

from sdssp.planner.model.scenario import Scenario
from sdssp.planner.model.units import TimeUnit
from sdssp.planner.rule.reserve import Reserve, plan_reserves
from sdssp.planner.rule.thresholds import proof_holds
from sdssp.reports.shared.words import agreeing, count, duration, in_full, listed


def amount(slots: float, unit: TimeUnit) -> str:
    """An amount of time in words: 3 slots, or 2 h 30 min."""
    return duration(slots * unit.slot_minutes) if unit.slot_minutes else count(slots, "slot")


def ratio_sentence(ratio: float) -> str:
    """What a ratio means."""
    days = f"{in_full(ratio)} {agreeing(ratio, 'day')}"
    return f"Displacing one of the owner's cases is as bad as {days} of waiting for a queued case."


def guard_in_words(guard: float) -> str:
    """What a guard means, to follow "time is"."""
    return f"offered early only if the owner's chance of needing it is at most {100 * guard:g}%"


def guard_sentences(scenario: Scenario) -> list[str]:
    """What overrides the thresholds, if anything does."""
    guard, sentences = scenario.rooms[0].guard, []
    if any(room.guard != guard for room in scenario.rooms):
        sentences.append(
            "Each room has its own limit on the risk to its owner of an early offer (the guard)."
        )
    elif guard is not None:
        dated = any(room.release_day for room in scenario.rooms)
        sentences.append(
            f"Until {'the release day' if dated else 'the day of surgery'}, "
            f"time is {guard_in_words(guard)} (the guard)."
        )
    if scenario.last_decision_day:
        sentences.append(
            f"From day {scenario.last_decision_day}, the last to decide, all open time is released."
        )
    return sentences


def promise_sentences(scenario: Scenario) -> list[str]:
    """The days before which nothing is released, where a room has such a promise."""
    rooms: dict[int, list[str]] = {}
    for room, block in zip(scenario.rooms, scenario.suite().blocks, strict=True):
        if block.is_protected(scenario.days):
            rooms.setdefault(max(room.protect_until or 0, block.last_day), []).append(room.name)
    promises = [
        f"before {day_name(day)}" + ("" if len(names) == len(scenario.rooms) else f" in {some_rooms(names)}")
        for day, names in sorted(rooms.items(), reverse=True)
    ]
    return [f"The promise is that nothing is released {', or '.join(promises)}."] if promises else []


def day_name(day: int) -> str:
    """A day before surgery in words."""
    return f"day {day}" if day else "the day of surgery"


def some_rooms(names: Sequence[str]) -> str:
    """The rooms' names, or their number if they are many."""
    return listed(names) if len(names) <= 4 else f"{len(names)} rooms"


def reserve_sentence(reserve: Reserve, unit: TimeUnit) -> str:
    """A room's reserved time in one sentence, in the shortest form that is true of it."""
    days = reserve.days[:-1]
    reserved = [reserve.reserved(day) for day in days]
    keep = "Keep" if reserve.least_left is None else "Aim to keep"
    if not any(reserved):
        return f"{keep} nothing for the owner" + (
            ": place queued cases as soon as they fit." if reserve.least_left is None else "."
        )
    if len(set(reserved)) == 1:
        time = amount(reserved[0], unit)
        time = f"the whole block ({time})" if reserved[0] == reserve.capacity else time
        return f"{keep} {time} for the owner until the day of surgery."
    if len(reserved) <= 6:
        figures = listed([f"{round(unit.time(slots), 2):g}" for slots in reserved])
        span = f"{days[0]} {'and' if len(days) == 2 else 'to'} 1"
        return f"{keep} {figures} {'hours' if unit.slot_minutes else 'slots'} for the owner on days {span}."
    most = max(reserved)
    peak = _days_in_words([day for day, slots in zip(days, reserved, strict=True) if slots == most])
    ends = {
        day: amount(reserved[-day], unit) if reserved[-day] else "none"
        for day in (days[0], 1)
        if reserved[-day] < most
    }
    if all(slots in (0, most) for slots in reserved):
        return f"{keep} {amount(most, unit)} for the owner on {peak}, and none on the other days."
    if reserved == sorted(reserved, reverse=True):
        return f"{keep} {amount(most, unit)} for the owner on {peak}, falling to {ends[1]} on day 1."
    others = [f"{time} on day {day}" for day, time in ends.items()]
    if reserved[0] == reserved[-1] < most:
        others = [f"{ends[1]} on days {days[0]} and 1"]
    against = f", against {listed(others)}" if others else ""
    return f"{keep} the most for the owner on {peak}: {amount(most, unit)}{against}."


def _days_in_words(days: Sequence[int]) -> str:
    """Falling days in words: day 4, days 4 and 3, days 9 to 6 and 2."""
    runs: list[list[int]] = []
    for day in days:
        if runs and runs[-1][-1] == day + 1:
            runs[-1].append(day)
        else:
            runs.append([day])
    spans: list[str] = []
    for run in runs:
        spans += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    if len(spans) > 3:
        return f"{len(days)} days from day {days[0]} to day {days[-1]}"
    return f"{agreeing(len(days), 'day')} {listed(spans)}"


def reading_sentence(scenario: Scenario) -> str:
    """What a day's reserved time means for a queued case."""
    if not scenario.in_minutes:
        return "Open time beyond what is reserved may go to queued cases. A slot is the time for one case."
    return (
        "Cases are placed whole, so the time to keep is an aim and not a floor. A case may leave less, if "
        "its wait would cost more than the risk to the owner. It may also be held, if it would leave a "
        "gap too short for the owner's cases."
    )


def reserve_rows(reserve: Reserve, unit: TimeUnit) -> list[dict[str, Any]]:
    """The figures of the reserved-time chart, a row for each day."""
    rows = []
    for day in reserve.days:
        slots = {
            "Reserved" if reserve.least_left is None else "Aim to keep": reserve.reserved(day),
            "Least that a case may cut it to": reserve.least_left[day] if reserve.least_left else None,
            "Reserved by the release date": reserve.by_release_date[day] if reserve.by_release_date else None,
            "Owner's demand to come": reserve.demand_to_come[day],
        }
        figures = {name: round(unit.time(value), 10) for name, value in slots.items() if value is not None}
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
        | {f"Day {day}": round(unit.time(reserve.reserved(day)), 2) for day in reserve.days}
        for label, reserve in reserves.items()
    ]


def threshold_rows(scenario: Scenario) -> list[dict[str, Any]]:
    """Reserved time, a row for each room and day."""
    unit = TimeUnit.of_reserved_time(scenario)
    return [{"Room": room.name} | row for room in plan_reserves(scenario) for row in reserve_rows(room, unit)]


def cost_warnings(scenario: Scenario) -> list[str]:
    """A warning for costs that the paper's proof does not cover."""
    blocks = scenario.suite().blocks
    outside = [
        room.name for room, block in zip(scenario.rooms, blocks, strict=True) if not proof_holds(block)
    ]
    if not outside:
        return []
    return [
        f"In {some_rooms(outside)}, the blocking cost is below that of waiting on some day, or rises as "
        "surgery nears. Thresholds are not proven best for such costs."
    ]


def queue_warnings(scenario: Scenario) -> list[str]:
    """A warning if the queue's rate is a guess."""
    if not scenario.secondary_assumed:
        return []
    return [
        "The rate of queue requests is assumed, not measured. Every figure but the thresholds depends on it."
    ]


IDLE_COSTS_DIFFER = (
    "The rooms' idle costs differ. The rule ignores them before the day of surgery, "
    "so its total cost can be well above the best possible."
)
