"""The JSON of `sdssp worklist`, and of an option wherever one is given."""

from typing import Any

from sdssp.advice.correspondence import correspondence
from sdssp.advice.freed import Freed
from sdssp.advice.key_in import Step
from sdssp.advice.worklist import Advice, Worklist
from sdssp.common.clock import clock
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.hospital import Hospital
from sdssp.reports.json.places import room_json
from sdssp.reports.today.cautions import caution_sentences
from sdssp.reports.today.conflicts import conflict_sentence
from sdssp.reports.today.key_in import step_cautions, step_notes
from sdssp.reports.today.worklist import cautions, explanation
from sdssp.scheduling.conflicts import Conflict
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.schedule import Schedule

Json = dict[str, Any]


def worklist_json(worklist: Worklist, schedule: Schedule, site: str = "") -> Json:
    """The morning's advice, conflicts and list to key in."""
    key_in, hospital, asks = worklist.key_in, schedule.hospital, correspondence(schedule, site)
    return {
        "date": worklist.date.isoformat(),
        "cases": [_advice(advice, schedule) for advice in worklist.advice],
        "conflicts": [_conflict(conflict, hospital) for conflict in worklist.conflicts],
        "overbooked": [_case(case) | room_json(hospital, case.decision.room) for case in worklist.overbooked],
        "not_keyed_in": [_accepted(step, hospital) for step in key_in.steps if not step.takes_out],
        "key_in_steps": [_step(step, schedule) for step in key_in.steps],
        "not_to_key_in": [_case(case) for case in [*key_in.in_conflict, *key_in.missing]],
        "requests": [_ask(ask, schedule) for ask in asks.requests],
        "asks": [_ask(ask, schedule) for ask in [*asks.awaited, *asks.ended] if ask.kind != "request"],
        "freed": [_freed(freed, hospital) for freed in worklist.freed],
    }


def option_json(offer: Offer, hospital: Hospital, case_key: str = "") -> Json:
    """One place on offer. `case_key` is that of the stored case to which it is offered, if any."""
    return {
        "date": offer.date.isoformat(),
        **room_json(hospital, offer.block.room),
        "start": _time(offer.start),
        "owner": offer.block.owner or None,
        "ask": offer.ask,
        "chance_needed": offer.chance,
        "expected_delay_minutes": offer.delay,
        "cautions": caution_sentences(offer.cautions, case_key),
    }


def watch_json(imported: list[str], refused: list[str]) -> Json:
    """The names of the files that one pass of the watcher imported and refused."""
    return {"imported": imported, "refused": refused}


def _case(case: Case) -> Json:
    return {"case_id": case.case_id, "surgery_date": case.surgery_date.isoformat()}


def _advice(advice: Advice, schedule: Schedule) -> Json:
    return _case(advice.case) | {
        "surgeon": advice.case.surgeon or None,
        "other_surgeons": list(advice.case.other_surgeons),
        "action": advice.action,
        **room_json(schedule.hospital, advice.room, advice.site(schedule.hospital)),
        "start": _time(advice.offer.start) if advice.offer and advice.room else None,
        "ask": advice.ask,
        "asked": advice.asked.ask.owner if advice.asked else None,
        "reason": explanation(advice, schedule),
        "cautions": cautions(advice),
        "other_dates": [
            option_json(offer, schedule.hospital, advice.case.key) for offer in advice.other_dates
        ],
    }


def _ask(ask: Ask, schedule: Schedule) -> Json:
    hold, new_case = schedule.hold_for(ask), ask.case_to_make
    has_gone = ask.is_open(schedule.today) and not hold
    return {
        "date": ask.date.isoformat(),
        **room_json(schedule.hospital, ask.room),
        "start": _time(ask.wanted_start if ask.wanted_minutes else ask.start),
        "minutes": ask.wanted_minutes or ask.end - ask.start,
        "owner": ask.owner or None,
        "state": "gone" if has_gone else ask.state_on(schedule.today),
        "lapses_on": ask.lapses_on and ask.lapses_on.isoformat(),
        "case_id": hold.case.case_id if hold and not new_case else None,
        "surgeon": (new_case.surgeon if new_case else hold and hold.case.surgeon) or None,
    }


def _accepted(step: Step, hospital: Hospital) -> Json:
    case = step.case
    result = _case(case) | {
        **room_json(hospital, case.where),
        "start": _time(case.when),
        "needs": list(case.needs),
        "cautions": step_cautions(step),
    }
    asked = case.as_asked().surgery_date
    if case.room or asked != case.surgery_date:
        result |= {
            "from_date": asked.isoformat(),
            "from_room": room_json(hospital, case.room)["room"],
            "from_start": _time(case.start),
        }
    return result


def _step(step: Step, schedule: Schedule) -> Json:
    case = step.case
    if step.takes_out and case.old_place:
        kind, (room, start) = "take_out", case.old_place
    else:
        kind, room, start = "move" if case.old_place else "book", case.where, case.when
    return _case(case) | {
        "step": kind,
        **room_json(schedule.hospital, room),
        "start": _time(start),
        "notes": step_notes(step, schedule.hospital),
        "cautions": step_cautions(step),
    }


def _freed(freed: Freed, hospital: Hospital) -> Json:
    case, room, start = freed.assignment
    takers = [
        _case(taker) | {"option": option_json(offer, hospital, taker.key)} for taker, offer in freed.takers
    ]
    return _case(case) | room_json(hospital, room) | {"start": _time(start), "could_take": takers}


def _conflict(conflict: Conflict, hospital: Hospital) -> Json:
    assignment = conflict.assignment
    return _case(assignment.case) | {
        "case_ids": conflict.case_ids,
        **room_json(hospital, assignment.room),
        "start": _time(assignment.start),
        "kind": conflict.fault.obstacle.value,
        "reason": conflict_sentence(conflict),
    }


def _time(minutes: int | None) -> str | None:
    return None if minutes is None else clock(minutes)
