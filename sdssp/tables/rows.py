"""The picked columns of a table, less the rows that are not data."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from sdssp.common import limits
from sdssp.tables.columns import Mismatch
from sdssp.tables.grid import Body
from sdssp.tables.ledger import Fate, Ledger

_TOTAL = (
    r"(?i:^(?:(?:grand |sub-? ?)?totals?(?: (?:for .*|(?:number )?of \w+|cases|rows|records|count|minutes))?"
    r"|.{1,60} (?:sub)?total|sum|summe|gesamt|count|average|mean|median"
    r"|\(?\d+ (?:rows?|records?)\b.*)[\s:=\d,.()]*$)"
)
_TOTAL_OF_A_DATE = r"(?i:^\d+[-/. ]\w+[-/. ]\d+ (?:total|count|sum)$)"  # a spreadsheet's subtotals
_DATED = r"^(?:\w+,? )?\d{1,4}[-/. ]+\w+[-/., ]+\d|^\d\d?:\d\d"
_PAGE_NOTE = (
    r"(?i:^(?:page \d|(?:printed|generated|exported|extracted|prepared|completion time|as of"
    r"|run (?:on|at|by|date)|report|end of report|source|filters?|confidential)\b))"
)
_SENTENCE = r"^\W+$|^[*#]\D|:|(?:\S+ +){5}"


class Written(Enum):
    """How a table came to be, which decides how bare a row may be and still count as data."""

    BY_A_SYSTEM = auto()
    BY_HAND = auto()  # a row may leave out its last cells
    AS_NAMES = auto()  # by hand, and a row may hold nothing but a name


@dataclass
class Rows:
    """A table's rows while they are being read, and the ledger of those that are left out.

    `cells` has a column of trimmed text for each field's key, and line numbers for an index.
    """

    cells: pd.DataFrame
    headings: dict[str, str]
    ledger: Ledger
    count: int  # rows of data, readable or not
    short: pd.Index  # lines that lack cells, whose values may therefore belong to other columns

    def leave_out(self, mask: ArrayLike, fate: Fate, reason: str, show: str | None = None) -> None:
        """Move rows to the ledger, with the cell of field `show`."""
        gone = np.asarray(mask)
        if gone.any():
            values = None if show is None else self.cells[show][gone]
            if values is not None and len(self.short):
                values = values.mask(values.index.isin(self.short), "")
            self.ledger.add(fate, reason, self.cells.index[gone], values)
            self.cells = self.cells[~gone]

    def too_many(self, bad: int) -> bool:
        """Whether so many bad rows mean that the file is being misread. A few are just listed."""
        return bad == self.count or bad > max(2, limits.MAX_UNREADABLE_SHARE * self.count)

    def refuse_if_unreadable(self) -> None:
        """Raise an error with examples if too many rows cannot be read."""
        bad = self.ledger.count(Fate.UNREADABLE)
        if self.too_many(bad):
            raise Mismatch(
                "\n".join(
                    [
                        f"{bad:,} of the {self.count:,} rows cannot be read, which is too many to leave out.",
                        *self.ledger.examples(),
                        "Check that the right columns are matched, or correct these rows.",
                    ]
                )
            )


def data_rows(
    body: Body, width: int, headings: Sequence[str], ledger: Ledger, written: Written
) -> pd.DataFrame:
    """The body's trimmed cells, less the rows that are not data, which go in the ledger.

    `body` has a column for each of `headings`, which are in the file's order.
    """
    columns = [pa.chunked_array(map(_trimmed, column.chunks), column.type) for column in body.columns]
    arrays = (pd.array(column, dtype="str") for column in columns)
    cells = pd.DataFrame(dict(zip(headings, arrays, strict=True)), index=body.lines)
    filled = np.zeros(len(cells), np.int16)
    for column in columns:
        filled += pc.binary_length(column).to_numpy() > 0
    doubtful = _doubtful_rows(cells, columns[0], filled) | (body.widths != width)

    # Compiling a pattern costs more than these few rows do, so all their cells go in one array.
    flat = pa.concat_arrays([column.filter(doubtful).combine_chunks() for column in columns])
    rows = _Doubtful(cells[doubtful], flat, filled[doubtful], body.widths[doubtful] <= width / 2)
    gone = np.zeros(len(rows.cells), bool)
    for reason, found in rows.not_data(body.lines[:1], written):
        ledger.add(Fate.NOT_DATA, reason, rows.cells.index[found & ~gone])
        gone |= found
    titles = rows.cells[gone & (rows.filled == 1)]
    ledger.titles.update(zip(titles.index.tolist(), map("".join, titles.to_numpy().tolist()), strict=True))
    doubtful[doubtful] = gone
    return cells[~doubtful] if gone.any() else cells


@dataclass(frozen=True)
class _Doubtful:
    """The few rows that may not be data."""

    cells: pd.DataFrame
    flat: pa.Array  # all their cells, column after column
    filled: np.ndarray  # each row's number of filled cells
    is_narrow: np.ndarray  # it lacks at least half of the table's cells

    def have(self, pattern: str) -> np.ndarray:
        """Whether any cell of each row holds the pattern."""
        found = pc.match_substring_regex(self.flat, pattern).to_numpy(zero_copy_only=False)
        return np.logical_or.reduce(found.reshape(len(self.cells.columns), len(self.cells)))

    def not_data(self, first_line: np.ndarray, written: Written) -> list[tuple[str, np.ndarray]]:
        """Each reason for not being data, with its rows. `first_line` is the one under the headings."""
        width = len(self.cells.columns)
        headings = sum((self.cells[name].str.lower() == name.lower()).to_numpy() for name in self.cells)
        undated = ~self.have(_DATED)
        sparse = ((self.filled == 1) & (width > 2)) | self.is_narrow
        if written is Written.AS_NAMES:
            note = (self.filled == 1) & self.have(_SENTENCE)
        else:
            # The first row may give units or underline the headings. Rows typed by hand may have no digit.
            sign_of_data = r"\d" if written is Written.BY_A_SYSTEM else r"\d|^\p{L}"
            under_headings = np.isin(self.cells.index, first_line) & ~self.have(sign_of_data)
            note = (sparse & undated & self.have(r"\p{L}{3}|^\W+$")) | under_headings
        page_note = self.have(_PAGE_NOTE) & (self.filled <= max(2, width / 2))
        return [
            ("Blank in every column that is read", self.filled == 0),
            ("Repeats the headings", np.asarray(headings) >= min(2, width)),
            ("A total", (self.have(_TOTAL) & (undated | sparse)) | self.have(_TOTAL_OF_A_DATE)),
            ("A title or a note", page_note | note),
        ]


def _doubtful_rows(cells: pd.DataFrame, first_column: pa.ChunkedArray, filled: np.ndarray) -> np.ndarray:
    """The rows that are nearly empty or start oddly. The tests for data are slow, so they see only these."""
    doubtful = filled <= max(1, len(cells.columns) - 2)
    if doubtful.sum() > 1000:  # then some columns are just often empty, and a row with a date is data
        sample = cells[doubtful].iloc[:1000]
        dates = max(cells.columns, key=lambda heading: sample[heading].str.contains(_DATED).sum())
        doubtful &= (filled < 2) | ~cells[dates].str.contains(_DATED).to_numpy()
    doubtful[:1] = True
    heading = cells.columns[0].replace("\\", "")
    starts_oddly = _matching(first_column, rf"(?i:^\Q{heading}\E$)|{_TOTAL}|{_TOTAL_OF_A_DATE}|{_PAGE_NOTE}")
    return np.asarray(doubtful | starts_oddly)


def _trimmed(cells: pa.LargeStringArray) -> pa.LargeStringArray:
    """The cells without white space at their ends. Trimming copies them all, so first look for any."""
    _, offsets, data = cells.buffers()
    if not data:
        return cells
    ends = np.frombuffer(offsets, np.int64, len(cells) + 1, 8 * cells.offset)
    text = np.frombuffer(data, np.uint8)
    padded = min(text.take(ends, mode="clip").min(), text.take(ends - 1, mode="clip").min()) <= ord(" ")
    return pc.ascii_trim_whitespace(cells) if padded else cells


def _matching(column: pa.ChunkedArray, pattern: str) -> np.ndarray:
    """The cells that hold the pattern. Plain numbers cannot, and skipping them saves time."""
    wordy = pc.invert(pc.ascii_is_decimal(column))
    found = wordy.to_numpy().copy()
    found[found] = pc.match_substring_regex(column.filter(wordy), pattern).to_numpy()
    return found
