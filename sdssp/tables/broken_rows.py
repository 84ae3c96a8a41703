"""Rows that are cut off, shifted or spoilt by a formula. None of their cells can be trusted, or shown."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from sdssp.tables.grid import Body
from sdssp.tables.rows import Written
from sdssp.tables.values import is_blank

Mask = NDArray[np.bool_]
CUT_SHORT = "The row is cut short, or lacks a cell"
SHIFTED = "Its values seem to be in the wrong columns"
# #REF!, #N/A, #DIV/0! and their translations, the ### of a narrow column, and LibreOffice's Err:502.
_ERROR = r"^(?:#(?:##+|N/?[AVDB]|Н/Д|[^\s\d]{3,}0?[!?]|GETTING_DATA)|Err:\d{3})$"
_SHAPES = re.compile(
    r"(?P<date>\d{1,4}[-/.]\w+[-/.]\d)|(?P<time>\d\d?:\d\d)|(?P<number>[\d.,]+$)|(?P<other>\d)"
)


@dataclass(frozen=True)
class Usual:
    """What a table's rows are like, from a sample of them."""

    rows: Sequence[list[str]]
    width: int

    @cached_property
    def values(self) -> list[Counter[str]]:
        """Of each column. A row of another width than most may be shifted, so it has no say."""
        fewer = sum(len(row) < self.width for row in self.rows) > len(self.rows) / 2
        rows = [row for row in self.rows if len(row) == self.width or (fewer and len(row) < self.width)]
        return [
            Counter(cell for row in rows if at < len(row) and not is_blank(cell := row[at].strip()))
            for at in range(self.width)
        ]

    @cached_property
    def shapes(self) -> list[str | None]:
        """Of each column, where most of its cells have one."""
        counts = [Counter(map(_shape, values.elements())).most_common(1) for values in self.values]
        return [
            top[0][0] if top and top[0][1] > 0.6 * values.total() else None
            for top, values in zip(counts, self.values, strict=True)
        ]

    @property
    def writes_blanks(self) -> bool:
        """Whether a row whose last cell is empty still has all its separators."""
        return any(len(row) == self.width and not row[-1].strip() and row[0].strip() for row in self.rows)

    def is_shifted(self, cells: dict[int, str], suspect: bool) -> bool:
        """One odd value is a slip in that cell. It takes two, or a wrong number of cells, to make a shift."""
        odd = moved = 0
        for at, cell in cells.items():
            shape, own = _shape(cell), self.shapes[at]
            if is_blank(cell) or self.values[at][cell] > (0 if suspect else 2):
                continue
            near = [other for other in range(max(0, at - 2), min(at + 3, self.width)) if other != at]
            if shape == own == "number" and not suspect:
                continue  # small numbers turn up in neighbouring columns by chance
            if shape in ("text", "number"):
                elsewhere = any(cell in self.values[other] for other in near)
            else:
                elsewhere = own not in (shape, None) and shape in [self.shapes[other] for other in near]
            odd += elsewhere or own not in (shape, None)
            moved += elsewhere
        return odd > 0 if suspect else odd > 1 and moved > 0


def broken_rows(
    cells: pd.DataFrame, body: Body, picked: Sequence[int], usual: Usual, written: Written
) -> Iterator[tuple[str, Mask]]:
    """Reasons, each with its rows of `cells`, which are those of `body` that hold data."""
    kept = np.searchsorted(body.lines, cells.index) if len(cells) < len(body.lines) else slice(None)
    widths, padded = body.widths[kept], body.padded[kept]
    short = widths < usual.width
    yield "More cells than headings, perhaps from a separator inside a text", widths > usual.width
    if short.any() and written is Written.BY_A_SYSTEM:
        yield CUT_SHORT, _cut_short(cells, widths, picked, usual, body)
    odd = np.zeros(len(cells), np.int16)
    for heading, at in zip(cells, picked, strict=True):
        first = _first_bytes(cells[heading])
        if (marked := (first == ord("#")) | (first == ord("E"))).any():
            marked[marked] = cells[heading][marked].str.contains(_ERROR)
            yield f"{heading} holds a spreadsheet's error, such as #REF!", marked
        if usual.shapes[at]:
            digit = (first >= ord("0")) & (first <= ord("9"))
            odd += (first > 0) & (digit == (usual.shapes[at] == "text"))
    suspect = short | padded
    closer = np.flatnonzero(suspect | (odd > 0))
    # The closer look is slow, so in a large file only the rows with the most odd cells get it.
    closer = closer[np.argsort(-odd[closer], kind="stable")[:2000]]
    rare = np.bincount(widths + padded)[widths + padded] < max(3, len(cells) / 5) if len(closer) else suspect
    shifted = np.zeros(len(cells), bool)
    for row, values in zip(closer, cells.iloc[closer].to_numpy().tolist(), strict=True):
        shifted[row] = usual.is_shifted(dict(zip(picked, values, strict=True)), suspect[row] and rare[row])
    yield SHIFTED, shifted


def _cut_short(
    cells: pd.DataFrame, widths: NDArray[np.int64], picked: Sequence[int], usual: Usual, body: Body
) -> Mask:
    """Some programs leave out the empty cells at a row's end. Any other short row has lost something."""
    short, counts = widths < usual.width, np.bincount(widths)
    if usual.writes_blanks and short.sum() < max(2, len(cells) / 5):
        return short
    rare = short & (counts[widths] <= max(1, len(cells) / 200)) & (len(cells) > 1)
    cut = np.zeros(len(cells), bool)
    for heading, at in zip(cells, picked, strict=True):
        if (cells[heading][~rare] != "").all():  # a column that no other row leaves empty
            cut |= rare & (widths <= at)
    cut[-1] |= rare[-1] and body.ends_mid_line and cells.index[-1] == body.lines[-1]
    # A lone short row whose last value is new to its column, but like the next column's, has moved left.
    for heading, at in zip(cells, picked, strict=True):
        if short.sum() <= 2 and at + 1 < usual.width and usual.shapes[at] == usual.shapes[at + 1] == "text":
            last = short & (widths > at)
            cut[last] |= ~cells[heading][last].isin(["", *usual.values[at]]).to_numpy() & (len(cells) > 10)
    return cut


def is_error(cell: str) -> bool:
    return bool(re.match(_ERROR, cell))


def _shape(cell: str) -> str:
    found = _SHAPES.match(cell)
    return str(found.lastgroup) if found else "text"


def _first_bytes(cells: pd.Series) -> NDArray[np.uint8]:
    """Of each cell, or 0 if it is empty. Arrow's buffers give them far quicker than any string function."""
    found = [np.zeros(0, np.uint8)]
    for chunk in pa.chunked_array(pa.array(cells), pa.large_string()).chunks:
        _, offsets, data = chunk.buffers()
        starts = np.frombuffer(offsets, np.int64, len(chunk) + 1, 8 * chunk.offset)
        text = np.frombuffer(data or b"\0", np.uint8)
        found.append(text.take(starts[:-1], mode="clip") * (starts[1:] > starts[:-1]))
    return np.concatenate(found)
