"""Deciding on waiting cases. Each is checked again under the writers' lock: no time is given twice."""

from collections.abc import Sequence

from sdssp.actions.desk import Conflict, Desk
from sdssp.cases.case import Case, Decision
from sdssp.model import limits
from sdssp.model.errors import InputError
from sdssp.model.names import one_line
from sdssp.model.people import Role
from sdssp.model.times import short_date
from sdssp.reports.worklist import explanation, ground, headline
from sdssp.schedule.morning import Schedule
from sdssp.schedule.offers import Offer
from sdssp.schedule.records import Entry
from sdssp.schedule.worklist import Advice, advise_date
from sdssp.store.records import Records

_AGAIN = "Nothing was changed. Look at the list again."


def accept(desk: Desk, seen: Sequence[Advice]) -> list[Case]:
    """Take all of this advice, as the person saw it, or none of it."""
    with desk.writing(Role.SCHEDULER, "place a case") as records:
        waiting = _still_waiting(desk, records, seen)
        dates = {case.surgery_date for case in waiting.values()}
        schedule = desk.schedule(records, dates)
        current = {each.case.case_id: each for day in dates for each in advise_date(schedule, day)[0]}
        placed, entries = [], []
        for advice in {each.case.case_id: each for each in seen}.values():
            now = current[advice.case.case_id]
            if not (now.room and now.offer and advice.offer and now.offer.block == advice.offer.block):
                raise Conflict(
                    f"The time advised for case {now.case.case_id} has been given away or has changed since "
                    f"this list was shown. {_AGAIN}"
                )
            placed.append(_placed(desk, now.case, now.offer))
            entries.append(_entry(desk, "accepted", advice, followed=True, room=now.room))
        records.save_cases(placed)
        records.note(*entries)
        return placed


def place_in(desk: Desk, seen: Advice, offer: Offer) -> Case:
    """Place a case where the manager chooses. Reserved time may be used, but the case must fit."""
    with desk.writing(Role.SCHEDULER, "place a case") as records:
        case = _still_waiting(desk, records, [seen])[seen.case.case_id]
        now = _offer_in(desk.schedule(records, [case.surgery_date]), case, offer)
        placed = _placed(desk, case, now)
        records.save_cases([placed])
        followed = seen.room == now.block.room
        records.note(_entry(desk, "placed", seen, followed, room=now.block.room, detail=ground(now)))
        return placed


def hold(desk: Desk, seen: Advice, reason: str) -> Case:
    """For today. The case is advised again on the next day, with the reason beside it."""
    with desk.writing(Role.SCHEDULER, "hold a case") as records:
        reason = one_line(reason)
        if not 0 < len(reason) <= limits.MAX_REASON_LENGTH:
            raise InputError(f"Give a reason for the hold, in at most {limits.MAX_REASON_LENGTH} characters.")
        case = _still_waiting(desk, records, [seen])[seen.case.case_id]
        held = case.with_decision(held_on=desk.today, hold_reason=reason)
        records.save_cases([held])
        records.note(_entry(desk, "held", seen, followed=seen.action != "place", detail=reason))
        return held


def undo(desk: Desk, decided: Sequence[Case]) -> None:
    """Put accepted or held cases back on the queue."""
    with desk.writing(Role.SCHEDULER, "undo a decision") as records:
        stored = {case.case_id: case for case in records.cases_named(case.case_id for case in decided)}
        for seen in decided:
            case = stored.get(seen.case_id)
            if case and case.room:
                raise Conflict(
                    f"Case {seen.case_id} is already keyed in, in {case.room}. "
                    "Change it in the scheduling system."
                )
            if not case or not any(_decision(case)) or _decision(case) != _decision(seen):
                raise Conflict(f"Case {seen.case_id} has changed since this list was shown. {_AGAIN}")
            records.mark_undone(case.case_id)
        records.save_cases([case.unplaced().not_held() for case in stored.values()])
        records.note(
            *(
                desk.entry(
                    "undid", case_id=case.case_id, surgery_date=case.surgery_date, room=case.decision.room
                )
                for case in stored.values()
            )
        )


def _still_waiting(desk: Desk, records: Records, seen: Sequence[Advice]) -> dict[str, Case]:
    stored = {case.case_id: case for case in records.cases_named(each.case.case_id for each in seen)}
    for each in seen:
        case, name = stored.get(each.case.case_id), f"Case {each.case.case_id}"
        if case and case.where:
            raise Conflict(f"{name} has already been placed in {case.where}. {_AGAIN}")
        if (
            not case
            or case.cancelled
            or case.surgery_date < desk.today
            or _request(case) != _request(each.case)
        ):
            raise Conflict(f"{name} has changed since this list was shown. {_AGAIN}")
    return stored


def _offer_in(schedule: Schedule, case: Case, seen: Offer) -> Offer:
    offers = schedule.on(case.surgery_date)
    each = next((each for each in offers.rooms.fitting(case) if each.block == seen.block), None)
    if each is None or each.open < seen.open_minutes:
        raise Conflict(
            f"Time in {seen.block.room} on {short_date(case.surgery_date)} has been given away since it was "
            f"shown. {_AGAIN}"
        )
    return offers.describe(each, case)


def _placed(desk: Desk, case: Case, offer: Offer) -> Case:
    return case._replace(decision=Decision(offer.block.room, offer.block.start, offer.start)).with_wait(
        since=case.wait.since or desk.today, until=desk.today
    )


def _entry(
    desk: Desk, action: str, advice: Advice, followed: bool, room: str = "", detail: str = ""
) -> Entry:
    return desk.entry(
        action,
        detail,
        case_id=advice.case.case_id,
        surgery_date=advice.case.surgery_date,
        room=room,
        advice=f"{headline(advice)} {explanation(advice, desk.today)}",
        followed=followed,
    )


def _request(case: Case) -> tuple[object, ...]:
    return case.surgery_date, case.service, case.minutes, case.decision.held_on


def _decision(case: Case) -> tuple[object, ...]:
    return case.decision.room, case.decision.held_on
