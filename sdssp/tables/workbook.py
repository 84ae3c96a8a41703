"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import python_calamine as calamine

from sdssp.model import limits
from sdssp.model.errors import InputError
from sdssp.tables.grid import TOP_ROWS, Body, Record, collect

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')
_DAMAGED = (
    "This workbook cannot be opened. It is damaged or cut short, or is another kind of file, such as a "
    "zip archive. Download or export it again, as .xlsx or CSV."
)


@dataclass(frozen=True)
class Sheet:
    cells: calamine.CalamineSheet

    def top(self) -> list[Record]:
        rows = self.cells.to_python(skip_empty_area=False, nrows=(self.cells.start or (0, 0))[0] + TOP_ROWS)
        return [(line, [_text(cell) for cell in row]) for line, row in enumerate(rows, 1)]

    def sample(self, heading_line: int) -> list[list[str]]:
        rows = self.cells.to_python(skip_empty_area=False, nrows=heading_line + 5 * TOP_ROWS)[heading_line:]
        return [[_text(cell) for cell in row] for row in rows[:: len(rows) // 500 + 1]]

    def only_column(self) -> bytes:
        """A line for each row, if the sheet has one column. Otherwise nothing."""
        rows = self.cells.to_python(skip_empty_area=False) if self.cells.width == 1 else []
        return "\n".join(_text(row[-1]).replace("\n", " ") for row in rows).encode(errors="replace")

    def body(self, heading_line: int, width: int, picked: Sequence[int]) -> Body:
        with _opening():
            rows = self.cells.to_python(skip_empty_area=False)
        # A date or service merged down several rows belongs to each of them.
        for (top, left), (bottom, _) in self.cells.merged_cell_ranges or ():
            if left in picked and top >= heading_line:
                for row in rows[top + 1 : bottom + 1]:
                    row[left] = rows[top][left]
        records = (
            (line, [_text(row[index]) for index in picked])
            for line, row in enumerate(rows[heading_line:], heading_line + 1)
        )
        body = collect(records, len(picked), range(len(picked)))
        body.widths[:] = width
        return body


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes) -> dict[str, Sheet]:
    """The visible sheets that hold anything."""
    with _opening():
        if data.startswith(_ZIP):
            _check_size(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            sheet.name: book.get_sheet_by_name(sheet.name)
            for sheet in book.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
            and sheet.visible == calamine.SheetVisibleEnum.Visible
        }
    return {name: Sheet(cells) for name, cells in sheets.items() if cells.height}


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except calamine.PasswordError:
        raise InputError("This workbook has a password. Save a copy without one, and use that.") from None
    except (
        calamine.CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ValueError,
        OSError,
        EOFError,
        RuntimeError,
    ):
        raise InputError(_DAMAGED) from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # how Rust code fails; it cannot be imported
            raise
        raise InputError(_DAMAGED) from None


def _check_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.MAX_UPLOAD_MB * 2**20:
            raise InputError(
                f"Unpacked, this workbook is over the limit of {limits.MAX_UPLOAD_MB} MB. "
                "Save the sheet as CSV, which is much smaller, or export a shorter period."
            )
        for part in archive.infolist():
            _check_extent(archive.read(part))


def _check_extent(sheet: bytes) -> None:
    """The reader allocates the whole rectangle from the first cell to the last, however empty."""
    rows, letters = 0, set()
    for cell in _FILLED_CELL.finditer(sheet):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    last = max(letters, key=lambda name: (len(name), name), default=b"")
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
    if rows * columns > limits.MAX_WORKBOOK_CELLS:
        raise InputError(
            f"A sheet reaches to column {last.decode()} and row {rows:,}, which is over the limit of "
            f"{limits.MAX_WORKBOOK_CELLS:,} cells. Delete stray cells far from the table, or save it as CSV."
        )


def _text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)
