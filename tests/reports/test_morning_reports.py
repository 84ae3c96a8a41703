"""The huddle sheet, the spreadsheet, the board and the notices."""

import html

from sdssp.actions.decisions import accept
from sdssp.actions.morning import read_board, read_morning, read_reserved_time
from sdssp.advice.notices import STEPS_SHOWN, reserved_for
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.policy import Policy
from sdssp.reports.today.board_chart import board_chart
from tests.hospitals import FRIDAY, MONDAY, block, case, demand, hospital_of, stored
from tests.support import HOSTILE_NAMES, sheet_rows


def test_users_text_stays_text_on_paper_in_the_spreadsheet_and_on_the_board():
    blocks = [block(HOSTILE_NAMES[0], NOBODY), block("OR 2", HOSTILE_NAMES[0])]
    manager = stored(blocks, [case(name, f"{name} surgery") for name in HOSTILE_NAMES])
    accept(manager, read_morning(manager).worklist.advice[:1])
    morning = read_morning(manager)

    sheet = morning.huddle_sheet().decode()
    assert all(f"<td>{html.escape(name)}</td>" in sheet for name in HOSTILE_NAMES)
    assert sheet.index("to key into") < sheet.index("Still waiting")

    book = sheet_rows(morning.workbook())
    rows = [row for name in ("To key in", "Worklist") for row in book[name][1:]]
    assert sorted(row[:2] for row in rows) == sorted([FRIDAY, name] for name in HOSTILE_NAMES)
    assert "<b>A" not in repr(board_chart(read_board(manager).blocks).to_dict())


def test_an_owner_with_other_rooms_in_other_weeks_is_told_of_both():
    manager = stored([block(), block("OR 2", weeks=(1, 3))], [case()])
    assert {kept.rooms: kept.total for kept in read_reserved_time(manager)} == {
        ("OR 1",): 480,
        ("OR 1", "OR 2"): 960,
    }


def test_a_notice_gives_the_papers_thresholds_in_minutes():
    hospital = hospital_of((block(),), policy=Policy(guard=None))
    (kept,) = reserved_for("Cardiac", hospital, Demand(MONDAY, (demand([1, 2, 0.5, 0.5]),)), MONDAY)
    assert kept.minutes[:5] == (0, 120, 120, 360, 240)


def test_a_long_notice_is_shortened_without_promising_more():
    hospital = hospital_of((block("OR 1"), block("OR 2")), asks_first=False)
    (kept,) = reserved_for("Cardiac", hospital, Demand(MONDAY, (demand([0.5] * 30, minutes=30),)), MONDAY)
    assert len(set(kept.promised)) > STEPS_SHOWN >= len(kept.steps()) > 2
    for day, minutes in enumerate(kept.minutes):
        assert [promised for first, promised in kept.steps() if first >= day][-1] <= minutes
