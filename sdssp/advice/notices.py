"""The time that is reserved for an owner on each day before surgery, read off its coming dates."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from sdssp.advice.lent_time import lent_minutes
from sdssp.advice.recurrence import Recurrence, recurrence_of
from sdssp.common.names import name_key
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.planner.rule.release import OwnersTime, ReleaseRule
from sdssp.scheduling.schedule import Schedule

STEPS_SHOWN = 7
DAYS_COVERED = 98


@dataclass(frozen=True)
class ReservedTime:
    """One owner's time on the coming dates that are alike in every figure here."""

    owner: str
    blocks: tuple[WeeklyBlock, ...]
    coming: tuple[date, ...]
    recurrence: Recurrence | None  # of those dates. None if it is shorter to list them.
    lent: int  # minutes that guests already hold
    is_away: bool
    minutes: tuple[int, ...]  # reserved, by days before surgery, up to the horizon
    promised: tuple[int, ...]  # of those, what no guest can have taken by then without the owner's consent
    is_asked: bool
    by_thresholds: bool
    dates: int  # of history

    @property
    def rooms(self) -> tuple[str, ...]:
        """The rooms of its blocks, each once."""
        return tuple(dict.fromkeys(block.room for block in self.blocks))

    @property
    def total(self) -> int:
        """The minutes of all its blocks."""
        return sum(block.minutes for block in self.blocks)

    def steps(self) -> list[tuple[int, int]]:
        """(the first day, promised minutes) for each run of days, rounded down until they are few."""
        grain = 1
        steps = self._steps(grain)
        while len(steps) > STEPS_SHOWN and grain < self.total:
            grain = max(30, 2 * grain)
            steps = self._steps(grain)
        return steps

    def _steps(self, grain: int) -> list[tuple[int, int]]:
        steps: list[tuple[int, int]] = []
        for day, minutes in reversed(list(enumerate(self.promised))):
            if minutes < self.total - self.lent:
                minutes -= minutes % grain
            if not steps or steps[-1][1] != minutes:
                steps.append((day, minutes))
        return steps


class _OwnersDate(NamedTuple):
    """An owner's blocks on one date."""

    day: date
    blocks: list[WeeklyBlock]
    lent: tuple[int, ...]  # minutes, block by block
    is_away: bool

    @property
    def kind(self) -> tuple[object, ...]:
        """Dates of one kind get the same figures. One with guests stands alone."""
        hours = [(block.room, block.start, block.end, block.release_day) for block in self.blocks]
        return self.day.weekday(), self.day if any(self.lent) else None, self.is_away, *hours


def last_date_covered(today: date) -> date:
    """The last date that today's notices speak of."""
    return today + timedelta(DAYS_COVERED - 1)


def reserved_for(
    owner: str, hospital: Hospital, demand: Demand, today: date, cases: Iterable[Case] = ()
) -> list[ReservedTime]:
    """Every date up to `last_date_covered` on which the owner has a block is in exactly one entry.

    `cases` are those of the coming dates. Without them, no time is taken to be lent.
    """
    schedule = Schedule(hospital, demand, cases, today)
    covered = [today + timedelta(ahead) for ahead in range(DAYS_COVERED)]
    alike = defaultdict(list)
    for day in covered:
        owners_date = _owners_date(schedule, owner, day)
        if owners_date.blocks:
            alike[owners_date.kind].append(owners_date)
    entries = [_reserved_time(schedule, dates, covered) for dates in alike.values()]
    return sorted(entries, key=lambda entry: (entry.coming[0].weekday(), entry.recurrence is None))


def _owners_date(schedule: Schedule, owner: str, day: date) -> _OwnersDate:
    blocks = [block for block in schedule.hospital.blocks_on(day) if block.owner_key == name_key(owner)]
    lent = [0] * len(blocks)
    if blocks and day in schedule.cases:
        surgery_day = schedule.on(day).surgery_day
        lent = [lent_minutes(surgery_day, open_block) for open_block in surgery_day.blocks_of(owner)]
    return _OwnersDate(day, blocks, tuple(lent), schedule.hospital.is_away(owner, day))


def _reserved_time(schedule: Schedule, dates: list[_OwnersDate], covered: list[date]) -> ReservedTime:
    hospital, first = schedule.hospital, dates[0]
    owner, coming = first.blocks[0].owner, [owners_date.day for owners_date in dates]
    rule = schedule.releases.of_blocks(first.blocks, first.is_away)
    fitted = schedule.demand.of(owner, first.day.weekday())
    is_asked = hospital.must_ask(owner)

    slot = hospital.slots.minutes
    unlent = [block.minutes - lent for block, lent in zip(first.blocks, first.lent, strict=True)]
    after = sum(map(schedule.releases.turnover_after, first.blocks))
    time = OwnersTime((sum(unlent) + after) // slot, sum(first.lent) // slot)
    last_day = hospital.horizon
    if any(first.lent):  # its earlier days have passed
        last_day = min(last_day, hospital.days_before(schedule.today, first.day))
    days = range(last_day + 1)

    # Blocks with different release days open one after another, so each release day bounds what can go.
    reserved, promised = [sum(unlent)] * len(days), [sum(unlent)] * len(days)
    for release_day in {block.release_day for block in first.blocks}:
        closed = sum(
            minutes
            for block, minutes in zip(first.blocks, unlent, strict=True)
            if block.release_day < release_day
        )
        cheapest = [rule.reserved(day, release_day, time) or 0 for day in days]
        least = _least_left(rule, release_day, time.open, last_day, is_asked)
        for minutes, slots in ((reserved, cheapest), (promised, least)):
            for day in days:
                left = sum(unlent) - (time.open - slots[day]) * slot if slots[day] else 0
                minutes[day] = min(minutes[day], max(left, closed))
    return ReservedTime(
        owner,
        tuple(first.blocks),
        tuple(coming),
        recurrence_of(coming, covered, hospital.calendar.holidays),
        sum(first.lent),
        first.is_away,
        tuple(reserved),
        tuple(promised),
        is_asked,
        by_thresholds=not rule.by_date and fitted is not None,
        dates=fitted.dates if fitted else 0,
    )


def _least_left(rule: ReleaseRule, release_day: int, left: int, last_day: int, is_asked: bool) -> list[int]:
    """By days before surgery, the open slots that are left if guests of the worst lengths keep coming."""
    least = []
    for day in range(last_day, -1, -1):
        if day <= release_day and rule.by_calendar(day, release_day) is None:
            left = 0  # the thresholds may advise holding released time, but anyone can book it
        elif day <= release_day or not is_asked:
            left = rule.least_left(day, release_day, left)
        least.append(left)
    return least[::-1]
