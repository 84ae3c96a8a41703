"""The scorecard and the review of the stored hospital. Nothing here changes anything.

Results are shared among visitors, so they hold no case. Each is kept under a digest of its whole input.
"""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple, TypeVar

from sdssp.actions.context import Context, scheduled_hospital
from sdssp.actions.worker import Job
from sdssp.common import limits
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policies import Policies
from sdssp.hospital.records import Imports
from sdssp.review.outcomes import Displaced
from sdssp.review.period import Past, Period
from sdssp.review.review import Name, Review, displaced_cases, review
from sdssp.review.scorecard import Scorecard, scorecard
from sdssp.review.tuning import Goal
from sdssp.store.records import Records

_Cached = TypeVar("_Cached")
_DEFAULT_GOAL = Goal()


class _Recent:
    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._kept: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key]
        return None

    def put(self, key: Hashable, value: _Cached) -> _Cached:
        with self._lock:
            self._kept[key] = value
            while len(self._kept) > self._size:
                self._kept.popitem(last=False)
        return value


class _Key(NamedTuple):
    study: str  # a digest of all but the policies in force
    policies: str
    period: Period


_scorecards, _keys, _jobs, _studies = _Recent(16), _Recent(64), _Recent(16), _Recent(8)
_starting = threading.Lock()


def read_scorecard(
    context: Context,
    first: date | None = None,
    last: date | None = None,
    stretch: int = limits.DEFAULT_RECLAIMABLE_MINUTES,
) -> Scorecard:
    with context.reading(Role.VIEWER, "see the scorecard") as records:
        key = _state(context, records), first, last
        card: Scorecard = _scorecards.get(key)
        past = None if card else stored_past(records, with_events=False)
    if past:
        card = _scorecards.put(key, scorecard(past, past.scored_period(first, last)))
    return replace(card, stretch=stretch)


def read_review(
    context: Context, first: date | None = None, last: date | None = None, goal: Goal = _DEFAULT_GOAL
) -> Review:
    """Waits for `start_review`, with progress."""
    return start_review(context, first, last, goal).result()


def start_review(
    context: Context, first: date | None = None, last: date | None = None, goal: Goal = _DEFAULT_GOAL
) -> Job[Review]:
    """Begins the work, or joins whoever has. A new goal or policy repeats only a small part of it."""
    with context.reading(Role.VIEWER, "see the review") as records:
        state = _state(context, records), first, last
        if (key := _keys.get(state)) and (job := _live_job(key, goal)):
            return job
        past = stored_past(records)
    key = _keys.put(state, _key(past, past.replayed_period(first, last)))
    with _starting:
        if job := _live_job(key, goal):
            return job
        earlier = _studies.get((key.study, key.period))
        done = earlier and earlier.if_ready
        job = _jobs.put((key, goal), Job(review, past, key.period, goal, done))
        return job if done else _studies.put((key.study, key.period), job)


def review_here(
    context: Context, first: date | None = None, last: date | None = None, goal: Goal = _DEFAULT_GOAL
) -> Review:
    """In this process, for a command or a script, which has no other visitors."""
    with context.reading(Role.VIEWER, "see the review") as records:
        past = stored_past(records)
    return review(past, past.replayed_period(first, last), goal)


def read_displaced(
    context: Context, found: Review, policy: Name = "recommended", owner: str | None = None
) -> list[Displaced]:
    """The cases that the policy would have displaced, of one owner or of all."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        past = stored_past(records)
    return displaced_cases(past, found, policy, owner)


def _live_job(key: _Key, goal: Goal) -> Job[Review] | None:
    job: Job[Review] | None = _jobs.get((key, goal))
    return None if job is None or job.has_failed else job


def stored_past(records: Records, with_events: bool = True) -> Past:
    events = records.events_since(date.min) if with_events else []
    cases = [case for case in records.cases_between() if not case.is_second_booking]
    return Past(scheduled_hospital(records), records.get(Imports), cases, events)


def _state(context: Context, records: Records) -> Hashable:
    """Quick to read, and different after any change to the stored data."""
    stored = records.get(Hospital), records.get(Imports), records.last_entry(), records.count_cases()
    return context.database.name, _digest(stored)


def _key(past: Past, period: Period) -> _Key:
    """Deciding on a coming case changes no review, so of those only what bears on past dates counts."""
    hospital, moved = (
        past.hospital,
        {event.case_key for event in past.events if "surgery_date" in event.before},
    )
    cases = [
        case if case.surgery_date <= period.last else case.facts
        for case in past.cases
        if case.surgery_date <= period.last or case.key in moved or case.original_date
    ]
    policies = [hospital.policy_of(owner) for owner in hospital.owners]
    protected = [policy.protect_until for policy in policies]
    setup = replace(
        hospital,
        policies=Policies(),
        asks=(),
        changes=tuple(change for change in hospital.changes if change.date <= period.last),
    )
    return _Key(_digest((setup, protected, past.imports, cases, past.events)), _digest(policies), period)


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode(errors="replace")).hexdigest()
