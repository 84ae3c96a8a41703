"""A real watcher beside the dashboard."""

import subprocess

from playwright.sync_api import expect

from harness import servers
from harness.driving import go, open_tab, press, visit, words
from tests.browser.hospital import MARK, store_hospital, write_export


def test_what_arrives_shows_on_an_open_page_and_tables_offer_no_raw_download(server, page, tmp_path):
    store_hospital(tmp_path)
    folder = tmp_path / "incoming"
    folder.mkdir()
    with subprocess.Popen([*servers.SDSSP, "watch", folder], stdout=subprocess.PIPE, text=True) as watcher:
        try:
            write_export(folder / "first.csv", 4)
            assert "Watching" in watcher.stdout.readline()
            assert "1 new" in watcher.stdout.readline()
            assert "Bookings as of" in words(visit(page, f"{server.url}/today"))
            write_export(folder / "second.csv", 5)
            (folder / "wrong.csv").write_text("one,two\n1,2")
            assert "wrong.csv: Refused" in watcher.stdout.readline() + watcher.stdout.readline()
            expect(page.get_by_role("button", name="The data has changed")).to_be_visible(timeout=30_000)
        finally:
            watcher.terminate()
    shown = words(press(page, "The data has changed"))
    assert f"{MARK}-5" in shown
    assert "wrong.csv was refused" in shown

    table = open_tab(page, "Look back").get_by_test_id("stDataFrame").first
    table.hover()
    expect(table.get_by_role("button", name="Search")).to_be_visible()
    expect(table.get_by_role("button", name="Download")).to_have_count(0)
    assert table.get_by_role("button", name="Download", include_hidden=True).count() == 1
    assert "Bookings as of" in words(go(page, "Find time"))
