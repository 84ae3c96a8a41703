"""Cancellations and no-shows, wherever people mark them."""

import io
import zipfile

import pytest
import xlsxwriter

from harness.logs import estimate
from sdssp.hospital.answers import Answers
from sdssp.intake.export.export_file import read_export
from tests.intake.exports import export_of

HEAD = "case_id,surgery_date,booked_on,service"
CASE = "2026-03-17,2026-03-02,Ortho"
LIVE, CANCELLED, UNCLEAR, NO_SHOW = "live", "cancelled", "unclear", "no-show"


def state(case):
    if case.cancelled:
        return CANCELLED
    return NO_SHOW if case.no_show else UNCLEAR if case.unclear_status else LIVE


@pytest.mark.parametrize(
    ("headings", "cells", "waiting", "booked"),
    [
        ("Comments", "Cancelled", CANCELLED, UNCLEAR),
        ("Notes", "Pt cancelled - Exampleton unwell", CANCELLED, UNCLEAR),
        ("Remarks,Notes", "latex allergy,CXL", CANCELLED, UNCLEAR),
        ("Anything", "cancelled by Exampleton", CANCELLED, CANCELLED),
        ("Comments", "MRI cancelled for Exampleton", UNCLEAR, UNCLEAR),
        ("Comments", "Cancelled in May and rebooked", UNCLEAR, UNCLEAR),
        ("Comments", "must not be cancelled", LIVE, LIVE),
        ("Comments", "can come in for a cancellation", LIVE, LIVE),
        ("Comments,Status", "Cancelled,Completed", LIVE, LIVE),
        ("Comments,Status", "Cancelled,Scheduled", UNCLEAR, UNCLEAR),
        ("Procedure", "Hip (cancelled)", CANCELLED, UNCLEAR),
        ("Procedure", "Cancellous graft; annuloplasty; trial of void; Cx biopsy", LIVE, LIVE),
        ("start_time", "CANCELLED", CANCELLED, CANCELLED),
        ("Cancelled by hospital", "Y", CANCELLED, CANCELLED),
        ("Cancelled by hospital,Cancelled by patient", "N,x", CANCELLED, CANCELLED),
        ("Cancelled by hospital,Cancelled by patient", "No,0", LIVE, LIVE),
        ("Cancelled,Cancelled on the day", ",1", CANCELLED, CANCELLED),
        ("Cancelled by hospital", "Exampleton has no bed", CANCELLED, UNCLEAR),
        ("Hospital cancellation", "2026-03-05", CANCELLED, UNCLEAR),
        ("Previously cancelled,Cancellation list", "Y,Y", LIVE, LIVE),
        ("Flag Cancelled", "1", CANCELLED, CANCELLED),
        ("Status", "No Show", NO_SHOW, NO_SHOW),
        ("Status", "Not attended", NO_SHOW, NO_SHOW),
        ("Status", "DNA - Exampleton rang later", NO_SHOW, NO_SHOW),
        ("Status,No-show", "Scheduled,Yes", NO_SHOW, NO_SHOW),
        ("Comments", "Patient did not attend", NO_SHOW, NO_SHOW),
        ("Comments", "DNA sample needed", LIVE, LIVE),
        ("Status", "Ask Exampleton", UNCLEAR, UNCLEAR),
    ],
)
def test_a_mark_is_read_or_asked_about_and_never_quoted(headings, cells, waiting, booked):
    export = export_of(f"{HEAD},room,{headings}", f"W,{CASE},,{cells}", f"A,{CASE},OR 1,{cells}")
    assert list(map(state, export.cases)) == [waiting, booked]
    assert bool(export.open_questions) == (UNCLEAR in (waiting, booked))
    assert "Exampleton" not in str(export)


