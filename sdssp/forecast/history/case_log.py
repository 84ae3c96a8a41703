"""Cases as a history: those of a file, or the stored ones."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from sdssp.common.calendar import Calendar
from sdssp.common.errors import InputError, Question
from sdssp.common.names import name_key
from sdssp.forecast.history.case_kinds import read_secondary, read_urgent
from sdssp.forecast.history.records import History, Layout
from sdssp.forecast.history.tally import BookingCounts, Cells, add_up, has_passed
from sdssp.hospital.answers import Answers
from sdssp.intake.export.file import CaseFile
from sdssp.intake.export.log import CaseLog
from sdssp.intake.export.status.statuses import KEYS as STATUS_KEYS
from sdssp.tables.columns import Mismatch
from sdssp.tables.dates import Dates, as_days
from sdssp.tables.ledger import Fate, Ledger
from sdssp.tables.rows import Rows
from sdssp.tables.values import read_names

_FACTS = ("surgery_date", "booked_on", "minutes", "secondary", "urgent")
_LONG_SILENCE = np.timedelta64(60, "D")
# The fields that an estimate rests on, and their names in the result of `fit`.
_COLUMN_NAMES = {
    key: "urgency" if key == "priority" else key
    for key in (
        "surgery_date",
        "booked_on",
        "case_id",
        "service",
        "room",
        "hours",
        "minutes",
        *STATUS_KEYS,
        "priority",
        "kind",
    )
}


def history_of_log(file: CaseFile, log: CaseLog, by: Sequence[str] = ()) -> History:
    """The history in a case log. `by` has the headings of further columns that were read for grouping."""
    question = log.question("undated")
    if question:
        raise question
    log = log.believing_marks()
    rows, headings = log.rows(), log.columns
    _check_values(file.given, log)
    labels: dict[str, str] = {key: key for key in ("service", "room") if key in headings}
    if "priority" in headings:
        labels["priority"] = "urgency"
    labels |= {f"by {name}": name for name in by}
    for key in {*labels, "kind"} & set(log.text) - set(rows.cells):
        rows.cells[key] = log.text[key]
    for name in by:
        _refuse_a_group_for_each_case(rows.cells[f"by {name}"], name)
    notes = read_secondary(rows, file.answers) if "kind" in headings else []
    unknown = rows.cells.booked_on.isna()
    if unknown.any():
        rows.cells["written"] = log.text.booked_on
        rows.leave_out(unknown, Fate.UNREADABLE, f"{headings['booked_on']} is empty", show="written")
    rows.refuse_if_unreadable()
    _refuse_misread_dates(log.dates, headings)
    notes += [*log.notes, *(question.as_warning() for question in log.questions)]
    if not file.given.cancelled_values:
        notes += log.unclear_note("count as booked.")
    if not log.shows_cancellations:
        notes.append(
            "No column gives the status, so any cancelled case that is in the file counts as demand."
        )
    if log.repeats.moved:
        notes.append(
            f"Case ids with more than one surgery date: {log.repeats.moved:,}. Each counts once, on the date "
            f'booked last. If "{headings["case_id"]}" is not a case id, match no column to it.'
        )
    if "priority" in headings:
        rows.cells["urgent"] = read_urgent(rows.cells.priority, headings["priority"])
    if "minutes" not in headings and rows.cells.minutes.isna().all():
        del rows.cells["minutes"]
    history = _history(rows, list(labels), log.dates)
    return replace(
        history,
        labels=history.labels.rename(columns=labels),
        notes=(*notes, *history.notes),
        columns=_columns_used(rows.headings),
    )


def _columns_used(headings: Mapping[str, str]) -> dict[str, str]:
    used = {name: headings[key] for key, name in _COLUMN_NAMES.items() if key in headings}
    if "cancelled" in used and "status" not in used:
        used["status"] = used.pop("cancelled")
    if "end_time" in headings and "minutes" not in used:
        used |= {key: headings[key] for key in ("start_time", "end_time") if key in headings}
    return used


def _check_values(given: Answers, log: CaseLog) -> None:
    """Refuse a value that was typed for this very file and marks nothing in it, since that is a slip."""
    statuses = [key for key in STATUS_KEYS if key in log.columns]
    for key, values, has_column in (
        ("kind", given.secondary_values, "kind" in log.columns),
        ("status", given.cancelled_values, log.shows_cancellations),
    ):
        if values and not has_column:
            raise Mismatch(f'No column is matched to {key}, so "{values[0][:40]}" marks nothing. Match one.')
    where = f" in {log.columns[statuses[0]]}" if statuses else ""
    for value in given.cancelled_values:
        known = list(log.statuses)
        for key in statuses:
            known += log.text[key].unique().tolist()
        if name_key(value) not in map(name_key, known):
            raise Question(
                f'No row has "{value[:40]}"{where}. Which value marks a cancelled case?',
                "cancelled_value",
                {name: name for name in list(log.statuses)[:12]},
            )


def _refuse_a_group_for_each_case(cells: pd.Series, heading: str) -> None:
    some = cells.iloc[:2000]
    if len(some) >= 12 and some.nunique() > 0.6 * len(some):
        raise InputError(
            f"Most cases have a value of their own in {heading}, so it makes no groups, and may identify "
            "patients. Group by something broader."
        )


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
    if "minutes" in cases:
        cells["minutes"] = cases.minutes.astype(float)
    cells["is_cancelled"] = cases.cancelled.astype(bool) if "cancelled" in cases else False
    cells.index = pd.RangeIndex(1, len(cells) + 1)
    rows = Rows(cells, {}, Ledger(), len(cells), pd.Index([]))
    rows.leave_out(cells.booked_on.isna(), Fate.BY_RULE, "The booking date is not known")
    history = _history(rows, labels, rows.cells)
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


def _history(rows: Rows, labels: Sequence[str], dates: pd.DataFrame) -> History:
    """The history of the live cases.

    `dates` has those of all rows, since a cancelled case still shows that its date had a list.
    """
    for key in labels:
        if rows.cells[key].dtype != "category":
            rows.cells[key] = read_names(rows.cells[key])
    facts = [key for key in _FACTS if key in rows.cells]
    rows.cells = rows.cells[[*facts, *labels, "is_cancelled"]]
    rows.leave_out(
        rows.cells.booked_on > rows.cells.surgery_date, Fate.BY_RULE, "Booked after its surgery date"
    )
    rows.leave_out(rows.cells.is_cancelled, Fate.BY_RULE, "Cancelled")
    in_order = (dates.booked_on <= dates.surgery_date).to_numpy()
    surgery_dates, booked = (
        _distinct(dates[key].to_numpy()[in_order]) for key in ("surgery_date", "booked_on")
    )
    notes = []
    if rows.cells.empty:
        counts = rows.ledger.reasons(Fate.BY_RULE, Fate.UNREADABLE)
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in counts.items())
        raise InputError(
            f"No case is left to estimate from ({reasons or 'there are none'}). Use a fuller export."
        )
    gaps = np.diff(booked[-4:])
    if len(booked) > 20 and gaps.max() > _LONG_SILENCE:
        notes.append(
            f"The last booking date, {booked[-1]}, comes long after the others and may be a typing error. "
            "If so, set the as-of date to the day of the export."
        )
    return History(
        Layout.CASE_LOG,
        rows.cells[facts],
        rows.cells[list(labels)],
        surgery_dates,
        rows.count,
        rows.ledger,
        notes=tuple(notes),
        first_booking=booked[0].item(),
        last_booking=booked[-1].item(),
    )


def _distinct(stamps: Dates) -> Dates:
    return np.sort(pd.unique(stamps.view(np.int64))).view(stamps.dtype).astype("M8[D]")


def _refuse_misread_dates(dates: pd.DataFrame, headings: Mapping[str, str]) -> None:
    booked, surgery = dates.booked_on, dates.surgery_date
    after, before = int((booked > surgery).sum()), int((booked < surgery).sum())
    names = f'"{headings["booked_on"]}" and "{headings["surgery_date"]}"'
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


def tally_cases(history: History, rows: pd.DataFrame, cells: Cells, as_of: date | None) -> BookingCounts:
    """Count the cases into the cells, by the working day on which each was booked."""
    day = cells.calendar.days_before(as_days(rows.booked_on), as_days(rows.surgery_date))
    seen = has_passed(cells, as_of)
    seen[:, :-1] &= cells.day_dates[:, :-1] >= np.datetime64(history.first_booking)
    if history.watched_from:
        seen[:, -1] &= cells.day_dates[:, -2] >= np.datetime64(history.watched_from)
    if not history.has_queue:
        return BookingCounts(add_up(cells, day, None, seen))
    queued = rows.secondary.to_numpy()
    return BookingCounts(add_up(cells, day, ~queued, seen), add_up(cells, day, queued, seen))
