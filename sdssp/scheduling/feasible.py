"""What is feasible. Advice, the search, the case form and the conflicts all ask here.

A case and its turnover must fit one gap of a block, in a room that has all it needs and takes its service,
at a time when its surgeon is free. `places` lists where that holds, and `faults` says what is wrong with one
room and time. Both rest on the hospital's `lacking` and `admits`, and on `_surgeon_faults`.
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from sdssp.common.clock import DAY_MINUTES, Span, joined, without
from sdssp.common.names import name_key
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.surgery_date import OpenBlock, Stay, SurgeryDate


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
    others: tuple[Stay, ...] = ()  # the cases in the way
    names: tuple[str, ...] = ()  # the equipment that is lacking, or the rooms that are full
    minutes: int = 0  # what is left, where that is too little


class Place(NamedTuple):
    """A block that can take a case, and the starts that work, each span without its end."""

    time: OpenBlock
    starts: tuple[Span, ...]

    def allows(self, start: int | None) -> bool:
        return start is None or any(first <= start < end for first, end in self.starts)


def places(rooms: SurgeryDate, case: Case, among: Iterable[OpenBlock] | None = None) -> list[Place]:
    """Whatever is reserved, but never in time that is kept for urgent cases."""
    needs, hospital, found = rooms.needs(case), rooms.hospital, []
    barred: list[Span] | None = None
    suitability, has_others = hospital.rooms_for(case), bool(rooms.stays_of(case.surgeon))
    for each in rooms.blocks if among is None else among:
        block = each.block
        if needs > each.longest or block.owner == URGENT or block.room in hospital.unseen_rooms:
            continue
        if not suitability[block.room].suits and (
            not hospital.limits_spare_owners or _room_faults(rooms, case, block.room, block)
        ):
            continue
        if barred is None:
            barred = [span for span, _ in _surgeon_faults(rooms, case)]
        fitting = [(first, end - needs + 1) for first, end in each.gaps if end - first >= needs]
        starts = without(fitting, barred) if barred else tuple(fitting)
        if starts and not (has_others and _full_day(rooms, case, block, rooms.gives_times(each))):
            found.append(Place(each, starts))
    return found


def book_at_home(rooms: SurgeryDate, case: Case) -> Stay | None:
    """As an owner's office books: the first feasible start in its own blocks, if there is one."""
    return book_first(rooms, case, rooms.own_blocks(case))


def book_first(rooms: SurgeryDate, case: Case, among: Iterable[OpenBlock]) -> Stay | None:
    for each in among:
        for place in places(rooms, case, [each]):
            start = place.starts[0][0] if rooms.gives_times(each) else None
            rooms.place(case, each.number, start)
            return Stay(case, each.block.room, start)
    return None


def faults(rooms: SurgeryDate, case: Case, room: str, start: int | None) -> list[Fault]:
    """All that is wrong with this room and time. The case's own stay, if it has one, is not in its way."""
    blocks = rooms.blocks_in(room)
    block = next(
        (each.block for each in blocks if start is None or each.block.start <= start < each.block.end), None
    )
    found = list(_time_faults(rooms, case, room, start))
    if room in rooms.hospital.room_set:
        own = (each.block for each in blocks if start is None and rooms.is_own(each.block, case))
        found += _room_faults(rooms, case, room, next(own, block))
    barred = list(_surgeon_faults(rooms, case))
    if start is not None:
        found += [
            fault
            for (first, end), fault in barred
            if first <= start < end and not (fault.others and fault.others[0].room == room)
        ]
    elif barred:
        hours = [(first, max(first + 1, end - case.minutes + 1)) for first, end in _hours(rooms, [room])]
        absent = [(span, fault) for span, fault in barred if not fault.others]
        if absent and not without(hours, [span for span, _ in absent]):
            return [*found, absent[0][1]]
    return found + _full_day(rooms, case, room, start is not None)


