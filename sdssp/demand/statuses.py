"""Which cases were cancelled, and what a file leaves in doubt about that."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sdssp.demand.records import ReadOptions
from sdssp.model.errors import Question
from sdssp.model.names import name_key
from sdssp.tables.columns import words
from sdssp.tables.values import NO, each_value, means_cancelled, read_names

_STANDS = (
    r"(not|non|un) ?cancell?ed|(scheduled|booked|confirmed|planned|active|open|pending|proposed|waiting"
    r"|waitlist|requested|arrived|checked in|in progress|complete|done|performed|fulfilled|finished|final"
    r"|closed|posted|attended|elective|no ?show|did not attend|dna)\w*"
)
_MOST_SHOWN = 30


def cancelled_cases(cells: pd.Series, heading: str, options: ReadOptions) -> NDArray[np.bool_]:
    marks = {name_key(value) for value in options.cancelled_values}
    return each_value(cells, lambda text: name_key(text) in marks or means_cancelled(text, heading), bool)


def other_statuses(cells: pd.Series, heading: str, options: ReadOptions) -> tuple[str, ...]:
    """Those that do not plainly mean cancelled, the commonest first."""
    counts = read_names(cells).value_counts().sort_values(ascending=False, kind="stable")
    others = [name for name in counts.index if name and not means_cancelled(name, heading)]
    known = set(map(name_key, counts.index))
    for value in options.cancelled_values:
        if name_key(value) not in known:
            raise Question(
                f'No row has "{value[:40]}" in {heading}. Which value marks a cancelled case?',
                "cancelled_value",
                {name: name for name in others[:12]},
            )
    return tuple(others[:_MOST_SHOWN])


def status_notes(others: Sequence[str], heading: str, options: ReadOptions) -> list[str]:
    """Codes such as C or 2, and words such as Postponed, mean different things in different hospitals."""
    unknown = [name for name in others if not re.fullmatch(_STANDS, words(name))]
    if "cancel" in heading.casefold():
        unknown = [name for name in unknown if words(name) not in NO]
    if not unknown or len(others) == 1 or options.cancelled_values:
        return []
    listed = ", ".join(f'"{name[:40]}"' for name in unknown[:6])
    return [
        f"Cases whose {heading} is {listed} count as booked. If one of these means cancelled, name it under "
        "Rows and columns, or with --cancelled-value."
    ]


def unread_cancellations(headings: Sequence[str]) -> list[str]:
    """A cancellation date can outlast a rebooking, so it does not stand in for a status unasked."""
    return [
        f'There is no status, so cancelled cases count as booked. To leave out all that have a "{heading}", '
        "match that column as the status."
        for heading in headings
        if re.search(r"\bcancel.*\b(date|dt|dttm|on|at|reason)\b|\b(date|reason)\b.*\bcancel", words(heading))
    ][:1]
