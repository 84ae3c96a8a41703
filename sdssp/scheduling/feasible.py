"""What is feasible. Advice, the search, the case form and the conflicts all ask here.

A case and its turnover must fit one gap of a block, in a room that has all it needs and takes its service,
at a time when its surgeon is free. `candidates` lists where that holds, and `faults` says what is wrong with
one room and time. Both rest on the hospital's `lacking` and `admits`, and on `_surgeon_faults`.
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from sdssp.common.clock import DAY_MINUTES, Span, joined, without
from sdssp.common.names import name_key
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.surgery_date import Assignment, OpenBlock, SurgeryDate


class Obstacle(Enum):
    """The values are those of the worklist's JSON."""

    ROOM_TAKEN = "room_taken"
    ROOM_FULL = "room_full"
    SHORT_TURNOVER = "short_turnover"
    PAST_THE_END = "past_the_end"
    TOO_LONG = "too_long"
    HOLIDAY = "holiday"
    NO_BLOCK = "no_block"
    UNKNOWN_ROOM = "unknown_room"
    EQUIPMENT = "equipment"
    SERVICE = "service"
    AWAY = "surgeon_away"
    UNAVAILABLE = "surgeon_unavailable"
    SURGEON_BUSY = "surgeon_busy"
    SURGEONS_DAY_FULL = "surgeons_day_full"


class Fault(NamedTuple):
    obstacle: Obstacle
    others: tuple[Assignment, ...] = ()  # the cases in the way
    names: tuple[str, ...] = ()  # the equipment that is lacking, or the rooms that are full
    minutes: int = 0  # what is left, where that is too little
    needed: int = 0  # the minutes that it falls short of, turnover included


class Candidate(NamedTuple):
    """A block that can take a case, and the starts that work, each span without its end."""

    time: OpenBlock
    starts: tuple[Span, ...]

    def allows(self, start: int | None) -> bool:
        return start is None or any(first <= start < end for first, end in self.starts)


def candidates(
    surgery_day: SurgeryDate, case: Case, among: Iterable[OpenBlock] | None = None
) -> list[Candidate]:
    """Whatever is reserved, but never in time that is kept for urgent cases."""
    needs, hospital, found = surgery_day.minutes_for(case), surgery_day.hospital, []
    barred: list[Span] | None = None
    suitability, has_others = hospital.rooms_for(case), bool(surgery_day.assignments_of(case.surgeon))
    for open_block in surgery_day.blocks if among is None else among:
        block = open_block.block
        if needs > open_block.longest or block.owner == URGENT or block.room in hospital.unseen_rooms:
            continue
        if not suitability[block.room].suits and (
            not hospital.room_setup.spares_owners or _room_faults(surgery_day, case, block.room, block)
        ):
            continue
        if barred is None:
            barred = [span for span, _ in _surgeon_faults(surgery_day, case)]
        fitting = [(first, end - needs + 1) for first, end in open_block.gaps if end - first >= needs]
        starts = without(fitting, barred) if barred else tuple(fitting)
        if starts and not (
            has_others and _full_day(surgery_day, case, block, surgery_day.gives_times(open_block))
        ):
            found.append(Candidate(open_block, starts))
    return found


def book_at_home(surgery_day: SurgeryDate, case: Case) -> Assignment | None:
    """As an owner's office books: the first feasible start in its own blocks, if there is one."""
    return book_first(surgery_day, case, surgery_day.own_blocks(case))


def book_first(surgery_day: SurgeryDate, case: Case, among: Iterable[OpenBlock]) -> Assignment | None:
    for open_block in among:
        for candidate in candidates(surgery_day, case, [open_block]):
            start = candidate.starts[0][0] if surgery_day.gives_times(open_block) else None
            surgery_day.place(case, open_block.number, start)
            return Assignment(case, open_block.block.room, start)
    return None


def faults(surgery_day: SurgeryDate, case: Case, room: str, start: int | None) -> list[Fault]:
    """All that is wrong with this room and time. The case's own stay, if it has one, is not in its way."""
    blocks = surgery_day.blocks_in(room)
    block = next(
        (
            open_block.block
            for open_block in blocks
            if start is None or open_block.block.start <= start < open_block.block.end
        ),
        None,
    )
    found = list(_time_faults(surgery_day, case, room, start))
    if room in surgery_day.hospital.room_set:
        own = (
            open_block.block
            for open_block in blocks
            if start is None and surgery_day.is_own(open_block.block, case)
        )
        found += _room_faults(surgery_day, case, room, next(own, block))
    barred = list(_surgeon_faults(surgery_day, case))
    if start is not None:
        found += [
            fault
            for (first, end), fault in barred
            if first <= start < end and not (fault.others and fault.others[0].room == room)
        ]
    elif barred:
        hours = [
            (first, max(first + 1, end - case.minutes + 1)) for first, end in _hours(surgery_day, [room])
        ]
        absent = [(span, fault) for span, fault in barred if not fault.others]
        if absent and not without(hours, [span for span, _ in absent]):
            return [*found, absent[0][1]]
    return found + _full_day(surgery_day, case, room, start is not None)


