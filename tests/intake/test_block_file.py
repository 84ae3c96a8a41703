"""Block schedules that are not a plain week: dated sessions, rotas and grids."""

import io
import random
from datetime import date, timedelta

import pytest
import xlsxwriter

from sdssp.common.clock import clock
from sdssp.common.errors import InputError, Question
from sdssp.hospital.hospital import Hospital
from sdssp.intake.setup.block_file import read_blocks
from sdssp.intake.setup.block_rows import block_rows, blocks_from_rows
from sdssp.reports.shared.spreadsheet import csv_file
from tests.hospitals import block

TUESDAYS = [date(2026, 2, 24) + timedelta(7 * week) for week in range(6)]  # 24 February is in ISO week 9


def read(text, **answers):
    return read_blocks(text.replace("|", "\n").encode(), **answers)


def on_tuesdays(blocks):
    """The first letter of each Tuesday's owner."""
    hospital = Hospital(tuple(blocks))
    return "".join("".join(other.owner[0] for other in hospital.blocks_on(day)) or "-" for day in TUESDAYS)


def rota(heading, first, second, more="", cells=("", "")):
    return (
        f"Room,Day,Start,End,Owner,{heading}{more}|OR 1,Tue,08:00,16:00,Ortho,{first}{cells[0]}"
        f"|OR 1,Tue,08:00,16:00,ENT,{second}{cells[1]}"
    )


@pytest.mark.parametrize(
    "text",
    [
        "Theatre,Date,Day,Start,End,Specialty|OR 1,03/03/2026,Tuesday,08:00,16:00,Ortho"
        "|OR 1,10/03/2026,Tuesday,08:00,16:00,Ortho|OR 1,24/03/2026,Tuesday,08:00,16:00,Ortho",
        "Room,Day,Time,Service,Session Status|"
        + "|".join(
            f"OR 1,2026-03-{day},8-16,Ortho,{'Cancelled' * (day == '17')}" for day in ("24", "17", "10", "03")
        ),
        "Room,Session Start,Session End,Service|"
        + "|".join(f"OR 1,2026-03-{day} 08:00,2026-03-{day} 16:00,Ortho" for day in ("03", "10", "24")),
    ],
)
def test_a_dated_session_runs_on_its_date_only(text):
    blocks, notes, *_ = read(text)
    assert on_tuesdays(blocks) == "-OO-O-"
    assert [(each.start, each.end) for each in blocks] == [(480, 960)] * 2
    assert any("from 2026-03-03 to 2026-03-24" in note for note in notes)


def test_the_weekday_settles_or_contradicts_a_date():
    head = "Room,Date,Day,Start,End,Owner|OR 1,"
    assert on_tuesdays(read(head + "03/10/2026,Tue,8:00,16:00,Ortho").blocks) == "--O---"
    with pytest.raises(InputError, match="Line 2: 2026-03-24 is a Tuesday"):
        read(head + "2026-03-24,Mon,8:00,16:00,Ortho")
    with pytest.raises(Question, match="day or the month"):
        read(head + "03/10/2026,,8:00,16:00,Ortho")


@pytest.mark.parametrize(
    ("text", "answer", "owners"),
    [
        (rota("Week", "A", "B"), "2026-03-04", "EOEOEO"),
        (rota("weeks", "Week A", "Week B"), "2026-03-09", "OEOEOE"),
        (rota("Week", "1", "2"), "2026-03-02", "EOEOEO"),
        (rota("Week", "1", "2"), "month", "-OE---"),
        (rota("Rota Week", "1", '"2, 3"'), "2026-03-02", "EOEEOE"),
        (rota("Week", "1 of 4", "2 of 4"), "2026-03-02", "-OE--O"),
        (rota("Week", "Odd", "Even"), "year", "OEOEOE"),
        (rota("Week", "odd weeks", "even weeks"), "month", "EOEOEO"),
        (rota("Week", "odd", "even"), "2026-03-02", "EOEOEO"),
    ],
)
def test_weeks_in_doubt_get_a_question(text, answer, owners):
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.setting == "rota"
    assert all(read(text, rota=choice).blocks for choice in asked.value.choices)
    blocks = read(text, rota=answer).blocks
    assert on_tuesdays(blocks) == owners
    assert read_blocks(csv_file(block_rows(blocks))).blocks == blocks
    assert blocks_from_rows(("Row", row) for row in block_rows(blocks)) == blocks


