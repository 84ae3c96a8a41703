"""Policies: who gets open time, and when. Each decides for many states at once."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from sdssp.engine.release import OwnersTime, ReleaseRule, assign_cases
from sdssp.engine.slot_rule import place_by_thresholds, place_in_order
from sdssp.model.block import Suite
from sdssp.model.demand import Counts
from sdssp.model.scenario import Scenario

OPTIMAL = "optimal"
THRESHOLDS = "thresholds"
OWN_DATES = "current"


class SuitePolicy(Protocol):
    name: str

    def place(self, day: int, waiting: Counts, open: Counts) -> Counts:
        """Cases for each [room, state], given those waiting in each state and the slots open."""

    def assign(self, day: int, cases: Counts, open: Counts, lent: Counts | None = None) -> Counts:
        """With whole cases: the room, or -1, for each [case, state]. A length of 0 is no case."""


class ThresholdPolicy:
    """Each room keeps its threshold and its guard, and cases go where they put least at risk."""

    name = THRESHOLDS

    def __init__(self, suite: Suite) -> None:
        self._suite = suite

    def place(self, day: int, waiting: Counts, open: Counts) -> Counts:
        return place_by_thresholds(self._suite, day, waiting, open)

    def assign(self, day: int, cases: Counts, open: Counts, lent: Counts | None = None) -> Counts:
        blocks = self._suite.blocks
        rules, release_days = list(map(ReleaseRule, blocks)), [block.guard_until for block in blocks]
        return assign_cases(rules, release_days, day, cases, open, lent)


class ReleasePolicy:
    """Nothing is placed in a room before its release day, and all that fits from then on."""

    def __init__(self, suite: Suite, name: str, release_days: Sequence[int]) -> None:
        self.name = name
        self._suite = suite
        self._release_days = release_days
        self._rules = [ReleaseRule(block, by_date=True) for block in suite.blocks]

    def place(self, day: int, waiting: Counts, open: Counts) -> Counts:
        rooms = zip(self._rules, self._release_days, strict=True)
        kept = [0 if rule.verdict(day, release, OwnersTime(1), 1)[0] else None for rule, release in rooms]
        return place_in_order(self._suite, day, waiting, open, kept)

    def assign(self, day: int, cases: Counts, open: Counts, lent: Counts | None = None) -> Counts:
        return assign_cases(self._rules, self._release_days, day, cases, open)


def threshold_policy(suite: Suite) -> SuitePolicy:
    return ThresholdPolicy(suite)


def release_policy(suite: Suite, day: int | Sequence[int]) -> SuitePolicy:
    """One release day for all rooms, or each room's own."""
    days = [min(own, suite.days) for own in np.broadcast_to(day, len(suite.blocks)).tolist()]
    return ReleasePolicy(suite, release_name(days[0]) if len(set(days)) == 1 else OWN_DATES, days)


def current_policy(scenario: Scenario, suite: Suite) -> SuitePolicy | None:
    """The release dates in force, if every room has one. They make no promise of `protect_until`."""
    days = [room.release_day for room in scenario.rooms if room.release_day is not None]
    if len(days) < len(scenario.rooms):
        return None
    if any(block.is_protected(min(day, suite.days)) for block, day in zip(suite.blocks, days, strict=True)):
        return ReleasePolicy(suite.without_promises(), OWN_DATES, days)
    return release_policy(suite, days)


def release_name(day: int) -> str:
    return f"release-{day}"


def policy_label(name: str) -> str:
    labels = {OPTIMAL: "Exact optimum", THRESHOLDS: "Thresholds", OWN_DATES: "Each room's own date"}
    return labels.get(name) or f"Release on day {release_day_of(name)}"


def release_day_of(name: str) -> int | None:
    return int(name.removeprefix("release-")) if name.startswith("release-") else None
