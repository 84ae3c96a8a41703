"""Each block's time as booked, reserved for the owner, or free to give. It holds no case."""

from dataclasses import dataclass
from datetime import date

from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import OpenBlock


@dataclass(frozen=True)
class BlockTime:
    """The minutes of one block on one date. Time for urgent cases counts as reserved."""

    date: date
    block: WeeklyBlock
    booked: int
    reserved: int
    free: int
    site: str = ""


def board_of(schedule: Schedule, surgery: date, site: str = "") -> list[BlockTime]:
    """One date's blocks before any advice is taken: all of them, or those of one site."""
    return [time for time in board_from(schedule.on(surgery)) if site in ("", time.site)]


def board_from(offers: Offers) -> list[BlockTime]:
    """The blocks of a date as these offers have it."""
    surgery_day = offers.surgery_day
    free = [0 if _is_shut(offers, open_block) else open_block.open for open_block in surgery_day.blocks]
    for owner in surgery_day.owners:
        _reserve(offers, owner, free)
    board = []
    for open_block, minutes in zip(surgery_day.blocks, free, strict=True):
        booked = open_block.block.minutes - open_block.open
        site = surgery_day.hospital.site_of(open_block.block.room)
        board.append(
            BlockTime(surgery_day.date, open_block.block, booked, open_block.open - minutes, minutes, site)
        )
    return board


def _is_shut(offers: Offers, open_block: OpenBlock) -> bool:
    """Whether none of the block can be given, whatever the thresholds say."""
    block = open_block.block
    is_unseen = block.room in offers.surgery_day.hospital.unseen_rooms
    return block.owner == URGENT or is_unseen or offers.is_refused(block, offers.day)


def _reserve(offers: Offers, owner: str, free: list[int]) -> None:
    """Take what is reserved for the owner out of its blocks' minutes in `free`."""
    own = offers.surgery_day.blocks_of(owner)
    time = offers.time_of(owner)
    release_days = {open_block.block.release_day for open_block in own}
    reserved_by_day = {day: offers.rule(owner).reserved(offers.day, day, time) for day in release_days}
    slot = offers.surgery_day.hospital.slots.minutes
    given = 0
    # An owner's blocks share one threshold, so the free time is shown where most is open.
    for open_block in sorted(own, key=lambda open_block: -open_block.open):
        reserved = reserved_by_day[open_block.block.release_day]
        if reserved is not None:
            spare = (time.open - reserved) * slot - given
            free[open_block.number] = max(0, min(free[open_block.number], spare))
        given += free[open_block.number]
