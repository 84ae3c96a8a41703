"""The waiting and blocking that thresholds reach as the ratio varies, and the ratio that meets a goal."""

import math
from bisect import bisect_left
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import lru_cache

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.progress import steps, time_limit
from sdssp.planner.evaluate.comparison import Comparison, compare
from sdssp.planner.evaluate.outcome import Outcome, priced
from sdssp.planner.model.block import Suite
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.release import slots_reserved

_FEW_RATIOS = (1, 1.5, 2, 3, 4, 5, 7, 10, 15, 30, 100)
_MORE_RATIOS = (6, 8, 9, 12, 20, 50, 200, 1000, *(tenths / 10 for tenths in (25, 35, 45, *range(11, 70))))
_FEW_SLOT_DAYS = 200  # a room this small is quick to judge at every ratio
_GOAL_TRIES = 12  # about as many ratios as the search for a goal takes


@dataclass(frozen=True)
class Point:
    """What the thresholds of one ratio lead to."""

    ratio: float
    outcome: Outcome


class Frontier:
    """The thresholds' outcomes across ratios.

    A point uses one ratio on all days and in all rooms, and keeps any promise of protect_until.
    """

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._suite = comparison.trial.suite
        # One room's thresholds change in steps, so many ratios share a policy and need no new evaluation.
        self._stepped = len(self._suite.blocks) == 1 and not self._suite.whole_cases
        self._outcomes = _known_outcomes(self._suite.with_ratio(1), comparison.trial.runs)

    @time_limit("Tracing the thresholds at each ratio")
    def points(self) -> list[Point]:
        """One point for each distinct policy on a ladder of round ratios."""
        own = self._comparison.scenario.ratio
        ratios = [own, *_FEW_RATIOS] if own else list(_FEW_RATIOS)
        if self._stepped and self._suite.capacities[0] * self._suite.days <= _FEW_SLOT_DAYS:
            ratios += _MORE_RATIOS
        distinct: dict[Hashable, Point] = {}
        for ratio in steps(ratios):
            key = self._policy_key(ratio)
            if key not in distinct:
                distinct[key] = self.at(ratio)
        return sorted(distinct.values(), key=lambda point: point.ratio)

    def at(self, ratio: float) -> Point:
        """The point of one ratio, with its outcome priced at that ratio."""
        key = self._policy_key(ratio)
        if key not in self._outcomes:
            self._outcomes[key] = self._comparison.outcome_of_thresholds(self._suite.with_ratio(ratio))
        return Point(ratio, priced(self._outcomes[key], 1, ratio))

    @time_limit("Finding the thresholds for this goal")
    def for_goal(self, chance: float | None) -> Point | None:
        """The least waiting that keeps every owner's chance of being blocked within `chance`.

        Without a chance, the goal is to block no more cases than the current release date does.
        """
        current = self._comparison.current
        if chance is None:
            if current is None:
                raise InputError("This goal needs the release date in force. Enter each room's release day.")
            return self._first(lambda outcome: outcome.blocked <= current.blocked + 1e-12)
        if not 0 <= chance <= 1:
            raise InputError(f"A goal of {chance:g} is not a chance. Enter 0 to 1, such as 0.1.")
        return self._first(lambda outcome: outcome.chance_blocked <= chance + 1e-12)

    def _first(self, meets: Callable[[Outcome], bool]) -> Point | None:
        """The point of the lowest ratio that meets a goal, with the ratio as round as its policy allows."""
        tries = steps(range(_GOAL_TRIES))

        def is_met_at(ratio: float) -> bool:
            next(tries, None)
            return meets(self.at(ratio).outcome)

        # A higher ratio reserves no less, so it blocks no more and waits no less.
        digits = 4 if self._stepped else 2
        rungs = range(round(math.log10(limits.MAX_COST)) * 9 * 10 ** (digits - 1) + 1)

        def rung_of(ratio: float) -> int:
            return bisect_left(rungs, ratio, key=lambda rung: _ratio(rung, digits))

        # The chart's own points, which are known already, narrow the search.
        first_met = bisect_left(_FEW_RATIOS, True, key=is_met_at)
        low = rung_of(_FEW_RATIOS[first_met - 1]) + 1 if first_met else 0
        high = rung_of(_FEW_RATIOS[first_met]) if first_met < len(_FEW_RATIOS) else len(rungs)
        found = bisect_left(rungs, True, low, high, key=lambda rung: is_met_at(_ratio(rung, digits)))
        list(tries)  # the search may need fewer
        if found == len(rungs):
            return None
        ratio = _ratio(found, digits)
        for fewer_digits in range(1, digits):
            rounder = _rounded_up(ratio, fewer_digits)
            if self._policy_key(rounder) == self._policy_key(ratio):
                return self.at(rounder)
        return self.at(ratio)

    def _policy_key(self, ratio: float) -> Hashable:
        if not self._stepped:
            return ratio
        block = self._suite.with_ratio(ratio).blocks[0]
        return tuple(keep if keep is None else min(keep, block.capacity) for keep in slots_reserved(block))


@lru_cache(maxsize=4)
def frontier(scenario: Scenario) -> Frontier:
    """The scenario's frontier, whose points are worked out when they are asked for."""
    return Frontier(compare(scenario))


@lru_cache(maxsize=8)
def _known_outcomes(suite: Suite, runs: int) -> dict[Hashable, Outcome]:
    """The frontier does not depend on the costs entered, so adopting one of its points keeps it."""
    return {}


def _ratio(rung: int, digits: int) -> float:
    """The numbers from 1 upward that have this many significant digits."""
    first = 10 ** (digits - 1)
    decade, step = divmod(rung, 9 * first)
    return (first + step) * 10**decade / first


def _rounded_up(ratio: float, digits: int) -> float:
    unit = 10.0 ** (math.floor(math.log10(ratio)) + 1 - digits)
    return round(math.ceil(ratio / unit - 1e-9) * unit, 6)
