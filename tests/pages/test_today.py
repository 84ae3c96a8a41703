"""The Today page, on a hospital that is dated from the real day."""

from datetime import date, timedelta

import pytest

from harness.scenarios import make_scenario
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import read_setup, save_blocks
from sdssp.forecast.demand import Demand
from sdssp.hospital.policy import Policy
from sdssp.intake.export.export import Export
from sdssp.ui.shared.state import Workspace
from tests.hospitals import (
    booked,
    case,
    coming_blocks,
    coming_cases,
    context,
    export_file,
    seed_database,
    stored,
)
from tests.support import HOSTILE_NAMES

SURGERY = date.today() + timedelta(7)


def worklist():
    return read_morning(context(today=date.today())).worklist


def tab(page, name):
    page.session_state["today/view"] = name
    return page.run()


def upload(page, data):
    return page.file_uploader[0].set_value(("export.csv", data, "text/csv")).run()


@pytest.fixture
def today(open_page):
    seed_database()
    return open_page("today")


def test_before_any_set_up_the_demo_opens_with_one_click_and_stores_nothing(open_page):
    page = open_page("today").labelled("button", "Open the demo").click().run()
    assert "Synthetic" in page.words
    page.button("today/accept_all").click().run()
    assert "into the scheduling system" in tab(page, "To key in").words
    assert "Load your block schedule" in page.labelled("button", "Leave the demo").click().run().words
    assert not context().database.exists


def test_the_answer_comes_first_and_adjusts_to_each_decision(today):
    assert today.subheader[0].value == "4 cases are waiting: place 2, hold 1, no room for 1."
    today.button("today/accept/CASE-B").click().run()
    assert today.subheader[0].value == "3 cases are waiting: place 1, hold 1, no room for 1."
    assert "Accepted case CASE-B in OR 1" in today.words
    today.button("today/undo").click().run()
    assert len(worklist().advice) == 4


def test_a_filter_narrows_the_list_and_what_is_accepted(today):
    today.text_input("today/find").set_value("case-b").run()
    assert "CASE-A" not in today.words
    today.labelled("button", "Accept the 1 found").click().run()
    assert [each.case_id for each in worklist().to_key_in] == ["CASE-B"]


def test_a_long_list_comes_in_pages(open_page):
    stored(coming_blocks(), [case(f"W{n}", day=SURGERY) for n in range(1, 26)], date.today())
    page = open_page("today")
    assert "case W21 " not in page.words
    assert "case W25 " in page.labelled("button", "Next").click().run().words


def test_the_second_of_two_tabs_is_told(today, open_page):
    other = open_page("today")
    today.button("today/accept/CASE-A").click().run()
    other.button("today/accept_all").click().run()
    assert "CASE-A has already been placed in OR 1. Nothing was changed" in other.words
    assert len(worklist().to_key_in) == 1


def test_an_old_fit_suggests_a_refit(open_page):
    with seed_database().database.writing() as records:
        records.put(Demand(date.today() - timedelta(weeks=14)))
    assert "Learn them again in Set-up" in open_page("today").words


def test_an_overbooking_and_a_missing_case_are_settled_at_the_top(today):
    today.button("today/accept/CASE-A").click().run()
    import_export(context(today=date.today()), Export([*coming_cases()[:3], *booked(4, day=SURGERY)]))
    assert "OR 1 is overbooked" in today.run().words
    today.labelled("button", "Back on the queue").click().run()
    today.labelled("button", "It is gone").click().run()
    assert "overbooked" not in today.words
    assert [each.case.case_id for each in worklist().advice] == ["CASE-A", "CASE-B", "CASE-C"]


def test_stale_data_is_a_warning_until_an_import_that_is_first_shown(open_page):
    stored(coming_blocks(), coming_cases()[:3], date.today() - timedelta(1))
    page = open_page("today")
    assert "stale" in page.warning[0].value
    assert (
        "This export has 4 cases: 1 new and 3 unchanged." in upload(page, export_file(coming_cases())).words
    )
    assert (len(worklist().advice), "CASE-A" in page.words) == (3, False)
    page.go("planner").go("today").labelled("button", "Import").click().run()
    assert (len(worklist().advice), list(page.warning)) == (4, [])


