"""The time and memory that plans and simulations will take, counted from average demand.

No clock is read, so a scenario is done or refused alike on every machine. benchmarks/estimates.py sets
these estimates against measurements.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sdssp.planner import effort
from sdssp.planner.model.block import Block, Suite, mean_slots
from sdssp.planner.model.demand import Arrivals, Counts, Floats
from sdssp.planner.rule.coming_cases import LARGEST_MATRIX
from sdssp.planner.rule.packing import WIDEST_WORD
from sdssp.planner.rule.slot_rule import MOST_STEPS_A_ROOM

# For each thing counted. A "call" is a turn of a Python loop, and a "cell" an element of an array.
NANOSECONDS = {
    "plan_day": 20_000,
    "plan_call": 1_200,
    "plan_cell": 14,
    "table_cell": 0.24,
    "product": 0.12,
    "draw_call": 6_900,
    "day": 52_000,
    "room_call": 13_000,
    "room_cell": 11,
    "slot_ranked": 17,
    "step_call": 860,
    "step_cell": 9,
    "halving_cell": 30,
    "booking_call": 4_900,
    "booking_cell": 82,
    "queue_cell": 10,
    "offer_call": 3_900,
    "offer_cell": 1.3,
    "rise_cell": 20,
    "packing_call": 18_000,
    "packing_cell": 13,
    "wide_packing_cell": 170,
}
_RISK_TABLES = 9  # of a room, one for each credit that the rule gives
_RANKINGS_A_DAY = 4  # the credits in use on one morning
_PLANS_CACHED = 4096
_WORST_RUN = 2.5  # standard deviations: arrays are as long as the busiest run needs


@dataclass(frozen=True)
class Work:
    """Pieces of work are done in turn, so their bytes do not simply add up."""

    seconds: float = 0.0
    passing: float = 0.0  # freed when the piece is done
    kept: float = 0.0  # left in caches
    common: float = 0.0  # in caches, and the same for every piece

    def __add__(self, other: "Work") -> "Work":
        passing, common = max(self.passing, other.passing), max(self.common, other.common)
        return Work(self.seconds + other.seconds, passing, self.kept + other.kept, common)

    def __mul__(self, times: float) -> "Work":
        return Work(self.seconds * times, self.passing, self.kept * times, self.common)

    @property
    def memory(self) -> float:
        return self.passing + self.kept + self.common


def _seconds(**counts: ArrayLike) -> float:
    return sum(NANOSECONDS[kind] * float(np.sum(count)) for kind, count in counts.items()) * 1e-9


def _moments(rows: Sequence[Sequence[Arrivals]]) -> tuple[Floats, Floats]:
    means = np.array([[day.mean for day in row] for row in rows], float)
    return means, np.array([[day.spread for day in row] for row in rows], float)


def _reach(suite: Suite, blocks: Sequence[Block], ratio: float | None) -> Counts:
    """Time is kept for the bookings of about as many days as the ratio: the one given, or each room's own."""
    deferral = max(sum(suite.deferral_cost) / max(suite.days, 1), 1e-9)
    ratios = [[ratio or max(block.blocking_cost) / deferral] for block in blocks]
    guarded = [[block.guard is not None and suite.whole_cases] for block in blocks]
    return np.where(guarded, suite.days, np.ceil(np.minimum(ratios, suite.days))).astype(int)


def _within_reach(booked: Floats, reach: Counts) -> Floats:
    """From the cases booked by each morning, those of the days that follow it."""
    mornings = np.arange(booked.shape[1])
    return np.take_along_axis(booked, np.minimum(mornings + reach, mornings[-1]), axis=1) - booked