def cause_of_no_room(surgery_day: SurgeryDate, case: Case) -> Fault:
    """The first check that rules out every block."""
    hospital, needs = surgery_day.hospital, surgery_day.minutes_for(case)
    blocks = [open_block for open_block in surgery_day.blocks if open_block.block.owner != URGENT]
    if not blocks:
        return Fault(
            Obstacle.HOLIDAY if surgery_day.date in hospital.calendar.holidays else Obstacle.NO_BLOCK
        )
    barred = list(_surgeon_faults(surgery_day, case))
    absent = [(span, fault) for span, fault in barred if not fault.others]

    def surgeon_is_absent(spans: Iterable[Span]) -> bool:
        starts = [(first, max(first + 1, end - needs + 1)) for first, end in spans]
        return bool(absent) and not without(starts, [span for span, _ in absent])

    if surgeon_is_absent((open_block.block.start, open_block.block.end) for open_block in blocks):
        return absent[0][1]
    unfit = {
        open_block.number: _room_faults(surgery_day, case, open_block.block.room, open_block.block)
        for open_block in blocks
    }
    if all(unfit.values()):
        equipped = any(found[0].obstacle != Obstacle.EQUIPMENT for found in unfit.values())
        return Fault(Obstacle.SERVICE) if equipped else Fault(Obstacle.EQUIPMENT, names=case.needs)
    suitable = [open_block for open_block in blocks if not unfit[open_block.number]]
    if needs > max(open_block.block.minutes for open_block in suitable):
        return Fault(Obstacle.TOO_LONG, minutes=max(open_block.block.minutes for open_block in suitable))
    usable = [open_block for open_block in suitable if open_block.block.room not in hospital.unseen_rooms]
    gaps = [
        gap
        for open_block in usable
        if needs <= open_block.longest
        for gap in open_block.gaps
        if gap[1] - gap[0] >= needs
    ]
    if not gaps:
        names = (
            dict.fromkeys(open_block.block.room for open_block in suitable)
            if len(suitable) < len(blocks)
            else ()
        )
        return Fault(
            Obstacle.ROOM_FULL,
            (),
            tuple(names),
            max((open_block.longest for open_block in usable), default=0),
            needs,
        )
    if surgeon_is_absent(gaps):
        return absent[0][1]
    return Fault(Obstacle.SURGEONS_DAY_FULL, surgery_day.assignments_of(case.surgeon))


def _room_faults(surgery_day: SurgeryDate, case: Case, room: str, block: WeeklyBlock | None) -> list[Fault]:
    hospital, found = surgery_day.hospital, []
    if case.needs and (lacking := hospital.room_setup.lacking(room, case.needs)):
        found.append(Fault(Obstacle.EQUIPMENT, names=lacking))
    if hospital.room_setup.has_limits and not hospital.room_setup.admits(room, hospital.service_of(case)):
        is_spared = hospital.room_setup.spares_owners and block and surgery_day.is_own(block, case)
        found += [] if is_spared else [Fault(Obstacle.SERVICE)]
    return found


def surgeons_gap(hospital: Hospital, first: Case, second: Case) -> int:
    """The least time from one case's start to the next's for the surgeon's sake. 0 if they may be at once."""
    surgeon = hospital.surgeon(first.surgeon)
    overlap = surgeon.overlap if surgeon else 0
    is_shared = first.surgeon and name_key(first.surgeon) == name_key(second.surgeon)
    return first.minutes - overlap if is_shared and min(first.minutes, second.minutes) > overlap else 0


def _surgeon_faults(surgery_day: SurgeryDate, case: Case) -> Iterator[tuple[Span, Fault]]:
    """Each span of starts at which the surgeon could not do this case, and why."""
    surgeon, minutes = surgery_day.hospital.surgeon(case.surgeon), case.minutes
    if surgeon:
        for first, end in surgeon.unavailable_on(surgery_day.date):
            obstacle = Obstacle.AWAY if surgeon.is_away(surgery_day.date) else Obstacle.UNAVAILABLE
            yield (first - minutes + 1, end), Fault(obstacle)
    overlap = surgeon.overlap if surgeon else 0
    for assignment in surgery_day.assignments_of(case.surgeon):
        other, start = assignment.case, assignment.start
        if start is not None and other.key != case.key and min(minutes, other.minutes) > overlap:
            span = start + overlap - minutes + 1, start + other.minutes - overlap
            yield span, Fault(Obstacle.SURGEON_BUSY, (assignment,))


