"""Studying changes to the weekly block schedule, applying them from a date, and undoing them."""

import threading
from collections.abc import Hashable, Sequence
from dataclasses import replace
from datetime import date

from cachetools import LRUCache

from sdssp.actions.committee.review import stored_past
from sdssp.actions.committee.worker import Job
from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.actions.demand import demand_with_new_blocks, recent_cases
from sdssp.common import limits
from sdssp.common.clock import long_date
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.common.roles import Role
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.case import Case
from sdssp.hospital.changes.reassignment import AppliedChange, Reassignment, applied, reassigned, undone
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.reports.allocation import changes as words
from sdssp.review.allocation.proposals import Allocation, allocate
from sdssp.review.allocation.study import Study
from sdssp.store.records import Records

_studies: LRUCache[Hashable, Study] = LRUCache(4)
_jobs: LRUCache[Hashable, Job[Allocation]] = LRUCache(4)
_lock = threading.Lock()  # visitors share the caches


def read_study(context: Context) -> Study:
    """The standing schedule with the past requests, ready to try changes on."""
    with context.reading(Role.VIEWER, "see the blocks' use") as records:
        state = study_state(context, records)
        with _lock:
            study = _studies.get(state)
        if study:
            return study
        past = stored_past(records, with_events=False)
    study = Study(past, context.today)
    with _lock:
        return _studies.setdefault(state, study)


def start_allocation(context: Context, site: str = "") -> Job[Allocation]:
    """Begin working out the proposals in a worker, or join whoever has."""
    with context.reading(Role.VIEWER, "see the blocks' use") as records:
        state = study_state(context, records), site
        with _lock:
            job = _jobs.get(state)
        if job and not job.has_failed:
            return job
        past = stored_past(records, with_events=False)
    with _lock:
        if _jobs.get(state) is job:
            _jobs[state] = Job(allocate, past, context.today, limits.DEFAULT_PROPOSALS, site)
        return _jobs[state]


def finished_allocation(context: Context, site: str = "") -> Allocation | None:
    """The proposals, if they have been worked out already."""
    with context.reading(Role.VIEWER, "see the blocks' use") as records:
        state = study_state(context, records), site
    with _lock:
        job = _jobs.get(state)
    return job.if_ready if job else None


def allocate_here(context: Context, most: int, site: str | None = None) -> Allocation:
    """Work the proposals out in this process, for a command or a script."""
    with context.reading(Role.VIEWER, "see the blocks' use") as records:
        past = stored_past(records, with_events=False)
    return allocate(past, context.today, most, past.hospital.chosen_site(site))


def study_state(context: Context, records: Records) -> Hashable:
    """A mark that differs after an import or a change of set-up. A morning's decisions leave it as it is."""
    setup = replace(scheduled_hospital(records), asks=())
    imports = records.get(Imports)
    past_cases = records.count_cases(imports.as_of or date.min)
    return context.database.name, context.today, repr(setup), imports, past_cases


def affected_cases(
    context: Context, changes: Sequence[Reassignment], starts: date
) -> list[tuple[Case, Reassignment]]:
    """The booked cases that these changes would leave in another's block or in closed time, by date."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        hospital = scheduled_hospital(records)
        cases = [case for case in records.cases_between(max(starts, context.today)) if case.where]
    affected = []
    for change in changes:
        for case in cases:
            is_at_home = change.to == NOBODY or name_key(change.to or "") in hospital.owners_of(case)
            if not is_at_home and _lies_in(hospital, case, change):
                affected.append((case, change))
    return sorted(affected, key=lambda pair: (pair[0].surgery_date, pair[0].where, pair[0].when or 0))


def apply_changes(context: Context, changes: Sequence[Reassignment], starts: date) -> str:
    """Change the weekly schedule from that surgery date on. No case is moved."""
    with context.writing(Role.ADMINISTRATOR, "change the block schedule") as records:
        if not changes:
            raise InputError("No change is chosen, so nothing was applied. Tick at least one.")
        if starts < context.today:
            raise InputError(f"{long_date(starts)} has passed. Choose today or a later date.")
        hospital = scheduled_hospital(records)
        blocks, made = hospital.blocks, []
        for change in changes:
            try:
                made.append(applied(blocks, change, starts))
            except InputError as error:
                raise Outdated(f"Nothing was applied. {error}") from None
            blocks = reassigned(blocks, [change], starts)
        undoable = (*hospital.reassignments, *made)[-limits.MAX_UNDOABLE_BLOCK_CHANGES :]
        _store(records, replace(hospital, blocks=blocks, reassignments=undoable))
        for change in changes:
            detail = words.applied_detail(change, starts)
            records.note(context.entry("changed the block schedule", detail, room=change.room))
    return words.applied_sentence(len(changes), starts)


def undo_change(context: Context, record: AppliedChange) -> str:
    """Take an applied change back. Dates that have passed under it stay as they were."""
    with context.writing(Role.ADMINISTRATOR, "change the block schedule") as records:
        hospital = scheduled_hospital(records)
        if record not in hospital.reassignments:
            raise Outdated("That change has been undone meanwhile, so nothing was changed.")
        others = tuple(other for other in hospital.reassignments if other != record)
        blocks = undone(hospital.blocks, record, context.today)
        _store(records, replace(hospital, blocks=blocks, reassignments=others))
        detail = words.applied_detail(record.change, record.starts)
        records.note(context.entry("undid a change of the block schedule", detail, room=record.change.room))
    return f"Undone: {detail}"


def _lies_in(hospital: Hospital, case: Case, change: Reassignment) -> bool:
    """Whether a booked case takes some of the time that changes hands."""
    if case.surgery_date.weekday() != change.weekday or hospital.room_named(case.where) != change.room:
        return False
    if case.when is not None and not change.start - case.minutes < case.when < change.end:
        return False
    return any(
        change.takes_from(block) and replace(block, weeks=change.weeks).runs_on(case.surgery_date)
        for block in hospital.usual_blocks_on(case.surgery_date)
    )


def _store(records: Records, hospital: Hospital) -> None:
    """Store the changed schedule, and a demand for each owner on a weekday that is new to them."""
    records.put(hospital)
    records.put(demand_with_new_blocks(records, records.get(Demand), recent_cases(records)))
