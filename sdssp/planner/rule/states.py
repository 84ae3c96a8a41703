"""The reduced state, and how a day's bookings move it.

An array over states is [cases waiting, open slots]. The queue is capped at the total capacity, and the second
axis runs through every combination of the rooms' open slots. Rooms' arrivals are independent, so they are
applied one room at a time. Each such step also moves that room to the other end of the combination, so that
the next one lies ready for a matrix product. After the last room the order is as it was.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from sdssp.planner.model.block import Block, Suite
from sdssp.planner.model.demand import Arrivals, Counts, Floats, resized


def room_sizes(suite: Suite) -> tuple[int, ...]:
    """For each room, the number of values that its open slots can take."""
    return tuple(capacity + 1 for capacity in suite.capacities)


def state_shape(suite: Suite) -> tuple[int, int]:
    """The shape of an array over states."""
    return sum(suite.capacities) + 1, math.prod(room_sizes(suite))


def open_slots(suite: Suite) -> Counts:
    """[room, combination]. The last combination has every room empty."""
    return np.indices(room_sizes(suite), np.int16).reshape(len(suite.blocks), -1)


def strides(suite: Suite) -> list[int]:
    """For each room, how far apart two combinations lie that differ by one of its slots."""
    sizes = room_sizes(suite)
    return [math.prod(sizes[room + 1 :]) for room in range(len(sizes))]


def over_rooms(figures: Iterable[np.ndarray]) -> np.ndarray:
    """For every combination, the sum of one figure for each room's open slots."""
    return sum(np.ix_(*figures), np.zeros(())).ravel()


class BookingDay:
    """How one day's bookings move the states."""

    def __init__(self, suite: Suite, primary: Sequence[Arrivals], secondary: Arrivals) -> None:
        self._primary, self._sizes = primary, room_sizes(suite)
        self._requests = _joining(secondary.chances, state_shape(suite)[0])

    @cached_property
    def _rooms(self) -> list[tuple[Floats, Floats, Floats]]:
        """How each room fills, the chance of each count up to its capacity, and what overflows past that."""
        queue = len(self._requests)
        return [
            (
                _filling(arrivals, size),
                arrivals.exactly(size),
                _joining(np.append(0, arrivals.chances[size:]), queue),
            )
            for arrivals, size in zip(self._primary, self._sizes, strict=True)
        ]

    @classmethod
    def on(cls, suite: Suite, day: int) -> Self:
        """The bookings of one day before surgery."""
        return cls(suite, [block.primary[day] for block in suite.blocks], suite.secondary[day])

    @classmethod
    def earlier(cls, suite: Suite) -> Self | None:
        """The owners' bookings before the first morning, if there are any."""
        earlier = [block.earlier for block in suite.blocks]
        return cls(suite, earlier, Arrivals(0)) if any(arrivals.mean for arrivals in earlier) else None

    def advance(self, chances: Floats, spare: Floats) -> Floats:
        """Carry a distribution over states through the bookings, in place. `spare` is working space."""
        queue = len(chances)
        after, before = np.matmul(self._requests.T, chances, out=spare), chances
        for filling, counts, joining in self._rooms:
            size = len(counts)
            before, after = after.reshape(queue, size, -1), before.reshape(queue, -1, size)
            if before.shape[2] < size:  # many thin products are slower than a copy and one product
                np.matmul(before.swapaxes(1, 2).reshape(-1, size), filling, out=after.reshape(-1, size))
            else:
                np.matmul(before.swapaxes(1, 2), filling, out=after)
            # before[:, t] becomes the states with at most t open slots after t bookings, which fill the room.
            for count in range(1, size):
                before[1:, count] += before[:-1, count - 1]
                before[-1, count] += before[-1, count - 1]
            np.add(counts @ before, joining.T @ before[:, -1], out=after[:, :, 0])
        chances[:] = after.reshape(queue, -1)
        return chances

    def expect(self, values: Floats) -> Floats:
        """For each state, the expectation of `values` after the bookings. `values` is used up."""
        queue, before, after = len(values), self._requests @ values, values
        if len(self._primary) == 1:
            return (
                before @ _filling(self._primary[0], queue).T + _overflowing(before[:, 0], self._primary[0]).T
            )
        for filling, counts, joining in reversed(self._rooms):
            size = len(counts)
            before, after = after.reshape(queue, size, -1), before.reshape(queue, -1, size)
            np.matmul(filling, after.swapaxes(1, 2), out=before)
            # Bookings beyond the open slots join the queue, so with one slot fewer the queue is one longer.
            full = after[:, :, 0].copy()
            overflow, shorter = (joining + counts[-1] * np.eye(queue)) @ full, np.empty_like(full)
            before[:, -1] += overflow
            for open in range(size - 2, -1, -1):
                overflow, shorter = np.multiply(counts[open], full, out=shorter), overflow
                overflow[:-1] += shorter[1:]
                overflow[-1] += shorter[-1]
                before[:, open] += overflow
        return before.reshape(values.shape)


def overflows(capacity: int, bookings: Iterable[Arrivals]) -> Iterator[float]:
    """For each of the bookings in turn, the expected cases that no longer fit `capacity`."""
    used = resized(np.ones(1), capacity + 1)
    for arrivals in bookings:
        yield float(used @ arrivals.beyond(capacity + 1)[::-1])
        used = np.convolve(used, arrivals.chances[: capacity + 1])[: capacity + 1]
        used[-1] = max(0, 1 - used[:-1].sum())


def own_overflow(block: Block) -> Floats:
    """By day, the owner's cases that would not fit even if nobody else were placed."""
    _, *from_first_day = overflows(block.capacity, [block.earlier, *block.primary[:0:-1]])
    return np.array([0, *reversed(from_first_day)])


def _overflowing(full: Floats, arrivals: Arrivals) -> Floats:
    """[open, waiting]: the part of one room's expectation in which it fills. `full` is by cases waiting."""
    size = len(full)
    excess = _windows(arrivals.exactly(2 * size - 1)).copy()
    excess[:, -1] = arrivals.at_least(2 * size - 1)[size - 1 :]
    return excess @ _windows(np.concatenate([full, full[-1:].repeat(size - 1)])).copy()


def _windows(values: Floats) -> Floats:
    """[i, j]: values[i + j], as a square view. For a small room, sliding_window_view is too slow."""
    values[abs(values) < 1e-100] = 0  # numbers this tiny change nothing, and are very slow to multiply
    size = (len(values) + 1) // 2
    return np.ndarray((size, size), buffer=values, strides=values.strides * 2)


def _steps(chances: Floats, size: int) -> Floats:
    """[i, j]: the chance of j - i."""
    return _windows(np.concatenate([np.zeros(size - 1), resized(chances, size)]))[::-1].copy()


def _filling(arrivals: Arrivals, size: int) -> Floats:
    """[open before, open after], for bookings that leave some time open."""
    steps = _steps(arrivals.chances, size).T.copy()
    steps[:, 0] = 0
    return steps


def _joining(chances: Floats, size: int) -> Floats:
    """[waiting before, waiting after]."""
    steps = _steps(chances, size)
    steps[:, -1] = resized(chances[::-1].cumsum()[::-1], size)[::-1]
    return steps
