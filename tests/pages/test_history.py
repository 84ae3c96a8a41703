"""The History page, and a history on the Planner."""

from datetime import date

import pytest

from harness.logs import (
    LOG,
    RATES,
    as_counts,
    as_csv,
    as_workbook,
    cells_of,
    make_log,
    renamed,
    with_dates,
)
from sdssp.common.files import DATA_FOLDER
from sdssp.tables.delimited import Delimited
from tests.support import HOSTILE_NAMES, sdssp


def upload(app, content):
    data = as_csv(content).encode() if isinstance(content, list) else content
    return app.labelled("file_uploader", "Upload a").set_value(("export.csv", data, "text/csv")).run()


def put(app, kind, label, value):
    return app.labelled(kind, label).set_value(value).run()


def tab(app, name):
    app.session_state[app.session_state["history"].key("tab")] = name
    return app.run()


def unfold(app, name):
    app.session_state[f"history {name}"] = True
    return app.run()


def press(app, label):
    return app.labelled("button", label).click().run()


def scenario(app):
    return app.session_state["workspace"].scenario


def test_the_example_is_one_click_away_and_labelled(open_page):
    app = press(open_page("history"), "Try a synthetic example")
    assert "Synthetic data" in app.words
    assert "Queue on these dates" in app.words
    assert len(app.get("plotly_chart")) == 2
    assert len(tab(app, "Over time").get("plotly_chart")) == 1
    assert "Your release" not in tab(app, "Back-test").words
    assert "Your release on day 2 cost" in put(app, "selectbox", "Your release date now", 2).words
    assert "Your release" not in put(app, "selectbox", "Your release date now", None).words
    groups = tab(app, "Side by side").dataframe[0].value.set_index("Whose cases")
    assert (groups["Varies more than chance"]["Vascular, Tue"], groups["Note"]["Urology, Tue"]) == (
        "yes",
        "no block",
    )
    assert "Try a synthetic example" in [button.label for button in press(app, "Close").button]


@pytest.mark.parametrize("button", ["Open in Planner", "Compare"])
def test_a_group_goes_on_with_one_click_and_its_queue_marked_as_assumed(open_page, button):
    app = put(upload(open_page("history"), LOG), "number_input", "Working days planned", 5)
    put(put(app, "selectbox", "Whose cases", "Gynécologie, Thu"), "number_input", "Queue cases a day", 0.5)
    press(put(app, "number_input", "Cases that fit", 6), button)
    (room,) = scenario(app).rooms
    assert room.primary_rate == pytest.approx(RATES["Gynécologie"]["primary_rate"], abs=1e-6)
    assert (room.capacity, scenario(app).secondary_rate, scenario(app).secondary_assumed) == (6, 0.5, True)
    assert app.title[0].value.startswith(button.split()[-1])
    assert "assumed" in app.words
    assert room.release_day is None


def test_a_change_of_setting_does_not_read_the_file_again(open_page, monkeypatch):
    app = upload(open_page("history"), LOG)
    monkeypatch.delattr(Delimited, "top")
    assert "last 4 working days" in put(app, "number_input", "Working days planned", 4).words
    put(app, "multiselect", "Split by", ["room"])
    put(unfold(app, "calendar"), "selectbox", "Public holidays", "US")
    put(app, "checkbox", "Count every week", True)
    assert (
        "from 3 Feb 2025"
        in put(unfold(app, "period"), "date_input", "First surgery date", date(2025, 2, 1)).words
    )
    assert "Thresholds" in tab(app, "Back-test").words
    assert "last 4 working days" in tab(app.go("planner").go("history"), "Demand").words


def test_a_bad_setting_is_named_and_can_be_mended(open_page):
    app = put(
        unfold(upload(open_page("history"), LOG), "calendar"), "text_area", "Your own holidays", "Easter"
    )
    assert 'Your own holidays: "Easter" is not a date' in app.words
    assert not put(unfold(app, "calendar"), "text_area", "Your own holidays", "2025-03-03").error


