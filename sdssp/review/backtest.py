"""Fit on the earlier surgery dates, then replay the later dates' real bookings under each policy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sdssp.common import limits
from sdssp.common.clock import plain_date
from sdssp.common.errors import InputError
from sdssp.common.progress import part, steps, time_limit
from sdssp.forecast.estimate.cautions import assumed_queue, file_cautions, group_cautions
from sdssp.forecast.estimate.estimate import Estimate, estimate_demand
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.grouping import weekday_of
from sdssp.forecast.estimate.scenarios import scenario_of
from sdssp.forecast.history.records import History, Layout
from sdssp.forecast.history.settings import Settings
from sdssp.planner.evaluate.evaluation import Trial
from sdssp.planner.evaluate.outcome import MEASURES
from sdssp.planner.evaluate.simulation import DrawnBookings, draw, replay
from sdssp.planner.model.block import Suite
from sdssp.planner.model.demand import Counts, Floats
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.policies import SuitePolicy, ThresholdPolicy, release_policy
from sdssp.review.holdout import Holdout
from sdssp.tables.dates import Dates, as_days

_TRAIN_SHARE = 2 / 3
_FEWEST_TEST_DATES = 2
_QUEUE_DRAWS = 20_000  # of an assumed queue, shared among the dates
_MOST_DRAWS_A_DATE = 500


@dataclass(frozen=True)
class Assumptions:
    """What a history does not say."""

    capacity: int
    ratio: float = limits.DEFAULT_RATIO
    secondary_rate: float | None = None
    poisson: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.ratio <= limits.MAX_COST:
            raise InputError(f"The ratio is {self.ratio:g}. Enter a number from 0 to {limits.MAX_COST:,}.")


@dataclass(frozen=True, eq=False)
class Backtest:
    """How thresholds and each release date did on a history's later dates."""

    whole: Estimate
    total: Holdout
    holdouts: tuple[Holdout, ...]  # each group as a room of its own
    train: Estimate
    groups: tuple[Group, ...]  # as fitted on the earlier dates
    assumptions: Assumptions
    cautions: tuple[str, ...]

    @property
    def warnings(self) -> list[str]:
        """What to bear in mind about the history and the test."""
        return [*file_cautions(self.whole), *self.cautions]

    @property
    def is_queue_assumed(self) -> bool:
        """Whether the queue's rate is a guess, and not taken from the history."""
        return self.assumptions.secondary_rate is not None or not self.whole.history.has_queue

    def fitted(self) -> Scenario:
        """The scenario that the earlier dates give."""
        return scenario_of(self.train, self.groups, **vars(self.assumptions))


@time_limit("This back-test")
def backtest(
    history: History,
    settings: Settings,
    assumptions: Assumptions,
    names: Sequence[str] = (),
) -> Backtest:
    """Fit on the earlier two thirds of the dates, and replay the rest, for the named groups or all."""
    whole = estimate_demand(history, settings)
    groups = whole.named(names)
    _check_size(len(groups), whole.settings.horizon)
    dates = np.unique(np.concatenate([group.dates[group.complete] for group in groups]))
    if len(dates) < 3 * _FEWEST_TEST_DATES:
        raise InputError(
            f"A back-test needs at least {3 * _FEWEST_TEST_DATES} surgery dates whose bookings were all "
            f"seen, and there are {len(dates)}. Use a longer history, or plan fewer days ahead."
        )
    split = dates[int(len(dates) * _TRAIN_SHARE + 1e-9) - 1]
    # This starts from `settings`, not from `whole.settings`, so that later dates have no say in which
    # earlier dates are left out as unusual.
    earlier = replace(settings, horizon=whole.settings.horizon, end=split.item())
    train = estimate_demand(_until(history, split), earlier)
    if train.settings.horizon != earlier.horizon:
        raise InputError(
            f"The earlier dates reach back only to day {train.settings.horizon}. Plan that many days ahead."
        )

    fitted = {tuple(group.labels.values()): group for group in train.groups if group.complete_days}
    tests, used, skipped = [], [], []
    for group in groups:
        past = fitted.get(tuple(group.labels.values()))
        later = group.complete & (group.dates > split)
        if past and history.block_dates is None:
            later &= np.isin(weekday_of(group.dates), weekday_of(past.dates))
        if past is None or later.sum() < _FEWEST_TEST_DATES:
            skipped.append(group.name)
            continue
        scenario = scenario_of(train, [past], **vars(assumptions))
        tests.append((scenario, _Dates(train, past, past.complete), _Dates(whole, group, later)))
        used.append(past)
    if not tests:
        raise InputError(
            f"No block has surgery dates both up to {plain_date(split.item())} and after it. "
            "Choose other cases, or a longer history."
        )
    holdouts = [_holdout(*test) for test in steps(tests)]

    cautions = [*assumed_queue(scenario), *group_cautions(train, used, assumptions.capacity, trend=False)]
    if skipped:
        cautions.append(f"Not tested, for want of earlier or later dates: {'; '.join(skipped[:20])}.")
    total = holdouts[0] if len(holdouts) == 1 else Holdout.combined(f"{len(holdouts)} blocks", holdouts)
    if len(total.test_dates) < sum(len(holdout.test_dates) for holdout in holdouts):
        cautions.append(
            "Each block is replayed as a room alone, with its date's whole queue. The total therefore counts "
            "that queue once for each block."
        )
    if len(total.test_dates) < limits.FEW_DATES:
        cautions.append(f"Only {len(total.test_dates)} dates are replayed, so the result is rough.")
    return Backtest(whole, total, tuple(holdouts), train, tuple(used), assumptions, tuple(cautions))


