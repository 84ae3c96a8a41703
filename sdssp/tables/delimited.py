"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from sdssp.planner.model.demand import Counts
from sdssp.tables.grid import TOP_ROWS, Body, Record, check_rows, collect

SEPARATORS = ",;\t|^~"
_LONGEST_CELL = 200  # lines; a quote that is still open after these was never meant as one


def unquoted_lines(text: bytes) -> bytes:
    """The text without the quotes round its lines, if each line is one quoted cell. Else nothing."""
    if not text.lstrip().startswith(b'"'):
        return b""
    return re.sub(rb'(?m)^"(.*)"[;,]*$', lambda line: line[1].replace(b'""', b'"'), text)


@dataclass(frozen=True)
class Delimited:
    """A text as one separator splits it. It is a Grid."""

    text: bytes  # UTF-8, with \n for line ends
    separator: str

    def top(self, most: int = TOP_ROWS) -> list[Record]:
        """The first rows, each with its line."""
        lines = list(islice(io.BytesIO(self.text[: 2**21]), 5 * most))
        return list(islice(self._records(lines, 1), most))

    def sample(self, heading_line: int) -> list[list[str]]:
        """Rows from all through the file, since past and coming rows fill different columns."""
        rows = [cells for line, cells in self.top() if line > heading_line]
        start = sum(map(len, islice(io.BytesIO(self.text), heading_line + len(rows))))
        for offset in np.unique(np.linspace(start - 1, len(self.text), 300, dtype=int)).tolist():
            begin = self.text.find(b"\n", offset) + 1
            if start <= begin < len(self.text):
                line = self.text[begin : begin + 2**14].partition(b"\n")[0]
                rows.append(self._cells(line.decode(errors="replace")))
                start = begin + 1
        return rows

    def body(self, heading_line: int, width: int, picked: Sequence[int]) -> Body:
        """The picked columns of all rows under the headings."""
        top = self.top()
        first = next((line for line, _ in top if line > heading_line), None)
        if first is None:
            return collect([], width, picked)
        file = io.BytesIO(self.text)
        start = sum(map(len, islice(file, first - 1)))
        count = self.text.count(b"\n", start) + (not self.text.endswith(b"\n"))
        if b'"' not in self.text:
            check_rows(count)
        quick = self._with_arrow(start, first, count, width, picked)
        body = quick or collect(self._records(file.readlines(), first), width, picked)
        return replace(body, ends_mid_line=not self.text.endswith(b"\n"))

    def _with_arrow(
        self, start: int, first: int, count: int, width: int, picked: Sequence[int]
    ) -> Body | None:
        """The body, read quickly. None if Arrow could misread the quotes, or its rows cannot be numbered."""
        if b'"' in self.text and self.text.find(f'{self.separator} "'.encode(), start) >= 0:
            return None
        ragged: dict[int, str] = {}

        def set_aside(row: pyarrow.csv.InvalidRow) -> str:
            ragged[row.number - 1] = row.text
            return "skip" if len(ragged) < 50_000 else "error"

        names = [str(index) for index in range(width)]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(self.text).slice(start)),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
                pyarrow.csv.ParseOptions(
                    delimiter=self.separator,
                    newlines_in_values=True,
                    ignore_empty_lines=False,
                    invalid_row_handler=set_aside,
                ),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.large_string()),
                    include_columns=[names[index] for index in picked],
                ),
            )
        except pa.ArrowInvalid:
            return None
        rows = len(table) + len(ragged)
        ends_open = self.text.count(b'"', self.text.rfind(b"\n", 0, -1)) % 2
        lines = np.arange(count) if rows == count and not ends_open else self._row_starts(start, width)
        if lines is None or len(lines) != rows:
            return None
        check_rows(rows)
        widths, padded = np.full(rows, width), np.zeros(rows, bool)
        if not ragged:
            return Body(lines + first, table.columns, widths, padded)
        # Arrow skipped the rows of another width. They are read one by one, and put back in their places.
        odd = collect(((row, self._cells(text)) for row, text in ragged.items()), width, picked)
        widths[odd.lines], padded[odd.lines] = odd.widths, odd.padded
        order = np.argsort(np.concatenate([np.delete(np.arange(rows), odd.lines), odd.lines]), kind="stable")
        pairs = zip(table.columns, odd.columns, strict=True)
        columns = [pa.chunked_array(regular.chunks + rest.chunks).take(order) for regular, rest in pairs]
        return Body(lines + first, columns, widths, padded)

    def _row_starts(self, start: int, width: int) -> Counts | None:
        """The line on which each row starts, where cells span lines. None if a quote may be a stray one."""
        text = np.frombuffer(self.text, np.uint8)[start:]
        quotes, breaks = np.flatnonzero(text == ord('"')), np.flatnonzero(text == ord("\n"))
        # Just outside a pair of quotes there can only be a separator, a line's end or a doubled quote.
        outside = np.concatenate([quotes[::2] - 1, quotes[1::2] + 1]).clip(0, len(text) - 1)
        if len(quotes) % 2 or not np.isin(text[outside], list(f'{self.separator}\n"'.encode())).all():
            return None
        begins = np.concatenate([[0], breaks[breaks < len(text) - 1] + 1])
        lines = np.flatnonzero(np.searchsorted(quotes, begins) % 2 == 0)
        spans, edges = np.diff(lines, append=len(begins)), np.append(begins[lines], len(text)) + start
        for row in np.flatnonzero(spans > 1).tolist():
            marks = self.text.count(self.separator.encode(), edges[row], edges[row + 1])
            if marks >= spans[row] * (width - 1) or spans[row] > _LONGEST_CELL:
                return None
        return lines

    def _records(self, lines: list[bytes], first: int) -> Iterator[Record]:
        index, separator = 0, self.separator
        opens = re.compile(rf'(?:^|{re.escape(separator)}) *"[^"]*(?:""[^"]*)*$')
        while index < len(lines):
            text, used = lines[index].decode(errors="replace").rstrip("\n"), 1
            if '"' not in text:
                cells = text.split(separator)
            else:
                cells = self._cells(text + "\n")
                if cells[-1].endswith("\n") and opens.search(text):
                    cells, used = self._spanning(lines[index : index + _LONGEST_CELL])
            yield first + index, cells
            index += used

    def _spanning(self, lines: list[bytes]) -> tuple[list[str], int]:
        """A row whose first line leaves a quote open. A stray quote must not swallow the rows below it."""
        texts = (line.decode(errors="replace") for line in lines)
        reader = csv.reader(texts, delimiter=self.separator, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
            mark = self.separator.encode()
            if any(line.count(mark) < len(cells) - 1 for line in lines[: reader.line_num]):
                return cells, reader.line_num
        except csv.Error:
            pass
        *closed, rest = self._cells(lines[0].decode(errors="replace").rstrip("\n"))
        return [*closed, *rest.split(self.separator)], 1

    def _cells(self, text: str) -> list[str]:
        try:
            return next(csv.reader([text], delimiter=self.separator, skipinitialspace=True), [""]) or [""]
        except csv.Error:  # a cell too long for the csv module
            return text.split(self.separator)
