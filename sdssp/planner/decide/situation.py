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


def check_morning(
    scenario: Scenario, day: int, open: Sequence[int], capacities: Sequence[int], method: str
) -> None:
    if method not in METHODS:
        raise InputError(f'The method "{method}" is not known. Use auto, exact or rule.')
    check_count("Days to surgery (day)", day, scenario.days)
    check_rooms(scenario, "open", open, capacities)


def check_rooms(scenario: Scenario, key: str, times: Sequence[int], capacities: Sequence[int]) -> None:
    if len(times) != len(capacities):
        raise InputError(
            f"{key.capitalize()} time ({key}) is given for {len(times)} of {len(capacities)} rooms. "
            "Give one number for each room of the scenario, in order."
        )
    for room, time, most in zip(scenario.rooms, times, capacities, strict=True):
        check_count(f"{room.name}, {key} {'minutes' if scenario.in_minutes else 'slots'} ({key})", time, most)


def check_cases(minutes: Sequence[float], method: str) -> None:
    if method == "exact":
        raise InputError("There is no exact solver for a scenario in minutes. Use method auto or rule.")
    if len(minutes) > limits.MAX_LISTED_CASES:
        raise InputError(f"{len(minutes):,} cases are listed. List at most {limits.MAX_LISTED_CASES:,}.")
    for number, length in enumerate(minutes, start=1):
        if not isinstance(length, Real) or not 1 <= length <= limits.MAX_CASE_MINUTES:
            raise InputError(
                f"Waiting case {number} (cases): {str(length)[:40]} is not a length. "
                f"Enter 1 to {limits.MAX_CASE_MINUTES:,} minutes."
            )


def check_count(what: str, value: object, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 0 <= int(value) <= most:
        found = " is missing" if value is None else f": {str(value)[:40]} cannot be used"
        raise InputError(f"{what}{found}. Enter a whole number from 0 to {most:,}.")
