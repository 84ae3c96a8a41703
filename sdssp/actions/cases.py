"""Adding, changing and cancelling a case by hand, and settling those that an export no longer lists."""

from collections.abc import Iterable, Sequence
from datetime import date

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.advice.look_back import newly_displaced
from sdssp.common.clock import short_date
from sdssp.common.errors import InputError
from sdssp.common.names import name_key, one_line
from sdssp.common.roles import Role
from sdssp.hospital.case import Case, check_case
from sdssp.hospital.events import BY_HAND, Event, story_of
from sdssp.intake.apply import newly_seen, parted_from, revised
from sdssp.reports.today.conflicts import case_label, what_is_wrong
from sdssp.reports.today.imports import differences
from sdssp.scheduling.feasible import Fault, Obstacle, faults
from sdssp.scheduling.surgery_date import Assignment, SurgeryDate
from sdssp.store.records import Records


class NeedsOverride(InputError):
    """Nothing was saved. To save it all the same, pass these warnings back."""

    def __init__(self, warnings: list[str]) -> None:
        super().__init__(" ".join(warnings))
        self.warnings = warnings


def find_case(context: Context, case_id: str) -> Case | None:
    with context.reading(Role.SCHEDULER, "see cases") as records:
        return next(iter(records.cases_named([one_line(case_id)])), None)


def read_story(context: Context, case: Case) -> list[Event]:
    with context.reading(Role.SCHEDULER, "see cases") as records:
        return story_of(case, records.events_of(case.key))


def add_case(context: Context, facts: Case, despite: Sequence[str] = ()) -> Case:
    """`despite` are the warnings that the person has seen, and overrides."""
    with context.writing(Role.SCHEDULER, "add a case") as records:
        facts = _checked(context, records, facts)
        if records.cases_named([facts.case_id], duplicates=True):
            raise InputError(f"Case {facts.case_id} exists already. Change that case, or use another id.")
        alike = [
            f"There is already a {case_label(case)} on {short_date(case.surgery_date)}. Is this another one?"
            for case in records.cases_between(context.today)
            if name_key(case.case_id) == name_key(facts.case_id)
        ]
        _insist([*alike, *_warnings(records, None, facts)], despite)
        case = newly_seen(facts._replace(booked_on=facts.booked_on or context.today), context.today)
        case = case.with_origin(by_hand=True, dates_typed=bool(case.other_dates))
        records.add_cases([case], BY_HAND)
        _note(context, records, case, "added a case", " ".join(despite))
        return case


def change_case(context: Context, seen: Case, facts: Case, despite: Sequence[str] = ()) -> Case:
    """Also cancels it, or takes a cancellation back. The next export that lists the case overrides this."""
    with context.writing(Role.SCHEDULER, "change a case") as records:
        old = _as_seen(records, [seen])[0]
        facts = _checked(context, records, facts).with_origin(
            minutes_assumed=old.origin.minutes_assumed and old.minutes == facts.minutes,
            dates_typed=old.origin.dates_typed or old.other_dates != facts.other_dates,
        )
        if facts.surgery_date == old.surgery_date and not (facts.room or facts.cancelled):
            facts = facts._replace(surgery_date=old.as_asked().surgery_date)  # an accepted date stays pending
        # The room that was accepted for a cancelled case is kept, to tell what its time could now take.
        freed = old.decision.room if facts.cancelled else ""
        case = revised(old, facts, context.today).with_decision(overruled_on=None, overruled_room=freed)
        if case.not_keyed_in and _new_faults(records, old, case):
            case = case.unplaced()
        _insist(_warnings(records, old, case), despite)
        action = "cancelled a case" if case.cancelled and not old.cancelled else "changed a case"
        records.revise_cases([(old, case)], context.today, BY_HAND)
        _note(context, records, case, action, " ".join([differences(old, case), *despite]))
        return case


def settle_missing(context: Context, seen: Sequence[Case], gone: bool) -> None:
    """A case that is gone frees its time. One that is kept counts as added by hand."""
    with context.writing(Role.SCHEDULER, "confirm a missing case") as records:
        cases = _as_seen(records, seen)
        settled = [
            case.unplaced().not_held().with_origin(missing=False)._replace(cancelled=True)
            if gone
            else case.with_origin(missing=False, by_hand=True)
            for case in cases
        ]
        records.revise_cases(list(zip(cases, settled, strict=True)), context.today, BY_HAND)
        action = "confirmed a case is gone" if gone else "kept a missing case"
        records.note(*(context.entry(action, case=case) for case in cases))


