"""What is feasible. Advice, the search, the case form and the conflicts all ask here.

A case and its turnover must fit one gap of a block, in a room at its site that has all it needs and takes its
service, at a time when all its surgeons are free and can be there. `candidates` lists where that holds, and
`faults` says what is wrong with one room and time. Both rest on `_room_faults` and `_surgeon_faults`.
Where lists run to the block's end, the last case's turnover may lie past it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from functools import partial
from typing import NamedTuple

from sdssp.common.clock import DAY_MINUTES, Span, joined, without
from sdssp.common.names import name_key
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.surgery_date import Assignment, OpenBlock, SurgeryDate


class Obstacle(Enum):
    """What can stand in a case's way. The values are those of the worklist's JSON."""

    ROOM_TAKEN = "room_taken"
    ROOM_FULL = "room_full"
    SHORT_TURNOVER = "short_turnover"
    PAST_THE_END = "past_the_end"
    TOO_LONG = "too_long"
    HOLIDAY = "holiday"
    NO_BLOCK = "no_block"
    UNKNOWN_ROOM = "unknown_room"
    OTHER_SITE = "other_site"
    EQUIPMENT = "equipment"
    SERVICE = "service"
    AWAY = "surgeon_away"
    UNAVAILABLE = "surgeon_unavailable"
    SURGEON_BUSY = "surgeon_busy"
    TRAVEL = "surgeon_travelling"
    SURGEONS_DAY_FULL = "surgeons_day_full"


class Fault(NamedTuple):
    """An obstacle, with the facts that a sentence about it needs."""

    obstacle: Obstacle
    others: tuple[Assignment, ...] = ()  # the cases in the way
    names: tuple[str, ...] = ()  # the equipment that is lacking, or the rooms that are full
    minutes: int = 0  # what is left, where that is too little
    needed: int = 0  # the minutes that it falls short of, turnover included
    surgeon: str = ""  # the one who is absent or busy
    sites: tuple[str, ...] = ()  # the only ones that were searched, in a hospital that has others


class Candidate(NamedTuple):
    """A block that can take a case, and the starts that work, each span without its end."""

    time: OpenBlock
    starts: tuple[Span, ...]

    def allows(self, start: int | None) -> bool:
        """Whether the case can start then. No start at all is always allowed."""
        return start is None or any(first <= start < end for first, end in self.starts)


def candidates(
    surgery_day: SurgeryDate, case: Case, among: Iterable[OpenBlock] | None = None
) -> list[Candidate]:
    """The blocks that can take the case, whatever is reserved, but never time for urgent cases."""
    return list(_candidates(surgery_day, case, surgery_day.blocks if among is None else among))


def has_candidate(surgery_day: SurgeryDate, case: Case) -> bool:
    """Whether any block can take the case."""
    return any(_candidates(surgery_day, case, surgery_day.blocks))


def _candidates(surgery_day: SurgeryDate, case: Case, among: Iterable[OpenBlock]) -> Iterator[Candidate]:
    hospital, minutes = surgery_day.hospital, case.minutes
    suitability, turnovers = hospital.rooms_for(case), hospital.added_turnovers(case)
    has_others = bool(surgery_day.overnight or surgery_day.sharing_a_surgeon(case))
    barred_at: dict[str, list[Span]] = {}  # by site, worked out once a block has the time, which few have
    for open_block in among:
        if minutes > open_block.longest:
            continue
        block = open_block.block
        room = block.room
        if block.owner == URGENT or room in hospital.unseen_rooms:
            continue
        if not suitability[room].suits and (
            not hospital.room_setup.spares_owners or _room_faults(surgery_day, case, room, block)
        ):
            continue
        starts = open_block.starts_for(minutes, turnovers[room])
        if not starts:
            continue
        site = hospital.room_setup.site_of(room) if has_others else ""  # only other cases make it matter
        if site not in barred_at:
            barred_at[site] = [span for span, _ in _surgeon_faults(surgery_day, case, site)]
        if barred_at[site]:
            starts = without(starts, barred_at[site])
        if starts and not (
            has_others and _full_day(surgery_day, case, block, surgery_day.gives_times(open_block))
        ):
            yield Candidate(open_block, starts)


def first_at_home(surgery_day: SurgeryDate, case: Case) -> Candidate | None:
    """The block in which the owner's office books a case: the first of its own that can take it.

    A surgeon who runs two rooms takes the one with the earliest start, and so alternates between them.
    """
    own_blocks = surgery_day.own_blocks(case)
    found = candidates(surgery_day, case, own_blocks) if own_blocks else []
    if len(found) > 1 and surgery_day.hospital.overlap_of(case.surgeon):
        found.sort(key=lambda candidate: candidate.starts[0][0])
    return found[0] if found else None


def first_start(surgery_day: SurgeryDate, candidate: Candidate) -> int | None:
    """The earliest start in that block, or None where starts are not given."""
    return candidate.starts[0][0] if surgery_day.gives_times(candidate.time) else None


def book_at_home(surgery_day: SurgeryDate, case: Case) -> Assignment | None:
    """Book the case as its owner's office does: at the first feasible start in its own blocks."""
    candidate = first_at_home(surgery_day, case)
    return candidate and _book(surgery_day, case, candidate)


