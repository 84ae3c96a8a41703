"""A plain dynamic program for cases of different lengths. It shares no code with the engine."""

import math
from functools import cache
from itertools import combinations


def chances(arrivals, most):
    """(count, chance) pairs. All counts from `most` up are lumped, which must make no difference."""
    if arrivals.listed:
        return [(count, chance) for count, chance in enumerate(arrivals.listed) if chance]
    mean, variance = arrivals.mean, arrivals.variance
    if mean == 0:
        return [(0, 1.0)]
    if variance > mean:
        from scipy.stats import nbinom

        each = nbinom.pmf(range(most), mean**2 / (variance - mean), mean / variance).tolist()
    else:
        each = [math.exp(-mean) * mean**count / math.factorial(count) for count in range(most)]
    return list(enumerate([*each, 1 - sum(each)]))


def subsets(cases, open):
    return {some for size in range(len(cases) + 1) for some in combinations(cases, size) if sum(some) <= open}


class WholeCaseProgram:
    """One room with cases of several lengths. A state is (queue, entitlement, open), the queue longest first.

    `choose(day, queue, open)` gives the cases to place before surgery. Without it they are the best ones.
    """

    def __init__(self, suite, choose=None):
        self.suite, self.choose, (self.block,) = suite, choose, suite.blocks
        self.value, self.arriving, self.most_filled = (
            cache(self.value),
            cache(self.arriving),
            cache(self.most_filled),
        )
        self.requesting, self.chances = cache(self.requesting), cache(chances)

    def start(self):
        return self.value(self.suite.days, (), self.block.capacity, self.block.capacity)

    def most_filled(self, queue, open):
        return max(map(sum, subsets(queue, open)))

    def value(self, day, queue, entitled, open):
        if day == 0:
            return self.block.idle_cost * (open - self.most_filled(queue, open))
        options = [self.choose(day, queue, open)] if self.choose else subsets(queue, open)
        return min(self.cost_of(day, queue, entitled, open, placed) for placed in options)

    def cost_of(self, day, queue, entitled, open, placed):
        queue, open = list(queue), open - sum(placed)
        for length in placed:
            queue.remove(length)
        queue = self.that_matter(queue, open)
        counts = self.chances(self.block.primary[day], 14)
        return self.block.deferral_cost[day] * self.most_filled(queue, open) + sum(
            chance * self.arriving(day, count, queue, entitled, open) for count, chance in counts
        )

    def arriving(self, day, count, queue, entitled, open):
        if count == 0:
            counts = self.chances(self.suite.secondary[day], 14)
            return sum(chance * self.requesting(day, more, queue, entitled, open) for more, chance in counts)
        total = 0
        for length, chance in enumerate(self.block.lengths):
            if chance:
                fits, owed = length <= open, length <= entitled
                left = open - length * fits
                waiting = self.that_matter(queue if fits else (*queue, length), left)
                total += chance * self.block.blocking_cost[day] * length * (owed and not fits)
                total += chance * self.arriving(day, count - 1, waiting, entitled - length * owed, left)
        return total

    def requesting(self, day, count, queue, entitled, open):
        if count == 0:
            return self.value(day - 1, queue, entitled, open)
        return sum(
            chance * self.requesting(day, count - 1, self.that_matter((*queue, length), open), entitled, open)
            for length, chance in enumerate(self.suite.secondary_lengths)
            if chance
        )

    @staticmethod
    @cache
    def _trimmed(queue, open):
        lengths = sorted(set(queue), reverse=True)
        return tuple(length for length in lengths for _ in range(min(queue.count(length), open // length)))

    def that_matter(self, queue, open):
        """More cases of one length than the room could take change nothing."""
        return self._trimmed(tuple(queue), open)


def whole_case_choices(policy):
    """A policy of the engine as `choose`."""
    import numpy as np

    def choose(day, queue, open):
        rooms = policy.assign(day, np.array(queue, int).reshape(-1, 1), np.array([[open]]))
        return [length for length, room in zip(queue, rooms[:, 0], strict=True) if room == 0]

    return choose
