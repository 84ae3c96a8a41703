"""This morning's decision for a scenario, and how many cases to place where each takes one slot."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.progress import steps, time_limit
from sdssp.planner import effort
from sdssp.planner.decide.case_decision import CaseDecision, decide_cases, planned_suite
from sdssp.planner.decide.situation import (
    Situation,
    check_count,
    check_morning,
    not_exactly,
)
from sdssp.planner.model.block import Block, Suite
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.exact import ExactPolicy, solved
from sdssp.planner.rule.policies import SuitePolicy, ThresholdPolicy, current_policy
from sdssp.planner.rule.slot_risk import chance_needed
from sdssp.planner.rule.thresholds import thresholds_are_optimal

_ROUND_RATIOS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50, 100, 200)


@dataclass(frozen=True)
class RoomDecision:
    """What to do with one room's open slots."""

    name: str
    open: int
    place: int
    keep: int  # of the open slots, however long the queue
    chance_given: float | None  # that the owner will need the last slot given away
    chance_next: float | None  # that the owner will need the next one
    release_date_places: int | None


@dataclass(frozen=True)
class PlannerAdvice:
    """A morning's decision for every room, where each case takes one slot."""

    day: int
    waiting: int
    rooms: tuple[RoomDecision, ...]
    method: str  # "exact" or "rule"
    optimal: bool

    @property
    def place(self) -> list[int]:
        """The number of cases for each room."""
        return [room.place for room in self.rooms]

    @property
    def placed(self) -> int:
        """The number of cases that get a room."""
        return sum(self.place)

    @property
    def likely_needed(self) -> dict[str, float]:
        """The rooms that give away time which their owner will probably need, with the chance."""
        return {
            room.name: room.chance_given
            for room in self.rooms
            if room.chance_given and room.chance_given > 0.5
        }


@time_limit("This decision")
def decide_morning(scenario: Scenario, now: Situation, method: str = "auto") -> PlannerAdvice | CaseDecision:
    """What to place this morning, whether the scenario counts cases or minutes."""
    if not scenario.in_minutes:
        if now.cases is not None:
            raise InputError("This scenario counts cases, so lengths do not apply. Give the number waiting.")
        if now.lent is not None:
            raise InputError(
                "This scenario counts cases, so time lent changes nothing.",
                in_command="Leave out --lent.",
            )
        return decide(scenario, now.day, now.waiting, now.open, method)
    if now.cases is None or now.waiting not in (None, len(now.cases)):
        raise InputError(
            "This scenario is in minutes. List each waiting case's length instead of the number waiting.",
            in_command="For example: --cases 90,150",
        )
    return decide_cases(scenario, now, method)


@time_limit("Finding a safer ratio")
def protective_ratio(scenario: Scenario, now: Situation) -> float | None:
    """The lowest round ratio at which this morning gives away no time that an owner will probably need."""
    ratios = [ratio for ratio in _ROUND_RATIOS if ratio > (scenario.ratio or 0)]
    for ratio in steps(ratios):
        if not decide_morning(scenario.with_ratio(ratio), now, "rule").likely_needed:
            return ratio
    return None


def decide(
    scenario: Scenario,
    day: int,
    waiting: int,
    open: Sequence[int],
    method: str = "auto",
) -> PlannerAdvice:
    """How many cases to place in each room, where every case takes one slot."""
    check_morning(scenario, day, open, [room.capacity or 0 for room in scenario.rooms], method)
    check_count("Waiting cases", waiting, limits.MAX_WAITING, "--waiting")
    suite = planned_suite(scenario)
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
        chances = chance_needed(block)[day].tolist()
        left = slots - place
        given = chances[left + 1] if place else None
        following = chances[left] if left else None
        decisions.append(
            RoomDecision(room.name, slots, place, slots - max(place, free), given, following, instead)
        )
    optimal = exact or (day == 0 and not suite.rule_only) or thresholds_are_optimal(suite)
    return PlannerAdvice(int(day), int(waiting), tuple(decisions), "exact" if exact else "rule", optimal)


def choose_policy(
    suite: Suite, day: int, open: Sequence[int], method: str = "auto"
) -> tuple[SuitePolicy, bool]:
    """The policy to decide with, from this morning on, and whether it is the exact solver's."""
    if method == "exact" and suite.rule_only:
        raise not_exactly("The exact solver knows no guard or last decision day.")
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
    raise _too_large(rest)


def can_solve_on_request(scenario: Scenario, day: int, open: Sequence[int]) -> bool:
    """Whether the exact solver can take this morning, given its longer time."""
    return effort.can_solve(remainder(scenario.suite(), day, open), limits.EXACT_MAX_SECONDS)


def remainder(suite: Suite, day: int, open: Sequence[int]) -> Suite:
    """The days and slots that are left. Nothing else bears on the best decision."""
    rooms = zip(suite.blocks, open, strict=True)
    return replace(
        suite, blocks=tuple(replace(block, capacity=int(slots)) for block, slots in rooms)
    ).from_day(day)


def _too_large(rest: Suite) -> InputError:
    def solvable(*blocks: Block) -> bool:
        return effort.can_solve(replace(rest, blocks=blocks), limits.EXACT_MAX_SECONDS)

    first = rest.blocks[0]
    rooms = _most_that_works(len(rest.blocks), lambda count: solvable(*rest.blocks[:count]))
    slots = _most_that_works(first.capacity, lambda count: solvable(replace(first, capacity=count)))
    works = (
        f"the first {rooms} of these {len(rest.blocks)} rooms"
        if rooms
        else f"one room with up to {slots} open slots"
    )
    return not_exactly(
        f"This is too large to solve exactly. On day {rest.days}, the exact solver can take {works}."
    )


def _most_that_works(entered: int, works: Callable[[int], bool]) -> int:
    """The highest count below the one `entered` that works, or 0."""
    return bisect_left(range(1, entered), True, key=lambda count: not works(count))