def book_first(surgery_day: SurgeryDate, case: Case, among: Iterable[OpenBlock]) -> Assignment | None:
    """Book the case at the first feasible start in these blocks, if there is one."""
    for open_block in among:
        for candidate in candidates(surgery_day, case, [open_block]):
            return _book(surgery_day, case, candidate)
    return None


def _book(surgery_day: SurgeryDate, case: Case, candidate: Candidate) -> Assignment:
    start = first_start(surgery_day, candidate)
    surgery_day.place(case, candidate.time.number, start)
    return Assignment(case, candidate.time.block.room, start)


def faults(surgery_day: SurgeryDate, case: Case, room: str, start: int | None) -> list[Fault]:
    """All that is wrong with this room and time. The place that the case has now is not in its way."""
    found = list(_time_faults(surgery_day, case, room, start))
    if room in surgery_day.hospital.room_set:
        found += _room_faults(surgery_day, case, room, _block_for(surgery_day, case, room, start))
    if start is not None:
        site = _site_of(surgery_day.hospital, Assignment(case, room, start))
        for (first, end), fault in _surgeon_faults(surgery_day, case, site):
            is_said_already = fault.others and fault.others[0].room == room  # as the room being taken
            if first <= start < end and not is_said_already:
                found.append(fault)
    elif absence := _absence_throughout(surgery_day, case, _hours(surgery_day, [room]), case.minutes):
        return [*found, absence]
    return found + _full_day(surgery_day, case, room, start is not None)


def cause_of_no_room(surgery_day: SurgeryDate, case: Case) -> Fault:
    """Why no block can take the case: the first check that rules out all that are left."""
    hospital = surgery_day.hospital
    blocks = [open_block for open_block in surgery_day.blocks if open_block.block.owner != URGENT]
    if not blocks:
        return _closed(surgery_day)
    sites = hospital.sites_for(case)
    near = [open_block for open_block in blocks if hospital.room_setup.is_at(open_block.block.room, sites)]
    if not near:
        return Fault(Obstacle.OTHER_SITE, sites=sites)
    return _cause_among(surgery_day, case, near)._replace(sites=sites if len(near) < len(blocks) else ())