@pytest.mark.parametrize(
    ("text", "owners"),
    [
        (rota("Week", "1", "2", ",Start Date", [",2026-03-02"] * 2), "-OEOEO"),
        (rota("Week", "A", "B", ",Start Date", [",2026-03-03", ",2026-03-10"]), "-OEOEO"),
        (rota("weeks", "1", "2", ",Rota Start", [",2026-03-02", ","]), "EOEOEO"),
        (
            rota(
                "Frequency", "Fortnightly", "every other week", ",Start Date", [",2026-03-02", ",2026-03-10"]
            ),
            "-OEOEO",
        ),
        (rota("Week of month", "1", "2"), "-OE---"),
        (rota("weeks", "1", "2"), "-OE---"),
        (rota("Week", "1st & 3rd", "2nd & 4th"), "EOEOE-"),
    ],
)
def test_weeks_that_the_file_settles(text, owners):
    assert on_tuesdays(read(text).blocks) == owners


def test_blocks_in_rotas_overlap_exactly_when_they_share_a_date():
    chance, fridays = random.Random(1), [date(2026, 1, 2) + timedelta(7 * week) for week in range(60)]
    for _ in range(200):
        one, other = (block(every=chance.randint(2, 6), as_on=chance.choice(fridays)) for _ in range(2))
        assert one.overlaps(other) == any(one.runs_on(day) and other.runs_on(day) for day in fridays)


def described(blocks):
    return sorted(f"{b.room} {b.weekday} {b.owner} {clock(b.start)}-{clock(b.end)}" for b in blocks)


GRID = [
    "OR 1 0 ENT 12:00-16:00",
    "OR 1 0 Ortho 08:00-12:00",
    "OR 2 1 Eyes 08:00-12:00",
    "OR 2 1 Eyes 12:00-16:00",
]


@pytest.mark.parametrize(
    "text",
    [
        "Block schedule||Room,Session,Monday,Tuesday|OR 1,AM,Ortho,|,PM,ENT,Closed|OR 2,AM,-,Eyes|,PM,,Eyes",
        ",Mon,Tue|OR 1 AM,Ortho,|OR 1 PM,ENT,|OR 2 AM,,Eyes|OR 2 PM,,Eyes",
        "Theatre,Mon AM,Mon PM,Tue AM,Tue PM|OR 1,Ortho,ENT,,|OR 2,,,Eyes,Eyes",
        "Theatre,Mon,,Tue,|,AM,PM,AM,PM|OR 1,Ortho,ENT,,|OR 2,,,Eyes,Eyes",
        "Room,Mon,Tue|OR 1,AM: Ortho / PM: ENT,|OR 2,,Eyes (am); Eyes (pm)",
        'Room,Mon,Tue|OR 1,"Ortho 08:00-12:00|ENT 12:00-16:00",|OR 2,,"8-12 Eyes, Eyes 12pm-4pm"',
        "Day,OR 1,OR 2|Mon AM,Ortho,|Mon PM,ENT,|Tue AM,,Eyes|Tue PM,,Eyes",
        "Title|Day,Session,OR 1,OR 2|Monday,AM,Ortho,|,PM,ENT,|Tuesday,AM,,Eyes|,PM,,Eyes",
        "Saal;Zeit;Montag;Dienstag|OR 1;08:00-12:00;Ortho;|OR 1;12:00-16:00;ENT;"
        "|OR 2;8-12;;Eyes|OR 2;12-16;;Eyes",
        "Room,Owner,Start,End,Mon,Tue|OR 1,Ortho,8:00,12:00,X,|OR 1,ENT,12:00,16:00,Y,N"
        "|OR 2,Eyes,8:00,12:00,0,1"
        "|OR 2,Eyes,12:00,16:00,,x",
        "Room,Day,Session,Owner|OR 1,Mon,AM,Ortho|OR 1,Mon,Afternoon,ENT|OR 2,Tue,am,Eyes"
        "|OR 2,Tue,12-16,Eyes",
    ],
)
def test_ways_to_draw_a_grid(text):
    assert described(read(text).blocks) == GRID


def test_a_first_row_without_a_digit_is_a_block():
    assert described(read("Room,Day,Session,Owner|Main,Mon,AM,Eyes").blocks) == ["Main 0 Eyes 08:00-12:00"]


def test_a_column_that_may_say_when_blocks_run_is_not_passed_over_in_silence():
    text = "Room,Day,Owner,Start,End,{}|OR 1,Tue,Ortho,8,16,2026-03-24"
    assert '"Week Commencing" is not read' in read(text.format("Week Commencing")).notes[0]
    for heading in ("Surgery Date", "SESSION_START_DATE"):
        assert on_tuesdays(read(text.format(heading)).blocks) == "----O-"