def _until(history: History, last: np.datetime64) -> History:
    """The history, with its first booking date taken only from the cases up to `last`."""
    if history.layout is not Layout.CASE_LOG or history.watched_from:
        return history
    booked = as_days(history.rows.booked_on)[as_days(history.rows.surgery_date) <= last]
    return replace(history, first_booking=booked.min().item()) if len(booked) else history


class _Dates(NamedTuple):
    """Some of a group's surgery dates, to replay."""

    estimate: Estimate
    group: Group
    chosen: np.ndarray  # a mark for each of its dates


def _check_size(groups: int, days: int) -> None:
    """Refuse too much work: each group replays a release date for each day, over all those days."""
    most = limits.MAX_BACKTEST_SIZE // days**2
    if groups > most:
        raise InputError(
            f"This back-test is too large: it has {groups:,} blocks, and over {days} days the limit is "
            f"{most:,}. Choose fewer of them, or plan fewer days ahead."
        )


def _holdout(scenario: Scenario, train: _Dates, test: _Dates) -> Holdout:
    suite = scenario.suite()
    policies = [ThresholdPolicy(suite), *(release_policy(suite, day) for day in range(suite.days + 1))]
    with part(0.5):
        before, after = (
            _replayed(suite, policies, period, scenario.secondary_assumed) for period in steps((train, test))
        )
    predicted = []
    for outcome in Trial(suite, policies=1).outcomes(policies):
        predicted.append([getattr(outcome, measure) for measure in MEASURES])
    test_dates: Dates = test.group.dates[test.chosen]
    return Holdout(
        scenario.name,
        tuple(policy.name for policy in policies),
        train.group.dates,
        test_dates,
        before[:, MEASURES.index("avoidable_cost")].sum(axis=1),
        after,
        np.array(predicted),
    )


def _replayed(suite: Suite, policies: Sequence[SuitePolicy], period: _Dates, assumed: bool) -> Floats:
    """[policy, measure, date]. Each date meets many draws of an assumed queue, the same for every policy."""
    estimate, group, chosen = period
    primary, queue = whole_bookings(group.primary[chosen]), estimate.queue([group])
    dates = len(primary)
    if assumed or queue is None:
        primary = np.tile(primary, (min(_MOST_DRAWS_A_DATE, math.ceil(_QUEUE_DRAWS / dates)), 1))
        secondary = draw(suite, len(primary)).secondary
    else:
        secondary = whole_bookings(queue[chosen])[:, :-1]
    bookings = DrawnBookings(primary[:, :-1, None], secondary, primary[:, -1:])
    figures = []
    for policy in steps(policies):
        run = replay(suite, policy, bookings)
        figures.append([getattr(run, measure).reshape(-1, dates).mean(axis=0) for measure in MEASURES])
    return np.array(figures)


def whole_bookings(bookings: Floats) -> Counts:
    """Whole numbers, none below zero. A fall in a curve takes back the latest bookings before it."""
    totals = np.nan_to_num(bookings[:, :0:-1]).cumsum(axis=1)[:, ::-1].round().clip(0)
    lasting = np.minimum.accumulate(totals, axis=1)
    return np.pad(-np.diff(lasting, append=0), [(0, 0), (1, 0)]).astype(np.int64)
