"""Coming blocks that will probably stay half or wholly empty, while their owners can still give them up."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np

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
    """All of one owner's blocks on one date. It holds no case."""

    date: date
    blocks: tuple[WeeklyBlock, ...]  # the emptiest first
    booked: int  # minutes of the owner's own cases, with turnovers
    half_empty: float  # the chance that they come to at most half of the time
    empty: float  # the chance that there is none
    is_away: bool = False

    @property
    def owner(self) -> str:
        return self.blocks[0].owner


def reminders(schedule: Schedule) -> list[Outlook]:
    """The nearest date first. An owner who has answered is not reminded again."""
    found = []
    for surgery in schedule.open_dates():
        offers = advise_date(schedule, surgery)[1]  # the owners' waiting cases count as booked
        for owner in offers.surgery_day.owners:
            blocks = [open_block.block for open_block in offers.surgery_day.blocks_of(owner)]
            if all(
                offers.day > block.release_day and not offers.is_refused(block, offers.day)
                for block in blocks
            ):
                outlook = outlook_of(offers, schedule.demand, owner)
                found += [outlook] if outlook and outlook.half_empty >= limits.REMINDER_CHANCE else []
    return found


def outlook_of(offers: Offers, demand: Demand, owner: str) -> Outlook | None:
    """None if the owner's habits are not known that far ahead."""
    surgery_day, hospital = offers.surgery_day, offers.surgery_day.hospital
    booked = {
        open_block.block: max(0, open_block.block.minutes - open_block.open - open_block.lent)
        for open_block in surgery_day.blocks_of(owner)
    }
    blocks, used = tuple(sorted(booked, key=booked.__getitem__)), sum(booked.values())
    habits = demand.of(owner, surgery_day.date.weekday())
    if hospital.is_away(owner, surgery_day.date) and not used:
        return Outlook(surgery_day.date, blocks, 0, 1, 1, is_away=True)
    if (
        habits is None
        or offers.day > habits.days
        or any(block.room in hospital.unseen_rooms for block in blocks)
    ):
        return None
    slots, leaves = Slots(GRAIN, hospital.slots.turnover), demand.chance_to_leave(offers.day)
    total = sum(block.minutes for block in blocks)
    half_empty, empty = _stays_low(habits, slots, slots.in_time(total))[offers.day]
    assignments = _minutes_that_stay(used, _own_minutes(surgery_day, blocks) if leaves else [], leaves)
    at_most_half = sum(
        chance * half_empty.item(min(-(-minutes // GRAIN), len(half_empty) - 1))
        for minutes, chance in assignments.items()
        if 2 * minutes <= total
    )
    return Outlook(
        surgery_day.date, blocks, used, min(1, at_most_half), assignments.get(0, 0) * empty.item(0)
    )


def _own_minutes(surgery_day: SurgeryDate, blocks: tuple[WeeklyBlock, ...]) -> list[int]:
    own = {
        assignment.case.key: surgery_day.minutes_for(assignment.case)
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
