"""Rows without a surgery date: cases not yet scheduled, or a report that writes each date only once."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sdssp.demand.records import ReadOptions
from sdssp.demand.statuses import cancelled_cases
from sdssp.model.errors import InputError, Question
from sdssp.tables.dates import NO_DATE, read_dates
from sdssp.tables.ledger import Fate
from sdssp.tables.rows import Rows

UNDATED = {
    "leave-out": "They are not scheduled yet: leave them out",
    "as-above": "Each has the date of the row above it",
}


def read_history_dates(rows: Rows, labels: Sequence[str], options: ReadOptions) -> None:
    """As read_dates, but a row that the file itself explains is not called unreadable."""
    if options.undated not in (None, *UNDATED):
        raise InputError(f'"{options.undated}" says nothing of undated rows. Choose {" or ".join(UNDATED)}.')
    _drop_continuations(rows)
    if options.undated == "as-above":
        for key in ("surgery_date", *labels):
            rows.cells[key] = rows.cells[key].replace("", None).ffill().fillna("")
    before = rows.cells.copy(deep=False)
    read_dates(rows, [key for key in ("surgery_date", "booked_on") if key in before], options.date_order)

    heading, ledger = rows.headings["surgery_date"], rows.ledger
    reasons = [f"{heading} {fault}" for fault in NO_DATE]
    undated = ledger.lines(reasons)
    if "status" in before and len(undated):
        cancelled = cancelled_cases(before.status.loc[undated], rows.headings["status"], options)
        ledger.move(undated[cancelled], Fate.BY_RULE, "Cancelled")
        undated = np.sort(undated[~cancelled])
    if options.undated == "leave-out":
        ledger.move(undated, Fate.BY_RULE, "No surgery date")
    elif options.undated is None and len(rows.cells) and rows.too_many(len(undated)):
        blank = (before.surgery_date.loc[undated] == "").any()
        raise Question(
            f"{len(undated):,} of the {rows.count:,} rows cannot be read, since {heading} holds no real "
            f"date. {' '.join(ledger.examples(most=1))} What are these rows?",
            "undated",
            UNDATED if blank else {"leave-out": UNDATED["leave-out"]},
        )


def _drop_continuations(rows: Rows) -> None:
    """A case's further procedures may have its id, and no dates."""
    cells = rows.cells
    if {"case_id", "booked_on"} <= set(cells) and (bare := cells.booked_on.str.len() == 0).any():
        bare &= cells.surgery_date == ""
        known = pd.Index(cells.case_id[bare]).intersection(cells.case_id[~bare]).difference([""])
        rows.leave_out(bare & cells.case_id.isin(known), Fate.BY_RULE, "Another row of the same case")
