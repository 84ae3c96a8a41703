"""Whatever the system refuses, for any path or any output, ends in a sentence."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.hospitals import block, case, context, stored
from tests.support import ROOT, sdssp

SCENARIO = ROOT / "data/scenarios/worked_example.json"
HISTORY = ROOT / "data/histories/example_case_log.csv"
EXAMPLE = ROOT / "data/example_hospital"
FIT = (HISTORY, "--horizon=2", "--capacity=4")
READS = [
    ("thresholds",),
    ("compare",),
    ("decide", "--day=1", "--open=1"),
    ("fit",),
    ("backtest", "--capacity=4"),
]
READS += [("setup",), ("import",), ("restore",)]
READS += [("setup", EXAMPLE / "blocks.csv", flag) for flag in ("--surgeons", "--rooms")]
WRITES = [("backup",), ("compare", SCENARIO, "--report"), ("compare", SCENARIO, "--spreadsheet")]
WRITES += [(command, *FIT, flag) for command in ("fit", "backtest") for flag in ("--out", "--left-out")]
has_full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="There is no /dev/full")


@pytest.fixture
def bad_paths(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "file").touch()
    return [tmp_path / name for name in ("loop", "loop/x", "file/x", "x" * 300, ".")]


@pytest.mark.parametrize("command", READS + WRITES)
def test_a_path_that_cannot_be_used_is_explained(command, bad_paths, tmp_path):
    stored([block()], [case()])
    for path in [*bad_paths, tmp_path / "no/folder"]:
        ran = sdssp(*command, path)
        assert (ran.code, f"cannot be {'read' if command in READS else 'written'}" in ran.err) == (2, True), (
            ran
        )


def test_a_database_path_that_cannot_be_used_is_explained(bad_paths, monkeypatch):
    for path in [*bad_paths, "~no-such-user/x", "a%00b"]:
        monkeypatch.setenv("SDSSP_DATABASE_URL", f"sqlite:///{path}")
        for command in ("worklist",), ("setup", EXAMPLE / "blocks.csv"):
            ran = sdssp(*command)
            assert (ran.code, "SDSSP_DATABASE_URL" in ran.err) == (2, True), ran


@pytest.mark.parametrize(
    "command",
    [("purge", "--keep-days", 9), ("worklist",), ("import", EXAMPLE / "cases.csv"), ("backup", "b")],
)
def test_a_mistyped_database_is_named_and_not_made(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SDSSP_DATABASE_URL", "sqlite:///slip/sdssp.sqlite")
    ran = sdssp(*command)
    assert (ran.code, "slip/sdssp.sqlite does not exist" in ran.err, list(tmp_path.iterdir())) == (
        2,
        True,
        [],
    )


def test_a_purge_of_an_empty_database_is_no_success():
    context().database.path.touch()
    assert sdssp("purge", "--keep-days", 9).code == 2
    assert context().database.path.read_bytes() == b""


def test_a_new_database_is_announced():
    said = [sdssp("setup", EXAMPLE / "blocks.csv").out for _ in "12"]
    assert [str(context().database.path) in each for each in said] == [True, False]


def test_a_file_without_end_is_refused():
    assert "over the limit" in sdssp("thresholds", "/dev/zero").err


def test_a_file_may_have_the_longest_name(tmp_path):
    assert sdssp("compare", SCENARIO, "--report", tmp_path / ("x" * 255)).code == 0


def run(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, "-m", "sdssp", *arguments], cwd=ROOT, text=True, **streams)


OUTPUTS = [("thresholds", SCENARIO), ("thresholds", SCENARIO, "--json"), ("--help",)]


@has_full_disk
@pytest.mark.parametrize("command", OUTPUTS)
def test_output_to_a_full_disk_is_one_sentence(command):
    with Path("/dev/full").open("w") as full:
        ran = run(*command, stdout=full)
    assert (ran.returncode, ran.stderr.count("\n"), "No space left" in ran.stderr) == (2, 1, True), ran


@has_full_disk
def test_an_error_to_a_full_disk_keeps_its_exit_code():
    with Path("/dev/full").open("w") as full:
        assert run("thresholds", "nowhere", stderr=full).returncode == 2


@pytest.mark.parametrize("command", OUTPUTS[:2])
def test_a_reader_that_has_left_is_not_complained_of(command):
    reader, writer = os.pipe()
    os.close(reader)
    ran = run(*command, stdout=writer)
    os.close(writer)
    assert (ran.returncode, ran.stderr) == (1, "")


def test_a_report_can_go_into_a_pipe():
    assert "</html>" in run("compare", SCENARIO, "--report", "/dev/stdout").stdout
