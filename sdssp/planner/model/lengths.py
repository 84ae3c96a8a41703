"""How long cases take, and how minutes become slots."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Self

import numpy as np
from pydantic import model_validator

from sdssp.common import limits
from sdssp.planner.model.fields import Amount, CaseMinutes, Checked, Minutes


@dataclass(frozen=True)
class Slots:
    """How minutes become slots. Blocks round down and cases up, so what fits in slots fits in minutes."""

    minutes: int = limits.DEFAULT_SLOT_MINUTES
    turnover: float = limits.DEFAULT_TURNOVER_MINUTES

    def in_time(self, minutes: float) -> int:
        """The whole slots in a stretch of time."""
        return int(minutes // self.minutes)

    def for_case(self, minutes: float) -> int:
        """The slots that a case takes, with its turnover."""
        return math.ceil((minutes + self.turnover) / self.minutes)

    def cases_in(self, minutes: float, case_minutes: float) -> int:
        """A capacity: the cases of this length that fit in a block with their turnovers, and at least one."""
        return min(max(int(minutes / max(case_minutes + self.turnover, 1)), 1), limits.MAX_CAPACITY)


class CaseLengths(Checked):
    """How long cases take, without turnover: a typical length with a spread, or lengths as observed."""

    typical_minutes: CaseMinutes | None = None
    spread_minutes: Minutes = 0
    minutes: tuple[CaseMinutes, ...] | None = None
    weights: tuple[Amount, ...] | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.typical_minutes is None) == (not self.minutes):
            raise ValueError("give either a typical length (with its spread) or a list of minutes")
        if self.weights is not None and (
            len(self.weights) != len(self.minutes or ()) or not 0 < sum(self.weights) < math.inf
        ):
            raise ValueError("give one weight for each of the minutes, and at least one above 0")
        return self

    @classmethod
    def observed(cls, minutes: Iterable[float], step: int = 5) -> Self:
        """The lengths of past cases, rounded up to `step` minutes to keep the list short."""
        seen = sorted(Counter(step * math.ceil(length / step) for length in minutes).items())
        return cls(minutes=tuple(length for length, _ in seen), weights=tuple(count for _, count in seen))

    def typical_and_spread(self) -> tuple[float, float]:
        """The median, and how far above it the longest sixth of cases begins."""
        if self.typical_minutes is not None:
            return self.typical_minutes, self.spread_minutes
        median, high = np.quantile(
            self.minutes or (), [0.5, NormalDist().cdf(1)], weights=self.weights, method="inverted_cdf"
        )
        return float(median), float(high - median)

    def in_slots(self, slots: Slots) -> tuple[float, ...]:
        """P[a case takes k slots, turnover included], from k = 0."""
        if self.typical_minutes is None or self.spread_minutes == 0:
            lengths = self.minutes or (self.typical_minutes or 0,)
            shares = np.bincount([slots.for_case(length) for length in lengths], self.weights)
        else:
            # Lognormal, as surgical times are. The longest 0.01% of cases count as the last length.
            width = math.log1p(self.spread_minutes / self.typical_minutes)
            logs = NormalDist(math.log(self.typical_minutes), max(width, 1e-9))
            longest = slots.for_case(min(limits.MAX_CASE_MINUTES, math.exp(logs.inv_cdf(0.9999))))
            ends = np.arange(longest) * slots.minutes - slots.turnover
            ended_by = [logs.cdf(math.log(end)) if end > 0 else 0 for end in ends]
            shares = np.diff([0, *ended_by, 1])
        return tuple((shares / shares.sum()).tolist())


USUAL_LENGTHS = CaseLengths(
    typical_minutes=limits.DEFAULT_CASE_MINUTES, spread_minutes=limits.DEFAULT_SPREAD_MINUTES
)
