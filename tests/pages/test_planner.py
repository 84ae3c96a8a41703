import json

import pytest

from harness.scenarios import make_scenario
from sdssp.planner.model.examples import published_patterns
from sdssp.planner.model.scenario_file import scenario_text
from tests.hospitals import seed_database
from tests.planner.scenarios import RISING_BLOCKING_COST


def enter(app, label, value):
    app.labelled("number_input", label).set_value(value).run()


def open_file(app, data):
    app.labelled("file_uploader", "Open a scenario file").set_value(("my.json", data, "text/plain")).run()


def traces(app):
    return {trace["name"]: trace for trace in json.loads(app.get("plotly_chart")[0].proto.spec)["data"]}


def test_it_opens_first_with_the_worked_example_answered(open_page):
    app = open_page()
    assert "Place 1 of the 2 waiting cases. Keep 3 slots for the owner." in app.words
    chart = traces(app)
    assert chart["Reserved by thresholds"]["y"] == [2, 3, 1, 1, 0]
    assert chart["By your release date"]["y"][::2] == [4, 4, 0, 0, 0]
    assert chart["Owner's demand to come"]["y"] == [4, 3, 1, 0.5, 0]
    assert (chart["Open now"]["x"], chart["Open now"]["y"], chart["Capacity"]["y"]) == ([3], [4], [4] * 5)


def test_a_guard_is_typed_as_a_percentage_and_keeps_more(open_page):
    enter(app := open_page("planner"), "Offer early", 10.0)
    # On day 3 the owner needs a fourth slot with chance 35%. From day 2, its release day, there is no guard.
    assert traces(app)["Reserved by thresholds"]["y"] == [4, 4, 1, 1, 0]
    assert "Hold both waiting cases." in app.words and "exact optimum" not in app.words


def test_a_case_length_turns_the_chart_into_hours(open_page):
    enter(app := open_page("planner"), "Case length", 90.0)
    assert traces(app)["Reserved by thresholds"]["y"] == [3, 4.5, 1.5, 1.5, 0]


@pytest.mark.parametrize(
    ("label", "value", "expected"),
    [
        ("Capacity", -2, "capacity: -2 is negative"),
        ("Capacity", 10**9, "The limit is 2,000"),
        ("Days to plan", 500, "must be from 1 to 90"),
        ("Ratio", -1.0, "blocking cost: -1 is negative"),
        ("Idle cost", 1e300, "idle cost: 1e+300 is too large"),
        ("Open slots", 9, "Enter a whole number from 0 to 4"),
    ],
)
def test_bad_input_is_named_and_what_was_typed_stays(open_page, label, value, expected):
    enter(app := open_page("planner"), label, value)
    assert expected in app.go("compare").go("planner").words
    assert app.labelled("number_input", label).value == value


def test_days_that_are_cut_come_back_with_their_rates(open_page):
    enter(app := open_page("planner"), "Days to plan", 2)
    assert traces(app)["Reserved by thresholds"]["y"] == [1, 1, 0]
    enter(app, "Days to plan", 4)
    assert traces(app)["Reserved by thresholds"]["y"] == [2, 3, 1, 1, 0]


@pytest.mark.parametrize("remedy", ["Raise the ratio", "Never release before day"])
def test_a_late_booker_at_a_low_ratio_is_warned_and_each_remedy_works(open_page, remedy):
    app = open_page("planner")
    app.labelled("selectbox", "Start from an example").select(published_patterns()[3].name).run()
    assert "will probably need" in app.words
    app.labelled("button", remedy).click().run()
    assert "will probably need" not in app.words


def test_outside_the_proof_the_helper_says_that_it_solves_exactly(open_page):
    open_file(app := open_page("planner"), scenario_text(make_scenario(RISING_BLOCKING_COST)).encode())
    assert "this advice comes from the exact solver" in app.words


def test_an_examples_release_day_is_not_taken_for_the_managers(open_page):
    app = open_page("planner")
    assert app.session_state["workspace"].example_dates
    app.labelled("selectbox", "Release day").select(3).run()
    assert not app.session_state["workspace"].example_dates


def test_reserving_nothing_is_explained(open_page):
    enter(app := open_page("planner"), "Ratio", 1.0)
    assert "Keep nothing for the owner" in app.words and "raise the ratio, or set a goal" in app.words


