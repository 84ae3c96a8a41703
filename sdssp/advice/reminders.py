"""Coming blocks that will probably stay half or wholly empty, while their owners can still give them up."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

import numpy as np

from sdssp.advice.lent_time import lent_minutes
from sdssp.advice.worklist import advise_date
from sdssp.common import limits
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.planner.model.demand import Floats, OwnerDemand, resized
from sdssp.planner.model.lengths import Slots
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import SurgeryDate

GRAIN = 5  # minutes. Longer slots round cases up, and so make a block seem fuller than it will be.


@dataclass(frozen=True)
class Outlook:
    """How much of its blocks one owner is likely to use on one date. It holds no case."""

    date: date
    blocks: tuple[WeeklyBlock, ...]  # the emptiest first
    booked: int  # minutes of the owner's own cases, with turnovers
    waiting: int  # the same, of its waiting cases that are advised into these blocks
    lent: int  # the same, of guests
    half_empty: float = 1  # the chance that its own cases come to at most half of the time
    empty: float = 1  # the chance that it has none
    is_away: bool = False
    is_asked: bool = False  # some of `lent` is only held, for an ask or a request

    @property
    def owner(self) -> str:
        """Whose blocks these are."""
        return self.blocks[0].owner


def reminders(schedule: Schedule) -> list[Outlook]:
    """The owners to remind, the nearest date first. One who has answered is not reminded again."""
    found = []
    for surgery in schedule.open_dates():
        offers, advised = schedule.on(surgery), advise_date(schedule, surgery)[1]
        for owner in offers.surgery_day.owners:
            if _has_time_to_give(offers, owner):
                outlook = outlook_of(offers, schedule.demand, owner, advised.surgery_day)
                if outlook and outlook.half_empty >= limits.REMINDER_CHANCE:
                    is_asked = any(hold.offer.block.owner == owner for hold in schedule.holds_on(surgery))
                    found.append(replace(outlook, is_asked=is_asked))
    return found


def _has_time_to_give(offers: Offers, owner: str) -> bool:
    open_blocks = offers.surgery_day.blocks_of(owner)
    for open_block in open_blocks:
        if offers.day <= open_block.block.release_day or offers.is_refused(open_block.block, offers.day):
            return False
    return any(open_block.open for open_block in open_blocks)


def outlook_of(
    offers: Offers, demand: Demand, owner: str, advised: SurgeryDate | None = None
) -> Outlook | None:
    """The owner's outlook, or None if its habits are not known that far ahead.

    `advised` is the same date with the worklist's advice taken, so that the owner's waiting cases count.
    """
    surgery_day, hospital = offers.surgery_day, offers.surgery_day.hospital
    advised = advised or surgery_day
    open_blocks = sorted(
        advised.blocks_of(owner), key=lambda open_block: open_block.block.minutes - open_block.open
    )
    blocks = tuple(open_block.block for open_block in open_blocks)
    booked, lent = _own_and_lent(surgery_day, owner)
    used = max(booked, _own_and_lent(advised, owner)[0])
    outlook = Outlook(surgery_day.date, blocks, booked, used - booked, lent)
    if hospital.is_away(owner, surgery_day.date) and not used:
        return replace(outlook, is_away=True)
    habits = demand.of(owner, surgery_day.date.weekday())
    if habits is None or offers.day > habits.days:
        return None
    if any(block.room in hospital.unseen_rooms for block in blocks):
        return None

    slots = Slots(GRAIN, hospital.slots_of(open_blocks[0].block).turnover)
    leaves = demand.chance_to_leave(offers.day)
    total = sum(block.minutes for block in blocks)
    half_empty, empty = _stays_low(habits, slots, slots.in_time(total))[offers.day]
    staying = _minutes_that_stay(used, _own_minutes(advised, blocks) if leaves else [], leaves)
    at_most_half = 0.0
    for minutes, chance in staying.items():
        if 2 * minutes <= total:
            at_most_half += chance * half_empty.item(min(math.ceil(minutes / GRAIN), len(half_empty) - 1))
    return replace(outlook, half_empty=min(1, at_most_half), empty=staying.get(0, 0) * empty.item(0))


def _own_and_lent(surgery_day: SurgeryDate, owner: str) -> tuple[int, int]:
    """The minutes of the owner's blocks that its own cases take, and those that guests take."""
    open_blocks = surgery_day.blocks_of(owner)
    taken = sum(open_block.block.minutes - open_block.open for open_block in open_blocks)
    lent = sum(lent_minutes(surgery_day, open_block) for open_block in open_blocks)
    return max(0, taken - lent), lent


def _own_minutes(surgery_day: SurgeryDate, blocks: tuple[WeeklyBlock, ...]) -> list[int]:
    """The minutes of each of the owner's cases in these blocks."""
    own = {
        assignment.case.key: surgery_day.minutes_for(assignment.case, block.room)
        for block in blocks
        for assignment in surgery_day.assignments_in(block.room)
        if surgery_day.is_own(block, assignment.case)
        and (assignment.start is None or block.start <= assignment.start < block.end)
    }
    return list(own.values())


def _minutes_that_stay(booked: int, cases: list[int], leaves: float) -> dict[int, float]:
    """The chance of each total, if each of these cases may yet be cancelled or moved."""
    chances = {booked: 1.0}
    for minutes in cases:
        before, chances = chances, defaultdict(float)
        for total, chance in before.items():
            chances[total] += chance * (1 - leaves)
            chances[max(0, total - minutes)] += chance * leaves
    return chances


@lru_cache(maxsize=1024)
def _stays_low(habits: OwnerDemand, slots: Slots, capacity: int) -> Floats:
    """[day, 0 or 1, slots booked]: the chance that the blocks end at most half full, and that they end empty.

    A case that is too long for the time that is left goes elsewhere.
    """
    assert habits.lengths is not None
    lengths, booked = np.array(habits.lengths.in_slots(slots)), np.arange(capacity // 2 + 1)
    added = booked - booked[:, None]
    too_long = 1 - resized(lengths, capacity + 1).cumsum()[capacity - booked]
    one_case = resized(lengths, len(booked))[added] * (added >= 0) + np.diag(too_long)
    table = [np.array([booked >= 0, booked == 0], float)]
    for arrivals in habits.daily[1:]:
        chances = np.zeros_like(table[0])
        for chance in arrivals.chances[::-1]:  # Horner's rule, over the number of cases
            chances = chances @ one_case.T + chance * table[-1]
        table.append(chances)
    return np.array(table)
