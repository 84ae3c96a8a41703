"""Made-up cases as a scheduling system would export them."""

from collections.abc import Iterable
from typing import Any

from sdssp.common.clock import clock
from sdssp.hospital.case import TO_FOLLOW, Case
from sdssp.hospital.hospital import Hospital


def export_rows(cases: list[Case]) -> list[dict[str, Any]]:
    """The cases as the rows of an export: with every column if they name procedures, or else with ten."""
    is_full = any(case.procedure for case in cases)
    has_sites = any(case.site for case in cases)
    rows = []
    for case in cases:
        row = {
            "case_id": case.case_id,
            "surgery_date": case.surgery_date,
            "start_time": "TF" if case.follows == TO_FOLLOW else _time(case.start),
            "booked_on": case.booked_on,
            "service": case.service,
            "surgeon": "; ".join(case.surgeons),
            "room": case.room,
            "minutes": case.minutes,
            "priority": case.priority,
            "status": "Cancelled" if case.cancelled else "Scheduled",
        }
        if has_sites:
            row["site"] = case.site
        rows.append(row | _further_columns(case) if is_full else row)
    return rows


def as_lists(hospital: Hospital, cases: Iterable[Case], site: str) -> list[Case]:
    """The cases in their rooms' order. At that site, one straight after its surgeon's last is "to follow"."""
    in_order = sorted(cases, key=lambda case: (case.surgery_date, case.room, case.start or 0))
    rooms = set(hospital.rooms_at(site))
    next_place = None
    for row, case in enumerate(in_order):
        if case.room in rooms and case.start is not None and not case.cancelled:
            whose_list = case.surgery_date, case.room, case.surgeon
            if (whose_list, case.start) == next_place:
                in_order[row] = case._replace(follows=TO_FOLLOW)
            next_place = whose_list, case.start + case.minutes + hospital.added_turnover(case, case.room)
    return in_order


def _further_columns(case: Case) -> dict[str, Any]:
    return {
        "procedure": case.procedure,
        "group": case.group,
        "needs": "; ".join(case.needs),
        "time_in": _time(case.time_in),
        "time_out": _time(case.time_out),
        "cancelled_on": case.cancelled_on,
        "rescheduled_on": case.moved_on,
        "original_date": case.original_date,
        "other_dates": "; ".join(map(str, case.other_dates)),
    }


def _time(minutes: int | None) -> str:
    return "" if minutes is None else clock(minutes)