def _cause_among(surgery_day: SurgeryDate, case: Case, blocks: list[OpenBlock]) -> Fault:
    hospital = surgery_day.hospital
    needs = min(surgery_day.minutes_for(case, open_block.block.room) for open_block in blocks)
    hours = [_usable_hours(surgery_day, case, open_block) for open_block in blocks]
    if absence := _absence_throughout(surgery_day, case, hours, needs):
        return absence

    suitable = []
    is_equipped = False
    for open_block in blocks:
        unfit = _room_faults(surgery_day, case, open_block.block.room, open_block.block)
        if not unfit:
            suitable.append(open_block)
        elif unfit[0].obstacle != Obstacle.EQUIPMENT:
            is_equipped = True
    if not suitable:
        return Fault(Obstacle.SERVICE) if is_equipped else Fault(Obstacle.EQUIPMENT, names=case.needs)
    if all(_is_too_long(surgery_day, case, open_block) for open_block in suitable):
        return Fault(Obstacle.TOO_LONG, minutes=max(open_block.block.minutes for open_block in suitable))

    usable = [open_block for open_block in suitable if open_block.block.room not in hospital.unseen_rooms]
    gaps = []
    for open_block in usable:
        if surgery_day.has_time_for(case, open_block):
            time = surgery_day.time_for(case, open_block)
            gaps += [(first, end) for first, end in time.gaps if end - first >= needs]
    if not gaps:
        rooms = tuple(dict.fromkeys(open_block.block.room for open_block in suitable))
        named = rooms if len(suitable) < len(blocks) else ()
        if not usable:
            return Fault(Obstacle.ROOM_FULL, names=named, needed=needs)
        return _shortfall(surgery_day, case, usable)._replace(names=named)
    if absence := _absence_throughout(surgery_day, case, gaps, needs):
        return absence
    busy = [surgeon for surgeon in case.surgeons if _commitments(surgery_day, surgeon)]
    others = tuple(other for surgeon in busy for other in _commitments(surgery_day, surgeon))
    return Fault(Obstacle.SURGEONS_DAY_FULL, others, surgeon=" or ".join(busy))


def _usable_hours(surgery_day: SurgeryDate, case: Case, open_block: OpenBlock) -> Span:
    """A block's hours, with any time after them in which this case's turnover may lie."""
    block = open_block.block
    turnover = surgery_day.hospital.added_turnover(case, block.room)
    return block.start, block.end + min(turnover, open_block.after)


def _is_too_long(surgery_day: SurgeryDate, case: Case, open_block: OpenBlock) -> bool:
    first, end = _usable_hours(surgery_day, case, open_block)
    return surgery_day.minutes_for(case, open_block.block.room) > end - first


def _shortfall(surgery_day: SurgeryDate, case: Case, blocks: list[OpenBlock]) -> Fault:
    """The longest gap of these full blocks, and what the case would need of it."""
    emptiest = max(blocks, key=lambda open_block: open_block.longest)
    past_the_end = surgery_day.time_for(case, emptiest).longest - emptiest.longest
    needed = surgery_day.minutes_for(case, emptiest.block.room) - past_the_end
    return Fault(Obstacle.ROOM_FULL, minutes=emptiest.longest, needed=needed)


def _closed(surgery_day: SurgeryDate) -> Fault:
    is_holiday = surgery_day.date in surgery_day.hospital.calendar.holidays
    return Fault(Obstacle.HOLIDAY if is_holiday else Obstacle.NO_BLOCK)


def _block_for(surgery_day: SurgeryDate, case: Case, room: str, start: int | None) -> WeeklyBlock | None:
    """The block at that start. Without one, the case's own in that room, or else the room's first."""
    if start is not None:
        open_block = surgery_day.block_at(room, start)
        return open_block.block if open_block else None
    blocks = [open_block.block for open_block in surgery_day.blocks_in(room)]
    own = [block for block in blocks if surgery_day.is_own(block, case)]
    return next(iter(own or blocks), None)


def _absence_throughout(
    surgery_day: SurgeryDate, case: Case, spans: Iterable[Span], minutes: int
) -> Fault | None:
    """A surgeon's clinic or leave, if these leave no start for so many minutes within the spans."""
    absences = [(span, fault) for span, fault in _surgeon_faults(surgery_day, case) if not fault.others]
    if not absences:
        return None
    starts = [(first, max(first + 1, end - minutes + 1)) for first, end in spans]
    return None if without(starts, [span for span, _ in absences]) else absences[0][1]


def _room_faults(surgery_day: SurgeryDate, case: Case, room: str, block: WeeklyBlock | None) -> list[Fault]:
    hospital, found = surgery_day.hospital, []
    sites = hospital.sites_for(case)
    if room != case.room and not hospital.room_setup.is_at(room, sites):
        found.append(Fault(Obstacle.OTHER_SITE, sites=sites))
    if case.needs and (lacking := hospital.room_setup.lacking(room, case.needs)):
        found.append(Fault(Obstacle.EQUIPMENT, names=lacking))
    if hospital.room_setup.has_limits and not hospital.room_setup.admits(room, hospital.service_of(case)):
        is_spared = hospital.room_setup.spares_owners and block and surgery_day.is_own(block, case)
        found += [] if is_spared else [Fault(Obstacle.SERVICE)]
    return found


