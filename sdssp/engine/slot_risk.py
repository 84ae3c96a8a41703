"""What giving away a slot puts at risk.

    Q(j, n) = r(j) P[T(j) >= n] + sum over i = 1..n of P[T(j) = n - i] Q(j-1, i)

is the expected blocking cost of the owner's n-th case to come, and so of the n-th open slot. T(j) is the
number of cases that the owner books on day j, and r(j) the cost of blocking one then. With r = 1,
Q is the chance that the owner needs that slot.
"""

from functools import lru_cache

import numpy as np

from sdssp.model.block import Block
from sdssp.model.demand import Floats


@lru_cache(maxsize=1024)
def chance_needed(block: Block, most: int | None = None) -> Floats:
    """[day, n]: the chance that the owner books at least n more cases, up to `most` or the capacity."""
    return _risk(block, (1.0,) * (block.days + 1), 0, most).clip(0, 1)


@lru_cache(maxsize=4096)
def blocking_risk(block: Block, credit: float = 0, most: int | None = None) -> Floats:
    """[day, n]: Q, less the share `credit` of the waiting that the slot saves on later days."""
    return _risk(block, block.blocking_cost, credit, most)


def _risk(block: Block, blocking_cost: tuple[float, ...], credit: float, most: int | None) -> Floats:
    size = (block.capacity if most is None else most) + 1
    risk = np.zeros((block.days + 1, size))
    for day in range(1, block.days + 1):
        arrivals = block.primary[day]
        later = np.maximum(risk[day - 1] - credit * block.deferral_cost[day - 1], 0)
        later[0] = 0
        today = blocking_cost[day] * arrivals.at_least(size)
        risk[day] = today + np.convolve(arrivals.chances[:size], later)[:size]
    return risk
