"""How much of an owner's block its guests hold."""

from sdssp.common.clock import without
from sdssp.scheduling.surgery_date import OpenBlock, SurgeryDate


def lent_minutes(surgery_day: SurgeryDate, open_block: OpenBlock) -> int:
    """The minutes within the block's hours that other owners' cases take, with their turnovers.

    Unlike `OpenBlock.lent`, it counts a case that runs in from an earlier block, and no overrun.
    """
    block, guests = open_block.block, []
    for assignment in surgery_day.assignments_in(block.room):
        if assignment.start is not None and not surgery_day.is_own(block, assignment.case):
            end = assignment.start + surgery_day.minutes_for(assignment.case, block.room)
            guests.append((assignment.start, end))
    lent = block.minutes - sum(end - start for start, end in without([(block.start, block.end)], guests))
    if open_block.untimed:
        lent = max(lent, min(open_block.lent, block.minutes - open_block.open))
    return lent
