"""The worklist as rows and as JSON."""

from typing import Any

from sdssp.advice.worklist import Worklist
from sdssp.common.clock import clock, short_date
from sdssp.hospital.case import Case
from sdssp.reports.today.conflicts import conflict_sentence
from sdssp.reports.today.worklist import change_to_key_in, explanation, label, offer_place
from sdssp.scheduling.conflicts import Conflict
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.schedule import Schedule


def advice_rows(worklist: Worklist, schedule: Schedule) -> list[dict[str, Any]]:
    return [
        case_row(advice.case)
        | {
            "Priority": advice.case.priority,
            "Advice": label(advice),
            "Room": offer_place(advice.offer) if advice.offer and advice.room else "",
            "Why": explanation(advice, schedule),
        }
        for advice in worklist.advice
    ]


def key_in_rows(worklist: Worklist) -> list[dict[str, Any]]:
    return [
        case_row(case)
        | {
            "Room": case.decision.room,
            "Start": _time(case.decision.start) or "",
            "Note": change_to_key_in(case),
        }
        for case in worklist.to_key_in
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


def worklist_json(worklist: Worklist, schedule: Schedule) -> dict[str, Any]:
    def about(case: Case) -> dict[str, Any]:
        return {"case_id": case.case_id, "surgery_date": case.surgery_date.isoformat()}

    def moved_from(case: Case) -> dict[str, Any]:
        day = case.as_asked().surgery_date
        was = {"from_date": day.isoformat(), "from_room": case.room or None, "from_start": _time(case.start)}
        return was if case.room or day != case.surgery_date else {}

    return {
        "date": worklist.date.isoformat(),
        "cases": [
            about(advice.case)
            | {"surgeon": advice.case.surgeon or None, "action": advice.action, "room": advice.room}
            | {"start": _time(advice.offer.start) if advice.offer and advice.room else None}
            | {"ask": advice.ask, "reason": explanation(advice, schedule)}
            | {"other_dates": list(map(option_json, advice.other_dates))}
            for advice in worklist.advice
        ],
        "conflicts": list(map(_conflict_json, worklist.conflicts)),
        "overbooked": [about(case) | {"room": case.decision.room} for case in worklist.overbooked],
        "not_keyed_in": [
            about(case) | {"room": case.decision.room, "start": _time(case.decision.start)} | moved_from(case)
            for case in worklist.to_key_in
        ],
        "freed": [
            about(case)
            | {"room": room, "start": _time(start)}
            | {"could_take": [about(taker) | {"option": option_json(offer)} for taker, offer in takers]}
            for (case, room, start), takers in worklist.freed
        ],
    }


def option_json(offer: Offer) -> dict[str, Any]:
    return {
        "date": offer.date.isoformat(),
        "room": offer.block.room,
        "start": _time(offer.start),
        "owner": offer.block.owner or None,
        "ask": offer.ask,
        "chance_needed": offer.chance,
    }


def _conflict_json(conflict: Conflict) -> dict[str, Any]:
    assignment = conflict.assignment
    return {
        "case_id": assignment.case.case_id,
        "case_ids": conflict.case_ids,
        "surgery_date": assignment.case.surgery_date.isoformat(),
        "room": assignment.room,
        "start": _time(assignment.start),
        "kind": conflict.fault.obstacle.value,
        "reason": conflict_sentence(conflict),
    }


def _time(minutes: int | None) -> str | None:
    return None if minutes is None else clock(minutes)


def for_reading(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """With short dates, and without the columns that are empty throughout."""
    filled = {name for row in rows for name, cell in row.items() if cell != ""}
    return [
        {name: short_date(cell) if name == "Date" else cell for name, cell in row.items() if name in filled}
        for row in rows
    ]
