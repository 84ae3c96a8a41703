"""The Planner in a real browser."""

import json

from playwright.sync_api import expect

from harness.driving import (
    LAPTOP,
    download,
    enter,
    go,
    open_example,
    press,
    settle,
    upload,
    visit,
    words,
)
from tests.browser.grids import cell_text, edit_cell


def test_a_new_visitor_sees_chart_and_decision_on_one_screen(server, page):
    visit(page, server.url)
    decision = page.get_by_text("Place 1 of the 2 waiting cases. Keep 3 slots for the owner.")
    chart, answer = page.get_by_test_id("stPlotlyChart").bounding_box(), decision.bounding_box()
    assert chart["x"] + chart["width"] <= answer["x"]
    assert max(box["y"] + box["height"] for box in (chart, answer)) <= LAPTOP["height"]

    enter(page, "Days to surgery", 2)
    assert "Place both waiting cases. Keep 1 slot for the owner." in words(page)


def test_edits_survive_errors_pages_and_a_saved_file(server, new_page, tmp_path):
    page = visit(new_page(), server.url)
    edit_cell(page, 0, row=0, column=1, text=2.5)
    edit_cell(page, 0, row=1, column=1, text=1.5)
    enter(page, "Ratio of blocking to waiting", 5)
    published = "Keep 5, 3, 1 and 1 slots"
    enter(page, "Capacity", 6)
    assert published in words(page)

    edit_cell(page, 0, row=2, column=1, text="")
    assert "owner's bookings on day 2 is missing" in words(page)
    go(page, "Compare")
    expect(page.get_by_label("Ratio of blocking to waiting").and_(page.locator("input"))).to_have_value("5")
    go(page, "Planner")
    expect(page.get_by_label("Ratio of blocking to waiting").and_(page.locator("input"))).to_have_value("5")
    assert cell_text(page, 0, row=1, column=1) == "1.5"
    edit_cell(page, 0, row=2, column=1, text=0.5)
    assert "is missing" not in words(page)

    assert download(page, "Download thresholds").decode("utf-8-sig").splitlines()[1].startswith("OR 1,4,5,")
    saved = tmp_path / "saved.json"
    saved.write_bytes(download(page, "Save scenario"))
    assert json.loads(saved.read_text())["rooms"][0]["primary_rate"] == [2.5, 1.5, 0.5, 0.5]

    other = visit(new_page(), server.url)
    other.get_by_text("Open a file or an example").click()
    upload(settle(other), saved, index=1)
    assert published in words(other)
    press(other, "Undo the change")
    assert "Keep 2, 3, 1 and 1 slots" in words(other)


def test_several_rooms_and_their_morning_in_cases_and_in_minutes(server, page):
    demand, open_time, rooms = range(3)
    visit(page, f"{server.url}/planner")
    assert "OR 5 Ophthalmology takes 2" in words(open_example(page, "Synthetic suite"))
    edit_cell(page, open_time, row=4, column=1, text=0)
    assert "OR 5 Ophthalmology takes" not in words(page)

    edit_cell(page, rooms, row=0, column=3, text=1.5)
    assert cell_text(page, demand, row=0, column=1) == "1.5"
    edit_cell(page, rooms, row=4, column=0, text="Eyes")
    enter(press(page, "Add a room"), "Capacity", 3)
    assert cell_text(page, rooms, row=5, column=1) == "3"
    saved = json.loads(download(page, "Save scenario"))["rooms"]
    assert (saved[0]["primary_rate"][0], saved[4]["name"], saved[5]["capacity"]) == (1.5, "Eyes", 3)

    page.get_by_text("Hours, minutes and more").click()
    page.get_by_text("minutes", exact=True).click()
    enter(settle(page), "Waiting cases (minutes)", "60, 900")
    assert cell_text(page, open_time, row=4, column=1) == "0"
    assert "Case 1 (1 h): place in" in words(page)
    assert "Case 2 (15 h): no room" in words(page)
    go(page, "Compare").get_by_text("What these figures mean").click()
    assert "Simulated idle time" in words(settle(page))


def test_costs_for_each_day_and_the_ratio_follow_each_other(server, page):
    visit(page, server.url).get_by_text("Costs for each day").click()
    edit_cell(settle(page, 1000), 1, row=3, column=2, text=20)
    assert "this advice comes from the exact solver" in words(page)
    expect(page.get_by_role("spinbutton", name="Ratio of blocking to waiting")).to_have_value("")
    enter(page, "Ratio of blocking to waiting", 4)
    assert cell_text(page, 1, row=3, column=2) == "4"


def test_the_papers_sample_path_gives_its_table(server, page):
    visit(page, server.url)
    for primary, secondary in (0, 2), (1, 1), (2, 0), (1, 0):
        enter(page, "Owner's new bookings", primary)
        enter(page, "New queue requests", secondary)
        press(page, "Next day")
    press(page, "Finish")
    rows = page.get_by_role("table").filter(has_text="Deferred").locator("tbody tr").all_inner_texts()
    assert [row.split() for row in rows] == [
        row.split()
        for row in (
            "4  0 0 4  0  0 2  0 0  0",
            "3  2 0 4  1  1 1  1 0  1",
            "2  2 1 2  1  2 0  1 1  4",
            "1  2 1 0  0  1 0  0 1  3",
            "0  3 0 0  0  0 0  0 0  0",
            "Total     2  4 3  2 2  8",
        )
    ]