def cause_of_no_room(rooms: SurgeryDate, case: Case) -> Fault:
    """The first check that rules out every block."""
    hospital, needs = rooms.hospital, rooms.needs(case)
    blocks = [each for each in rooms.blocks if each.block.owner != URGENT]
    if not blocks:
        return Fault(Obstacle.HOLIDAY if rooms.date in hospital.calendar.holidays else Obstacle.NO_BLOCK)
    barred = list(_surgeon_faults(rooms, case))
    absent = [(span, fault) for span, fault in barred if not fault.others]

    def surgeon_is_absent(spans: Iterable[Span]) -> bool:
        starts = [(first, max(first + 1, end - needs + 1)) for first, end in spans]
        return bool(absent) and not without(starts, [span for span, _ in absent])

    if surgeon_is_absent((each.block.start, each.block.end) for each in blocks):
        return absent[0][1]
    unfit = {each.number: _room_faults(rooms, case, each.block.room, each.block) for each in blocks}
    if all(unfit.values()):
        equipped = any(found[0].obstacle != Obstacle.EQUIPMENT for found in unfit.values())
        return Fault(Obstacle.SERVICE) if equipped else Fault(Obstacle.EQUIPMENT, names=case.needs)
    suitable = [each for each in blocks if not unfit[each.number]]
    if needs > max(each.block.minutes for each in suitable):
        return Fault(Obstacle.TOO_LONG, minutes=max(each.block.minutes for each in suitable))
    usable = [each for each in suitable if each.block.room not in hospital.unseen_rooms]
    gaps = [gap for each in usable if needs <= each.longest for gap in each.gaps if gap[1] - gap[0] >= needs]
    if not gaps:
        names = dict.fromkeys(each.block.room for each in suitable) if len(suitable) < len(blocks) else ()
        return Fault(Obstacle.ROOM_FULL, (), tuple(names), max((each.longest for each in usable), default=0))
    if surgeon_is_absent(gaps):
        return absent[0][1]
    return Fault(Obstacle.SURGEONS_DAY_FULL, rooms.stays_of(case.surgeon))


def _room_faults(rooms: SurgeryDate, case: Case, room: str, block: WeeklyBlock | None) -> list[Fault]:
    hospital, found = rooms.hospital, []
    if case.needs and (lacking := hospital.lacking(room, case.needs)):
        found.append(Fault(Obstacle.EQUIPMENT, names=lacking))
    if hospital.room_limits and not hospital.admits(room, hospital.service_of(case)):
        is_spared = hospital.limits_spare_owners and block and rooms.is_own(block, case)
        found += [] if is_spared else [Fault(Obstacle.SERVICE)]
    return found


def surgeons_gap(hospital: Hospital, first: Case, second: Case) -> int:
    """The least time from one case's start to the next's for the surgeon's sake. 0 if they may be at once."""
    surgeon = hospital.surgeon(first.surgeon)
    overlap = surgeon.overlap if surgeon else 0
    is_shared = first.surgeon and name_key(first.surgeon) == name_key(second.surgeon)
    return first.minutes - overlap if is_shared and min(first.minutes, second.minutes) > overlap else 0


def _surgeon_faults(rooms: SurgeryDate, case: Case) -> Iterator[tuple[Span, Fault]]:
    """Each span of starts at which the surgeon could not do this case, and why."""
    surgeon, minutes = rooms.hospital.surgeon(case.surgeon), case.minutes
    if surgeon:
        for first, end in surgeon.unavailable_on(rooms.date):
            obstacle = Obstacle.AWAY if surgeon.is_away(rooms.date) else Obstacle.UNAVAILABLE
            yield (first - minutes + 1, end), Fault(obstacle)
    overlap = surgeon.overlap if surgeon else 0
    for stay in rooms.stays_of(case.surgeon):
        other, start = stay.case, stay.start
        if start is not None and other.case_id != case.case_id and min(minutes, other.minutes) > overlap:
            span = start + overlap - minutes + 1, start + other.minutes - overlap
            yield span, Fault(Obstacle.SURGEON_BUSY, (stay,))