class Plans:
    """The work of each room's thresholds and tables of risk. Arrays are [room, day], without equal rooms."""

    def __init__(self, suite: Suite) -> None:
        self._suite, self._blocks = suite, list(dict.fromkeys(suite.blocks))
        self._mean, self._spread = _moments([block.primary[1:] for block in self._blocks])
        self._size = np.array([[block.capacity + 1] for block in self._blocks])
        # The counts of cases that have any chance on a day.
        dispersion = self._spread / np.maximum(self._mean, 1e-9)
        self._counts = self._mean + 9 * np.sqrt(self._spread) + np.where(dispersion > 1, 40 * dispersion, 12)

    def thresholds(self, variants: int = 1, ratio: float | None = None) -> Work:
        """For so many variants of the costs, at about this ratio or at those entered."""
        losses = self._losses() + self._case_tables(self._loans) if self._suite.whole_cases else Work()
        shared = Work(losses.seconds, common=losses.kept + 16 * self._counts.sum())
        if self._suite.whole_cases:
            return shared + self._cached(self._keeping(), variants, 1)
        booked = np.pad(self._mean[:, ::-1], [(0, 0), (1, 0)]).cumsum(axis=1)
        kept = _within_reach(booked, _reach(self._suite, self._blocks, ratio))[:, -2::-1]
        seconds = _seconds(plan_day=kept.size, plan_cell=kept + self._counts, product=kept * self._counts)
        return shared + Work(seconds) * variants

    def for_policies(self, variants: int = 1, ratio: float | None = None, tables: int = _RISK_TABLES) -> Work:
        """The thresholds, with what ranks the rooms."""
        work = self.thresholds(variants, ratio)
        if self._suite.whole_cases:
            return work + self._cached(self._risks(self._most), variants, 1)
        tables = tables if len(self._suite.blocks) > 1 else 0
        return work + self._cached(self._risks(self._size) * tables, variants, tables)

    def for_decision(self, lengths: Sequence[int] = ()) -> Work:
        """With whole cases, the waiting cases have these lengths. Each is explained from a table."""
        if not self._suite.whole_cases:
            return self.for_policies(tables=3) + self._risks(self._size)
        rooms = len(self._blocks)
        tables = min(len(lengths), rooms * len(set(lengths)))
        explained = self._risks(self._most) * min(1, len(lengths) / rooms)
        return self.for_policies() + explained + self._case_tables(np.ones((rooms, 1)) * tables / rooms)

    def _cached(self, work: Work, variants: int, tables: int) -> Work:
        in_cache = min(variants, _PLANS_CACHED / max(tables * len(self._blocks), 1))
        return Work(work.seconds * variants, work.passing, work.kept * in_cache)

    def _risks(self, size: Floats) -> Work:
        cells, products = size * (self._suite.days + 1), np.minimum(self._counts, size) * size
        return Work(
            _seconds(plan_day=products.size / 2, plan_cell=cells, product=products), 0, 8 * cells.sum()
        )

    @cached_property
    def _most(self) -> Floats:
        total = self._mean.sum(axis=1) + 9 * np.sqrt(self._spread.sum(axis=1)) + 12
        return 16 * np.ceil(np.maximum(total, self._counts.max(axis=1)) / 16)[:, None]

    @cached_property
    def _loans(self) -> Floats:
        """The guard has a table for each length of time that might be lent."""
        return np.array(
            [[min(len(block.lengths), block.capacity) * (block.guard is not None)] for block in self._blocks]
        )

    def _one_more_case(self, times: Floats) -> float:
        lengths = np.array([[len(block.lengths)] for block in self._blocks])
        wide = self._size > LARGEST_MATRIX
        products = self._size * np.where(wide, lengths, self._size)
        return _seconds(plan_call=times, plan_cell=times * self._size * wide, product=times * products)

    def _keeping(self) -> Work:
        tables = (2 + self._loans / 4) * self._suite.days * self._most * self._size
        seconds = self._one_more_case(self._counts) + _seconds(plan_day=self._counts.size, table_cell=tables)
        kept = 8 * self._suite.days * ((2 + self._loans) * self._size).sum()
        return Work(seconds, 16 * (self._counts * self._size).max(), kept)

    def _losses(self) -> Work:
        """Rooms of one size, lengths and demand share a table."""
        kinds = [
            (block.lengths, block.capacity, most)
            for block, most in zip(self._blocks, self._most.flat, strict=True)
        ]
        tables = np.zeros_like(self._most)
        tables[list({kind: room for room, kind in enumerate(kinds)}.values())] = 1
        return self._case_tables(tables)

    def _case_tables(self, tables: Floats) -> Work:
        rows = tables * self._most
        return Work(self._one_more_case(rows), kept=8 * (rows * self._size).sum())


