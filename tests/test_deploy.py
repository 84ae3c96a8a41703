"""The files that docs/it/server.md installs. tests/browser/test_proxy.py runs the one for nginx."""

import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from harness.skipping import unavailable
from tests.browser.hospital import store_hospital, waiting, write_export
from tests.support import ROOT, sdssp

SDSSP = Path(sysconfig.get_path("scripts")) / "sdssp"


def morning(folder):
    return subprocess.run(
        ["sh", ROOT / "deploy/morning.sh", SDSSP], cwd=folder, capture_output=True, text=True
    )


@pytest.mark.slow
def test_the_morning_backs_up_and_leaves_exports_to_the_watcher(tmp_path):
    if not shutil.which("sh"):
        unavailable("The morning script needs a Unix shell")
    store_hospital(tmp_path)
    (tmp_path / "incoming").mkdir()
    export = write_export(tmp_path / "incoming/cases.csv", 5)
    assert (morning(tmp_path).returncode, export.exists()) == (0, True)
    assert sdssp("import", export).code == 0
    (backup,) = (tmp_path / "backups").iterdir()
    assert sdssp("restore", backup).code == 0
    assert len(waiting()) == 3


def test_a_worker_that_is_killed_for_memory_does_not_stop_its_copy():
    assert "OOMPolicy=continue" in (ROOT / "deploy/sdssp@.service").read_text().splitlines()


def test_the_readme_has_its_commands_for_powershell_5_and_ci_runs_the_one_for_tests():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    start, tests = re.findall("^python3 -m venv .*", readme, re.MULTILINE)
    assert tests in (ROOT / ".ci/run").read_text()
    for command in (start, tests):
        command = command.replace("python3", "py").replace(" && ", "; ")
        assert command.replace(".venv/bin/", ".\\.venv\\Scripts\\") in readme.splitlines()


def test_every_setting_is_documented():
    code = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "sdssp/server").rglob("*.py"))
    used = set(re.findall(r"SDSSP_[A-Z_]+", code + (ROOT / "deploy/sdssp.env").read_text()))
    docs = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert used == set(re.findall(r"`(SDSSP_[A-Z_]+)`", docs))


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_units(tmp_path):
    for unit in [*(ROOT / "deploy").glob("*.service"), *(ROOT / "deploy").glob("*.timer")]:
        (tmp_path / unit.name).write_text(unit.read_text().replace("/opt/sdssp/.venv/bin/sdssp", str(SDSSP)))
    ran = subprocess.run(["systemd-analyze", "verify", *tmp_path.iterdir()], capture_output=True, text=True)
    assert (ran.returncode, [line for line in ran.stderr.splitlines() if "sdssp" in line]) == (0, [])
