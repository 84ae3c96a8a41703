"""The files that docs/server.md installs. tests/browser/test_proxy.py runs the one for nginx."""

import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from tests.browser.hospital import MARK, store_hospital, waiting, write_export
from tests.support import ROOT, sdssp, unavailable

SDSSP = Path(sysconfig.get_path("scripts")) / "sdssp"


def morning(folder):
    return subprocess.run(
        ["sh", ROOT / "deploy/morning.sh", SDSSP], cwd=folder, capture_output=True, text=True
    )


@pytest.fixture
def export(tmp_path):
    if not shutil.which("sh"):
        unavailable("The morning script needs a Unix shell")
    store_hospital(tmp_path)
    (tmp_path / "incoming").mkdir()
    return write_export(tmp_path / "incoming/cases.csv", 5)


def test_the_morning_backs_up_then_imports_and_removes_the_export(export, tmp_path):
    assert morning(tmp_path).returncode == 0
    assert (len(waiting()), export.exists()) == (5, False)
    (backup,) = (tmp_path / "backups").iterdir()
    assert sdssp("restore", backup).code == 0
    assert len(waiting()) == 3


def test_a_refused_export_fails_the_morning_and_stays_out_of_the_log(export, tmp_path):
    export.write_text(export.read_text() + f"\n{MARK}-9,{MARK},,Urology,,60")
    ran = morning(tmp_path)
    assert ran.returncode == 1
    assert MARK not in ran.stdout + ran.stderr
    assert "Line 7" in (tmp_path / "last-import.txt").read_text()
    assert (len(waiting()), export.exists()) == (3, True)


def test_every_setting_is_documented():
    code = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "sdssp/server").glob("*.py"))
    used = set(re.findall(r"SDSSP_[A-Z_]+", code + (ROOT / "deploy/sdssp.env").read_text()))
    assert used == set(re.findall(r"`(SDSSP_[A-Z_]+)`", (ROOT / "docs/server.md").read_text()))


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_units(tmp_path):
    for unit in [*(ROOT / "deploy").glob("*.service"), *(ROOT / "deploy").glob("*.timer")]:
        (tmp_path / unit.name).write_text(unit.read_text().replace("/opt/sdssp/.venv/bin/sdssp", str(SDSSP)))
    ran = subprocess.run(["systemd-analyze", "verify", *tmp_path.iterdir()], capture_output=True, text=True)
    assert (ran.returncode, [line for line in ran.stderr.splitlines() if "sdssp" in line]) == (0, [])
