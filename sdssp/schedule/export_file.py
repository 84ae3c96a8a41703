"""Today's export, read with History's reader. No other column than these is looked at."""

import hashlib
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from sdssp.cases import fields
from sdssp.cases.case import Case
from sdssp.model import limits
from sdssp.model.errors import InputError, Question
from sdssp.model.times import DAY_MINUTES
from sdssp.schedule.export import Export
from sdssp.schedule.export_rules import ExportRules
from sdssp.tables import values
from sdssp.tables.columns import some_headings
from sdssp.tables.dates import as_days, read_dates
from sdssp.tables.ledger import Fate
from sdssp.tables.lengths import read_minutes
from sdssp.tables.rows import Rows
from sdssp.tables.table import Table, open_table
from sdssp.tables.times import read_times

FIELDS = [
    fields.CASE_ID,
    fields.SURGERY_DATE,
    fields.BOOKED_ON,
    fields.START_TIME,
    fields.SERVICE,
    fields.SURGEON,
    fields.ROOM,
    fields.MINUTES,
    fields.PRIORITY,
    fields.STATUS,
]
NO_SERVICE = "No service"
NEEDED = {
    "case_id": "case id, by which a case is known from one morning to the next",
    "surgery_date": "surgery date",
    "room": "room, which tells booked cases from waiting ones",
    "service": "service",
}
Columns = Mapping[str, str | None]


def open_export(
    data: bytes, rules: ExportRules, columns: Columns, sheet: str | None
) -> tuple[Table, dict[str, str]]:
    """The table and its match: `columns` first, then the remembered match, then the usual headings."""
    names = [*rules.columns.values(), *columns.values()]
    try:
        table = open_table(data, FIELDS, sheet, names)
    except Question as question:
        if sheet or rules.sheet not in question.choices:
            raise
        table = open_table(data, FIELDS, rules.sheet, names)
    remembered = {
        key: heading or None
        for key, heading in rules.columns.items()
        if not heading or (heading in table.headings and heading not in columns.values())
    }
    return table, table.match(FIELDS, remembered | dict(columns))


def read_export(
    data: bytes,
    rules: ExportRules,
    columns: Columns | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
) -> Export:
    columns = columns or {}
    table, match = open_export(data, rules, columns, sheet)
    for key, what in NEEDED.items():
        if key not in match and (key != "service" or "surgeon" not in match):
            raise InputError(
                f"No column was found for the {what}. The columns are {some_headings(table.headings)}. "
                f"Match one to {key}, or ask the IT department to add it to the export."
            )
    rows = table.read(match)
    notes = _read_cells(rows, date_order, rules.date_order)
    unreadable = rows.ledger.count(Fate.UNREADABLE)
    if rows.cells.empty:
        problem = rows.ledger.examples() or ["Export it again, and check that it has rows."]
        raise InputError(" ".join(["The file has no case to import.", *problem]))
    notes += _one_row_a_case(rows)
    unmatched = [key for key, heading in (dict(rules.columns) | dict(columns)).items() if not heading]
    return Export(
        _cases(rows.cells),
        hashlib.sha256(data).hexdigest()[:16],
        tuple(notes),
        (f"{unreadable:,} of {rows.count:,} rows cannot be read.", *rows.ledger.examples())
        if unreadable
        else (),
        dict.fromkeys(unmatched, "") | match,
        date_order,
        sheet,
    )


