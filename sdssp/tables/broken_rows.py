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
_MOST_LOOKED_AT = 2000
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
        """Each column's filled cells, counted. A row of an unusual width may be shifted, and has no say."""
        most_are_short = sum(len(row) < self.width for row in self.rows) > len(self.rows) / 2
        counts: list[Counter[str]] = [Counter() for _ in range(self.width)]
        for row in self.rows:
            if len(row) == self.width or (most_are_short and len(row) < self.width):
                for column, cell in zip(counts, map(str.strip, row), strict=False):
                    if not is_blank(cell):
                        column[cell] += 1
        return counts

    @cached_property
    def shapes(self) -> list[str | None]:
        """The shape of each column, such as "date" or "text". None unless most of its cells share one."""
        shapes: list[str | None] = []
        for values in self.values:
            counts = Counter(map(_shape, values.elements()))
            usual = [shape for shape, count in counts.items() if count > 0.6 * values.total()]
            shapes.append(usual[0] if usual else None)
        return shapes

    @property
    def writes_blanks(self) -> bool:
        """Whether a row whose last cell is empty still has all its separators."""
        return any(len(row) == self.width and not row[-1].strip() and row[0].strip() for row in self.rows)

    def is_shifted(self, cells: dict[int, str], suspect: bool) -> bool:
        """Whether a row's cells, by column, seem to have moved sideways.

        One odd value is a slip in that cell. A shift takes two, or a `suspect` number of cells.
        """
        odd = moved = 0
        for column, cell in cells.items():
            shape, usual_shape = _shape(cell), self.shapes[column]
            if is_blank(cell) or self.values[column][cell] > (0 if suspect else 2):
                continue
            if shape == usual_shape == "number" and not suspect:
                continue  # small numbers turn up in neighbouring columns by chance
            nearby = range(max(0, column - 2), min(column + 3, self.width))
            neighbours = [other for other in nearby if other != column]
            is_misshapen = usual_shape not in (shape, None)
            if shape in ("text", "number"):
                fits_a_neighbour = any(cell in self.values[other] for other in neighbours)
            else:
                fits_a_neighbour = is_misshapen and any(self.shapes[other] == shape for other in neighbours)
            odd += fits_a_neighbour or is_misshapen
            moved += fits_a_neighbour
        return odd > 0 if suspect else odd > 1 and moved > 0


def broken_rows(
    cells: pd.DataFrame, body: Body, picked: Sequence[int], usual: Usual, written: Written
) -> Iterator[tuple[str, Mask]]:
    """Each way in which a row can be broken, with its rows of `cells`, which are the data rows of `body`."""
    in_body = np.searchsorted(body.lines, cells.index) if len(cells) < len(body.lines) else slice(None)
    widths, padded = body.widths[in_body], body.padded[in_body]
    yield "More cells than headings, perhaps from a separator inside a text", widths > usual.width
    if (widths < usual.width).any() and written is Written.BY_A_SYSTEM:
        yield CUT_SHORT, _cut_short(cells, widths, picked, usual, body)
    odd_cells = np.zeros(len(cells), np.int16)  # that start with a digit among texts, or the other way round
    for heading, column in zip(cells, picked, strict=True):
        first = _first_bytes(cells[heading])
        errors = (first == ord("#")) | (first == ord("E"))
        if errors.any():
            errors[errors] = cells[heading][errors].str.contains(_ERROR)
            yield f"{heading} holds a spreadsheet's error, such as #REF!", errors
        if usual.shapes[column]:
            is_digit = (first >= ord("0")) & (first <= ord("9"))
            odd_cells += (first > 0) & (is_digit == (usual.shapes[column] == "text"))
    yield SHIFTED, _shifted(cells, widths, padded, odd_cells, picked, usual)


def _shifted(
    cells: pd.DataFrame,
    widths: NDArray[np.int64],
    padded: Mask,
    odd_cells: NDArray[np.int16],
    picked: Sequence[int],
    usual: Usual,
) -> Mask:
    shifted, ragged = np.zeros(len(cells), bool), (widths < usual.width) | padded
    doubtful = np.flatnonzero(ragged | (odd_cells > 0))
    if not len(doubtful):
        return shifted
    # A close look is slow, so in a large file only the rows with the most odd cells get one.
    doubtful = doubtful[np.argsort(-odd_cells[doubtful], kind="stable")[:_MOST_LOOKED_AT]]
    written_widths = widths + padded
    has_rare_width = np.bincount(written_widths)[written_widths] < max(3, len(cells) / 5)
    for row, values in zip(doubtful, cells.iloc[doubtful].to_numpy().tolist(), strict=True):
        by_column = dict(zip(picked, values, strict=True))
        shifted[row] = usual.is_shifted(by_column, suspect=ragged[row] and has_rare_width[row])
    return shifted


def _cut_short(
    cells: pd.DataFrame, widths: NDArray[np.int64], picked: Sequence[int], usual: Usual, body: Body
) -> Mask:
    """The rows that have lost cells. Some programs just leave out the empty cells at a row's end."""
    short, counts = widths < usual.width, np.bincount(widths)
    if usual.writes_blanks and short.sum() < max(2, len(cells) / 5):
        return short
    rare = short & (counts[widths] <= max(1, len(cells) / 200)) & (len(cells) > 1)
    cut = np.zeros(len(cells), bool)
    for heading, column in zip(cells, picked, strict=True):
        if (cells[heading][~rare] != "").all():  # a column that no other row leaves empty
            cut |= rare & (widths <= column)
    cut[-1] |= rare[-1] and body.ends_mid_line and cells.index[-1] == body.lines[-1]
    # A lone short row whose last value is new to its column, but like the next column's, has moved left.
    for heading, column in zip(cells, picked, strict=True):
        if short.sum() <= 2 and usual.shapes[column : column + 2] == ["text", "text"]:
            last = short & (widths > column)
            is_new = ~cells[heading][last].isin(["", *usual.values[column]]).to_numpy()
            cut[last] |= is_new & (len(cells) > 10)
    return cut


def is_error(cell: str) -> bool:
    """Whether a cell holds a spreadsheet's error, such as #REF!."""
    return bool(re.match(_ERROR, cell))


def _shape(cell: str) -> str:
    found = _SHAPES.match(cell)
    return str(found.lastgroup) if found else "text"


def _first_bytes(cells: pd.Series) -> NDArray[np.uint8]:
    """Each cell's first byte, or 0. Arrow's buffers give them far quicker than any string function."""
    found = [np.zeros(0, np.uint8)]
    for chunk in pa.chunked_array(pa.array(cells), pa.large_string()).chunks:
        _, offsets, data = chunk.buffers()
        starts = np.frombuffer(offsets, np.int64, len(chunk) + 1, 8 * chunk.offset)
        text = np.frombuffer(data or b"\0", np.uint8)
        found.append(text.take(starts[:-1], mode="clip") * (starts[1:] > starts[:-1]))
    return np.concatenate(found)
