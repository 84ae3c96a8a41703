"""Cells left blank on purpose: a report may write a date, a service or a case's details only once."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sdssp.common.errors import Question
from sdssp.hospital.answers import CHOICES
from sdssp.intake.export.file import CaseFile
from sdssp.intake.export.status.statuses import KEYS as STATUS_KEYS
from sdssp.intake.export.status.statuses import read_statuses
from sdssp.intake.export.times import read_starts, say_to_follow
from sdssp.tables.dates import NO_DATE, read_dates
from sdssp.tables.ledger import Fate
from sdssp.tables.rows import Rows

NO_SURGERY_DATE = "No surgery date"


def fill_dates(file: CaseFile, rows: Rows, labels: Sequence[str]) -> None:
    """Fill down the dates of a report that writes each once, and with them its `labels`."""
    if file.answers.undated != "as-above":
        return
    if not (file.given.undated or written_once(rows.cells, "surgery_date")):
        return
    for key in ("surgery_date", *labels):
        # A blank room means waiting, unless the report never repeats a room.
        if key not in ("room", "surgeon", "site") or written_once(rows.cells, key):
            rows.cells[key] = _filled(rows.cells[key])


def fill_groups(file: CaseFile, rows: Rows) -> list[Question]:
    """Fill down a service or room that is named only on its group's first row, and ask if that is right."""
    questions, cells = [], rows.cells
    for key in ("service", "room"):
        if key not in rows.headings:
            continue
        setting = f"blank_{key}"
        answer = getattr(file.answers, setting)
        is_grouped = (
            answer != "none"
            and written_once(cells, key)
            and (key == "service" or answer or _follow_on(cells))
        )
        if not (is_grouped or getattr(file.given, setting) == "as-above"):
            continue
        doubt = (
            f"{rows.headings[key]} seems to be written only on the first row of each group, so "
            f"{(cells[key] == '').sum():,} blank rows take the {key} above them. Is that right?"
        )
        if not answer:
            questions.append(Question(doubt, setting, CHOICES[setting]))
        cells[key] = _filled(cells[key])
    return questions


def _follow_on(cells: pd.DataFrame) -> bool:
    """Whether the rows without a room continue the list above them, where waiting cases would not."""
    starts, dates = pd.Series(read_starts(cells), cells.index), _filled(cells.surgery_date)
    follows = say_to_follow(cells.start_time) if "start_time" in cells else False
    starts = starts.mask(starts.isna() & follows, starts.ffill())
    continues = (starts >= starts.shift()) | (starts.notna() & (dates != dates.shift()))
    if "status" in cells:
        statuses_with_rooms = cells.status[cells.room != ""]
        continues &= cells.status.isin(statuses_with_rooms) | cells.status.str.contains("(?i)cancel")
    return bool(continues[cells.room == ""].all())


def written_once(cells: pd.DataFrame, key: str) -> bool:
    """Whether a column is often blank, and never repeats the value above it within a date."""
    filled = (cells[key] != "").to_numpy()
    if (~filled).sum() < max(2, len(filled) / 5) or not filled[0]:
        return False
    values, dates = cells[key][filled], _filled(cells.surgery_date)[filled]
    repeats = values == values.shift()
    return bool(repeats.sum() <= 0.05 * len(values) or _once_a_date(repeats, dates, cells.surgery_date))


def _once_a_date(repeats: pd.Series, dates: pd.Series, all_dates: pd.Series) -> bool:
    """Whether the value is written afresh on each date's first row, as a report by date does."""
    all_dates = _filled(all_dates)
    firsts = all_dates.index[all_dates != all_dates.shift()]
    return bool(firsts.isin(dates.index).all() and not (repeats & (dates == dates.shift())).any())


def _filled(cells: pd.Series) -> pd.Series:
    return cells.replace("", None).ffill().fillna("")


def fill_later_rows(file: CaseFile, rows: Rows) -> None:
    """Give an undated row the details of its case's dated one.

    Such a row is a further procedure, or a cancellation.
    """
    cells = rows.cells
    undated = (cells.surgery_date == "").to_numpy()
    if "case_id" not in cells or not undated.any():
        return
    later = cells[undated]
    if "booked_on" in cells:
        later = later[(later.booked_on == "") | read_statuses(later, rows.headings, file.answers).cancelled]
    dated = (
        cells[~undated & (cells.case_id != "")].drop_duplicates("case_id", keep="last").set_index("case_id")
    )
    later = later[later.case_id.isin(dated.index)]
    for key in {"surgery_date", "booked_on", "service", "surgeon", "priority", *STATUS_KEYS} & set(cells):
        known = dated[key].loc[later.case_id].to_numpy()
        cells.loc[later.index, key] = later[key].mask(later[key] == "", known)


def read_surgery_dates(
    file: CaseFile, rows: Rows, also: Sequence[str] = ()
) -> tuple[str | None, list[Question]]:
    """Turn surgery_date and `also`, which may be blank, into dates. A row that has none is set aside.

    Returns the order of day and month, if the dates show one, and a question if many rows have no date.
    """
    before, ledger, heading = rows.cells.copy(deep=False), rows.ledger, rows.headings["surgery_date"]
    order = file.settled(
        "date_order", lambda order: read_dates(rows, ["surgery_date", *also], order, optional=also)
    )
    undated = np.sort(ledger.lines([f"{heading} {fault}" for fault in NO_DATE]))
    if len(undated):
        cancelled = read_statuses(before.loc[undated], rows.headings, file.answers).cancelled
        ledger.move(undated[cancelled], Fate.BY_RULE, "Cancelled")
        undated = undated[~cancelled]
    if not len(undated):
        return order, []
    blank = (before.surgery_date.loc[undated] == "").any()
    choices = {key: label for key, label in CHOICES["undated"].items() if blank or key != "as-above"}
    doubt = (
        f"{len(undated):,} of the {rows.count:,} rows cannot be read, since {heading} holds no real date. "
        f"{' '.join(ledger.examples(most=1))} What are these rows?"
    )
    if file.answers.undated == "leave-out":
        ledger.move(undated, Fate.BY_RULE, NO_SURGERY_DATE)
    elif not file.answers.undated and len(rows.cells) and rows.too_many(len(undated)):
        return order, [Question(doubt, "undated", choices)]
    return order, []