def _full_day(surgery_day: SurgeryDate, case: Case, where: WeeklyBlock | str, is_timed: bool) -> list[Fault]:
    """Where a start time is missing, the surgeon's minutes must fit the hours of their rooms."""
    assignments = surgery_day.assignments_of(case.surgeon)
    if is_timed and all(assignment.start is not None for assignment in assignments):
        return []
    others = tuple(assignment for assignment in assignments if assignment.case.key != case.key)
    if not others:
        return []
    surgeon, names = surgery_day.hospital.surgeon(case.surgeon), {assignment.room for assignment in others}
    here = _hours(surgery_day, [where]) if isinstance(where, str) else [(where.start, where.end)]
    hours = without(
        joined([*here, *_hours(surgery_day, names)]),
        surgeon.unavailable_on(surgery_day.date) if surgeon else (),
    )
    names.add(where if isinstance(where, str) else where.room)
    saved = surgeon.overlap * len(others) if surgeon and len(names) > 1 else 0
    left = (
        sum(end - first for first, end in hours)
        + saved
        - sum(assignment.case.minutes for assignment in others)
    )
    return [Fault(Obstacle.SURGEONS_DAY_FULL, others, minutes=max(0, left))] if case.minutes > left else []


def _hours(surgery_day: SurgeryDate, names: Iterable[str]) -> tuple[Span, ...]:
    """When these rooms are open. One with no block is taken to keep the hours of the others."""
    blocks = [
        open_block.block for name in names for open_block in surgery_day.blocks_in(name) or surgery_day.blocks
    ]
    return joined((block.start, block.end) for block in blocks) or ((0, DAY_MINUTES),)


def _time_faults(surgery_day: SurgeryDate, case: Case, room: str, start: int | None) -> Iterator[Fault]:
    hospital, blocks = surgery_day.hospital, [open_block.block for open_block in surgery_day.blocks_in(room)]
    others = tuple(
        assignment for assignment in surgery_day.assignments_in(room) if assignment.case.key != case.key
    )
    # Where a case's minutes include its turnover, the patient leaves that much earlier.
    included, needs = hospital.turnover - surgery_day.turnover, surgery_day.minutes_for(case)
    if start is not None:
        for assignment in others:
            if (
                assignment.start is not None
                and start - surgery_day.minutes_for(assignment.case) < assignment.start < start + needs
            ):
                first, second = (
                    (case, assignment.start - start)
                    if start <= assignment.start
                    else (assignment.case, start - assignment.start)
                )
                at_once = second < max(1, first.minutes - included)
                yield Fault(Obstacle.ROOM_TAKEN if at_once else Obstacle.SHORT_TURNOVER, (assignment,))
    if room not in hospital.room_set:
        if name_key(room) not in hospital.outside_rooms:
            yield Fault(Obstacle.UNKNOWN_ROOM)
        return
    inside = [block for block in blocks if start is None or block.start <= start < block.end]
    if not inside:
        yield Fault(Obstacle.HOLIDAY if surgery_day.date in hospital.calendar.holidays else Obstacle.NO_BLOCK)
    elif start is not None and start + needs > inside[0].end:
        yield Fault(Obstacle.PAST_THE_END)
    if blocks and (start is None or any(assignment.start is None for assignment in others)):
        everyone = [*others, Assignment(case, room, start)]
        if _spare(blocks, everyone, surgery_day.turnover) < 0:
            # As with start times, turnovers can be squeezed, and one long case may run late.
            is_full = bool(others) and _spare(blocks, everyone, -included) < 0
            left = max(0, _spare(blocks, others, surgery_day.turnover))
            yield Fault(Obstacle.ROOM_FULL if is_full else Obstacle.PAST_THE_END, others, minutes=left)


def _spare(blocks: list[WeeklyBlock], assignments: Sequence[Assignment], extra: int) -> int:
    """The blocks' minutes, less each case's and `extra`. What runs outside the blocks takes none of them."""
    timed = [
        (assignment.start, assignment.start + assignment.case.minutes + extra)
        for assignment in assignments
        if assignment.start is not None
    ]
    free = sum(end - first for first, end in without(((block.start, block.end) for block in blocks), timed))
    return free - sum(
        assignment.case.minutes + extra for assignment in assignments if assignment.start is None
    )