def _full_day(rooms: SurgeryDate, case: Case, where: WeeklyBlock | str, is_timed: bool) -> list[Fault]:
    """Where a start time is missing, the surgeon's minutes must fit the hours of their rooms."""
    stays = rooms.stays_of(case.surgeon)
    if is_timed and all(stay.start is not None for stay in stays):
        return []
    others = tuple(stay for stay in stays if stay.case.case_id != case.case_id)
    if not others:
        return []
    surgeon, names = rooms.hospital.surgeon(case.surgeon), {stay.room for stay in others}
    here = _hours(rooms, [where]) if isinstance(where, str) else [(where.start, where.end)]
    hours = without(
        joined([*here, *_hours(rooms, names)]), surgeon.unavailable_on(rooms.date) if surgeon else ()
    )
    names.add(where if isinstance(where, str) else where.room)
    saved = surgeon.overlap * len(others) if surgeon and len(names) > 1 else 0
    left = sum(end - first for first, end in hours) + saved - sum(stay.case.minutes for stay in others)
    return [Fault(Obstacle.SURGEONS_DAY_FULL, others, minutes=max(0, left))] if case.minutes > left else []


def _hours(rooms: SurgeryDate, names: Iterable[str]) -> tuple[Span, ...]:
    """When these rooms are open. One with no block is taken to keep the hours of the others."""
    blocks = [each.block for name in names for each in rooms.blocks_in(name) or rooms.blocks]
    return joined((block.start, block.end) for block in blocks) or ((0, DAY_MINUTES),)


def _time_faults(rooms: SurgeryDate, case: Case, room: str, start: int | None) -> Iterator[Fault]:
    hospital, blocks = rooms.hospital, [each.block for each in rooms.blocks_in(room)]
    others = tuple(stay for stay in rooms.stays_in(room) if stay.case.case_id != case.case_id)
    # Where a case's minutes include its turnover, the patient leaves that much earlier.
    included, needs = hospital.turnover - rooms.turnover, rooms.needs(case)
    if start is not None:
        for stay in others:
            if stay.start is not None and start - rooms.needs(stay.case) < stay.start < start + needs:
                first, second = (
                    (case, stay.start - start) if start <= stay.start else (stay.case, start - stay.start)
                )
                at_once = second < max(1, first.minutes - included)
                yield Fault(Obstacle.ROOM_TAKEN if at_once else Obstacle.SHORT_TURNOVER, (stay,))
    if room not in hospital.room_set:
        if name_key(room) not in hospital.outside_rooms:
            yield Fault(Obstacle.UNKNOWN_ROOM)
        return
    inside = [block for block in blocks if start is None or block.start <= start < block.end]
    if not inside:
        yield Fault(Obstacle.HOLIDAY if rooms.date in hospital.calendar.holidays else Obstacle.NO_BLOCK)
    elif start is not None and start + needs > inside[0].end:
        yield Fault(Obstacle.PAST_THE_END)
    if blocks and (start is None or any(stay.start is None for stay in others)):
        everyone = [*others, Stay(case, room, start)]
        if _spare(blocks, everyone, rooms.turnover) < 0:
            # As with start times, turnovers can be squeezed, and one long case may run late.
            is_full = bool(others) and _spare(blocks, everyone, -included) < 0
            left = max(0, _spare(blocks, others, rooms.turnover))
            yield Fault(Obstacle.ROOM_FULL if is_full else Obstacle.PAST_THE_END, others, minutes=left)


def _spare(blocks: list[WeeklyBlock], stays: Sequence[Stay], extra: int) -> int:
    """The blocks' minutes, less each case's and `extra`. What runs outside the blocks takes none of them."""
    timed = [(it.start, it.start + it.case.minutes + extra) for it in stays if it.start is not None]
    free = sum(end - first for first, end in without(((it.start, it.end) for it in blocks), timed))
    return free - sum(it.case.minutes + extra for it in stays if it.start is None)
