"""Importing an export: all of it or nothing."""

from dataclasses import dataclass, replace
from datetime import date

from sdssp.actions.cases import note_displaced
from sdssp.actions.context import Context, scheduled_hospital
from sdssp.actions.demand import fitted_demand
from sdssp.common import limits
from sdssp.common.bulk import in_bulk
from sdssp.common.clock import long_date
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.common.roles import Role
from sdssp.forecast.demand import Demand
from sdssp.hospital.answers import Answers
from sdssp.hospital.case import Case
from sdssp.hospital.events import ONE_DAY
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.apply import Merge, merge_export
from sdssp.intake.export.export import Export, apply_rules, check_meanings, with_safe_guesses
from sdssp.reports.shared.words import count
from sdssp.reports.today import imports as words
from sdssp.reports.today.alerts import overruling
from sdssp.reports.today.conflicts import conflict_count
from sdssp.scheduling.conflicts import Conflict, conflicts_on
from sdssp.scheduling.surgery_date import SurgeryDate
from sdssp.store.records import Records

RECENT_FILES = 60


@dataclass(frozen=True)
class Import:
    merge: Merge
    as_of: date
    warnings: list[str]  # they name no case, but for one that is booked twice
    notes: list[str]  # on what was taken for granted
    guesses: list[str]  # the answers that the page asks for
    hospital: Hospital  # with the answers that were given or guessed
    aside: Merge  # of the cases in ignored rooms
    fit_notes: tuple[str, ...] = ()


def read_rules(context: Context) -> Answers:
    return importing_hospital(context).export


def importing_hospital(context: Context) -> Hospital:
    with context.reading(Role.SCHEDULER, "import cases") as records:
        return scheduled_hospital(records)


def remember_answers(context: Context, given: Answers) -> None:
    with context.writing(Role.SCHEDULER, "change how exports are read") as records:
        hospital = scheduled_hospital(records)
        records.put(replace(hospital, export=hospital.export.updated(given)))
        records.note(context.entry("changed how exports are read"))


@in_bulk()
def preview_import(
    context: Context, export: Export, rules: Vocabulary | None = None, as_of: date | None = None
) -> Import:
    with context.reading(Role.SCHEDULER, "import cases") as records:
        return _plan(context, records, export, rules, as_of)


@in_bulk()
def import_export(
    context: Context,
    export: Export,
    rules: Vocabulary | None = None,
    as_of: date | None = None,
    skip_unreadable: bool = False,
) -> Import:
    """`rules` are the hospital's meanings with any new ones, and `as_of` is the morning of the export."""
    with context.writing(Role.SCHEDULER, "import cases", check=True) as records:
        if export.unreadable and not skip_unreadable:
            raise InputError(" ".join([*export.unreadable, words.UNREADABLE_REMEDY]))
        plan, old = _plan(context, records, export, rules, as_of), records.get(Imports)
        merge, first, was_empty = plan.merge, old.first_as_of or plan.as_of, not records.has_cases()
        new = Imports(
            as_of=plan.as_of,
            first_as_of=min(first, plan.as_of) if first > context.today else first,  # a slip is put right
            newest_booking=export.newest_booking,
            digests=(*(digest for digest in old.digests if digest != export.digest), export.digest)[
                -RECENT_FILES:
            ],
            spans=old.spans_with(export.span),
        )
        if merge.to_store or plan.aside.to_store or new != old or plan.hospital != records.get(Hospital):
            records.put(plan.hospital)
            records.put(new)
            records.add_cases([*merge.added, *plan.aside.added])
            records.revise_cases([*merge.changed, *plan.aside.changed], plan.as_of - ONE_DAY)
            records.save_cases([*merge.missing, *merge.duplicates])
            note_displaced(
                records, {case.surgery_date for case in merge.to_store if case.surgery_date >= plan.as_of}
            )
            records.note(
                context.entry(
                    "imported", f"As of {long_date(plan.as_of)}. {words.import_summary(merge, done=True)}"
                ),
                *(
                    context.entry(
                        "import overruled",
                        overruling(case),
                        case=case,
                    )
                    for case in merge.overruled
                ),
            )
        return replace(
            plan, fit_notes=tuple(_first_fit(context, records, merge.added if was_empty else None))
        )


