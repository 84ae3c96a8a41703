"""The day view shows each case and all open time where they are."""

from sdssp.advice.day_view import advised_day
from sdssp.hospital.blocks import NOBODY, URGENT
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.reports.today.day_view import day_html, day_sheet, day_summary
from tests.hospitals import CLOSES, FRIDAY, OPENS, THURSDAY, block, booked, case, demand, schedule
from tests.support import HOSTILE_NAMES

TIMED = Vocabulary(has_start_times=True, rooms={"MRI": "other"})


def bars(view):
    return {room.room: sorted((bar.span or (0, 0), bar.kind) for bar in room.bars) for room in view.rooms}


def test_cases_and_open_time_are_drawn_where_they_are():
    blocks = [block("OR 1"), block("OR 2", NOBODY, end=OPENS + 240), block("OR 3", URGENT)]
    accepted = case("A").with_decision(room="OR 2", block=OPENS, start=OPENS)
    cases = [*booked(1, start=OPENS), accepted, case(), case("M", room="MRI", start=600)]
    view = advised_day(schedule(blocks, cases, [demand([0.5])], THURSDAY, vocabulary=TIMED), FRIDAY)
    assert bars(view) == {
        "OR 1": [((OPENS, 540), "booked"), ((570, 690), "reserved"), ((690, CLOSES), "free")],
        "OR 2": [((OPENS, 540), "accepted"), ((570, 660), "advised")],
        "OR 3": [((OPENS, CLOSES), "urgent")],
        "MRI": [((600, 690), "booked")],
    }
    assert (
        day_summary(view) == "Fri 6 Mar: 4 cases (2 booked, 1 accepted and 1 advised), and 4 h free to give."
    )


def test_without_start_times_cases_are_listed_and_their_minutes_drawn():
    view = advised_day(schedule([block(owner=NOBODY)], booked(1)), FRIDAY)
    assert bars(view)["OR 1"] == [((0, 0), "booked"), ((OPENS, 570), "untimed"), ((570, CLOSES), "free")]


def test_a_surgeons_day_stands_out_and_users_text_stays_text():
    cases = [case(name, room="OR 1", start=OPENS, surgeon=name, procedure=name) for name in HOSTILE_NAMES]
    view = advised_day(schedule([block()], cases, vocabulary=TIMED), FRIDAY)
    for page in (day_html(view, HOSTILE_NAMES[0]), day_sheet(view, HOSTILE_NAMES[0], []).decode()):
        assert page.count("conflict theirs") == 2  # in the room, and in the surgeon's own row
        assert not any(name in page for name in HOSTILE_NAMES if "<" in name)
