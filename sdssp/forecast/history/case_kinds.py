"""Which cases are the block owner's, which came through the request queue, and which are urgent."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sdssp.common.errors import InputError, Question
from sdssp.common.names import NO, YES, name_key, words
from sdssp.hospital.answers import Answers
from sdssp.hospital.urgency import is_urgent
from sdssp.tables.columns import squeezed
from sdssp.tables.ledger import Fate
from sdssp.tables.rows import Rows
from sdssp.tables.values import each_value, read_names

_PRIMARY = r"(p|primary|(in|own)?block(time|owner)?|owner)(cases?|demand)?"
_SECONDARY = r"(s|secondary|(request)?queued?|rq|(outof|outside|non?)block|open(time)?)(cases?|demand)?"
_UNKNOWN = -1


def read_secondary(rows: Rows, answers: Answers) -> list[str]:
    """Add the column `secondary`, unless the matched one turns out to be about something else."""
    heading, cells = rows.headings["kind"], rows.cells["kind"]
    if answers.secondary_values:
        marks = {name_key(value) for value in answers.secondary_values}
        rows.cells["secondary"] = each_value(cells, lambda text: name_key(text) in marks, bool)
        if len(cells) and not rows.cells.secondary.any():
            raise _which(f'No row has "{answers.secondary_values[0][:40]}" in {heading}.', cells)
        return []
    kinds = each_value(cells, lambda text: _kind(text, heading), np.int8)
    unknown = kinds == _UNKNOWN
    picked = bool(answers.columns.get("kind"))
    if unknown.sum() > max(2, len(kinds) / 10) or (unknown.all() and len(kinds)):
        if picked:
            raise _which(f"The values of {heading} do not say primary or secondary.", cells)
        del rows.headings["kind"]
        marked = f'"{heading}" marks only some cases as primary or secondary. To use it, match it.'
        return [marked] if (kinds == 1).any() else []
    if not picked and not (kinds == 1).any() and "secondary" not in squeezed(heading):
        del rows.headings["kind"]  # "primary" alone may as well be the opposite of a revision
        return []
    rows.cells["secondary"] = kinds == 1
    rows.leave_out(unknown, Fate.UNREADABLE, f"{heading} is neither primary nor secondary", show="kind")
    return []


def _kind(text: str, heading: str) -> int:
    """1 for the queue, 0 for the owner."""
    if words(text) in YES | NO:  # an answer to the heading
        text, yes = squeezed(heading).removeprefix("is"), words(text) in YES
    else:
        text, yes = squeezed(text), True
    return (
        int(yes)
        if re.fullmatch(_SECONDARY, text)
        else int(not yes)
        if re.fullmatch(_PRIMARY, text)
        else _UNKNOWN
    )


def _which(problem: str, cells: pd.Series) -> InputError:
    values = read_names(cells).value_counts().nlargest(12).index
    choices = {value: value or "(blank)" for value in values}
    return Question(f"{problem} Which value marks a case from the request queue?", "secondary_value", choices)


def read_urgent(cells: pd.Series, heading: str) -> NDArray[np.bool_]:
    return each_value(cells, lambda text: is_urgent(text, heading), bool)
