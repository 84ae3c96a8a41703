"""Who was in each room on one past date, and so how each owner used its blocks."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from sdssp.common.clock import DAY_MINUTES, Span, joined, without
from sdssp.common.names import name_key, words
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case, has_vanished
from sdssp.hospital.hospital import Hospital

# These free no coming time, since the case may have been put off to its present date.
_DID_NOT_RUN = re.compile(
    r"\b(postpon|defer|suspend|abandon|withdr|remov|bumped)|\bnot (performed|done|operated)\b|^ns$"
)


@dataclass
class OwnerDay:
    """One owner's minutes on one date."""

    date: date
    allocated: int = 0
    given_up: int = 0
    used: int = 0
    turnovers: int = 0
    lent: int = 0
    outside: int = 0
    unused: list[int] = field(default_factory=list)  # the length of each stretch with no case
    cases: list[Case] = field(default_factory=list)


class InRoom(NamedTuple):
    """The time for which a case had its room."""

    span: Span
    case: Case


def actual_span(case: Case) -> Span | None:
    """From the patient's entering the room to leaving it, if both are recorded and can be true."""
    minutes = case.actual_minutes
    if case.time_in is None or minutes is None:
        return None
    return case.time_in, case.time_in + minutes


def room_used(case: Case) -> str:
    """The room in which a past case really took time, if any."""
    if case.cancelled or case.no_show or has_vanished(case):
        return ""
    if case.unclear_status and case.time_in is None and _DID_NOT_RUN.search(words(case.unclear_status)):
        return ""
    return case.actual_room or case.where


def after_midnight(hospital: Hospital, eve: Iterable[Case]) -> dict[str, list[InRoom]]:
    """By room, the time that these cases of one date took on the next."""
    in_rooms = defaultdict[str, list[InRoom]](list)
    for case in eve:
        start, end = actual_span(case) or (case.when, (case.when or 0) + case.minutes)
        if start is not None and end > DAY_MINUTES and room_used(case):
            in_rooms[hospital.room_named(room_used(case))].append(InRoom((0, end - DAY_MINUTES), case))
    return dict(in_rooms)


def use_on(hospital: Hospital, day: date, cases: list[Case], eve: Iterable[Case] = ()) -> dict[str, OwnerDay]:
    """Each owner's use of a date, from the cases that ran on it, and on into it from its `eve`."""
    owners = defaultdict[str, OwnerDay](lambda: OwnerDay(day))
    blocks = hospital.blocks_on(day)
    blocks_in = defaultdict[str, list[WeeklyBlock]](list)
    for block in blocks:
        blocks_in[block.room].append(block)
    cases_in = defaultdict[str, list[Case]](list)
    for case in cases:
        cases_in[hospital.room_named(room_used(case))].append(case)

    for usual in hospital.usual_blocks_on(day):
        if usual.has_owner:
            ownerless = [(block.start, block.end) for block in blocks_in[usual.room] if not block.has_owner]
            owners[usual.owner].given_up += _minutes_in(usual, ownerless)

    running = {block.owner for block in blocks}
    overnight = after_midnight(hospital, eve)
    for room in dict.fromkeys([*blocks_in, *cases_in, *overnight]):
        occupied = times_in_room(hospital, blocks_in[room], cases_in[room], overnight.get(room, ()))
        for block in blocks_in[room]:
            if block.has_owner:
                _count_block(hospital, block, occupied, owners[block.owner])
        for span, case in occupied:
            own_blocks = _own_blocks(hospital, blocks_in[room], case)
            inside = [block.owner for block in own_blocks if _minutes_in(block, [span])]
            owner = inside[0] if inside else hospital.home_of(case, running)
            if not owner:
                continue
            outside = without(
                [(span[0], min(span[1], DAY_MINUTES))], [(block.start, block.end) for block in own_blocks]
            )
            owners[owner].outside += sum(end - start for start, end in outside)
            if owner in running and case.surgery_date == day:
                owners[owner].cases.append(case)
    return owners


def times_in_room(
    hospital: Hospital, blocks: list[WeeklyBlock], cases: list[Case], overnight: Iterable[InRoom] = ()
) -> list[InRoom]:
    """When each of a room's cases was in it, the earliest first.

    Cases without a start are laid end to end in their own block, or else in the room's free time.
    """
    occupied: list[InRoom] = []
    taken: list[Span] = []  # with turnovers

    def occupy(span: Span, case: Case) -> None:
        occupied.append(InRoom(span, case))
        taken.append((span[0], span[1] + _turnover(hospital, case)))

    for in_room in overnight:
        occupy(*in_room)
    untimed = []
    for case in cases:
        actual, start = actual_span(case), case.when
        if actual:
            occupy(actual, case)
        elif start is None or any(start == other for other, _ in taken):  # a shared start is a placeholder
            untimed.append(case)
        else:
            occupy((start, start + case.minutes), case)

    open_time_first = sorted(blocks, key=lambda block: (block.owner == URGENT, block.has_owner))
    guests_last = sorted(untimed, key=lambda case: not _own_blocks(hospital, blocks, case))
    for case in guests_last:
        choices = [*_own_blocks(hospital, blocks, case), *open_time_first]
        hours = [(block.start, block.end) for block in choices] or [(0, DAY_MINUTES)]
        free = without(hours, taken)
        start = free[0][0] if free else max(end for _, end in taken)
        occupy((start, start + case.minutes), case)
    return sorted(occupied, key=lambda in_room: in_room.span)


def _count_block(hospital: Hospital, block: WeeklyBlock, occupied: list[InRoom], day: OwnerDay) -> None:
    all_spans = [span for span, _ in occupied]
    own_spans = [span for span, case in occupied if _is_own(hospital, block, case)]
    # A turnover is the time to the room's next case, and any more than the usual turnover is a delay.
    turnovers = [
        (end, end + _turnover(hospital, case))
        for (_, end), case in occupied[:-1]
        if _is_own(hospital, block, case)
    ]
    used = _minutes_in(block, own_spans)
    day.allocated += block.minutes
    day.used += used
    day.turnovers += _minutes_in(block, without(turnovers, all_spans))
    day.lent += _minutes_in(block, all_spans) - used
    day.unused += [end - start for start, end in without([(block.start, block.end)], all_spans)]


def _turnover(hospital: Hospital, case: Case) -> int:
    """The minutes that follow a case: none where its scheduled minutes include them."""
    room = hospital.room_named(case.actual_room or case.where)
    if actual_span(case):
        return hospital.turnover_in(room, hospital.service_of(case))
    return hospital.added_turnover(case, room)


def _own_blocks(hospital: Hospital, blocks: list[WeeklyBlock], case: Case) -> list[WeeklyBlock]:
    return [block for block in blocks if _is_own(hospital, block, case)]


def _is_own(hospital: Hospital, block: WeeklyBlock, case: Case) -> bool:
    return block.has_owner and name_key(block.owner) in hospital.owners_of(case)


def _minutes_in(block: WeeklyBlock, spans: Iterable[Span]) -> int:
    return sum(max(0, min(end, block.end) - max(start, block.start)) for start, end in joined(spans))
