"""What is on screen is what is downloaded, it outlasts a reload, and the keyboard alone will do."""

import json
import re

import pytest
from playwright.sync_api import expect

from harness.driving import (
    download,
    enter,
    go,
    new_page,
    open_tab,
    press,
    reload,
    settle,
    upload,
    visit,
    words,
)
from harness.logs import LOG
from tests.browser.grids import cell_text, edit_cell
from tests.browser.hospital import store_hospital

RATIO = "Ratio of blocking to waiting"


def field(page, label):
    return page.get_by_label(label).and_(page.locator("input, textarea")).first


def typed(page, label, text):
    """Key by key, and with no Enter."""
    field(page, label).select_text()
    page.keyboard.type(text)
    return page


def answers(page):
    return page.get_by_test_id("stMain").inner_text()


def in_the_tab(page):
    return page.evaluate("JSON.stringify(sessionStorage) + JSON.stringify(localStorage)")


@pytest.mark.parametrize(
    ("language", "numbers"),
    [
        ("en-US", {"1,000": 1000, "12,500.5": 12500.5, "1,000,000": 1e6, "3,1415": 3.1415, "1.125": 1.125}),
        ("de-DE", {"1.000": 1000, "1,000": 1000, "2.500,5": 2500.5, "1,125": 1.125, "2.5": 2.5}),
    ],
)
def test_thousands_as_people_type_them(server, browser, language, numbers):
    def saved():
        return json.loads(download(page, "Save scenario"))["rooms"][0]

    with new_page(browser, locale=language).context as visitor:
        page = visit(visitor.pages[0], server.url)
        for text, number in numbers.items():
            typed(page, RATIO, text)
            assert float(field(page, RATIO).input_value()) == number
        field(page, RATIO).select_text()
        page.keyboard.insert_text("1,000")  # as a paste
        assert saved()["blocking_cost"] == 1000
        edit_cell(page, 0, row=1, column=1, text=next(iter(numbers)))
        assert saved()["primary_rate"][1] == 1000


def test_the_planner_and_compare(server, page):
    def saved():
        return json.loads(download(page, "Save scenario"))

    typed(visit(page, server.url), "Name of this scenario", "Urology")
    assert saved()["name"] == "Urology"
    typed(page, RATIO, "2,5")
    assert saved()["rooms"][0]["blocking_cost"] == 2.5
    edit_cell(page, 0, row=1, column=1, text="1,5", finish=False)
    assert saved()["rooms"][0]["primary_rate"][1] == 1.5
    assert "OR 1,4,4," in download(typed(page, RATIO, "70"), "Download thresholds").decode()

    enter(enter(page, "Open slots", 3), "New queue requests", 2)
    page.get_by_role("button", name="Next day").dblclick(delay=150)
    assert "Day 3, with 4 slots open." in words(settle(page))
    edit_cell(page, 0, row=2, column=1, text="")
    before = answers(page)
    assert answers(reload(page)) == before and "on day 2 is missing" in before
    expect(field(page, "Open slots")).to_have_value("3")
    expect(page.get_by_role("button", name="Save scenario").first).to_be_disabled()
    edit_cell(page, 0, row=2, column=1, text=0.5)
    assert "Worked example" in words(visit(page.context.new_page(), server.url))

    go(page, "Compare").get_by_text("on at most 1 date in").click()
    enter(settle(page), "Number of dates", 25)
    report = download(typed(page, "Such dates in a year", "37"), "Printable report")
    expect(field(page, "Such dates in a year")).to_have_value("37")
    assert re.findall(rb"year of (\d+) dates", report) == [b"37"]
    assert download(typed(page, RATIO, "9"), "Spreadsheet").startswith(b"PK")
    before = answers(press(page, "Use these thresholds"))
    assert answers(reload(page)) == before
    expect(field(page, "Number of dates")).to_have_value("25")
    expect(field(press(page, "Undo the change"), RATIO)).to_have_value("9")