class Replays:
    """The work of one policy on so many simulated dates, or with no `runs`, on all states."""

    def __init__(self, suite: Suite, runs: int) -> None:
        self._suite, self._runs, self._rooms = suite, runs, len(suite.blocks)
        self._queue = _Queue(suite, runs) if suite.whole_cases else None

    def setting_up(self) -> Work:
        """What all policies share: the bookings, and the mornings before each places its first case."""
        draws = (self._rooms + 1) * (self._suite.days + 1) * bool(self._runs)
        work = Work(_seconds(draw_call=draws, booking_cell=draws * self._runs), kept=8 * draws * self._runs)
        return work + self._queue.holding() if self._queue else work

    def thresholds(self, ratio: float | None = None) -> Work:
        return self._queue.thresholds(ratio) if self._queue else self._unit_cases(_RANKINGS_A_DAY)

    def release_date(self) -> Work:
        """On average: time is released on half of the days."""
        return self._queue.release_date() if self._queue else self._unit_cases(0.5)

    def _unit_cases(self, rankings: float) -> Work:
        if not self._runs:
            return Work(effort.evaluation_seconds(self._suite), effort.evaluation_bytes(self._suite))
        rooms, runs, days = self._rooms, self._runs, self._suite.days + 1
        slots, placing = sum(self._suite.capacities) if rooms > 1 else 1, days * min(rankings, 1)
        halving = slots / 2 > MOST_STEPS_A_ROOM * rooms
        steps = 0 if halving else slots / 2
        seconds = _seconds(
            day=days * (1 + rankings),
            room_call=rooms * days * rankings,
            room_cell=(rooms + 2) * runs * days,
            slot_ranked=slots * days * rankings,
            step_call=steps * days * rankings,
            step_cell=steps * placing * runs,
            halving_cell=halving * rooms * runs * placing * math.log2(slots),
        )
        return Work(seconds, 100 * (rooms * runs + slots))


