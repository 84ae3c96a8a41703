"""The worklist as the rows of a table."""

from typing import Any

from sdssp.advice.worklist import Worklist
from sdssp.common.clock import short_date
from sdssp.hospital.case import Case
from sdssp.reports.today.worklist import cautions, explanation, label, offer_place
from sdssp.scheduling.schedule import Schedule


def advice_rows(worklist: Worklist, schedule: Schedule) -> list[dict[str, Any]]:
    return [
        case_row(advice.case)
        | {
            "Priority": advice.case.priority,
            "Advice": label(advice),
            "Room": offer_place(advice.offer) if advice.offer and advice.room else "",
            "Caution": " ".join(cautions(advice)),
            "Why": explanation(advice, schedule, with_cautions=False),
        }
        for advice in worklist.advice
    ]


def case_row(case: Case) -> dict[str, Any]:
    return {
        "Date": case.surgery_date,
        "Case": case.case_id,
        "Service": case.service,
        "Surgeon": case.surgeon,
        "Procedure": case.procedure,
        "Minutes": case.minutes,
    }


def for_reading(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """With short dates, and without the columns that are empty throughout."""
    filled = {name for row in rows for name, cell in row.items() if cell != ""}
    return [
        {name: short_date(cell) if name == "Date" else cell for name, cell in row.items() if name in filled}
        for row in rows
    ]
