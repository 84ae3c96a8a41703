"""What averages hide: unusual dates, a change over time, and blocks that fill up."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.special import gammainc, stdtr

from sdssp.common import limits
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.grouping import weekday_of
from sdssp.forecast.estimate.rates import LEVEL
from sdssp.planner.model.demand import Floats
from sdssp.tables.dates import Dates

_RECENT = np.timedelta64(91, "D")


@dataclass(frozen=True)
class UnusualDate:
    """A surgery date with far fewer cases than its weekday usually has."""

    date: date
    cases: float
    usual: float


@dataclass(frozen=True)
class DemandShift:
    """Mean bookings within the horizon, before a date and from it on."""

    since: date
    earlier: float
    recent: float
    earlier_days: int
    recent_days: int
    is_real: bool  # more than chance explains


def unusual_dates(dates: Dates, totals: Floats) -> list[UnusualDate]:
    """Dates far below their weekday's median, by a spread that the unusual ones cannot inflate."""
    if len(dates) < limits.FEW_DATES:
        return []
    weekdays, usual = weekday_of(dates), np.full(len(dates), np.median(totals))
    for weekday in np.flatnonzero(np.bincount(weekdays) >= 4):
        usual[weekdays == weekday] = np.median(totals[weekdays == weekday])
    # On the scale of square roots, the spread of counts does not depend on their size.
    gaps = np.sqrt(usual.clip(0)) - np.sqrt(totals.clip(0))
    spread = max(0.5, 1.4826 * float(np.median(np.abs(gaps))))
    far = np.flatnonzero((gaps > 3.5 * spread) & (totals < 0.7 * usual) & (usual >= 8))
    return [UnusualDate(dates[at].item(), float(totals[at]), float(usual[at])) for at in far]


def recent_change(group: Group) -> DemandShift | None:
    """The last three months, or the last third of a short history, against the rest, by Welch's test."""
    dates, bookings = group.dates[group.complete], group.within_horizon
    if len(dates) < 2:
        return None
    is_recent = dates > dates[-1] - min(_RECENT, (dates[-1] - dates[0]) // 3)
    earlier, recent = bookings[~is_recent], bookings[is_recent]
    if min(len(earlier), len(recent)) < limits.FEW_DATES:
        return None
    errors = np.array([max(part.var(ddof=1), 1e-9) / len(part) for part in (earlier, recent)])
    freedom = errors.sum() ** 2 / (errors**2 / [len(earlier) - 1, len(recent) - 1]).sum()
    chance = 2 * stdtr(freedom, -abs(recent.mean() - earlier.mean()) / np.sqrt(errors.sum()))
    means = float(earlier.mean()), float(recent.mean())
    return DemandShift(dates[is_recent][0].item(), *means, len(earlier), len(recent), bool(chance < LEVEL))


def fills_up(group: Group, capacity: int | None = None) -> bool:
    """Whether totals often reach the capacity, or pile up under a ceiling as free demand would not."""
    totals = group.totals
    if len(totals) < limits.FEW_DATES or totals.mean() <= 0:
        return False
    if capacity is not None and (totals >= capacity).mean() >= 0.25:
        return True
    free = len(totals) - 1
    narrow = gammainc(free / 2, free * totals.var(ddof=1) / totals.mean() / 2) < 0.01
    return bool(totals.max() >= 2 and (narrow or (totals == totals.max()).mean() >= 1 / 3))


def mixes_weekdays(group: Group) -> bool:
    """Whether one of a group's weekdays has under half the cases of another, and not by chance."""
    weekdays = weekday_of(group.dates[group.complete])
    days = np.bincount(weekdays, minlength=7)
    means = np.bincount(weekdays, group.totals, 7)[days >= 4] / days[days >= 4]
    if len(means) < 2:
        return False
    low, high = means.argmin(), means.argmax()
    error = np.sqrt(sum(max(means[at], 0) / days[days >= 4][at] for at in (low, high)))
    return bool(means[high] - means[low] > max(means[high] / 2, 3.5 * error))
