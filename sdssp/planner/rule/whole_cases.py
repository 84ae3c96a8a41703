"""Reserved time for one room when cases have different lengths, all in slots.

F(j, y) is the cost of keeping y slots open on day j against an endless queue:

    F(j, y) = h(j) y + E[r(j) (slots of the owner's cases that do not fit) + min over z <= y' of F(j-1, z)]

h(j) is the cost of a slot's waiting on day j, r(j) that of a slot of the owner's cases being blocked,
and y' what the day's bookings leave open. The thresholds release a case if it fits and lowers F.
"""

from functools import cached_property, lru_cache

import numpy as np

from sdssp.common.progress import steps
from sdssp.planner.model.block import Block
from sdssp.planner.model.demand import Floats
from sdssp.planner.rule.coming_cases import coming_cases, misfit_chances
from sdssp.planner.rule.slot_risk import blocking_risk


class CasePlan:
    """One block's tables, worked out when first needed. `open` is at most the block's capacity."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self._coming = coming_cases(block.primary, block.lengths, block.capacity)
        # Lending more than the owner's longest case adds no case that would have fitted.
        self._longest = min(len(block.lengths) - 1, block.capacity)
        self._lendable: dict[float, Floats] = {}
        # The days of F so far, as they are and as `keeping` gives them. One pair, since threads share it.
        self._keeping = np.zeros((1, block.capacity + 1)), np.zeros((1, block.capacity + 1))

    def releases(self, day: int, open: int, length: int) -> bool:
        """Whether the case fits, and placing it lowers F."""
        if length > open:
            return False
        if day == 0:
            return True
        keeping = self._keeping_up_to(day)
        return keeping.item(day, open - length) < keeping.item(day, open)

    def risk(self, day: int, open: int, length: int) -> float:
        """The rise in expected blocking cost if the case is placed."""
        return self.losing.item(day, max(open - length, 0)) - self.losing.item(day, open)

    def chance(self, day: int, open: int, length: int) -> float:
        """The chance that an owner's case which would have fitted no longer does."""
        length = min(length, open)
        return misfit_chances(self._coming, min(length, self._longest)).item(day, open - length)

    def lendable(self, day: int, chance: float) -> Floats:
        """By the slots left open: the most that can be lent in all without exceeding that `chance`."""
        if chance not in self._lendable:  # for all days at once: a large suite's tables outgrow their cache
            within = sum(misfit_chances(self._coming, lent) <= chance for lent in range(1, self._longest + 1))
            self._lendable[chance] = np.where(within == self._longest, np.inf, within)
        return self._lendable[chance][day]

    @property
    def keeping(self) -> Floats:
        """F[day, open]. On a day when everything is held, the row falls, so that no case lowers it."""
        return self._keeping_up_to(self.block.days)

    def _keeping_up_to(self, last: int) -> Floats:
        """The rows of `keeping` at least as far as that day. Most questions are about the nearer days."""
        known, adjusted = self._keeping
        if last < len(known):
            return adjusted
        block, coming, slots = self.block, self._coming, np.arange(self.block.capacity + 1)
        waiting = np.array(block.deferral_cost[: last + 1])  # h(j)
        blocking = np.array(block.blocking_cost[: last + 1])  # r(j)
        table = waiting[:, None] * slots + blocking[:, None] * coming.lost_on_the_day[: last + 1]
        table[: len(known)] = known
        one_more = coming.one_more()
        for day in steps(range(len(known), last + 1)):
            best_tomorrow = np.minimum.accumulate(table[day - 1])  # min over z <= y' of F(j-1, z)
            terms = coming.counts[day][:, None] * best_tomorrow
            later = terms[-1]
            for term in terms[-2::-1]:  # Horner's rule, over the number of cases
                later = one_more(later)
                later += term
            table[day] += later
        # Where keeping and releasing cost the same, a tiny slope makes the case be released.
        adjusted = table + 1e-12 * table.max(axis=1, keepdims=True) * slots
        adjusted[[day for day in range(1, last + 1) if block.holds_all(day)]] = -slots
        self._keeping = table, adjusted
        return adjusted

    @cached_property
    def losing(self) -> Floats:
        """[day, open]: the expected cost of the owner's cases that will not fit, if no more are placed."""
        coming, costs = self._coming, set(self.block.blocking_cost[1:])
        if len(costs) == 1:
            return costs.pop() * coming.will_come @ coming.lost
        return blocking_risk(self.block, 0, coming.most)[:, 1:] @ coming.lost


@lru_cache(maxsize=4096)
def case_plan(block: Block) -> CasePlan:
    """The block's tables, which equal blocks share."""
    return CasePlan(block)
