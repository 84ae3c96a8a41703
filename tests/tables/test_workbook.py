"""Workbooks of each kind. Those that no library here can write are built record by record."""

import io
import struct
import zipfile
from datetime import date

import pytest
import xlsxwriter

from sdssp.common import limits
from sdssp.common.errors import InputError, Question
from sdssp.tables.columns import Field, Holds
from sdssp.tables.dates import read_dates
from sdssp.tables.table import open_table

FIELDS = [
    Field(key, key, key, holds=Holds.DATE if key == "date" else Holds.TEXT)
    for key in ("id", "date", "room", "minutes")
]
ERROR = object()


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(sheets, from_1904=False):
    """Each sheet is {(row, column): value}."""
    with xlsxwriter.Workbook(file := io.BytesIO(), {"date_1904": from_1904}) as book:
        for cells in sheets:
            sheet = book.add_worksheet()
            for place, value in cells.items():
                sheet.write(*place, *(["=Rooms!#REF!", None, "#REF!"] if value is ERROR else [value]))
    return file.getvalue()


def ods(sheets, from_1904=False):
    def cell(value):
        if value is ERROR:
            kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
            return f"<table:table-cell {kind}><text:p>#REF!</text:p></table:table-cell>"
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'

    body = '<table:null-date table:date-value="1904-01-01"/>' * from_1904
    for number, cells in enumerate(sheets):
        body, at = body + f'<table:table table:name="S{number}"><table:table-row>', (0, 0)
        for (row, column), value in cells.items():
            if gap := row - at[0]:
                empty = f'<table:table-row table:number-rows-repeated="{gap - 1}">'
                empty += "<table:table-cell/></table:table-row>"
                body, at = body + f"</table:table-row>{empty * (gap > 1)}<table:table-row>", (row, 0)
            body += f'<table:table-cell table:number-columns-repeated="{column - at[1]}"/>' * (column > at[1])
            body, at = body + cell(value), (row, column + 1)
        body += "</table:table-row></table:table>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{body}</office:document-content>",
        }
    )


def xlsb(sheets, from_1904=False):
    def record(kind, content=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + bytes([len(content)]) + content
        )

    def text(value):
        return struct.pack("<I", len(str(value))) + str(value).encode("utf-16-le")

    parts, book, links = {}, record(153, struct.pack("<III", from_1904, 0, 0)), ""
    for number, cells in enumerate(sheets):
        book += record(156, struct.pack("<II", 0, number) + text(f"r{number}") + text(f"S{number}"))
        links += f'<Relationship Id="r{number}" Target="worksheets/sheet{number}.bin" Type="x/worksheet"/>'
        sheet = record(129) + record(148, bytes(16)) + record(145)
        for (row, column), value in cells.items():
            place = struct.pack("<II", column, 0)
            sheet += record(0, struct.pack("<I", row) + bytes(13))
            sheet += record(3, place + b"\x17") if value is ERROR else record(6, place + text(value))
        parts[f"xl/worksheets/sheet{number}.bin"] = sheet + record(146) + record(130)
    return zipped(
        parts
        | {
            "_rels/.rels": '<Relationships><Relationship Id="r" Target="xl/workbook.bin" '
            'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/>'
            "</Relationships>",
            "xl/workbook.bin": record(131) + book + record(144) + record(157, bytes(26)) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
        }
    )


def xls(sheets, from_1904=False):
    def record(kind, content=b""):
        return struct.pack("<HH", kind, len(content)) + content

    def start(kind):
        return record(0x809, struct.pack("<HH", 0x600, kind) + bytes(12))

    def cell(place, value):
        head = struct.pack("<HHH", *place, 0)
        if value is ERROR:
            return record(0x205, head + b"\x17\x01")
        return record(0x204, head + struct.pack("<HB", len(str(value)), 0) + str(value).encode())

    bodies = [start(16) + b"".join(map(cell, cells, cells.values())) + record(10) for cells in sheets]
    stream, at = start(5) + record(0x22, struct.pack("<H", from_1904)), 30 + 14 * len(sheets)
    for number, body in enumerate(bodies):
        stream += record(0x85, struct.pack("<IHBB", at, 0, 2, 0) + f"S{number}".encode())
        at += len(body)
    stream = (stream + record(10) + b"".join(bodies)).ljust(4096, b"\0")

    # The compound file around it: a header, a table of sectors, a directory, and the stream's eight sectors.
    def entry(name, kind, child, sector, size):
        head = name.encode("utf-16-le").ljust(64, b"\0") + struct.pack("<HBB", 2 * len(name) + 2, kind, 1)
        return head + struct.pack("<iii36xiQ", -1, -1, child, sector, size)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    sectors = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return header.ljust(512, b"\xff") + sectors.ljust(512, b"\xff") + directory.ljust(512, b"\0") + stream


def sheet_of(*rows):
    return {(row, column): value for row, cells in enumerate(rows) for column, value in enumerate(cells)}


def read(data, sheet=None):
    table = open_table(data, FIELDS, sheet)
    return table.read(table.match(FIELDS))


CASES = sheet_of(["id", "date", "room"], [44621, 44621, "OR 1"], [2, 44622, ERROR])
each_kind = pytest.mark.parametrize("save", [xlsx, ods, xlsb, xls])


@each_kind
def test_an_error_is_not_an_empty_cell(save):
    rows = read(save([CASES]))
    assert rows.cells.room.tolist() == ["OR 1"]
    assert rows.ledger.examples() == ["Line 3: room holds a spreadsheet's error, such as #REF!."]


@each_kind
@pytest.mark.parametrize(("from_1904", "day"), [(False, date(2022, 3, 1)), (True, date(2026, 3, 2))])
def test_serial_dates_count_from_the_workbooks_own_year(save, from_1904, day):
    rows = read(save([CASES], from_1904))
    read_dates(rows, ["date"])
    assert (rows.cells.id.iloc[0], rows.cells.date.iloc[0].date()) == ("44621", day)


@each_kind
def test_the_limit_on_cells_is_for_all_sheets_together(save, monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_CELLS", 15_000)
    far = {(0, 0): "x", (999, 9): "x"}
    assert len(read(save([CASES, far])).cells) == 1
    with pytest.raises(InputError, match="limit of 15,000 cells"):
        read(save([CASES, far, far]))


@pytest.mark.parametrize(
    ("save", "far"),
    [(xlsx, (999_999, 16_000)), (ods, (999_999, 89)), (xlsb, (999_999, 16_000)), (xls, (65_000, 60_000))],
)
def test_a_small_file_that_asks_for_gigabytes_is_refused(save, far):
    with pytest.raises(InputError, match="stray cells"):
        read(save([CASES | {far: "x"}]))


def test_sheets_with_another_order_or_an_extra_column_are_read_together():
    book = xlsx(
        [
            sheet_of(["id", "date", "room"], [1, "2026-03-02", "OR 1"]),
            sheet_of(["Room", "Minutes", "ID", "Date", "Remark"], ["OR 2", 60, 2, "2026-03-03", "late"]),
            sheet_of(["Room", "Floor"], ["OR 2", "Second"]),
        ]
    )
    with pytest.raises(Question) as asked:
        read(book)
    assert list(asked.value.choices) == ["Sheet1", "Sheet2", "*"]
    assert read(book, "*").cells.to_numpy().tolist() == [
        ["1", "2026-03-02", "OR 1", ""],
        ["2", "2026-03-03", "OR 2", "60"],
    ]