def test_a_strange_room_is_asked_about_once(today):
    data = export_file([*coming_cases(), case("NEW", day=SURGERY, room="POOL")])
    assert upload(today, data).labelled("button", "Import").disabled
    today.labelled("selectbox", "The room").set_value("waiting").run()
    today.labelled("button", "Import").click().run()
    assert len(worklist().advice) == 5
    assert "Nothing has changed in the 5 cases" in upload(today, data).words


def test_a_column_match_is_remembered(today):
    data = export_file(coming_cases()).replace(b"case_id", b"Zq")
    assert "No column was found for the case id" in upload(today, data).words
    assert 'case id "Zq"' in today.labelled("selectbox", "Case id").set_value("Zq").run().words
    today.labelled("button", "Import").click().run()
    assert read_setup(context()).export.columns["case_id"] == "Zq"
    assert not upload(today, data).error
    assert "Columns:" not in today.words


@pytest.mark.parametrize("data", [b"", b"\x89PNG\r\n\x1a\n" + bytes(range(256)), b"PK\x03\x04 no workbook"])
def test_a_file_that_is_no_export_can_be_discarded(today, data):
    assert upload(today, data).error
    assert not today.labelled("button", "Discard").click().run().error
    assert len(worklist().advice) == 4


def test_every_tab_shows_users_text_as_text(open_page):
    cases = [case(name, name, day=SURGERY, priority=HOSTILE_NAMES[1]) for name in HOSTILE_NAMES]
    stored(coming_blocks(), cases, date.today())
    page = open_page("today")
    for name in ("Worklist", "To key in", "Look back"):
        assert all(text in tab(page, name).words for text in HOSTILE_NAMES)
        assert not [each.value for each in page.markdown if "[x](y)" in each.value or "<b>" in each.value]
        assert not [each for each in page.get("html") if HOSTILE_NAMES[0] in each.proto.body]
        if name == "Worklist":
            page.button("today/accept_all").click().run()
    assert "still stands in 3 of 3 decisions" in page.words
    notices = open_page("setup", **{"setup/view": "Policy", "setup/view/Policy": "Owners' notices"})
    assert "reserved for Cardiac" in notices.code[0].value


def test_a_file_from_history_needs_no_second_upload(open_page):
    save_blocks(context(), coming_blocks())
    page = upload(open_page("history"), export_file(coming_cases())).go("today")
    assert "No case is known yet" in page.words
    page.labelled("button", "Use export").click().run().labelled("button", "Import").click().run()
    assert len(worklist().advice) == 4


@pytest.mark.parametrize(
    ("rooms", "owner"),
    [
        ([{"name": "Eyes, Tue", "owner": "Cardiac"}], "Cardiac"),
        ([{"name": "Cardiac"}, {"name": "Eyes"}], ""),
    ],
)
@pytest.mark.parametrize("guard", [None, 0.1])
def test_compare_saves_the_policy_that_it_judged(open_page, rooms, owner, guard):
    scenario = make_scenario(*(room | {"blocking_cost": 7, "guard": guard} for room in rooms))
    page = open_page("compare", workspace=Workspace(scenario, scenario.to_dict()))
    assert "load your block schedule" in page.words
    seed_database()
    assert page.run().labelled("selectbox", "Policy for").value == owner
    page.labelled("button", "Save the policy").click().run()
    hospital, judged = read_setup(context()), Policy(ratio=7, guard=guard)
    assert (hospital.policy_of("Cardiac"), hospital.policies.default) == (
        judged,
        Policy() if owner else judged,
    )


def test_a_viewer_gets_the_board_and_no_case(open_page):
    seed_database()
    page = open_page("today", role="viewer")
    assert "free to give" in page.words and not page.tabs
    assert "CASE" not in tab(page, "Worklist").words
    assert not page.file_uploader
