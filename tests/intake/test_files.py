"""Block schedules and exports, as people write them."""

from datetime import date

import pytest

from sdssp.common.errors import InputError
from sdssp.demo import demo_hospital, export_rows
from sdssp.hospital.answers import Answers
from sdssp.hospital.blocks import LAST_WEEK, NOBODY, URGENT
from sdssp.intake.export.export_file import read_export
from sdssp.intake.setup.block_file import read_blocks
from sdssp.intake.setup.block_rows import block_rows
from sdssp.reports.shared.spreadsheet import csv_file, workbook
from tests.hospitals import block, case

USUAL = {"room": "OR 1", "weekday": "Fri", "owner": "Cardiac", "start": "07:30", "end": "15:30"}


def blocks_of(**cells):
    return read_blocks(csv_file([USUAL | cells]))[0]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"weekday": "friday", "start": "7:30 AM", "end": "3:30 pm"}, {}),
        ({"start": "0730", "end": "1530", "weeks": "Every week"}, {}),
        ({"weeks": "1st and 3rd"}, {"weeks": (1, 3)}),
        ({"weeks": "2-4"}, {"weeks": (2, 3, 4)}),
        ({"weeks": "Last"}, {"weeks": (LAST_WEEK,)}),
        ({"release_day": "5 days"}, {"release_day": 5}),
        ({"owner": "OPEN"}, {"owner": NOBODY}),
        ({"owner": "Emergency"}, {"owner": URGENT}),
        ({"surgeon": "S17"}, {"owner": "S17"}),
        ({"first_date": "2026-03-25"}, {"first_date": date(2026, 3, 25)}),
    ],
)
def test_ways_to_write_a_block(cells, expected):
    assert blocks_of(**cells) == [block(**expected)]


def test_one_row_may_name_several_weekdays():
    assert [each.weekday for each in blocks_of(weekday="Mon/Wed and Fri")] == [0, 2, 4]


@pytest.mark.parametrize(
    ("cells", "named"),
    [
        ({"weekday": "Someday"}, "Someday"),
        ({"end": "3:30"}, "24-hour clock"),
        ({"start": "early"}, "not a time of day"),
        ({"weeks": "some"}, "weeks of the month"),
        ({"release_day": "72 hours"}, "working days"),
        ({"room": ""}, "room is empty"),
    ],
)
def test_a_bad_block_is_named_with_its_line(cells, named):
    with pytest.raises(InputError, match=f"Line 2: .*{named}"):
        blocks_of(**cells)


@pytest.mark.parametrize("save", [csv_file, lambda rows: workbook({"Blocks": rows})])
def test_a_downloaded_schedule_loads_as_it_was(save):
    blocks = list(demo_hospital().blocks)
    assert read_blocks(save(block_rows(blocks)))[:2] == (blocks, [])


CASES = [
    case("001", room="OR 1", start=450, surgeon="S17", priority="1"),
    case("002", "Eyes", 45, date(2026, 3, 17), cancelled=True),
]


@pytest.mark.parametrize(
    "data",
    [
        csv_file(export_rows(CASES)),
        workbook({"Cases": export_rows(CASES)}),
        "Daily list\n\nCase Number;Date of Surgery;Date Booked;Specialty;Surgeon;Theatre;Duration (min);"
        "Priority;Case Status\n001;06.03.2026 07:30;23.02.2026;Urology;S17;OR 1;90;1;Booked\n"
        "002;17.03.2026 00:00;23.02.2026;Eyes;;;45;;Canceled\n".encode("utf-16"),
    ],
    ids=["csv", "xlsx", "another system"],
)
def test_ways_to_save_an_export(data):
    assert read_export(data, Answers()).cases == CASES


def test_a_case_with_several_rows_is_one_case():
    moved = [case(cancelled=True, day=date(2026, 3, 4)), case(minutes=60), case(minutes=90)]
    assert read_export(csv_file(export_rows(moved)), Answers()).cases == [case()]
