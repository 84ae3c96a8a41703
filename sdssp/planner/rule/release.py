"""The release rule: whether an owner's open time is offered to a queued case. Time is in slots.

The first of these that applies gives the verdict:

1. From the last decision day, all open time is offered.
2. While the block is protected, none is.
3. Under a release date, or where the owner's demand is not known, it is offered from the release day.
4. It is reserved if the thresholds say that keeping it is cheaper.
5. Ahead of the release day, the guard keeps it if the owner's chance of needing it is too high.

`ReleaseRule.verdict` judges one case. `slots_reserved` and `assign_cases` apply the same steps to many states
at once, for evaluation and simulation.
"""

from bisect import bisect_left
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sdssp.planner.model.block import Block
from sdssp.planner.model.demand import Counts, Floats, resized
from sdssp.planner.rule.packing import fill_rooms
from sdssp.planner.rule.slot_risk import chance_needed
from sdssp.planner.rule.thresholds import thresholds
from sdssp.planner.rule.whole_cases import case_plan


class Ground(Enum):
    """The step of the rule that gave a verdict."""

    LAST_DAY = "last decision day"
    PROTECTED = "protected"
    RELEASE_DATE = "release date"
    NO_HISTORY = "too little history"
    THRESHOLD = "threshold"
    GUARD = "guard"


class OwnersTime(NamedTuple):
    """Slots of all an owner's blocks on one date: those still open, and those that others' cases hold."""

    open: int
    lent: int = 0


class ReleaseRule:
    """The rule for one owner on one date. With `by_date`, the release day takes the thresholds' place.

    An owner's blocks share one rule but may differ in their release day, so each question names it.
    """

    def __init__(self, block: Block, by_date: bool = False) -> None:
        self.block, self.by_date = block, by_date
        self._plan = case_plan(block)
        self._known_days = block.days if block.capacity and block.days else -1

    def by_calendar(self, day: int, release_day: int) -> tuple[bool, Ground] | None:
        """Steps 1 to 3, which hold for every case alike. None if the thresholds are to decide."""
        if day <= self.block.last_day:
            return True, Ground.LAST_DAY
        if self.block.is_protected(day):
            return False, Ground.PROTECTED
        if self.by_date:
            return day <= release_day, Ground.RELEASE_DATE
        if day > self._known_days:
            return day <= release_day, Ground.NO_HISTORY
        return None

    def verdict(self, day: int, release_day: int, time: OwnersTime, length: int) -> tuple[bool, Ground]:
        """Whether `length` of the open slots are offered, and on what ground."""
        fixed = self.by_calendar(day, release_day)
        if fixed:
            return fixed
        if length and not self._plan.releases(day, time.open, length):
            return False, Ground.THRESHOLD
        if self._is_guarded(day, release_day, time, length):
            return False, Ground.GUARD
        return True, Ground.THRESHOLD

    def offers(self, day: int, release_day: int, time: OwnersTime, length: int) -> bool:
        """The verdict without its ground. The guard is asked first, since its tables take less work."""
        fixed = self.by_calendar(day, release_day)
        if fixed:
            return fixed[0]
        if self._is_guarded(day, release_day, time, length):
            return False
        return not length or self._plan.releases(day, time.open, length)

    def first_offer(self, days: range, release_day: int, time: OwnersTime, length: int) -> int | None:
        """The highest of these rising days on which the time is offered."""

        def is_shut(day: int) -> bool:
            fixed = self.by_calendar(day, release_day)
            return not fixed[0] if fixed else self._is_guarded(day, release_day, time, length)

        # What the calendar or the guard keeps on one day, it keeps on all days further from surgery.
        if not days or is_shut(days[0]):
            return None
        unguarded = days[: bisect_left(days, True, key=is_shut)]
        for day in reversed(unguarded):
            if self.verdict(day, release_day, time, length)[0]:
                return day
        return None

    def chance(self, day: int, time: OwnersTime, length: int, ground: Ground | None = None) -> float | None:
        """The chance that the owner needs this time, if known. Where the guard refused, the one it saw."""
        if day > self._known_days:
            return None
        if ground is Ground.GUARD:
            return self._chance_with_lent(day, time, length)
        return self._plan.chance(day, time.open, length)

    def risk(self, day: int, time: OwnersTime, length: int) -> float | None:
        """The rise in expected blocking cost if the case is placed, if known."""
        return None if day > self._known_days else self._plan.risk(day, time.open, length)

    def reserved(self, day: int, release_day: int, time: OwnersTime) -> int | None:
        """The open time that is cheapest to keep, as far as the guard allows. None if all is released."""
        fixed = self.by_calendar(day, release_day)
        if fixed:
            return None if fixed[0] else time.open
        for reserved in self._plan.keeping[day, : time.open + 1].argsort(kind="stable").tolist():
            if self.verdict(day, release_day, time, time.open - reserved)[0]:
                return reserved or None
        return time.open

    def least_left(self, day: int, release_day: int, open: int) -> int:
        """The fewest slots that guests can leave today in an unbooked block with at least `open` left.

        It can be below `reserved`, because a whole case may take more than the spare time.
        """
        fixed = self.by_calendar(day, release_day)
        if fixed:
            return 0 if fixed[0] else open
        # Most is offered where keeping costs most.
        before = open + int(self._plan.keeping[day, open:].argmax())
        time = OwnersTime(before, self.block.capacity - before)
        for left in range(open):
            if self.verdict(day, release_day, time, before - left)[0]:
                return left
        return open

    def _is_guarded(self, day: int, release_day: int, time: OwnersTime, length: int) -> bool:
        guard = self.block.guard
        if guard is None or day <= release_day:
            return False
        # Each length has a table of its own, and the chance rises with the length. So try round ones first.
        taken = length + min(time.lent, self.block.capacity - time.open)
        left = time.open - length
        fewer = 2 ** taken.bit_length() // 2  # the highest power of two up to `taken`
        if left >= 0 and self._plan.chance(day, left + fewer, fewer) > guard:
            return True
        if left >= 0 and self._plan.chance(day, left + 2 * fewer, 2 * fewer) <= guard:
            return False
        return self._chance_with_lent(day, time, length) > guard

    def _chance_with_lent(self, day: int, time: OwnersTime, length: int) -> float:
        """The chance that the owner needs this time or what is already lent.

        A short case alone seldom takes the place of a long one, but several together do.
        """
        lent = min(time.lent, self.block.capacity - time.open)
        return self._plan.chance(day, time.open + lent, length + lent)


