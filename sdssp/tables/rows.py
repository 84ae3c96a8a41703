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
    """`cells` has a column of trimmed text for each field's key, and line numbers for an index."""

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
        """A few bad rows are listed. Many mean that the file is being misread."""
        return bad == self.count or bad > max(2, limits.MAX_UNREADABLE_SHARE * self.count)

    def refuse_if_unreadable(self) -> None:
        if self.too_many(bad := self.ledger.count(Fate.UNREADABLE)):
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
    """`body` has a column for each of `headings`, which are in the file's order."""
    columns = [pa.chunked_array(map(_trimmed, column.chunks), column.type) for column in body.columns]
    arrays = (pd.array(column, dtype="str") for column in columns)
    cells = pd.DataFrame(dict(zip(headings, arrays, strict=True)), index=body.lines)
    filled = np.zeros(len(cells), np.int16)
    for column in columns:
        filled += pc.binary_length(column).to_numpy() > 0
    # The tests below are slow, so they see only doubtful rows: nearly empty, ragged, or starting oddly.
    doubtful = filled <= max(1, len(headings) - 2)
    if doubtful.sum() > 1000:  # then some columns are just often empty, and a row with a date is data
        sample = cells[doubtful].iloc[:1000]
        dates = max(headings, key=lambda key: sample[key].str.contains(_DATED).sum())
        doubtful &= (filled < 2) | ~cells[dates].str.contains(_DATED).to_numpy()
    doubtful |= body.widths != width
    doubtful[:1] = True
    name = headings[0].replace("\\", "")
    doubtful |= _matching(columns[0], rf"(?i:^\Q{name}\E$)|{_TOTAL}|{_TOTAL_OF_A_DATE}|{_PAGE_NOTE}")
    some, few, widths = cells[doubtful], filled[doubtful], body.widths[doubtful]

    # Compiling a pattern costs more than these few rows do, so all their cells go in one array.
    flat = pa.concat_arrays([column.filter(doubtful).combine_chunks() for column in columns])

    def any_cell(pattern: str) -> np.ndarray:
        found = pc.match_substring_regex(flat, pattern).to_numpy(zero_copy_only=False)
        return np.logical_or.reduce(found.reshape(len(headings), len(some)))

    repeats = sum((some[name].str.lower() == name.lower()).to_numpy() for name in headings)
    undated = ~any_cell(_DATED)
    sparse = ((few == 1) & (len(headings) > 2)) | (widths <= width / 2)
    # The first row may give units or underline the headings. Rows typed by hand may have no digit.
    under_headings = np.isin(some.index, body.lines[:1]) & ~any_cell(
        r"\d" if written is Written.BY_A_SYSTEM else r"\d|^\p{L}"
    )
    wordy = (sparse & undated & any_cell(r"\p{L}{3}|^\W+$")) | under_headings
    note = (few == 1) & any_cell(_SENTENCE) if written is Written.AS_NAMES else wordy
    tests = [
        (Fate.NOT_DATA, "Blank in every column that is read", few == 0),
        (Fate.NOT_DATA, "Repeats the headings", repeats >= min(2, len(headings))),
        (Fate.NOT_DATA, "A total", any_cell(_TOTAL) & (undated | sparse)),
        (Fate.NOT_DATA, "A total", any_cell(_TOTAL_OF_A_DATE)),
        (Fate.NOT_DATA, "A title or a note", any_cell(_PAGE_NOTE) & (few <= max(2, len(headings) / 2))),
        (Fate.NOT_DATA, "A title or a note", note),
    ]
    gone = np.zeros(len(some), bool)
    for fate, reason, mask in tests:
        ledger.add(fate, reason, some.index[mask & ~gone])
        gone |= mask
    titles = some[note & (few == 1)]
    ledger.titles.update(zip(titles.index.tolist(), map("".join, titles.to_numpy().tolist()), strict=True))
    doubtful[doubtful] = gone
    return cells[~doubtful] if gone.any() else cells


def _trimmed(cells: pa.LargeStringArray) -> pa.LargeStringArray:
    """Trimming copies every cell, so first check the bytes at their ends for any white space."""
    _, offsets, data = cells.buffers()
    if not data:
        return cells
    ends, text = (
        np.frombuffer(offsets, np.int64, len(cells) + 1, 8 * cells.offset),
        np.frombuffer(data, np.uint8),
    )
    padded = min(text.take(ends, mode="clip").min(), text.take(ends - 1, mode="clip").min()) <= ord(" ")
    return pc.ascii_trim_whitespace(cells) if padded else cells


def _matching(column: pa.ChunkedArray, pattern: str) -> np.ndarray:
    """The cells that hold the pattern. Plain numbers cannot, and skipping them saves time."""
    wordy = pc.invert(pc.ascii_is_decimal(column))
    found = wordy.to_numpy().copy()
    found[found] = pc.match_substring_regex(column.filter(wordy), pattern).to_numpy()
    return found
