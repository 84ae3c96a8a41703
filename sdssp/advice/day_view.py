"""One date's rooms against the clock: cases, reserved time and free time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain
from typing import NamedTuple

from sdssp.advice.board import BlockTime, board_from
from sdssp.advice.worklist import advise_date
from sdssp.common import limits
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
    likely: Span | None = None  # when the case should really run, where lengths have been learned

    @property
    def is_overnight(self) -> bool:
        """Whether it is the end of a case of the date before."""
        return self.assignment is not None and (self.assignment.start or 0) < 0


@dataclass(frozen=True)
class RoomsDay:
    """One room's row: its equipment, blocks and bars."""

    room: str
    features: tuple[str, ...]
    blocks: list[WeeklyBlock]
    bars: list[Bar]
    site: str = ""
    finish: int | None = None  # when its last patient should really leave

    @property
    def runs_late(self) -> bool:
        """Whether it should really finish well past its last block."""
        return bool(self.blocks) and (self.finish or 0) > self.blocks[-1].end + limits.LATE_MINUTES


@dataclass(frozen=True)
class DayView:
    """Every room's row for one date."""

    date: date
    rooms: list[RoomsDay]
    unavailable: dict[str, list[Span]]  # for each surgeon with a case in it

    @property
    def bars(self) -> list[Bar]:
        """Those of all rooms."""
        return list(chain.from_iterable(room.bars for room in self.rooms))

    def at_site(self, site: str) -> "DayView":
        """Only that site's rooms. For "" it is the whole view."""
        return replace(self, rooms=[room for room in self.rooms if site in ("", room.site)])

    @property
    def assignments(self) -> list[Assignment]:
        """The cases that the view shows."""
        return [bar.assignment for bar in self.bars if bar.assignment]


def advised_day(schedule: Schedule, surgery: date) -> DayView:
    """The date as it would be if all of today's advice were taken."""
    advice, after = advise_date(schedule, surgery)
    kinds = {
        advised.case.key: "ask first" if advised.ask else "advised" for advised in advice if advised.room
    }
    kinds |= {hold.case.key: "ask first" for hold in schedule.holds_on(surgery)}
    return day_view(after, kinds)


def day_view(offers: Offers, kinds: Mapping[str, str]) -> DayView:
    """The date as these offers have it. `kinds` names, by key, the cases that are not simply booked."""
    surgery_day = offers.surgery_day
    hospital = surgery_day.hospital
    board = board_from(offers)
    features = {name_key(room.name): room.has for room in hospital.room_setup.rooms}
    clashing = set()
    for conflict in conflicts_on(surgery_day):
        clashing.update(conflict.case_keys)

    def case_bar(assignment: Assignment) -> Bar:
        case, room, start = assignment
        kind = kinds.get(case.key, "accepted" if case.not_keyed_in else "booked")
        span = None if start is None else (max(0, start), start + case.minutes)
        likely = offers.running.span(case, room, start) if offers.running and start is not None else None
        return Bar(kind, span, assignment, case.key in clashing, likely)

    names = {open_block.block.room for open_block in surgery_day.blocks}
    names |= {assignment.room for assignment in (*surgery_day.assignments(), *surgery_day.overnight)}

    def in_order(room: str) -> tuple[object, ...]:
        return room not in hospital.room_set, in_natural_order(hospital.site_of(room)), in_natural_order(room)

    rows = []
    for room in sorted(names, key=in_order):
        blocks = surgery_day.blocks_in(room)
        bars: list[Bar] = []
        for open_block in blocks:
            bars += _open_time(open_block, board[open_block.number])
        bars += map(case_bar, surgery_day.overnight_in(room))
        bars += map(case_bar, sorted(surgery_day.assignments_in(room), key=lambda other: other.start or 0))
        has = features.get(name_key(room), ())
        finish = offers.running.finish(room) if offers.running else None
        rows.append(
            RoomsDay(
                room, has, [open_block.block for open_block in blocks], bars, hospital.site_of(room), finish
            )
        )

    unavailable = {}
    for code in {code for assignment in surgery_day.assignments() for code in assignment.case.surgeons}:
        surgeon = hospital.surgeon(code)
        if surgeon:
            unavailable[code] = list(surgeon.unavailable_on(surgery_day.date))
    return DayView(surgery_day.date, rows, unavailable)


def _open_time(open_block: OpenBlock, time: BlockTime) -> Iterator[Bar]:
    """Free time is drawn at the end, where guests go, and cases without a start time at the beginning."""
    parts = [
        ("free", time.free),
        ("urgent" if open_block.block.owner == URGENT else "reserved", time.reserved),
        ("untimed", open_block.block.minutes),
    ]
    for first, end in reversed(open_block.gaps):
        while end > first:
            kind, left = parts.pop(0)
            size = min(left, end - first)
            if size:
                yield Bar(kind, (end - size, end))
            end -= size
            if left > size:
                parts.insert(0, (kind, left - size))
