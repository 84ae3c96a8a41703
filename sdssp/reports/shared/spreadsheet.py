"""Tables as files for a spreadsheet, in which users' text never becomes a formula or a link."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

Rows = Sequence[Mapping[str, Any]]
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def workbook(sheets: Mapping[str, Rows]) -> bytes:
    """One sheet for each table. A table is rows of {heading: value}."""
    import xlsxwriter

    file = io.BytesIO()
    options = {
        "in_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "default_date_format": "yyyy-mm-dd",
    }
    with xlsxwriter.Workbook(file, options) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            # write() would still take "{=1+1}" for an array formula.
            sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
            sheet.write_row(0, 0, list(rows[0]) if rows else [], heading)
            for line, row in enumerate(rows, start=1):
                sheet.write_row(line, 0, list(row.values()))
            sheet.freeze_panes(1, 0)
            sheet.autofit(500)
    return file.getvalue()


def csv_file(rows: Rows) -> bytes:
    """UTF-8 with the mark that Excel needs."""
    text = io.StringIO()
    lines = [list(rows[0]), *(row.values() for row in rows)] if rows else []
    csv.writer(text).writerows([_inert(value) for value in line] for line in lines)
    return text.getvalue().encode("utf-8-sig")


def _inert(value: Any) -> Any:
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else value
