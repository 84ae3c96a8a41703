"""This morning's decision for a scenario: how many cases to place, or which of those listed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from sdssp.engine import effort
from sdssp.engine.allowance import allowed_suite, most_that_works
from sdssp.engine.exact import ExactPolicy
from sdssp.engine.packing import fill_rooms
from sdssp.engine.policies import SuitePolicy, ThresholdPolicy, current_policy
from sdssp.engine.progress import part, steps
from sdssp.engine.release import Ground, OwnersTime, ReleaseRule
from sdssp.engine.reserve import plan_rooms
from sdssp.engine.slot_risk import chance_needed
from sdssp.engine.thresholds import thresholds_are_optimal
from sdssp.engine.workload import Plans
from sdssp.model import limits
from sdssp.model.block import Block, Suite
from sdssp.model.errors import InputError
from sdssp.model.scenario import Scenario

METHODS = ("auto", "exact", "rule")
_ROUND_RATIOS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50, 100, 200)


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


@dataclass(frozen=True)
class RoomDecision:
    name: str
    open: int
    place: int
    keep: int  # of the open slots, however long the queue
    chance_given: float | None  # that the owner will need the last slot given away
    chance_next: float | None  # that the owner will need the next one
    release_date_places: int | None


@dataclass(frozen=True)
class PlannerAdvice:
    day: int
    waiting: int
    rooms: tuple[RoomDecision, ...]
    method: str  # "exact" or "rule"
    optimal: bool

    @property
    def place(self) -> list[int]:
        return [room.place for room in self.rooms]

    @property
    def placed(self) -> int:
        return sum(self.place)

    @property
    def likely_needed(self) -> dict[str, float]:
        """The rooms that give away time which their owner will probably need, with the chance."""
        return {it.name: it.chance_given for it in self.rooms if it.chance_given and it.chance_given > 0.5}


@dataclass(frozen=True)
class CaseAdvice:
    minutes: float
    action: str  # "place", "hold" or "no_room"
    room: int | None = None  # where it goes, or for a hold, where it would put least at risk
    chance: float | None = None  # that it would cost that room's owner a case
    ground: Ground | None = None
    # Where there is no room: the rooms that it fitted before the other cases were placed, and whether it
    # fits some open time, but not once both are rounded to slots.
    fitted: tuple[int, ...] = ()
    lost_to_rounding: bool = False


@dataclass(frozen=True)
class CaseDecision:
    day: int
    names: tuple[str, ...]
    cases: tuple[CaseAdvice, ...]
    minutes_left: tuple[int, ...]
    release_date_places: int | None

    @property
    def place(self) -> list[int]:
        rooms = [case.room for case in self.cases if case.action == "place"]
        return [rooms.count(room) for room in range(len(self.names))]

    @property
    def placed(self) -> int:
        return sum(self.place)

    @property
    def waiting(self) -> int:
        return len(self.cases)

    @property
    def likely_needed(self) -> dict[str, float]:
        """The rooms that give away time which their owner will probably need, with the chance."""
        placed = [(case.chance or 0, case.room or 0) for case in self.cases if case.action == "place"]
        return {self.names[room]: chance for chance, room in sorted(placed) if chance > 0.5}


def decide_morning(scenario: Scenario, now: Situation, method: str = "auto") -> PlannerAdvice | CaseDecision:
    """The one way in, whether the scenario counts cases or minutes."""
    if not scenario.in_minutes:
        if now.cases is not None:
            raise InputError("This scenario counts cases, so lengths do not apply. Give the number waiting.")
        if now.lent is not None:
            raise InputError("This scenario counts cases, so time lent (lent) changes nothing. Leave it out.")
        return decide(scenario, now.day, now.waiting, now.open, method)
    if now.cases is None or now.waiting not in (None, len(now.cases)):
        raise InputError(
            "This scenario is in minutes. List each waiting case's length (cases), such as 90,150, "
            "instead of the number waiting."
        )
    return decide_cases(scenario, now, method)


def protective_ratio(scenario: Scenario, now: Situation) -> float | None:
    """The lowest round ratio at which this morning gives away no time that an owner will probably need."""
    ratios = [ratio for ratio in _ROUND_RATIOS if ratio > (scenario.ratio or 0)]
    allowed_suite("Finding a safer ratio", scenario, lambda suite: Plans(suite).for_policies(len(ratios), 10))
    for ratio in steps(ratios):
        if not decide_morning(scenario.with_ratio(ratio), now, "rule").likely_needed:
            return ratio
    return None


def decide_cases(scenario: Scenario, now: Situation, method: str = "auto") -> CaseDecision:
    sizes = [int(room.block_minutes or 0) for room in scenario.rooms]
    check_morning(scenario, now.day, now.open, sizes, method)
    if now.lent is not None:
        _check_rooms(scenario, "lent", now.lent, sizes)
    _check_cases(now.cases or (), method)
    lengths = [scenario.slots.for_case(case) for case in now.cases or ()]
    suite, by_date = _planned(scenario, lengths), bool(now.today and now.today.by_date)
    if now.today and now.today.is_away:
        suite = replace(suite, blocks=tuple(block.scaled(0) for block in suite.blocks))
    cases, left = _in_turn(scenario, [ReleaseRule(block, by_date) for block in suite.blocks], now)
    usual = None
    if all(room.release_day is not None for room in scenario.rooms):
        blocks = (suite if now.today else suite.without_promises()).blocks
        dated, _ = _in_turn(scenario, [ReleaseRule(block, by_date=True) for block in blocks], now)
        usual = sum(case.action == "place" for case in dated)
    return CaseDecision(int(now.day), tuple(room.name for room in scenario.rooms), cases, left, usual)


def _in_turn(
    scenario: Scenario, rules: Sequence[ReleaseRule], now: Situation
) -> tuple[tuple[CaseAdvice, ...], tuple[int, ...]]:
    """Each case's advice as if the earlier advice had been taken, and the minutes that stay open."""
    slots, day, minutes, every_room = scenario.slots, now.day, now.cases or (), range(len(rules))
    lengths, lent = [slots.for_case(case) for case in minutes], list(now.lent or [0] * len(rules))
    fits = (now.today and now.today.fits) or [CaseFit()] * len(minutes)
    free, needs = list(now.open), [case + slots.turnover for case in minutes]
    if not now.today:
        free, needs = [time - time % slots.minutes for time in free], [it * slots.minutes for it in lengths]
    at_first = tuple(free)

    def advise(case: int, rooms: Sequence[int], may_place: bool = True) -> CaseAdvice:
        fit, options = fits[case], []
        for room in rooms:
            if needs[case] <= free[room] and not fit.ruled_out:
                time = OwnersTime(
                    slots.in_time(max(free[room] - fit.odd_minutes, 0)), slots.in_time(lent[room])
                )
                length = min(lengths[case], time.open)
                release_day = fit.release_day or scenario.rooms[room].release_day or 0
                offered, ground = rules[room].verdict(day, release_day, time, length)
                held = not (offered and may_place)
                options.append((held, rules[room].risk(day, time, length), room, time, length, ground))
        if not options:
            fitted = tuple(room for room in every_room if needs[case] <= at_first[room] and not fit.ruled_out)
            just_fits = not now.today and minutes[case] + slots.turnover <= max(now.open)
            return CaseAdvice(
                minutes[case], "no_room", fitted=fitted, lost_to_rounding=just_fits and not fitted
            )
        held, _, room, time, length, ground = min(options)
        if not held:
            free[room] -= needs[case]
            lent[room] += needs[case]
        chance = rules[room].chance(day, time, length, ground)
        return CaseAdvice(minutes[case], "hold" if held else "place", room, chance, ground)

    choices: list[Sequence[int]] = [every_room] * len(minutes)
    if day == 0 and not now.today:
        state = np.array(lengths, np.int64)[:, None], np.array(free)[:, None] // slots.minutes
        packed = fill_rooms(*state, [rule.block.idle_cost for rule in rules])[:, 0].tolist()
        choices = [[room] if room >= 0 else [] for room in packed]
    advice = [advise(case, rooms) for case, rooms in enumerate(steps(choices))]
    if not now.today:  # holds are explained against the time that all the placed cases leave
        advice = [advise(n, every_room, False) if it.action == "hold" else it for n, it in enumerate(advice)]
    return tuple(advice), tuple(map(int, free))