def test_a_column_that_was_not_recognised_can_be_matched(open_page):
    app = upload(open_page("history"), renamed(LOG, booked_on="Stamp"))
    assert "The booking date is missing" in app.words
    assert "Used: 193" in put(app, "selectbox", "Booking date", "Stamp").words


def test_counts_under_unknown_headings_can_be_matched(open_page):
    app = upload(open_page("history"), renamed(as_counts(LOG), days_before="Vorlauf", primary="Anzahl"))
    put(app, "selectbox", "Or, in a table of counts", "Vorlauf")
    assert "Counts of " in put(app, "selectbox", "Primary cases", "Anzahl").words


def test_another_column_can_split_the_history(open_page):
    app = upload(open_page("history"), [row | {"Site": "North"} for row in LOG])
    assert "North: " in put(app, "multiselect", "Split by", ["Site"]).words


@pytest.mark.parametrize(
    ("content", "answer"),
    [
        (with_dates(LOG, "%y-%m-%d"), "year-first"),
        (as_workbook(Winter=cells_of(LOG[:90]), Spring=cells_of(LOG[90:])), "*"),
        (LOG + [LOG[0] | {"surgery_date": ""}] * 50, "leave-out"),
    ],
    ids=["dates", "sheets", "undated"],
)
def test_an_ambiguous_file_gets_a_question(open_page, content, answer):
    app = upload(open_page("history"), content)
    assert not app.get("plotly_chart")
    assert "Used: 193" in put(app, "radio", "Your answer", answer).words


def test_a_status_can_be_named_as_cancelled(open_page):
    app = upload(open_page("history"), [row | {"status": row["status"][0]} for row in LOG])
    assert "count as booked" in app.words
    put(tab(app, "Rows and columns"), "multiselect", "Other statuses", ["C"])
    assert "Used: 193" in app.words
    assert "count as booked" not in app.words


@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (b"%PDF-1.7", "a PDF")])
def test_a_refused_file_can_be_replaced(open_page, content, cause):
    app = upload(open_page("history"), content)
    assert cause in app.error[0].value
    assert "Used: 193" in upload(app, LOG).words


def test_a_history_too_short_for_a_back_test_says_so(open_page):
    app = upload(open_page("history"), (DATA_FOLDER / "histories" / "case_log_template.csv").read_bytes())
    assert "fewer than 8 surgery dates" in app.words
    assert "A back-test needs at least 6" in tab(app, "Back-test").words


def test_names_stay_text(open_page):
    app = upload(open_page("history"), [row | {"service": HOSTILE_NAMES[1]} for row in LOG])
    assert HOSTILE_NAMES[1] in app.words
    assert not any(HOSTILE_NAMES[1] in text.value for text in (*app.markdown, *app.caption, *app.warning))


def test_the_stored_cases_need_no_second_upload(open_page):
    assert "Stored cases" not in open_page("history").words
    folder = DATA_FOLDER / "example_hospital"
    assert sdssp("setup", folder / "blocks.csv").code == sdssp("import", folder / "cases.csv").code == 0
    app = open_page("history")
    assert "Stored cases" in app.words
    assert "surgery dates)" in app.words
    assert "Fitted on" in tab(app, "Back-test").words
    assert not scenario(press(app, "Open in Planner")).secondary_assumed


