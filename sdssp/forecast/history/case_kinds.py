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
from sdssp.tables.values import map_distinct, read_names

_PRIMARY = r"(p|primary|(in|own)?block(time|owner)?|owner)(cases?|demand)?"
_SECONDARY = r"(s|secondary|(request)?queued?|rq|(outof|outside|non?)block|open(time)?)(cases?|demand)?"
_UNKNOWN, _OWNER, _QUEUE = -1, 0, 1


def read_secondary(rows: Rows, answers: Answers) -> list[str]:
    """Add the column `secondary`, unless the matched one turns out to be about something else."""
    heading, cells = rows.headings["kind"], rows.cells["kind"]
    if answers.secondary_values:
        marks = {name_key(value) for value in answers.secondary_values}
        rows.cells["secondary"] = map_distinct(cells, lambda text: name_key(text) in marks, bool)
        if len(cells) and not rows.cells.secondary.any():
            raise _which(f'No row has "{answers.secondary_values[0][:40]}" in {heading}.', cells)
        return []
    kinds = map_distinct(cells, lambda text: _kind(text, heading), np.int8)
    unknown = kinds == _UNKNOWN
    picked = bool(answers.columns.get("kind"))
    if unknown.sum() > max(2, len(kinds) / 10) or (unknown.all() and len(kinds)):
        if picked:
            raise _which(f"The values of {heading} do not say primary or secondary.", cells)
        del rows.headings["kind"]
        marked = f'"{heading}" marks only some cases as primary or secondary. To use it, match it.'
        return [marked] if (kinds == _QUEUE).any() else []
    if not picked and not (kinds == _QUEUE).any() and "secondary" not in squeezed(heading):
        del rows.headings["kind"]  # "primary" alone may as well be the opposite of a revision
        return []
    rows.cells["secondary"] = kinds == _QUEUE
    rows.leave_out(unknown, Fate.UNREADABLE, f"{heading} is neither primary nor secondary", show="kind")
    return []


def _kind(text: str, heading: str) -> int:
    """Whose case a cell marks: the queue's, the owner's, or unknown."""
    is_answer = words(text) in YES | NO  # to the heading, as under "Is secondary"
    named = squeezed(heading).removeprefix("is") if is_answer else squeezed(text)
    is_denied = words(text) in NO
    if re.fullmatch(_SECONDARY, named):
        return _OWNER if is_denied else _QUEUE
    if re.fullmatch(_PRIMARY, named):
        return _QUEUE if is_denied else _OWNER
    return _UNKNOWN


def _which(problem: str, cells: pd.Series) -> InputError:
    values = read_names(cells).value_counts().nlargest(12).index
    choices = {value: value or "(blank)" for value in values}
    return Question(f"{problem} Which value marks a case from the request queue?", "secondary_value", choices)


def read_urgent(cells: pd.Series, heading: str) -> NDArray[np.bool_]:
    """Whether each cell of the priority column marks an urgent or add-on case."""
    return map_distinct(cells, lambda text: is_urgent(text, heading), bool)
