"""The chance that a room which is stood down for one date is needed after all.

It is needed if its owner books a case that the owner's other blocks cannot take, or if a waiting case fits no
other room by the day of surgery. The first chance comes from the owner's fitted demand. For the second, the
late bookings of recent dates are tried on this one, through the one feasibility check.
"""

from collections.abc import Collection, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from sdssp.forecast.demand import Demand
from sdssp.hospital.case import Case, Decision
from sdssp.planner.model.demand import OwnerDemand, resized
from sdssp.planner.model.lengths import Slots
from sdssp.review.bookings import Bookings
from sdssp.scheduling.feasible import book_at_home, book_first, candidates
from sdssp.scheduling.surgery_date import OpenBlock, SurgeryDate


class Layout(NamedTuple):
    """One site's date as it would stand with some rooms stood down."""

    empty_day: SurgeryDate
    booked: tuple[Case, ...]  # each with the room and start that it would have
    stood_down: tuple[str, ...] = ()

    def surgery_day(self, booked: Sequence[Case] | None = None) -> SurgeryDate:
        """The date with these cases, or else all, and no time left in the rooms that are stood down."""
        return without_rooms(
            self.empty_day.with_cases(self.booked if booked is None else booked), self.stood_down
        )


def booked_at(case: Case, room: str, start: int | None) -> Case:
    """The case as if the scheduling system had it in that place."""
    return case._replace(room=room, start=start, decision=Decision())


def without_rooms(surgery_day: SurgeryDate, rooms: Collection[str]) -> SurgeryDate:
    """A copy in which these rooms have no time left. The blocks keep their numbers."""
    closed = surgery_day.copy()
    for room in rooms:
        for open_block in closed.blocks_in(room):
            closed.blocks[open_block.number] = open_block.less(
                [(open_block.block.start, open_block.block.end)]
            )
    return closed


def owners_need(surgery_day: SurgeryDate, room: str, demand: Demand, days_left: int) -> float | None:
    """The chance that the room's owners book more than their other blocks take. None if it is not known.

    In `surgery_day` the room is already stood down.
    """
    hospital, no_need = surgery_day.hospital, 1.0
    blocks = {time.block.owner: time.block for time in surgery_day.blocks_in(room) if time.block.has_owner}
    for owner, block in blocks.items():
        if hospital.is_away(owner, surgery_day.date):
            continue
        habits = demand.of(owner, surgery_day.date.weekday())
        if habits is None or days_left > habits.days:
            return None
        elsewhere = [
            time.longest
            for time in surgery_day.blocks_of(owner)
            if hospital.site_of(time.block.room) == hospital.site_of(room)
        ]
        no_need *= _books_at_most(habits, days_left, hospital.slots_of(block), sum(elsewhere))
    return max(0.0, 1 - no_need)


def _books_at_most(habits: OwnerDemand, days_left: int, slots: Slots, minutes: int) -> float:
    """The chance that all that an owner has still to book takes no more than these minutes."""
    assert habits.lengths is not None
    size, lengths = slots.in_time(minutes) + 1, np.array(habits.lengths.in_slots(slots))
    total = resized(np.ones(1), size)  # the chance of each number of slots
    for arrivals in habits.daily[1 : days_left + 1]:
        before, total = total, np.zeros(size)
        for chance in arrivals.chances[:size][::-1]:  # Horner's rule, over the number of cases
            total = np.convolve(total, lengths)[:size] + chance * before
    return float(total.sum())


def late_bookings(bookings: Bookings, days_left: int) -> list[Case]:
    """The cases that came to a past date from that morning on, and kept it."""
    late = {
        change.case.key: change.case
        for change in bookings.changes
        if change.arrives and change.day <= days_left and change.case.key in bookings.counted
    }
    return list(late.values())


def queues_need(
    layout: Layout, waiting: Sequence[Case], futures: Sequence[Sequence[Case]], leaves: float
) -> float:
    """The chance that a case is left without a room, which the last room to be stood down could take.

    Each of the `futures` is one past date's late bookings. A case that is there now leaves with the chance
    `leaves`.
    """
    random = Random(layout.empty_day.date.toordinal())  # so that a page gives the same answer twice
    room_time = layout.empty_day.blocks_in(layout.stood_down[-1])
    owners = {time.block.owner_key for room in layout.stood_down for time in layout.empty_day.blocks_in(room)}
    needed = 0
    for future in futures:
        surgery_day = layout.surgery_day([case for case in layout.booked if random.random() >= leaves])
        queue = [case for case in waiting if random.random() >= leaves]
        for case in future:
            is_owners = not owners.isdisjoint(surgery_day.hospital.owners_of(case))  # owners_need counts it
            if not book_at_home(surgery_day, case) and not is_owners:
                queue.append(case)
        needed += _is_needed(surgery_day, queue, room_time)
    return (needed + 0.5) / (len(futures) + 1)  # so few dates can show nothing to be impossible


def _is_needed(surgery_day: SurgeryDate, queue: Sequence[Case], room_time: Sequence[OpenBlock]) -> bool:
    for case in queue:
        if book_at_home(surgery_day, case):
            continue
        beside = {other.room for other in surgery_day.assignments_of(case.surgeon)}
        blocks = sorted(
            surgery_day.blocks, key=lambda time: (time.block.room not in beside, time.block.has_owner)
        )
        if not book_first(surgery_day, case, blocks) and candidates(surgery_day, case, room_time):
            return True
    return False
