"""Lists that run past their block. A replay allows it on the day of surgery, as far as the hospital does."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from sdssp.common.clock import DAY_MINUTES, joined
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.review.bookings import Bookings
from sdssp.scheduling.surgery_date import SurgeryDate

_LEAST_LISTS = 5  # that ran over. Fewer are exceptions, and no habit.
_SHARE_COVERED = 0.9
_STEP = 15  # minutes


def usual_overrun(hospital: Hospital, dates: Iterable[Bookings]) -> int:
    """The minutes within which nine in ten of the lists that were booked past their block were to end."""
    overruns = []
    for bookings in dates:
        lists = defaultdict(list)
        for case in bookings.counted.values():
            lists[hospital.room_named(case.where)].append(case)
        blocks = defaultdict(list)
        for block in hospital.blocks_on(bookings.date):
            blocks[block.room].append(block)
        for room, of_room in blocks.items():
            minutes = _overrun(hospital, of_room, lists[room]) if of_room[-1].owner != URGENT else 0
            if minutes > 0:
                overruns.append(minutes)
    if len(overruns) < _LEAST_LISTS:
        return 0
    covered = sorted(overruns)[math.ceil(_SHARE_COVERED * len(overruns)) - 1]
    return _STEP * math.ceil(covered / _STEP)


def with_overrun(surgery_day: SurgeryDate, minutes: int) -> SurgeryDate:
    """A copy in which the last patient of each room may leave that long after its last block."""
    longer = surgery_day.copy()
    last_blocks = {open_block.block.room: open_block for open_block in surgery_day.blocks}
    for room, open_block in last_blocks.items():
        block = replace(open_block.block, end=min(open_block.block.end + minutes, DAY_MINUTES))
        taken = []
        for case, _, start in surgery_day.assignments_in(room):
            if start is not None:
                taken.append((start, start + surgery_day.minutes_for(case, room)))
        gaps = joined([*open_block.gaps, (open_block.block.end, block.end)])
        longer.blocks[open_block.number] = open_block._replace(
            block=block, gaps=gaps, after=DAY_MINUTES
        ).less(taken)
    return longer


def _overrun(hospital: Hospital, blocks: list[WeeklyBlock], cases: list[Case]) -> int:
    """The minutes by which one room's list was booked past its last block. An evening case is none of it."""
    turnovers = [hospital.added_turnover(case, blocks[0].room) for case in cases]
    if any(case.when is None for case in cases):
        booked = sum(case.minutes for case in cases) + sum(turnovers[1:])
        return booked - sum(block.minutes for block in blocks)
    end, overrun = blocks[-1].end, 0
    for case, turnover in zip(cases, turnovers, strict=True):
        if case.when is not None and case.when <= end + turnover:
            overrun = max(overrun, case.when + case.minutes - end)
    return overrun
