"""Coming dates that can spare a room: one that is empty, or that a move or two would empty."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import permutations
from typing import NamedTuple

from sdssp.advice.make_room import with_advice_taken
from sdssp.advice.moves import Move
from sdssp.common import limits
from sdssp.common.progress import steps
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.events import ONE_DAY
from sdssp.review.bookings import Bookings, bookings_of
from sdssp.review.period import Past, Period
from sdssp.review.staffing.need import Layout, booked_at, late_bookings, owners_need, queues_need
from sdssp.scheduling.cautions import is_of_whole_date
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import Assignment

RECENT = timedelta(weeks=26)  # the past dates whose late bookings are tried


@dataclass(frozen=True)
class SpareRoom:
    """A room that one date could do without."""

    date: date
    room: str
    blocks: tuple[WeeklyBlock, ...]
    cases: int  # that it has now
    moves: tuple[Move, ...]  # that would empty it
    chance: float  # that it is needed after all...
    along_with: tuple[str, ...]  # ...if these rooms of its site are stood down too

    @property
    def is_likely(self) -> bool:
        """Whether it is likely enough to be spare that it is worth naming."""
        return self.chance <= limits.SPARE_ROOM_CHANCE


@dataclass(frozen=True)
class TwoWeeks:
    """The spare rooms of the coming dates, and the dates of which nothing can be said."""

    rooms: tuple[SpareRoom, ...]
    doubtful: tuple[date, ...]  # the export may lack some of their cases
    unknown: tuple[date, ...]  # too few past dates of their weekday have booking dates
    dates: int  # that were looked at, these included
    age: int  # of the last export, in working days

    def among(self, rooms: Collection[str]) -> "TwoWeeks":
        """The same for these rooms alone."""
        return replace(self, rooms=tuple(spare for spare in self.rooms if spare.room in rooms))

    def without_cases(self) -> "TwoWeeks":
        """For someone who may not see cases: the moves are only counted."""
        return replace(self, rooms=tuple(replace(spare, moves=()) for spare in self.rooms))


class _Emptied(NamedTuple):
    owners_need: float
    moves: tuple[Move, ...]
    layout: Layout


def next_two_weeks(schedule: Schedule, past: Past) -> TwoWeeks:
    """The rooms that the coming dates can probably spare, with today's advice taken."""
    hospital, today = schedule.hospital, schedule.today
    exported = min(today, past.imports.as_of or today)
    age = hospital.days_before(exported, today)
    history, _ = bookings_of(past, Period(exported - RECENT, exported - ONE_DAY))
    dates = [
        day for day in schedule.open_dates() if 0 < hospital.days_before(today, day) <= limits.SPARE_ROOM_DAYS
    ]
    rooms, doubtful, unknown = [], [], []
    for day in steps(dates):
        doubts, like = schedule.doubts_on(day), dates_like(day, history)
        if any(map(is_of_whole_date, doubts)):
            doubtful.append(day)
        elif len(like) < limits.MIN_OWNER_DATES:
            unknown.append(day)
        else:
            offers = with_advice_taken(schedule, day)
            placed = {assignment.case.key for assignment in offers.surgery_day.assignments()}
            waiting = [case for case in schedule.cases[day] if case.is_waiting and case.key not in placed]
            in_doubt = {hospital.room_named(doubt.room) for doubt in doubts if not doubt.case_key}
            found = spare_rooms(offers, schedule.demand, waiting, like, in_doubt, age)
            rooms += [spare for spare in found if spare.is_likely]
    return TwoWeeks(tuple(rooms), tuple(doubtful), tuple(unknown), len(dates), age)


def dates_like(day: date, history: Sequence[Bookings]) -> list[Bookings]:
    """The past dates of the same weekday that had cases with booking dates."""
    return [past for past in history if past.date.weekday() == day.weekday() and past.counted]


