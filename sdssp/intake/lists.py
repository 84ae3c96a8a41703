"""Lists: cases that have no start of their own, and go one after another in a room, a turnover apart.

Such a case is stored with the start that this gives it, so every check sees it like any other.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from operator import attrgetter

from sdssp.common.clock import DAY_MINUTES
from sdssp.hospital.case import SAME_START, TO_FOLLOW, UNKNOWN_ROOM, Case
from sdssp.hospital.habits import Kind, Scope
from sdssp.hospital.hospital import Hospital

Length = Callable[[Case], int]


def with_list_starts(
    hospital: Hospital, cases: Sequence[Case], length: Length = attrgetter("minutes")
) -> list[Case]:
    """The same cases, with a start for each that follows another. Each room's must be in its list's order."""
    rooms = {case.room for case in cases if case.follows}
    rooms.update(filter(hospital.repeats_starts, hospital.rooms))
    rooms -= {"", UNKNOWN_ROOM}
    result = list(cases)
    if not rooms:
        return result
    lists: dict[tuple[date, str], list[int]] = defaultdict(list)
    for row, case in enumerate(cases):
        if case.room in rooms:
            lists[case.surgery_date, case.room].append(row)
    for rows in lists.values():
        _lay_out(hospital, result, rows, length)
    return result


def in_list_order(cases: Iterable[Case]) -> list[Case]:
    """Stored cases in the order of their lists, which their starts show. Those without one come last."""
    return sorted(cases, key=lambda case: (case.start is None, case.start or 0, bool(case.follows)))


def _lay_out(hospital: Hospital, cases: list[Case], rows: list[int], length: Length) -> None:
    """Give the cases in these rows, which are one room's on one date, their starts."""
    room = cases[rows[0]].room
    repeats_starts = hospital.repeats_starts(room)
    ignores_word = hospital.habits.entered_value(Kind.TO_FOLLOW, Scope(hospital.site_of(room), room)) == 0
    live = [row for row in rows if not cases[row].cancelled]
    head = None  # the start of the run of cases that the next one would join
    if live and cases[live[0]].follows:
        head = _opening(hospital, [cases[row] for row in rows])
        if head is None:  # the file is in another order, and the list's first case comes later
            live.sort(key=lambda row: bool(cases[row].follows))
    next_start = {head: head}  # for each run, by its head
    for row in live:
        case = cases[row]
        follows, start = case.follows, case.start
        if follows == SAME_START and not repeats_starts:
            follows, start = "", head
        elif not follows:
            head = start
            if repeats_starts and start is not None and start in next_start:
                follows = SAME_START
        if follows == TO_FOLLOW and ignores_word:
            start = None
        elif follows:
            start = next_start.get(head)
        if start is not None:
            end = start + length(case) + hospital.added_turnover(case, room)
            next_start[head] = end if end < DAY_MINUTES else None
        if (follows, start) != (case.follows, case.start):
            cases[row] = case._replace(follows=follows, start=start)


def _opening(hospital: Hospital, in_room: list[Case]) -> int | None:
    """When a list starts whose first case follows none: in a cancelled one's place, or as the room opens.

    None if another case has that time.
    """
    first = next(case for case in in_room if not case.cancelled)
    starts = [case.start for case in in_room[: in_room.index(first)]]
    starts += [block.start for block in hospital.blocks_on(first.surgery_date) if block.room == first.room]
    opening = next((start for start in starts if start is not None), None)
    for case in in_room:
        has_own_start = not (case.cancelled or case.follows)
        if has_own_start and opening is not None and (case.start or DAY_MINUTES) < opening + first.minutes:
            return None
    return opening