def test_assumed_hours_are_said():
    blocks, notes, *_ = read("Room,Mon,Tue|OR 1,Ortho,AM")
    assert described(blocks) == ["OR 1 0 Ortho 08:00-16:00", "OR 1 1 AM 08:00-16:00"]
    assert "All day is 08:00 to 16:00" in notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "Week A|Room,Mon,Tue|OR 1,,Ortho||Week B|Room,Mon,Tue|OR 1,,ENT",
        "Room,Week,Mon,Tue|OR 1,A,,Ortho|OR 1,B,,ENT",
        "Room,Mon,Tue|OR 1,,Ortho (week A) / ENT (week B)",
        "Room,Mon,Tue|OR 1,,Ortho (wk A) ENT (wk B)|Total,0,1",
        "Room,Day,Start,End,Week A,Week B|OR 1,Tue,8,16,Ortho,ENT",
        "Room,Day,Owner,Start,End,Wk 1,Wk 2|OR 1,Tue,Ortho,8,16,X,|OR 1,Tue,ENT,8,16,,X",
        ",Week A,,Week B,|Room,Mon,Tue,Mon,Tue|OR 1,,Ortho,,ENT",
        "Week A|Day,OR 1,OR 2|Mon,,|Tue,Ortho,|Week B|Day,OR 1,OR 2|Mon,,|Tue,ENT,",
    ],
)
def test_a_grid_may_be_a_rota(text):
    assert on_tuesdays(read(text, rota="2026-03-02").blocks) == "EOEOEO"


def test_a_workbook_with_merged_cells_and_a_sheet_for_each_week():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        for week, owner in (("Week A", "Ortho"), ("Week B", "ENT")):
            sheet = book.add_worksheet(week)
            sheet.write_row("A1", ["Room", "Mon", "Tue"])
            sheet.write("A2", "OR 1")
            sheet.merge_range("B2:C2", owner)
    assert on_tuesdays(read_blocks(file.getvalue(), sheet="*", rota="2026-03-02").blocks) == "EOEOEO"


def test_an_owner_called_na_keeps_its_time():
    blocks, notes, columns, _ = read("room,weekday,Service,start,end,release_day|OR 1,Tue,NA,08:00,16:00,2")
    assert (blocks[0].owner, columns["owner"]) == ("NA", "Service")
    assert notes == ['"NA" is taken for an owner\'s name. If that time has no owner, write Open.']


def owners_on_tuesdays(text, **answers):
    """As on_tuesdays, with * for open time."""
    hospital = Hospital(tuple(read(text, **answers).blocks))
    days = [hospital.blocks_on(day) for day in TUESDAYS]
    return "".join("".join(other.owner[:1] or "*" for other in blocks) or "-" for blocks in days)


@pytest.mark.parametrize(
    ("heading", "usual", "marked", "second_week"),
    [
        ("Cancelled", "N", "Y", "-"),
        ("SESSION_CANCELLED_FLAG", "0", "1", "-"),
        ("Cancellation Date", "", "2026-02-01", "-"),
        ("Cancel Reason", "", "No anaesthetist", "-"),
        ("Active", "TRUE", "FALSE", "-"),
        ("Status", "Active", "Cancelled - surgeon on leave", "-"),
        ("Session State", "Confirmed", "Inactive", "-"),
        ("Comments", "Bring loupes", "List cancelled: audit day", "-"),
        ("Status", "Active", "Released", "*"),
        ("Release Status", "Not released", "Auto-released", "*"),
        ("Released", "No", "Yes", "*"),
        ("Released On", "", "2026-02-01", "*"),
        ("Released", "3 days before", "1", "O"),
        ("Notes", "", "Released", "*"),
        ("Notes", "", "Cancelled if no beds", "O"),
    ],
)
def test_a_session_that_is_cancelled_or_released(heading, usual, marked, second_week):
    text = f"room,date,start,end,owner,{heading}|OR 1,2026-02-24,8,16,Ortho,{usual}"
    assert owners_on_tuesdays(f"{text}|OR 1,2026-03-03,8,16,Ortho,{marked}") == f"O{second_week}----"


@pytest.mark.parametrize(
    ("rows", "owners"),
    [
        ("OR 1,,2026-03-03,8,16,Ortho,Cancelled", "O-OOOO"),
        ("or-1,,2026-03-03,,,Closed,", "O-OOOO"),
        ("OR 1,,2026-03-03,8,16,Ortho (released),", "O*OOOO"),
        ("OR 1,,2026-03-03,12,16,Ortho,Released", "OO*OOOO"),
        ("OR 1,,2026-03-03,8,16,Ortho,Released|OR 1,,2026-03-03,8,12,ENT,Active", "OE*OOOO"),
        ("OR 1,,2026-03-03,8,16,ENT,Cancelled", "OOOOOO"),
    ],
)
def test_a_dated_exception_is_taken_out_of_the_weekly_block(rows, owners):
    assert owners_on_tuesdays(f"room,day,date,start,end,owner,status|OR 1,Tue,,8,16,Ortho,|{rows}") == owners


