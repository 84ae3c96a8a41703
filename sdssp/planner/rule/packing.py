"""Choosing the whole cases that fill the most open time."""

from collections.abc import Sequence

import numpy as np

from sdssp.planner.model.demand import Counts

WIDEST_WORD = 62  # slots that the bits of a NumPy integer can stand for

_bit_length = np.frompyfunc(int.bit_length, 1, 1)


def fill_rooms(cases: Counts, open: Counts, idle_costs: Sequence[float] | None = None) -> Counts:
    """The room, or -1, for each [case, state], with `open` by [room, state].

    Each room in turn is filled as far as it can be: the costliest to leave idle first, then the tightest.
    That is the best packing for one room, and close to it for several. Among equally full sets, earlier
    cases win.
    """
    rooms = np.full(cases.shape, -1)
    costs = np.zeros(len(open)) if idle_costs is None else np.array(idle_costs)
    order = np.lexsort((open, np.broadcast_to(-costs[:, None], open.shape)), axis=0)
    # Only the cases that fit some room are tried, and only until none is left.
    waiting = np.flatnonzero(((cases > 0) & (cases <= open.max(axis=0))).any(axis=1))
    left = cases[waiting]
    for room, space in zip(order, np.take_along_axis(open, order, axis=0), strict=True):
        if not waiting.size:
            break
        fits = (left > 0) & (left <= space)
        rows, states = np.flatnonzero(fits.any(axis=1)), np.flatnonzero(fits.any(axis=0))
        if states.size:
            row, state = np.nonzero(_fullest(left[rows][:, states], space[states]))
            rooms[waiting[rows[row]], states[state]] = room[states[state]]
            left[rows[row], states[state]] = 0
            unplaced = left.any(axis=1)
            waiting, left = waiting[unplaced], left[unplaced]
    return rooms


def _fullest(cases: Counts, open: Counts) -> np.ndarray:
    # Bit k of a number says that some set of cases takes k slots. A block too long for 64 bits
    # uses Python's own integers.
    kind = np.int64 if open.max() < WIDEST_WORD else object
    lengths = np.where(cases <= open, cases, 0).astype(kind)
    within = (2 << open.astype(kind)) - 1
    totals = [np.ones(len(open), kind)]
    for length in lengths[::-1]:
        totals.append((totals[-1] | totals[-1] << length) & within)
    to_fill = np.array(_bit_length(totals.pop()), kind) - 1
    chosen = np.zeros(cases.shape, bool)
    for row, length in enumerate(lengths):
        rest = to_fill - length
        later_cases_fill_it = (totals.pop() >> abs(rest)) & 1 == 1
        chosen[row] = (length > 0) & (rest >= 0) & later_cases_fill_it
        to_fill = np.where(chosen[row], rest, to_fill)
    return chosen
