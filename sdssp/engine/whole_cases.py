"""Reserved time for one room when cases have different lengths, all in slots.

F(j, y) is the cost of keeping y slots open on day j against an endless queue:

    F(j, y) = h(j) y + E[r(j) (slots of the owner's cases that do not fit) + min over z <= y' of F(j-1, z)]

h(j) is the cost of a slot's waiting on day j, r(j) that of a slot of the owner's cases being blocked,
and y' what the day's bookings leave open. The thresholds release a case if it fits and lowers F.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np

from sdssp.engine.progress import steps
from sdssp.engine.slot_risk import blocking_risk, chance_needed
from sdssp.model.block import Block
from sdssp.model.demand import Floats, resized

LARGEST_MATRIX = 150  # a matrix is quicker than a convolution only while it is small


class CasePlan:
    """One block's tables, worked out when first needed. `open` is at most the block's capacity."""

    def __init__(self, block: Block) -> None:
        self.block = block
        # The owner's chance of booking more cases than `_most` is negligible. It is rounded up, so that
        # similar blocks share their cached tables.
        mean, spread = sum(day.mean for day in block.primary), sum(day.spread for day in block.primary)
        most = max(mean + 9 * math.sqrt(spread) + 12, *(len(day.chances) for day in block.primary))
        self._most = 16 * math.ceil(most / 16)
        # Lending more than the owner's longest case adds no case that would have fitted.
        self._longest = min(len(block.lengths) - 1, block.capacity)
        self._lendable: dict[float, Floats] = {}

    def releases(self, day: int, open: int, length: int) -> bool:
        if length > open:
            return False
        return day == 0 or self.keeping.item(day, open - length) < self.keeping.item(day, open)

    def risk(self, day: int, open: int, length: int) -> float:
        """The rise in expected blocking cost if the case is placed."""
        return self.losing.item(day, max(open - length, 0)) - self.losing.item(day, open)

    def chance(self, day: int, open: int, length: int) -> float:
        """The chance that an owner's case which would have fitted no longer does."""
        length = min(length, open)
        return _misfit_chances(self, min(length, self._longest)).item(day, open - length)

    def lendable(self, day: int, chance: float) -> Floats:
        """By the slots left open: the most that can be lent in all without exceeding that `chance`."""
        if chance not in self._lendable:  # for all days at once: a large suite's tables outgrow their cache
            within = sum(_misfit_chances(self, lent) <= chance for lent in range(1, self._longest + 1))
            self._lendable[chance] = np.where(within == self._longest, np.inf, within)
        return self._lendable[chance][day]

    @cached_property
    def keeping(self) -> Floats:
        """F[day, open]. On a day when everything is held, the row falls, so that no case lowers it."""
        block, slots = self.block, np.arange(self.block.capacity + 1)
        one_more = _one_more_case(block.lengths, block.capacity, 0)
        table = np.zeros((block.days + 1, len(slots)))
        cost = table[0]
        for day in steps(range(1, block.days + 1)):
            comes = block.primary[day].at_least(self._most + 1)
            counts = block.primary[day].chances[: np.count_nonzero(comes > 1e-14)]
            terms = np.outer(counts, np.minimum.accumulate(cost))
            cost = terms[-1]
            for term in terms[-2::-1]:  # Horner's rule, over the number of cases
                cost = one_more(cost) + term
            cost = (
                cost + block.deferral_cost[day] * slots + block.blocking_cost[day] * (comes[1:] @ self._lost)
            )
            # Where keeping and releasing cost the same, a tiny slope makes the case be released.
            table[day] = -slots if block.holds_all(day) else cost + 1e-12 * cost.max() * slots
        return table

    @cached_property
    def losing(self) -> Floats:
        """[day, open]: the expected cost of the owner's cases that will not fit, if no more are placed."""
        return blocking_risk(self.block, 0, self._most)[:, 1:] @ self._lost

    @cached_property
    def _will_come(self) -> Floats:
        return chance_needed(self.block, self._most)[:, 1:]

    @cached_property
    def _lost(self) -> Floats:
        return _slots_lost(self.block.lengths, self.block.capacity, self._most)


@lru_cache(maxsize=4096)
def case_plan(block: Block) -> CasePlan:
    return CasePlan(block)


@lru_cache(maxsize=8192)
def _misfit_chances(plan: CasePlan, gap: int) -> Floats:
    """[day, open]: the chance that a case to come fits `gap` more slots, but not those left open."""
    block = plan.block
    return np.minimum(plan._will_come @ _first_misfit(block.lengths, block.capacity, gap, plan._most), 1)


@lru_cache(maxsize=512)
def _slots_lost(lengths: tuple[float, ...], capacity: int, cases: int) -> Floats:
    """[case, open]: the expected slots by which each of the owner's next cases fails to be booked."""
    first = _sum_above(np.array(lengths) * np.arange(len(lengths)), capacity + 1)
    return _case_by_case(first, _one_more_case(lengths, capacity, 0), cases)


@lru_cache(maxsize=4096)
def _first_misfit(lengths: tuple[float, ...], capacity: int, gap: int, cases: int) -> Floats:
    """[case, open]: the chance that this is the first case to fit `gap` more slots, but not `open`."""
    longer = _sum_above(np.array(lengths), capacity + gap + 1)
    return _case_by_case(longer[: capacity + 1] - longer[gap:], _one_more_case(lengths, capacity, gap), cases)


def _case_by_case(first: Floats, one_more: Callable[[Floats], Floats], cases: int) -> Floats:
    rows = np.empty((cases, len(first)))
    rows[0] = first
    for case in range(1, cases):
        rows[case] = one_more(rows[case - 1])
    return rows


def _one_more_case(lengths: tuple[float, ...], capacity: int, gap: int) -> Callable[[Floats], Floats]:
    """Takes a figure by open time to its expectation one case earlier.

    A case that fits is booked, one more than `gap` slots too long is skipped, and any other ends the count.
    """
    chances, size = np.array(lengths), capacity + 1
    skipped = _sum_above(chances, size + gap)[gap:]
    if size > LARGEST_MATRIX:
        return lambda figure: np.convolve(chances, figure)[:size] + skipped * figure
    step = _booking_step(lengths, size).copy()
    step.flat[:: size + 1] += skipped
    return step.dot


@lru_cache(maxsize=64)
def _booking_step(lengths: tuple[float, ...], size: int) -> Floats:
    """[open before, open after]: the chance that a case takes just the slots between."""
    used = np.subtract.outer(np.arange(size), np.arange(size))
    return resized(np.array(lengths), size)[used] * (used >= 0)


def _sum_above(values: Floats, size: int) -> Floats:
    return resized(values[::-1].cumsum()[::-1][1:], size)
