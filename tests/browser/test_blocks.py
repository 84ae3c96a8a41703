"""A new user goes from four files to a printed pack and an applied policy, and types nothing."""

import os
import re
from datetime import date, timedelta

from playwright.sync_api import expect

from harness.driving import download, go, open_tab, press, reload, settle, upload, visit, words
from sdssp.actions.committee.review import read_scorecard
from sdssp.actions.setup import read_setup
from sdssp.common.clock import short_date
from sdssp.intake.setup.block_rows import block_rows
from sdssp.reports.shared.spreadsheet import csv_file
from tests import committee
from tests.hospitals import context, export_file
from tests.support import outside_file


def four_files(folder):
    """The large hospital's, if the outside test data are there, and otherwise a small one's."""
    if os.environ.get("SDSSP_TEST_DATA"):
        return outside_file("large_hospital")
    (folder / "blocks.csv").write_bytes(csv_file(block_rows(committee.blocks())))
    (folder / "surgeons.csv").write_text("surgeon,service\nIdle-1,Idle\nBusy-1,Busy\nSkin-1,Skin")
    (folder / "rooms.csv").write_text("room,has\nOR 1,\nOR 2,robot")
    (folder / "cases.csv").write_bytes(export_file(committee.cases()))
    return folder


def test_from_four_files_to_a_printed_pack_and_an_applied_policy(server, page, tmp_path):
    files, manager = four_files(tmp_path), context(today=date.today())
    press(visit(page, f"{server.url}/blocks"), "Load your block schedule")
    press(upload(page, files / "blocks.csv"), "Use this schedule")
    press(upload(open_tab(page, "Surgeons"), files / "surgeons.csv"), "Use these surgeons")
    press(upload(open_tab(page, "Rooms"), files / "rooms.csv"), "Use these rooms")
    if "It was made on" in words(upload(go(page, "Blocks"), files / "cases.csv")):
        press(page, "It was made on")
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_role("tab", name="Release rules").click(timeout=300_000)
    page.get_by_text(re.compile(r"confirmed rooms sooner, with \d+% less waiting")).wait_for(timeout=300_000)

    paper = page.context.new_page()
    paper.set_content(download(page, "Printable pack").decode())
    owners = len(read_scorecard(manager).owners)
    for size in "A4", "Letter":
        assert len(re.findall(rb"/Type /Page\b", paper.pdf(format=size))) - owners in range(4, 8)
    paper.close()

    assert download(page, "Spreadsheet").startswith(b"PK")

    reload(page).get_by_role("button", name=re.compile(r"Apply to \d")).click()
    expect(page.get_by_text("In force since")).to_be_visible()
    expect(page.get_by_text("Every owner has the recommended policy")).to_be_visible(timeout=300_000)
    assert read_setup(manager).policies.by_owner


def test_from_two_sites_to_a_printed_pack_and_two_changes_that_today_follows(server, page):
    files, manager = outside_file("two_sites"), context(today=date.today())
    press(visit(page, f"{server.url}/blocks"), "Load your block schedule")
    press(upload(page, files / "blocks.csv"), "Use this schedule")
    press(upload(open_tab(page, "Surgeons"), files / "surgeons.csv"), "Use these surgeons")
    press(upload(open_tab(page, "Rooms"), files / "rooms.csv"), "Use these rooms")
    if "It was made on" in words(upload(go(page, "Blocks"), files / "cases.csv")):
        press(page, "It was made on")
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_text("Winding down: NEU-1. Growing: GEN-3. New: GYN-7.").wait_for(timeout=300_000)

    paper = page.context.new_page()
    paper.set_content(download(page, "Printable pack").decode())
    paper.emulate_media(media="print")
    paper.set_viewport_size({"width": 700, "height": 900})
    assert paper.get_by_text("Signed").bounding_box()["y"] < 930  # a Letter page, less its margins
    assert paper.locator(".motions tbody tr").count() == 6
    paper.close()

    for number in range(2, 6):
        page.get_by_test_id("stCheckbox").nth(number).locator("label").click()
        settle(page)
    starts = date.today() + timedelta(7)
    field = reload(page).get_by_test_id("stDateInput")
    field.get_by_role("spinbutton").first.click()
    page.keyboard.type(f"{starts:%Y%m%d}")
    page.keyboard.press("Escape")
    press(settle(page), "Apply 2 changes")
    applied = read_setup(manager).reassignments
    assert [record.starts for record in applied] == [starts, starts]

    open_tab(go(page, "Today"), "Schedule")
    for record in applied:
        change = record.change
        day = starts + timedelta((change.weekday - starts.weekday()) % 7)
        page.get_by_role("combobox", name="Date").fill(short_date(day))
        page.get_by_role("option").first.click()
        rooms = settle(page).get_by_test_id("stHtml").filter(has_text=change.room).last.inner_text()
        assert change.to in rooms.partition(change.room)[2][:200]
