"""Mean bookings for each day before surgery, how sure they are, and whether Poisson fits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincc, gammaincinv, ndtri

from sdssp.common import limits
from sdssp.common.intervals import student
from sdssp.planner.model.demand import Arrivals, Counts, Floats

LEVEL = 0.05
_BORROWED = 10  # the weight, in dates with a booking, that the other days have in one day's dispersion


@dataclass(frozen=True)
class Rates:
    """Arrays by day, as in a tally: the day of surgery, the days before it, and all earlier ones."""

    mean: Floats
    variance: Floats  # the sample's; NaN from fewer than two dates
    low: Floats  # the 95% interval of the mean; NaN where no date was seen
    high: Floats
    seen: Counts  # surgery dates behind each figure
    wide: NDArray[np.bool_]  # the data reject Poisson
    netted: NDArray[np.bool_]  # cancellations outweighed bookings, and the mean was raised to zero

    def arrivals(self) -> tuple[Arrivals, ...]:
        """What the engine takes: Poisson, or with the sample's variance where the data reject that.

        Same-day cases are outside the model, so day 0 has none.
        """
        widest = (limits.MAX_DISPERSION - 1) * self.mean  # just under the limit, to allow for rounding
        variance = np.where(self.wide, np.minimum(self.variance, widest), 0)
        return Arrivals(0), *map(Arrivals, self.mean[1:].tolist(), variance[1:].tolist())

    @property
    def dispersion(self) -> float:
        """Variance over mean, on the days within the horizon that reject Poisson. Poisson gives 1."""
        wide = self.wide[1:-1]
        return float(self.variance[1:-1][wide].sum() / self.mean[1:-1][wide].sum()) if wide.any() else 1.0


def in_order(by_day: NDArray[np.generic]) -> list:
    """The days within the horizon from the earliest to day 1, as a scenario lists them."""
    return by_day[-2:0:-1].tolist()


def estimate_rates(counts: Floats) -> Rates:
    """Estimate rates from `counts`, which is [surgery date, day], with NaN where a day was not seen."""
    seen = (~np.isnan(counts)).sum(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        net = np.nansum(counts, axis=0) / seen
        variance = np.where(seen > 1, np.nansum((counts - net) ** 2, axis=0) / (seen - 1), np.nan)
        mean = np.where(net > 1e-12, net, 0.0)
        dispersion = np.where((mean > 0) & (seen > 1), variance / mean, 1.0)
        low, high = _interval(mean, seen, _lumps(mean, seen, dispersion))
        # Net of cancellations a figure can be negative. Where that noise swamps the mean, use a t interval.
        falls, reach = (counts < 0).any(axis=0), student(seen - 1) * np.sqrt(np.nan_to_num(variance) / seen)
        plain = falls & (seen > 1) & (mean < 2 * reach)
        low, high = np.where(plain, (net - reach).clip(0), low), np.where(plain, (net + reach).clip(0), high)
        return Rates(mean, variance, low, high, seen, _too_wide(mean * seen, seen, dispersion), net < -1e-12)


def _lumps(mean: Floats, seen: Counts, dispersion: Floats) -> Floats:
    """The size of the lumps in which bookings come: their variance over their mean, and at least 1.

    One day's estimate of that is noisy, so it is drawn toward the average of all days within the horizon.
    It is then raised for its own error, as Student's t widens an interval from a small sample.
    """
    inside, freedom, shrunk = slice(1, -1), (seen - 1).clip(0), dispersion.copy()
    pooled = np.average(dispersion[inside], weights=mean[inside] * freedom[inside] + 1e-12)
    own = np.minimum(freedom, mean * seen / max(pooled, 1))[inside]
    shrunk[inside] = (own * dispersion[inside] + _BORROWED * pooled) / (own + _BORROWED)
    freedom[inside] = freedom[inside].sum()
    return np.maximum(1, shrunk * np.minimum((student(freedom) / ndtri(1 - LEVEL / 2)) ** 2, 4))


def _interval(mean: Floats, seen: Counts, lump: Floats) -> tuple[Floats, Floats]:
    """Jeffreys' interval for a Poisson total, on the total counted in lumps."""
    lumps = mean * seen / lump
    low, high = (gammaincinv(lumps + 0.5, tail) * lump / seen for tail in (LEVEL / 2, 1 - LEVEL / 2))
    return np.where(seen > 0, np.minimum(low, mean), np.nan), np.where(seen > 0, high, np.nan)


def _too_wide(total: Floats, seen: Counts, dispersion: Floats) -> NDArray[np.bool_]:
    """Fisher's dispersion test, on the days together and on each alone, with LEVEL shared between the two.

    Given its total, a day's statistic has known moments (Haldane), which hold for sparse counts too.
    """
    free = np.where((seen > 1) & (total >= 2), seen - 1, 0)
    total = np.maximum(total, 2)
    excess = free * (dispersion - 1)
    second = 2 * free * (1 - 1 / total)
    third = free * (8 + 4 * (seen - 8) / total - 4 * (seen - 6) / total**2)
    alone = _upper_tail(excess, second, third)
    together = _upper_tail(excess[1:-1].sum(), second[1:-1].sum(), third[1:-1].sum())
    wide = (alone < LEVEL / 2 / (len(total) - 2)) | ((together < LEVEL / 2) & (excess > 0))
    wide[[0, -1]] = alone[[0, -1]] < LEVEL
    return wide & (free > 0) & (dispersion > 1)


def _upper_tail(excess: Floats, second: Floats, third: Floats) -> Floats:
    """P[statistic >= its mean + excess], from the gamma distribution with these central moments."""
    scale = third / (2 * second)
    shape = second / scale**2
    return np.nan_to_num(gammaincc(shape, np.maximum(shape + excess / scale, 0)), nan=1)
