"""Adding, changing and cancelling a case by hand, and settling those that an export no longer lists."""

from collections.abc import Iterable, Sequence
from datetime import date

from sdssp.actions.desk import Conflict, Desk, scheduled_hospital
from sdssp.cases.case import Case, check_case
from sdssp.cases.events import Event, story_of
from sdssp.cases.merge import newly_seen, revised
from sdssp.model.errors import InputError
from sdssp.model.names import one_line
from sdssp.model.people import Role
from sdssp.model.times import short_date
from sdssp.reports.imports import differences
from sdssp.schedule.look_back import newly_blocked
from sdssp.schedule.rooms import SurgeryDate
from sdssp.store.records import Records


def find_case(desk: Desk, case_id: str) -> Case | None:
    with desk.reading(Role.SCHEDULER, "see cases") as records:
        return next(iter(records.cases_named([one_line(case_id)])), None)


def read_story(desk: Desk, case: Case) -> list[Event]:
    with desk.reading(Role.SCHEDULER, "see cases") as records:
        return story_of(case, records.events_of(case.case_id))


def add_case(desk: Desk, facts: Case) -> Case:
    with desk.writing(Role.SCHEDULER, "add a case") as records:
        facts = _checked(desk, facts)
        if records.cases_named([facts.case_id]):
            raise InputError(f"Case {facts.case_id} exists already. Change that case, or use another id.")
        case = newly_seen(facts._replace(booked_on=facts.booked_on or desk.today), desk.today).with_origin(
            by_hand=True
        )
        records.add_cases([case])
        _note(desk, records, case, "added a case", "")
        return case


def change_case(desk: Desk, seen: Case, facts: Case) -> Case:
    """Also cancels it, or takes a cancellation back. The next export that lists the case overrides this."""
    with desk.writing(Role.SCHEDULER, "change a case") as records:
        old = _as_seen(records, [seen])[0]
        facts = _checked(desk, facts).with_origin(
            minutes_assumed=old.origin.minutes_assumed and old.minutes == facts.minutes
        )
        case = revised(old, facts, desk.today).with_decision(overruled_on=None, overruled_room="")
        if case.not_keyed_in and case.minutes > old.minutes:
            others = [each for each in records.cases_on([case.surgery_date]) if each.case_id != case.case_id]
            if SurgeryDate(scheduled_hospital(records), case.surgery_date, [*others, case]).overbooked:
                case = case.unplaced()
        action = "cancelled a case" if case.cancelled and not old.cancelled else "changed a case"
        records.revise_cases([(old, case)], desk.today)
        _note(desk, records, case, action, differences(old, case))
        return case


def settle_missing(desk: Desk, seen: Sequence[Case], gone: bool) -> None:
    """A case that is gone frees its time. One that is kept counts as added by hand."""
    with desk.writing(Role.SCHEDULER, "confirm a missing case") as records:
        cases = _as_seen(records, seen)
        settled = [
            case.unplaced().not_held().with_origin(missing=False)._replace(cancelled=True)
            if gone
            else case.with_origin(missing=False, by_hand=True)
            for case in cases
        ]
        records.revise_cases(list(zip(cases, settled, strict=True)), desk.today)
        action = "confirmed a case is gone" if gone else "kept a missing case"
        records.note(
            *(desk.entry(action, case_id=case.case_id, surgery_date=case.surgery_date) for case in cases)
        )


def note_blocked(records: Records, dates: Iterable[date]) -> None:
    """Blocking is recorded when it is first seen, because a later cancellation would hide it."""
    hospital, by_date = scheduled_hospital(records), {day: list[Case]() for day in dates}
    for case in records.cases_on(by_date):
        by_date[case.surgery_date].append(case)
    for day, cases in by_date.items():
        if any(case.is_waiting for case in cases):
            records.save_cases(newly_blocked(hospital, day, cases))


def _checked(desk: Desk, facts: Case) -> Case:
    facts = facts._replace(
        case_id=one_line(facts.case_id), service=one_line(facts.service), surgeon=one_line(facts.surgeon)
    )
    check_case(facts)
    if facts.surgery_date < desk.today and not facts.cancelled:
        raise InputError(f"{short_date(facts.surgery_date)} has passed. Choose today or a later date.")
    return facts


def _as_seen(records: Records, seen: Sequence[Case]) -> list[Case]:
    stored = records.cases_named(case.case_id for case in seen)
    if {case.with_wait(displaced=False) for case in stored} != {
        case.with_wait(displaced=False) for case in seen
    }:
        raise Conflict("Someone else has changed the case meanwhile, so nothing was saved. Look at it again.")
    return stored


def _note(desk: Desk, records: Records, case: Case, action: str, detail: str) -> None:
    note_blocked(records, [case.surgery_date])
    records.note(
        desk.entry(action, detail, case_id=case.case_id, surgery_date=case.surgery_date, room=case.where)
    )