def test_a_mark_in_the_rooms_cell_is_no_room():
    rooms = ["CANCELLED", "OR 1 (cancelled)", "Cancelled by patient", "cx", "OR 1"]
    export = export_of(f"{HEAD},room", *(f"C{n},{CASE},{room}" for n, room in enumerate(rooms)))
    assert [(case.cancelled, case.room) for case in export.cases] == [
        (True, ""), (True, "OR 1"), (True, ""), (True, ""), (False, "OR 1"),
    ]  # fmt: skip


def test_an_answer_settles_a_mark_and_no_status_column_turns_marks_off():
    lines = f"{HEAD},room,Comments", f"A,{CASE},OR 1,Cancelled", f"W,{CASE},,Cancelled"
    answer = ("Comments says cancelled",)
    assert list(map(state, export_of(*lines, cancelled_values=answer).cases)) == [CANCELLED] * 2
    assert list(map(state, export_of(*lines, booked_values=answer).cases)) == [LIVE] * 2
    assert list(map(state, export_of(*lines, columns={"status": ""}).cases)) == [LIVE] * 2


def test_a_status_is_quoted_once_three_cases_have_it():
    rows = [f"C{n},{CASE},OR 1,Parked" for n in range(3)] + [f"D,{CASE},OR 1,Exampleton"] * 3
    export = export_of(f"{HEAD},room,Status", *rows)
    assert [case.unclear_status for case in export.cases] == ["Parked"] * 3 + ["Status has a rare value"]


def test_rows_under_a_title_about_cancelling_are_asked_about():
    lines = [f"{HEAD},room", f"A,{CASE},OR 1", "Cancelled by hospital,,,,", f"B,{CASE},OR 1"]
    export = export_of(*lines, "Added late,,,,", f"C,{CASE},OR 1")
    assert list(map(state, export.cases)) == [LIVE, UNCLEAR, LIVE]
    lines[2] = "Cancelled cases are excluded,,,,"
    assert list(map(state, export_of(*lines).cases)) == [LIVE, LIVE]


ROWS = [f"{HEAD},room".split(","), *(f"C{n},{CASE},OR 1".split(",") for n in range(4))]
STRUCK = {(2, column) for column in range(5)} | {(3, 0)}


def as_xlsx():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("Cover").write("A1", "Cases")
        sheet, strike = book.add_worksheet("Cases"), book.add_format({"font_strikeout": True})
        for row, cells in enumerate(ROWS):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell, strike if (row, column) in STRUCK else None)
        sheet.write_blank(4, 6, None, strike)
    return file.getvalue()


def as_ods():
    body = ""
    for row, cells in enumerate(ROWS):
        body += "<table:table-row>"
        for column, cell in enumerate(cells):
            style = 'table:style-name="struck"' if (row, column) in STRUCK else ""
            body += f'<table:table-cell {style} office:value-type="string"><text:p>{cell}</text:p>'
            body += "</table:table-cell>"
        body += "</table:table-row>"
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "style"))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><style:style style:name="struck">'
            '<style:text-properties style:text-line-through-style="solid"/></style:style>'
            f'<table:table table:name="Cases">{body}</table:table></office:document-content>',
        )
    return file.getvalue()


@pytest.mark.parametrize("workbook", [as_xlsx, as_ods])
def test_strike_through(workbook):
    data = workbook()
    assert list(map(state, read_export(data).cases)) == [LIVE, CANCELLED, UNCLEAR, LIVE]
    answered = read_export(data, given=Answers(cancelled_values=("Partly struck through",)))
    assert list(map(state, answered.cases)) == [LIVE, CANCELLED, CANCELLED, LIVE]


def test_history_leaves_marked_cases_out_and_says_when_it_finds_no_status():
    marked = estimate(f"{HEAD},Comments\nA,{CASE},\nB,{CASE},Cancelled").history
    assert (len(marked.rows), "from Comments: 1" in " ".join(marked.notes)) == (1, True)
    assert "No column gives the status" not in " ".join(marked.notes)
    assert "No column gives the status" in " ".join(estimate(f"{HEAD}\nA,{CASE}").history.notes)
