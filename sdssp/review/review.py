"""The whole review: a period replayed under each policy, tuned on the dates before it. It holds no case."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, NamedTuple

from sdssp.common.errors import InputError
from sdssp.common.intervals import Measured, share, total
from sdssp.common.names import name_key
from sdssp.common.progress import part, steps
from sdssp.forecast.demand import Demand
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.review.bookings import LeftOut
from sdssp.review.calibration import Calibration, calibrate
from sdssp.review.outcomes import Displaced, Replay, Run, Tally
from sdssp.review.period import Past, Period, week_of
from sdssp.review.tuning import Goal, Ladders, best_dates, best_thresholds, climb, dates_win

Name = Literal["release-dates", "in-force", "best-dates", "thresholds", "recommended"]


class Difference(NamedTuple):
    """Over the whole period, with intervals over its weeks."""

    days_waited: Measured
    displaced: Measured
    unplaced: Measured
    minutes: Measured
    utilisation: Measured


@dataclass(frozen=True)
class PolicyResult:
    name: Name
    run: Run
    block_minutes: int  # of all blocks and open time, but not of time for urgent cases

    @property
    def policies(self) -> dict[str, Policy]:
        return self.run.policies

    @property
    def total(self) -> Tally:
        return self.run.total

    @property
    def owners(self) -> dict[str, Tally]:
        return self.run.owners

    @property
    def utilisation(self) -> float:
        """By scheduled minutes, without turnovers."""
        return self.total.minutes / (self.block_minutes or 1)

    def less(self, other: "PolicyResult") -> Difference:
        """This policy's figures less the other's, week by week."""

        def of(figure: str) -> Measured:
            pairs = zip(self.run.weeks.values(), other.run.weeks.values(), strict=True)
            return total([getattr(mine, figure) - getattr(its, figure) for mine, its in pairs])

        minutes = of("minutes")
        utilisation = minutes.scaled(1 / (self.block_minutes or 1))
        return Difference(of("days_waited"), of("displaced"), of("unplaced"), minutes, utilisation)


@dataclass(frozen=True)
class Actual:
    """What really happened to the replay's cases."""

    minutes: int
    unplaced: int
    as_guests: int
    utilisation: Measured
    days_waited: int | None  # known only if SDSSP watched the whole period's queue


class TradeOffPoint(NamedTuple):
    """Of the trade-off: the period's figures with all owners on one policy."""

    kind: Literal["release-dates", "fixed-date", "thresholds"]
    policy: Policy
    total: Tally


class OwnerChange(NamedTuple):
    owner: str
    old: Policy  # in force
    new: Policy
    old_days: tuple[int, ...]  # the release days of its blocks
    new_days: tuple[int, ...]

    @property
    def is_change(self) -> bool:
        return self.old != self.new


@dataclass(frozen=True)
class Study:
    """The slow part, which neither the goal nor the policies in force change."""

    period: Period
    earlier: Period | None
    demand: Demand  # fitted on the earlier dates
    tuning: Ladders | None  # None if those are too few
    trade_off: Ladders


@dataclass(frozen=True)
class Review:
    study: Study
    goal: Goal
    outcomes: dict[Name, PolicyResult]
    winner: Literal["release-dates", "best-dates", "thresholds"]  # release-dates if nothing could be tuned
    meets_goal: bool  # on the earlier dates
    changes: tuple[OwnerChange, ...]  # from the policies in force to the recommended ones, for every owner
    actual: Actual
    calibration: Calibration
    left_out: Counter[LeftOut]

    @property
    def period(self) -> Period:
        return self.study.period

    @property
    def cases(self) -> int:
        return self.outcomes["release-dates"].total.cases

    @property
    def trade_off(self) -> list[TradeOffPoint]:
        ladders = self.study.trade_off
        return [
            TradeOffPoint("release-dates", Policy("release date"), ladders.now.total),
            *(TradeOffPoint("fixed-date", rung.policy, rung.run.total) for rung in ladders.dates),
            *(TradeOffPoint("thresholds", rung.policy, rung.run.total) for rung in ladders.thresholds),
        ]


