"""Demand for each group of a history: bookings divided by the surgery dates that could have seen them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from sdssp.common.calendar import Calendar
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.grouping import group_name, group_rows
from sdssp.forecast.estimate.patterns import UnusualDate, unusual_dates
from sdssp.forecast.estimate.rates import Rates, estimate_rates
from sdssp.forecast.estimate.selection import Selection, select
from sdssp.forecast.history.case_log import tally_cases
from sdssp.forecast.history.counts import last_counted, tally_counts
from sdssp.forecast.history.curve import tally_curve
from sdssp.forecast.history.days_off import calendar_of
from sdssp.forecast.history.records import History, Layout
from sdssp.forecast.history.settings import Settings
from sdssp.forecast.history.tally import BookingCounts, Cells
from sdssp.planner.model.demand import Floats
from sdssp.tables.dates import Dates, as_days
from sdssp.tables.ledger import Fate, Ledger

_TALLIES = {Layout.CASE_LOG: tally_cases, Layout.CURVE: tally_curve, Layout.COUNTS: tally_counts}


@dataclass(frozen=True, eq=False)
class Estimate:
    """The demand of each group of a history, and how the history was read."""

    history: History
    settings: Settings  # with the horizon that the history supports
    calendar: Calendar  # the settings' own, with the country's holidays
    as_of: date | None  # the last day whose bookings count: as set, or else the history's last
    groups: tuple[Group, ...]
    ledger: Ledger
    dates: Dates
    missing_dates: Dates  # working days, in the weekly pattern, on which the file has no case at all
    shared_queue: Floats | None  # [date, day]: queue cases of those who have no block on that date
    queue_minutes: Floats
    unusual: tuple[UnusualDate, ...]
    notes: tuple[str, ...]

    @property
    def days_before(self) -> list[int]:
        """The days of the horizon, down to day 1."""
        return list(range(self.settings.horizon, 0, -1))

    @property
    def rows_read(self) -> int:
        """The number of rows in the history."""
        return self.history.rows_read

    @property
    def rows_used(self) -> int:
        """The number of rows that were neither unreadable nor left out by a rule."""
        return self.rows_read - self.ledger.count(Fate.UNREADABLE, Fate.BY_RULE)

    @cached_property
    def owners(self) -> tuple[Group, ...]:
        """The groups that own a block."""
        return tuple(group for group in self.groups if group.owns_block)

    @cached_property
    def rooms(self) -> tuple[Group, ...]:
        """The owners that a page offers as rooms: not those made of a stray case or two."""
        return tuple(group for group in self.owners if not group.is_stray) or self.owners

    def named(self, names: Sequence[str]) -> tuple[Group, ...]:
        """The groups with these names, or with these as one of their labels. No names give all owners."""
        chosen: list[Group] = []
        for name in names:
            key = name_key(name)
            whole = [group for group in self.groups if name_key(group.name) == key]
            found = whole or [group for group in self.owners if key in map(name_key, group.labels.values())]
            if not found:
                known = "; ".join(group.name for group in self.groups[:20])
                raise InputError(f'There is no group "{name[:60]}". The groups are: {known}.')
            chosen += found
        return tuple(dict.fromkeys(chosen)) or self.owners or self.groups

    def queue(self, groups: Sequence[Group]) -> Floats | None:
        """[date, day]: the request queue that these groups face, on the dates that any of them has."""
        if self.shared_queue is None:
            return None
        queue, used = self.shared_queue.copy(), np.zeros(len(self.dates), bool)
        for group in groups:
            at = np.searchsorted(self.dates, group.dates)
            used[at] = True
            if group.owns_block and group.secondary is not None:
                queue[at] += group.secondary
        return queue[used]

    def queue_rates(self, group: Group) -> Rates | None:
        """The whole queue that a block faces, or the group's own cases if it has no block."""
        queue = self.queue([group]) if group.owns_block else group.secondary
        return None if queue is None else estimate_rates(queue)


