"""A row for each surgery date and day before it, with that day's new bookings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from sdssp.common import limits
from sdssp.common.calendar import Calendar
from sdssp.forecast.history.curve_days import curve_day
from sdssp.forecast.history.figures import history_of_figures, read_figures
from sdssp.forecast.history.records import History, Layout
from sdssp.forecast.history.tally import BookingCounts, Cells, add_up, has_passed
from sdssp.tables.dates import as_days
from sdssp.tables.ledger import Fate
from sdssp.tables.number_forms import parse_number
from sdssp.tables.rows import Rows
from sdssp.tables.values import map_distinct


def read_counts(rows: Rows, labels: Sequence[str]) -> History:
    """The history in a table of counts. `labels` are the columns that it can be grouped by."""
    days = map_distinct(rows.cells.days_before, _day, float)
    days = -days if not (days > 0).any() else days  # some write the days before as -3, -2, -1
    wrong = ~((days >= 0) & (days <= limits.MAX_LEAD_DAYS) & (days == days.round()))
    reason = f"{rows.headings['days_before']} is not a number of days"
    rows.leave_out(wrong, Fate.UNREADABLE, reason, show="days_before")
    rows.cells["days_before"] = days[~wrong].astype(np.int64)

    figures, placed = [key for key in ("primary", "secondary") if key in rows.headings], rows.cells.copy()
    read_figures(rows, figures)
    if "secondary" in figures and rows.cells.secondary.isna().all():
        figures.pop()
    history = history_of_figures(Layout.COUNTS, rows, labels, ["surgery_date", "days_before"], figures)
    unread = rows.ledger.lines(rows.ledger.reasons(Fate.UNREADABLE))
    unread_days = placed.loc[placed.index.isin(unread), ["surgery_date", "days_before"]]
    return replace(history, unread_days=unread_days)


def _day(text: str) -> float:
    day = curve_day(text) if text[:1].isalpha() else None
    return parse_number(text, thousands=not text.endswith(".000")) if day is None else day


def last_counted(history: History, calendar: Calendar) -> date | None:
    """The last date for which the counts have a figure."""
    filled = history.rows[history.rows.primary.notna()]
    if filled.empty:
        return None
    last: date = calendar.date_of(filled.days_before, as_days(filled.surgery_date)).max().item()
    return last


def tally_counts(history: History, rows: pd.DataFrame, cells: Cells, as_of: date | None) -> BookingCounts:
    """Count the rows into the cells.

    A day with no row had no bookings. One with an empty or unreadable figure was not seen.
    """
    seen = has_passed(cells, as_of)
    seen[:, history.rows.days_before.max() + 1 : -1] = False
    if history.unread_days is not None:
        for surgery, day in zip(
            as_days(history.unread_days.surgery_date), history.unread_days.days_before, strict=True
        ):
            seen[cells.dates == surgery, min(day, cells.horizon + 1)] = False
    day = rows.days_before.to_numpy()
    secondary = add_up(cells, day, rows.secondary, seen) if history.has_queue else None
    return BookingCounts(add_up(cells, day, rows.primary, seen), secondary)
