"""What an export would change, worked out against the stored cases. Nothing is stored."""

from dataclasses import dataclass, replace
from datetime import date

from sdssp.actions.context import Context, scheduled_hospital
from sdssp.actions.habits import with_habits_if_due
from sdssp.hospital.case import Case
from sdssp.hospital.doubt import FILTERED, Doubt
from sdssp.hospital.events import ONE_DAY
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.export.age import Older, day_made, is_undone_edit, only_adds_history, why_older
from sdssp.intake.export.doubts import room_doubts, seems_filtered, still_open, without_strange_priorities
from sdssp.intake.export.export import Export
from sdssp.intake.export.identity import ids_to_look_up, with_keys
from sdssp.intake.export.meanings import apply_rules, check_meanings, with_safe_guesses
from sdssp.intake.export.merge import Merge, Reach, merge_apart, merged_length, settled_bookings
from sdssp.intake.export.privacy.unmatched import (
    rematched_facts,
    unmatched_facts,
)
from sdssp.intake.export.sites import with_sites
from sdssp.intake.feed import Arrival, day_of
from sdssp.intake.lists import with_list_starts
from sdssp.reports.setup.sites import site_warnings, unused_site_column
from sdssp.reports.today import imports as words
from sdssp.reports.today.conflicts import conflict_count
from sdssp.scheduling.conflicts import Conflict, conflicts_among
from sdssp.store.records import Records


@dataclass(frozen=True)
class Import:
    """What an import changes, or would change, and what is to be said of it."""

    merge: Merge
    aside: Merge  # of the cases in ignored rooms
    as_of: date
    hospital: Hospital  # with the answers that were given or guessed
    record: Imports  # with this export
    doubts: list[Doubt]  # all that are then open, but for those that cases carry
    older: Older | None  # the sign that it is older than the stored one
    warnings: list[str]  # they name no case, but for one that is booked twice
    notes: list[str]  # on what was taken for granted
    guesses: list[str]  # the answers that the page asks for
    noticed: date  # the day on which its undated changes happened
    is_fresh: bool  # it is neither the last file again nor only history
    has_learned: bool = False  # the hospital's habits
    fit_notes: tuple[str, ...] = ()


