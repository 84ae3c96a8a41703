"""Finding the table in a text file or a workbook, and refusing what holds none."""

import gzip
import io
import zipfile

import pytest
import xlsxwriter

from harness.logs import LOG, RATES, as_csv, as_workbook, cells_of, estimate, rates_of, refusal
from sdssp.common import limits
from sdssp.tables.ledger import Fate

TEXT = as_csv(LOG)
HEAD, *LINES = TEXT.splitlines()
BOOK = as_workbook(Cases=cells_of(LOG))
PAGE_TOP = ["\fSurgery report,,,,,,Page 1", "Printed,04/24/2026", HEAD]
SHAPES = {
    "separator named": ["sep=;", *TEXT.replace(",", ";").splitlines()],
    "carets": TEXT.replace(",", "^").splitlines(),
    "spaces round bars": TEXT.replace(",", " | ").splitlines(),
    "single quotes": as_csv(LOG, quotechar="'", quoting=1).splitlines(),
    "each line in one cell": [f'"{line}"' for line in (HEAD, *LINES)],
    "query output": [HEAD, "---,---,---,---,---,---,---", *LINES, "", "(209 rows affected)"],
    "footer": [HEAD, *LINES, "Printed 04/24/2026 by the scheduler,,,,,,", "Page 1 of 3"],
    "printed pages": [
        line
        for at in range(0, len(LINES), 20)
        for line in (*PAGE_TOP, *LINES[at : at + 20], "Subtotal,,,,,9,")
    ],
    "subtotals by date": [HEAD, *(f"{line}\n,,1/6/2025 Total,,,90," for line in LINES)],
    "headings over headings": ["Case,Dates,,Where,,,", HEAD, *LINES],
    "wrapped headings": ["Case,Booking,Surgery,,,,", "ID,Date,Date,Service,Room,Minutes,Status", *LINES],
    "row of units": [HEAD, ",(yyyy-mm-dd),(yyyy-mm-dd),,,(min),", *LINES],
    "report's parameters": ["Start Date,End Date,Service", "2025-01-01,2025-06-01,All", "", HEAD, *LINES],
    "two files joined": [HEAD, *LINES[:50], "\ufeff" + HEAD, *LINES[50:]],
    "stray quote": [HEAD + ",Remark", LINES[0] + ',"5 inch', *(line + ",none" for line in LINES[1:])],
}


def zipped(**files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize("shape", SHAPES)
def test_what_is_not_data_changes_nothing(shape):
    text = "\n".join(SHAPES[shape])
    assert rates_of(text) == RATES
    assert (estimate(text).rows_read, estimate(text).ledger.count(Fate.UNREADABLE)) == (len(LOG), 0)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Gynécologie", "cp1252"), ("Chirurgia ogólna i dziecięca", "cp1250"), ("Хирургия", "cp1251")],
)
def test_names_survive_old_encodings(name, encoding):
    content = TEXT.replace("Gynécologie", name).encode(encoding)
    assert name in rates_of(content, read={"encoding": encoding})
    assert (name in rates_of(content)) == (encoding == "cp1252")


def test_line_numbers_are_the_files_own():
    remarks = [f'{line},"one\ntwo"' for line in LINES[:3]]
    lines = ["Title", "", HEAD + ",Remark", *remarks, "", "9,soon,2025-01-06,Urology,OR 1,60,Scheduled,"]
    result = estimate("\n".join([*lines, LINES[4] + ",one,too many", *(line + "," for line in LINES[5:])]))
    listed = {row["Line"]: row["Reason"] for row in result.ledger.rows()}
    assert listed[1] == listed[2] == "Above the headings"
    assert listed[10] == "Blank in every column that is read"
    assert listed[11] == "booked_on is not a date"
    assert listed[12].startswith("More cells than headings")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n \n", "is empty"),
        (as_workbook(Cases=[]), "is empty"),
        (HEAD.encode(), "headings but no cases"),
        (as_workbook(Cases=cells_of(LOG)[:1]), "headings but no cases"),
        ("\n".join(LINES).encode(), "No row of column headings"),
        (b"%PDF-1.7\n1 0 obj", "is a PDF"),
        (b"<html><table><tr><td>1", "is a web page"),
        (gzip.compress(TEXT.encode()), "compressed archive"),
        (bytes(range(256)) * 9, "not a table of text"),
        (BOOK[: len(BOOK) // 2], "damaged or cut short"),
        (zipped(cases=TEXT), "zip archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_without_cases_says_what_it_is(content, cause):
    assert cause in str(refusal(content))


@pytest.mark.parametrize(
    ("limit", "value", "content", "named"),
    [
        ("MAX_UPLOAD_MB", 1, TEXT * 100, "limit of 1 MB"),
        ("MAX_UPLOAD_MB", 1, zipped(sheet=" " * 2**21), "Unpacked, this workbook is over the limit of 1 MB"),
        ("MAX_ROWS", 100, TEXT, "limit of 100 rows"),
        ("MAX_ROWS", 100, as_csv(LOG, quoting=1), "limit of 100 rows"),
        ("MAX_ROWS", 100, BOOK, "limit of 100 rows"),
        ("MAX_COLUMNS", 5, TEXT, "limit of 5 columns"),
    ],
    ids=["bytes", "unpacked", "rows", "quoted rows", "workbook rows", "columns"],
)
def test_a_limit_is_named(monkeypatch, limit, value, content, named):
    monkeypatch.setattr(limits, limit, value)
    assert named in str(refusal(content))


def test_a_stray_cell_far_from_the_table_is_refused_before_the_space_is_allocated():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "surgery_date")
        sheet.write("XFD1000000", "x")
    assert "limit of 20,000,000 cells" in str(refusal(file.getvalue()))


def test_sheets_of_one_shape_get_a_question():
    book = as_workbook(Notes=[["Read me"]], Winter=cells_of(LOG[:90]), Spring=cells_of(LOG[90:]))
    assert list(refusal(book).choices) == ["Winter", "Spring", "*"]
    assert estimate(book, read={"sheet": "winter"}).rows_read == 90
    assert rates_of(book, read={"sheet": "*"}) == RATES
    assert {row["Sheet"] for row in estimate(book, read={"sheet": "*"}).ledger.rows()} == {"Winter", "Spring"}


def test_a_workbook_with_each_line_in_one_cell():
    assert rates_of(as_workbook(Cases=[[line] for line in (HEAD, *LINES)])) == RATES


def test_a_date_merged_down_its_cases_belongs_to_each():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(cells_of(LOG)):
            sheet.write_row(number, 0, row)
        for day in {case["surgery_date"] for case in LOG}:
            rows = [number for number, case in enumerate(LOG, 1) if case["surgery_date"] == day]
            if len(rows) > 1:
                sheet.merge_range(rows[0], 2, rows[-1], 2, str(day), book.add_format())
    assert rates_of(file.getvalue()) == RATES
