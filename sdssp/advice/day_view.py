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
from sdssp.scheduling.surgery_date import OpenBlock, Stay


class Bar(NamedTuple):
    """A case, with "booked", "accepted", "advised" or "ask first" for a kind, or else open time."""

    kind: str
    span: Span | None  # None for a case without a start time
    stay: Stay | None = None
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
    def stays(self) -> list[Stay]:
        return [bar.stay for room in self.rooms for bar in room.bars if bar.stay]


def advised_day(schedule: Schedule, surgery: date) -> DayView:
    """As it would be if all of today's advice were taken."""
    advice, after = advise_date(schedule, surgery)
    kinds = {each.case.case_id: "ask first" if each.ask else "advised" for each in advice if each.room}
    return day_view(after, kinds)


def day_view(offers: Offers, kinds: Mapping[str, str]) -> DayView:
    """`kinds` has, by case id, the kind of each case that is neither booked nor accepted."""
    rooms, hospital = offers.rooms, offers.rooms.hospital
    clashing = {name for each in conflicts_on(rooms) for name in each.case_ids}
    board, features = (
        board_from(offers),
        {name_key(room): has for room, has in hospital.room_features.items()},
    )

    def case_bar(stay: Stay) -> Bar:
        case, start = stay.case, stay.start
        kind = kinds.get(case.case_id, "accepted" if case.not_keyed_in else "booked")
        return Bar(
            kind, None if start is None else (start, start + case.minutes), stay, case.case_id in clashing
        )

    names = {each.block.room for each in rooms.blocks} | {stay.room for stay in rooms.stays()}
    rows = [
        RoomsDay(
            room,
            features.get(name_key(room), ()),
            [each.block for each in rooms.blocks_in(room)],
            [
                *(bar for each in rooms.blocks_in(room) for bar in _open_time(each, board[each.number])),
                *map(case_bar, sorted(rooms.stays_in(room), key=lambda stay: stay.start or 0)),
            ],
        )
        for room in sorted(names, key=lambda room: (room not in hospital.room_set, in_natural_order(room)))
    ]
    codes = {stay.case.surgeon for stay in rooms.stays()}
    absent = {code: who.unavailable_on(rooms.date) for code in codes if (who := hospital.surgeon(code))}
    return DayView(rooms.date, rows, absent)


def _open_time(each: OpenBlock, time: BlockTime) -> Iterator[Bar]:
    """Free time is drawn at the end, where guests go, and cases without a start time at the beginning."""
    parts = [("free", time.free), ("urgent" if each.block.owner == URGENT else "reserved", time.reserved)]
    parts.append(("untimed", each.block.minutes))
    for first, end in reversed(each.gaps):
        while end > first:
            kind, left = parts.pop(0)
            if size := min(left, end - first):
                yield Bar(kind, (end - size, end))
            end -= size
            if left > size:
                parts.insert(0, (kind, left - size))
