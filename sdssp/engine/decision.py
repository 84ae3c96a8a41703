"""This morning's decision, when every case takes one slot."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Integral

import numpy as np

from sdssp.engine import effort
from sdssp.engine.exact import ExactPolicy
from sdssp.engine.policies import Policy, current_policy, threshold_policy
from sdssp.engine.slot_risk import chance_needed
from sdssp.engine.thresholds import thresholds_are_optimal
from sdssp.model import limits
from sdssp.model.block import Suite
from sdssp.model.errors import InputError
from sdssp.model.scenario import Scenario

METHODS = ("auto", "exact", "rule")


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
class Decision:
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


def decide(
    scenario: Scenario,
    day: int,
    waiting: int,
    open: Sequence[int],
    method: str = "auto",
) -> Decision:
    suite = scenario.suite()
    check_morning(scenario, day, open, suite.capacities, method)
    check_count("Waiting cases (waiting)", waiting, limits.MAX_WAITING)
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
    optimal = exact or day == 0 or thresholds_are_optimal(suite)
    return Decision(int(day), int(waiting), tuple(decisions), "exact" if exact else "rule", optimal)


def choose_policy(suite: Suite, day: int, open: Sequence[int], method: str = "auto") -> tuple[Policy, bool]:
    """The policy to decide with, from this morning on, and whether it is the exact solver's."""
    if method == "rule" or (method == "auto" and thresholds_are_optimal(suite)):
        return threshold_policy(suite), False
    if day == 0:
        return threshold_policy(suite), True  # filling the rooms is the exact solution
    if effort.can_solve(suite, limits.EXACT_AUTO_SECONDS / 10):
        return solved(suite), True
    rest = remainder(suite, day, open)
    if effort.can_solve(rest):
        return solved(rest), True
    if method == "auto":
        return threshold_policy(suite), False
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
    blocks = tuple(
        replace(block, capacity=int(slots), primary=block.primary[: day + 1])
        for block, slots in zip(suite.blocks, open, strict=True)
    )
    return replace(suite, blocks=blocks, secondary=suite.secondary[: day + 1])


def _too_large(rest: Suite) -> str:
    rooms = effort.most_rooms_solvable(rest)
    works = (
        f"the first {rooms} of these {len(rest.blocks)} rooms"
        if rooms
        else f"one room with up to {effort.most_slots_solvable(rest)} open slots"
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
    if len(open) != len(capacities):
        raise InputError(
            f"Open time (open) is given for {len(open)} of {len(capacities)} rooms. "
            "Give one number for each room of the scenario, in order."
        )
    for room, slots, capacity in zip(scenario.rooms, open, capacities, strict=True):
        check_count(
            f"{room.name}, open {'minutes' if scenario.in_minutes else 'slots'} (open)", slots, capacity
        )


def check_count(what: str, value: object, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 0 <= int(value) <= most:
        found = " is missing" if value is None else f": {str(value)[:40]} cannot be used"
        raise InputError(f"{what}{found}. Enter a whole number from 0 to {most:,}.")
