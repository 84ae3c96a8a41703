"""How one site's rooms ran on one past date. Time kept for urgent cases is left out."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from sdssp.common import limits
from sdssp.common.clock import Span, joined, without
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.review.time_used import InRoom, actual_span, room_used, times_in_room


@dataclass
class SiteDay:
    """One site's minutes and counts on one date. It holds no case."""

    site: str
    date: date
    rooms: int = 0  # that were staffed
    staffed: list[Span] = field(default_factory=list)  # of all its rooms, so they overlap
    running: list[Span] = field(default_factory=list)  # likewise: a patient in a room, or a turnover
    used: int = 0  # with a patient in a room, within its staffed hours
    between: int = 0  # in turnovers, within those hours
    over: int = 0  # with a patient in a room, after them
    unstaffed: int = 0  # with a patient in a room that had no block that day
    cases: int = 0
    actual_times: int = 0  # of those cases, the ones with times in and out
    untimed: int = 0  # and the ones with neither those nor a start
    first_delays: list[int] = field(default_factory=list)  # of each room's first case, in minutes
    turnovers: list[int] = field(default_factory=list)
    late_cancellations: int = 0
    dated_cancellations: int = 0
    undated_cancellations: int = 0


def site_days(hospital: Hospital, day: date, cases: list[Case]) -> list[SiteDay]:
    """How each site that staffed a room ran, from all of the date's cases."""
    blocks_in = defaultdict[str, list[WeeklyBlock]](list)
    sites: dict[str, SiteDay] = {}
    for block in hospital.blocks_on(day):
        blocks_in[block.room].append(block)
        if block.owner != URGENT and block.room not in hospital.unseen_rooms:
            site = hospital.site_of(block.room)
            sites.setdefault(site, SiteDay(site, day))
    if not sites:
        return []

    cases_in = defaultdict[str, list[Case]](list)
    for case in cases:
        cases_in[hospital.room_named(room_used(case))].append(case)
    rooms = _elective_rooms(hospital, blocks_in)
    for room in rooms:
        if hospital.site_of(room) in sites:
            _count_room(hospital, blocks_in[room], cases_in[room], sites[hospital.site_of(room)])

    for case in cases:
        if (case.cancelled or case.no_show) and (not case.room or hospital.room_named(case.room) in rooms):
            site_day = sites.get(
                hospital.site_of(hospital.room_named(case.room)) or hospital.site_of_case(case)
            )
            if site_day:
                _count_cancellation(hospital, case, site_day)
    return list(sites.values())


def _elective_rooms(hospital: Hospital, blocks_in: dict[str, list[WeeklyBlock]]) -> list[str]:
    """The rooms whose cases are known, less those that are kept for urgent cases on this date or always."""
    ever_elective = {block.room for block in hospital.blocks if block.owner != URGENT}
    rooms = []
    for room in hospital.rooms:
        blocks = blocks_in.get(room)
        is_elective = any(block.owner != URGENT for block in blocks) if blocks else room in ever_elective
        if is_elective and room not in hospital.unseen_rooms:
            rooms.append(room)
    return rooms


def _count_room(hospital: Hospital, blocks: list[WeeklyBlock], cases: list[Case], day: SiteDay) -> None:
    staffed = joined((block.start, block.end) for block in blocks if block.owner != URGENT)
    urgent = [(block.start, block.end) for block in blocks if block.owner == URGENT]
    occupied = [
        in_room
        for in_room in times_in_room(hospital, blocks, cases)
        if not any(start <= in_room.span[0] < end for start, end in urgent)
    ]
    with_patient = joined(span for span, _ in occupied)
    gaps = []
    for (_, out), (next_in, _) in pairwise(with_patient):
        if next_in - out < limits.LONGEST_TURNOVER_MINUTES:
            gaps.append((out, next_in))
    day.running += joined([*with_patient, *gaps])
    day.cases += len(occupied)
    for _, case in occupied:
        day.actual_times += actual_span(case) is not None
        day.untimed += actual_span(case) is None and case.when is None
    day.turnovers += _turnovers(occupied)
    if not staffed:
        day.unstaffed += minutes_of(with_patient)
        return

    outside = without(with_patient, staffed)
    day.rooms += 1
    day.staffed += staffed
    day.used += minutes_of(with_patient) - minutes_of(outside)
    day.between += minutes_of(gaps) - minutes_of(without(gaps, staffed))
    day.over += minutes_of(without(outside, [(0, staffed[0][0])]))
    delay = _first_delay(occupied, staffed)
    if delay is not None:
        day.first_delays.append(delay)


def minutes_of(spans: list[Span] | tuple[Span, ...]) -> int:
    """The spans' lengths, added up."""
    return sum(end - start for start, end in spans)


def _turnovers(occupied: list[InRoom]) -> list[int]:
    """From one patient out to the next in, where both were recorded. A longer gap is idle time."""
    turnovers = []
    for before, after in pairwise(occupied):
        gap = after.span[0] - before.span[1]
        if (
            actual_span(before.case)
            and actual_span(after.case)
            and 0 <= gap < limits.LONGEST_TURNOVER_MINUTES
        ):
            turnovers.append(gap)
    return turnovers


def _first_delay(occupied: list[InRoom], staffed: tuple[Span, ...]) -> int | None:
    """How late the first patient of the staffed hours came in, if that is known."""
    for span, case in occupied:
        if span[1] > staffed[0][0]:  # a case of the night before is not the day's first
            if case.when is None or case.time_in is None or span[0] >= staffed[-1][1]:
                return None
            return case.time_in - case.when
    return None


def _count_cancellation(hospital: Hospital, case: Case, day: SiteDay) -> None:
    """A patient who did not come counts as cancelled on the day."""
    cancelled_on = case.cancelled_on if case.cancelled else case.surgery_date
    if cancelled_on is None:
        day.undated_cancellations += 1
        return
    day.dated_cancellations += 1
    day.late_cancellations += cancelled_on >= hospital.date_of(1, case.surgery_date)
