"""The time that stays reserved for a room's owner, day by day."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from sdssp.common.progress import steps, time_limit
from sdssp.planner.model.block import Block, Suite, mean_slots
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.release import OwnersTime, ReleaseRule, slots_reserved
from sdssp.planner.rule.whole_cases import case_plan
from sdssp.planner.size import check_tables


@dataclass(frozen=True)
class Reserve:
    """One room's reserved time: in slots, by days before surgery."""

    name: str
    capacity: int
    thresholds: tuple[int | None, ...]  # None where everything is held; may exceed the capacity
    demand_to_come: tuple[float, ...]
    by_release_date: tuple[int, ...] | None
    # With whole cases the threshold is an aim. If that much is open, no case leaves less than this.
    least_left: tuple[int, ...] | None = None

    @property
    def days(self) -> range:
        """From the earliest day to the day of surgery."""
        return range(len(self.thresholds) - 1, -1, -1)

    def reserved(self, day: int) -> int:
        """The slots held on a day, at most the whole block."""
        threshold = self.thresholds[day]
        return self.capacity if threshold is None else min(threshold, self.capacity)


def plan_rooms(suite: Suite) -> None:
    """Work out each room's thresholds now, with progress. Policies then find them in the caches."""
    for block in steps(suite.blocks):
        _ = case_plan(block).keeping if suite.whole_cases else slots_reserved(block)


@time_limit("Working out the thresholds")
def plan_reserves(scenario: Scenario) -> list[Reserve]:
    """The reserved time of each room."""
    suite = scenario.suite()
    check_tables(suite)
    plan_rooms(suite)
    reserves = []
    for room, block in zip(scenario.rooms, suite.blocks, strict=True):
        case = mean_slots(block.lengths)
        thresholds = _whole_case_thresholds(block) if scenario.in_minutes else slots_reserved(block)
        reserves.append(
            Reserve(
                room.name,
                block.capacity,
                thresholds,
                tuple(accumulate(arrivals.mean * case for arrivals in block.primary)),
                None if room.release_day is None else _by_release_date(block, room.release_day),
                _least_left(block, thresholds) if scenario.in_minutes else None,
            )
        )
    return reserves


def pooled(reserves: Sequence[Reserve]) -> Reserve:
    """All rooms added up."""

    def total(figures: list[Any]) -> Any:
        return None if None in figures else tuple(map(sum, zip(*figures, strict=True)))

    return Reserve(
        "All rooms",
        sum(room.capacity for room in reserves),
        total([[room.reserved(day) for day in room.days[::-1]] for room in reserves]),
        total([room.demand_to_come for room in reserves]),
        total([room.by_release_date for room in reserves]),
        total([room.least_left for room in reserves]),
    )


def _by_release_date(block: Block, release_day: int) -> tuple[int, ...]:
    rule, empty = ReleaseRule(replace(block, protect_until=None), by_date=True), OwnersTime(block.capacity)
    return tuple(rule.reserved(day, release_day, empty) or 0 for day in range(block.days + 1))


def _whole_case_thresholds(block: Block) -> tuple[int | None, ...]:
    rule, empty = ReleaseRule(block), OwnersTime(block.capacity)
    return tuple(
        None
        if day > block.last_day and block.holds_all(day)
        else rule.reserved(day, block.guard_until, empty) or 0
        for day in range(block.days + 1)
    )


def _least_left(block: Block, thresholds: Sequence[int | None]) -> tuple[int, ...]:
    plan, least = case_plan(block), []
    for day, aim in enumerate(thresholds):
        if not aim:
            least.append(block.capacity if aim is None else 0)
            continue
        # A case is offered where it lowers the cost of keeping, and the guard lets that much be lent.
        keeping = plan.keeping[day]
        costliest = np.maximum.accumulate(keeping[aim:])
        longest = (
            plan.lendable(day, block.guard)[:aim]
            if block.guard is not None and day > block.guard_until
            else np.inf
        )
        most_open = np.minimum(np.arange(aim) + longest, block.capacity).astype(int)
        reached = (most_open >= aim) & (keeping[:aim] < costliest[(most_open - aim).clip(0)])
        least.append(int(reached.argmax()) if reached.any() else aim)
    return tuple(least)
