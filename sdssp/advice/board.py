"""Each block's time as booked, reserved for the owner, or free to give. It holds no case."""

from dataclasses import dataclass
from datetime import date

from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.schedule import Schedule


@dataclass(frozen=True)
class BlockTime:
    """Minutes. Time kept for urgent cases counts as reserved."""

    date: date
    block: WeeklyBlock
    booked: int
    reserved: int
    free: int


def board_of(schedule: Schedule, surgery: date) -> list[BlockTime]:
    return board_from(schedule.on(surgery))


def board_from(offers: Offers) -> list[BlockTime]:
    hospital, surgery = offers.surgery_day.hospital, offers.surgery_day.date
    blocks, unseen, slot = offers.surgery_day.blocks, hospital.unseen_rooms, hospital.slots.minutes
    closed = {
        open_block.number
        for open_block in blocks
        if open_block.block.owner == URGENT
        or open_block.block.room in unseen
        or offers.is_refused(open_block.block, offers.day)
    }
    free = [0 if open_block.number in closed else open_block.open for open_block in blocks]
    for owner in offers.surgery_day.owners:
        own, rule, time = offers.surgery_day.blocks_of(owner), offers.rule(owner), offers.time_of(owner)
        kept = {
            day: rule.kept(offers.day, day, time)
            for day in {open_block.block.release_day for open_block in own}
        }
        given = 0
        # An owner's blocks share one threshold, so the free time is shown where most is open.
        for open_block in sorted(own, key=lambda open_block: -open_block.open):
            if (reserved := kept[open_block.block.release_day]) is not None:
                free[open_block.number] = max(
                    0, min(free[open_block.number], (time.open - reserved) * slot - given)
                )
            given += free[open_block.number]
    return [
        BlockTime(
            surgery,
            open_block.block,
            open_block.block.minutes - open_block.open,
            open_block.open - minutes,
            minutes,
        )
        for open_block, minutes in zip(blocks, free, strict=True)
    ]
