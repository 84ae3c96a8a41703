"""The scorecard and the review of the stored hospital. Nothing here changes anything.

Results are shared among visitors, so they hold no case. Each is cached under a digest of its whole input.
"""

import hashlib
import threading
from collections.abc import Hashable
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from cachetools import LRUCache

from sdssp.actions.committee.worker import Job
from sdssp.actions.context import Context, scheduled_hospital
from sdssp.common import limits
from sdssp.common.roles import Role
from sdssp.hospital.events import ONE_DAY
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Goal
from sdssp.hospital.records import Imports
from sdssp.review.outcomes import Displaced
from sdssp.review.period import Past, Period
from sdssp.review.review import Name, Review, displaced_cases, review
from sdssp.review.scorecard import Scorecard, scorecard
from sdssp.store.records import Records


class _Inputs(NamedTuple):
    """Digests of all that a review depends on, but for its goal."""

    study: str  # the period, the cases and the set-up
    policies: str  # those in force


_scorecards: LRUCache[Hashable, Scorecard] = LRUCache(16)  # by the state of the database
_inputs: LRUCache[Hashable, _Inputs] = LRUCache(64)  # likewise
_jobs: LRUCache[tuple[_Inputs, Goal], Job[Review]] = LRUCache(16)
_lock = threading.Lock()  # visitors share the caches


def read_scorecard(
    context: Context,
    first: date | None = None,
    last: date | None = None,
    stretch: int = limits.DEFAULT_RECLAIMABLE_MINUTES,
    site: str | None = None,
) -> Scorecard:
    """Each owner's use of its blocks, by default over the last year and at every site."""
    with context.reading(Role.VIEWER, "see the scorecard") as records:
        site = records.get(Hospital).chosen_site(site)
        state = _state(context, records), first, last, site
        with _lock:
            card = _scorecards.get(state)
        if card:
            return replace(card, stretch=stretch)
        past = stored_past(records, with_events=False)
    card = replace(scorecard(past.at_site(site), past.scored_period(first, last)), site=site)
    with _lock:
        _scorecards[state] = card
    return replace(card, stretch=stretch)


def goal_for(context: Context, one_in: int | None, strict: bool) -> Goal:
    """The goal that a command or a script asks for. Without `one_in` it starts from the hospital's own."""
    with context.reading(Role.VIEWER, "see the review") as records:
        stored = scheduled_hospital(records).policies.goal
    if one_in is not None:
        return Goal(one_in, or_as_now=not strict)
    return replace(stored, or_as_now=False) if strict else stored


def read_review(
    context: Context, first: date | None = None, last: date | None = None, goal: Goal | None = None
) -> Review:
    """Start the review and wait for it, with progress."""
    return start_review(context, first, last, goal).result()


def start_review(
    context: Context, first: date | None = None, last: date | None = None, goal: Goal | None = None
) -> Job[Review]:
    """Begin the review in a worker, or join whoever has. The goal is the hospital's unless one is given.

    A new goal or policy repeats only a small part of the work.
    """
    with context.reading(Role.VIEWER, "see the review") as records:
        goal = goal or scheduled_hospital(records).policies.goal
        state = _state(context, records), first, last
        with _lock:
            job = _live_job(_inputs[state], goal) if state in _inputs else None
        if job:
            return job
        past = stored_past(records)
    period = past.replayed_period(first, last)
    inputs = _inputs_of(past, period)
    with _lock:
        _inputs[state] = inputs
        job = _live_job(inputs, goal) or Job(review, past, period, goal, _finished_review(inputs.study))
        _jobs[inputs, goal] = job
    return job


def review_here(
    context: Context, first: date | None = None, last: date | None = None, goal: Goal | None = None
) -> Review:
    """Work the review out in this process, for a command or a script, which has no other visitors."""
    with context.reading(Role.VIEWER, "see the review") as records:
        past = stored_past(records)
    return review(past, past.replayed_period(first, last), goal or past.hospital.policies.goal)


def read_displaced(
    context: Context, found: Review, policy: Name = "recommended", owner: str | None = None
) -> list[Displaced]:
    """The cases that the policy would have displaced, of one owner or of all."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        past = stored_past(records)
    return displaced_cases(past, found, policy, owner)


def stored_past(records: Records, with_events: bool = True) -> Past:
    """The stored hospital and its cases, without those on stray dates."""
    events = records.events_since(date.min) if with_events else []
    cases = [case for case in records.cases_between() if not case.is_second_booking]
    return Past(scheduled_hospital(records), records.get(Imports), cases, events).without_strays()


def _live_job(inputs: _Inputs, goal: Goal) -> Job[Review] | None:
    job = _jobs.get((inputs, goal))
    return None if job is None or job.has_failed else job


def _finished_review(study: str) -> Review | None:
    """Any finished review of the same period, cases and set-up."""
    for (inputs, _), job in list(_jobs.items()):
        if inputs.study == study and job.if_ready:
            return job.if_ready
    return None


def _state(context: Context, records: Records) -> Hashable:
    """A mark that is quick to read, and differs after any change to the stored data."""
    stored = records.get(Hospital), records.get(Imports), records.last_entry(), records.count_cases()
    return context.database.name, _digest(stored)


def _inputs_of(past: Past, period: Period) -> _Inputs:
    """Only what bears on past dates counts, so that bookings and decisions on coming ones spare a review."""
    imports = past.imports
    yesterday = (imports.as_of or period.last) - ONE_DAY
    was_past = set()
    for event in past.events:
        if event.before.get("surgery_date", date.max) <= yesterday:
            was_past.add(event.case_key)
    cases: dict[str, object] = {}
    for case in past.cases:
        if case.surgery_date <= yesterday:
            cases[case.key] = case
        elif case.key in was_past or (case.original_date or date.max) <= yesterday:
            cases[case.key] = case.facts
    events = [event for event in past.events if event.case_key in cases]
    spans = [(first, min(last, yesterday)) for first, last in imports.spans if first <= yesterday]

    hospital = past.hospital
    changes = tuple(change for change in hospital.changes if change.date <= period.last)
    setup = replace(hospital, policies=Policies(), asks=(), changes=changes)
    policies = [hospital.policy_of(owner) for owner in hospital.owners]
    protected_until = [policy.protect_until for policy in policies]
    study = period, setup, protected_until, imports.as_of, imports.first_as_of, spans, cases, events
    return _Inputs(_digest(study), _digest(policies))


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode(errors="replace")).hexdigest()
