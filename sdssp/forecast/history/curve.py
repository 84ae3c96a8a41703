"""A row for each surgery date, with running totals of its bookings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from sdssp.forecast.history.curve_days import curve_day
from sdssp.forecast.history.figures import history_of_figures, read_figures
from sdssp.forecast.history.records import History, Layout
from sdssp.forecast.history.tally import BookingCounts, Cells, has_passed
from sdssp.tables.dates import as_days
from sdssp.tables.rows import Rows


def curve_columns(headings: Sequence[str]) -> dict[str, str]:
    """The headings of a curve's days, as {"T-7": heading}."""
    days: dict[int, str] = {}
    for heading in headings:
        day = curve_day(heading)
        if day is not None:
            days.setdefault(day, heading)
    return {f"T-{day}": days[day] for day in sorted(days)}


def read_curve(rows: Rows, labels: Sequence[str]) -> History:
    """The history in a booking curve. `labels` are the columns that it can be grouped by."""
    keys = [key for key in rows.headings if key == "final" or (key.startswith("T-") and key not in labels)]
    read_figures(rows, keys)
    history = history_of_figures(Layout.CURVE, rows, labels, ["surgery_date"], keys)
    # From here on a total's column is named by its calendar days before surgery.
    days = {0 if key == "final" else int(key[2:]): key for key in sorted(keys)}
    totals = pd.DataFrame({day: history.rows[days[day]] for day in sorted(days)})
    rises = -np.diff(totals.to_numpy())
    notes = history.notes
    if (rises < 0).sum() > max(5, (rises > 0).sum() / 2):
        notes += (
            "The figures fall about as often as they rise, so they may be each day's new bookings. "
            "A booking curve needs running totals. Use the counts layout for daily figures.",
        )
    emptied = int(((totals.iloc[:, 0] == 0) & (totals.max(axis=1) >= 4)).sum())
    if emptied:
        notes += (
            f"Rows whose total falls to 0: {emptied:,}. That counts as cancellations. If 0 means not yet "
            "known, set the as-of date to the day of the export.",
        )
    return replace(history, rows=totals.assign(surgery_date=history.rows.surgery_date), notes=notes)


def tally_curve(history: History, rows: pd.DataFrame, cells: Cells, as_of: date | None) -> BookingCounts:
    """Count the rises of the running totals into the cells, by working day."""
    columns = np.array(rows.columns[:-1], np.int64)
    surgery = as_days(rows.surgery_date)[:, None]
    totals = np.where(surgery - columns <= np.datetime64(as_of or date.max), rows.iloc[:, :-1], np.nan)
    # A working day ends on the eve of the next one, so Friday's bookings are in Sunday's total.
    ends = (surgery - cells.day_dates[cells.of_row, :-1]).astype(np.int64) + 1
    ends = np.column_stack([np.zeros(len(rows), np.int64), ends])
    before = np.searchsorted(columns, ends).clip(max=len(columns) - 1)
    exact = columns[before] == ends
    after = np.where(exact, before, (before - 1).clip(min=0))

    day = cells.calendar.days_before(surgery - columns, surgery)
    # Where no column ends a working day, its total lies on the line between the columns on either side.
    low, high = np.take_along_axis(totals, before, 1), np.take_along_axis(totals, after, 1)
    first, last = np.take_along_axis(day, before, 1), np.take_along_axis(day, after, 1)
    share = (first - np.arange(cells.horizon + 2)) / np.maximum(first - last, 1)
    booked = np.where((ends < columns[0]) | (ends > columns[-1]), np.nan, low + (high - low) * share)
    rises = -np.diff(booked, append=0)

    counts = np.zeros((len(cells.dates), cells.horizon + 2))
    np.add.at(counts, cells.of_row, rises)
    # A group with no row for a date booked nothing, on the days that the date's other rows show.
    distinct, place = np.unique(cells.dates, return_inverse=True)
    shown = np.zeros((len(distinct), counts.shape[1]), bool)
    np.logical_or.at(shown, place[cells.of_row], ~np.isnan(rises))
    has_row = np.bincount(place[cells.of_row], minlength=len(distinct)) > 0
    shown[~has_row] = shown.any(axis=0)
    counts[~(shown[place] & has_passed(cells, as_of))] = np.nan

    spread = np.flatnonzero(((first - last > 1) & ~np.isnan(booked)).any(axis=0))
    note = (
        "The curve has no column for some days before surgery, so the rise between two columns is spread "
        "evenly over the working days between them. Those days' rates are smoother than the truth."
    )
    return BookingCounts(counts, notes=(note,) if len(spread) else ())
