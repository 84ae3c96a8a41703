"""A policy's expected outcome, found by running the distribution of states forward."""

import math
from functools import cached_property
from itertools import accumulate

import numpy as np

from sdssp.engine import effort
from sdssp.engine.outcome import Outcome, Runs
from sdssp.engine.policies import SuitePolicy
from sdssp.engine.progress import steps
from sdssp.engine.simulation import Bookings, draw, replay
from sdssp.engine.states import advance, overflows, own_overflow, state_shape
from sdssp.model.block import Block, Suite
from sdssp.model.demand import Arrivals, Counts, Floats


class Trial:
    """Judges policies on one suite: exactly if `policies` of them are quick to do, else on one simulation."""

    def __init__(self, suite: Suite, policies: int) -> None:
        self.suite = suite
        self.runs = 0 if effort.can_evaluate(suite, policies) else effort.affordable_runs(suite, policies)
        self._held: dict[int, Counts] = {}

    def outcome(self, policy: SuitePolicy) -> Outcome:
        return self.replay(policy).outcome() if self.runs else evaluate_exactly(self.suite, policy)

    def replay(self, policy: SuitePolicy) -> Runs:
        return replay(self.suite, policy, self._bookings, self._held)

    @cached_property
    def _bookings(self) -> Bookings:
        return draw(self.suite, self.runs)


def evaluate(suite: Suite, policy: SuitePolicy) -> Outcome:
    return Trial(suite, policies=1).outcome(policy)


def evaluate_exactly(suite: Suite, policy: SuitePolicy) -> Outcome:
    blocks, shape = suite.blocks, state_shape(suite)
    deferrals, placed = np.zeros((2, suite.days + 1))
    blocked, chance_blocked = np.zeros((len(blocks), suite.days + 1)), np.zeros(len(blocks))
    # Layer 0 is the whole distribution. Each room that has taken a queued case adds its part of it.
    layers, lenders = np.zeros((1, *shape)), list[int]()
    layers[(0, *suite.capacities, 0)] = 1
    if any(block.earlier.mean for block in blocks):
        layers = advance(layers, [block.earlier for block in blocks], Arrivals(0))

    for day in steps(range(suite.days, -1, -1)):
        states = np.flatnonzero(layers[0] > 1e-30)
        weights = list(layers.reshape(len(layers), -1)[:, states])
        position = np.array(np.unravel_index(states, shape))
        place = policy.place(day, position[-1], position[:-1])
        open, waiting, chance = position[:-1] - place, position[-1] - place.sum(axis=0), weights[0]
        placed[day] = chance @ place.sum(axis=0)
        if day == 0:
            break
        deferrals[day] = chance @ np.minimum(waiting, open.sum(axis=0))

        for room in np.flatnonzero(place.any(axis=1)).tolist():
            if room not in lenders:
                lenders.append(room)
                weights.append(np.zeros_like(chance))
        for layer, room in enumerate(lenders, start=1):
            block, placing = blocks[room], place[room] > 0
            # A room that was already full is counted on the day when it filled.
            weights[layer] = np.where(placing, chance, weights[layer] * (open[room] > 0))
            chance_blocked[room] += weights[layer] @ _fills_and_overflows(block, day)[open[room]]
            blocked[room, day] = chance @ block.primary[day].beyond(block.capacity + 1)[open[room]]

        targets = np.ravel_multi_index((*open, waiting), shape)
        moved = [np.bincount(targets, part, math.prod(shape)) for part in weights[: None if day > 1 else 1]]
        primary = [block.primary[day] for block in blocks]
        layers = advance(np.reshape(moved, (-1, *shape)), primary, suite.secondary[day])

    # Up to here `blocked` holds all that overflows, from the day when a room first takes a queued case.
    for room in lenders:
        blocked[room] = np.maximum(blocked[room] - own_overflow(blocks[room]), 0)
    idle, excess = open @ chance, _queue_beyond_open_time(suite)
    avoidable = deferrals @ suite.deferral_cost + np.vdot(blocked, [block.blocking_cost for block in blocks])
    return Outcome(
        policy.name,
        "exact",
        deferrals=float(deferrals.sum()),
        queue_days=float(deferrals.sum() + sum(excess[:-1])),
        blocked=float(blocked.sum()),
        idle=float(idle.sum()),
        unplaced=excess[-1],
        avoidable_cost=float(avoidable),
        total_cost=float(avoidable + idle @ [block.idle_cost for block in blocks]),
        blocked_by_room=tuple(blocked.sum(axis=1).tolist()),
        chance_blocked_by_room=tuple(chance_blocked.clip(0, 1).tolist()),
        placed_by_day=tuple(placed.tolist()),
    )


def _fills_and_overflows(block: Block, day: int) -> Floats:
    """By open slots, the chance that the room is full tonight, and that the owner ever books beyond it."""
    arrivals, size = block.primary[day], block.capacity + 1
    books_later = 1 - math.prod(later.chances[0] for later in block.primary[:day])
    return arrivals.at_least(size + 1)[1:] + arrivals.exactly(size) * books_later


def _queue_beyond_open_time(suite: Suite) -> list[float]:
    """The expected cases that fit nowhere, each morning up to the day of surgery. No policy changes it."""
    rooms = len(suite.blocks)
    bookings = [block.earlier for block in suite.blocks]
    for day in range(suite.days, 0, -1):
        bookings += [*(block.primary[day] for block in suite.blocks), suite.secondary[day]]
    return list(accumulate(overflows(sum(suite.capacities), bookings)))[rooms - 1 :: rooms + 1]