def decide(
    scenario: Scenario,
    day: int,
    waiting: int,
    open: Sequence[int],
    method: str = "auto",
) -> PlannerAdvice:
    """Where every case takes one slot."""
    check_morning(scenario, day, open, [room.capacity or 0 for room in scenario.rooms], method)
    check_count("Waiting cases (waiting)", waiting, limits.MAX_WAITING)
    suite = _planned(scenario)
    policy, exact = choose_policy(suite, day, open, method)

    # The second state has a queue that could fill every room.
    queues, rooms = np.array([waiting, sum(open)]), np.repeat(np.array(open)[:, None], 2, axis=1)
    placed = policy.place(day, queues, rooms).tolist()
    current = current_policy(scenario, suite)
    usual = current.place(day, queues, rooms)[:, 0].tolist() if current else [None] * len(open)
    decisions = []
    for room, block, slots, (place, free), instead in zip(
        scenario.rooms, suite.blocks, map(int, open), placed, usual, strict=True
    ):
        chances, left = chance_needed(block)[day].tolist(), slots - place
        given, following = chances[left + 1] if place else None, chances[left] if left else None
        decisions.append(
            RoomDecision(room.name, slots, place, slots - max(place, free), given, following, instead)
        )
    optimal = exact or (day == 0 and not suite.rule_only) or thresholds_are_optimal(suite)
    return PlannerAdvice(int(day), int(waiting), tuple(decisions), "exact" if exact else "rule", optimal)


