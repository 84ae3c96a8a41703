"""What booking curves and counts share: columns of numbers of cases."""

import re
from collections.abc import Collection, Sequence
from functools import partial

import numpy as np
import pandas as pd

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.forecast.history.records import History, Layout
from sdssp.tables.dates import as_days
from sdssp.tables.ledger import Fate
from sdssp.tables.number_forms import is_ambiguous, parse_number, shows_decimal_mark
from sdssp.tables.rows import Rows
from sdssp.tables.values import is_blank, map_distinct, read_names, tidy

_ALL = re.compile(r"(.+ )?(sub-?)?totals?|\(?all\)?( (services|specialties|rooms))?", re.I)


def read_figures(rows: Rows, keys: Sequence[str]) -> None:
    """Turn these columns into numbers, with NaN for an empty cell."""
    texts = {tidy(text) for key in keys for text in rows.cells[key].unique()}
    thousands_marks = [mark for mark in ".," if _marks_thousands(mark, texts)]
    for key in keys:
        figures = map_distinct(rows.cells[key], partial(_count, thousands_marks=thousands_marks), float)
        wrong = figures < 0
        rows.leave_out(wrong, Fate.UNREADABLE, f"{rows.headings[key]} is not a number of cases", show=key)
        rows.cells[key] = figures[~wrong]


def _marks_thousands(mark: str, texts: Collection[str]) -> bool:
    """Whether a figure such as 1,020 has thousands, as the table's other figures show."""
    ambiguous = sorted(text for text in texts if is_ambiguous(text) and mark in text)
    if not ambiguous or shows_decimal_mark(texts, mark):
        return False
    plain = [int(text) for text in texts if text.isdecimal() and int(text) > 0]
    if plain:
        # A program that writes 5 for five would write no zero at the end of its decimals.
        if max(plain) >= 100 or any(text.endswith("0") for text in ambiguous):
            return True
    elif not all(text.endswith("000") for text in ambiguous):
        return True  # cases come in whole numbers
    elif mark == ".":
        return False  # as databases write whole numbers
    example = ambiguous[0]
    raise InputError(
        f'The figure "{example}" may be {example.replace(mark, "")} or {parse_number(example):g} cases. '
        "Which is it? Save the figures without marks for thousands, and with at most two decimals."
    )


def _count(text: str, thousands_marks: Collection[str]) -> float:
    """A number of cases. NaN if the cell is empty, and negative if it holds no such number."""
    if is_blank(text):
        return np.nan
    number = parse_number(text, thousands=any(mark in text for mark in thousands_marks))
    return number if number <= limits.MAX_WAITING else -1


def history_of_figures(
    layout: Layout, rows: Rows, labels: Sequence[str], identity: Sequence[str], figures: Sequence[str]
) -> History:
    """The history in rows of figures.

    Rows alike in `identity` and `labels` are parts of one figure, unless they are plainly copies.
    """
    rows.refuse_if_unreadable()
    for key in labels:
        totals = map_distinct(rows.cells[key], _ALL.fullmatch, bool)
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
    counts, groups = pd.DataFrame(rows.cells[[*identity, *figures]]), rows.cells[list(labels)]
    return History(layout, counts, groups, dates, rows.count, rows.ledger, notes=tuple(notes))