class _Queue:
    """With whole cases, the queue's length sets the work. Arrays are [room, morning], from the first."""

    def __init__(self, suite: Suite, runs: int) -> None:
        self._suite, self._runs, self._rooms = suite, runs, len(suite.blocks)
        mean, spread = _moments([(block.earlier, *block.primary[:0:-1]) for block in suite.blocks])
        (asked,), (asked_spread,) = _moments([(Arrivals(0), *suite.secondary[:0:-1])])
        self._length = np.array([[mean_slots(block.lengths)] for block in suite.blocks])
        self._queued_length = mean_slots(suite.secondary_lengths)
        self._booked = mean.cumsum(axis=1)

        # In slots, as long as no queued case is placed.
        capacity = np.array(suite.capacities)[:, None]
        slack = capacity - self._booked * self._length
        doubt = np.sqrt((spread + mean / 6).cumsum(axis=1)) * self._length
        self._widest = (slack + _WORST_RUN * doubt).clip(0, capacity)
        self._open = (slack + doubt / 2).clip(0, capacity)
        self._is_open = self._widest > self._queued_length / 2

        # In cases. Those that fit no room any more cost nothing.
        full, any_open = slack < doubt, self._is_open.any(axis=0)
        joined = asked.cumsum() + (-slack / self._length).clip(0).sum(axis=0)
        noise = np.sqrt(asked_spread.cumsum() + (spread.cumsum(axis=1) * full).sum(axis=0))
        self._held = (joined + _WORST_RUN * noise) * any_open
        arriving = np.diff(joined, prepend=0).clip(0)
        self._arriving = (arriving + _WORST_RUN * np.sqrt(arriving)) * any_open

        rows = mean + _WORST_RUN * np.sqrt(spread) + (mean > 0)
        self._booking = _seconds(
            day=4 * len(asked),
            draw_call=mean.size,
            booking_call=rows,
            booking_cell=(mean.sum() + asked.sum()) * runs,
            queue_cell=(rows.sum() + asked.sum()) * runs,
        )
        width = max(suite.capacities) + 1
        self._table = width * len(suite.secondary_lengths)
        longest, wide = self._held.max(), (50 + width / 8) * (width >= WIDEST_WORD)
        self._bytes = runs * (50 * (longest + rows.sum(axis=0).max() + asked.max()) + longest * wide)
        self._bytes += 40 * self._rooms * min(longest * runs, self._table)

    def holding(self) -> Work:
        return Work(self._packing(self._held, self._open * self._is_open), self._bytes)

    def thresholds(self, ratio: float | None) -> Work:
        coming = _within_reach(self._booked, _reach(self._suite, self._suite.blocks, ratio))
        reserved = np.where(coming > 0.5, (coming + np.sqrt(coming)) * self._length, 0)
        return Work(self._booking + self._waiting_for(reserved), self._bytes)

    def release_date(self) -> Work:
        mornings = len(self._held)
        seconds = self._offering(self._arriving) / 2 + self._offering(self._held) / mornings
        seconds += _seconds(queue_cell=self._held * self._runs) + self.holding().seconds / mornings**2
        if len({block.protect_until for block in self._suite.blocks}) > 1:
            seconds += self._waiting_for(np.zeros_like(self._open)) / 2
        return Work(self._booking + seconds, self._bytes)

    def _waiting_for(self, reserved: Floats) -> float:
        """Seconds, if the queue takes all but the time that is reserved or promised."""
        days = range(self._suite.days, -1, -1)
        promised = [[block.is_protected(day) for day in days] for block in self._suite.blocks]
        kept = np.where(promised, self._open, np.minimum(reserved, self._open)) * self._is_open
        given = np.maximum.accumulate((self._open - kept).sum(axis=0)) / self._queued_length
        waiting = (self._held - given).clip(0) * kept.any(axis=0)
        return self._offering(np.maximum(waiting, self._arriving)) + self._packing(waiting, kept)

    def _offering(self, queue: Floats) -> float:
        """Each case is offered to every room, through a table once that is the quicker way."""
        return _seconds(
            room_call=3 * self._rooms * len(queue),
            offer_call=queue,
            offer_cell=queue * self._runs * self._rooms,
            rise_cell=np.minimum(queue * self._runs, self._table) * self._rooms,
        )

    def _packing(self, queue: Floats, open: Floats) -> float:
        """Rooms are filled in turn, each from all the cases left, to count those that would have fitted."""
        fit, rooms = (open.sum(axis=0) / self._queued_length).clip(1), np.count_nonzero(open, axis=0)
        tried = np.ceil(rooms * np.sqrt(queue / fit).clip(0, 1)) * (queue - np.minimum(queue, fit) / 2)
        widest = np.minimum(self._widest, 2 * open)
        wide = ((widest >= WIDEST_WORD) * (1 + widest / 2000)).sum(axis=0) / rooms.clip(1)
        cells = tried * self._runs
        return _seconds(packing_call=tried, packing_cell=cells, wide_packing_cell=cells * wide)


def comparing(suite: Suite) -> Work:
    """Thresholds against every release date."""
    replays = _replays(suite)
    policies = replays.thresholds() + replays.release_date() * (suite.days + 1)
    return Plans(suite).for_policies() + replays.setting_up() + policies


def varying(suite: Suite, variants: int, ratios: Sequence[float | None] = (None,)) -> Work:
    """After a comparison: thresholds for so many other costs, spread over about these ratios."""
    replays = _replays(suite)
    replaying = sum(map(replays.thresholds, ratios), Work()) * (variants / len(ratios))
    return Plans(suite).for_policies(variants, ratios[len(ratios) // 2]) + replaying


def repeating(suite: Suite) -> Work:
    """After a comparison: its thresholds and one release date again, on other demand."""
    replays = _replays(suite)
    return replays.setting_up() + replays.thresholds() + replays.release_date()


def _replays(suite: Suite) -> Replays:
    return Replays(suite, effort.runs_for(suite, suite.days + 2))
