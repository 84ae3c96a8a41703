"""Adding, changing and cancelling a case by hand, and settling what an export has left in doubt."""

from collections.abc import Iterable, Sequence
from datetime import date

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.actions.habits import restart_lists
from sdssp.advice.look_back import newly_displaced
from sdssp.common import limits
from sdssp.common.clock import long_date, short_date
from sdssp.common.errors import InputError
from sdssp.common.names import name_key, one_line
from sdssp.common.roles import Role
from sdssp.hospital.case import Case, check_case, new_key
from sdssp.hospital.doubt import FILTERED, Doubt, DoubtKind
from sdssp.hospital.events import BY_HAND, ONE_DAY, Event, story_of
from sdssp.intake.apply import apply_change, cancel
from sdssp.intake.duplicates import parted_from, standing_in
from sdssp.intake.lists import in_list_order, with_list_starts
from sdssp.reports.today.case_changes import differences
from sdssp.reports.today.conflicts import case_label, what_is_wrong
from sdssp.scheduling.conflicts import faults_after_midnight
from sdssp.scheduling.feasible import Fault, Obstacle, faults
from sdssp.scheduling.surgery_date import Assignment, SurgeryDate
from sdssp.store.records import Records


class NeedsOverride(InputError):
    """Nothing was saved. To save it all the same, pass these warnings back."""

    def __init__(self, warnings: list[str]) -> None:
        super().__init__(" ".join(warnings))
        self.warnings = warnings


def find_case(context: Context, case_id: str) -> Case | None:
    """The case with this id. Of several, it is the latest."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        return _latest_named(records, case_id)


def read_story(context: Context, case: Case) -> list[Event]:
    """All that has happened to a case."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        return story_of(case, records.events_of(case.key))


def add_case(context: Context, facts: Case, despite: Sequence[str] = ()) -> Case:
    """Store a typed case. `despite` are the warnings that the person has seen, and overrides."""
    with context.writing(Role.SCHEDULER, "add a case") as records:
        facts = _checked(context, records, facts)
        namesakes = records.cases_named([facts.case_id], duplicates=True)
        if any(case.surgery_date >= context.today for case in namesakes):
            raise InputError(f"Case {facts.case_id} exists already. Change that case, or use another id.")
        if namesakes:
            facts = facts._replace(own_key=new_key(facts, {case.key for case in namesakes}))
        coming = records.cases_between(context.today)
        alike = [case for case in coming if name_key(case.case_id) == name_key(facts.case_id)]
        questions = [
            f"There is already a {case_label(case)} on {long_date(case.surgery_date)}. Is this another one?"
            for case in (*namesakes, *alike)
        ]
        _insist([*questions, *_warnings(records, None, facts)], despite)
        case = apply_change(None, facts, context.today, BY_HAND)
        records.add_cases([case], BY_HAND)
        _note(context, records, case, "added a case", " ".join(despite))
        return case


def change_case(context: Context, seen: Case, facts: Case, despite: Sequence[str] = ()) -> Case:
    """Change, cancel or reinstate a case. The next export that lists the case overrides this."""
    with context.writing(Role.SCHEDULER, "change a case") as records:
        old = _as_seen(records, [seen])[0]
        case = apply_change(old, _checked(context, records, facts), context.today, BY_HAND)
        if case.not_keyed_in and _new_faults(records, old, case):
            case = case.unplaced()
        if case.is_waiting:  # it is now a request like any other, which no undo cancels
            case = case.with_origin(from_search=False)
        _insist(_warnings(records, old, case), despite)
        action = "cancelled a case" if case.cancelled and not old.cancelled else "changed a case"
        records.revise_cases([(old, case)], context.today, BY_HAND)
        _note(context, records, case, action, " ".join([differences(old, case), *despite]), old.surgery_date)
        return case


def settle_missing(context: Context, seen: Sequence[Case], gone: bool, typed_number: str = "") -> None:
    """Cancel cases that the export lacks, or keep them as if added by hand.

    To cancel more than a few at once, the person must have typed how many.
    """
    with context.writing(Role.SCHEDULER, "confirm a missing case") as records:
        if (
            gone
            and len(seen) > limits.FEW_MISSING
            and typed_number.strip().replace(",", "") != str(len(seen))
        ):
            raise InputError(f"Nothing was cancelled. To cancel all {len(seen):,} cases, type that number.")
        changes = []
        for case in _as_seen(records, seen):
            settled = cancel(case, context.today) if gone else case.with_origin(missing=False, by_hand=True)
            changes.append((case, settled))
        records.revise_cases(changes, context.today, BY_HAND)
        restart_lists(records, scheduled_hospital(records), {case.surgery_date for case in seen})
        if len(records.missing_since(context.today)) <= limits.FEW_MISSING:
            records.replace_doubts([doubt for doubt in records.stored_doubts() if doubt != FILTERED])
        action = "confirmed a case is gone" if gone else "kept a missing case"
        records.note(*(context.entry(action, case=case) for case, _ in changes))


def settle_doubt(context: Context, doubt: Doubt) -> None:
    """A person has checked an assumed length, or a stored doubt, and found nothing wrong."""
    with context.writing(Role.SCHEDULER, "settle a doubt") as records:
        case = next(iter(records.cases_keyed([doubt.case_key])), None)
        doubts = records.stored_doubts()
        if doubt.kind == DoubtKind.ASSUMED_LENGTH and case and case.origin.minutes_assumed:
            records.save_cases([case.with_origin(minutes_assumed=False)])
        elif doubt in doubts:
            records.replace_doubts([other for other in doubts if other != doubt])
        else:
            raise Outdated("That has been settled meanwhile, so nothing was changed.")
        records.note(context.entry("settled a doubt", f"{doubt.kind.capitalize()}.", case=case))


