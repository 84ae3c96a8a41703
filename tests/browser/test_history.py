"""Histories in a real browser."""

import csv
import json

import pytest
from playwright.sync_api import expect

from harness.driving import download, enter, go, open_tab, press, settle, upload, visit, words
from harness.logs import LOG, RATES, as_workbook, cells_of, renamed
from tests.support import outside_file


def table(data):
    return list(csv.DictReader(data.decode("utf-8-sig").splitlines()))


def test_the_vanderbilt_file_gives_rates_thresholds_a_chart_and_a_decision(server, page):
    history = outside_file("real/vanderbilt_bookings.csv")
    visit(page, server.url).get_by_text("Fill in from a history").click()
    upload(settle(page), history)
    enter(page, "Working days planned ahead", 9)
    enter(page, "Cases that fit in the block", 120)
    page.get_by_text("Use the standard model (Poisson) anyway", exact=True).click()
    (room,) = json.loads(download(settle(page), "Save scenario"))["rooms"]
    rates = [3.8340, 4.4149, 4.4523, 5.1701, 3.6888, 4.0373, 4.3859, 5.3237, 10.2365]
    assert room["primary_rate"] == pytest.approx(rates, abs=5e-5)

    def charted():
        bars = (
            "chart => [...chart.querySelectorAll('.annotation-text')].map(label => Number(label.textContent))"
        )
        return page.get_by_test_id("stPlotlyChart").first.evaluate(bars)[:9]

    assert charted() == [10, 11, 11, 10, 10, 11, 13, 14, 11]
    for label, value in (("Days to surgery", 2), ("Open slots", 17), ("Waiting cases", 5)):
        enter(page, label, value)
    assert "Place 3 of the 5 waiting cases. Keep 14 slots for the owner." in words(page)
    enter(page, "Ratio of blocking to waiting", 7)
    assert charted() == [28, 28, 28, 28, 25, 23, 21, 18, 14]

    go(page, "History")
    expect(page.get_by_label("Working days planned ahead").and_(page.locator("input"))).to_have_value("9")
    assert "Thresholds won: they cost 28% less than release on day 8" in words(open_tab(page, "Back-test"))


def test_from_a_workbook_with_an_unknown_heading_to_compare(server, page, tmp_path):
    rows = renamed([*LOG, LOG[0] | {"case_id": "x", "booked_on": "soon"}], booked_on="Stamp")
    (tmp_path / "export.xlsx").write_bytes(as_workbook(Cover=[["Report"]], Cases=cells_of(rows)))
    visit(page, f"{server.url}/history")
    assert b"booked_on" in download(page, "Case log template")
    assert "The booking date is missing" in words(upload(page, tmp_path / "export.xlsx"))
    assert b"first entered or requested" in download(page, "Note for the IT department")

    page.get_by_role("combobox", name="Booking date").click()
    page.get_by_role("option", name="Stamp").click()
    enter(settle(page), "Working days planned ahead", 5)
    assert f'Line {len(rows) + 1}: Stamp is not a date ("soon")' in words(page)
    left_out = table(download(open_tab(page, "Rows and columns"), "Download the rows left out"))
    assert left_out[-1] == {"Line": str(len(rows) + 1), "Reason": "Stamp is not a date", "Value": "soon"}
    rates = table(download(open_tab(page, "Side by side"), "Download the rates"))
    fitted = [float(row["Owner's cases"]) for row in rates[1:6]]
    assert fitted == pytest.approx(RATES["Gynécologie"]["primary_rate"], abs=1e-4)

    assert "Compare: " in words(press(page, "Compare"))
    assert "assumed" in words(page)