def spare_rooms(
    offers: Offers,
    demand: Demand,
    waiting: Sequence[Case],
    like: Sequence[Bookings],
    in_doubt: Collection[str] = (),
    age: int = 0,
) -> list[SpareRoom]:
    """Every room that was tried on one date, likely or not. Each counts on the likely ones before it.

    The cases are as they stood `age` working days ago, so what has been booked since is still to come.
    """
    days_left = offers.day + age
    surgery_day, hospital = offers.surgery_day, offers.surgery_day.hospital
    layout = Layout(
        surgery_day.with_cases([]), tuple(booked_at(*place) for place in surgery_day.assignments())
    )
    leaves, found = demand.chance_to_leave(days_left), []
    for site in hospital.sites or [""]:
        layout = layout._replace(stood_down=())
        rooms = [
            room for room in hospital.rooms_at(site) if room not in in_doubt and _may_be_emptied(offers, room)
        ]
        if not rooms:
            continue
        queue = [case for case in waiting if hospital.is_at(case, site)]
        futures = [
            [case for case in late_bookings(past, days_left) if hospital.is_at(case, site)] for past in like
        ]
        for _ in range(limits.MOST_SPARE_ROOMS):
            options = {room: _emptied(offers, layout, room, demand, days_left) for room in rooms}
            possible = {room: option for room, option in options.items() if option}
            if not possible:
                break
            room = min(possible, key=lambda room: (len(possible[room].moves), possible[room].owners_need))
            by_owners, moves, after = possible[room]
            chance = 1 - (1 - by_owners) * (1 - queues_need(after, queue, futures, leaves))
            blocks = tuple(time.block for time in surgery_day.blocks_in(room))
            found.append(
                SpareRoom(surgery_day.date, room, blocks, len(moves), moves, chance, layout.stood_down)
            )
            rooms = [other for other in possible if other != room]
            if found[-1].is_likely:
                layout = after
                takers = {move.offer.block.room for move in moves}  # no case is moved twice
                rooms = [other for other in rooms if other not in takers]
    return found


def _may_be_emptied(offers: Offers, room: str) -> bool:
    """Whether the room has few cases, none of them only advised, and no time for urgent ones."""
    surgery_day = offers.surgery_day
    blocks, cases = surgery_day.blocks_in(room), surgery_day.assignments_in(room)
    return (
        bool(blocks)
        and len(cases) <= limits.MOVES_TO_EMPTY_A_ROOM
        and not any(time.block.owner == URGENT for time in blocks)
        and not any(case.not_keyed_in and not case.accepted_on for case, _, _ in cases)
        and not surgery_day.overnight_in(room)
        and room not in surgery_day.hospital.unseen_rooms
    )


def _emptied(offers: Offers, layout: Layout, room: str, demand: Demand, days_left: int) -> _Emptied | None:
    """The date with this room stood down too, if its cases can move and its owners will hardly need it."""
    movers = offers.surgery_day.assignments_in(room)
    keys = {mover.case.key for mover in movers}
    staying = tuple(case for case in layout.booked if case.key not in keys)
    emptied = Layout(layout.empty_day, staying, (*layout.stood_down, room))
    lifted = emptied.surgery_day()
    for order in permutations(movers):
        after = offers.copy(lifted.copy())
        moves = _moves(after, order)
        if moves is None:
            continue
        need = owners_need(after.surgery_day, room, demand, days_left)
        if need is None or need > limits.SPARE_ROOM_CHANCE:
            return None
        moved = [booked_at(mover.case, offer.block.room, offer.start) for mover, offer in moves]
        return _Emptied(need, moves, emptied._replace(booked=(*staying, *moved)))
    return None


def _moves(offers: Offers, movers: Sequence[Assignment]) -> tuple[Move, ...] | None:
    """Place these cases in rooms that run anyway, where nobody need be asked and nothing is in doubt."""
    surgery_day, moves = offers.surgery_day, []
    for mover in movers:
        running = [
            time
            for time in surgery_day.blocks
            if surgery_day.assignments_in(time.block.room) and not offers.must_ask(time.block, mover.case)
        ]
        offer = offers.best(mover.case, running)
        if offer is None or not offer.is_sure:
            return None
        offers.take(mover.case, offer)
        moves.append(Move(mover, offer))
    return tuple(moves)
