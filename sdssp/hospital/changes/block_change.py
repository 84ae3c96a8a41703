"""A room's time that is not as usual on one date: closed, given up, or held for urgent cases."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from sdssp.common.clock import DAY_MINUTES
from sdssp.common.names import name_key
from sdssp.hospital.blocks import NOBODY, URGENT, WeeklyBlock
from sdssp.hospital.correspondence.ask import Ask


@dataclass(frozen=True)
class BlockChange:
    """It belongs to the time and not to a block, so it holds whichever blocks come to lie there.

    Times are minutes after midnight. Without them, it is the room's whole day.
    """

    date: date
    room: str
    change: Literal["closed", "given up", "kept for urgent cases"]
    start: int = 0
    end: int = DAY_MINUTES
    from_file: bool = False  # of the scheduling system, whose later files may take it back


DatedDecision = BlockChange | Ask


def share_time(one: DatedDecision | WeeklyBlock, other: DatedDecision | WeeklyBlock) -> bool:
    """Whether two things of one date overlap in one room."""
    return one.start < other.end and other.start < one.end and name_key(one.room) == name_key(other.room)


def with_change(changes: Iterable[BlockChange], new: BlockChange) -> tuple[BlockChange, ...]:
    """Add a change. Earlier ones give way to it, so no two ever overlap."""
    others = []
    for old in changes:
        if old.date != new.date or not share_time(old, new):
            others.append(old)
            continue
        if old.start < new.start:
            others.append(replace(old, end=new.start))
        if new.end < old.end:
            others.append(replace(old, start=new.end))
    return (*others, new)


def changed_parts(block: WeeklyBlock, changes: Iterable[BlockChange]) -> list[WeeklyBlock]:
    """What the changes of one date leave of a block, in order of time."""
    overlapping = [change for change in changes if share_time(change, block)]
    if not overlapping:
        return [block]
    parts, reached = [], block.start
    for change in sorted(overlapping, key=lambda change: change.start):
        start, end = max(reached, change.start), min(block.end, change.end)
        if reached < start:
            parts.append(replace(block, start=reached, end=start))
        if start < end and change.change != "closed":
            owner = NOBODY if change.change == "given up" else URGENT
            parts.append(replace(block, owner=owner, start=start, end=end))
        reached = max(reached, end)
    if reached < block.end:
        parts.append(replace(block, start=reached))
    return parts
