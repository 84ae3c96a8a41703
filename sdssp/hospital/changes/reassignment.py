"""A lasting change to the weekly schedule: a block, or part of one, goes to someone else or is closed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from sdssp.common import limits
from sdssp.common.clock import WEEKDAY_NAMES
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.hospital.blocks import WeeklyBlock

ALL_WEEKS = (1, 2, 3, 4, 5)
_ONE_DAY = timedelta(1)


@dataclass(frozen=True)
class Reassignment:
    """The giver's time in one room on one weekday, and who gets it. Stored as JSON, so keep the names."""

    room: str
    weekday: int
    start: int
    end: int
    weeks: tuple[int, ...]  # of the month. None mean all that the giver has.
    giver: str  # NOBODY for open time
    to: str | None  # an owner, NOBODY for open time, or None to close it

    @classmethod
    def of(cls, block: WeeklyBlock, to: str | None) -> "Reassignment":
        """The change of a whole block."""
        return cls(block.room, block.weekday, block.start, block.end, block.weeks, block.owner, to)

    @property
    def weekly_minutes(self) -> float:
        """Its minutes in an average week."""
        return (self.end - self.start) * share_of_weeks(self.weeks)

    def takes_from(self, block: WeeklyBlock) -> bool:
        """Whether some of the block's time changes hands."""
        if block.weekday != self.weekday or block.end <= self.start or self.end <= block.start:
            return False
        is_same = name_key(block.room) == name_key(self.room) and name_key(block.owner) == name_key(
            self.giver
        )
        return is_same and (not self.weeks or not set(self.weeks).isdisjoint(block.weeks or ALL_WEEKS))

    def clashes_with(self, other: "Reassignment") -> bool:
        """Whether both take some of the same time."""
        taken = WeeklyBlock(other.room, other.weekday, other.giver, other.start, other.end, weeks=other.weeks)
        return self.takes_from(taken)


@dataclass(frozen=True)
class AppliedChange:
    """A change that was stored, with what it takes to undo it. Stored as JSON, so keep the names."""

    change: Reassignment
    starts: date
    removed: tuple[WeeklyBlock, ...]
    added: tuple[WeeklyBlock, ...]


def share_of_weeks(weeks: Sequence[int]) -> float:
    """The share of a year's weeks that these weeks of the month are."""
    if not weeks:
        return 1.0
    year = 365.25 / 7
    return sum(year - 48 if week == 5 else 12 for week in weeks) / year


def weekly_minutes(block: WeeklyBlock) -> float:
    """A block's minutes in an average week."""
    return block.minutes * share_of_weeks(block.weeks) / block.every / (2 if block.year_weeks else 1)


def standing_blocks(blocks: Iterable[WeeklyBlock], since: date) -> tuple[WeeklyBlock, ...]:
    """The weekly schedule as it stands in the week from that date, without first and last dates."""
    standing = []
    for block in blocks:
        day = since + timedelta((block.weekday - since.weekday()) % 7)
        if (block.first_date or day) <= day <= (block.last_date or day):
            standing.append(replace(block, first_date=None, last_date=None))
    return tuple(standing)


def reassigned(
    blocks: Iterable[WeeklyBlock], changes: Iterable[Reassignment], starts: date | None = None
) -> tuple[WeeklyBlock, ...]:
    """The schedule with the changes made. With `starts`, earlier dates keep their blocks."""
    schedule = tuple(blocks)
    for change in changes:
        release_day = _release_day(schedule, change.to)
        changed: list[WeeklyBlock] = []
        is_found = False
        for block in schedule:
            if not change.takes_from(block) or (starts and block.last_date and block.last_date < starts):
                changed.append(block)
                continue
            is_found = True
            parts = _parts(block, change, release_day)
            changed += [*_before([block], starts), *_from(parts, starts)] if starts else parts
        if not is_found:
            raise InputError(
                f"{change.giver or 'Open time'} does not have that time in {change.room} on "
                f"{WEEKDAY_NAMES[change.weekday]}s, or another change takes it. Leave one of them out."
            )
        schedule = tuple(changed)
    return schedule


def applied(blocks: Sequence[WeeklyBlock], change: Reassignment, starts: date) -> AppliedChange:
    """The record of making this change to these blocks."""
    old, new = Counter(blocks), Counter(reassigned(blocks, [change], starts))
    return AppliedChange(change, starts, tuple(old - new), tuple(new - old))


def undone(blocks: Sequence[WeeklyBlock], record: AppliedChange, today: date) -> tuple[WeeklyBlock, ...]:
    """The schedule without an applied change. Dates that have passed under it stay as they were."""
    if not set(record.added) <= set(blocks):
        raise InputError(
            "That block has been changed again since. Undo the later change first, or edit it in Set-up."
        )
    others = [block for block in blocks if block not in record.added]
    if today <= record.starts:
        return (*others, *record.removed)
    return (*others, *_before(record.added, today), *_from(record.removed, today))


def _parts(block: WeeklyBlock, change: Reassignment, release_day: int) -> list[WeeklyBlock]:
    """What a change makes of a block: what the giver keeps, and what changes hands."""
    parts = []
    other_weeks = tuple(week for week in block.weeks or ALL_WEEKS if week not in change.weeks)
    if change.weeks and other_weeks:
        parts.append(replace(block, weeks=other_weeks))
        block = replace(block, weeks=tuple(week for week in block.weeks or ALL_WEEKS if week in change.weeks))
    start, end = max(block.start, change.start), min(block.end, change.end)
    if block.start < start:
        parts.append(replace(block, end=start))
    if change.to is not None:
        parts.append(replace(block, owner=change.to, start=start, end=end, release_day=release_day))
    if end < block.end:
        parts.append(replace(block, start=end))
    return parts


def _release_day(blocks: Sequence[WeeklyBlock], owner: str | None) -> int:
    """The owner's usual release day, or else the hospital's."""
    if not owner:
        return 0
    owned = [block for block in blocks if block.has_owner]
    own = [block for block in owned if block.owner_key == name_key(owner)]
    days = Counter(block.release_day for block in own or owned)
    return days.most_common(1)[0][0] if days else limits.DEFAULT_RELEASE_DAY


def _before(blocks: Iterable[WeeklyBlock], day: date) -> list[WeeklyBlock]:
    begun = [block for block in blocks if (block.first_date or date.min) < day]
    return [replace(block, last_date=min(block.last_date or day, day - _ONE_DAY)) for block in begun]


def _from(blocks: Iterable[WeeklyBlock], day: date) -> list[WeeklyBlock]:
    lasting = [block for block in blocks if day <= (block.last_date or day)]
    return [replace(block, first_date=max(block.first_date or day, day)) for block in lasting]
