"""What is typed is not lost to a busy computer, nor to a reload."""

import json

from playwright.sync_api import expect

from harness.driving import download, enter, press, reload, settle, visit
from tests.browser.grids import edit_cell
from tests.browser.hospital import store_hospital


def field(page, label):
    return page.get_by_label(label).and_(page.locator("input, textarea")).first


def test_a_table_takes_quick_keys_on_a_busy_computer(server, page):
    edit_cell(visit(page, f"{server.url}/planner"), 0, row=0, column=1, text="")
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
    page.keyboard.type("1.25\n12\n0.75\n3.5\n", delay=10)
    page.wait_for_function("!sdsspTableKeys.isBusy()")
    saved = json.loads(download(settle(page, 1000), "Save scenario"))
    assert saved["rooms"][0]["primary_rate"] == [1.25, 12, 0.75, 3.5]


def test_a_click_waits_for_the_keys_before_it(server, page):
    edit_cell(visit(page, f"{server.url}/planner"), 0, row=0, column=1, text="")
    page.keyboard.type("1\n3.125000000")
    assert json.loads(download(page, "Save scenario"))["rooms"][0]["primary_rate"][:2] == [1, 3.125]


def test_a_reload_keeps_the_field_being_typed(server, page):
    visit(page, f"{server.url}/planner")
    for label, text in ("Capacity", "17"), ("Name of this scenario", "Urology"):
        field(page, label).select_text()
        page.keyboard.type(text)
        expect(field(reload(page), label)).to_have_value(text)


def test_a_reload_keeps_an_unsent_case_form_but_not_in_the_tab(server, page, tmp_path):
    store_hospital(tmp_path)
    press(visit(page, f"{server.url}/today"), "Add a case")
    enter(enter(page, "Case id", "NEW-1"), "Minutes, with", 135)
    page.get_by_role("combobox", name="Service").fill("Eyes")
    page.keyboard.press("Enter")
    field(settle(page), "Procedure").press_sequentially("Stent")
    reload(settle(page))
    for label, text in ("Case id", "NEW-1"), ("Minutes, with", "135"), ("Procedure", "Stent"):
        expect(field(page, label)).to_have_value(text)
    assert "Stent" not in page.evaluate("JSON.stringify(sessionStorage)")
    expect(press(page, "Save the case").get_by_text("Case NEW-1 is saved.")).to_be_visible()
    expect(reload(page).get_by_role("dialog")).to_have_count(0)
