"""What changes to the schedule are chosen on, and the other weeks on which their effect is judged.

The quarter before last is held out. Changes are chosen on a year of requests drawn from all other weeks, at
each surgeon's present level of work. They are judged on the held-out cases, near their real dates. Only a
surgeon whose level has clearly changed is played at the present one there too, since the old one is gone.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import date
from functools import cached_property
from random import Random
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.changes.reassignment import Reassignment, reassigned, standing_blocks
from sdssp.hospital.hospital import Hospital
from sdssp.review.allocation.need import needs_of
from sdssp.review.allocation.rebooking import Outcome, Setting, rebook
from sdssp.review.allocation.requests import (
    Claim,
    Kind,
    Level,
    Request,
    claims_of,
    drawn_requests,
    is_elective,
    operating_days,
    request_for,
)
from sdssp.review.period import Past, Period

QUARTER = 91  # days
_MARGIN = 21  # days that are played before and after the counted ones, so that those find busy lists
_RUN_UP, _RUN_OUT = 130, 90  # days in which the first requests come, and the last are settled
_CHOOSING_DAYS = 364
_JUDGED_REQUESTS = 16_000  # the held-out weeks are played several times, up to about this many
_MOST_PLAYS = 5
_CACHED_EFFECTS = 40
_PATIENCE_STEP, _MOST_PATIENCE_STEPS = 1.3, 5


class Effect(NamedTuple):
    """The same requests under the standing schedule, and under a changed one."""

    now: Outcome
    changed: Outcome

    def difference(self, figure: str) -> float:
        """By how much one of the outcome's figures rises."""
        return float(getattr(self.changed, figure) - getattr(self.now, figure))

    def share(self, figure: str) -> float:
        """The same as a share of the figure now, or 0 if that is 0."""
        now = getattr(self.now, figure)
        return self.difference(figure) / now if now else 0.0


class Trial:
    """Some weeks' requests, which can be played under any changes to the standing schedule."""

    def __init__(self, setting: Setting, blocks: tuple[WeeklyBlock, ...], plays: list[list[Request]]) -> None:
        self.setting, self.blocks, self.plays = setting, blocks, plays
        self._effects: dict[tuple[Reassignment, ...], Effect] = {}

    @cached_property
    def now(self) -> Outcome:
        """The outcome under the standing schedule."""
        return self.outcome(())

    def share_queued(self, outcome: Outcome, owner: str, site: str) -> float | None:
        """The share of an owner's requests at a site that found no own block, if it had any."""
        key = name_key(owner)
        kinds = [kind for kind in self._cases if key in kind.owners and kind.site in (site, "")]
        cases = sum(self._cases[kind] for kind in kinds) / len(self.plays)
        return sum(outcome.queued_by_kind[kind] for kind in kinds) / cases if cases else None

    @cached_property
    def _cases(self) -> Counter[Kind]:
        cases = Counter[Kind]()
        for requests in self.plays:
            cases.update(request.claim.kind for request in requests if request.counts)
        return cases

    def outcome(self, changes: Iterable[Reassignment]) -> Outcome:
        """The outcome with these changes, on average over the plays."""
        blocks = reassigned(self.blocks, changes)
        return _average([rebook(self.setting, blocks, requests) for requests in self.plays])

    def effect(self, changes: Sequence[Reassignment]) -> Effect:
        """What these changes do together. A page asks again at every click, so the latest are cached."""
        key = tuple(changes)
        effect = self._effects.get(key) or Effect(self.now, self.outcome(key) if key else self.now)
        self._effects = dict([*self._effects.items(), (key, effect)][-_CACHED_EFFECTS:])
        return effect


