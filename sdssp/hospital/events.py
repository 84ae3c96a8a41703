"""The dated events behind a case, from which any past morning can be rebuilt.

A stored case is the state after its last event, and each event keeps the facts that it replaced. Going
back in time undoes them, the newest first. The booking replaced nothing, so the case's own dates tell it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime, timedelta
from typing import Any, Literal, NamedTuple

from sdssp.hospital.case import FACTS, Case
from sdssp.hospital.left_out import UNNAMED_NEED

ONE_DAY = timedelta(1)
Kind = Literal["booked", "moved", "changed", "cancelled"]
EXPORT, BY_HAND = "export", "by hand"  # the sources of a change
_MOVE = ("surgery_date", "room", "start", "moved_on", "original_date")
_CANCELLATION = ("cancelled", "cancelled_on")


class Event(NamedTuple):
    """One thing that happened to a case."""

    case_key: str
    on: date  # when it happened, as far as is known
    kind: Kind
    before: dict[str, Any]  # the facts that it replaced
    at: datetime | None = None  # when it was recorded here, in UTC. Versions 1 and 2 did not keep this.
    source: str = ""  # EXPORT or BY_HAND


def booking_day(case: Case) -> date | None:
    """The day on which it was booked. A morning's export shows what was booked up to the evening before."""
    return case.booked_on or (case.origin.first_seen and case.origin.first_seen - ONE_DAY)


def lack_booking_dates(cases: Collection[Case]) -> bool:
    """Whether most of these cases have no booking date."""
    return 2 * sum(case.booked_on is None for case in cases) > len(cases)


def arrival_day(case: Case) -> date | None:
    """When it came to its present date: the day of its booking, or of its move."""
    booked = booking_day(case)
    is_moved = case.moved_on and case.original_date != case.surgery_date
    return max(booked, case.moved_on) if booked and case.moved_on and is_moved else booked


def told_events(case: Case) -> Iterator[Event]:
    """What a case's own dates say happened before it was first seen here."""
    if case.moved_on and case.original_date and case.original_date != case.surgery_date:
        # No export says where it stood on its original date, so it keeps its room but has no start.
        before = {"surgery_date": case.original_date, "start": None, "moved_on": None, "original_date": None}
        yield Event(case.key, case.moved_on, "moved", before)
    if case.cancelled and case.cancelled_on:
        yield Event(case.key, case.cancelled_on, "cancelled", {"cancelled": False, "cancelled_on": None})


def events_between(old: Case, new: Case, noticed: date) -> list[Event]:
    """What turned `old` into `new`: on the case's own dates where it has them, and otherwise on `noticed`."""
    # Each event takes the old facts that it explains out of this.
    unexplained = {name: getattr(old, name) for name in FACTS if getattr(old, name) != getattr(new, name)}
    # Text that was stored before it was screened must not live on in an event.
    unexplained.pop("procedure", None)
    unexplained.pop("follows", None)  # its start tells what that changed
    if not old.site:  # it was there all along, and only now does the export say so
        unexplained.pop("site", None)
    if UNNAMED_NEED in new.needs:
        unexplained.pop("needs", None)
    events = []

    def happened(kind: Kind, names: Iterable[str], dated_by: str = "") -> None:
        own_date = getattr(new, dated_by) if dated_by in unexplained else None
        before = {name: unexplained.pop(name) for name in names if name in unexplained}
        events.append(Event(new.key, min(own_date or noticed, noticed + ONE_DAY), kind, before))

    if "surgery_date" in unexplained:
        happened("moved", _MOVE, "moved_on")
    if new.cancelled and not old.cancelled:
        happened("cancelled", _CANCELLATION, "cancelled_on")
    # An export that gains a date column tells of events that were undated until now.
    for event in told_events(new):
        dated_by = f"{event.kind}_on"
        if dated_by in unexplained and unexplained[dated_by] is None:
            events.append(event)
            for name in event.before.keys() - {"start"}:
                unexplained.pop(name, None)
    if unexplained:
        happened("changed", list(unexplained))
    return events


def story_of(case: Case, events: Iterable[Event]) -> list[Event]:
    """All that happened to one case, from its booking on, where that day is known."""
    day = booking_day(case)
    booked = [Event(case.key, day, "booked", {})] if day else []
    return booked + sorted(events, key=lambda event: event.on)


def cases_on_morning(cases: Iterable[Case], events: Iterable[Event], morning: date) -> list[Case]:
    """The cases' facts as they stood that morning. `events` are in the order of recording."""
    undone: dict[str, dict[str, Any]] = defaultdict(dict)
    for event in events:
        if event.on >= morning:
            undone[event.case_key] = event.before | undone[event.case_key]
    earlier = (case.as_asked()._replace(**undone.get(case.key, {})) for case in cases)
    return [case.bare() for case in earlier if (booking_day(case) or date.min) < morning]