def surgeons_gap(hospital: Hospital, first: Case, second: Case, rooms: tuple[str, str] = ("", "")) -> int:
    """The least time from one case's start to the next's for a surgeon's sake. 0 if they may be at once."""
    theirs = set(map(name_key, second.surgeons))
    if _are_apart(*map(hospital.site_of, rooms)) and not theirs.isdisjoint(map(name_key, first.surgeons)):
        return first.minutes + hospital.site_rules.travel
    gap = 0
    for code in first.surgeons:
        overlap = hospital.overlap_of(code)
        if name_key(code) in theirs and min(first.minutes, second.minutes) > overlap:
            gap = max(gap, first.minutes - overlap)
    return gap


def _are_apart(site: str, other: str) -> bool:
    """Whether both sites are known, and differ."""
    return bool(site and other) and site != other


def _site_of(hospital: Hospital, assignment: Assignment) -> str:
    """Where a case is. One in a room outside the block schedule is where its export says."""
    return hospital.room_setup.site_of(assignment.room) or hospital.site_named(assignment.case.site)


def _commitments(surgery_day: SurgeryDate, code: str) -> tuple[Assignment, ...]:
    """A surgeon's cases on this date, with any from the night before."""
    own = surgery_day.assignments_of(code)
    return own + surgery_day.overnight_with(code) if surgery_day.overnight else own


def _surgeon_faults(surgery_day: SurgeryDate, case: Case, site: str = "") -> Iterator[tuple[Span, Fault]]:
    """Each span of starts at which one of its surgeons could not do this case at that site, and why."""
    minutes, travel = case.minutes, surgery_day.hospital.site_rules.travel
    for code in case.surgeons:
        surgeon = surgery_day.hospital.surgeon(code)
        if surgeon:
            for first, end in surgeon.unavailable_on(surgery_day.date):
                obstacle = Obstacle.AWAY if surgeon.is_away(surgery_day.date) else Obstacle.UNAVAILABLE
                yield (first - minutes + 1, end), Fault(obstacle, surgeon=code)
        overlap = surgery_day.hospital.overlap_of(code)
        for assignment in _commitments(surgery_day, code):
            other, _, start = assignment
            if start is None or other.key == case.key:
                continue
            if site and _are_apart(site, _site_of(surgery_day.hospital, assignment)):
                first, end = start - minutes + 1, start + other.minutes  # nobody runs two rooms at two sites
                yield (first, end), Fault(Obstacle.SURGEON_BUSY, (assignment,), surgeon=code)
                if travel:
                    travelling = Fault(Obstacle.TRAVEL, (assignment,), needed=travel, surgeon=code)
                    yield (first - travel, first), travelling
                    yield (end, end + travel), travelling
            elif min(minutes, other.minutes) > overlap:
                span = start + overlap - minutes + 1, start + other.minutes - overlap
                yield span, Fault(Obstacle.SURGEON_BUSY, (assignment,), surgeon=code)


def _full_day(surgery_day: SurgeryDate, case: Case, where: WeeklyBlock | str, is_timed: bool) -> list[Fault]:
    """The surgeons whose minutes would not fit the hours of their rooms, where a start time is missing."""
    found = []
    for code in case.surgeons:
        assignments = _commitments(surgery_day, code)
        if is_timed and all(assignment.start is not None for assignment in assignments):
            continue
        others = tuple(assignment for assignment in assignments if assignment.case.key != case.key)
        if others:
            left = _minutes_left(surgery_day, code, others, where)
            if case.minutes > left:
                found.append(Fault(Obstacle.SURGEONS_DAY_FULL, others, minutes=max(0, left), surgeon=code))
    return found


