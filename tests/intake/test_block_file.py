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
    blocks, notes, _ = read(text)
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
    blocks, notes, _ = read("Room,Mon,Tue|OR 1,Ortho,AM")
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
    blocks, notes, columns = read("room,weekday,Service,start,end,release_day|OR 1,Tue,NA,08:00,16:00,2")
    assert (blocks[0].owner, columns["owner"]) == ("NA", "Service")
    assert notes == ['"NA" is taken for an owner\'s name. If that time has no owner, write Open.']
