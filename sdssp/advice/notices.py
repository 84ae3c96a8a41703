"""The time that is kept for an owner on each day before surgery, starting from empty blocks."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

from sdssp.common.names import name_key
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.hospital import Hospital
from sdssp.planner.rule.release import OwnersTime, ReleaseRule
from sdssp.scheduling.release import Releases

MOST_STEPS = 7  # in a notice
LOOK_AHEAD_DAYS = 98  # long enough to meet a fifth week of the month


@dataclass(frozen=True)
class ReservedTime:
    owner: str
    weekday: int
    blocks: tuple[WeeklyBlock, ...]
    coming: tuple[date, ...]  # the next dates on which it has just these blocks
    minutes: tuple[int, ...]  # reserved, by days before surgery, up to the horizon
    promised: tuple[int, ...]  # of those, what no guest can have taken by then without the owner's consent
    is_part: bool  # on that weekday it also has other blocks in some weeks
    is_asked: bool
    by_thresholds: bool
    dates: int  # of history

    @property
    def rooms(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(block.room for block in self.blocks))

    @property
    def total(self) -> int:
        return sum(block.minutes for block in self.blocks)

    def steps(self) -> list[tuple[int, int]]:
        """(the first day, promised minutes) for each run of days, rounded down until they are few."""
        grain = 1
        while len(steps := self._steps(grain)) > MOST_STEPS and grain < self.total:
            grain = max(30, 2 * grain)
        return steps

    def _steps(self, grain: int) -> list[tuple[int, int]]:
        kept = [each if each == self.total else each - each % grain for each in self.promised]
        last = len(kept) - 1
        return [(day, kept[day]) for day in range(last, -1, -1) if day == last or kept[day] != kept[day + 1]]


def reserved_for(owner: str, hospital: Hospital, demand: Demand, today: date) -> list[ReservedTime]:
    """One entry for each weekday, and for each set of rooms where the weeks differ."""
    patterns: dict[object, tuple[list[WeeklyBlock], list[date]]] = {}
    for day in (today + timedelta(ahead) for ahead in range(LOOK_AHEAD_DAYS)):
        if own := [block for block in hospital.blocks_on(day) if name_key(block.owner) == name_key(owner)]:
            key = tuple((b.weekday, b.room, b.start, b.end, b.release_day) for b in own)
            patterns.setdefault(key, (own, []))[1].append(day)
    ordered = sorted(patterns.values(), key=lambda pattern: pattern[0][0].weekday)
    weekdays = Counter(blocks[0].weekday for blocks, _ in ordered)
    return [
        _reserved(blocks, dates, weekdays[blocks[0].weekday] > 1, hospital, demand)
        for blocks, dates in ordered
    ]


def _reserved(
    blocks: list[WeeklyBlock], dates: list[date], is_part: bool, hospital: Hospital, demand: Demand
) -> ReservedTime:
    rule, total = Releases(hospital, demand).of_blocks(blocks), sum(block.minutes for block in blocks)
    fitted, capacity = demand.of(blocks[0].owner, blocks[0].weekday), rule.block.capacity
    days, is_asked = range(hospital.horizon + 1), hospital.must_ask(blocks[0].owner)

    def in_minutes(kept: dict[int, int | None]) -> int:
        """From the slots kept under each release day: blocks with different ones open one after another."""
        return total - max(
            min(
                (capacity - slots) * hospital.slots.minutes if slots else total,
                sum(block.minutes for block in blocks if block.release_day >= release_day),
            )
            for release_day, slots in kept.items()
        )

    release_days = {block.release_day for block in blocks}
    sure = {
        release_day: _least_left(rule, release_day, hospital.horizon, is_asked)
        for release_day in release_days
    }
    return ReservedTime(
        blocks[0].owner,
        blocks[0].weekday,
        tuple(blocks),
        tuple(dates),
        tuple(
            in_minutes(
                {
                    release_day: rule.kept(day, release_day, OwnersTime(capacity))
                    for release_day in release_days
                }
            )
            for day in days
        ),
        tuple(
            in_minutes({release_day: sure[release_day][day] for release_day in release_days}) for day in days
        ),
        is_part,
        is_asked,
        by_thresholds=not rule.by_date and fitted is not None,
        dates=fitted.dates if fitted else 0,
    )


def _least_left(rule: ReleaseRule, release_day: int, horizon: int, is_asked: bool) -> list[int]:
    """By days before surgery, the open slots that are left if guests of the worst lengths keep coming."""
    left, least = rule.block.capacity, []
    for day in range(horizon, -1, -1):
        if not is_asked or day <= release_day:
            left = rule.least_left(day, release_day, left)
        least.append(left)
    return least[::-1]
