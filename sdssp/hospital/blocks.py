"""The block schedule: who has which room when."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import combinations, groupby
from typing import Literal

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES, WEEKDAY_NAMES, clock
from sdssp.common.errors import InputError
from sdssp.common.names import check_name, name_key

NOBODY = ""  # the owner of open time
URGENT = "Urgent"  # the owner of time kept for urgent cases
LAST_WEEK = -1


@dataclass(frozen=True)
class WeeklyBlock:
    """A room's time on one weekday, and who has it.

    Times are minutes after midnight. Week 2 is the month's second such weekday, and no weeks mean all.
    """

    room: str
    weekday: int
    owner: str
    start: int
    end: int
    release_day: int = limits.DEFAULT_RELEASE_DAY
    weeks: tuple[int, ...] = ()
    first_date: date | None = None
    last_date: date | None = None
    every: int = 1  # in a rota, the block runs once in this many weeks...
    as_on: date | None = None  # ...counted both ways from this date, on which it runs
    year_weeks: Literal["odd", "even"] | None = None  # by ISO number, so weeks 53 and 1 are both odd

    def __post_init__(self) -> None:
        check_name(self.room, "room")
        if self.owner:
            check_name(self.owner, "owner")
        if not 0 <= self.start < self.end <= DAY_MINUTES:
            raise InputError(
                f"The block ends at {clock(self.end)}, which is not after its start at {clock(self.start)}. "
                "Use the 24-hour clock, and split a block that passes midnight."
            )
        if not 0 <= self.release_day <= limits.MAX_DAYS:
            raise InputError(f"The release day is out of range. Enter 0 to {limits.MAX_DAYS}.")
        if (self.first_date or date.min) > (self.last_date or date.max):
            raise InputError("The block's last date is before its first date. Correct one of them.")
        if not 1 <= self.every <= limits.MAX_ROTA_WEEKS:
            raise InputError(
                f"A rota can be 1 to {limits.MAX_ROTA_WEEKS} weeks long, and this one has {self.every}."
            )

    @cached_property
    def has_owner(self) -> bool:
        """False for open time, and for time that is held for urgent cases."""
        return self.owner not in (NOBODY, URGENT)

    @cached_property
    def owner_key(self) -> str | None:
        """The owner's name_key, if it has an owner."""
        return name_key(self.owner) if self.has_owner else None

    @property
    def minutes(self) -> int:
        """Its length."""
        return self.end - self.start

    def runs_on(self, day: date) -> bool:
        """Whether the date is one of the block's, holidays and changes apart."""
        if day.weekday() != self.weekday or not (self.first_date or day) <= day <= (self.last_date or day):
            return False
        if self.as_on and (day - self.as_on).days // 7 % self.every:
            return False
        if self.year_weeks and day.isocalendar().week % 2 != (self.year_weeks == "odd"):
            return False
        is_last = (day + timedelta(7)).month != day.month
        return not self.weeks or (day.day + 6) // 7 in self.weeks or (is_last and LAST_WEEK in self.weeks)

    def overlaps(self, other: "WeeklyBlock") -> bool:
        """Whether two blocks of one room and weekday ever share time."""
        first = max(self.first_date or date.min, other.first_date or date.min)
        last = min(self.last_date or date.max, other.last_date or date.max)
        if not (self.start < other.end and other.start < self.end and first <= last):
            return False
        if (last - first).days < 366:
            start = first.toordinal() + (self.weekday - first.weekday()) % 7
            days = map(date.fromordinal, range(start, last.toordinal() + 1, 7))
            return any(self.runs_on(day) and other.runs_on(day) for day in days)
        if (
            self.as_on
            and other.as_on
            and (self.as_on - other.as_on).days // 7 % math.gcd(self.every, other.every)
        ):
            return False
        alternate = {self.year_weeks, other.year_weeks} == {"odd", "even"}
        return not alternate and bool(self._possible_weeks() & other._possible_weeks())

    def _possible_weeks(self) -> set[int]:
        weeks = set(self.weeks or range(1, 6))
        return weeks | {4, 5} if LAST_WEEK in weeks else weeks


def joined(blocks: Iterable[WeeklyBlock]) -> list[WeeklyBlock]:
    """A date's blocks, with one owner's morning and afternoon made one, so that a long case can span both."""
    stretches: list[WeeklyBlock] = []
    for block in blocks:
        if stretches and _continues(stretches[-1], block):
            block = replace(block, start=stretches.pop().start)
        stretches.append(block)
    return stretches


def _continues(first: WeeklyBlock, second: WeeklyBlock) -> bool:
    if (first.end, first.room, first.owner) != (second.start, second.room, second.owner):
        return False
    return not first.has_owner or first.release_day == second.release_day


def check_no_overlap(blocks: Iterable[WeeklyBlock]) -> None:
    """Refuse a schedule in which two blocks share a room's time."""

    def place(block: WeeklyBlock) -> tuple[str, int]:
        return name_key(block.room), block.weekday

    for _, same_room in groupby(sorted(blocks, key=place), place):
        for one, other in combinations(same_room, 2):
            if one.overlaps(other):
                raise InputError(
                    f"Two blocks overlap in {one.room} on {WEEKDAY_NAMES[one.weekday]}: "
                    f"{_described(one)} and "
                    f"{_described(other)}. Change the times or the weeks of one of them."
                )


def _described(block: WeeklyBlock) -> str:
    return f"{block.owner or 'open time'} {clock(block.start)}–{clock(block.end)}"
