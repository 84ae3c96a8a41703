"""Placing cases of one length across rooms: the slot with least at risk goes first.

A slot given away today also spares waiting on later days, but only if the queue would have outrun the
released time on those days. The ranking credits each slot with that waiting, times the chance of it.
"""

from collections.abc import Callable, Sequence
from statistics import NormalDist

import numpy as np

from sdssp.planner.model.block import Suite
from sdssp.planner.model.demand import Counts, Floats
from sdssp.planner.rule.release import slots_reserved
from sdssp.planner.rule.slot_risk import blocking_risk
from sdssp.planner.rule.states import open_slots, state_shape, strides

Credits = Callable[[int, Counts], Floats]  # for a day, by the open time less the queue

# These two were tuned on 1,000 random suites that the benchmark does not use.
_RESERVE_IN_FORCE = 0.8  # the share of thresholds that counts, since a full room has no time to keep
_CREDIT_STEPS = 8

MOST_STEPS_A_ROOM = 40  # past this, halving is quicker than taking each step

_SCORES = np.linspace(-4, 4, 161)
_NORMAL = np.array([NormalDist().cdf(score) for score in _SCORES])


def place_in_order(
    suite: Suite, day: int, waiting: Counts, open: Counts, reserved: Sequence[int | None], credit: float = 0
) -> Counts:
    """Cases for each [room, state]. Each room keeps its `reserved` slots open, or all of them for None."""
    rooms, leaves = _order(suite, day, reserved, credit)
    if len(rooms) > MOST_STEPS_A_ROOM * len(open):
        return _place_by_halving(rooms, leaves, waiting, open)
    left, still_open = waiting.copy(), open.copy()
    for room, leave in zip(rooms.tolist(), leaves.tolist(), strict=True):
        taken = np.minimum(np.maximum(still_open[room] - leave, 0), left)
        still_open[room] -= taken
        left -= taken
    return open - still_open


def place_with_credits(
    suite: Suite, day: int, waiting: Counts, open: Counts, reserved: Sequence[int | None], credit_at: Credits
) -> Counts:
    """Cases for each [room, state], with each state's slots ranked at that state's credit."""
    slack, of_state = np.unique(open.sum(axis=0) - waiting, return_inverse=True)
    credits, placed = credit_at(day, slack), np.zeros_like(open)
    for credit in np.unique(credits).tolist():
        states = np.flatnonzero((credits == credit)[of_state])
        placed[:, states] = place_in_order(
            suite, day, waiting[states], open.take(states, 1), reserved, credit
        )
    return placed


def moves_with_credits(suite: Suite, day: int, reserved: Sequence[int | None], credit_at: Credits) -> Counts:
    """The same decision in every state at once, as the state that it leads to.

    Placing a case leaves the slack as it is. So a state leads where its first case's placing does, and that
    state has a shorter queue and is known already.
    """
    (queue, width), open = state_shape(suite), open_slots(suite)
    moves = np.arange(queue * width).reshape(queue, width)
    if all(keep is None for keep in reserved):
        return moves
    credits, of_slack = np.unique(credit_at(day, np.arange(queue)), return_inverse=True)
    first_case = np.zeros((len(credits), width), np.int64)
    for row, credit in zip(first_case, credits.tolist(), strict=True):
        rooms, leaves = _order(suite, day, reserved, credit)
        for room, leave, slot in zip(
            rooms[::-1], leaves[::-1], np.take(strides(suite), rooms[::-1]), strict=True
        ):
            np.putmask(row, open[room] > int(leave), width + slot)
    if len(credits) == 1:
        moves[1:] -= first_case
    else:
        slack = (open.sum(axis=0, dtype=np.int16) - np.arange(1, queue, dtype=np.int16)[:, None]).clip(0)
        moves[1:] -= first_case.take((of_slack * width).take(slack) + np.arange(width))
    for row in moves[1:]:
        row[:] = moves.take(row)
    return moves


def credit_for_later_waiting(suite: Suite, day: int, slack: Counts) -> Floats:
    """The share of later waiting with which to credit a slot, in steps, by the slack."""
    if day <= 1 or len(suite.blocks) == 1:
        return np.zeros(len(slack))
    return np.round(_chance_of_waiting_later(suite, day, slack) * _CREDIT_STEPS) / _CREDIT_STEPS


def _order(suite: Suite, day: int, reserved: Sequence[int | None], credit: float) -> tuple[Counts, Counts]:
    """For each step, the room and the open slots to leave in it."""
    keeping = [(room, keep) for room, keep in enumerate(reserved) if keep is not None]
    if day == 0 or len(keeping) <= 1:
        keeping.sort(key=lambda step: -suite.blocks[step[0]].idle_cost)
        rooms, leaves = np.array(keeping, np.int64).reshape(-1, 2).T
        return rooms, leaves
    # A tie goes to the first room, and in it to the slot that leaves most open.
    risks = [blocking_risk(suite.blocks[room], credit)[day, :keep:-1] for room, keep in keeping]
    rooms, keeps = np.array(keeping).T
    sizes = np.array([len(risk) for risk in risks])
    order = np.concatenate(risks).argsort(kind="stable")
    rooms, leaves = rooms.repeat(sizes)[order], (keeps + sizes.cumsum() - 1).repeat(sizes)[order] - order
    starts = np.flatnonzero(np.diff(rooms, prepend=-1))
    return rooms[starts], np.minimum.reduceat(leaves, starts)


def _place_by_halving(rooms: Counts, leaves: Counts, waiting: Counts, open: Counts) -> Counts:
    """What taking the steps one by one would place, found by searching for the last that the queue fills."""
    every, count, full = np.arange(len(open)), len(rooms), int(max(open.max(), leaves.max())) + 1
    # Room by room: a step 0 that takes nothing, then the room's own steps, with the least left so far.
    room = np.concatenate([every, rooms])
    order = room.argsort(kind="stable")
    room, step = room[order], np.maximum(order - len(open) + 1, 0)
    least = np.minimum.accumulate(np.where(step, leaves[step - 1], full) - room * full) + room * full
    keys = room * (count + 1) + step

    def placed_by(last: Counts) -> Counts:
        found = keys.searchsorted(every[:, None] * (count + 1) + last, "right") - 1
        return np.maximum(open - least[found], 0)

    last = np.zeros(len(waiting), np.int64)
    for bit in reversed(range(count.bit_length())):
        further = np.minimum(last + (1 << bit), count)
        last = np.where(placed_by(further).sum(axis=0) <= waiting, further, last)
    placed, states = placed_by(last), np.flatnonzero(last < count)
    placed[rooms[last[states]], states] += (waiting - placed.sum(axis=0))[states]
    return placed


def _chance_of_waiting_later(suite: Suite, day: int, slack: Counts) -> Floats:
    """The mean chance, over later days, that bookings leave less slack than the thresholds reserve.

    Slack is open time less the queue. Each booking lowers it by one, whatever the manager does.
    """
    reserved, booked = np.zeros(day + 1), np.array([arrivals.mean for arrivals in suite.secondary[: day + 1]])
    for block in suite.blocks:
        full = block.capacity
        reserved += [full if keep is None else min(keep, full) for keep in slots_reserved(block)[: day + 1]]
        booked += [arrivals.mean for arrivals in block.primary[: day + 1]]
    by_then = booked[day:1:-1].cumsum()[:, None]
    short = _RESERVE_IN_FORCE * reserved[day - 1 : 0 : -1, None] + by_then - slack
    return np.interp(short / np.sqrt(by_then + 1e-9), _SCORES, _NORMAL).mean(axis=0)
