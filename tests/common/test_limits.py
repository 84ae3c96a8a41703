"""docs/limits.md is true of the limits, and input past one is refused without the work being done."""

import json
import re
import subprocess
import sys

import pytest

from sdssp.common import limits
from tests.support import ROOT

MB = 2**20
# The start of a row of docs/limits.md, and the figures that the rest of the row begins with.
ROWS = {
    "Days before surgery": [limits.MAX_DAYS],
    "Rooms": [limits.MAX_ROOMS],
    "Capacity, and a day's average bookings": {limits.MAX_CAPACITY, limits.MAX_RATE},
    "Cases booked earlier": [limits.MAX_BOOKED_EARLIER],
    "Variance": [limits.MAX_DISPERSION],
    "Any cost": [limits.MAX_COST],
    "Waiting cases": [limits.MAX_WAITING, limits.MAX_LISTED_CASES],
    "A case's length": [limits.MAX_CASE_MINUTES],
    "A slot": [limits.MIN_SLOT_MINUTES, limits.MAX_SLOT_MINUTES],
    "A name": [limits.MAX_NAME_LENGTH],
    "Such dates in a year": [limits.MAX_DATES_A_YEAR],
    "The scenario file": [limits.MAX_SCENARIO_BYTES / MB],
    "The optimum, by itself": [limits.EXACT_AUTO_SECONDS],
    "The optimum, on request": [limits.EXACT_MAX_SECONDS / 60, limits.EXACT_MAX_BYTES / 1e9],
    "A comparison": [limits.EXACT_COMPARE_SECONDS, limits.FEWEST_RUNS, limits.MOST_RUNS],
    "In minutes: figures": [limits.MAX_TABLE_CELLS / 1e6, 8 * limits.MAX_TABLE_CELLS / 1e9],
    "To compare in minutes: cases": [limits.MAX_COMPARED_CASES],
    "To compare in minutes: slots": [limits.MAX_COMPARED_SLOTS],
    "A back-test": [limits.MAX_BACKTEST_SIZE],
    "Processor time": [limits.MAX_WORK_SECONDS / 60],
    "The file": [limits.MAX_UPLOAD_MB],
    "Rows, columns": [limits.MAX_ROWS, limits.MAX_COLUMNS],
    "Cells of a workbook": [limits.MAX_WORKBOOK_CELLS],
    "Unreadable rows": [100 * limits.MAX_UNREADABLE_SHARE],
    "Groups": [limits.MAX_GROUPS],
    "Years": [limits.FIRST_YEAR, limits.LAST_YEAR],
    "Rows of the block schedule": [limits.MAX_BLOCKS],
    "Working days to advise ahead": [limits.MAX_DAYS],
    "Weeks of history": [limits.MAX_HISTORY_WEEKS],
    "Priorities": [limits.MAX_PRIORITIES],
    "Missing cases": [limits.FEW_MISSING, 100 * limits.MAX_MISSING_SHARE],
    "Cases in one room": [limits.MAX_CASES_IN_A_ROOM],
    "Days in a search": [limits.MAX_SEARCH_DAYS],
    "The reason for a hold": [limits.MAX_REASON_LENGTH],
    "A backup": [limits.MAX_BACKUP_BYTES / 1e9],
    "A sign-in": [limits.MAX_SESSION_MINUTES / 60],
}
# Limits that a message gives in another unit or form.
AS_SAID = {
    "MAX_SCENARIO_BYTES": f"{limits.MAX_SCENARIO_BYTES // MB} MB",
    "MAX_TABLE_CELLS": f"{limits.MAX_TABLE_CELLS // 10**6} million",
    "MAX_BACKTEST_SIZE": f"limit is {limits.MAX_BACKTEST_SIZE // 90**2}",
}


def figures_in(text):
    return [float(figure.replace(",", "")) for figure in re.findall(r"\d[\d,]*\d|\d", text)]


@pytest.mark.parametrize("start", ROWS)
def test_the_manual_gives_each_limit(start):
    manual = (ROOT / "docs/limits.md").read_text(encoding="utf-8")
    rows = re.findall(rf"^\| {re.escape(start)}[^|]*\|(.*)", manual, re.MULTILINE)
    assert rows
    for row in rows:
        assert figures_in(row)[: len(ROWS[start])] == list(ROWS[start])


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux caps a process's memory")
def test_input_past_a_limit_is_refused_under_a_cap_on_memory(tmp_path):
    (tmp_path / "inputs").mkdir()
    program = [sys.executable, "-m", "tests.common.past_limits", tmp_path / "inputs"]
    ran = subprocess.run(program, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    unexplained = {
        name: message
        for name, (code, message) in json.loads(ran.stdout).items()
        if code != 2 or AS_SAID.get(name, f"{getattr(limits, name):,}") not in message
    }
    assert not unexplained
