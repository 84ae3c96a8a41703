"""The Rooms page, its actions and its command."""

from datetime import date, timedelta

import pytest

import sdssp as library
from sdssp.actions.cases import add_case
from sdssp.actions.committee.rooms import read_two_weeks, stand_down
from sdssp.actions.context import Outdated
from sdssp.actions.setup import read_setup
from sdssp.common.roles import Role
from sdssp.hospital.blocks import NOBODY
from tests.hospitals import block, booked, case, context, stored
from tests.quiet_hospital import BLOCKS, history
from tests.support import sdssp

TODAY = date.today()
FRIDAY = TODAY + timedelta((3 - TODAY.weekday()) % 7 + 1)


@pytest.fixture
def manager(own_database):
    blocks = [*BLOCKS, *(block(f"OR {number}", NOBODY) for number in (4, 5, 6))]
    later = case("LATER", "Cardiac", day=FRIDAY + timedelta(21), room="OR 1")
    return stored(blocks, [*history(TODAY, guests=2), *booked(4, day=FRIDAY), later], TODAY)


def opened(open_page, tab, role=None):
    return open_page("rooms", role, **{"today/rooms_view": tab})


def test_without_a_hospital_it_shows_the_way(own_database, open_page):
    assert open_page("rooms").labelled("button", "Open the demo hospital")


def test_the_week_has_its_answer_and_picture_and_no_trace_of_sites(manager, open_page):
    app = open_page("rooms")
    assert "48 staffed hours a week" in app.words
    assert "no times in and out" in app.words
    assert "site" not in app.words.lower()
    assert len(app.get("plotly_chart")) == 1


def test_a_closure_is_applied_and_money_needs_the_users_rates(manager, open_page):
    app = opened(open_page, "Closures")
    assert "At your rates" not in app.words
    for box in app.checkbox[1:]:
        box.uncheck()
    for field in app.number_input:
        field.set_value(100)
    app.session_state["today/rooms_view"] = "Closures"
    assert "Closing 1 block saves 8 staffed hours" in app.run().words
    assert "At your rates" in app.words
    app.labelled("button", "Apply 1 change").click().run()
    assert len(read_setup(manager).blocks_on(FRIDAY + timedelta(weeks=10))) == 5


def test_an_empty_room_is_closed_for_the_day_unless_it_has_a_case_by_then(manager, open_page):
    app = opened(open_page, "The next two weeks")
    next(button for button in app.button if button.label == "Close for the day").click().run()
    assert len(read_setup(manager).blocks_on(FRIDAY)) == 5
    add_case(manager, case("NEW", day=FRIDAY, room="OR 6"))
    with pytest.raises(Outdated, match="has a case"):
        stand_down(manager, FRIDAY, "OR 6")


def test_a_viewer_is_told_of_moves_but_not_of_their_cases(own_database):
    guests = [case("PRIVATE", day=FRIDAY, room="OR 2"), *booked(3, "OR 3", "Urology", day=FRIDAY)]
    manager = stored(BLOCKS, [*history(TODAY, guests=0), *booked(4, day=FRIDAY), *guests], TODAY)
    assert "PRIVATE" in repr(read_two_weeks(manager))
    seen = read_two_weeks(context(Role.VIEWER, TODAY))
    assert seen.rooms[0].cases == 1
    assert "PRIVATE" not in repr(seen)


def test_the_command_and_the_function_agree(manager):
    result = sdssp("rooms", "--json").json
    assert result == library.rooms()
    assert (result["days"][0]["site"], result["days"][0]["weekday"]) == (None, "Fri")
    assert result["days"][0]["used_minutes"] == 13 * 5 * 90
    assert {(change["from"], change["to"]) for change in result["changes"]} == {("Open", None)}
    assert "Close OR" in sdssp("rooms").out
    assert sdssp("rooms", "--one-in", "0").code == sdssp("rooms", "--site", "Mars").code == 2


def test_a_short_history_gets_its_figures_and_is_told_why_there_are_no_closures(own_database):
    stored(BLOCKS, history(TODAY, weeks=3), TODAY)
    result = library.rooms()
    assert (len(result["days"]), result["changes"], result["effect"]) == (1, [], None)
    assert "weeks of past cases" in " ".join(result["warnings"])
