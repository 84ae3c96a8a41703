"""A row for each case, with its booking date and its surgery date."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from sdssp.demand.case_kinds import read_secondary, read_urgent
from sdssp.demand.records import History, Layout, ReadOptions
from sdssp.demand.statuses import cancelled_cases, other_statuses, status_notes
from sdssp.demand.tally import Cells, Tally, add_up, has_passed
from sdssp.model.calendar import Calendar
from sdssp.model.demand import Counts
from sdssp.model.errors import InputError
from sdssp.model.names import name_key
from sdssp.tables.columns import Mismatch
from sdssp.tables.dates import as_days
from sdssp.tables.ledger import Fate, Ledger
from sdssp.tables.lengths import read_minutes
from sdssp.tables.rows import Rows
from sdssp.tables.values import read_ids, read_names

_LONG_SILENCE = np.timedelta64(60, "D")


def read_case_log(rows: Rows, labels: Sequence[str], options: ReadOptions) -> History:
    """`rows` has its dates read already."""
    headings = rows.headings
    for key, values in (("kind", options.secondary_values), ("status", options.cancelled_values)):
        if values and key not in headings:
            raise Mismatch(f'No column is matched to {key}, so "{values[0][:40]}" marks nothing. Match one.')
    notes = read_secondary(rows, options) if "kind" in headings else []
    rows.refuse_if_unreadable()
    _refuse_misread_dates(rows)
    statuses: tuple[str, ...] = ()
    if "status" in headings:
        status = rows.cells.pop("status").astype("category")  # looked at twice
        statuses = other_statuses(status, headings["status"], options)
        notes += status_notes(statuses, headings["status"], options)
        rows.cells["cancelled"] = cancelled_cases(status, headings["status"], options)
    if "case_id" in headings:
        notes += _number_cases(rows)
        notes += [] if options.columns.get("case_id") else _doubt_ids(rows)
    if "minutes" in headings:
        rows.cells["minutes"] = read_minutes(rows.cells["minutes"], headings["minutes"])
    if "urgency" in headings:
        rows.cells["urgent"] = read_urgent(rows.cells["urgency"], headings["urgency"])
    history = _history(rows, labels)
    return replace(history, notes=(*notes, *history.notes), statuses=statuses)


def history_of_cases(
    cases: pd.DataFrame,
    block_dates: Mapping[str, Iterable[date]] | None = None,
    watched_from: date | None = None,
    as_of: date | None = None,
    calendar: Calendar | None = None,
) -> History:
    """Stored cases: surgery_date, booked_on and service, and perhaps room, minutes and cancelled.

    With `block_dates`, a case on a date when its service had no block is a queue case. Booking dates
    before `watched_from` say only that the case was there by then.
    """
    labels = [key for key in ("service", "room") if key in cases]
    cells = pd.DataFrame({key: pd.to_datetime(cases[key]) for key in ("surgery_date", "booked_on")})
    cells[labels] = cases[labels].fillna("").astype("str")
    for key, kind in (("minutes", float), ("cancelled", bool)):
        if key in cases:
            cells[key] = cases[key].astype(kind)
    cells.index = pd.RangeIndex(1, len(cells) + 1)
    rows = Rows(cells, {}, Ledger(), len(cells), pd.Index([]))
    rows.leave_out(cells.booked_on.isna(), Fate.BY_RULE, "The booking date is not known")
    history = _history(rows, labels)
    blocks = None
    if block_dates is not None:
        blocks = {
            name_key(name): np.unique(np.array(list(days), "M8[D]")) for name, days in block_dates.items()
        }
        surgery, secondary = as_days(history.rows.surgery_date), np.ones(len(history.rows), bool)
        for name, own in history.labels.groupby("service", observed=True).indices.items():
            secondary[own] = ~np.isin(surgery[own], blocks.get(name_key(name), surgery[:0]))
        history.rows["secondary"] = secondary
    return replace(
        history,
        block_dates=blocks,
        watched_from=watched_from,
        first_booking=watched_from or history.first_booking,
        last_booking=as_of or history.last_booking,
        calendar=calendar,
    )


def _history(rows: Rows, labels: Sequence[str]) -> History:
    for key in labels:
        rows.cells[key] = read_names(rows.cells[key])
    rows.leave_out(
        rows.cells.booked_on > rows.cells.surgery_date, Fate.BY_RULE, "Booked after its surgery date"
    )
    # A cancelled case still shows that its date had a list, and that bookings were being logged.
    surgery_dates = np.sort(as_days(rows.cells.surgery_date.drop_duplicates()))
    booked = np.sort(as_days(rows.cells.booked_on.drop_duplicates()))
    if "cancelled" in rows.cells:
        rows.leave_out(rows.cells.cancelled, Fate.BY_RULE, "Cancelled")
    notes = _drop_repeats(rows) if "case_id" in rows.cells else []
    if rows.cells.empty:
        reasons = "; ".join(
            f"{why}: {n:,}" for why, n in rows.ledger.reasons(Fate.BY_RULE, Fate.UNREADABLE).items()
        )
        raise InputError(
            f"No case is left to estimate from ({reasons or 'there are none'}). Use a fuller export."
        )
    gaps = np.diff(booked[-4:])
    if len(booked) > 20 and gaps.max() > _LONG_SILENCE:
        notes.append(
            f"The last booking date, {booked[-1]}, comes long after the others and may be a typing error. "
            "If so, set the as-of date to the day of the export."
        )
    kept = [
        key for key in ("surgery_date", "booked_on", "minutes", "secondary", "urgent") if key in rows.cells
    ]
    return History(
        Layout.CASE_LOG,
        rows.cells[kept],
        rows.cells[list(labels)],
        surgery_dates,
        rows.count,
        rows.ledger,
        notes=tuple(notes),
        first_booking=booked[0].item(),
        last_booking=booked[-1].item(),
    )


def _refuse_misread_dates(rows: Rows) -> None:
    booked, surgery = rows.cells.booked_on, rows.cells.surgery_date
    after, before = int((booked > surgery).sum()), int((booked < surgery).sum())
    names = f'"{rows.headings["booked_on"]}" and "{rows.headings["surgery_date"]}"'
    if after > before:
        raise Mismatch(
            f"In {after:,} of {len(booked):,} rows the booking comes after the surgery, so the columns "
            f"{names} may be swapped. Match the booking date and the surgery date the other way round."
        )
    if after > max(2, len(booked) / 4):
        raise Mismatch(
            f"In {after:,} of {len(booked):,} rows the booking comes after the surgery. Check that {names} "
            "are the booking date and the surgery date, and the order of day and month."
        )
    if before == 0 and len(booked) >= 50:
        raise Mismatch(
            f"{names} hold the same date in every row, so the booking date is missing. "
            "Match the column that says when each case was first entered, or ask the IT department for it."
        )


def _number_cases(rows: Rows) -> list[str]:
    """Replace the ids by numbers. A row without one is a case of its own."""
    texts = rows.cells.case_id
    ids = read_ids(texts)
    numbers, blank = _distinct_numbers(ids), (ids.str.len() == 0).to_numpy()
    rows.cells["case_id"] = np.where(blank, -1 - np.arange(len(ids)), numbers)
    if texts[blank].str.contains(r"\dE\+", case=False).any():
        return ["A spreadsheet has rounded the case ids (as in 1.2E+15), so each row counts as one case."]
    return []


def _doubt_ids(rows: Rows) -> list[str]:
    """A column called Case may number the cases of each list from 1."""
    some = rows.cells[["case_id", "surgery_date"]].iloc[:20_000].drop_duplicates()
    if len(some) < 2 * some.case_id.nunique() or len(some) < 12:
        return []
    del rows.cells["case_id"]
    return [
        f'The values of "{rows.headings.pop("case_id")}" come back on many surgery dates, so it is not taken '
        "for a case id, and each row counts as one case. If it is one, match it."
    ]


def _distinct_numbers(ids: pd.Series) -> Counts:
    if len(ids) and ids.str.isdecimal().all() and (lengths := ids.str.len()).max() < 17:
        # Integers compare several times as fast as text. The length keeps 007 apart from 7.
        return ids.astype("int64[pyarrow]").to_numpy() * 32 + lengths.to_numpy()
    return ids.factorize()[0]


def _drop_repeats(rows: Rows) -> list[str]:
    """One row for each case: its first booking for the date that it was booked for last."""
    numbers = np.sort(rows.cells.case_id)
    repeated = np.flatnonzero(rows.cells.case_id.isin(numbers[1:][numbers[1:] == numbers[:-1]]))
    some = rows.cells[["case_id", "surgery_date", "booked_on"]].iloc[repeated].set_index(repeated)
    some = some.sort_values(["booked_on", "surgery_date"], kind="stable")
    moved = some.surgery_date != some.groupby("case_id", sort=False).surgery_date.transform("last")
    repeats = np.zeros(len(numbers), bool)
    repeats[repeated] = True
    repeats[some[~moved].drop_duplicates("case_id").index] = False
    rows.leave_out(repeats, Fate.BY_RULE, "Another row of the same case")
    if not moved.any():
        return []
    return [
        f"Case ids with more than one surgery date: {some.case_id[moved].nunique():,}. Each counts once, on "
        f'the date booked last. If "{rows.headings["case_id"]}" is not a case id, match no column to it.'
    ]


def tally_cases(history: History, rows: pd.DataFrame, cells: Cells, as_of: date | None) -> Tally:
    day = cells.calendar.days_before(as_days(rows.booked_on), as_days(rows.surgery_date))
    seen = has_passed(cells, as_of)
    seen[:, :-1] &= cells.day_dates[:, :-1] >= np.datetime64(history.first_booking)
    if history.watched_from:
        seen[:, -1] &= cells.day_dates[:, -2] >= np.datetime64(history.watched_from)
    if not history.has_queue:
        return Tally(add_up(cells, day, None, seen))
    queued = rows.secondary.to_numpy()
    return Tally(add_up(cells, day, ~queued, seen), add_up(cells, day, queued, seen))
