"""One morning as it is put to the engine, and the checks on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.planner.model.scenario import Scenario

METHODS = ("auto", "exact", "rule")


class CaseFit(NamedTuple):
    """How a case meets an owner's real blocks, which a scenario adds up into one room."""

    ruled_out: bool = False  # their total time would do, but none of them can take it
    release_day: int | None = None  # of a block that it fits, where that is not the room's
    odd_minutes: int = 0  # open, but in pieces of less than a slot


@dataclass(frozen=True)
class AsToday:
    """Decide as the worklist does: to the minute, and in the order listed even on the day of surgery."""

    by_date: bool = False  # the owner's time opens on its release day, not by thresholds
    fits: tuple[CaseFit, ...] = ()  # for each case, or for none
    is_away: bool = False  # the owner is a surgeon on leave, and books nothing


@dataclass(frozen=True)
class Situation:
    """One morning, as typed. `open` and `lent` are by room: in slots, or in minutes where `cases` are."""

    day: int
    open: Sequence[Any]
    waiting: Any = None
    cases: Sequence[float] | None = None  # their minutes without turnover, in order
    lent: Sequence[Any] | None = None  # held by others' cases, which the guard counts
    today: AsToday | None = None


def not_exactly(cause: str) -> InputError:
    """The error for a morning that cannot be solved exactly."""
    return InputError(cause, in_command="Use the rule instead: --method auto or rule.")


def check_morning(
    scenario: Scenario, day: int, open: Sequence[int], capacities: Sequence[int], method: str
) -> None:
    """Refuse a method, day or open time that the scenario does not have."""
    if method not in METHODS:
        raise InputError(f'The method "{method}" is not known. Use auto, exact or rule.')
    check_count("Days to surgery", day, scenario.days, "--day")
    check_rooms(scenario, "open", open, capacities)


def check_rooms(scenario: Scenario, key: str, times: Sequence[int], capacities: Sequence[int]) -> None:
    """Refuse times that do not fit the rooms. `key` is "open" or "lent"."""
    if len(times) != len(capacities):
        raise InputError(
            f"{key.capitalize()} time is given for {len(times)} of {len(capacities)} rooms. "
            "Give one number for each room of the scenario, in order.",
            in_command=f"Correct --{key}.",
        )
    for room, time, most in zip(scenario.rooms, times, capacities, strict=True):
        unit = "minutes" if scenario.in_minutes else "slots"
        check_count(f"{room.name}, {key} {unit}", time, most, f"--{key}")


def check_cases(minutes: Sequence[float], method: str) -> None:
    """Refuse lengths of waiting cases that cannot be used."""
    if method == "exact":
        raise not_exactly("There is no exact solver for a scenario in minutes.")
    if len(minutes) > limits.MAX_LISTED_CASES:
        raise InputError(f"{len(minutes):,} cases are listed. List at most {limits.MAX_LISTED_CASES:,}.")
    for number, length in enumerate(minutes, start=1):
        if not isinstance(length, Real) or not 1 <= length <= limits.MAX_CASE_MINUTES:
            raise InputError(
                f"Waiting case {number}: {str(length)[:40]} is not a length. "
                f"Enter 1 to {limits.MAX_CASE_MINUTES:,} minutes.",
                in_command="Correct --cases.",
            )


def check_count(what: str, value: object, most: int, flag: str = "") -> None:
    """Refuse anything but a whole number from 0 to `most`. A command gives it with `flag`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not 0 <= int(value) <= most:
        found = " is missing" if value is None else f": {str(value)[:40]} cannot be used"
        raise InputError(
            f"{what}{found}. Enter a whole number from 0 to {most:,}.",
            in_command=f"The flag is {flag}." if flag else "",
        )
