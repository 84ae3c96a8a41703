"""An office's coming blocks, and how full each is. It holds no case."""

import datetime
from typing import NamedTuple

from sdssp.advice.lent_time import lent_minutes
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.correspondence.offices import Office
from sdssp.hospital.doubt import DoubtKind
from sdssp.scheduling.schedule import Schedule


class OwnBlock(NamedTuple):
    """One of an office's blocks on one date. Minutes include turnovers."""

    date: datetime.date
    block: WeeklyBlock
    own: int
    lent: int  # to other owners' cases, or held for them
    released_on: datetime.date
    is_known: bool  # an export shows what is booked in it

    @property
    def empty(self) -> int:
        """The minutes that neither the owner nor a guest has booked."""
        return self.block.minutes - self.own - self.lent


def own_blocks(schedule: Schedule, office: Office) -> list[OwnBlock]:
    """The office's blocks within the horizon, the nearest first."""
    hospital, blocks = schedule.hospital, []
    for day in schedule.open_dates():
        if not any(office.owns(block.owner) for block in hospital.blocks_on(day)):
            continue
        surgery_day = schedule.on(day).surgery_day
        is_exported = not any(doubt.kind == DoubtKind.NOT_EXPORTED for doubt in schedule.doubts_on(day))
        for open_block in surgery_day.blocks:
            block = open_block.block
            if office.owns(block.owner):
                taken = block.minutes - open_block.open
                lent = min(taken, lent_minutes(surgery_day, open_block))
                is_known = (is_exported or taken > 0) and block.room not in hospital.unseen_rooms
                released_on = hospital.date_of(block.release_day, day)
                blocks.append(OwnBlock(day, block, taken - lent, lent, released_on, is_known))
    return blocks
