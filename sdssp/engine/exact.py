"""The optimal policy for any number of rooms and any costs, when every case takes one slot.

The owner's blocked cases are those that overflow the open time, less those that would overflow anyway.
The second part depends on no decision, so the program runs on open slots and waiting cases alone.
"""

import numpy as np

from sdssp.engine.policies import OPTIMAL, ThresholdPolicy
from sdssp.engine.progress import steps
from sdssp.engine.states import expect, over_rooms, own_overflow, state_shape
from sdssp.model.block import Suite
from sdssp.model.demand import Arrivals, Counts, Floats


class ExactPolicy(ThresholdPolicy):
    """Solves on construction. `cost` is the least expected total cost."""

    name = OPTIMAL

    def __init__(self, suite: Suite) -> None:
        super().__init__(suite)
        shape, blocks = state_shape(suite), suite.blocks
        slots = [np.arange(size) for size in shape[:-1]]
        deferred = np.minimum(over_rooms(slots).astype(np.int32), np.arange(shape[-1], dtype=np.int32))
        # By day, the cost to come from each state once the day's decision is made.
        self._after: dict[int, Floats] = {}
        self._moves: dict[int, Counts] = {}

        idle = over_rooms(block.idle_cost * open for block, open in zip(blocks, slots, strict=True))
        best = np.broadcast_to(idle, shape).copy()
        self._minimise(0, best)
        for day in steps(range(1, suite.days + 1)):
            after = expect(best, [block.primary[day] for block in blocks], suite.secondary[day])
            after += np.multiply(deferred, suite.deferral_cost[day], out=best)
            after += over_rooms(
                block.blocking_cost[day] * block.primary[day].beyond(block.capacity + 1) for block in blocks
            )
            self._after[day], best[:] = after, after
            self._minimise(day, best)

        if any(block.earlier.mean for block in blocks):
            best = expect(best, [block.earlier for block in blocks], Arrivals(0))
        unavoidable = sum(own_overflow(block) @ block.blocking_cost[: suite.days + 1] for block in blocks)
        self.cost = float(best[(*suite.capacities, 0)] - unavoidable)

    def place(self, day: int, waiting: Counts, open: Counts) -> Counts:
        if day == 0:
            return super().place(day, waiting, open)
        shape = state_shape(self._suite)
        if day not in self._moves:
            moves = np.arange(np.prod(shape), dtype=np.int32).reshape(shape)
            self._minimise(day, self._after[day].copy(), moves)
            self._moves[day] = moves
        target = self._moves[day][(*open, np.minimum(waiting, shape[-1] - 1))]
        return open - np.array(np.unravel_index(target, shape)[:-1])

    def _minimise(self, day: int, cost: Floats, moves: Counts | None = None) -> None:
        """Lower each state's cost to the best that placing reaches, and note in `moves` where that is."""
        for room, block in enumerate(self._suite.blocks):
            if block.is_protected(day):
                continue
            costs = np.moveaxis(cost, room, 0)
            for open in range(1, block.capacity + 1):
                holding, placing = costs[open, ..., 1:], costs[open - 1, ..., :-1]
                if moves is None:
                    np.minimum(holding, placing, out=holding)
                else:
                    better = placing < holding * (1 - 1e-13)  # on a tie, the case is held
                    targets = np.moveaxis(moves, room, 0)
                    np.copyto(holding, placing, where=better)
                    np.copyto(targets[open, ..., 1:], targets[open - 1, ..., :-1], where=better)