def _read_cells(rows: Rows, date_order: str | None, remembered_order: str | None) -> list[str]:
    headings, notes = rows.headings, []
    # A file that was cut off ends in half a row, which must not pass for a waiting case.
    empty = (rows.cells[[key for key in ("room", "minutes") if key in headings]] == "").all(axis=1)
    rows.leave_out(rows.cells.index.isin(rows.short) & empty, Fate.UNREADABLE, "The row is cut short")
    dateless = values.each_value(rows.cells.surgery_date, values.is_blank, bool)
    if dateless.any():
        first = rows.ledger.place(rows.cells.index[dateless][0]).lower()
        notes.append(f"Rows without a surgery date are left out: {dateless.sum():,}, the first at {first}.")
        rows.leave_out(dateless, Fate.BY_RULE, "No surgery date")
    rows.cells["start"] = _starts(rows.cells)
    keys = [key for key in ("surgery_date", "booked_on") if key in headings]
    try:
        read_dates(rows, keys, date_order, optional=["booked_on"])
    except Question:
        if not remembered_order:
            raise
        read_dates(rows, keys, remembered_order, optional=["booked_on"])
    rows.cells["case_id"] = values.read_ids(rows.cells.case_id)
    lost = f"{headings['case_id']} is empty, or a spreadsheet has rounded it"
    rows.leave_out(rows.cells.case_id == "", Fate.UNREADABLE, lost)
    too_long = rows.cells.case_id.str.len() > limits.MAX_NAME_LENGTH
    rows.leave_out(too_long, Fate.UNREADABLE, f"{headings['case_id']} is too long")
    rows.cells["length"] = np.nan
    if "minutes" in headings:
        rows.cells["length"] = np.ceil(read_minutes(rows.cells.minutes, headings["minutes"]).round(6))
        wrong = rows.cells.length.isna() & rows.cells.minutes.str.contains("[1-9]")
        rows.leave_out(
            wrong, Fate.UNREADABLE, f"{headings['minutes']} is not a case's length", show="minutes"
        )
    if unknown := int(rows.cells.length.isna().sum()):
        notes.append(
            f"Rows without minutes: {unknown:,}. They take their service's median, marked as assumed."
        )
    status = rows.cells.get("status")
    rows.cells["cancelled"] = False if status is None else values.read_cancelled(status, headings["status"])
    if "booked_on" not in headings:
        rows.cells["booked_on"] = pd.Series(pd.NaT, rows.cells.index, "M8[s]")
        notes.append("There is no booking date, so a case counts as booked when it is first seen here.")
    for key in ("service", "surgeon", "room", "priority"):
        rows.cells[key] = values.read_names(rows.cells[key]) if key in headings else ""
    return notes


def _starts(cells: pd.DataFrame) -> np.ndarray:
    """From their own column, or else from the surgery date's. Midnight is how systems write "no time"."""
    starts = read_times(cells.get("start_time", cells.surgery_date))
    return np.where((starts > 0) & (starts < DAY_MINUTES), starts, np.nan)


def _one_row_a_case(rows: Rows) -> list[str]:
    """A case may have a row for each procedure, or a cancelled row beside the one that replaced it."""
    repeated = rows.cells[rows.cells.case_id.duplicated(keep=False)]
    if repeated.empty:
        return []
    repeated = repeated.sort_values(
        ["cancelled", "booked_on", "start"], ascending=[True, False, True], kind="stable"
    )
    best = repeated.drop_duplicates("case_id")
    chosen = best.set_index("case_id").loc[repeated.case_id].set_axis(repeated.index)
    alike = (
        (repeated.surgery_date == chosen.surgery_date)
        & (repeated.room == chosen.room)
        & (repeated.cancelled == chosen.cancelled)
    )
    clash = repeated[~alike & ~repeated.cancelled & ~(repeated.booked_on < chosen.booked_on)]
    if len(clash):
        other = best.index[best.case_id == clash.case_id.iloc[0]][0]
        raise InputError(
            f"{rows.ledger.place(other)} and {rows.ledger.place(clash.index[0]).lower()} have the same "
            f"{rows.headings['case_id']} but another date or room. Remove one, "
            "or match the column that holds the case id."
        )
    same = repeated[alike].groupby("case_id")
    rows.cells.loc[best.index, "length"] = same.length.max().loc[best.case_id].to_numpy()
    rows.cells.loc[best.index, "booked_on"] = same.booked_on.min().loc[best.case_id].to_numpy()
    rows.leave_out(
        rows.cells.index.isin(repeated.index.difference(best.index)),
        Fate.BY_RULE,
        "Another row of the same case",
    )
    if differing := int((same.length.nunique() > 1).sum()):
        return [f"Cases whose rows give different minutes: {differing:,}. Each takes the longest."]
    return []


def _cases(cells: pd.DataFrame) -> list[Case]:
    def texts(key: str) -> list[Any]:
        return cells[key].tolist()

    def days(key: str) -> list[date]:
        return as_days(cells[key]).tolist()

    columns = (
        texts("case_id"),
        days("surgery_date"),
        [service or NO_SERVICE for service in texts("service")],
        cells.length.fillna(0).astype(int).tolist(),
        texts("room"),
        [start or None for start in cells.start.fillna(0).astype(int).tolist()],
        texts("surgeon"),
        texts("priority"),
        texts("cancelled"),
        days("booked_on"),
    )
    return list(map(Case, *columns))
