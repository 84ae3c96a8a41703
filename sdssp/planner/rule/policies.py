"""Policies: who gets open time, and when. Each decides for many states at once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sdssp.planner.model.block import Suite
from sdssp.planner.model.demand import Counts, Floats
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.release import OwnersTime, ReleaseRule, assign_cases, slots_reserved
from sdssp.planner.rule.slot_rule import credit_for_later_waiting, moves_with_credits, place_with_credits

OPTIMAL = "optimal"
THRESHOLDS = "thresholds"
OWN_DATES = "current"


class SuitePolicy:
    """The release rule in every room. Of the time that is offered, cases get what puts least at risk."""

    def __init__(self, suite: Suite, name: str, release_days: Sequence[int], by_date: bool) -> None:
        self.name = name
        self._suite = suite
        self._release_days = release_days
        self._by_date = by_date

    def place(self, day: int, waiting: Counts, open: Counts) -> Counts:
        """Cases for each [room, state], given those waiting in each state and the slots open."""
        return place_with_credits(self._suite, day, waiting, open, self._reserved(day), self._credits)

    def moves(self, day: int) -> Counts:
        """For an array over all states, the position in it to which each one's decision leads."""
        return moves_with_credits(self._suite, day, self._reserved(day), self._credits)

    def assign(self, day: int, cases: Counts, open: Counts, lent: Counts | None = None) -> Counts:
        """With whole cases: the room, or -1, for each [case, state]. A length of 0 is no case."""
        return assign_cases(self._rules, self._release_days, day, cases, open, lent)

    @cached_property
    def _rules(self) -> list[ReleaseRule]:
        return [ReleaseRule(block, self._by_date) for block in self._suite.blocks]

    def _reserved(self, day: int) -> list[int | None]:
        if not self._by_date:
            return [slots_reserved(block)[day] for block in self._suite.blocks]
        rooms = zip(self._rules, self._release_days, strict=True)
        return [0 if rule.verdict(day, release, OwnersTime(1), 1)[0] else None for rule, release in rooms]

    def _credits(self, day: int, slack: Counts) -> Floats:
        return np.zeros(len(slack)) if self._by_date else credit_for_later_waiting(self._suite, day, slack)


class ThresholdPolicy(SuitePolicy):
    """The policy in which each room holds its threshold and its guard."""

    def __init__(self, suite: Suite, name: str = THRESHOLDS) -> None:
        super().__init__(suite, name, [block.guard_until for block in suite.blocks], by_date=False)


def release_policy(suite: Suite, day: int | Sequence[int]) -> SuitePolicy:
    """The policy that places nothing before the release day, one for all rooms or one for each."""
    days = [min(own, suite.days) for own in np.broadcast_to(day, len(suite.blocks)).tolist()]
    return SuitePolicy(suite, release_name(days[0]) if len(set(days)) == 1 else OWN_DATES, days, by_date=True)


def current_policy(scenario: Scenario, suite: Suite) -> SuitePolicy | None:
    """The release dates in force, if every room has one. They make no promise of `protect_until`."""
    days = [room.release_day for room in scenario.rooms if room.release_day is not None]
    if len(days) < len(scenario.rooms):
        return None
    if any(block.is_protected(min(day, suite.days)) for block, day in zip(suite.blocks, days, strict=True)):
        return SuitePolicy(suite.without_promises(), OWN_DATES, days, by_date=True)
    return release_policy(suite, days)


def release_name(day: int) -> str:
    """The promised name of the policy that releases on this day."""
    return f"release-{day}"


def policy_label(name: str) -> str:
    """A policy's name on screen."""
    labels = {OPTIMAL: "Exact optimum", THRESHOLDS: "Thresholds", OWN_DATES: "Each room's own date"}
    return labels.get(name) or f"Release on day {release_day_of(name)}"


def release_day_of(name: str) -> int | None:
    """The day in the name of a common release date, or None for any other policy."""
    return int(name.removeprefix("release-")) if name.startswith("release-") else None
