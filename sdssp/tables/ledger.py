"""What became of every row that is not used."""

import re
from collections import Counter
from collections.abc import Collection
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
    """Why a row is not used."""

    NOT_DATA = "not data"  # titles, totals, blank rows: not counted as rows at all
    UNREADABLE = "unreadable"
    BY_RULE = "left out"


@dataclass(frozen=True)
class LeftOutRows:
    """Rows that are not used, for one reason."""

    fate: Fate
    reason: str
    lines: Counts
    values: Any = None  # for each line, the cell at fault. Only ever from a picked column.


@dataclass
class Ledger:
    """The rows of a file that are not used, by line, with the reasons."""

    sheets: tuple[str, ...] = ()
    entries: list[LeftOutRows] = field(default_factory=list)
    titles: dict[int, str] = field(default_factory=dict)  # of the rows that hold just one. Never shown.

    def add(self, fate: Fate, reason: str, lines: ArrayLike, values: ArrayLike | None = None) -> None:
        """List these lines as not used, each with the cell at fault if `values` has them."""
        if np.size(lines):
            cells = None if values is None else np.asarray(values, object)
            self.entries.append(LeftOutRows(fate, reason, np.asarray(lines, np.int64), cells))

    def lines(self, reasons: Collection[str]) -> Counts:
        """The lines that are listed for any of these reasons."""
        found = [entry.lines for entry in self.entries if entry.reason in reasons]
        return np.concatenate(found) if found else np.zeros(0, np.int64)

    def move(self, lines: Counts, fate: Fate, reason: str) -> None:
        """Give lines that are listed already another reason."""
        entries, self.entries = self.entries, []
        for entry in entries:
            others = ~np.isin(entry.lines, lines)
            values = None if entry.values is None else entry.values[others]
            self.add(entry.fate, entry.reason, entry.lines[others], values)
        self.add(fate, reason, lines)

    def copy(self) -> Self:
        """A ledger that can be added to without changing this one."""
        return replace(self, entries=list(self.entries))

    def count(self, *fates: Fate) -> int:
        """The number of rows with these fates."""
        return sum(self.reasons(*fates).values())

    def reasons(self, *fates: Fate) -> dict[str, int]:
        """The number of rows for each reason with these fates, the commonest first."""
        counts: Counter[str] = Counter()
        for entry in self.entries:
            if entry.fate in fates:
                counts[entry.reason] += len(entry.lines)
        return dict(counts.most_common())

    def place(self, line: int) -> str:
        """Where a line is: "Line 14", or "Sheet March, line 14"."""
        sheet, row = divmod(int(line), SHEET_STEP)
        return f"Sheet {self.sheets[sheet]}, line {row}" if self.sheets else f"Line {line}"

    def examples(self, fate: Fate = Fate.UNREADABLE, most: int = 3) -> list[str]:
        """The first few rows with this fate, as sentences."""
        entries = [entry for entry in self.entries if entry.fate is fate]
        sentences = []
        for line, reason, value in _in_order(entries, most)[:most]:
            quoted = f' ("{value}")' if value else ""
            sentences.append(f"{self.place(line)}: {reason}{quoted}.")
        return sentences

    def rows(self) -> list[dict[str, Any]]:
        """Every row that is not used, for a download."""
        rows = []
        for line, reason, value in _in_order(self.entries):
            sheet, row = divmod(line, SHEET_STEP)
            place: dict[str, Any] = (
                {"Sheet": self.sheets[sheet], "Line": row} if self.sheets else {"Line": line}
            )
            rows.append(place | {"Reason": reason, "Value": value})
        return rows


def _in_order(entries: list[LeftOutRows], most: int | None = None) -> list[tuple[int, str, str]]:
    """The line, reason and quotable cell of each entry's first rows, sorted by line."""
    found = []
    for entry in entries:
        for index, line in enumerate(entry.lines[:most].tolist()):
            value = "" if entry.values is None else str(entry.values[index])[:40]
            may_show = entry.fate is not Fate.UNREADABLE or is_quotable(value)
            found.append((line, entry.reason, value if may_show else ""))
    return sorted(found)


def is_quotable(cell: str) -> bool:
    """Whether a misplaced cell is safe to show. It could be a name, a record number or a date of birth."""
    if is_blank(cell) or re.fullmatch(_PLACEHOLDERS, cell.casefold()):
        return True
    bare = re.sub(rf"(?<=\d)[-/. ]?(?:{_HARMLESS})\b|(?<=\d)[a-z](?=\d)", " ", cell.casefold())
    return not re.search(
        r"[^\W\d]|\d{6}|\b19(?!00|70)\d\d\b|\d{3}[ .-](?:\d{2,3}[ .-])?\d{4}(?<!\d{4}[ -]\d{4})", bare
    )
