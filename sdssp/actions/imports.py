"""Importing an export: all of it or nothing."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from sdssp.actions.cases import note_displaced
from sdssp.actions.context import Context, scheduled_hospital
from sdssp.actions.demand import fitted_demand, recent_cases
from sdssp.actions.habits import restart_lists
from sdssp.actions.import_plan import Import, plan_import
from sdssp.actions.lengths import relearn_if_due, relearn_lengths
from sdssp.actions.sites import relearn_sites
from sdssp.common import limits
from sdssp.common.bulk import in_bulk
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.forecast.demand import Demand
from sdssp.hospital.answers import Answers
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.export.export import Export
from sdssp.intake.export.privacy.unmatched import (
    rematched_facts,
    unmatched_facts,
    unscreened_texts,
    without_values_of,
)
from sdssp.intake.feed import Arrival, Feed, day_of
from sdssp.reports.today import imports as words
from sdssp.reports.today.alerts import overruling
from sdssp.store.erasing import erase_facts, erase_replaced
from sdssp.store.records import Records


class OlderExport(InputError):
    """The export was made before the stored one. Nothing was imported."""


class UnreadableRows(InputError):
    """Rows that cannot be read may hold booked time. Nothing was imported."""


def read_rules(context: Context) -> Answers:
    """The remembered answers about how to read the export."""
    return importing_hospital(context).export


def importing_hospital(context: Context) -> Hospital:
    """The set-up, for a person who may import."""
    with context.reading(Role.SCHEDULER, "import cases") as records:
        return scheduled_hospital(records)


def remember_answers(context: Context, given: Answers) -> None:
    """Store answers about how to read the export."""
    with context.writing(Role.SCHEDULER, "change how exports are read") as records:
        hospital = scheduled_hospital(records)
        records.put(replace(hospital, export=hospital.export.updated(given)))
        records.note(context.entry("changed how exports are read"))
        _erase(context, records, unmatched_facts(hospital.export, given))


@in_bulk()
def preview_import(
    context: Context, export: Export, rules: Vocabulary | None = None, as_of: date | None = None
) -> Import:
    """What `import_export` would do. Nothing is stored."""
    with context.reading(Role.SCHEDULER, "import cases") as records:
        return plan_import(context, records, export, rules, as_of)


@in_bulk()
def import_export(
    context: Context,
    export: Export,
    rules: Vocabulary | None = None,
    as_of: date | None = None,
    skip_unreadable: bool = False,
    allow_older: bool = False,
    arrival: Arrival | None = None,
) -> Import:
    """Store an export. `rules` are the hospital's meanings with any new ones, and `as_of` is its morning.

    It is refused if a row that cannot be read may hold booked time, or if it is older than the stored one,
    unless the person has said to go on. `arrival` is its file in the watched folder, which is imported once.
    """
    recent = min(as_of or context.today, context.today) - timedelta(limits.PASSED_CASE_DAYS)
    with context.writing(Role.SCHEDULER, "import cases", check=min([recent, *export.cases_on])) as records:
        if arrival:
            records.get(Feed).refuse_repeat(arrival)
        if export.hides_bookings(min(as_of or context.today, context.today)) and not skip_unreadable:
            raise UnreadableRows(
                " ".join([*export.unreadable, words.UNREADABLE]),
                on_page="Correct them, or skip them.",
                in_command="Correct them, or add --skip-unreadable.",
            )
        remembered = records.get(Hospital).export
        # What another column replaces goes first, so that the new values stay.
        _erase(context, records, rematched_facts(remembered, export.answers, export.headings))
        plan = plan_import(context, records, export, rules, as_of, arrival)
        if plan.older and not allow_older:
            raise OlderExport(
                f"{words.older_sentence(plan.older)} Nothing was imported. Import the latest export.",
                in_command="If this one is right after all, add --allow-older.",
            )
        was_empty = not records.has_cases()
        _store(context, records, plan)
        _note_time(records, plan, arrival)
        if not was_empty:
            _erase(context, records, unmatched_facts(remembered, export.answers))
        fit_notes = _first_fit(context, records, plan.merge.added if was_empty else None)
        return replace(plan, fit_notes=tuple(fit_notes))


def _erase(context: Context, records: Records, facts: set[str]) -> None:
    """Erase the values of columns that are no longer matched, wherever they are stored."""
    if facts:
        erase_facts(records.connection, facts)
        records.put(without_values_of(records.get(Hospital), facts))
        relearn_lengths(records)
        relearn_sites(records)
        records.note(context.entry("erased a column", words.fact_names(facts)))


def _store(context: Context, records: Records, plan: Import) -> None:
    merge, aside = plan.merge, plan.aside
    before = records.get(Imports), records.get(Hospital), records.stored_doubts()
    if not (merge.to_store or aside.to_store) and before == (plan.record, plan.hospital, plan.doubts):
        return
    records.put(plan.hospital)
    records.put(plan.record)
    records.replace_doubts(plan.doubts)
    records.add_cases([*merge.added, *aside.added])
    records.revise_cases([*merge.changed, *aside.changed], plan.noticed)
    erase_replaced(records.connection, unscreened_texts([*merge.changed, *aside.changed], plan.hospital))
    records.save_cases([*merge.missing, *merge.duplicates])
    if plan.has_learned and before[0].as_of:  # for the stored dates that this export lacks
        restart_lists(records, plan.hospital)
    relearn_if_due(records, [*merge.to_store, *aside.to_store])
    relearn_sites(records)
    note_displaced(records, {case.surgery_date for case in merge.to_store if case.surgery_date >= plan.as_of})
    records.note(
        context.entry("imported", words.import_entry(merge, plan.as_of, plan.older)),
        *(context.entry("import overruled", overruling(case), case) for case in merge.overruled),
    )


def _note_time(records: Records, plan: Import, arrival: Arrival | None) -> None:
    """Store when the export was made: when its file was written, if that fits its date, or else now."""
    feed = before = records.get(Feed)
    made_at = datetime.now(UTC)
    if arrival:
        if day_of(arrival.written_at) == plan.as_of and plan.is_fresh:
            made_at = arrival.written_at
        feed = feed.with_export(arrival, made_at)
    if plan.is_fresh:
        feed = replace(feed, fresh_at=made_at if day_of(made_at) == plan.as_of else None)
    if feed != before:
        records.put(feed)


def _first_fit(context: Context, records: Records, stored: list[Case] | None) -> list[str]:
    """Learn the owners' habits, if that has not been done. Later fits need the manager's consent."""
    if records.get(Demand).fitted_on:
        return []
    cases = recent_cases(records, stored)
    demand = fitted_demand(records, cases)
    if demand.fitted_on:
        records.put(demand)
        records.note(context.entry("fitted demand", f"for {words.fitted_owners(demand)}"))
    return [words.first_fit(demand, cases)]
