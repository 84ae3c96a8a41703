"""The whole review: a period replayed under each policy, tuned on the dates before it. It holds no case."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

from sdssp.common.bulk import in_bulk
from sdssp.common.cores import Cores
from sdssp.common.errors import InputError
from sdssp.common.intervals import Measured, total
from sdssp.common.names import name_key
from sdssp.common.progress import part, steps
from sdssp.forecast.demand import Demand
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Goal, Policy
from sdssp.review.actual import Actual, what_happened
from sdssp.review.bookings import LeftOut
from sdssp.review.calibration import Calibration, calibrate
from sdssp.review.fidelity import Fidelity, fidelity_of
from sdssp.review.outcomes import Displaced, Replay, Run, Tally
from sdssp.review.period import Past, Period
from sdssp.review.tuning import (
    BY_DATE,
    Ladders,
    Tuning,
    best_dates,
    best_thresholds,
    climb,
    dates_win,
    release_dates,
)

Name = Literal["release-dates", "in-force", "best-dates", "thresholds", "recommended"]
Winner = Literal["release-dates", "best-dates", "thresholds"]
CHOICES: tuple[Winner, ...] = ("best-dates", "thresholds")  # either can be applied

_CASES_TO_TUNE_ON = 10_000  # a larger hospital is tuned on its latest weeks
_CASES_FOR_A_CORE = 1500  # with fewer, starting another process takes about as long as it saves


class Difference(NamedTuple):
    """One policy's figures less another's over the whole period, with intervals over its weeks."""

    days_waited: Measured
    displaced: Measured
    unplaced: Measured
    minutes: Measured
    utilisation: Measured


@dataclass(frozen=True)
class PolicyResult:
    """The period, replayed under one of the named policies."""

    name: Name
    run: Run
    block_minutes: int  # of all blocks and open time, but not of time for urgent cases

    @property
    def policies(self) -> dict[str, Policy]:
        """Each owner's policy in this run."""
        return self.run.policies

    @property
    def total(self) -> Tally:
        """The figures of the whole period."""
        return self.run.total

    @property
    def owners(self) -> dict[str, Tally]:
        """The figures of each owner."""
        return self.run.owners

    @property
    def utilisation(self) -> float:
        """The share of block time that is filled, by scheduled minutes and without turnovers."""
        return self.total.minutes / (self.block_minutes or 1)

    def less(self, other: "PolicyResult") -> Difference:
        """This policy's figures less the other's, week by week."""
        weeks = list(zip(self.run.weeks.values(), other.run.weeks.values(), strict=True))
        minutes = total([ours.minutes - theirs.minutes for ours, theirs in weeks])
        return Difference(
            days_waited=total([ours.days_waited - theirs.days_waited for ours, theirs in weeks]),
            displaced=total([ours.displaced - theirs.displaced for ours, theirs in weeks]),
            unplaced=total([ours.unplaced - theirs.unplaced for ours, theirs in weeks]),
            minutes=minutes,
            utilisation=minutes.scaled(1 / (self.block_minutes or 1)),
        )


class TradeOffPoint(NamedTuple):
    """The period's figures with all owners on one policy."""

    kind: Literal["release-dates", "fixed-date", "thresholds"]
    policy: Policy
    total: Tally


class OwnerChange(NamedTuple):
    """An owner's policy in force, beside another."""

    owner: str
    old: Policy
    new: Policy
    old_days: tuple[int, ...]  # the release days of its blocks
    new_days: tuple[int, ...]

    @property
    def is_change(self) -> bool:
        """Whether the new policy differs from the one in force."""
        return self.old != self.new


@dataclass(frozen=True)
class Study:
    """The slow part of a review, which neither the goal nor the policies in force change."""

    period: Period
    earlier: Period | None  # the dates on which policies are tuned
    demand: Demand  # fitted on all earlier dates
    tuning: Tuning | None  # None if those are too few
    trade_off: Ladders


@dataclass(frozen=True)
class Review:
    """What each policy would have done in a period, and which is recommended."""

    study: Study
    goal: Goal
    outcomes: dict[Name, PolicyResult]
    winner: Winner  # release-dates if nothing could be tuned
    meets_goal: bool  # on the earlier dates
    changes_for: dict[Winner, tuple[OwnerChange, ...]]  # from the policies in force, for every owner
    actual: Actual
    fidelity: Fidelity
    overrun: int  # the minutes by which a replayed list may run over on the day of surgery
    calibration: Calibration
    left_out: Counter[LeftOut]

    @property
    def period(self) -> Period:
        """The surgery dates that are replayed."""
        return self.study.period

    @property
    def now(self) -> PolicyResult:
        """The result under the block schedule's release days."""
        return self.outcomes["release-dates"]

    @property
    def recommended(self) -> PolicyResult:
        """What the recommended policies lead to."""
        return self.outcomes["recommended"]

    @property
    def changes(self) -> tuple[OwnerChange, ...]:
        """From the policies in force to the recommended ones."""
        return self.changes_for[self.winner]

    @property
    def has_recommendation(self) -> bool:
        """Whether there was enough history to tune a policy."""
        return self.winner != "release-dates"

    @property
    def is_faithful(self) -> bool:
        """Whether the replay of the release days came near what happened. If not, no saving is claimed."""
        return self.fidelity.is_faithful

    @property
    def cases(self) -> int:
        """The number of cases that are replayed."""
        return self.now.total.cases

    def effect_on(self, owner: str) -> tuple[Tally, Tally]:
        """An owner's figures under the release days, and as recommended."""
        return self.now.owners[owner], self.recommended.owners[owner]

    @property
    def owners_over_goal(self) -> list[str]:
        """Those with more cases displaced in the period than the goal allows, the most displaced first."""
        over = []
        for owner in self.recommended.policies:
            now, then = self.effect_on(owner)
            if then.displaced > self.goal.allowance(now.cases, now.displaced):
                over.append(owner)
        return sorted(over, key=lambda owner: -self.recommended.owners[owner].displaced)

    @property
    def trade_off(self) -> list[TradeOffPoint]:
        """The release days, then each fixed day for all, then each set of thresholds for all."""
        ladders = self.study.trade_off
        points = [TradeOffPoint("release-dates", BY_DATE, ladders.now.total)]
        points += [TradeOffPoint("fixed-date", rung.policy, rung.run.total) for rung in ladders.dates]
        points += [TradeOffPoint("thresholds", rung.policy, rung.run.total) for rung in ladders.thresholds]
        return points


