"""A new user goes from four files to a printed pack and an applied policy, and types nothing."""

import os
import re
from datetime import date

from playwright.sync_api import expect

from sdssp.actions.review import read_scorecard
from sdssp.actions.setup import read_setup
from sdssp.intake.setup.block_rows import block_rows
from sdssp.reports.shared.spreadsheet import csv_file
from tests import committee
from tests.browser.driving import download, go, open_tab, press, reload, upload, visit, words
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
    page.get_by_text(re.compile(r"confirmed rooms sooner, with \d+% less waiting")).wait_for(timeout=300_000)

    paper = page.context.new_page()
    paper.set_content(download(page, "Printable pack").decode())
    owners = len(read_scorecard(manager).owners)
    for size in "A4", "Letter":
        assert len(re.findall(rb"/Type /Page\b", paper.pdf(format=size))) - owners in (1, 2)
    paper.close()

    assert download(page, "Spreadsheet").startswith(b"PK")

    reload(open_tab(page, "Apply")).get_by_role("button", name=re.compile(r"Apply to \d")).click()
    expect(page.get_by_text("In force since")).to_be_visible()
    expect(page.get_by_text("Every owner has the recommended policy")).to_be_visible(timeout=300_000)
    assert read_setup(manager).policies.by_owner
