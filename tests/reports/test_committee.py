"""The committee's report and spreadsheet."""

import io
import zipfile
from html import escape

import pytest

from harness.scenarios import in_minutes, make_scenario
from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.model.examples import worked_example
from sdssp.reports.compare.printouts import committee_report, figures_workbook
from sdssp.reports.shared.spreadsheet import csv_file
from tests.planner.scenarios import random_scenario
from tests.support import HOSTILE_NAMES, sheet_rows

NAMED = make_scenario(*({"name": name, "capacity": 2} for name in [*HOSTILE_NAMES, "{=1+1}"]), name="=2+2")


def test_the_report_needs_no_script_and_no_network():
    report = committee_report(compare(worked_example()), 50).decode()
    assert not any(part in report for part in ("<script", "src=", "href=", "url(", "@import"))
    assert all(f"<h2>{part}</h2>" in report for part in ("The proposal", "Assumptions", "Limits"))
    assert "not utilisation" in report


def test_names_stay_text_in_the_report():
    report = committee_report(compare(NAMED), 50).decode()
    assert "<b>" not in report and all(f"<td>{escape(name)}</td>" in report for name in HOSTILE_NAMES)


def test_the_spreadsheet_holds_unrounded_numbers():
    book = sheet_rows(figures_workbook(compare(worked_example()), 50))
    headings, thresholds, *_ = book["Policies"]
    assert thresholds[headings.index("Total cost")] == pytest.approx(2.100109, abs=1e-6)


def test_no_name_becomes_a_formula():
    with zipfile.ZipFile(io.BytesIO(figures_workbook(compare(NAMED), 50))) as book:
        sheets = [book.read(name) for name in book.namelist() if "worksheets/sheet" in name]
    assert len(sheets) == 8 and not any(b"<f" in sheet or b"<hyperlink" in sheet for sheet in sheets)
    assert csv_file([{"Room": "=1+1", "Gain": -1}]).decode("utf-8-sig").split() == ["Room,Gain", "'=1+1,-1"]


@pytest.mark.parametrize(
    "scenario",
    [
        make_scenario({"primary_rate": [0]}, secondary_rate=0),
        make_scenario({"blocking_cost": 0, "idle_cost": 0}, deferral_cost=0),
        make_scenario({"primary_rate": [0.1] * 40, "protect_until": 0}),
        in_minutes({"release_day": 1}, {"release_day": 9}),
        *(random_scenario(seed, rooms=1 + seed % 2, provable=False) for seed in range(8)),
    ],
)
def test_every_corner_gets_a_report_of_real_numbers(scenario):
    report = committee_report(compare(scenario), 50).decode()
    assert report.count("<svg") == 2 and "nan" not in report and "inf" not in report