@pytest.mark.parametrize("status", ["Provisional", "Partially released", "Released to ENT", "X7"])
def test_a_status_that_is_not_understood_is_asked_about(status):
    text = f"room,day,start,end,owner,status|OR 1,Tue,8,16,Ortho,{status}"
    with pytest.raises(Question, match=status):
        read(text)
    assert owners_on_tuesdays(text, other_status="released") == "******"


@pytest.mark.parametrize(
    "text",
    [
        "room,owner,start,end,date,End Date|OR 1,Ortho,8,16,2026-03-03,2026-03-17",
        "room,owner,start,end,Start Date,End Date|OR 1,Ortho,8,16,2026-03-03,2026-03-17",
        "room,owner,start,end,day,List Start Date,List End Date|OR 1,Ortho,8,16,Tue,2026-03-01,2026-03-20",
        "room,owner,start,end,day,From,Until|OR 1,Ortho,8,16,Tue,2026-03-01,2026-03-20",
        "room,owner,Session Start,Session End|OR 1,Ortho,2026-03-03 08:00,2026-03-17 16:00",
    ],
)
def test_a_session_runs_until_its_end_date(text):
    assert on_tuesdays(read(text).blocks) == "-OOO--"


def test_two_dates_without_a_weekday():
    text = "room,owner,start,end,Start Date,End Date|OR 1,Ortho,8,16,2026-03-02,{}"
    assert on_tuesdays(read(text.format("2026-03-04")).blocks) == "-O----"
    with pytest.raises(Question, match="How often"):
        read(text.format("2026-03-20"))
    assert on_tuesdays(read(text.format("2026-03-20"), repeats="daily").blocks) == "-OOO--"
    assert {other.weekday for other in read(text.format("2026-03-20"), repeats="weekly").blocks} == {0}


@pytest.mark.parametrize("headings", ["room,Block Day", "Location,weekday", "Resource,When"])
def test_a_list_with_unusual_headings(headings):
    text = f"{headings},start,end,owner|OR 1,Mon,07:30,11:30,Ortho|OR 2,Tue,08:30,12:30,ENT"
    assert described(read(text).blocks) == ["OR 1 0 Ortho 07:30-11:30", "OR 2 1 ENT 08:30-12:30"]


@pytest.mark.parametrize(
    "text",
    [
        "Where,Day,start,end,owner|Main,Mon,8,12,Ortho|Annex,Tue,8,12,ENT",
        "Day,Where,Opens,Shuts,Who|Mon,Main,07:30,11:30,Ortho|Tue,Annex,07:30,11:30,ENT",
        "Day,Where,Who|Mon,OR 1,Ortho|Tue,OR 2,ENT",
        "Room,Day,Who|Main,Mon,Ortho|Annex,Tue,ENT",
    ],
)
def test_a_list_is_never_read_as_a_grid(text):
    with pytest.raises(InputError, match="no column for"):
        read(text)


def test_a_session_that_is_struck_through_is_cancelled():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        sheet.write_row("A1", ["Room", "Date", "Start", "End", "Owner"])
        sheet.write_row("A2", ["OR 1", "2026-02-24", "08:00", "16:00", "Ortho"])
        sheet.write_row("A3", ["OR 1", "2026-03-03", "08:00", "16:00", "Ortho"], struck)
    assert on_tuesdays(read_blocks(file.getvalue()).blocks) == "O-----"


def test_a_guessed_encoding_is_shown_and_can_be_changed():
    data = "room,day,start,end,owner\nOR 1,Tue,8,16,Cévní chirurgie Plzeň".encode("cp1250")
    assert any("Plzeò" in note for note in read_blocks(data).notes)
    for answer in ("encoding", "usual_encoding"):
        assert read_blocks(data, **{answer: "cp1250"}).blocks[0].owner.endswith("Plzeň")


@pytest.mark.parametrize("heading", ["Release Type", "Release Method", "Release Mode"])
def test_how_a_block_is_released_is_not_its_release_day(heading):
    text = f"Room,Day,Start,End,Owner,{heading},Auto Release Lead|OR 1,Tue,08:00,16:00,Ortho,Manual,5"
    assert [block.release_day for block in read(text).blocks] == [5]