def estimate_demand(history: History, settings: Settings) -> Estimate:
    """Estimate each group's bookings for each day before surgery."""
    calendar, calendar_notes = calendar_of(history, settings)
    as_of = settings.as_of
    if as_of is None:
        as_of = last_counted(history, calendar) if history.layout is Layout.COUNTS else history.last_booking
    estimate = _estimate(history, settings, calendar, as_of)

    # A curve or counts say nothing of the days before their first, so the horizon stops there.
    # A case log needs no such cut: a day without bookings in it is a day with none.
    seen = np.flatnonzero(sum(group.rates.seen[1:-1] for group in estimate.groups)) + 1
    if history.layout is not Layout.CASE_LOG and settings.horizon not in seen:
        if not len(seen):
            raise InputError(
                "The file shows no day's bookings before surgery. Check its figures and the as-of date."
            )
        note = f"The file reaches back only to day {seen[-1]}, so that is the first day planned."
        estimate = _estimate(history, replace(settings, horizon=int(seen[-1])), calendar, as_of)
        estimate = replace(estimate, notes=(*estimate.notes, note))
    if settings.exclude_unusual and estimate.unusual:
        excluded = settings.excluded | {unusual.date for unusual in estimate.unusual}
        without = _estimate(history, replace(estimate.settings, excluded=excluded), calendar, as_of)
        estimate = replace(without, unusual=estimate.unusual, notes=estimate.notes)
    return replace(estimate, notes=(*estimate.notes, *calendar_notes))


def _estimate(history: History, settings: Settings, calendar: Calendar, as_of: date | None) -> Estimate:
    chosen = select(history, settings, calendar, as_of)
    rows, dates = chosen.rows, chosen.dates
    date_of_row = _places(dates, as_days(rows.surgery_date))
    by_case = history.layout is Layout.CASE_LOG and history.has_queue
    primary = ~rows.secondary.to_numpy() if by_case else np.ones(len(rows), bool)
    grouping = group_rows(history, chosen.labels, settings.by, dates, date_of_row, primary)

    # A last row of cells, one for each date, collects the queue cases that fall on no date of their group.
    has_date = np.vstack([grouping.has_date, np.ones(len(dates), bool)])
    owner = np.where(has_date[grouping.of_row, date_of_row], grouping.of_row, -1)
    cell_numbers = has_date.cumsum().reshape(has_date.shape) - 1
    cells = Cells(dates[has_date.nonzero()[1]], cell_numbers[owner, date_of_row], settings.horizon, calendar)
    tally = _TALLIES[history.layout](history, rows, cells, as_of)

    ends = np.concatenate([[0], cell_numbers[:, -1] + 1])
    parts = [slice(start, end) for start, end in pairwise(ends[:-1])]
    minutes = rows.minutes.to_numpy() if "minutes" in rows else np.full(len(rows), np.nan)
    timed = np.flatnonzero(~np.isnan(minutes) & primary)
    lengths = pd.Series(timed).groupby(grouping.of_row[timed]).indices
    groups = tuple(
        Group(
            group_name(labels),
            labels,
            cells.dates[part],
            tally.primary[part],
            None if tally.secondary is None else tally.secondary[part],
            minutes[timed[lengths.get(index, [])]],
            bool(grouping.owns_block[index]),
            bool(grouping.is_stray[index]),
        )
        for index, (labels, part) in enumerate(zip(grouping.labels, parts, strict=True))
    )
    return Estimate(
        history,
        settings,
        calendar,
        as_of,
        groups,
        chosen.ledger,
        dates,
        chosen.missing_dates,
        _shared_queue(tally, dates, groups),
        minutes[~np.isnan(minutes) & ~primary],
        tuple(_unusual(tally, cells, chosen)),
        (*history.notes, *tally.notes),
    )


def _places(dates: Dates, days: Dates) -> np.ndarray:
    """The place of each of `days` among `dates`. A look-up beats searchsorted on a million rows."""
    return np.searchsorted(dates, np.arange(dates[0], dates[-1] + 1))[(days - dates[0]).view(np.int64)]


def _shared_queue(tally: BookingCounts, dates: Dates, groups: Sequence[Group]) -> Floats | None:
    if tally.secondary is None:
        return None
    shared = tally.secondary[-len(dates) :].copy()
    for group in groups:
        if not group.owns_block and group.secondary is not None:
            shared[np.searchsorted(dates, group.dates)] += group.secondary
    return shared


def _unusual(tally: BookingCounts, cells: Cells, chosen: Selection) -> list[UnusualDate]:
    """The unusual dates, judged on all groups together, since a holiday empties them all."""
    bookings = tally.primary if tally.secondary is None else tally.primary + tally.secondary
    volume = bookings[:, 1:].sum(axis=1) + np.nan_to_num(bookings[:, 0])
    totals = np.bincount(_places(chosen.dates, cells.dates), volume).astype(float)
    return unusual_dates(chosen.dates[~np.isnan(totals)], totals[~np.isnan(totals)])
