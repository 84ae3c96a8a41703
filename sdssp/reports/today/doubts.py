"""The doubts that a person can settle on Today, in words."""

from sdssp.common.clock import short_date
from sdssp.hospital.case import Case
from sdssp.hospital.doubt import Doubt, DoubtKind
from sdssp.reports.today.conflicts import case_label, room_and_time

_ABOUT_A_CASE = {
    DoubtKind.ASSUMED_LENGTH: "The export gives it no length.",
    DoubtKind.BOOKED_TWICE: "It is booked twice. Cancel one booking in the scheduling system.",
    DoubtKind.UNKNOWN_PRIORITY: "Its priority has no known rank, so it comes last.",
}
SETTLED_ON_TODAY = (*_ABOUT_A_CASE, DoubtKind.UNREADABLE_ROW)
SEEMS_FILTERED = (
    "So many missing cases usually mean that the export was filtered, as to one service. "
    "Import a full one, and they are back."
)


def case_and_place(case: Case) -> str:
    """Such as "Fri 6 Mar: case 17 (Urology, 90 min), in OR 1 at 07:30"."""
    place = f"in {room_and_time(case.where, case.when)}" if case.where else "waiting"
    return f"{short_date(case.surgery_date)}: {case_label(case)}, {place}"


def doubt_sentence(doubt: Doubt, case: Case | None) -> str:
    """What is in doubt, for a kind in SETTLED_ON_TODAY."""
    if case and doubt.kind in _ABOUT_A_CASE:
        return f"{case_and_place(case)}. {_ABOUT_A_CASE[doubt.kind]}"
    when = short_date(doubt.first) if doubt.first == doubt.last else "Date unknown"
    return f"{when}: {doubt.detail or 'A row'} of the export could not be read, and may hold a booking."
