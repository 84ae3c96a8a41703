"""One owner's stretches without a case that are a hole in its records, and so say nothing about demand.

They are judged by its block dates. Holes in the whole hospital's records are told in hospital/coverage.py.
"""

from collections.abc import Container, Sequence
from datetime import date
from itertools import chain, pairwise

_FEWEST_EMPTY = 8  # block dates in a gap
_STRAY_DATES = 2  # between gaps, this many dates with a case are taken for typing errors
_BY_CHANCE = 0.01


def without_gaps(dates: Sequence[date], busy: Container[date], shortest_days: int) -> list[date]:
    """`dates`, in order, less long runs of them that are not `busy`, and stray dates among those runs.

    A run is too long if the shorter runs make it unlikely, so an owner who seldom books keeps its empty
    dates. A run at either end stays, since nothing shows that the records went on.
    """
    places = [place for place, day in enumerate(dates) if day in busy]
    steps = sorted(after - before for before, after in pairwise(places))
    least = _least_unlikely(steps)
    gaps = [
        (before, after)
        for before, after in pairwise(places)
        if after - before >= least and (dates[after] - dates[before]).days > shortest_days
    ]
    firsts, lasts = [0, *(after for _, after in gaps)], [*(before for before, _ in gaps), len(dates) - 1]
    parts = [dates[first : last + 1] for first, last in zip(firsts, lasts, strict=True)]
    recorded = [part for part in parts if sum(day in busy for day in part) > _STRAY_DATES]
    return list(chain.from_iterable(recorded)) or list(dates)


def _least_unlikely(steps: Sequence[int]) -> float:
    """Of the steps from one busy date to the next, shortest first, the first that chance does not explain.

    Each is judged by the shorter ones alone, so that several gaps cannot hide each other.
    """
    spanned = 0
    for shorter, step in enumerate(steps):
        empty = 1 - (shorter + 1) / (spanned + 2)  # the share of dates without a case
        unlikely = empty ** (step - 1) * len(steps) < _BY_CHANCE
        if unlikely and step > _FEWEST_EMPTY and 2 * shorter >= len(steps):
            return step
        spanned += step
    return float("inf")
