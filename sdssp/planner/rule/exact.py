"""The optimal policy for any number of rooms and any costs, when every case takes one slot.

The owner's blocked cases are those that overflow the open time, less those that would overflow anyway.
The second part depends on no decision, so the program runs on open slots and waiting cases alone.
"""

from functools import lru_cache

import numpy as np

from sdssp.common.progress import steps
from sdssp.planner.model.block import Suite
from sdssp.planner.model.demand import Counts, Floats
from sdssp.planner.rule.policies import OPTIMAL, ThresholdPolicy
from sdssp.planner.rule.states import (
    BookingDay,
    open_slots,
    over_rooms,
    own_overflow,
    room_sizes,
    state_shape,
    strides,
)


class ExactPolicy(ThresholdPolicy):
    """The dynamic program, solved on construction. `cost` is the least expected total cost."""

    def __init__(self, suite: Suite) -> None:
        super().__init__(suite, OPTIMAL)
        blocks, queue = suite.blocks, state_shape(suite)[0]
        slots = [np.arange(size) for size in room_sizes(suite)]
        all_open = over_rooms(slots)
        # For each room: the step that one slot makes, and an endless cost for it where the room is full.
        self._rooms = [
            (block, slot, None if open[slot:].all() else np.where(open[slot:], 0, np.inf))
            for block, open, slot in zip(blocks, open_slots(suite), strides(suite), strict=True)
        ]
        # By day, the cost to come from each state once the day's decision is made.
        self._after: dict[int, Floats] = {}
        self._moves: dict[int, Counts] = {}

        idle = over_rooms(block.idle_cost * open for block, open in zip(blocks, slots, strict=True))
        best = np.tile(idle, (queue, 1))
        self._minimise(0, best)
        for day in steps(range(1, suite.days + 1)):
            # After the decision: the cost from tomorrow on, the overflow max(0, T - y), and the deferrals.
            after = BookingDay.on(suite, day).expect(best)
            after += over_rooms(
                block.blocking_cost[day] * block.primary[day].beyond(block.capacity + 1) for block in blocks
            )
            best = np.minimum(np.arange(queue)[:, None], all_open)  # the cases deferred
            best *= suite.deferral_cost[day]
            after += best
            self._after[day] = after
            best[:] = after
            self._minimise(day, best)

        earlier = BookingDay.earlier(suite)
        if earlier:
            best = earlier.expect(best)
        unavoidable = sum(own_overflow(block) @ block.blocking_cost[: suite.days + 1] for block in blocks)
        self.cost = float(best[0, -1] - unavoidable)

    def place(self, day: int, waiting: Counts, open: Counts) -> Counts:
        """The best number of cases for each room, in each of these states."""
        if day == 0:
            return super().place(day, waiting, open)
        moves, sizes = self.moves(day), room_sizes(self._suite)
        target = moves[np.minimum(waiting, len(moves) - 1), np.ravel_multi_index(tuple(open), sizes)]
        return open - np.array(np.unravel_index(target % moves.shape[1], sizes))

    def moves(self, day: int) -> Counts:
        """For every state, the state that this day's best decision leads to."""
        if day == 0:
            return super().moves(day)
        if day not in self._moves:
            cost = self._after[day].copy()
            moves = np.arange(cost.size, dtype=np.int32).reshape(cost.shape)
            self._minimise(day, cost, moves)
            self._moves[day] = moves
        return self._moves[day]

    def _minimise(self, day: int, cost: Floats, moves: Counts | None = None) -> None:
        """Lower each state's cost to the best that placing reaches, and note in `moves` where that is."""
        for block, slot, full in self._rooms:
            if block.is_protected(day):
                continue
            rows = zip(cost[1:, slot:], cost[:-1, :-slot], strict=True)
            for waiting, (holding, shorter) in enumerate(rows, start=1):
                placing = shorter if full is None else shorter + full
                if moves is None:
                    np.minimum(holding, placing, out=holding)
                else:
                    better = placing < holding * (1 - 1e-13)  # on a tie, the case is held
                    np.copyto(holding, placing, where=better)
                    np.copyto(moves[waiting, slot:], moves[waiting - 1, :-slot], where=better)


@lru_cache(maxsize=2)
def solved(suite: Suite) -> ExactPolicy:
    """The suite's optimal policy. The last two are cached."""
    return ExactPolicy(suite)
