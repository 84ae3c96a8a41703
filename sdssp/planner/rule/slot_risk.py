"""What giving away a slot puts at risk.

    Q(j, n) = r(j) P[T(j) >= n] + sum over i = 1..n of P[T(j) = n - i] Q(j-1, i)

is the expected blocking cost of the owner's n-th case to come, and so of the n-th open slot. T(j) is the
number of cases that the owner books on day j, and r(j) the cost of blocking one then. With r = 1,
Q is the chance that the owner needs that slot.
"""

from functools import lru_cache

import numpy as np

from sdssp.planner.model.block import Block
from sdssp.planner.model.demand import Arrivals, Floats


@lru_cache(maxsize=1024)
def chance_needed(block: Block) -> Floats:
    """[day, n]: the chance that the owner needs the n-th open slot, if each case takes one."""
    return chance_to_book(block.primary, block.capacity)


def chance_to_book(daily: tuple[Arrivals, ...], most: int) -> Floats:
    """[day, n]: the chance of at least n more cases, up to `most`."""
    return _risk(daily, (1.0,) * len(daily), (0.0,) * len(daily), most + 1).clip(0, 1)


@lru_cache(maxsize=2048)  # every credit of the largest suite, and no more: 3 GB at most
def blocking_risk(block: Block, credit: float = 0, most: int | None = None) -> Floats:
    """[day, n]: Q, less the share `credit` of the waiting that the slot saves on later days."""
    saved = tuple(credit * cost for cost in block.deferral_cost)
    return _risk(block.primary, block.blocking_cost, saved, (block.capacity if most is None else most) + 1)


def _risk(
    daily: tuple[Arrivals, ...], cost: tuple[float, ...], saved: tuple[float, ...], size: int
) -> Floats:
    risk = np.zeros((len(daily), size))
    for day in range(1, len(daily)):
        later = np.maximum(risk[day - 1] - saved[day - 1], 0)
        later[0] = 0
        today = cost[day] * daily[day].at_least(size)  # r(j) P[T(j) >= n]
        risk[day] = today + np.convolve(daily[day].chances[:size], later)[:size]  # and the sum over i
    return risk