def review(past: Past, period: Period, goal: Goal, last: Review | None = None) -> Review:
    """Tune policies on the dates before a period, and replay the period under each.

    `last` is a review of the same cases, blocks and period, whose work is not repeated.
    """
    with in_bulk(), Cores(len(past.cases) // _CASES_FOR_A_CORE, __name__) as cores:
        return _review(past, period, goal, last, cores)


def _review(past: Past, period: Period, goal: Goal, last: Review | None, cores: Cores) -> Review:
    earlier, before = past.earlier_period(period), past.before(period.first)
    demand = last.study.demand if last else _fitted(before, earlier)
    replay = Replay(past, period, demand, cores)
    _refuse_if_empty(replay)
    tuned_on = before.latest_part(earlier, _CASES_TO_TUNE_ON) if earlier and demand.fitted_on else None
    tuner = Replay(before, tuned_on, demand, cores) if tuned_on else None
    study = last.study if last else _study(replay, tuner, period, tuned_on or earlier)

    now = study.trade_off.now
    runs: dict[Name, Run] = {"release-dates": now, "in-force": now, "best-dates": now, "thresholds": now}
    winner: Winner = "release-dates"
    meets_goal = goal.or_as_now
    if tuner and study.tuning:
        with part(0.8):
            dates, thresholds = [
                tune(tuner, study.tuning, goal) for tune in steps([best_dates, best_thresholds])
            ]
        if dates_win(dates, thresholds):
            winner, meets_goal = "best-dates", dates.meets_goal
        else:
            winner, meets_goal = "thresholds", thresholds.meets_goal
        with part(0.5):
            runs["best-dates"], runs["thresholds"] = replay.run_each(
                [dates.run.policies, thresholds.run.policies]
            )
    runs["recommended"] = runs[winner]

    hospital = past.hospital
    in_force = {owner: hospital.policy_of(owner) for owner in hospital.owners}
    if last and last.outcomes["in-force"].policies == in_force:
        runs["in-force"], calibration = last.outcomes["in-force"].run, last.calibration
    else:
        with part(0.3):
            runs["in-force"] = replay.run(in_force)
        calibration = calibrate(replay, in_force)

    changes_for: dict[Winner, tuple[OwnerChange, ...]] = {"release-dates": changes_to(hospital, in_force)}
    if tuner:
        changes_for = {name: changes_to(hospital, runs[name].policies) for name in CHOICES}

    block_minutes = sum(replay.block_minutes.values())
    return Review(
        study,
        goal,
        {name: PolicyResult(name, run, block_minutes) for name, run in runs.items()},
        winner,
        meets_goal,
        changes_for,
        what_happened(past, replay, period),
        fidelity_of(replay, now),
        replay.overrun,
        calibration,
        replay.left_out,
    )


def changes_to(hospital: Hospital, policies: dict[str, Policy]) -> tuple[OwnerChange, ...]:
    """What would change for each of these owners if it had this policy."""
    after = hospital.with_policies(policies)
    changes = []
    for owner, new in policies.items():
        old_days, new_days = hospital.release_days_of(owner), after.release_days_of(owner)
        changes.append(OwnerChange(owner, hospital.policy_of(owner), new, old_days, new_days))
    return tuple(changes)


def displaced_cases(past: Past, found: Review, policy: Name, owner: str | None = None) -> list[Displaced]:
    """The cases that a policy displaces, of one owner or of all. Only their dates are replayed again."""
    run = found.outcomes[policy].run
    dates = set()
    for name, days in run.displaced_on.items():
        if owner in (None, name):
            dates.update(days)
    if not dates:
        return []
    cases = Replay(past, found.period, found.study.demand).displaced(run.policies, dates)
    return [displaced for displaced in cases if owner in (None, displaced.owner)]


def _study(replay: Replay, tuner: Replay | None, period: Period, earlier: Period | None) -> Study:
    with part(0.05):
        tuning = Tuning(tuner.run(release_dates(tuner.hospital))) if tuner else None
    with part(0.35):
        trade_off = climb(replay)
    return Study(period, earlier, replay.demand, tuning, trade_off)


def _fitted(before: Past, earlier: Period | None) -> Demand:
    from sdssp.forecast.fitting import fit_demand  # it loads pandas

    if earlier is None:
        return Demand()
    ignored = before.hospital.ignored_rooms
    cases = [
        case for case in before.cases if earlier.has(case.surgery_date) and name_key(case.room) not in ignored
    ]
    return fit_demand(before.hospital, before.imports, cases)


def _refuse_if_empty(replay: Replay) -> None:
    if any(bookings.counted for bookings in replay.dates):
        return
    if replay.left_out[LeftOut.UNDATED]:
        raise InputError(
            "The replay needs the date on which each case was booked, and the period's cases have none. "
            "Import an export that has it. The scorecard works without."
        )
    reasons = "; ".join(f"{reason.value}: {number:,}" for reason, number in replay.left_out.items())
    raise InputError(
        f"No case of the period can be replayed ({reasons or 'all are cancelled'}). Choose another."
    )
