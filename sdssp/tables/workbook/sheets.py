"""A workbook's sheets, as rows of text."""

import io
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import python_calamine as calamine

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.tables.grid import TOP_ROWS, Body, Record, collect
from sdssp.tables.workbook.struck import Places, struck_cells

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MEASURE = Path(__file__).with_name("measure.py")
_CELL_BYTES, _SPARE_BYTES = 40, 2**28  # what the reader needs for each cell, and to run at all
_DAMAGED = (
    "This workbook cannot be opened. It is damaged or cut short, or is another kind of file, such as a "
    "zip archive, or has stray cells very far from its table. Export it again, as .xlsx or CSV."
)


@dataclass(frozen=True)
class Sheet:
    """One sheet of a workbook. It is a Grid."""

    cells: calamine.CalamineSheet
    merges: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()  # the first and last place of each
    struck: Places = field(default_factory=dict)

    def top(self, most: int = TOP_ROWS) -> list[Record]:
        """The first rows, each with its line."""
        rows = self._rows((self.cells.start or (0, 0))[0] + most)
        return [(line, [_text(cell) for cell in row]) for line, row in enumerate(rows, 1)]

    def sample(self, heading_line: int) -> list[list[str]]:
        """Some hundreds of the rows under the headings."""
        rows = self._rows(heading_line + 5 * TOP_ROWS)[heading_line:]
        return [[_text(cell) for cell in row] for row in rows[:: len(rows) // 500 + 1]]

    def _rows(self, most: int | None = None) -> list[list[Any]]:
        with _opening():
            return self.cells.to_python(skip_empty_area=False, nrows=most, preserve_errors=True)

    def fill_merged(self, rows: list[list[Any]], first: int = 0, across: bool = True) -> None:
        """Give a merged cell's value to each of its places, in the merges from row `first` on."""
        for (top, left), (bottom, right) in self.merges:
            for row in rows[top : bottom + 1] if top >= first else ():
                for column in range(left, min((right if across else left) + 1, len(row))):
                    row[column] = rows[top][left]

    def struck_lines(self) -> dict[int, bool]:
        """The lines that have text struck through, each with whether most of its text is."""
        found = {}
        for row, cells in enumerate(self._rows() if self.struck else ()):
            if row in self.struck:
                filled = {column for column, cell in enumerate(cells) if cell != ""}
                struck = filled & self.struck[row]
                if struck:
                    found[row + 1] = 2 * len(struck) > len(filled)
        return found

    def only_column(self) -> bytes:
        """A line for each row, if the sheet has one column. Otherwise nothing."""
        rows = self._rows() if self.cells.width == 1 else []
        return "\n".join(_text(row[-1]).replace("\n", " ") for row in rows).encode(errors="replace")

    def body(self, heading_line: int, width: int, picked: Sequence[int]) -> Body:
        """The picked columns of all rows under the headings."""
        rows = self._rows()
        self.fill_merged(rows, heading_line, across=False)  # a date merged down its cases belongs to each
        records = (
            (line, [_text(row[index]) for index in picked])
            for line, row in enumerate(rows[heading_line:], heading_line + 1)
        )
        body = collect(records, len(picked), range(len(picked)))
        body.widths[:] = width
        return body


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start as a zipped workbook or an old Excel file does."""
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes) -> dict[str, Sheet]:
    """The visible sheets that hold anything."""
    with _opening():
        zipped = data.startswith(_ZIP)
        size = _unpacked_size(data) if zipped else len(data)
        _check_cells(data, size)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        struck = struck_cells(data) if zipped else {}
        sheets = {}
        for sheet in book.sheets_metadata:
            is_visible = sheet.visible == calamine.SheetVisibleEnum.Visible
            if is_visible and sheet.typ == calamine.SheetTypeEnum.WorkSheet:
                sheets[sheet.name] = _read_sheet(book, sheet.name, struck.get(sheet.name, {}))
    return {name: sheet for name, sheet in sheets.items() if sheet.cells.height}


def _read_sheet(book: calamine.CalamineWorkbook, name: str, struck: Places) -> Sheet:
    try:
        cells = book.get_sheet_by_name(name, load_merged_cells=True)
    except calamine.MergedCellsNotSupported:  # in an .ods file
        return Sheet(book.get_sheet_by_name(name, load_merged_cells=False), (), struck)
    return Sheet(cells, cells.merged_cell_ranges, struck)


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        calamine.CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ValueError,
        OSError,
        EOFError,
        RuntimeError,
        KeyError,
        ParseError,
    ):
        raise InputError(_DAMAGED) from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # how Rust code fails; it cannot be imported
            raise
        raise InputError(_DAMAGED) from None


def _unpacked_size(data: bytes) -> int:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
    if size > limits.MAX_UPLOAD_MB * 2**20:
        raise InputError(
            f"Unpacked, this workbook is over the limit of {limits.MAX_UPLOAD_MB} MB. "
            "Save the sheet as CSV, which is much smaller, or export a shorter period."
        )
    return size


def _check_cells(data: bytes, size: int) -> None:
    most = limits.MAX_WORKBOOK_CELLS
    room = _SPARE_BYTES + _CELL_BYTES * most + 8 * size
    command = [sys.executable, "-P", str(_MEASURE), str(most), str(room)]
    try:
        found = subprocess.run(
            command, input=data, capture_output=True, timeout=limits.MAX_WORKBOOK_SECONDS
        ).stdout.strip()
    except subprocess.TimeoutExpired:
        found = b"damaged"
    if found == b"password":
        raise InputError("This workbook has a password. Save a copy without one, and use that.")
    if found == b"damaged":
        raise InputError(_DAMAGED)
    if not found.isdigit() or int(found) > most:
        raise InputError(
            f"This workbook is over the limit of {most:,} cells, counting the empty ones up to the last row "
            "and column of each sheet. Delete stray cells far from the table, or save it as CSV."
        )


def _text(cell: Any) -> str:
    if isinstance(cell, calamine.CellError):
        return cell.value
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, timedelta):
        hours, minutes = divmod(round(cell.total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"
    return str(cell)