class Study:
    """A hospital's standing schedule and its requests. It holds no case's id."""

    def __init__(self, past: Past, today: date) -> None:
        self.hospital = hospital = past.hospital
        history = past.scored_period(None, None)
        self._first, self._end = history.first.toordinal(), history.last.toordinal() + 1
        self._quarter = min(QUARTER, (self._end - self._first) // 14 * 7)
        if self._quarter < 7 * limits.MIN_ALLOCATION_WEEKS // 2:
            raise InputError(
                f"Changes to the blocks need {limits.MIN_ALLOCATION_WEEKS} weeks of past cases, and there "
                f"are only {history}. Import an export that reaches further back."
            )
        self._held_out = range(self._end - 2 * self._quarter, self._end - self._quarter)
        self.recent_period = _period(range(self._held_out.stop, self._end))
        self.judged_period = _period(self._held_out)
        self.blocks = current_schedule(hospital, today) or standing_blocks(
            hospital.blocks_in_force, history.last
        )

        cases = [case for case in past.cases if case.surgery_date >= history.first]
        self.claims = claims_of(hospital, (case for case in cases if is_elective(hospital, case)))
        self.usual_days = operating_days(self.claims)
        self._counts_bookings = _shows_coming_bookings(self.claims, self._end)
        self._covered = {day.toordinal() for day in past.dates(history)}
        self._claims_of = defaultdict[str, list[Claim]](list)
        for claim in self.claims:
            self._claims_of[claim.kind.who].append(claim)
        self.needs = needs_of(past, self.blocks, self.recent_period, self.judged_period, self._owner_levels())

    @cached_property
    def levels(self) -> dict[str, Level]:
        """Each surgeon's new cases in the last quarter, beside those before the held-out one."""
        recent = self._days(self._held_out.stop, self._end)
        earlier = self._days(self._first, self._held_out.start)
        if len(earlier) < self._quarter:
            earlier = self._days(self._first, self._held_out.stop)
        levels = {}
        for who, claims in self._claims_of.items():
            days = [self._when(claim) for claim in claims if claim.is_new]
            now, before = sum(day in recent for day in days), sum(day in earlier for day in days)
            levels[who] = Level(now, len(recent) / 7, before, len(earlier) / 7)
        return levels

    @cached_property
    def choosing(self) -> Trial:
        """A year of requests at the present level of work, drawn from outside the held-out weeks."""
        counted, random = range(self._end - _CHOOSING_DAYS, self._end), Random(0)
        requests = []
        for who in sorted(self._claims_of):
            requests += self._drawn(who, counted, random)
        random.shuffle(requests)
        trial = self._trial(counted, [requests])
        self._fit_patience(trial.setting, requests)
        return trial

    @cached_property
    def judging(self) -> Trial:
        """The cases of the held-out weeks, near their real dates."""
        counted, random = self._held_out, Random(1)
        played = _with_margins(counted)
        plays: list[list[Request]] = []
        while (
            len(plays) < _MOST_PLAYS
            and sum(map(len, plays)) * (1 + 1 / (len(plays) or 1)) <= _JUDGED_REQUESTS
        ):
            requests = []
            for who, claims in sorted(self._claims_of.items()):
                if self.levels[who].has_changed:
                    requests += self._drawn(who, counted, random)
                else:
                    requests += [
                        request_for(claim, 0, counted, random) for claim in claims if claim.day in played
                    ]
            random.shuffle(requests)
            plays.append(requests)
        trial = self._trial(counted, plays)
        self._fit_patience(trial.setting, plays[0])
        return trial

    def _owner_levels(self) -> dict[str, Level]:
        """The levels of surgeons, groups and services, by name_key."""
        members = defaultdict(list)
        for who, claims in self._claims_of.items():
            for owner in claims[-1].kind.owners:
                members[owner].append(self.levels[who])
        return {
            owner: levels[0]._replace(
                recent=sum(level.recent for level in levels), earlier=sum(level.earlier for level in levels)
            )
            for owner, levels in members.items()
        }

    def _fit_patience(self, setting: Setting, requests: list[Request]) -> None:
        """Make the offices so patient that about as many requests find no own block as really did."""
        blocks = standing_blocks(self.hospital.blocks, self.recent_period.last)
        steady = {who for who, level in self.levels.items() if not level.has_changed}
        real = sum(
            request.counts and request.claim.ran_outside and request.claim.kind.who in steady
            for request in requests
        )

        def excess(patience: float) -> float:
            setting.patience = patience
            queued = rebook(setting, blocks, requests, own_only=True).queued_by_kind
            return sum(queued[kind] for kind in queued if kind.who in steady) - real

        best, least = 1.0, excess(1.0)
        step = _PATIENCE_STEP if least > 0 else 1 / _PATIENCE_STEP
        for _ in range(_MOST_PATIENCE_STEPS):
            # Some requests really queue and still end in their own block, so a little excess is right.
            if 0 <= least <= real / 8:
                break
            miss = excess(best * step)
            if abs(miss) >= abs(least):
                break
            best, least = best * step, miss
        setting.patience = best

    def _drawn(self, who: str, counted: range, random: Random) -> list[Request]:
        """Requests like one surgeon's outside the held-out weeks, or like the latest if those differ."""
        days = self._days(self._held_out.stop, self._end)
        if not self.levels[who].has_changed:
            days |= self._days(self._first, self._held_out.start)
        claims = [claim for claim in self._claims_of[who] if self._when(claim) in days]
        return drawn_requests(claims, len(days) / 7 or 1, _with_margins(counted), counted, random)

    def _trial(self, counted: range, plays: list[list[Request]]) -> Trial:
        days = range(counted.start - _MARGIN - _RUN_UP, counted.stop + _MARGIN + _RUN_OUT)
        return Trial(Setting(self.hospital, days, counted, self.usual_days), self.blocks, plays)

    def _when(self, claim: Claim) -> int:
        """The day by which a claim is counted. That of its booking shows a trend soonest."""
        return claim.came if self._counts_bookings else claim.day

    def _days(self, first: int, end: int) -> set[int]:
        return self._covered.intersection(range(first, end))


def current_schedule(hospital: Hospital, today: date) -> tuple[WeeklyBlock, ...]:
    """The weekly schedule that stands once every applied change has begun."""
    since = max([today, *(record.starts for record in hospital.reassignments)])
    return standing_blocks(hospital.blocks_in_force, since)


def _shows_coming_bookings(claims: Sequence[Claim], end: int) -> bool:
    """Whether the exports reach far enough ahead to hold nearly all that has been booked."""
    leads = sorted(claim.day - claim.came for claim in claims)
    return bool(leads) and max(claim.day for claim in claims) - end >= leads[len(leads) * 19 // 20]


def _with_margins(days: range) -> range:
    return range(days.start - _MARGIN, days.stop + _MARGIN)


def _period(days: range) -> Period:
    return Period(date.fromordinal(days[0]), date.fromordinal(days[-1]))


def _average(outcomes: Sequence[Outcome]) -> Outcome:
    average = Outcome()
    for part in fields(Outcome):
        values = [getattr(outcome, part.name) for outcome in outcomes]
        if isinstance(values[0], Counter):
            for counts in values:
                getattr(average, part.name).update({key: counts[key] / len(values) for key in counts})
        else:
            setattr(average, part.name, sum(values) / len(values))
    return average
