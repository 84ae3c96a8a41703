"""Plain dynamic programs on the full state, from the definitions. They share no code with the engine."""

import math
from functools import cache
from itertools import product

from harness.whole_case_program import chances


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
