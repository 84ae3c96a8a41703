"""The time that stays reserved for a room's owner, day by day."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from sdssp.engine.allowance import allowed_suite
from sdssp.engine.progress import steps
from sdssp.engine.release import OwnersTime, ReleaseRule, slots_kept
from sdssp.engine.whole_cases import case_plan
from sdssp.engine.workload import Plans
from sdssp.model.block import Block, Suite
from sdssp.model.scenario import Scenario


@dataclass(frozen=True)
class Reserve:
    """In slots, by days before surgery."""

    name: str
    capacity: int
    thresholds: tuple[int | None, ...]  # None where everything is held; may exceed the capacity
    demand_to_come: tuple[float, ...]
    by_release_date: tuple[int, ...] | None

    @property
    def days(self) -> range:
        """From the earliest day to the day of surgery."""
        return range(len(self.thresholds) - 1, -1, -1)

    def kept(self, day: int) -> int:
        threshold = self.thresholds[day]
        return self.capacity if threshold is None else min(threshold, self.capacity)


def plan_rooms(suite: Suite) -> None:
    """Work out each room's thresholds now, with progress. Policies then find them in the caches."""
    for block in steps(suite.blocks):
        _ = case_plan(block).keeping if suite.whole_cases else slots_kept(block)


def plan_reserves(scenario: Scenario) -> list[Reserve]:
    suite = allowed_suite("Working out the thresholds", scenario, lambda suite: Plans(suite).thresholds())
    plan_rooms(suite)
    reserves = []
    for room, block in zip(scenario.rooms, suite.blocks, strict=True):
        case = sum(slots * chance for slots, chance in enumerate(block.lengths))
        reserves.append(
            Reserve(
                room.name,
                block.capacity,
                _whole_case_thresholds(block) if scenario.in_minutes else slots_kept(block),
                tuple(accumulate(arrivals.mean * case for arrivals in block.primary)),
                None if room.release_day is None else _by_release_date(block, room.release_day),
            )
        )
    return reserves


def pooled(reserves: Sequence[Reserve]) -> Reserve:
    """All rooms added up."""
    days = reserves[0].days[::-1]
    dated = [reserve.by_release_date for reserve in reserves if reserve.by_release_date]
    return Reserve(
        "All rooms",
        sum(reserve.capacity for reserve in reserves),
        tuple(sum(reserve.kept(day) for reserve in reserves) for day in days),
        tuple(sum(reserve.demand_to_come[day] for reserve in reserves) for day in days),
        tuple(sum(kept[day] for kept in dated) for day in days) if len(dated) == len(reserves) else None,
    )


def _by_release_date(block: Block, release_day: int) -> tuple[int, ...]:
    rule, empty = ReleaseRule(block, by_date=True), OwnersTime(block.capacity)
    return tuple(rule.kept(day, release_day, empty) or 0 for day in range(block.days + 1))


def _whole_case_thresholds(block: Block) -> tuple[int | None, ...]:
    rule, empty = ReleaseRule(block), OwnersTime(block.capacity)
    return tuple(
        None
        if day > block.last_day and block.holds_all(day)
        else rule.kept(day, block.guard_until, empty) or 0
        for day in range(block.days + 1)
    )
