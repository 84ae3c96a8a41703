"""Plain dynamic programs on the full state, from the definitions. They share no code with the engine."""

import math
from functools import cache
from itertools import combinations, product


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


class FullProgram:
    """Cases of one length. A state is (waiting, blocking-eligible by room, open by room).

    `choose(day, waiting, open)` fixes the decisions before surgery. Without it they are the best ones.
    """

    def __init__(self, suite, choose=None):
        self.suite, self.choose = suite, choose
        self.total = sum(suite.capacities)
        self.value, self.after = cache(self.value), cache(self.after)

    def start(self):
        rooms = len(self.suite.blocks)
        earlier = [chances(block.earlier, self.total + block.capacity) for block in self.suite.blocks]
        return sum(
            chance * self.value(self.suite.days, *state)
            for chance, _, state in self.bookings(earlier, [(0, 1)], 0, (0,) * rooms, self.suite.capacities)
        )

    def value(self, day, waiting, eligible, open):
        if self.choose and day:
            return self.cost_of(day, waiting, eligible, open, self.choose(day, waiting, open))
        options = [
            range(1 if block.protect_until is not None and day > block.protect_until else slots + 1)
            for block, slots in zip(self.suite.blocks, open, strict=True)
        ]
        return min(
            self.cost_of(day, waiting, eligible, open, place)
            for place in product(*options)
            if sum(place) <= waiting
        )

    def cost_of(self, day, waiting, eligible, open, place):
        left = tuple(slots - placed for slots, placed in zip(open, place, strict=True))
        assert min(place) >= 0 and min(left) >= 0 and sum(place) <= waiting
        if day == 0:
            return sum(block.idle_cost * slots for block, slots in zip(self.suite.blocks, left, strict=True))
        deferred = min(waiting, sum(open)) - sum(place)
        eligible = tuple(before + placed for before, placed in zip(eligible, place, strict=True))
        return self.suite.deferral_cost[day] * deferred + self.after(
            day, waiting - sum(place), eligible, left
        )

    def after(self, day, waiting, eligible, open):
        blocks = self.suite.blocks
        primary = [chances(block.primary[day], self.total + block.capacity) for block in blocks]
        secondary = chances(self.suite.secondary[day], self.total)
        return sum(
            chance * sum(block.blocking_cost[day] * lost for block, lost in zip(blocks, blocked, strict=True))
            + chance * self.value(day - 1, *state)
            for chance, blocked, state in self.bookings(primary, secondary, waiting, eligible, open)
        )

    def bookings(self, primary, secondary, waiting, eligible, open):
        for day in product(*primary):
            over = [max(0, count - slots) for (count, _), slots in zip(day, open, strict=True)]
            blocked = list(map(min, eligible, over))
            still = tuple(before - lost for before, lost in zip(eligible, blocked, strict=True))
            left = tuple(max(0, slots - count) for (count, _), slots in zip(day, open, strict=True))
            for requests, chance in secondary:
                queue = min(self.total, waiting + requests + sum(over))
                yield chance * math.prod(each for _, each in day), blocked, (queue, still, left)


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