def _planned(scenario: Scenario, lengths: Sequence[int] = ()) -> Suite:
    """The suite with its thresholds worked out, unless deciding on it is too much work."""
    suite = allowed_suite("This decision", scenario, lambda suite: Plans(suite).for_decision(lengths))
    # Where the exact solver may follow, the thresholds take no time beside it.
    with part(0 if effort.can_solve(suite, limits.EXACT_MAX_SECONDS) else 0.5):
        plan_rooms(suite)
    return suite


def choose_policy(
    suite: Suite, day: int, open: Sequence[int], method: str = "auto"
) -> tuple[SuitePolicy, bool]:
    """The policy to decide with, from this morning on, and whether it is the exact solver's."""
    if method == "exact" and suite.rule_only:
        raise InputError("The exact solver knows no guard or last decision day. Use method auto or rule.")
    if method == "rule" or suite.rule_only or (method == "auto" and thresholds_are_optimal(suite)):
        return ThresholdPolicy(suite), False
    if day == 0:
        return ThresholdPolicy(suite), True  # filling the rooms is the exact solution
    if effort.can_solve(suite, limits.EXACT_AUTO_SECONDS / 10):
        return solved(suite), True
    rest = remainder(suite, day, open)
    if effort.can_solve(rest):
        return solved(rest), True
    if method == "auto":
        return ThresholdPolicy(suite), False
    if effort.can_solve(rest, limits.EXACT_MAX_SECONDS):
        return ExactPolicy(rest), True
    raise InputError(_too_large(rest))


def can_solve_on_request(scenario: Scenario, day: int, open: Sequence[int]) -> bool:
    return effort.can_solve(remainder(scenario.suite(), day, open), limits.EXACT_MAX_SECONDS)


@lru_cache(maxsize=2)
def solved(suite: Suite) -> ExactPolicy:
    return ExactPolicy(suite)


def remainder(suite: Suite, day: int, open: Sequence[int]) -> Suite:
    """The days and slots that are left. Nothing else bears on the best decision."""
    rooms = zip(suite.blocks, open, strict=True)
    return replace(suite, blocks=tuple(replace(it, capacity=int(slots)) for it, slots in rooms)).from_day(day)


def _too_large(rest: Suite) -> str:
    def solvable(*blocks: Block) -> bool:
        return effort.can_solve(replace(rest, blocks=blocks), limits.EXACT_MAX_SECONDS)

    first = rest.blocks[0]
    rooms = most_that_works(len(rest.blocks), lambda count: solvable(*rest.blocks[:count]))
    slots = most_that_works(first.capacity, lambda count: solvable(replace(first, capacity=count)))
    works = (
        f"the first {rooms} of these {len(rest.blocks)} rooms"
        if rooms
        else f"one room with up to {slots} open slots"
    )
    return (
        f"This is too large to solve exactly. On day {rest.days}, the exact solver can take {works}. "
        "Use the rule instead (method auto or rule)."
    )


def check_morning(
    scenario: Scenario, day: int, open: Sequence[int], capacities: Sequence[int], method: str
) -> None:
    if method not in METHODS:
        raise InputError(f'The method "{method}" is not known. Use auto, exact or rule.')
    check_count("Days to surgery (day)", day, scenario.days)
    _check_rooms(scenario, "open", open, capacities)


def _check_rooms(scenario: Scenario, key: str, times: Sequence[int], capacities: Sequence[int]) -> None:
    if len(times) != len(capacities):
        raise InputError(
            f"{key.capitalize()} time ({key}) is given for {len(times)} of {len(capacities)} rooms. "
            "Give one number for each room of the scenario, in order."
        )
    for room, time, most in zip(scenario.rooms, times, capacities, strict=True):
        check_count(f"{room.name}, {key} {'minutes' if scenario.in_minutes else 'slots'} ({key})", time, most)


def _check_cases(minutes: Sequence[float], method: str) -> None:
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
