"""What came and went on each past surgery date, in order."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from enum import Enum
from itertools import groupby
from typing import NamedTuple

from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import Case, Decision, Origin, Wait
from sdssp.hospital.events import Event, arrival_day, booking_day, told_events
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.urgency import is_urgent
from sdssp.review.period import Past, Period


class LeftOut(Enum):
    URGENT = "urgent or emergency"
    SAME_DAY = "booked or moved on the day of surgery"
    UNDATED = "without a booking date"
    CANCELLED = "cancelled on an unknown date"
    ELSEWHERE = "in a room outside the block schedule"


class Booking(NamedTuple):
    """A case's claim on one date."""

    case: Case  # as it waited for that date
    came: date
    left: date | None  # when it was cancelled or moved away
    real: Case  # as it ended


class Change(NamedTuple):
    """It happens after the morning `day` working days before surgery."""

    day: int
    arrives: bool
    case: Case


class Bookings(NamedTuple):
    """Of one surgery date."""

    date: date
    changes: list[Change]
    counted: dict[str, Case]  # by id, as they really ended: not cancelled, and on their final date


def bookings_of(past: Past, period: Period) -> tuple[list[Bookings], Counter[LeftOut]]:
    """For each date of the period, and how many of its cases are left out."""
    hospital, events = past.hospital, defaultdict(list)
    for event in past.events:
        events[event.case_key].append(event)
    on_date, left_out = {day: list[Booking]() for day in past.dates(period)}, Counter[LeftOut]()
    for case in past.cases:
        its = events.get(case.key, [])
        if case.surgery_date not in on_date and not (its or case.original_date):
            continue
        claims = list(_claims(case, its))
        reason = _reason_to_leave_out(hospital, case, claims)
        for claim in claims if reason in (None, LeftOut.SAME_DAY) else ():
            day = claim.case.surgery_date
            if day in on_date and claim.came < min(day, claim.left or day):
                on_date[day].append(claim)
        if reason and case.surgery_date in on_date:
            left_out[reason] += 1
    return [_in_order(hospital, day, claims) for day, claims in on_date.items()], left_out


def by_day(changes: list[Change]) -> dict[int, list[Change]]:
    return {day: list(its) for day, its in groupby(changes, key=lambda change: change.day)}


def _claims(case: Case, events: list[Event]) -> Iterator[Booking]:
    """On each date that it has had, the final one last. Imports that saw it move know most."""
    booked = booking_day(case)
    if booked is None:
        return
    waiting = case._replace(
        room="", start=None, cancelled=False, booked_on=booked, unclear_status="", other_dates=()
    )._replace(origin=Origin(), decision=Decision(), wait=Wait())
    moves = [event for event in events if "surgery_date" in event.before]
    moves = moves or [event for event in told_events(case) if event.kind == "moved"]
    came = booked
    for move in sorted(moves, key=lambda event: event.on):
        yield Booking(waiting._replace(surgery_date=move.before["surgery_date"]), came, move.on, case)
        came = max(came, move.on)
    came = max(came, arrival_day(case) or came)
    noticed = max((event.on for event in events if event.kind == "cancelled"), default=None)
    yield Booking(waiting, came, (case.cancelled_on or noticed) if case.cancelled else None, case)


def _reason_to_leave_out(hospital: Hospital, case: Case, claims: list[Booking]) -> LeftOut | None:
    room = name_key(case.room)
    if room in hospital.outside_rooms or hospital.room_named(case.room) in hospital.unseen_rooms:
        return LeftOut.ELSEWHERE
    if is_urgent(case.priority, hospital.export.columns.get("priority", "")):
        return LeftOut.URGENT
    if not claims or (not case.booked_on and claims[0].came >= case.surgery_date):
        return LeftOut.UNDATED
    if case.cancelled and not claims[-1].left:
        return LeftOut.CANCELLED
    return LeftOut.SAME_DAY if claims[-1].came >= case.surgery_date else None


def _in_order(hospital: Hospital, surgery: date, claims: list[Booking]) -> Bookings:
    """On one day, cases leave before others arrive."""
    dated = [(claim.came, True, claim.case) for claim in claims]
    dated += [(min(claim.left, surgery), False, claim.case) for claim in claims if claim.left]
    dated.sort(key=lambda it: (it[0], it[1], in_natural_order(it[2].case_id)))
    days = hospital.calendar.days_before([day.isoformat() for day, _, _ in dated], surgery.isoformat())
    return Bookings(
        surgery,
        [Change(day, arrives, case) for day, (_, arrives, case) in zip(days.tolist(), dated, strict=True)],
        {claim.case.key: claim.real for claim in claims if claim.left is None},
    )
