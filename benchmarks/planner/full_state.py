"""The peer: the paper's full-state program in QuantEcon's DiscreteDP.

It is built as a careful user would: only states that can occur, sparse state-action pairs, no Python loop
over states, chances under 1e-12 dropped, and one DiscreteDP for each day instead of the day in the state.
"""

import warnings
from itertools import product

import numpy as np
from quantecon.markov import DiscreteDP
from scipy import sparse

from sdssp.planner.model.block import Suite
from sdssp.planner.model.demand import Arrivals


class FullStateProgram:
    """A state is the cases waiting, and each room's blocking-eligible cases and open slots."""

    def __init__(self, suite: Suite) -> None:
        self._suite, sizes = suite, [capacity + 1 for capacity in suite.capacities]
        shape = (sum(suite.capacities) + 1, *sizes, *sizes)
        grid, rooms = np.indices(shape).reshape(len(shape), -1), len(sizes)
        valid = (grid[1 : 1 + rooms] + grid[1 + rooms :] < np.array(sizes)[:, None]).all(axis=0)
        self._number = (valid.cumsum() - 1).reshape(shape)
        self._waiting, self._eligible, self._open = grid[0, valid], *np.split(grid[1:, valid], 2)

        actions = np.array(list(product(*map(range, sizes)))).T
        fits = (actions[:, None] <= self._open[..., None]).all(axis=0)
        self._state, self._action = np.nonzero(fits & (actions.sum(axis=0) <= self._waiting[:, None]))
        placed, waiting, open = (
            actions[:, self._action],
            self._waiting[self._state],
            self._open[:, self._state],
        )
        self._after = self._index(
            waiting - placed.sum(axis=0), self._eligible[:, self._state] + placed, open - placed
        )
        self._deferred = np.minimum(waiting, open.sum(axis=0)) - placed.sum(axis=0)

        idle = np.array([block.idle_cost for block in suite.blocks]) @ (open - placed)
        self._last = np.maximum.reduceat(-idle, np.flatnonzero(np.diff(self._state, prepend=-1)))
        self._days = [self._day(day) for day in range(1, suite.days + 1)]

    def solve(self) -> float:
        """The least expected total cost."""
        value = self._last
        for day in self._days:
            value = day.bellman_operator(value)
        return -float(value[self._number[(0, *[0] * len(self._open), *self._suite.capacities)]])

    def _index(self, waiting: np.ndarray, eligible: np.ndarray, open: np.ndarray) -> np.ndarray:
        return self._number[(np.minimum(waiting, len(self._number) - 1), *eligible, *open)]

    def _day(self, day: int) -> DiscreteDP:
        moves, cost = self._bookings(self._suite.secondary[day], None)
        for room, block in enumerate(self._suite.blocks):
            booked, blocked = self._bookings(block.primary[day], room)
            moves, cost = booked @ moves, cost + block.blocking_cost[day] * blocked
        moves.data[moves.data < 1e-12] = 0
        moves.eliminate_zeros()
        reward = -(self._suite.deferral_cost[day] * self._deferred + cost[self._after])
        with warnings.catch_warnings(action="ignore"):  # about infinite horizons, which are not used
            return DiscreteDP(reward, moves[self._after], 1, self._state, self._action)

    def _bookings(self, arrivals: Arrivals, room: int | None) -> tuple[sparse.csr_matrix, np.ndarray]:
        """The moves between states, and the expected blocked cases. Without a room, they join the queue."""
        size, targets, blocked = len(self._waiting), [], np.zeros(len(self._waiting))
        chances = arrivals.chances[: np.flatnonzero(arrivals.chances > 1e-12)[-1] + 1]
        for count, chance in enumerate(chances):
            eligible, open, over = self._eligible.copy(), self._open.copy(), count
            if room is not None:
                over = np.maximum(count - open[room], 0)
                lost = np.minimum(eligible[room], over)
                eligible[room] -= lost
                open[room] -= count - over
                blocked += chance * lost
            targets.append(self._index(self._waiting + over, eligible, open))
        cells = np.tile(np.arange(size), len(chances)), np.concatenate(targets)
        return sparse.csr_matrix((chances.repeat(size), cells), (size, size)), blocked
