"""What each policy led to on each replayed date, and what follows from that."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from sdssp.common.intervals import margin
from sdssp.planner.evaluate.outcome import MEASURES
from sdssp.planner.model.demand import Floats
from sdssp.planner.rule.policies import THRESHOLDS
from sdssp.tables.dates import Dates

_FEW_WEEKS = 4


@dataclass(frozen=True, eq=False)
class Holdout:
    """One block's back-test. Thresholds are the first of `policies`, and release dates the rest."""

    name: str
    policies: tuple[str, ...]
    train_dates: Dates
    test_dates: Dates
    train_cost: Floats  # [policy], summed over the earlier dates
    happened: Floats  # [policy, measure, test date]
    predicted: Floats  # [policy, measure], for one test date

    @classmethod
    def combined(cls, name: str, holdouts: Sequence[Self]) -> Self:
        """Several rooms, each with its own queue, added up for each surgery date."""
        dates = np.unique(np.concatenate([holdout.test_dates for holdout in holdouts]))
        happened = np.zeros((*holdouts[0].predicted.shape, len(dates)))
        for holdout in holdouts:
            happened[..., np.searchsorted(dates, holdout.test_dates)] += holdout.happened
        return cls(
            name,
            holdouts[0].policies,
            np.unique(np.concatenate([holdout.train_dates for holdout in holdouts])),
            dates,
            np.sum([holdout.train_cost for holdout in holdouts], axis=0),
            happened,
            np.sum([holdout.predicted * len(holdout.test_dates) for holdout in holdouts], axis=0)
            / len(dates),
        )

    @cached_property
    def best_release(self) -> str:
        """The best release date on the earlier dates alone. A tie goes to the later release."""
        return self.policies[1 + int(self.train_cost[1:].round(9).argmin())]

    @cached_property
    def best_in_hindsight(self) -> str:
        """The release date that did best on the replayed dates."""
        return min((self.best_release, *self.policies[1:]), key=lambda policy: round(self.mean(policy), 9))

    def by_date(self, policy: str, measure: str = "avoidable_cost") -> Floats:
        """What happened on each replayed date."""
        return self.happened[self.policies.index(policy), MEASURES.index(measure)]

    def mean(self, policy: str, measure: str = "avoidable_cost") -> float:
        """What happened, on average for a replayed date."""
        return float(self.by_date(policy, measure).mean())

    def expected(self, policy: str, measure: str = "avoidable_cost") -> float:
        """What the model predicted for a replayed date."""
        return float(self.predicted[self.policies.index(policy), MEASURES.index(measure)])

    def saving(self, policy: str, measure: str = "avoidable_cost") -> tuple[float, float, float]:
        """How much lower thresholds were than `policy`, for a surgery date, and the 95% interval of that."""
        return weekly_interval(
            self.test_dates, self.by_date(policy, measure) - self.by_date(THRESHOLDS, measure)
        )


def weekly_interval(dates: Dates, values: Floats) -> tuple[float, float, float]:
    """The mean and its 95% interval. Busy dates come in runs, so the sample is of weeks, not dates."""
    weeks = np.unique((dates.view(np.int64) + 3) // 7, return_inverse=True)[1]
    mean = float(values.mean())
    if weeks.max() + 1 < _FEW_WEEKS:
        weeks = np.arange(len(dates))
    reach = margin(np.bincount(weeks, values - mean) / np.bincount(weeks).mean())
    return mean, mean - reach, mean + reach