def test_a_stored_schedule_gives_the_capacity_and_the_release_day(open_page, tmp_path):
    blocks = tmp_path / "blocks.csv"
    blocks.write_text("room,weekday,owner,start,end,release_day\nOR 1,Thu,orthopaedics,07:30,15:30,4")
    assert sdssp("setup", blocks).code == 0
    app = upload(open_page("history"), [row | {"minutes": 50} for row in LOG])
    (room,) = scenario(
        press(put(app, "selectbox", "Whose cases", "Orthopaedics, Thu"), "Open in Planner")
    ).rooms
    assert (room.capacity, room.release_day) == (480 // (50 + 30), 4)
    put(app.go("planner"), "radio", "Take", "Every block of a weekday")
    press(put(app, "selectbox", "Weekday", "Thu"), "Use these as the rooms")
    assert [room.release_day for room in scenario(app).rooms] == [None, 4]


def test_an_upload_on_the_planner_fills_the_rates_and_keeps_the_costs(open_page):
    app = put(open_page("planner"), "number_input", "Ratio of blocking", 7)
    put(upload(app, make_log(weeks=40, dispersion=3)), "number_input", "Working days planned", 5)
    assert (scenario(app).days, scenario(app).ratio) == (5, 7)
    assert scenario(app).rooms[0].primary_variance
    assert "a wider model than the standard one (Poisson) is used" in app.words
    assert (
        not scenario(put(app, "checkbox", "Use the standard model (Poisson) anyway", True))
        .rooms[0]
        .primary_variance
    )
    assert scenario(press(app, "Back to Worked example")).days == 4


def test_coming_to_the_planner_does_not_replace_its_scenario(open_page):
    app = upload(open_page("history"), LOG).go("planner")
    assert scenario(app).name == "Worked example"
    assert scenario(press(app, "Fill in these rates")).days == 10


def test_a_weekdays_groups_become_rooms_with_their_case_lengths(open_page):
    app = put(upload(open_page("planner"), LOG), "radio", "Take", "Every block of a weekday")
    put(put(app, "number_input", "Working days planned", 5), "selectbox", "Weekday", "Thu")
    rooms = scenario(press(app, "Use these as the rooms")).rooms
    assert [room.name for room in rooms] == ["Gynécologie, Thu", "Orthopaedics, Thu"]
    assert rooms[0].primary_rate == pytest.approx(RATES["Gynécologie"]["primary_rate"], abs=1e-6)

    press(put(app, "checkbox", "Work in minutes, with", True), "Use these as the rooms")
    assert scenario(app).in_minutes
    own = [row["minutes"] for row in LOG if row["service"] == "Gynécologie" and row["status"] == "Scheduled"]
    lengths = scenario(app).rooms[0].case_lengths
    assert lengths == type(lengths).observed(own)
    assert not app.error


@pytest.mark.parametrize("unit", ["cases", "minutes"])
def test_filling_one_of_three_rooms_leaves_the_others(open_page, unit):
    app = press(press(open_page("planner"), "Add a room"), "Add a room")
    put(put(app, "radio", "Count time in", unit), "selectbox", "Room", 1)
    before = scenario(put(app, "selectbox", "Never before", 2))
    put(put(upload(app, LOG), "radio", "Take", "One block"), "selectbox", "Whose cases", "Gynécologie, Thu")
    assert scenario(app) == before
    after = scenario(press(app, "Fill in OR 2"))
    assert after.changed(rooms=after.to_dict()["rooms"][::2]) == before.changed(
        rooms=before.to_dict()["rooms"][::2]
    )
    assert after.rooms[1].primary_rate == pytest.approx(RATES["Gynécologie"]["primary_rate"][1:], abs=1e-6)
    assert (after.rooms[1].name, after.rooms[1].protect_until) == ("OR 2", 2)
    assert scenario(press(app, "Undo the change")) == before


@pytest.mark.parametrize("button", ["Open in Planner", "Compare", "Fill in these", "Use these as the rooms"])
def test_every_way_from_a_history_keeps_the_promise_and_the_risk_limit(open_page, button):
    app = put(put(open_page("planner"), "selectbox", "Never before", 2), "number_input", "Offer early", 20.0)
    upload(app.go("history"), LOG)
    if button.startswith(("Fill", "Use")):
        way = "One block" if button.startswith("Fill") else "Every block of a weekday"
        put(app.go("planner"), "radio", "Take", way)
    opened = scenario(press(app, button))
    assert opened.days == 10 and {(room.protect_until, room.guard) for room in opened.rooms} == {(2, 0.2)}
