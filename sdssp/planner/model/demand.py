"""How many cases are booked in a day, and what an owner books for one surgery date."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sdssp.planner.model.lengths import CaseLengths

Floats = NDArray[np.float64]
Counts = NDArray[np.signedinteger]


@dataclass(frozen=True)
class Arrivals:
    """A day's count: as `listed`, or negative binomial if the variance is above the mean, or Poisson."""

    mean: float
    variance: float = 0.0
    listed: tuple[float, ...] = ()

    @cached_property
    def chances(self) -> Floats:
        """P[count = k] from k = 0, as far as it matters in double precision. Read-only."""
        return _chances(self)

    @property
    def spread(self) -> float:
        """The variance of the count itself, whichever way it is given."""
        if not self.listed:
            return max(self.mean, self.variance)
        return float(self.chances @ (np.arange(len(self.listed)) - self.mean) ** 2)

    def scaled(self, factor: float) -> "Arrivals":
        """With the mean and the variance multiplied by `factor`."""
        return Arrivals(self.mean * factor, self.spread * factor)

    def exactly(self, size: int) -> Floats:
        """P[count = k] for k below `size`."""
        return resized(self.chances, size)

    def at_least(self, size: int) -> Floats:
        """P[count >= k] for k below `size`."""
        return resized(self._tail, size)

    def beyond(self, size: int) -> Floats:
        """E[max(0, count - k)] for k below `size`."""
        return resized(self._tail[:0:-1].cumsum()[::-1], size)

    @cached_property
    def _tail(self) -> Floats:
        return self.chances[::-1].cumsum()[::-1]


def combined(days: Sequence[Arrivals]) -> Arrivals:
    """Several independent days' bookings as one count, with the same mean and variance."""
    uneven = any(day.spread > day.mean for day in days)
    return Arrivals(sum(day.mean for day in days), sum(day.spread for day in days) if uneven else 0.0)


def daily_keys(kind: str, daily: Sequence[Arrivals]) -> dict[str, Any]:
    """A scenario's keys for "primary" or "secondary" bookings, which `daily` has by days before surgery."""
    days = daily[:0:-1]
    keys = {f"{kind}_rate": [day.mean for day in days]}
    if any(day.variance for day in days):
        keys[f"{kind}_variance"] = [day.spread for day in days]
    return keys


@dataclass(frozen=True)
class OwnerDemand:
    """An owner's bookings for one surgery date, whether typed, estimated from a history or stored."""

    daily: tuple[Arrivals, ...] = (Arrivals(0),)  # by days before surgery; day 0 has none
    earlier: Arrivals = Arrivals(0)  # before the first of those days
    lengths: CaseLengths | None = None
    dates: int = 0  # the surgery dates that an estimate rests on

    @property
    def days(self) -> int:
        """The number of days before surgery that it covers."""
        return len(self.daily) - 1

    def over(self, days: int) -> Self:
        """The same demand over another number of days. Days that are cut off join the earlier bookings."""
        daily = self.daily[: days + 1] + (Arrivals(0),) * (days - self.days)
        return replace(self, daily=daily, earlier=combined([*self.daily[days + 1 :], self.earlier]))

    def scaled(self, factors: Sequence[float]) -> Self:
        """With each day's bookings multiplied by that day's factor."""
        return replace(self, daily=tuple(day.scaled(by) for day, by in zip(self.daily, factors, strict=True)))

    def as_poisson(self) -> Self:
        """The same means, without any wider variance."""
        daily = tuple(Arrivals(day.mean) for day in self.daily)
        return replace(self, daily=daily, earlier=Arrivals(self.earlier.mean))

    def room_keys(self) -> dict[str, Any]:
        """The demand as the keys of a scenario's room."""
        return daily_keys("primary", self.daily) | {
            "booked_earlier": self.earlier.mean,
            "booked_earlier_variance": self.earlier.variance or None,
            "case_lengths": self.lengths,
        }


def resized(values: Floats, size: int) -> Floats:
    """`values` cut, or padded with zeros, to `size`."""
    result = np.zeros(size)
    result[: len(values)] = values[:size]
    return result


@lru_cache(maxsize=4096)
def _chances(arrivals: Arrivals) -> Floats:
    mean, variance = arrivals.mean, arrivals.variance
    if arrivals.listed:
        chances = np.array(arrivals.listed) / sum(arrivals.listed)
    elif mean == 0:
        chances = np.ones(1)
    elif variance > mean * (1 + 1e-9):
        chances = _negative_binomial(mean, variance)
    else:
        size = int(mean + 9 * math.sqrt(mean)) + 12
        next_power_of_two = 2 ** size.bit_length()  # so that few tables are cached
        log_factorials = _log_factorials(next_power_of_two)[:size]
        chances = np.exp(np.arange(size) * math.log(mean) - mean - log_factorials)
    chances.flags.writeable = False
    return chances


def _negative_binomial(mean: float, variance: float) -> Floats:
    excess = (variance - mean) / variance
    shape = mean * mean / (variance - mean)
    counts = np.arange(1, int(mean + 9 * math.sqrt(variance) + 40 * variance / mean))
    with np.errstate(divide="ignore"):  # a tiny mean gives log(0), which rightly becomes a chance of 0
        steps = np.log((shape + (counts - 1)) * excess / counts)
    chances = np.exp(shape * math.log1p(-excess) + np.concatenate([[0.0], steps.cumsum()]))
    return chances[: np.flatnonzero(chances > 1e-20)[-1] + 1] / chances.sum()


@cache
def _log_factorials(size: int) -> Floats:
    return np.array([math.lgamma(count + 1) for count in range(size)])