@lru_cache(maxsize=1024)
def slots_reserved(block: Block) -> tuple[int | None, ...]:
    """The slots reserved by days before surgery, or None for all, where every case takes one slot.

    The owner's next case then needs just the next slot, so time already lent changes no chance, and
    the guard only raises the threshold.
    """
    reserved = list(thresholds(block))
    for day, threshold in enumerate(reserved):
        if day <= block.last_day:
            reserved[day] = 0
        elif threshold is not None and block.guard is not None and day > block.guard_until:
            reserved[day] = max(threshold, int((chance_needed(block)[day, 1:] > block.guard).sum()))
    return tuple(reserved)


def assign_cases(
    rules: Sequence[ReleaseRule],
    release_days: Sequence[int],
    day: int,
    cases: Counts,
    open: Counts,
    lent: Counts | None = None,
) -> Counts:
    """The room, or -1, for each [case, state], with `open` and `lent` by [room, state].

    Cases are taken in order. Of the rooms that offer their time, the one with least at risk gets the case.
    """
    blocks, rooms = [rule.block for rule in rules], np.full(cases.shape, -1)
    if day == 0:
        return fill_rooms(cases, open, [block.idle_cost for block in blocks])
    fixed = [rule.by_calendar(day, release) for rule, release in zip(rules, release_days, strict=True)]
    if all(verdict and not verdict[0] for verdict in fixed):
        return rooms

    # All rooms' tables by open slots lie end to end, so that one index finds a room and its open time.
    width = max(block.capacity for block in blocks) + 1
    losing, keeping = np.zeros((2, len(blocks), width))
    lendable = np.full((len(blocks), width), np.inf)
    for room, (block, verdict) in enumerate(zip(blocks, fixed, strict=True)):
        plan = case_plan(block)
        losing[room] = resized(plan.losing[day], width)
        # A case is offered where it lowers `keeping`: a rising row offers all time, and a flat one none.
        keeping[room] = np.arange(width) * verdict[0] if verdict else resized(plan.keeping[day], width)
        if not verdict and block.guard is not None and day > release_days[room]:
            lendable[room] = resized(plan.lendable(day, block.guard), width)
    guarded = np.isfinite(lendable).any()

    def rise(before: Counts, lengths: Counts) -> Floats:
        """In the expected blocking cost, or infinite where the time is too short or is reserved."""
        after = np.where(before % width >= lengths, before - lengths, before)
        offered = keeping.take(after) < keeping.take(before)
        return np.where(offered, losing.take(after) - losing.take(before), np.inf)

    # With many states, it is quicker to work out every length and open time once.
    longest, table = int(cases.max(initial=0)), None
    if np.count_nonzero(cases) > width * longest:
        table = rise(np.arange(losing.size), np.arange(longest + 1)[:, None])
    position = np.ascontiguousarray(open.T) + np.arange(len(blocks)) * width
    given = np.zeros_like(position) if lent is None else lent.T.copy()
    for row, lengths in enumerate(cases):
        states = np.flatnonzero(lengths)
        before, length = position[states], lengths[states, None]
        risk = rise(before, length) if table is None else table.take(before + length * losing.size)
        if guarded:
            risk[given[states] + length > lendable.take(before - length, mode="clip")] = np.inf
        room = risk.argmin(axis=1)
        taken = np.isfinite(risk[np.arange(len(room)), room])
        room, states = room[taken], states[taken]
        rooms[row, states] = room
        position[states, room] -= lengths[states]
        if guarded:
            given[states, room] += lengths[states]
    return rooms
