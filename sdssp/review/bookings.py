"""What came and went on each past surgery date, in order."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from enum import Enum
from itertools import groupby
from typing import NamedTuple

from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import Case, Decision, Origin, Wait, has_vanished
from sdssp.hospital.events import ONE_DAY, Event, arrival_day, booking_day, told_events
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.urgency import is_urgent
from sdssp.review.period import Past, Period


class LeftOut(Enum):
    """Why a case is not replayed."""

    URGENT = "urgent or emergency"
    SAME_DAY = "booked or moved on the day of surgery"
    UNDATED = "without a booking date"
    CANCELLED = "cancelled on an unknown date"
    ELSEWHERE = "in a room outside the block schedule"


class Place(NamedTuple):
    """A room, and the start in it if there is one."""

    room: str
    start: int | None


class Booking(NamedTuple):
    """A case's claim on one date."""

    case: Case  # as it waited for that date
    came: date
    left: date | None  # when it was cancelled or moved away
    real: Case  # as it ended
    place: Place | None = None  # that it really had, which is known only for its final date


class Change(NamedTuple):
    """A case's arrival or departure, after the morning `day` working days before surgery."""

    day: int
    arrives: bool
    case: Case
    real_place: Place | None = None


class Bookings(NamedTuple):
    """All that came and went on one surgery date."""

    date: date
    changes: list[Change]
    counted: dict[str, Case]  # by key, as they really ended: not cancelled, and on their final date
    eve: tuple[Case, ...] = ()  # the real cases of the date before that passed midnight


def bookings_of(past: Past, period: Period) -> tuple[list[Bookings], Counter[LeftOut]]:
    """The bookings of each date of the period, and how many of its cases are left out, and why."""
    events_of = defaultdict(list)
    for event in past.events:
        events_of[event.case_key].append(event)
    claims_on: dict[date, list[Booking]] = {day: [] for day in past.dates(period)}
    left_out = Counter[LeftOut]()
    running_into = defaultdict(list)
    for case in past.cases:
        if case.passes_midnight:
            running_into[case.surgery_date + ONE_DAY].append(case)
        events = events_of.get(case.key, [])
        is_in_period = case.surgery_date in claims_on
        if not (is_in_period or events or case.original_date):
            continue
        claims = list(_claims(past.hospital, case, events))
        reason = _reason_to_leave_out(past.hospital, case, claims, is_in_period)
        if reason and is_in_period:
            left_out[reason] += 1
        if reason not in (None, LeftOut.SAME_DAY):  # one that moved on the day still held its earlier dates
            continue
        for claim in claims:
            day = claim.case.surgery_date
            if day in claims_on and claim.came < min(day, claim.left or day):
                claims_on[day].append(claim)
    dates = [_in_order(past.hospital, day, claims, running_into[day]) for day, claims in claims_on.items()]
    return dates, left_out


def by_day(changes: list[Change]) -> dict[int, list[Change]]:
    """Changes in order, grouped by their day before surgery."""
    return {day: list(group) for day, group in groupby(changes, key=lambda change: change.day)}


def _claims(hospital: Hospital, case: Case, events: list[Event]) -> Iterator[Booking]:
    """A case's claim on each date that it has had, the final one last."""
    booked = booking_day(case)
    if booked is None:
        return
    waiting = case._replace(
        site=hospital.site_of(hospital.room_named(case.room)) or case.site,
        room="",
        start=None,
        cancelled=False,
        booked_on=booked,
        unclear_status="",
        other_dates=(),
        origin=Origin(),
        decision=Decision(),
        wait=Wait(),
    )
    # Imports that saw it move know more than its own dates tell.
    moves = [event for event in events if "surgery_date" in event.before]
    moves = moves or [event for event in told_events(case) if event.kind == "moved"]
    came = booked
    for move in sorted(moves, key=lambda event: event.on):
        yield Booking(waiting._replace(surgery_date=move.before["surgery_date"]), came, move.on, case)
        came = max(came, move.on)
    came = max(came, arrival_day(case) or came)
    left = None
    if case.cancelled:
        noticed = max((event.on for event in events if event.kind == "cancelled"), default=None)
        left = case.cancelled_on or noticed
    room = hospital.room_named(case.where or case.room)
    yield Booking(waiting, came, left, case, Place(room, case.when) if room else None)


def _reason_to_leave_out(
    hospital: Hospital, case: Case, claims: list[Booking], is_in_period: bool
) -> LeftOut | None:
    room = name_key(case.room)
    if room in hospital.outside_rooms or hospital.room_named(case.room) in hospital.unseen_rooms:
        return LeftOut.ELSEWHERE
    if is_urgent(case.priority, hospital.export.columns.get("priority", "")):
        return LeftOut.URGENT
    if not claims or (not case.booked_on and claims[0].came >= case.surgery_date):
        return LeftOut.UNDATED
    is_gone = case.cancelled or (is_in_period and has_vanished(case))
    if is_gone and not claims[-1].left:
        return LeftOut.CANCELLED
    return LeftOut.SAME_DAY if claims[-1].came >= case.surgery_date else None


class _Happening(NamedTuple):
    on: date
    arrives: bool
    case: Case
    place: Place | None = None


def _in_order(hospital: Hospital, surgery: date, claims: list[Booking], eve: list[Case]) -> Bookings:
    """A date's arrivals and departures in order. On one day, cases leave before others arrive."""
    happenings = [_Happening(claim.came, True, claim.case, claim.place) for claim in claims]
    happenings += [_Happening(min(claim.left, surgery), False, claim.case) for claim in claims if claim.left]
    happenings.sort(key=lambda what: (what.on, what.arrives, in_natural_order(what.case.case_id)))
    days = hospital.calendar.days_before([what.on.isoformat() for what in happenings], surgery.isoformat())
    changes = [
        Change(day, what.arrives, what.case, what.place)
        for day, what in zip(days.tolist(), happenings, strict=True)
    ]
    counted = {claim.case.key: claim.real for claim in claims if claim.left is None}
    return Bookings(surgery, changes, counted, tuple(eve))
