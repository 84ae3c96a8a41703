"""What is wrong with a scenario, in sentences that name the room, the field and the day."""

import re
from collections.abc import Iterable, Iterator, Sized
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.planner.model.fields import each_day

if TYPE_CHECKING:
    from sdssp.planner.model.scenario import Room, Scenario

# A sentence names a field by its label. Only whoever has the file is told its key.
SCENARIO_LABELS = {
    "format": "file format",
    "name": "name",
    "days_before": "days before surgery",
    "secondary_rate": "queue requests",
    "secondary_variance": "variance of queue requests",
    "secondary_distribution": "distribution of queue requests",
    "secondary_assumed": "whether queue requests are assumed",
    "deferral_cost": "waiting cost",
    "unit": "unit",
    "case_minutes": "case length",
    "slot_minutes": "slot length",
    "turnover_minutes": "turnover",
    "secondary_lengths": "lengths of queued cases",
    "last_decision_day": "last decision day",
    "dates_a_year": "such dates in a year",
    "rooms": "rooms",
}
ROOM_LABELS = {
    "name": "name",
    "owner": "owner",
    "capacity": "capacity",
    "block_minutes": "block length",
    "case_lengths": "owner's case lengths",
    "primary_rate": "owner's bookings",
    "primary_variance": "variance of the owner's bookings",
    "primary_distribution": "distribution of the owner's bookings",
    "booked_earlier": "cases booked earlier",
    "booked_earlier_variance": "variance of cases booked earlier",
    "blocking_cost": "blocking cost",
    "idle_cost": "idle cost",
    "release_day": "release day",
    "protect_until": "first day of any release",
    "guard": "highest chance for an early offer",
}
LENGTH_LABELS = {
    "typical_minutes": "typical length",
    "spread_minutes": "spread",
    "minutes": "minutes",
    "weights": "weights",
}
_LABELS = SCENARIO_LABELS | ROOM_LABELS | LENGTH_LABELS
_REMEDIES = {
    "greater_than_equal": "is too small. Enter {ge:,.0f} or more.",
    "less_than_equal": "is too large. The limit is {le:,.0f}.",
    "finite_number": "is not a finite number. Enter an ordinary number.",
    "float_type": "is not a number. Enter a number such as 1.5.",
    "int_type": "is not a whole number. Enter one such as 4.",
    "string_type": "is not text. Put it in double quotes.",
    "string_too_short": "is empty. Enter a name.",
    "string_too_long": "is too long. The limit is {max_length} characters.",
    "bool_type": "is neither true nor false. Enter one of the two.",
    "tuple_type": "is not a list. Put the values in square brackets.",
    "model_type": "is not a set of keys. Put them in curly brackets.",
    "too_short": "is empty. Give at least one.",
    "too_long": "has {actual_length:,} entries. The limit is {max_length:,}.",
    "literal_error": "is not known. Use {expected}.",
}
_BAD_KEY = ("extra_forbidden", "invalid_key")
_MOST_FAULTS = 5


class Fault(NamedTuple):
    """What is wrong with one key of a scenario."""

    key: str
    sentence: str


def as_error(faults: Iterable[Fault]) -> InputError:
    """The first few faults, with their keys as the remedy for whoever edits the file."""
    shown = list(faults)[:_MOST_FAULTS]
    keys = ", ".join(dict.fromkeys(f'"{fault.key}"' for fault in shown if fault.key))
    return InputError(
        "\n".join(fault.sentence for fault in shown), in_command=f"In the file, see {keys}." if keys else ""
    )


def explain(error: ValidationError, content: dict[str, Any]) -> InputError:
    """Pydantic's findings on a scenario's `content`, as the error that a user reads."""
    faults = error.errors()
    mismatches = faults[0].get("ctx", {}).get("error")
    if isinstance(mismatches, InputError):
        return mismatches
    # A misspelt key also makes the right one missing, and a faulty entry makes its list too short.
    causes = [fault for fault in faults if fault["type"] in _BAD_KEY] or [
        fault for fault in faults if fault["type"] != "too_short" or _is_empty(fault["input"])
    ]
    return as_error(_describe(fault, content) for fault in causes[:_MOST_FAULTS])


def _is_empty(value: Any) -> bool:
    return not isinstance(value, Sized) or not len(value)


def _describe(fault: ErrorDetails, content: dict[str, Any]) -> Fault:
    path = [step for step in fault["loc"] if step not in ("all days", "each day")]
    room, known = None, SCENARIO_LABELS
    if path[:1] == ["rooms"] and len(path) > 1:
        entry = content["rooms"][int(path[1])] if isinstance(content["rooms"], list | tuple) else None
        name = entry.get("name") if isinstance(entry, dict) else None
        room = name[:60] if isinstance(name, str) and name else f"Room {int(path[1]) + 1}"
        path, known = path[2:], ROOM_LABELS
    if fault["type"] in _BAD_KEY:
        return Fault("", _unknown_key(room, str(path[-1]), LENGTH_LABELS if len(path) > 1 else known))

    key = str(path[0]) if path else "rooms"
    where = _place(room, key)
    if len(path) > 1 and isinstance(path[1], str):
        where += f", {LENGTH_LABELS.get(path[1], path[1])}"
    elif len(path) > 1 and key != "days_before":
        days = content.get("days_before")
        if isinstance(days, list | tuple) and int(path[1]) < len(days):
            where += f" on day {days[int(path[1])]}"
    return Fault(key, _sentence(fault, key, where))


