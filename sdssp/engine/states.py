"""The reduced state, and how a day's bookings move it.

An array over states has one axis for each room's open slots, and a last one for cases waiting, which is
capped at the total capacity. Rooms' arrivals are independent, so they are applied one room at a time.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sdssp.model.block import Block, Suite
from sdssp.model.demand import Arrivals, Floats, resized


def state_shape(suite: Suite) -> tuple[int, ...]:
    return *(capacity + 1 for capacity in suite.capacities), sum(suite.capacities) + 1


def over_rooms(figures: Iterable[np.ndarray]) -> np.ndarray:
    """The sum of one figure for each room's open slots, for every state."""
    return sum(np.ix_(*figures), np.zeros(()))[..., None]


def expect(values: Floats, primary: Sequence[Arrivals], secondary: Arrivals) -> Floats:
    """For each state, the expectation of `values` after the bookings."""
    shape, queue = values.shape, values.shape[-1]
    values = values.reshape(-1, queue) @ _joining(secondary.chances, queue).T
    if len(primary) == 1:
        return _filling(primary[0], queue) @ values + _overflowing(values[0], primary[0])
    for room, arrivals in enumerate(primary):
        before, size = math.prod(shape[:room]), shape[room]
        values = values.reshape(before, size, -1, queue)
        full = values[:, 0]
        result = (_filling(arrivals, size) @ values.reshape(before, size, -1)).reshape(values.shape)
        # Bookings beyond the open slots join the queue, so with one slot fewer the queue is one longer.
        overflow = (full.reshape(-1, queue) @ _joining(arrivals.chances[size:], queue).T).reshape(full.shape)
        for open, chance in reversed(list(enumerate(arrivals.exactly(size).tolist()))):
            overflow, shorter = chance * full, overflow
            overflow[..., :-1] += shorter[..., 1:]
            overflow[..., -1] += shorter[..., -1]
            result[:, open] += overflow
        values = result
    return values.reshape(shape)


def advance(chances: Floats, primary: Sequence[Arrivals], secondary: Arrivals) -> Floats:
    """The distribution of states after the bookings: the transpose of `expect`. Leading axes are kept."""
    shape, queue = chances.shape, chances.shape[-1]
    for axis, arrivals in enumerate(primary, start=len(shape) - len(primary) - 1):
        before, size = math.prod(shape[:axis]), shape[axis]
        chances = chances.reshape(before, size, -1, queue)
        result = (_filling(arrivals, size).T @ chances.reshape(before, size, -1)).reshape(chances.shape)
        # filled[t]: the states with at most t open slots after t bookings, which leave the room full.
        filled = np.concatenate([chances.swapaxes(0, 1), np.zeros_like(chances[None, :, 0])])
        for count in range(1, size + 1):
            filled[count, ..., 1:] += filled[count - 1, ..., :-1]
            filled[count, ..., -1] += filled[count - 1, ..., -1]
        full = (arrivals.exactly(size) @ filled[:size].reshape(size, -1)).reshape(-1, queue)
        full += filled[size].reshape(-1, queue) @ _joining(arrivals.chances[size:], queue)
        result[:, 0] = full.reshape(before, -1, queue)
        chances = result
    return (chances.reshape(-1, queue) @ _joining(secondary.chances, queue)).reshape(shape)


def overflows(capacity: int, bookings: Iterable[Arrivals]) -> Iterator[float]:
    """For each of the bookings in turn, the expected cases that no longer fit `capacity`."""
    used = resized(np.ones(1), capacity + 1)
    for arrivals in bookings:
        yield float(used @ arrivals.beyond(capacity + 1)[::-1])
        used = np.convolve(used, arrivals.chances[: capacity + 1])[: capacity + 1]
        used[-1] = max(0, 1 - used[:-1].sum())


def own_overflow(block: Block) -> Floats:
    """By day, the owner's cases that would not fit even if nobody else were placed."""
    return np.array([0, *list(overflows(block.capacity, [block.earlier, *block.primary[:0:-1]]))[:0:-1]])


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
    steps = _steps(arrivals.chances, size).T
    steps[:, 0] = 0
    return steps


def _joining(chances: Floats, size: int) -> Floats:
    """[waiting before, waiting after]."""
    steps = _steps(chances, size)
    steps[:, -1] = resized(chances[::-1].cumsum()[::-1], size)[::-1]
    return steps
