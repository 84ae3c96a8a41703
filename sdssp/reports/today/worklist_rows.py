"""The worklist as the rows of a table."""

from typing import Any

from sdssp.advice.worklist import Worklist
from sdssp.common.clock import short_date
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.reports.today.conflicts import room_and_time
from sdssp.reports.today.worklist import cautions, explanation, label
from sdssp.scheduling.schedule import Schedule


def advice_rows(worklist: Worklist, schedule: Schedule) -> list[dict[str, Any]]:
    """A row for each waiting case, with its advice."""
    return [
        case_row(advice.case)
        | {
            "Priority": advice.case.priority,
            "Advice": label(advice),
            **site_column(schedule.hospital, advice.site(schedule.hospital)),
            "Room": room_and_time(advice.room, advice.offer.start) if advice.offer and advice.room else "",
            "Caution": " ".join(cautions(advice)),
            "Why": explanation(advice, schedule, with_cautions=False),
        }
        for advice in worklist.advice
    ]


def case_row(case: Case) -> dict[str, Any]:
    """The columns that every list of cases begins with."""
    return {
        "Date": case.surgery_date,
        "Case": case.case_id,
        "Service": case.service,
        "Surgeon": "; ".join(case.surgeons),
        "Procedure": case.procedure,
        "Minutes": case.minutes,
    }


def site_column(hospital: Hospital, site: str) -> dict[str, str]:
    """A row's cell for the site. A hospital of one site has no such column."""
    return {"Site": site} if hospital.sites else {}


def for_reading(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The rows with short dates, and without the columns that are empty throughout."""
    filled = [name for name in rows[0] if any(row[name] != "" for row in rows)] if rows else []
    readable = []
    for row in rows:
        readable.append({name: short_date(row[name]) if name == "Date" else row[name] for name in filled})
    return readable
