"""The rows and surgery dates that the settings keep."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sdssp.common.calendar import Calendar
from sdssp.common.errors import InputError
from sdssp.forecast.estimate.grouping import weekday_of
from sdssp.forecast.history.records import History, Layout
from sdssp.forecast.history.settings import Settings
from sdssp.tables.dates import Dates, as_days
from sdssp.tables.ledger import Fate, Ledger


@dataclass(frozen=True)
class Selection:
    """The rows and surgery dates of a history that count."""

    rows: pd.DataFrame
    labels: pd.DataFrame
    ledger: Ledger
    dates: Dates
    missing_dates: Dates


def select(history: History, settings: Settings, calendar: Calendar, as_of: date | None) -> Selection:
    """Apply the settings to a history, and note in its ledger why each row is left out."""
    rows, ledger = history.rows, history.ledger.copy()
    reasons = _date_reasons(as_days(rows.surgery_date), settings)
    if history.layout is Layout.CASE_LOG and as_of:
        reasons["Booked after the as-of date"] = as_days(rows.booked_on) > np.datetime64(as_of)
    if settings.exclude_urgent:
        if "urgent" not in rows:
            raise InputError("No column says which cases are urgent. Match one, or keep urgent cases in.")
        reasons["Urgent"] = rows.urgent.to_numpy()
    gone = np.zeros(len(rows), bool)
    for reason, mask in reasons.items():
        ledger.add(Fate.BY_RULE, reason, rows.index[mask & ~gone])
        gone |= mask
    if gone.all():
        raise InputError(
            f"The settings leave no cases. The surgery dates run from {history.surgery_dates[0]} to "
            f"{history.surgery_dates[-1]}. Change the period, the as-of date or the dates left out."
        )

    dates = np.unique(np.concatenate([history.surgery_dates, *(history.block_dates or {}).values()]))
    dates = dates[~np.logical_or.reduce(list(_date_reasons(dates, settings).values()))]
    missing = dates[:0] if history.block_dates is not None else _missing(dates, settings, calendar)
    if settings.every_week:
        dates, missing = np.union1d(dates, missing), missing[:0]
    labels = history.labels[[key for key in settings.by if key in history.labels]]
    if gone.any():
        rows, labels = rows[~gone], labels[~gone]
    return Selection(rows, labels, ledger, dates, missing)


def _date_reasons(dates: Dates, settings: Settings) -> dict[str, NDArray[np.bool_]]:
    start, end = np.datetime64(settings.start or date.min), np.datetime64(settings.end or date.max)
    reasons = {"Surgery date outside the period": (dates < start) | (dates > end)}
    if settings.excluded:
        excluded = np.array(list(settings.excluded), "M8[D]")
        reasons["Surgery date left out on request"] = np.isin(dates.view(np.int64), excluded.view(np.int64))
    return reasons


def _missing(dates: Dates, settings: Settings, calendar: Calendar) -> Dates:
    """Gaps on the weekdays that have surgery regularly, other than holidays."""
    # A stray date months from the rest must not make all the weeks between count.
    runs = np.split(dates, np.flatnonzero(np.diff(dates) > np.timedelta64(90, "D")) + 1)
    days = np.concatenate([np.arange(run[0], run[-1] + 1) for run in runs])
    had, weeks = (np.bincount(weekday_of(part), minlength=7) for part in (dates, days))
    known = np.concatenate([dates, np.array(list(calendar.holidays | settings.excluded), "M8[D]")])
    return np.setdiff1d(days[(had > weeks / 5)[weekday_of(days)]], known)