def _sentence(fault: ErrorDetails, key: str, where: str) -> str:
    context = fault.get("ctx", {})
    if fault["type"] == "missing" or fault["input"] is None:
        return f"{where} is missing. Enter a value."
    if key == "guard":
        return f"{where}: {_shown(fault['input'])} is not a chance. Enter 0 to 1 (0% to 100%), or none."
    if "error" in context:
        return f"{where}: {context['error']}."
    remedy = _REMEDIES.get(fault["type"], "cannot be used. Correct it.").format(**context)
    if fault["type"] == "greater_than_equal" and fault["input"] < 0:
        remedy = remedy.replace("too small", "negative")
    if fault["type"] in ("float_type", "int_type") and re.fullmatch(r"\d+(\.\d+)?", str(fault["input"])):
        remedy = "is in quotes, so it is text. Remove them." if isinstance(fault["input"], str) else remedy
    return f"{where}: {_shown(fault['input'])} {remedy}"


def _unknown_key(room: str | None, key: str, known: dict[str, str]) -> str:
    start = f'{room + ": " if room else ""}"{key[:60]}" is not a known key'
    if known is SCENARIO_LABELS and key in ROOM_LABELS:
        return f'{start} here. Move it into a room, under "rooms".'
    if known is ROOM_LABELS and key in SCENARIO_LABELS:
        return f"{start} of a room. Move it to the top of the file."
    return f'{start}. Did you mean "{get_close_matches(key.lower(), known, n=1, cutoff=0)[0]}"?'


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple | dict):
        return "the list"
    if isinstance(value, float):
        return f"{value:g}"
    return f'"{value[:40]}"' if isinstance(value, str) else str(value)[:40]


def _place(room: str | None, key: str) -> str:
    label = _LABELS[key]
    return f"{room}, {label}" if room else label[0].upper() + label[1:]


def _fault(room: str | None, key: str, rest: str) -> Fault:
    """A sentence that starts with the field's label."""
    return Fault(key, _place(room, key) + rest)


def find_mismatches(scenario: "Scenario") -> Iterator[Fault]:
    """Faults between fields that are each valid alone."""
    days = scenario.days
    if scenario.days_before != tuple(range(days, 0, -1)):
        yield _fault(None, "days_before", " must count down by one and end with 1, such as [4, 3, 2, 1].")
        return
    yield from _demand_faults(scenario, None, "secondary", days)
    yield from _length_faults(scenario, None, "deferral_cost", days)
    if scenario.in_minutes and scenario.secondary_lengths is None:
        yield _fault(None, "secondary_lengths", " is missing. Give a typical length.")
    names = [room.name for room in scenario.rooms]
    for index, room in enumerate(scenario.rooms):
        if room.name in names[:index]:
            yield Fault("name", f"{room.name} is the name of two rooms. Give each room its own name.")
        yield from _demand_faults(room, room.name, "primary", days)
        yield from _length_faults(room, room.name, "blocking_cost", days)
        yield from _size_faults(scenario, room)
        if too_wide := _too_wide(room.booked_earlier, room.booked_earlier_variance or 0):
            yield _fault(room.name, "booked_earlier_variance", too_wide)


def _size_faults(scenario: "Scenario", room: "Room") -> Iterator[Fault]:
    needed = ("block_minutes", "case_lengths") if scenario.in_minutes else ("capacity",)
    for key in needed:
        if getattr(room, key) is None:
            yield _fault(room.name, key, " is missing. Enter a value.")
    if not scenario.in_minutes and room.capacity is None and room.block_minutes:
        yield Fault("unit", "Or, to use its block length, count time in minutes.")
    shortest, longest = scenario.slot_minutes, scenario.slot_minutes * limits.MAX_CAPACITY
    if scenario.in_minutes and room.block_minutes and not shortest <= room.block_minutes <= longest:
        out_of_range = f": {room.block_minutes:g} is out of range. Enter {shortest} to {longest:,} minutes."
        yield _fault(room.name, "block_minutes", out_of_range)


def _length_faults(holder: object, room: str | None, key: str, days: int) -> Iterator[Fault]:
    figure = getattr(holder, key)
    if isinstance(figure, tuple) and len(figure) != days:
        missing = f" Day {days - len(figure)} has none." if len(figure) < days else ""
        yield _fault(room, key, f" has {len(figure)} values for {days} days.{missing} Give one for each day.")


def _demand_faults(holder: object, room: str | None, kind: str, days: int) -> Iterator[Fault]:
    rate_key, variance_key, listed_key = f"{kind}_rate", f"{kind}_variance", f"{kind}_distribution"
    wrong_lengths: list[Fault] = []
    for key in rate_key, variance_key, listed_key:
        wrong_lengths += _length_faults(holder, room, key, days)
    if wrong_lengths:
        yield from wrong_lengths
        return

    rate, variance = getattr(holder, rate_key), getattr(holder, variance_key)
    listed = getattr(holder, listed_key)
    countdown = range(days, 0, -1)
    if listed is not None:
        if rate is not None or variance is not None:
            yield _fault(room, listed_key, " replaces the rate and the variance. Remove those, or it.")
        for day, chances in zip(countdown, listed, strict=True):
            if abs(sum(chances) - 1) > 1e-3:
                yield _fault(room, listed_key, f" on day {day} adds up to {sum(chances):g}. Make that 1.")
    elif rate is None:
        yield _fault(room, rate_key, " is missing. Enter the average number of cases a day.")
    elif variance is not None:
        for day, mean, spread in zip(countdown, each_day(rate, days), each_day(variance, days), strict=True):
            if too_wide := _too_wide(mean, spread):
                yield _fault(room, variance_key, f" on day {day}{too_wide}")


def _too_wide(mean: float, variance: float) -> str:
    """The end of a sentence on a variance past its limit, or nothing."""
    if mean > 0 and variance > limits.MAX_DISPERSION * mean:
        return f": {variance:g} is too large. The limit is {limits.MAX_DISPERSION} times the average."
    return ""
