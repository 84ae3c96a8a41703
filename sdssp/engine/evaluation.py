"""A policy's expected outcome, exactly or by simulation.

The exact method is that of "Evaluating a policy" in docs/model.md. A state is each room's open slots and
the cases waiting. The chance of every state is carried from the first morning to the day of surgery, and
each day adds, with y a room's open slots after the decision and T its owner's bookings that day:

    deferred = min(cases still waiting, sum of y)
    blocked  = max(0, T - y), less what would have overflowed had the room taken no queued case

Whether an owner is ever blocked depends on the past, which a state does not hold. It is blocked if its room
takes a queued case and its bookings later overflow the room. So for each such room the chances are carried
a second time, for only those dates on which the room has taken one.
"""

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
    """Judges policies on one suite: exactly if that many are quick, or else on the same random dates."""

    def __init__(self, suite: Suite, policies: int) -> None:
        self.suite = suite
        self.runs = effort.runs_for(suite, policies)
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
    """Where every case takes one slot."""
    blocks, shape = suite.blocks, state_shape(suite)
    deferrals, placed = np.zeros((2, suite.days + 1))
    blocked, chance_blocked = np.zeros((len(blocks), suite.days + 1)), np.zeros(len(blocks))
    # carried[0] is the chance of each state. carried[1 + i] is the chance of being in that state with a
    # queued case in the room lenders[i].
    carried, lenders = _first_morning(suite), list[int]()

    for day in steps(range(suite.days, -1, -1)):
        # The morning: the policy decides in every state that can occur.
        states = np.flatnonzero(carried[0] > 1e-30)
        chance, *with_guest = carried.reshape(len(carried), -1)[:, states]
        before = np.array(np.unravel_index(states, shape))  # each room's open slots, then the queue
        place = policy.place(day, before[-1], before[:-1])
        open, waiting = before[:-1] - place, before[-1] - place.sum(axis=0)
        placed[day] = chance @ place.sum(axis=0)
        if day == 0:
            break
        deferrals[day] = chance @ np.minimum(waiting, open.sum(axis=0))

        # The owners' bookings overflow what is left open. Only a room that has lent time can block any.
        for room in np.flatnonzero(place.any(axis=1)).tolist():
            if room not in lenders:
                lenders.append(room)
                with_guest.append(np.zeros_like(chance))
        for index, room in enumerate(lenders):
            block = blocks[room]
            # A date is counted once, on the day when the room fills, and is dropped from then on.
            with_guest[index] = np.where(place[room] > 0, chance, with_guest[index] * (open[room] > 0))
            chance_blocked[room] += with_guest[index] @ _fills_and_overflows(block, day)[open[room]]
            blocked[room, day] = chance @ block.primary[day].beyond(block.capacity + 1)[open[room]]

        # The next morning: chances move to the states after the decision, then through the day's bookings.
        after = np.ravel_multi_index((*open, waiting), shape)
        parts = [chance, *with_guest] if day > 1 else [chance]  # nobody is blocked on the day of surgery
        moved = np.array([np.bincount(after, part, math.prod(shape)) for part in parts], float)
        primary = [block.primary[day] for block in blocks]
        carried = advance(moved.reshape(-1, *shape), primary, suite.secondary[day])

    # So far `blocked` holds all that overflows. What would have overflowed anyway is not blocked.
    for room in lenders:
        blocked[room] = np.maximum(blocked[room] - own_overflow(blocks[room]), 0)
    # All waiting is the deferrals plus the waiting of cases that fit nowhere. On day 0 those are unplaced.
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


def _first_morning(suite: Suite) -> Floats:
    """[1, state]: the rooms start empty, with no queue, and take the owners' earlier bookings."""
    chances = np.zeros((1, *state_shape(suite)))
    chances[(0, *suite.capacities, 0)] = 1
    earlier = [block.earlier for block in suite.blocks]
    return advance(chances, earlier, Arrivals(0)) if any(each.mean for each in earlier) else chances


def _fills_and_overflows(block: Block, day: int) -> Floats:
    """By open slots: the chance that today's bookings overflow the room, or just fill it and more follow."""
    arrivals, size = block.primary[day], block.capacity + 1
    books_later = 1 - math.prod(later.chances[0] for later in block.primary[:day])
    return arrivals.at_least(size + 1)[1:] + arrivals.exactly(size) * books_later


def _queue_beyond_open_time(suite: Suite) -> list[float]:
    """The expected cases that fit nowhere, each morning up to the day of surgery.

    That is all bookings so far less the total capacity, which no policy changes.
    """
    rooms = len(suite.blocks)
    bookings = [block.earlier for block in suite.blocks]
    for day in range(suite.days, 0, -1):
        bookings += [*(block.primary[day] for block in suite.blocks), suite.secondary[day]]
    # A morning follows the earlier bookings, and then each day's: one for each room and one for the queue.
    return list(accumulate(overflows(sum(suite.capacities), bookings)))[rooms - 1 :: rooms + 1]