def test_history_set_up_and_today(server, page, tmp_path):
    store_hospital(tmp_path)
    edit_cell(visit(page, f"{server.url}/setup"), 0, row=0, column=3, text="Plastics", finish=False)
    assert b"Plastics" in download(page, "Download the schedule")
    enter(open_tab(page, "Calendar"), "Weeks of history", 45)
    expect(field(reload(page), "Weeks of history")).to_have_value("45")
    included = open_tab(page, "Habits", "Your export").get_by_role(
        "checkbox", name="minutes include turnover"
    )
    was_included = included.is_checked()
    page.get_by_text("minutes include turnover").click()
    reload(settle(page))
    expect(included).to_be_checked(checked=not was_included)
    assert cell_text(open_tab(page, "Blocks"), 0, row=0, column=3) == "Plastics"

    typed(go(page, "Today"), "Find", "OR")
    assert download(page, "Spreadsheet").startswith(b"PK")
    assert b"<table" in download(typed(page, "Find", "OR 1"), "Huddle sheet")
    expect(field(reload(page), "Find")).to_have_value("OR 1")

    rows = [f"CASE-{n},{row['surgery_date']},{row['booked_on']},Eyes,Ears" for n, row in enumerate(LOG)]
    (tmp_path / "log.csv").write_text("\n".join(["Case ID,Surgery Date,Booked On,Service,Team", *rows]))
    upload(go(page, "History"), tmp_path / "log.csv")
    open_tab(page, "Rows and columns").get_by_role("combobox", name="Service", exact=True).fill("Team")
    page.get_by_role("option", name="Team").click()
    open_tab(settle(page), "Side by side")
    rates = download(typed(page, "working days planned", "3"), "Download the rates").decode()
    assert "Ears" in rates and "Eyes" not in rates
    assert download(reload(page), "Download the rates").decode() == rates
    expect(field(page, "working days planned")).to_have_value("3")
    assert not any(text in in_the_tab(page) for text in ("CASE-", "log.csv", "Plastics"))


def test_a_server_that_never_saw_the_visit_gets_the_scenario_from_the_tab(server, page):
    enter(enter(visit(page, server.url), RATIO, 7), "Days to surgery", 2)
    press(go(page, "History"), "Try a synthetic example")
    page.evaluate(
        """for (const [name, text] of Object.entries(sessionStorage)) if (name.startsWith('sdssp/'))
            sessionStorage.setItem(name, JSON.stringify({...JSON.parse(text), visit: 'elsewhere'}))"""
    )
    expect(reload(page).get_by_text("no longer has the rest of your visit")).to_be_visible()
    assert "Keep 4, 4, 2 and 1 slots" in words(go(page, "Planner"))
    expect(field(page, "Days to surgery")).to_have_value("2")


def test_from_the_planner_to_the_report_by_keyboard_alone(server, page):
    def tab_to(target, key="Tab"):
        for _ in range(80):
            page.keyboard.press(key)
            if target.evaluate("it => it === document.activeElement"):
                return page.keyboard
        raise AssertionError(f"Tab never reaches {target}")

    visit(page, server.url)
    tab_to(field(page, "Capacity")).type("6")
    tab_to(page.locator("canvas[data-testid=data-grid-canvas]").first)
    for key in ["ArrowRight", "Enter", "Control+a", "2", "Enter"]:
        settle(page, 200).keyboard.press(key)
    tab_to(field(settle(page), "Waiting cases")).type("1\n")
    assert "the waiting case" in words(settle(page))
    assert cell_text(page, 0, row=0, column=1) == "2"
    tab_to(page.locator("a[data-testid^=stTopNav]:not([inert] *)", has_text="Compare"), "Shift+Tab").press(
        "Enter"
    )
    tab_to(settle(page).get_by_role("button", name="Use these thresholds")).press("Enter")
    with page.expect_download() as started:
        tab_to(settle(page).get_by_role("button", name="Printable report"), "Shift+Tab").press("Enter")
    assert started.value.suggested_filename == "worked-example-report.html"
