"""An owner's average for one weekday and one day before surgery rests on few bookings, and often on none.

Guests go where the owner seems least likely to book, so they would collect the averages that are low by luck.
Each average is therefore drawn toward the owner's smooth booking curve over all its weekdays. How far depends
on how well such curves fit the whole hospital (empirical Bayes, with a gamma prior).
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sdssp.forecast.estimate.group import Group
from sdssp.planner.model.demand import Arrivals, Floats, OwnerDemand

_NEIGHBOURS = np.array([1, 2, 3, 2, 1]) / 9
# How far true rates lie from the curve, as a share of it. With more, owners book on set days: averages stand.
_MOST_SPREAD = 0.7
_LEAST_SPREAD = 0.1
# In the whole hospital. With fewer, that spread cannot be judged, and averages stand too.
_LEAST_BOOKINGS = 100


def pooled(groups: Sequence[Group]) -> list[OwnerDemand]:
    """The demand of each group, which is one owner on one weekday."""
    seen = np.array([group.rates.seen[1:-1] for group in groups], float)
    means = np.array([group.rates.mean[1:-1] for group in groups])
    owners, curves = defaultdict(list), np.zeros_like(means)
    for row, group in enumerate(groups):
        owners[group.labels["service"]].append(row)
    for rows in owners.values():
        curves[rows] = _curves(means[rows], seen[rows])
    booked, expected = means * seen, curves * seen
    variance = ((booked - expected) ** 2 - booked).sum() / max((expected**2).sum(), 1e-12)
    if booked.sum() < _LEAST_BOOKINGS or variance > _MOST_SPREAD**2:
        return [group.demand for group in groups]
    curve_weight = 1 / (1 + max(variance, _LEAST_SPREAD**2) * expected)
    return list(map(_with_means, groups, curve_weight * curves + (1 - curve_weight) * means))


def _curves(means: Floats, seen: Floats) -> Floats:
    """[weekday, day]: one shape for all of an owner's weekdays, at each weekday's own level."""
    levels = means.sum(axis=1, keepdims=True)
    shape = (means * seen).sum(axis=0) / (levels * seen).sum(axis=0).clip(1e-12)
    return levels * np.convolve(np.pad(shape, 2, "symmetric"), _NEIGHBOURS, "valid")


def _with_means(group: Group, means: Floats) -> OwnerDemand:
    """The group's demand with these daily means, and each day's variance in proportion."""
    _, *days = group.demand.daily
    daily = (
        Arrivals(mean, mean * day.variance / (day.mean or 1))
        for day, mean in zip(days, means.tolist(), strict=True)
    )
    return replace(group.demand, daily=(Arrivals(0), *daily))