def _minutes_left(
    surgery_day: SurgeryDate, code: str, cases: Sequence[Assignment], where: WeeklyBlock | str
) -> int:
    """What is left of a surgeon's day beside these cases, for one more in that block or room."""
    night = [(0, start + case.minutes) for case, _, start in cases if start is not None and start < 0]
    cases = [assignment for assignment in cases if (assignment.start or 0) >= 0]
    rooms = {assignment.room for assignment in cases}
    here = _hours(surgery_day, [where]) if isinstance(where, str) else [(where.start, where.end)]
    hours = without(joined([*here, *_hours(surgery_day, rooms)]), night)
    rooms.add(where if isinstance(where, str) else where.room)
    hospital = surgery_day.hospital
    sites = set(map(hospital.site_of, rooms)) - {""}
    journeys = max(0, len(sites) - 1)
    overlapped = hospital.overlap_of(code) * len(cases) if len(rooms) > 1 + journeys else 0
    surgeon = hospital.surgeon(code)
    if surgeon:
        hours = without(hours, surgeon.unavailable_on(surgery_day.date))
    taken = sum(assignment.case.minutes for assignment in cases) + journeys * hospital.site_rules.travel
    return sum(end - first for first, end in hours) + overlapped - taken


def _hours(surgery_day: SurgeryDate, names: Iterable[str]) -> tuple[Span, ...]:
    """When these rooms are open. One with no block is taken to keep the hours of the others."""
    blocks = []
    for name in names:
        blocks += [open_block.block for open_block in surgery_day.blocks_in(name) or surgery_day.blocks]
    return joined((block.start, block.end) for block in blocks) or ((0, DAY_MINUTES),)


def _time_faults(surgery_day: SurgeryDate, case: Case, room: str, start: int | None) -> Iterator[Fault]:
    """What is wrong with the room's time: it is taken, closed, or too short."""
    hospital = surgery_day.hospital
    blocks = surgery_day.blocks_in(room)
    in_room = surgery_day.assignments_in(room) + surgery_day.overnight_in(room)
    others = tuple(other for other in in_room if other.case.key != case.key)
    needs = surgery_day.minutes_for(case, room)
    for other in others:
        if start is None or other.start is None:
            continue
        if start - surgery_day.minutes_for(other.case, room) < other.start < start + needs:
            earlier = case if start <= other.start else other.case
            at_once = abs(other.start - start) < max(1, _patient_minutes(hospital, earlier, room))
            yield Fault(Obstacle.ROOM_TAKEN if at_once else Obstacle.SHORT_TURNOVER, (other,))
    if room not in hospital.room_set:
        if name_key(room) not in hospital.outside_rooms:
            yield Fault(Obstacle.UNKNOWN_ROOM)
        return
    inside = [time for time in blocks if start is None or time.block.start <= start < time.block.end]
    if not inside:
        yield _closed(surgery_day)
    elif start is not None and start + needs > _usable_hours(surgery_day, case, inside[0])[1]:
        yield Fault(Obstacle.PAST_THE_END)
    if blocks and (start is None or any(assignment.start is None for assignment in others)):
        everyone = [*others, Assignment(case, room, start)]
        hours = [(time.block.start, time.block.end) for time in blocks]
        usable = [_usable_hours(surgery_day, case, time) for time in blocks]
        if _spare(usable, everyone, surgery_day.minutes_for) < 0:
            # As with start times, turnovers can be squeezed, and one long case may run late.
            is_full = bool(others) and _spare(hours, everyone, partial(_patient_minutes, hospital)) < 0
            left = max(0, _spare(hours, others, surgery_day.minutes_for))
            yield Fault(Obstacle.ROOM_FULL if is_full else Obstacle.PAST_THE_END, others, minutes=left)


def _patient_minutes(hospital: Hospital, case: Case, room: str) -> int:
    """How long the patient is in the room, which is less than the case's minutes if they include turnover."""
    if hospital.vocabulary.includes_turnover:
        return case.minutes - hospital.turnover_in(room, hospital.service_of(case))
    return case.minutes


def _spare(hours: list[Span], assignments: Sequence[Assignment], length: Callable[[Case, str], int]) -> int:
    """The minutes of these hours, less each case's length in its room. What runs outside them takes none."""
    timed, untimed = [], 0
    for case, room, start in assignments:
        if start is None:
            untimed += length(case, room)
        else:
            timed.append((start, start + length(case, room)))
    free = without(hours, timed)
    return sum(end - first for first, end in free) - untimed