def test_a_bad_file_changes_nothing(open_page):
    enter(app := open_page("planner"), "Capacity", 6)
    open_file(app, b'{"days_before": [1], "deferal_cost": 1}')
    assert 'Did you mean "deferral_cost"?' in app.words
    assert app.labelled("number_input", "Capacity").value == 6


def test_day_by_day_takes_another_number_and_undoes_it(open_page):
    enter(app := open_page("planner"), "New queue requests", 2)
    app.labelled("button", "Next day").click().run()
    enter(app, "Cases to place", 3)
    app.labelled("button", "Next day").click().run()
    assert "Enter a whole number from 0 to 2" in app.words
    enter(app, "Cases to place", 2)
    app.labelled("button", "Next day").click().run()
    assert "Day 2, with 2 slots open." in app.words
    app.labelled("button", "Undo").click().run()
    assert "Day 3, with 4 slots open." in app.words
    assert app.labelled("number_input", "Cases to place").value == 2


def test_in_minutes_the_helper_takes_lengths(open_page):
    app = open_page("planner")
    app.labelled("radio", "Count time in").set_value("minutes").run()
    app.labelled("text_input", "Waiting cases").set_value("500").run()
    assert "There is no room for the waiting case." in app.words
    assert traces(app)["Capacity"]["y"] == [8] * 5


def click(app, label):
    return app.labelled("button", label).click().run()


def test_one_step_leads_back_past_any_number_of_examples(open_page):
    enter(app := open_page("planner"), "Capacity", 6)
    enter(app, "Open slots", 5)
    for example in published_patterns()[:2]:
        app.labelled("selectbox", "Start from an example").select(example.name).run()
    click(app, "Back to Worked example")
    assert [app.labelled("number_input", it).value for it in ("Capacity", "Open slots")] == [6, 5]
    assert not any(button.label.startswith("Back to") for button in app.button)
    assert published_patterns()[1].name in click(app, "Redo").words


def test_a_ratio_that_replaces_costs_by_day_can_be_undone(open_page):
    own = make_scenario(RISING_BLOCKING_COST)
    open_file(app := open_page("planner"), scenario_text(own).encode())
    enter(app, "Ratio", 4.0)
    enter(app, "Ratio", 5.0)
    assert click(app, "Undo the change").session_state["workspace"].scenario == own


def test_minutes_follow_from_the_capacity_the_case_length_and_the_open_slots(open_page):
    def switch(unit):
        app.labelled("radio", "Count time in").set_value(unit).run()

    app = open_page("planner")
    for label, value in ("Capacity", 5), ("Case length", 75.0), ("Open slots", 2):
        enter(app, label, value)
    switch("minutes")
    labels = "Block (min)", "Owner's typical case", "Open minutes"
    assert [app.labelled("number_input", label).value for label in labels] == [375, 45, 150]
    enter(app, "Block (min)", 600.0)
    switch("cases")
    assert [app.labelled("number_input", it).value for it in ("Capacity", "Open slots")] == [8, 2]


def test_a_rooms_open_time_stays_with_it_as_rooms_come_and_go(open_page):
    enter(app := open_page("planner"), "Open slots", 0)
    assert "OR 2 takes" in click(app, "Add a room").words
    assert json.loads(app.get("plotly_chart")[0].proto.spec)["data"][0]["type"] == "heatmap"
    app.labelled("selectbox", "Room").select(0).run()
    assert click(app, "Remove this room").labelled("number_input", "Open slots").value == 4
    click(app, "Bring back OR 1").labelled("selectbox", "Room").select(1).run()
    assert click(app, "Remove this room").labelled("number_input", "Open slots").value == 0


def test_no_marker_covers_a_bars_label(open_page):
    app = open_page("planner")
    figure = json.loads(app.get("plotly_chart")[0].proto.spec)
    labels = {label["x"]: label for label in figure["layout"]["annotations"]}
    assert [label["text"] for label in labels.values()] == ["2", "3", "1", "1"]
    enter(app, "Capacity", 12)
    enter(app, "Days to surgery", 4)
    enter(app, "Open slots", 1)
    figure = json.loads(app.get("plotly_chart")[0].proto.spec)
    assert abs(figure["layout"]["annotations"][0]["y"] - 1) > 0.8


def test_a_newcomer_is_offered_the_demo_and_set_up_until_there_is_a_hospital(open_page):
    assert "Start with your block schedule" in click(open_page(), "Load your own").words
    seed_database()
    assert not {"Load your own", "Open the demo hospital"} & {it.label for it in open_page("planner").button}