def settle_duplicate(context: Context, seen: Case, is_same: bool) -> None:
    """A case added by hand is the exported one that stands in for it, or else counts by itself again."""
    with context.writing(Role.SCHEDULER, "confirm a match") as records:
        if not seen.origin.same_as or records.cases_keyed([seen.key], duplicates=True) != [seen]:
            raise Outdated(f"Someone else has answered for case {seen.case_id}, so nothing was changed.")
        real = records.cases_keyed([seen.origin.same_as])
        if is_same:
            records.fold_duplicate(seen, real[0])
        else:
            parted = [parted_from(case, seen, context.today) for case in real]
            records.save_cases([seen.with_origin(same_as=""), *parted])
        action, said = ("confirmed a match", "is") if is_same else ("rejected a match", "is not")
        detail = f"It {said} case {seen.case_id}, which was added by hand."
        records.note(context.entry(action, detail, case=real[0]))


def note_displaced(records: Records, dates: Iterable[date]) -> None:
    """It is recorded when it is first seen, because a later cancellation would hide it."""
    hospital, by_date = scheduled_hospital(records), {day: list[Case]() for day in dates}
    for case in records.cases_on(by_date):
        by_date[case.surgery_date].append(case)
    for day, cases in by_date.items():
        if any(case.is_waiting for case in cases):
            records.save_cases(newly_displaced(hospital, day, cases))


def _new_faults(records: Records, old: Case | None, new: Case) -> list[tuple[Assignment, Fault]]:
    """What this change would make wrong. A fault that the case has already does not stand in its way."""
    surgery_day = SurgeryDate(
        scheduled_hospital(records), new.surgery_date, records.cases_on([new.surgery_date])
    )

    def faults_of(case: Case | None) -> list[tuple[Assignment, Fault]]:
        if not (case and case.where and case.surgery_date == new.surgery_date):
            return []
        assignment = Assignment(case, surgery_day.hospital.room_named(case.where), case.when)
        return [(assignment, fault) for fault in faults(surgery_day, *assignment)]

    known = {(assignment.room, assignment.start, fault) for assignment, fault in faults_of(old)}
    is_longer = old is not None and new.minutes > old.minutes
    return [
        (at, fault) for at, fault in faults_of(new) if is_longer or (at.room, at.start, fault) not in known
    ]


def _warnings(records: Records, old: Case | None, new: Case) -> list[str]:
    found = _new_faults(records, old, new) if new.room else []
    for assignment, fault in found:
        if fault.obstacle == Obstacle.ROOM_TAKEN:
            raise InputError(
                f"Nothing was saved, because {what_is_wrong(assignment, fault)}. "
                "Choose another time or room, "
                "or leave the room empty to get advice."
            )
    clauses = [what_is_wrong(*each) for each in found]
    return [f"{clause[0].upper()}{clause[1:]}." for clause in clauses]


def _insist(warnings: list[str], despite: Sequence[str]) -> None:
    if not set(warnings) <= set(despite):
        raise NeedsOverride(warnings)


def _checked(context: Context, records: Records, facts: Case) -> Case:
    texts = {name: one_line(getattr(facts, name)) for name in ("case_id", "service", "surgeon", "procedure")}
    surgeon = scheduled_hospital(records).surgeon(texts["surgeon"])
    texts["service"] = texts["service"] or (surgeon.service if surgeon else "")
    facts = facts._replace(**texts, needs=tuple(map(one_line, facts.needs)))  # type: ignore[arg-type]
    check_case(facts)
    if facts.surgery_date < context.today and not facts.cancelled:
        raise InputError(f"{short_date(facts.surgery_date)} has passed. Choose today or a later date.")
    return facts


def _as_seen(records: Records, seen: Sequence[Case]) -> list[Case]:
    stored = records.cases_keyed(case.key for case in seen)
    if {case.with_wait(displaced=False) for case in stored} != {
        case.with_wait(displaced=False) for case in seen
    }:
        raise Outdated("Someone else has changed the case meanwhile, so nothing was saved. Look at it again.")
    return stored


def _note(context: Context, records: Records, case: Case, action: str, detail: str) -> None:
    note_displaced(records, [case.surgery_date])
    records.note(context.entry(action, detail, case=case, room=case.where))
