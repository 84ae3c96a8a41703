"""What booking curves and counts share: columns of numbers of cases."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from sdssp.common import limits
from sdssp.forecast.history.records import History, Layout
from sdssp.tables.dates import as_days
from sdssp.tables.ledger import Fate
from sdssp.tables.rows import Rows
from sdssp.tables.values import each_value, is_blank, parse_number, read_names

_ALL = re.compile(r"(.+ )?(sub-?)?totals?|\(?all\)?( (services|specialties|rooms))?", re.I)


def read_figures(rows: Rows, keys: Sequence[str]) -> None:
    """Turn these columns into numbers, with NaN for an empty cell."""
    for key in keys:
        figures = each_value(rows.cells[key], lambda text: np.nan if is_blank(text) else _count(text), float)
        wrong = figures < 0
        rows.leave_out(wrong, Fate.UNREADABLE, f"{rows.headings[key]} is not a number of cases", show=key)
        rows.cells[key] = figures[~wrong]


def _count(text: str) -> float:
    number = parse_number(text)
    return number if number <= limits.MAX_WAITING else -1


def history_of_figures(
    layout: Layout, rows: Rows, labels: Sequence[str], identity: Sequence[str], figures: Sequence[str]
) -> History:
    """Rows alike in `identity` and `labels` are parts of one figure, unless they are plainly copies."""
    rows.refuse_if_unreadable()
    for key in labels:
        totals = each_value(rows.cells[key], _ALL.fullmatch, bool)
        if not totals.all():
            rows.leave_out(totals, Fate.BY_RULE, "A total of other rows")
        rows.cells[key] = read_names(rows.cells[key])
    again = rows.cells.duplicated([*identity, *labels])
    notes = []
    if again.equals(rows.cells.duplicated([*identity, *labels, *figures])):
        rows.leave_out(again, Fate.BY_RULE, "A copy of an earlier row")
    else:
        notes.append(
            f"Rows that repeat an earlier row's date with other figures: {again.sum():,}, the first being "
            f"{rows.ledger.place(rows.cells.index[again][0]).lower()}. They are added to it."
        )
    dates = np.unique(as_days(rows.cells.surgery_date))
    kept = pd.DataFrame(rows.cells[[*identity, *figures]])
    return History(layout, kept, rows.cells[list(labels)], dates, rows.count, rows.ledger, notes=tuple(notes))
