"""Thresholds for one room (Herring and Herrmann, 2011).

G(j, n) is the net cost of giving away the n-th open slot on day j, instead of holding it:

    G(j, n) = -h(j) + r(j) P[T(j) >= n] + sum over i = 1..K(j-1) of P[T(j) = n - i] G(j-1, i)

h(j) is the cost of leaving a case waiting on day j although it fits, r(j) that of blocking one of the
owner's cases, and T(j) the number of cases that the owner books that day.

The threshold K(j) counts the slots before G first turns negative.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np

from sdssp.planner.model.block import Block, Suite
from sdssp.planner.model.demand import Floats, resized


@lru_cache(maxsize=1024)
def thresholds(block: Block) -> tuple[int | None, ...]:
    """K(j): the slots reserved for the owner, by days before surgery. None means that everything is held."""
    by_day: list[int | None] = [0]
    for day, (_, held) in enumerate(net_costs(block), start=1):
        by_day.append(None if block.holds_all(day) else len(held))
    return tuple(by_day)


def net_costs(block: Block) -> Iterator[tuple[Floats, Floats]]:
    """For day 1 and each earlier day: G(j, n) from n = 0, and its part from n = 1 to K(j)."""
    held = np.zeros(0)  # G(j-1, i) for i = 1..K(j-1)
    for day in range(1, block.days + 1):
        deferral, blocking = block.deferral_cost[day], block.blocking_cost[day]
        arrivals = block.primary[day]
        size = len(arrivals.chances) + len(held) + 1
        fewer = np.concatenate([[0], arrivals.exactly(size - 1).cumsum()])  # P[T(j) < n]
        later = resized(np.convolve(arrivals.chances, np.concatenate([[0], held])), size)  # the sum over i
        # -h + r P[T >= n] is written (r - h) P[T >= n] - h P[T < n], so that rounding a chance near 1
        # cannot flip its sign.
        net = (blocking - deferral) * arrivals.at_least(size) - deferral * fewer + later
        if deferral == 0:
            held = net[1 : np.flatnonzero(net > 1e-30).max(initial=0) + 1]
        elif blocking <= deferral and not held.size:
            pass  # nothing is worth keeping, even where P[T = 0] is so small that it rounds to 0
        else:
            held = net[1 : np.argmax(net[1:] < 0) + 1]
        yield net, held


def thresholds_are_optimal(suite: Suite) -> bool:
    """Whether the paper's proof covers this suite: one room, cases of one length, and no guard."""
    is_papers_model = len(suite.blocks) == 1 and not suite.whole_cases and not suite.rule_only
    return is_papers_model and proof_holds(suite.blocks[0])


def proof_holds(block: Block) -> bool:
    """Whether the paper proves the thresholds optimal for these costs."""
    days = [day for day in range(1, block.days + 1) if not block.is_protected(day)]
    blocking = block.blocking_cost
    return all(block.deferral_cost[day] <= blocking[day] for day in days) and all(
        blocking[nearer] <= blocking[earlier] for nearer, earlier in pairwise(days)
    )
