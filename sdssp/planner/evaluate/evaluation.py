"""A policy's expected outcome, exactly or by simulation.

The exact method is that of "Evaluating a policy" in docs/methods/model.md. A state is each room's open
slots and the cases waiting. The chance of every state is carried from the first morning to the day of
surgery, and each day adds, with y a room's open slots after the decision and T its owner's bookings that day:

    deferred = min(cases still waiting, sum of y)
    blocked  = max(0, T - y), less what would have overflowed had the room taken no queued case

Whether an owner is ever blocked depends on the past, which a state does not hold. It is blocked if its room
takes a queued case and its bookings later overflow the room. So for each such room the chances are carried
a second time, for only those dates on which the room has taken one. In a large suite, that waits until
someone asks for the figure.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property, lru_cache, partial
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np

from sdssp.common.progress import steps
from sdssp.planner import effort
from sdssp.planner.evaluate.outcome import Outcome, Runs
from sdssp.planner.evaluate.simulation import DrawnBookings, draw, replay
from sdssp.planner.model.block import Block, Suite
from sdssp.planner.model.demand import Counts, Floats
from sdssp.planner.rule.policies import SuitePolicy
from sdssp.planner.rule.states import BookingDay, open_slots, overflows, own_overflow, state_shape

_MANY_STATE_DAYS = 400_000  # from here a suite is large
_MATRIX_CELLS_CACHED = 1_000_000  # the days' matrices are kept for all policies, unless they are large


class Trial:
    """Judges policies on one suite: exactly if that many are quick, or else on the same random dates."""

    def __init__(self, suite: Suite, policies: int) -> None:
        self.suite = suite
        self.runs = effort.runs_for(suite, policies)
        self._held: dict[int, Counts] = {}

    def outcome(self, policy: SuitePolicy) -> Outcome:
        """What one policy leads to."""
        return self.replay(policy).outcome() if self.runs else evaluate_exactly(self.suite, policy)

    def outcomes(self, policies: Sequence[SuitePolicy]) -> list[Outcome]:
        """What each policy leads to. Exact ones share their work."""
        return (
            list(map(self.outcome, steps(policies))) if self.runs else evaluate_together(self.suite, policies)
        )

    def replay(self, policy: SuitePolicy) -> Runs:
        """One policy on the simulated dates, date by date."""
        return replay(self.suite, policy, self._bookings, self._held)

    @cached_property
    def _bookings(self) -> DrawnBookings:
        return draw(self.suite, self.runs)


def evaluate_exactly(suite: Suite, policy: SuitePolicy) -> Outcome:
    """A policy's exact outcome, where every case takes one slot."""
    return evaluate_together(suite, [policy])[0]


def evaluate_together(suite: Suite, policies: Sequence[SuitePolicy]) -> list[Outcome]:
    """Several policies' exact outcomes, in their order."""
    in_full = cache(partial(_carried, suite, policies, follow_guests=True))
    if len(suite.blocks) == 1 or math.prod(state_shape(suite)) * suite.days < _MANY_STATE_DAYS:
        return in_full()

    def chances_blocked(index: int) -> tuple[float, ...]:
        return in_full()[index].chance_blocked_by_room

    return [
        replace(outcome, chances_blocked=partial(chances_blocked, index))
        for index, outcome in enumerate(_carried(suite, policies, follow_guests=False))
    ]


def _carried(suite: Suite, policies: Sequence[SuitePolicy], follow_guests: bool) -> list[Outcome]:
    """Policies share the work for as long as they decide alike."""
    days, outcomes = _Days(suite, follow_guests), dict[SuitePolicy, Outcome]()
    progress = steps(range(len(policies) * (suite.days + 1)))
    pending = [(days.first_morning(), policies)]
    while pending:
        morning, followers = pending.pop()
        alike: list[tuple[Counts, list[SuitePolicy]]] = []
        possible = morning.chance > 0
        for policy in followers:
            next(progress)
            moves = policy.moves(morning.day)
            for known, same in alike:
                if not ((known != moves) & possible).any():
                    same.append(policy)
                    break
            else:
                alike.append((moves, [policy]))
        # The fewest are followed to the end first, so that few mornings are held in memory.
        for moves, same in sorted(alike, key=lambda group: -len(group[1])):
            following = days.after(morning, moves.astype(np.intp, copy=False))
            if morning.day:
                pending.append((following, same))
            else:
                outcomes |= {policy: days.outcome(policy.name, following) for policy in same}
                days.done_with(following)
        days.done_with(morning)
    next(progress, None)
    return [outcomes[policy] for policy in policies]


class _Figures(NamedTuple):
    """What one day adds. The last two are by room."""

    placed: float
    deferred: float
    overflow: Floats
    first_blocked: Floats


class _Morning(NamedTuple):
    day: int
    chance: Floats  # of each state
    lenders: frozenset[int]  # the rooms that may have taken a queued case
    with_guest: dict[int, Floats]  # by room: of being in that state with a queued case in that room
    past: tuple[_Figures, ...]  # the latest day first


