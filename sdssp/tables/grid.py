"""What text files and workbooks have in common: numbered rows of cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.planner.model.demand import Counts

TOP_ROWS = 200  # the headings are looked for in these
Record = tuple[int, list[str]]  # the line on which a row starts, and its cells


@dataclass(frozen=True)
class Body:
    """The picked columns of the rows under the headings."""

    lines: Counts
    columns: list[pa.ChunkedArray]
    widths: Counts  # of each row, without empty cells past the table's edge
    padded: NDArray[np.bool_]  # the rows that had such cells
    ends_mid_line: bool = False


class Grid(Protocol):
    """Rows of cells, from a text file or a sheet."""

    def top(self, most: int = TOP_ROWS) -> list[Record]:
        """The first rows, each with its line."""

    def sample(self, heading_line: int) -> list[list[str]]:
        """Some hundreds of the rows under the headings."""

    def body(self, heading_line: int, width: int, picked: Sequence[int]) -> Body:
        """The picked columns of all rows under the headings."""


def collect(records: Iterable[Record], width: int, picked: Sequence[int]) -> Body:
    """The records as a Body. It goes in batches, so that few cells are Python objects at once."""
    lines: list[int] = []
    widths: list[int] = []
    padded: list[bool] = []
    columns: list[list[pa.Array]] = [[] for _ in picked]
    remaining = iter(records)
    while batch := list(islice(remaining, 500)):
        for line, cells in batch:
            padded.append(len(cells) > width)
            while len(cells) > width and not cells[-1].strip():
                cells.pop()
            lines.append(line)
            widths.append(len(cells))
            if len(cells) < width:
                cells += [""] * (width - len(cells))
        check_rows(len(lines))
        for column, index in zip(columns, picked, strict=True):
            column.append(pa.array([cells[index] for _, cells in batch], pa.large_string()))
    arrays = [pa.chunked_array(column, pa.large_string()) for column in columns]
    return Body(np.array(lines, np.int64), arrays, np.array(widths, np.int64), np.array(padded, bool))


def check_rows(rows: int) -> None:
    """Refuse a number of rows that is over the limit."""
    if rows > limits.MAX_ROWS:
        raise InputError(f"The file is over the limit of {limits.MAX_ROWS:,} rows. Export a shorter period.")
