"""One date's rooms against the clock: cases, reserved time and free time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sdssp.advice.board import BlockTime, board_from
from sdssp.advice.worklist import advise_date
from sdssp.common.clock import Span
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.scheduling.conflicts import conflicts_on
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import Assignment, OpenBlock


class Bar(NamedTuple):
    """A case, with "booked", "accepted", "advised" or "ask first" for a kind, or else open time."""

    kind: str
    span: Span | None  # None for a case without a start time
    assignment: Assignment | None = None
    in_conflict: bool = False


@dataclass(frozen=True)
class RoomsDay:
    room: str
    features: tuple[str, ...]
    blocks: list[WeeklyBlock]
    bars: list[Bar]


@dataclass(frozen=True)
class DayView:
    date: date
    rooms: list[RoomsDay]
    unavailable: dict[str, list[Span]]  # for each surgeon with a case in it

    @property
    def assignments(self) -> list[Assignment]:
        return [bar.assignment for room in self.rooms for bar in room.bars if bar.assignment]


def advised_day(schedule: Schedule, surgery: date) -> DayView:
    """As it would be if all of today's advice were taken."""
    advice, after = advise_date(schedule, surgery)
    kinds = {
        case_advice.case.key: "ask first" if case_advice.ask else "advised"
        for case_advice in advice
        if case_advice.room
    }
    return day_view(after, kinds)


def day_view(offers: Offers, kinds: Mapping[str, str]) -> DayView:
    """`kinds` has, by case id, the kind of each case that is neither booked nor accepted."""
    surgery_day, hospital = offers.surgery_day, offers.surgery_day.hospital
    clashing = {name for conflict in conflicts_on(surgery_day) for name in conflict.case_keys}
    board, features = (
        board_from(offers),
        {name_key(room.name): room.has for room in hospital.room_setup.rooms},
    )

    def case_bar(assignment: Assignment) -> Bar:
        case, start = assignment.case, assignment.start
        kind = kinds.get(case.key, "accepted" if case.not_keyed_in else "booked")
        return Bar(
            kind,
            None if start is None else (start, start + case.minutes),
            assignment,
            case.key in clashing,
        )

    names = {open_block.block.room for open_block in surgery_day.blocks} | {
        assignment.room for assignment in surgery_day.assignments()
    }
    rows = [
        RoomsDay(
            room,
            features.get(name_key(room), ()),
            [open_block.block for open_block in surgery_day.blocks_in(room)],
            [
                *(
                    bar
                    for open_block in surgery_day.blocks_in(room)
                    for bar in _open_time(open_block, board[open_block.number])
                ),
                *map(
                    case_bar,
                    sorted(surgery_day.assignments_in(room), key=lambda assignment: assignment.start or 0),
                ),
            ],
        )
        for room in sorted(names, key=lambda room: (room not in hospital.room_set, in_natural_order(room)))
    ]
    codes = {assignment.case.surgeon for assignment in surgery_day.assignments()}
    absent = {code: who.unavailable_on(surgery_day.date) for code in codes if (who := hospital.surgeon(code))}
    return DayView(surgery_day.date, rows, absent)


def _open_time(open_block: OpenBlock, time: BlockTime) -> Iterator[Bar]:
    """Free time is drawn at the end, where guests go, and cases without a start time at the beginning."""
    parts = [
        ("free", time.free),
        ("urgent" if open_block.block.owner == URGENT else "reserved", time.reserved),
    ]
    parts.append(("untimed", open_block.block.minutes))
    for first, end in reversed(open_block.gaps):
        while end > first:
            kind, left = parts.pop(0)
            if size := min(left, end - first):
                yield Bar(kind, (end - size, end))
            end -= size
            if left > size:
                parts.insert(0, (kind, left - size))