def settle_duplicate(context: Context, seen: Case, is_same: bool) -> None:
    """Confirm that a case added by hand is the exported one that stands in for it, or count it again."""
    with context.writing(Role.SCHEDULER, "confirm a match") as records:
        real = next(iter(records.cases_keyed([seen.origin.same_as])), None)
        if not real or records.cases_keyed([seen.key], duplicates=True) != [seen]:
            raise Outdated(f"Case {seen.case_id} has been answered for meanwhile, so nothing was changed.")
        if is_same:
            _fold(context, records, seen, real)
        else:
            records.save_cases([seen.with_origin(same_as=""), parted_from(real, seen, context.today)])
            detail = f"It is not case {seen.case_id}, which was added by hand."
            records.note(context.entry("rejected a match", detail, case=real))


def match_case(context: Context, seen: Case, real_id: str) -> Case:
    """Drop a case added by hand, because the export has it under `real_id`. Returns the exported case."""
    with context.writing(Role.SCHEDULER, "confirm a match") as records:
        typed, real = _as_seen(records, [seen])[0], _latest_named(records, real_id)
        if not typed.origin.by_hand:
            raise InputError(
                f"Case {typed.case_id} comes from an export. Change it in the scheduling system."
            )
        if not real or real.origin.by_hand:
            raise InputError(
                f'No export has had a case "{one_line(real_id)[:40]}". Check the id, or import again.'
            )
        if real.surgery_date == typed.surgery_date and real.is_waiting:
            real = standing_in(real, typed, context.today)
            records.save_cases([real])
        _fold(context, records, typed, real)
        return real


def _fold(context: Context, records: Records, typed: Case, real: Case) -> None:
    records.fold_duplicate(typed, real)
    detail = f"It is case {typed.case_id}, which was added by hand."
    records.note(context.entry("confirmed a match", detail, case=real))


def _latest_named(records: Records, case_id: str) -> Case | None:
    cases = records.cases_named([one_line(case_id)])
    return max(cases, key=lambda case: (not case.is_second_booking, case.surgery_date), default=None)


def note_displaced(records: Records, dates: Iterable[date]) -> None:
    """Record the owners' cases that guests keep out now, since a later cancellation would hide it."""
    hospital, by_date = scheduled_hospital(records), {day: list[Case]() for day in dates}
    for case in records.cases_on(by_date):
        by_date[case.surgery_date].append(case)
    overnight = records.cases_into(by_date)
    for day, cases in by_date.items():
        if any(case.is_waiting for case in cases):
            eve = [case for case in overnight if case.surgery_date == day - ONE_DAY]
            records.save_cases(newly_displaced(hospital, day, cases, eve))


def _new_faults(records: Records, old: Case | None, new: Case) -> list[tuple[Assignment, Fault]]:
    """What this change would make wrong. A fault that the case has already does not stand in its way."""
    hospital, day = scheduled_hospital(records), new.surgery_date
    cases = records.cases_on([day])
    if hospital.repeats_starts(new.room) or any(case.follows and case.room == new.room for case in cases):
        # The cases that follow it down a list move with its end.
        cases = with_list_starts(
            hospital, in_list_order([*(case for case in cases if case.key != new.key), new])
        )
        new = next(case for case in cases if case.key == new.key)
    surgery_day = SurgeryDate(hospital, day, cases, records.cases_into([day]))

    def faults_of(case: Case | None) -> list[tuple[Assignment, Fault]]:
        if not (case and case.where and case.surgery_date == new.surgery_date):
            return []
        assignment = Assignment(case, surgery_day.hospital.room_named(case.where), case.when)
        found = faults(surgery_day, *assignment)
        if case.passes_midnight:
            found += faults_after_midnight(hospital, case, records.cases_on([day + ONE_DAY]))
        return [(assignment, fault) for fault in found]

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
    hospital = scheduled_hospital(records)
    site = hospital.site_named(new.site)
    if (
        site
        and hospital.site_of(new.room) not in ("", site)
        and not (old and (old.room, old.site) == (new.room, new.site))
    ):
        raise InputError(
            f"Nothing was saved, because {new.room} is not at {site}. Change the room or the site."
        )
    clauses = [what_is_wrong(assignment, fault) for assignment, fault in found]
    return [f"{clause[0].upper()}{clause[1:]}." for clause in clauses]


def _insist(warnings: list[str], despite: Sequence[str]) -> None:
    if not set(warnings) <= set(despite):
        raise NeedsOverride(warnings)


def _checked(context: Context, records: Records, facts: Case) -> Case:
    texts = {name: one_line(getattr(facts, name)) for name in ("case_id", "service", "surgeon", "procedure")}
    surgeon = scheduled_hospital(records).surgeon(texts["surgeon"].partition(";")[0])
    texts["service"] = texts["service"] or (surgeon.service if surgeon else "")
    facts = facts._replace(**texts, needs=tuple(map(one_line, facts.needs)))  # type: ignore[arg-type]
    first, *others = [name.strip() for name in facts.surgeon.split(";")] + list(
        map(one_line, facts.other_surgeons)
    )
    others = [name for name in dict.fromkeys(others) if name and name_key(name) != name_key(first)]
    facts = facts._replace(surgeon=first, other_surgeons=tuple(others))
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


def _note(context: Context, records: Records, case: Case, action: str, detail: str, *earlier: date) -> None:
    restart_lists(records, scheduled_hospital(records), {case.surgery_date, *earlier})
    note_displaced(records, [case.surgery_date])
    records.note(context.entry(action, detail, case=case, room=case.where))
