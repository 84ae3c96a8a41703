"""The request queue that one block meets, from the stored cases."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from sdssp.common import limits
from sdssp.common.names import name_key
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.events import booking_day
from sdssp.hospital.hospital import Hospital
from sdssp.planner.model.demand import Arrivals
from sdssp.planner.model.lengths import CaseLengths

_LENGTH_STEP = 5  # minutes


@dataclass(frozen=True)
class Queue:
    """The requests that one block can expect for one date."""

    daily: tuple[Arrivals, ...]  # by days before surgery; earlier requests join on the first of them
    lengths: CaseLengths | None
    dates: int
    whole: float  # the hospital's requests for one such date

    @property
    def cases(self) -> float:
        """The average number of requests for one surgery date."""
        return sum(day.mean for day in self.daily)


def queue_for(hospital: Hospital, owner: str, past_cases: Iterable[Case]) -> Queue | None:
    """The queue that an owner's block meets, or None if too few of its past dates have booking dates.

    A case was on the queue if it ended outside its own blocks, or without a room. Every block that could
    have taken it gets a share of it by its hours, so all blocks together meet the hospital's queue once.
    """
    on_date = defaultdict(list)
    for case in past_cases:
        if not case.cancelled and name_key(case.room) not in hospital.outside_rooms:
            on_date[case.surgery_date].append(case)
    daily, lengths = [0.0] * (hospital.horizon + 1), defaultdict[int, float](float)
    dates = whole = 0
    for day, cases in on_date.items():
        blocks, dated = hospital.blocks_on(day), _with_arrival(cases)
        has_block = any(name_key(block.owner) == name_key(owner) for block in blocks)
        if not has_block or 2 * len(dated) <= len(cases):
            continue
        dates += 1
        for came, case in dated:
            ahead = hospital.days_before(came, day) if _was_queued(hospital, blocks, case) else 0
            if ahead <= 0:
                continue
            whole += 1
            share = _share(hospital, blocks, case, owner)
            if share:
                daily[min(ahead, hospital.horizon)] += share
                lengths[_LENGTH_STEP * math.ceil(case.minutes / _LENGTH_STEP)] += share
    if dates < limits.MIN_OWNER_DATES:
        return None
    minutes = tuple(sorted(lengths))
    weights = tuple(round(lengths[length], 6) for length in minutes)
    return Queue(
        tuple(Arrivals(round(cases / dates, 6)) for cases in daily),
        CaseLengths(minutes=minutes, weights=weights) if minutes else None,
        dates,
        whole / dates,
    )


def _with_arrival(cases: list[Case]) -> list[tuple[date, Case]]:
    """Each case with the day on which it came to its surgery date, if that is known."""
    dated = []
    for case in cases:
        came = case.moved_on or booking_day(case)
        if came and came <= case.surgery_date:
            dated.append((came, case))
    return dated


def _was_queued(hospital: Hospital, blocks: list[WeeklyBlock], case: Case) -> bool:
    """Whether it ended outside both its own blocks and urgent time."""
    room, at_home = hospital.room_named(case.where), (*hospital.owners_of(case), name_key(URGENT))
    return not any(
        block.room == room
        and name_key(block.owner) in at_home
        and (case.start is None or (block.start < case.start + case.minutes and case.start < block.end))
        for block in blocks
    )


def _share(hospital: Hospital, blocks: list[WeeklyBlock], case: Case, owner: str) -> float:
    """The owner's part of the minutes in which the case could have been a guest."""
    not_lent, service = (*hospital.owners_of(case), name_key(URGENT)), hospital.service_of(case)
    rooms, minutes = hospital.room_setup, Counter[str]()
    for block in blocks:
        suits = rooms.admits(block.room, service) and not rooms.lacking(block.room, case.needs)
        if suits and name_key(block.owner) not in not_lent:
            minutes[name_key(block.owner)] += block.minutes
    return minutes[name_key(owner)] / (minutes.total() or 1)
