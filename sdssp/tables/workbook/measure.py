"""A script that opens the workbook on its standard input, and prints its cells, or why it cannot.

The reader sets aside memory for a sheet's whole rectangle, however empty, and ends the process if there is
none. So a workbook is first opened here, in a process that can be spared.
"""

import io
import re
import sys
from contextlib import suppress

import python_calamine as calamine


def count_cells(most_cells: int) -> int:
    """The cells of the visible sheets, empty ones included. It stops once there are too many."""
    book, cells = calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), 0
    for sheet in book.sheets_metadata:
        shown = sheet.visible == calamine.SheetVisibleEnum.Visible
        if shown and sheet.typ == calamine.SheetTypeEnum.WorkSheet and cells <= most_cells:
            row, column = book.get_sheet_by_name(sheet.name, load_merged_cells=False).end or (-1, -1)
            cells += (row + 1) * (column + 1)
    return cells


if __name__ == "__main__":
    most_cells, most_bytes = map(int, sys.argv[1:])
    with suppress(ImportError, ValueError, OSError):  # only Linux is sure to have these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    try:
        print(count_cells(most_cells))
    except calamine.PasswordError:
        print("password")
    except BaseException as error:  # Rust code fails with an exception that is no Exception
        print("memory" if re.search("memory|alloc|too (large|many)|exceed", repr(error), re.I) else "damaged")
        print(repr(error), file=sys.stderr)