def _plan(
    context: Context, records: Records, export: Export, rules: Vocabulary | None, as_of: date | None
) -> Import:
    hospital, last = scheduled_hospital(records), records.get(Imports)
    # A scheduled import of a file that nobody renews must not make old data look fresh.
    repeated = as_of is None and bool(export.digest) and last.digests[-1:] == (export.digest,)
    as_of = as_of or (last.as_of if repeated else None) or context.today
    span, export = export.span, export.with_second_bookings(as_of)
    rules = with_safe_guesses(export, hospital, rules or hospital.vocabulary)
    check_meanings(rules, hospital)
    cases, ignored = apply_rules(export, hospital, rules)
    stored = {case.key: case for case in records.cases_between(min(span[0], as_of))}
    if records.has_cases():
        unseen = (case.key for case in export.cases if case.key not in stored)
        stored |= {case.key: case for case in records.cases_keyed(unseen, duplicates=True)}
    # Whatever a room's cases were before, this export shows them.
    hospital_now = replace(
        hospital, vocabulary=rules, export=hospital.export.updated(export.answers), awaiting_import=()
    )
    cases += export.settled_bookings(stored)
    merge, aside = _merges(hospital_now, stored, cases, ignored, as_of, span, is_first=last.as_of is None)
    warnings = [
        *words.age_warnings(export, last, as_of, context.today, repeated),
        *words.merge_warnings(merge, as_of),
        *([] if any(case.room for case in cases) else words.no_rooms(merge)),
        *export.unreadable,
        *words.second_bookings(export),
        *conflict_count(
            _new_conflicts(hospital_now, stored, [*merge.to_store, *aside.to_store], as_of), are_new=True
        ),
        *words.sense_warnings(cases, hospital, as_of),
        *(words.unmatched_owners(export, hospital) if last.as_of is None else ()),
    ]
    guesses = words.first_time_notes(hospital, rules, is_first=last.as_of is None)
    return Import(merge, as_of, warnings, list(export.notes), guesses, hospital_now, aside)


def _merges(
    hospital: Hospital,
    stored: dict[str, Case],
    cases: list[Case],
    ignored: list[Case],
    as_of: date,
    span: tuple[date, date],
    is_first: bool,
) -> tuple[Merge, Merge]:
    """The export's changes, and apart from them those in ignored rooms, which nobody is told of.

    A coming case in an ignored room is stored only because it keeps its surgeon busy.
    """
    rooms = hospital.ignored_rooms
    if not rooms:
        return merge_export(stored, cases, as_of, span, is_first), Merge()
    counted, listed = {case.key for case in cases}, {case.key for case in ignored}
    aside = {name: old for name, old in stored.items() if name_key(old.room) in rooms and name not in counted}
    others = {name: old for name, old in stored.items() if name not in aside}
    # A stored case that moves to an ignored room must still give up its time here.
    moved = [case for case in ignored if case.key in others]
    busy = [
        case
        for case in ignored
        if case.key in aside or (case.key not in others and case.surgeon and case.surgery_date >= as_of)
    ]
    gone = [
        old._replace(cancelled=True)
        for name, old in aside.items()
        if name not in listed and as_of <= old.surgery_date <= span[1]
    ]
    unlisted = replace(merge_export(aside, [*busy, *gone], as_of, span, is_first), missing=[])
    return merge_export(others, [*cases, *moved], as_of, span, is_first), unlisted


def _new_conflicts(
    hospital: Hospital, stored: dict[str, Case], new: list[Case], as_of: date
) -> list[Conflict]:
    """Those of the coming cases that the import adds or changes."""
    booked = {case.key: case for case in new if case.room and case.surgery_date >= as_of}
    by_date = {case.surgery_date: list[Case]() for case in booked.values()}
    for case in (stored | {case.key: case for case in new}).values():
        if case.surgery_date in by_date and not case.origin.same_as:
            by_date[case.surgery_date].append(case)
    return [
        conflict
        for day, cases in by_date.items()
        for conflict in conflicts_on(SurgeryDate(hospital, day, cases), booked)
    ]


def _first_fit(context: Context, records: Records, stored: list[Case] | None) -> list[str]:
    """Later fits need the manager's consent, because owners are told what is kept for them."""
    if records.get(Demand).fitted_on:
        return []
    demand = fitted_demand(records, stored)
    if not demand.fitted_on:
        return [f"No owner has {limits.MIN_OWNER_DATES} dates of history yet, so release days apply."]
    owners = count(len({fitted.owner for fitted in demand.owners}), "owner")
    records.put(demand)
    records.note(context.entry("fitted demand", f"for {owners}"))
    return [
        f"The booking habits of {owners} were learned. "
        "They stay as they are until you learn them again in Set-up, under Reserved time."
    ]
