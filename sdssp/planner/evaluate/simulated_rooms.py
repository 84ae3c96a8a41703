"""How rooms and the queue change in a day, for the simulator. Runs are the last axis."""

import numpy as np

from sdssp.planner.model.block import Suite
from sdssp.planner.model.demand import Counts, Floats
from sdssp.planner.rule.packing import fill_rooms
from sdssp.planner.rule.policies import SuitePolicy


def sample(chances: Floats | tuple[float, ...], size: int, random: np.random.Generator) -> Counts:
    """Random counts with these chances."""
    return np.searchsorted(np.cumsum(chances)[:-1], random.random(size), side="right")


class UnitCases:
    """The rooms and the queue, where every case takes one slot."""

    def __init__(self, suite: Suite, runs: int) -> None:
        self.open = np.repeat(np.array(suite.capacities)[:, None], runs, axis=1)
        self.entitled = self.open.copy()  # what would be open if no queued case had been placed
        self.waiting = np.zeros(runs, np.int64)

    def decide(self, day: int, policy: SuitePolicy) -> Counts:
        """Place what the policy says, and return the slots placed."""
        return self.place(policy.place(day, self.waiting, self.open))

    def place(self, placed: Counts) -> Counts:
        """Place so many cases in each room, and return their number."""
        self.open -= placed
        self.waiting -= placed.sum(axis=0)
        return placed.sum(axis=0)

    def deferred(self) -> Counts:
        """The cases that wait although they would fit."""
        return np.minimum(self.waiting, self.open.sum(axis=0))

    def book(self, primary: Counts, secondary: Counts) -> Counts:
        """Take the day's bookings, and return the owners' cases that were blocked."""
        booked = np.minimum(primary, self.open)
        owed = np.minimum(primary, self.entitled)
        self.open -= booked
        self.entitled -= owed
        self.waiting += secondary + (primary - booked).sum(axis=0)
        return owed - booked


class WholeCases:
    """The same where cases have lengths. The queue is [case, run], longest first and padded with zeros."""

    def __init__(self, suite: Suite, runs: int, seed: int) -> None:
        self.open = np.repeat(np.array(suite.capacities)[:, None], runs, axis=1)
        self.entitled = self.open.copy()
        self.waiting = np.zeros(runs, np.int64)
        self._lent = np.zeros_like(self.open)
        self._queue = np.zeros((0, runs), np.int64)
        self._chances = [np.array(block.lengths) for block in suite.blocks]
        self._suite = suite
        self._random = np.random.default_rng(seed)

    def decide(self, day: int, policy: SuitePolicy) -> Counts:
        """Place the cases that the policy gives a room on this day."""
        # Open time never grows, so a case too long for every room leaves the list. It stays in `waiting`.
        self._queue = _longest_first(np.where(self._queue <= self.open.max(axis=0), self._queue, 0))
        rooms = policy.assign(day, self._queue, self.open, self._lent)
        row, run = np.nonzero(rooms >= 0)
        taken = np.zeros_like(self.open)
        np.add.at(taken, (rooms[row, run], run), self._queue[row, run])
        self.open -= taken
        self._lent += taken
        placed = taken.sum(axis=0)
        self._queue = _longest_first(self._queue * (rooms < 0))
        self.waiting -= placed
        return placed

    def deferred(self) -> Counts:
        """For each run, the slots of the waiting cases that would have fitted."""
        return (self._queue * (fill_rooms(self._queue, self.open) >= 0)).sum(axis=0)

    def book(self, primary: Counts, secondary: Counts) -> Counts:
        """Take a day's bookings and requests, and give what each room displaced."""
        blocked = np.zeros_like(self.open)
        joining = [self._lengths(self._suite.secondary_lengths, secondary)]
        for room, chances in enumerate(self._chances):
            cases = self._lengths(chances, primary[room])
            for length in cases:
                booked = length * (length <= self.open[room])
                owed = length * (length <= self.entitled[room])
                self.open[room] -= booked
                self.entitled[room] -= owed
                blocked[room] += owed * (booked == 0)
                length -= booked
            joining.append(cases[cases.any(axis=1)])
        self.waiting += sum(cases.sum(axis=0) for cases in joining)
        self._queue = np.concatenate([self._queue, *joining])
        return blocked

    def _lengths(self, chances: Floats | tuple[float, ...], counts: Counts) -> Counts:
        # The draws depend on the counts alone, so every policy meets the same cases.
        exists = np.arange(counts.max())[:, None] < counts
        cases = np.zeros(exists.shape, np.int64)
        cases[exists] = sample(chances, int(counts.sum()), self._random)
        return cases


def _longest_first(cases: Counts) -> Counts:
    return np.sort(cases, axis=0)[::-1][: np.count_nonzero(cases, axis=0).max()].copy()
