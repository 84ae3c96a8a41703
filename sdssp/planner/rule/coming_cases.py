"""What an owner's cases still to come will need of its open time, in slots. No cost or policy enters here."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sdssp.planner.model.demand import Arrivals, Floats, resized
from sdssp.planner.rule.slot_risk import chance_to_book

LARGEST_MATRIX = 150  # a matrix is quicker than a convolution only while it is small
NEGLIGIBLE = 1e-14


class ComingCases:
    """Tables on an owner's cases to come, each worked out when first needed."""

    def __init__(self, daily: tuple[Arrivals, ...], lengths: tuple[float, ...], capacity: int) -> None:
        self._daily, self.lengths, self.capacity = daily, lengths, capacity
        # The owner's chance of booking more cases than `most` is negligible. It is rounded up, so that
        # similar blocks share their cached tables.
        mean, spread = sum(day.mean for day in daily), sum(day.spread for day in daily)
        most = max(mean + 9 * math.sqrt(spread) + 12, *(len(day.chances) for day in daily))
        self.most = 16 * math.ceil(most / 16)

    @cached_property
    def will_come(self) -> Floats:
        """[day, case]: the chance that the owner books this many more."""
        return chance_to_book(self._daily, self.most)[:, 1:]

    @cached_property
    def lost(self) -> Floats:
        """[case, open]: the expected slots by which each of the next cases fails to be booked."""
        return _slots_lost(self.lengths, self.capacity, self.most)

    @cached_property
    def counts(self) -> list[Floats]:
        """[day][n]: the chance of n bookings on that day, as far as it matters."""
        sizes = np.count_nonzero(self._at_least > NEGLIGIBLE, axis=1).tolist()
        return [day.chances[:size] for day, size in zip(self._daily, sizes, strict=True)]

    @cached_property
    def lost_on_the_day(self) -> Floats:
        """[day, open]: the expected slots of that day's cases that do not fit."""
        return self._at_least[:, 1:] @ self.lost

    @cached_property
    def _at_least(self) -> Floats:
        """[day, n]: the chance of at least n bookings on that day."""
        return np.array([day.at_least(self.most + 1) for day in self._daily])

    def one_more(self) -> Callable[[Floats], Floats]:
        """The step that takes a figure by open time to its expectation one case earlier."""
        return _one_more_case(self.lengths, self.capacity, 0)

    @cached_property
    def likely(self) -> int:
        """How many more cases could come, rounded up as `most` is."""
        return min(self.most, 8 * (1 + int(np.count_nonzero(self.will_come[-1] > NEGLIGIBLE)) // 8))


@lru_cache(maxsize=4096)
def coming_cases(daily: tuple[Arrivals, ...], lengths: tuple[float, ...], capacity: int) -> ComingCases:
    """The tables for this demand and block size, which equal ones share."""
    return ComingCases(daily, lengths, capacity)


@lru_cache(maxsize=8192)
def misfit_chances(coming: ComingCases, gap: int) -> Floats:
    """[day, open]: the chance that a case to come fits `gap` more slots, but not those left open."""
    first = _first_misfit(coming.lengths, coming.capacity, gap, coming.likely)
    return np.minimum(coming.will_come[:, : len(first)] @ first, 1)


@lru_cache(maxsize=512)
def _slots_lost(lengths: tuple[float, ...], capacity: int, cases: int) -> Floats:
    first = _sum_above(np.array(lengths) * np.arange(len(lengths)), capacity + 1)
    return _case_by_case(first, _one_more_case(lengths, capacity, 0), cases)


@lru_cache(maxsize=4096)
def _first_misfit(lengths: tuple[float, ...], capacity: int, gap: int, cases: int) -> Floats:
    """[case, open]: the chance that this is the first case to fit `gap` more slots, but not `open`."""
    longer = _sum_above(np.array(lengths), capacity + gap + 1)
    return _case_by_case(longer[: capacity + 1] - longer[gap:], _one_more_case(lengths, capacity, gap), cases)


def _case_by_case(first: Floats, one_more: Callable[[Floats], Floats], cases: int) -> Floats:
    rows = [first]
    for _ in range(1, cases):
        rows.append(one_more(rows[-1]))
    return np.array(rows)


def _one_more_case(lengths: tuple[float, ...], capacity: int, gap: int) -> Callable[[Floats], Floats]:
    """Takes a figure by open time to its expectation one case earlier.

    A case that fits is booked, one more than `gap` slots too long is skipped, and any other ends the count.
    """
    chances, size = np.array(lengths), capacity + 1
    skipped = _sum_above(chances, size + gap)[gap:]
    if size > LARGEST_MATRIX:
        return lambda figure: np.convolve(chances, figure)[:size] + skipped * figure
    step = _booking_step(lengths, size).copy()
    step.ravel()[:: size + 1] += skipped  # the diagonal
    return step.dot


@lru_cache(maxsize=256)
def _booking_step(lengths: tuple[float, ...], size: int) -> Floats:
    """[open before, open after]: the chance that a case takes just the slots between."""
    chances = resized(np.array(lengths), size)
    return sliding_window_view(resized(chances[::-1], 2 * size - 1), size)[::-1]


def _sum_above(values: Floats, size: int) -> Floats:
    return resized(values[::-1].cumsum()[::-1][1:], size)