def review(past: Past, period: Period, goal: Goal, last: Review | None = None) -> Review:
    """`last` is a review of the same cases, blocks and period, whose work is not repeated."""
    study = last.study if last else None
    earlier = past.earlier_period(period)
    before = past.before(period.first)
    demand = study.demand if study else _fitted(before, earlier)
    replay = Replay(past, period, demand)
    _refuse_if_empty(replay)
    tuner = Replay(before, earlier, demand) if earlier and demand.fitted_on else None
    if study is None:
        with part(0.5):
            tuning = climb(tuner) if tuner else None
        with part(0.5):
            study = Study(period, earlier, demand, tuning, climb(replay))

    hospital, now = past.hospital, study.trade_off.now
    in_force = {owner: hospital.policy_of(owner) for owner in hospital.owners}
    runs: dict[Name, Run] = {"release-dates": now, "in-force": now, "best-dates": now, "thresholds": now}
    winner: Literal["release-dates", "best-dates", "thresholds"] = "release-dates"
    meets_goal = goal.or_as_now
    if tuner and study.tuning:
        with part(0.8):
            dates, thresholds = [
                tune(tuner, study.tuning, goal) for tune in steps([best_dates, best_thresholds])
            ]
        winner = "best-dates" if dates_win(dates, thresholds) else "thresholds"
        meets_goal = (dates if winner == "best-dates" else thresholds).meets_goal
        with part(0.5):
            runs["best-dates"], runs["thresholds"] = [
                replay.run(choice.run.policies) for choice in steps([dates, thresholds])
            ]
    if last and last.outcomes["in-force"].policies == in_force:
        runs["in-force"], calibration = last.outcomes["in-force"].run, last.calibration
    else:
        with part(0.3):
            runs["in-force"] = replay.run(in_force)
        calibration = calibrate(replay, in_force)
    runs["recommended"] = runs[winner]
    minutes = sum(replay.block_minutes.values())
    return Review(
        study,
        goal,
        {name: PolicyResult(name, run, minutes) for name, run in runs.items()},
        winner,
        meets_goal,
        changes_to(hospital, runs["recommended"].policies if tuner else in_force),
        _actual(past, replay, period),
        calibration,
        replay.left_out,
    )


def changes_to(hospital: Hospital, policies: dict[str, Policy]) -> tuple[OwnerChange, ...]:
    after = replace(hospital, policies=replace(hospital.policies, by_owner=policies))
    return tuple(
        OwnerChange(
            owner,
            hospital.policy_of(owner),
            new,
            hospital.release_days_of(owner),
            after.release_days_of(owner),
        )
        for owner, new in policies.items()
    )


def displaced_cases(past: Past, found: Review, policy: Name, owner: str | None = None) -> list[Displaced]:
    """Only the dates with a displacement are played again."""
    run = found.outcomes[policy].run
    dates = {day for name, days in run.displaced_on.items() if owner in (None, name) for day in days}
    cases = Replay(past, found.period, found.study.demand).displaced(run.policies, dates) if dates else ()
    return [displaced_case for displaced_case in cases if owner in (None, displaced_case.owner)]


def _fitted(before: Past, earlier: Period | None) -> Demand:
    from sdssp.forecast.fitting import fit_demand  # it loads pandas

    ignored = before.hospital.ignored_rooms
    cases = [
        case
        for case in before.cases
        if earlier and earlier.has(case.surgery_date) and name_key(case.room) not in ignored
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


def _actual(past: Past, replay: Replay, period: Period) -> Actual:
    hospital, weekly = replay.hospital, dict.fromkeys(replay.block_minutes, 0)
    unplaced = guests = waited = 0
    for bookings in replay.dates:
        blocks = hospital.blocks_on(bookings.date)
        for case in bookings.counted.values():
            if case.wait.since:
                waited += max(0, hospital.days_before(case.wait.since, case.wait.until or bookings.date))
            if not case.where:
                unplaced += 1
                continue
            weekly[week_of(bookings.date)] += case.minutes
            room, owners = hospital.room_named(case.where), hospital.owners_of(case)
            here = (
                block
                for block in blocks
                if block.room == room and (case.start is None or block.start <= case.start < block.end)
            )
            guests += not any(name_key(block.owner) in owners for block in here)
    watched_from = hospital.date_of(hospital.horizon, period.first)
    return Actual(
        sum(weekly.values()),
        unplaced,
        guests,
        share(list(weekly.values()), list(replay.block_minutes.values())),
        waited if (past.imports.first_as_of or date.max) <= watched_from else None,
    )