def plan_import(
    context: Context,
    records: Records,
    export: Export,
    rules: Vocabulary | None,
    as_of: date | None,
    arrival: Arrival | None = None,
) -> Import:
    """Everything that importing this export would store and say."""
    was, last, today = scheduled_hospital(records), records.get(Imports), context.today
    # A scheduled import of a file that nobody renews must not make old data look fresh.
    is_repeat = as_of is None and bool(export.digest) and last.digests[-1:] == (export.digest,)
    made_on = day_made(export, day_of(arrival.written_at), last, today) if arrival else today
    is_later = as_of is None and not is_repeat and made_on == last.as_of  # a given date means its morning
    as_of = as_of or (last.as_of if is_repeat else None) or made_on
    reach = Reach(as_of, export.spans(as_of), last.as_of, is_later)
    is_fresh = as_of != last.as_of or last.digests[-1:] != (export.digest,)

    export, was, is_site_unused = with_sites(export, was)
    export = export.with_second_bookings(as_of)
    stored = _stored_cases(records, export, reach)
    export = replace(export, cases=with_keys(export.cases, stored, reach))

    rules = with_safe_guesses(export, was, rules or was.vocabulary)
    check_meanings(rules, was)
    # Whatever a room's cases were before, this export shows them.
    hospital = replace(was, vocabulary=rules, export=was.export.updated(export.answers), awaiting_import=())
    strange_rooms = export.strange_rooms(hospital, rules)
    # What stands in the id's column of a row that cannot be read may be anything, so it is not stored.
    doubts = [doubt._replace(case_id="") for doubt in export.doubts if doubt.last >= as_of]
    doubts += room_doubts(export, strange_rooms, as_of, is_first=last.as_of is None)
    cases, ignored = apply_rules(export, hospital, rules)
    cases, priority_doubts = without_strange_priorities(cases, export, rules, as_of)

    hospital = with_habits_if_due(records, hospital, stored, cases, as_of)
    length = merged_length(stored, cases)
    cases, ignored = with_list_starts(hospital, cases, length), with_list_starts(hospital, ignored, length)

    cases += settled_bookings(stored, export.cases)
    merge, aside = merge_apart(stored, cases, ignored, hospital.ignored_rooms, reach)
    _spare_unread(merge, export, as_of)
    old_doubts = records.stored_doubts()
    is_filtered = seems_filtered(stored, merge, export, old_doubts, as_of)
    doubts += [*priority_doubts, *still_open(old_doubts, reach)]
    if is_filtered:
        doubts.append(FILTERED)

    older = why_older(export, stored.values(), merge, last, reach, today)
    if older and arrival and is_undone_edit(older, export, merge, last, reach):
        older = None  # nobody is there to insist
    record = last.after(as_of, reach.spans, export.digest, today)
    if older and only_adds_history(export, merge, last):
        older, record, is_fresh = None, last.with_history(reach.spans), False
        rules = replace(rules, has_start_times=was.vocabulary.has_start_times)
        hospital = replace(hospital, vocabulary=rules, awaiting_import=was.awaiting_import)

    conflicts = _new_conflicts(hospital, stored, [*merge.to_store, *aside.to_store], as_of)
    erased = unmatched_facts(was.export, export.answers)
    erased |= rematched_facts(was.export, export.answers, export.headings)
    warnings = [
        *(words.erasure(erased) if last.as_of else ()),
        *words.age_warnings(older, as_of, today, is_repeat),
        *words.merge_warnings(merge, as_of, is_filtered),
        *([] if any(case.room for case in cases) else words.no_rooms(merge)),
        *export.unreadable,
        *words.unknown_values(strange_rooms, export.strange_priorities(rules)),
        *site_warnings(hospital, cases, as_of),
        *words.second_bookings(export),
        *conflict_count(conflicts, are_new=True),
        *words.sense_warnings(cases, hospital, as_of),
        *(words.unmatched_owners(export, hospital) if last.as_of is None else ()),
    ]
    return Import(
        merge=merge,
        aside=aside,
        as_of=as_of,
        hospital=hospital,
        record=record,
        doubts=sorted(set(doubts)),
        older=older,
        noticed=reach.noticed,
        is_fresh=is_fresh,
        has_learned=hospital.habits is not was.habits,
        warnings=warnings,
        notes=[
            *export.notes,
            *(unused_site_column(export) if is_site_unused and not last.as_of else ()),
            *words.stray_dates(export, reach.spans),
        ],
        guesses=words.first_time_notes(was, rules, is_first=last.as_of is None),
    )


def _stored_cases(records: Records, export: Export, reach: Reach) -> dict[str, Case]:
    """By key, the stored cases that the export could change: those of its dates, coming dates and its ids."""
    if not records.has_cases():
        return {}
    first = min(reach.spans[0][0], reach.as_of)
    strays = [day for day in export.cases_on if day < first]
    cases = records.cases_between(first) + (records.cases_on(strays) if strays else [])
    stored = {case.key: case for case in cases}
    for case in records.cases_named(ids_to_look_up(export.cases, stored), duplicates=True):
        stored[case.key] = case
    return stored


def _spare_unread(merge: Merge, export: Export, as_of: date) -> None:
    """A past case whose row could not be read is not missing, and must not count as not having run."""
    unread = {(doubt.case_id, doubt.first) for doubt in export.doubts if doubt.last < as_of}
    merge.missing = [case for case in merge.missing if (case.case_id, case.surgery_date) not in unread]


def _new_conflicts(
    hospital: Hospital, stored: dict[str, Case], new: list[Case], as_of: date
) -> list[Conflict]:
    """The conflicts of the coming cases that the import adds or changes."""
    coming = (case for case in new if case.surgery_date >= as_of and not case.origin.missing)
    booked = {case.key: case for case in coming if case.room}
    dates = {case.surgery_date for case in booked.values()}
    dates |= {case.surgery_date + ONE_DAY for case in booked.values() if case.passes_midnight}
    by_date = {day: list[Case]() for day in dates | {day - ONE_DAY for day in dates}}
    for case in (stored | {case.key: case for case in new}).values():
        if case.surgery_date in by_date and not case.origin.same_as:
            by_date[case.surgery_date].append(case)
    conflicts = []
    for day in sorted(dates):
        conflicts += conflicts_among(hospital, day, by_date[day], booked, by_date[day - ONE_DAY])
    return conflicts