class _Days:
    """What all policies on one suite have in common."""

    def __init__(self, suite: Suite, follow_guests: bool) -> None:
        self._suite, self._open, self._follow_guests = suite, open_slots(suite), follow_guests
        waiting = np.arange(state_shape(suite)[0])
        self._deferred = np.minimum(waiting[:, None], self._open.sum(axis=0), dtype=float)
        # Arrays over states are used again, because fresh memory costs as much as the arithmetic.
        self._spare, self._free = np.empty_like(self._deferred), list[Floats]()
        self._bookings = lru_cache(_MATRIX_CELLS_CACHED // len(waiting) ** 2 + 1)(
            partial(BookingDay.on, suite)
        )
        # [room][day][open slots]
        self._overflow = [[day.beyond(block.capacity + 1) for day in block.primary] for block in suite.blocks]
        self._blocking = [_fills_and_overflows(block) for block in suite.blocks]
        self._own_overflow = np.array([own_overflow(block) for block in suite.blocks])
        self._excess = _queue_beyond_open_time(suite)

    def first_morning(self) -> _Morning:
        """The rooms start empty, with no queue, and take the owners' earlier bookings."""
        chance, earlier = np.zeros(state_shape(self._suite)), BookingDay.earlier(self._suite)
        chance[0, -1] = 1
        chance = earlier.advance(chance, self._spare) if earlier else chance
        return _Morning(self._suite.days, chance, frozenset(), {}, ())

    def after(self, morning: _Morning, moves: Counts) -> _Morning:
        """Each state's chance moves to where the decision leads, and then through the day's bookings."""
        day, before = morning.day, morning.chance
        chance, lenders, with_guest = self._moved(before, moves), set(morning.lenders), {}
        by_open = chance.sum(axis=0)
        placed = max(0, (self._open @ (before.sum(axis=0) - by_open)).sum())
        overflow, first_blocked = np.zeros((2, len(self._open)))

        # Only a room that has lent time can block any of its owner's cases.
        if day and (lenders or not np.array_equal(before, chance)):
            for room, open in enumerate(self._open):
                if self._follow_guests or room not in lenders:
                    takes_a_case = np.tile(open, len(moves)).take(moves) < open
                    guests = np.multiply(before, takes_a_case, out=self._spare)
                    if room not in lenders and not guests.any():
                        continue
                lenders.add(room)
                overflow[room] = by_open @ self._overflow[room][day].take(open)
                if not self._follow_guests:
                    continue
                if room in morning.with_guest:
                    np.maximum(guests, morning.with_guest[room], out=guests)
                guests = self._moved(guests, moves)
                first_blocked[room] = guests.sum(axis=0) @ self._blocking[room][day].take(open)
                if day > 1:  # nobody is blocked on the day of surgery
                    with_guest[room] = self._bookings(day).advance(guests, self._spare)
                    guests *= open > 0  # a date is counted once, on the day when the room fills
                else:
                    self._free.append(guests)

        figures = _Figures(
            placed, float(np.vdot(chance, self._deferred)) if day else 0, overflow, first_blocked
        )
        if day:
            chance = self._bookings(day).advance(chance, self._spare)
            chance *= chance > 1e-30  # smaller numbers change nothing, and grow slow to multiply
        return _Morning(day - 1, chance, frozenset(lenders), with_guest, (figures, *morning.past))

    def outcome(self, name: str, end: _Morning) -> Outcome:
        blocks = self._suite.blocks
        placed, deferrals, overflow, first_blocked = map(np.array, zip(*end.past, strict=True))
        # What would have overflowed anyway is not blocked.
        blocked = np.maximum(overflow.T - self._own_overflow, 0)
        idle = self._open @ end.chance.sum(axis=0)
        avoidable = deferrals @ self._suite.deferral_cost + np.vdot(
            blocked, [block.blocking_cost for block in blocks]
        )
        return Outcome(
            name,
            "exact",
            deferrals=float(deferrals.sum()),
            # Cases that fit nowhere wait too, and on day 0 they are the unplaced ones.
            queue_days=float(deferrals.sum() + sum(self._excess[:-1])),
            blocked=float(blocked.sum()),
            idle=float(idle.sum()),
            unplaced=self._excess[-1],
            avoidable_cost=float(avoidable),
            total_cost=float(avoidable + idle @ [block.idle_cost for block in blocks]),
            blocked_by_room=tuple(blocked.sum(axis=1).tolist()),
            chances_blocked=partial(tuple, first_blocked.sum(axis=0).clip(0, 1).tolist()),
            placed_by_day=tuple(placed.tolist()),
        )

    def done_with(self, morning: _Morning) -> None:
        self._free += [morning.chance, *morning.with_guest.values()]

    def _moved(self, chance: Floats, moves: Counts) -> Floats:
        moved = self._free.pop() if self._free else np.empty_like(chance)
        moved.fill(0)
        np.add.at(moved.ravel(), moves.ravel(), chance.ravel())
        return moved


def _fills_and_overflows(block: Block) -> list[Floats]:
    """[day][open slots]: the chance that the day's bookings overflow the room, or fill it and more follow."""
    size, none_later = (
        block.capacity + 1,
        accumulate((day.chances[0] for day in block.primary), mul, initial=1),
    )
    return [
        day.at_least(size + 1)[1:] + day.exactly(size) * (1 - none)
        for day, none in zip(block.primary, none_later, strict=False)
    ]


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
