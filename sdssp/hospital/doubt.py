"""Doubts: what had to be guessed, or is known to be perhaps wrong, about a case, a room's date or an export.

A doubt is stored with what it concerns, until a later export or a person settles it. A case carries its own
(`doubts_about`), dates that the last export did not span follow from the record of imports
(`not_exported`), and the rest are rows of their own.
"""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from sdssp.hospital.case import Case


class DoubtKind(StrEnum):
    """What is in doubt."""

    ASSUMED_LENGTH = "assumed length"
    MISSING = "missing from the export"
    BOOKED_TWICE = "booked twice"
    NO_ZONE = "no time zone"
    UNKNOWN_ROOM = "unknown room"
    UNKNOWN_PRIORITY = "unknown priority"
    UNREADABLE_ROW = "unreadable row"
    NOT_EXPORTED = "not exported"
    OVERRUN = "overrun"  # of a place, so never stored. Its detail is when the room should really finish.


class Doubt(NamedTuple):
    """It concerns the surgery dates from `first` to `last`: one case, or else one room, or else all rooms."""

    kind: DoubtKind
    first: date
    last: date
    room: str = ""
    case_key: str = ""
    case_id: str = ""  # for people to read
    detail: str = ""  # such as a column's heading. Never a cell's free text, which could name a patient.

    def covers(self, day: date) -> bool:
        """Whether it concerns this surgery date."""
        return self.first <= day <= self.last


# The last export lacked so many cases that it may lack new bookings too, on any date.
FILTERED = Doubt(DoubtKind.MISSING, date.min, date.max)


def doubt_about(case: Case, kind: DoubtKind) -> Doubt:
    """A doubt about one case, on its date and in its room if it has one."""
    return Doubt(kind, case.surgery_date, case.surgery_date, case.where, case.key, case.case_id)


def doubts_about(cases: Iterable[Case]) -> list[Doubt]:
    """The doubts that these cases carry. Both bookings of an id are in doubt, if both are among them."""
    live = [case for case in cases if not case.cancelled]
    booked_twice = {case.case_id for case in live if case.is_second_booking}
    doubts = []
    for case in live:
        if case.origin.minutes_assumed:
            doubts.append(doubt_about(case, DoubtKind.ASSUMED_LENGTH))
        if case.origin.missing:
            doubts.append(doubt_about(case, DoubtKind.MISSING))
        if case.case_id in booked_twice:
            doubts.append(doubt_about(case, DoubtKind.BOOKED_TWICE))
    return doubts


def not_exported(spans: Sequence[tuple[date, date]], first: date) -> list[Doubt]:
    """The stretches from `first` on that lie outside an export's sorted `spans`, if there was an export."""
    if not spans:
        return []
    doubts = []
    for start, end in spans:
        if first < start:
            doubts.append(Doubt(DoubtKind.NOT_EXPORTED, first, start - timedelta(1)))
        first = max(first, end + timedelta(1))
    return [*doubts, Doubt(DoubtKind.NOT_EXPORTED, first, date.max)]
