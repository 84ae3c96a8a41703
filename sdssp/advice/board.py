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
    hospital, surgery = offers.rooms.hospital, offers.rooms.date
    blocks, unseen, slot = offers.rooms.blocks, hospital.unseen_rooms, hospital.slots.minutes
    closed = {
        each.number
        for each in blocks
        if each.block.owner == URGENT
        or each.block.room in unseen
        or offers.is_refused(each.block, offers.day)
    }
    free = [0 if each.number in closed else each.open for each in blocks]
    for owner in offers.rooms.owners:
        own, rule, time = offers.rooms.blocks_of(owner), offers.rule(owner), offers.time_of(owner)
        kept = {day: rule.kept(offers.day, day, time) for day in {each.block.release_day for each in own}}
        given = 0
        # An owner's blocks share one threshold, so the free time is shown where most is open.
        for each in sorted(own, key=lambda each: -each.open):
            if (reserved := kept[each.block.release_day]) is not None:
                free[each.number] = max(0, min(free[each.number], (time.open - reserved) * slot - given))
            given += free[each.number]
    return [
        BlockTime(surgery, each.block, each.block.minutes - each.open, each.open - minutes, minutes)
        for each, minutes in zip(blocks, free, strict=True)
    ]
