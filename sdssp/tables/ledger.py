"""What became of every row that is not used."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sdssp.planner.model.demand import Counts
from sdssp.tables.values import is_blank

SHEET_STEP = 10**7  # when sheets are read together, a line is the sheet's index times this, plus the row
_HARMLESS = (
    r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|[ap]\.? ?m|z|h|hrs?|hours?|m|mins?|minutes|days?"
)
_PLACEHOLDERS = r"tb[acd]|tf|asap|pending|unknown|am|pm|today|tomorrow|soon|later|many|long|short"


class Fate(Enum):
    NOT_DATA = "not data"  # titles, totals, blank rows: not counted as rows at all
    UNREADABLE = "unreadable"
    BY_RULE = "left out"


@dataclass(frozen=True)
class LeftOutRows:
    fate: Fate
    reason: str
    lines: Counts
    values: Any = None  # for each line, the cell at fault. Only ever from a picked column.


@dataclass
class Ledger:
    sheets: tuple[str, ...] = ()
    entries: list[LeftOutRows] = field(default_factory=list)
    titles: dict[int, str] = field(default_factory=dict)  # of the rows that hold just one. Never shown.

    def add(self, fate: Fate, reason: str, lines: ArrayLike, values: ArrayLike | None = None) -> None:
        if np.size(lines):
            kept = None if values is None else np.asarray(values, object)
            self.entries.append(LeftOutRows(fate, reason, np.asarray(lines, np.int64), kept))

    def lines(self, reasons: Collection[str]) -> Counts:
        return np.concatenate(
            [np.zeros(0, np.int64), *(e.lines for e in self.entries if e.reason in reasons)]
        )

    def move(self, lines: Counts, fate: Fate, reason: str) -> None:
        """Give lines that are listed already another reason."""
        entries, self.entries = self.entries, []
        for entry in entries:
            kept = ~np.isin(entry.lines, lines)
            self.add(
                entry.fate,
                entry.reason,
                entry.lines[kept],
                None if entry.values is None else entry.values[kept],
            )
        self.add(fate, reason, lines)

    def copy(self) -> Self:
        return replace(self, entries=list(self.entries))

    def count(self, *fates: Fate) -> int:
        return sum(self.reasons(*fates).values())

    def reasons(self, *fates: Fate) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for entry in self.entries:
            if entry.fate in fates:
                counts[entry.reason] += len(entry.lines)
        return dict(counts.most_common())

    def place(self, line: int) -> str:
        """Line 14, or Sheet March, line 14."""
        sheet, row = divmod(int(line), SHEET_STEP)
        return f"Sheet {self.sheets[sheet]}, line {row}" if self.sheets else f"Line {line}"

    def examples(self, fate: Fate = Fate.UNREADABLE, most: int = 3) -> list[str]:
        """The first few such rows, as sentences."""
        found = sorted(row for entry in self.entries if entry.fate is fate for row in _rows(entry, most))
        return [
            f"{self.place(line)}: {reason}" + (f' ("{value}").' if value else ".")
            for line, reason, value in found[:most]
        ]

    def rows(self) -> list[dict[str, Any]]:
        """Every row that is not used, for a download."""
        return [
            ({"Sheet": self.sheets[line // SHEET_STEP]} if self.sheets else {})
            | {"Line": line % SHEET_STEP if self.sheets else line, "Reason": reason, "Value": value}
            for line, reason, value in sorted(row for entry in self.entries for row in _rows(entry))
        ]


def _rows(entry: LeftOutRows, most: int | None = None) -> Iterator[tuple[int, str, str]]:
    for index, line in enumerate(entry.lines[:most].tolist()):
        value = "" if entry.values is None else str(entry.values[index])[:40]
        yield line, entry.reason, value if entry.fate is not Fate.UNREADABLE or is_quotable(value) else ""


def is_quotable(cell: str) -> bool:
    """A cell that its column should not hold may be a name, a record number or a date of birth."""
    if is_blank(cell) or re.fullmatch(_PLACEHOLDERS, cell.casefold()):
        return True
    bare = re.sub(rf"(?<=\d)[-/. ]?(?:{_HARMLESS})\b|(?<=\d)[a-z](?=\d)", " ", cell.casefold())
    return not re.search(
        r"[^\W\d]|\d{6}|\b19(?!00|70)\d\d\b|\d{3}[ .-](?:\d{2,3}[ .-])?\d{4}(?<!\d{4}[ -]\d{4})", bare
    )
