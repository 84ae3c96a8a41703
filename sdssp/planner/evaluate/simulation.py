"""The simulator: any policy against given or drawn bookings, all runs at once.

Policies that replay the same Bookings meet the same demand, so their differences are sharp.
"""

from dataclasses import dataclass

import numpy as np

from sdssp.common.progress import steps
from sdssp.planner.evaluate.outcome import Runs
from sdssp.planner.evaluate.simulated_rooms import UnitCases, WholeCases, sample
from sdssp.planner.model.block import Suite
from sdssp.planner.model.demand import Counts
from sdssp.planner.rule.policies import SuitePolicy


@dataclass(frozen=True)
class DrawnBookings:
    """Numbers of cases booked. The day axis counts days before surgery, and day 0 is not read."""

    primary: Counts  # [run, day, room]
    secondary: Counts  # [run, day]
    earlier: Counts  # [run, room]
    seed: int = 0  # for the lengths of whole cases


def draw(suite: Suite, runs: int, seed: int = 0) -> DrawnBookings:
    """Random bookings for so many surgery dates."""
    random = np.random.default_rng(seed)
    primary = np.zeros((suite.days + 1, len(suite.blocks), runs), np.int32)
    for room, block in enumerate(suite.blocks):
        primary[:, room] = [sample(arrivals.chances, runs, random) for arrivals in block.primary]
    secondary = np.array([sample(arrivals.chances, runs, random) for arrivals in suite.secondary])
    earlier = np.array([sample(block.earlier.chances, runs, random) for block in suite.blocks])
    return DrawnBookings(primary.transpose(2, 0, 1), secondary.T, earlier.T, int(random.integers(2**62)))


def replay(
    suite: Suite, policy: SuitePolicy, bookings: DrawnBookings, held: dict[int, Counts] | None = None
) -> Runs:
    """Take a policy through these bookings.

    Policies are all alike until they place a case. `held` lets them share what is deferred until then.
    """
    held = {} if held is None else held
    runs = len(bookings.secondary)
    rooms = WholeCases(suite, runs, bookings.seed) if suite.whole_cases else UnitCases(suite, runs)
    deferrals, queue_days, cost = np.zeros((3, runs))
    blocked, placed = np.zeros((len(suite.blocks), runs)), np.zeros((suite.days + 1, runs))

    rooms.book(bookings.earlier.T, np.zeros(runs, np.int64))
    for day in steps(range(suite.days, 0, -1)):
        placed[day] = rooms.decide(day, policy)
        if placed[day].any():
            held = {}
        if day not in held:
            held[day] = rooms.deferred()
        deferred = held[day]
        deferrals += deferred
        queue_days += rooms.waiting
        lost = rooms.book(bookings.primary[:, day].T, bookings.secondary[:, day])
        blocked += lost
        cost += suite.deferral_cost[day] * deferred
        cost += np.array([block.blocking_cost[day] for block in suite.blocks]) @ lost
    placed[0] = rooms.decide(0, policy)

    return Runs(
        policy.name,
        deferrals=deferrals,
        queue_days=queue_days,
        idle=rooms.open.sum(axis=0, dtype=float),
        unplaced=rooms.waiting.astype(float),
        avoidable_cost=cost,
        total_cost=cost + np.array([block.idle_cost for block in suite.blocks]) @ rooms.open,
        blocked_by_room=blocked,
        placed_by_day=placed,
    )
