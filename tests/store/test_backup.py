"""Backups restore on either database, and a damaged one changes nothing."""

import gzip
import stat
from pathlib import Path

import pytest

from sdssp.actions.decisions import accept, hold
from sdssp.actions.morning import look_back, read_morning
from sdssp.common.roles import Role
from tests.hospitals import MONDAY, block, case, context, everything, stored
from tests.support import ROOT, sdssp

EXAMPLE = ROOT / "data" / "example_hospital"
FORMATS = Path(__file__).parent / "formats"


def worked_morning():
    sdssp("setup", EXAMPLE / "blocks.csv")
    sdssp("import", EXAMPLE / "cases.csv", "--as-of", MONDAY)
    scheduler = context(Role.SCHEDULER)
    first, second, *_ = read_morning(scheduler).worklist.having("place")
    accept(scheduler, [first])
    hold(scheduler, second, "No implant yet")


def state():
    return sdssp("worklist", "--date", MONDAY, "--json").json, look_back(context(), 0).trail


@pytest.mark.parametrize("source", ["sqlite", pytest.param("postgres", marks=pytest.mark.slow)])
@pytest.mark.parametrize("target", ["sqlite", pytest.param("postgres", marks=pytest.mark.slow)])
def test_a_backup_restores_to_the_same_worklist_and_trail(source, target, request, monkeypatch, tmp_path):
    def use(kind, name):
        on_server = kind == "postgres" and request.getfixturevalue("postgres").new_database()
        monkeypatch.setenv("SDSSP_DATABASE_URL", on_server or f"sqlite:///{tmp_path / name}")

    use(source, "source")
    worked_morning()
    (worklist, trail), rows = state(), everything()
    assert sdssp("backup", tmp_path / "saved", "--json").json == {"warnings": []}
    assert stat.S_IMODE((tmp_path / "saved").stat().st_mode) == 0o600

    use(target, "target")
    stored([block()], [case("to be replaced")])
    assert sdssp("restore", tmp_path / "saved").code == 0
    restored, (newest, *earlier) = state()
    assert (restored, earlier, newest.action) == (worklist, trail, "restored a backup")
    assert everything() | {"audit": None} == rows | {"audit": None}
    assert accept(context(), read_morning(context()).worklist.having("place"))


def test_a_restore_can_be_taken_back(tmp_path):
    worked_morning()
    before = state()[0]
    said = sdssp("restore", FORMATS / "version-1.backup").out
    assert sdssp("restore", said.split(" is in ")[1].strip().removesuffix(".")).code == 0
    assert state()[0] == before


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: data[:-20],
        lambda data: data[:900] + bytes(8) + data[908:],
        lambda data: gzip.compress(b"case_id,room"),
        lambda data: gzip.compress(gzip.decompress(data)[:8192]),
    ],
)
def test_a_damaged_backup_changes_nothing(spoil, database_url, tmp_path):
    stored([block()], [case()])
    before = everything()
    (tmp_path / "bad").write_bytes(spoil((FORMATS / "version-1.backup").read_bytes()))
    ran = sdssp("restore", tmp_path / "bad")
    assert (ran.code, "Nothing was restored" in ran.err, everything()) == (2, True, before)


def test_a_backup_never_replaces_a_good_file_with_nothing(tmp_path):
    (tmp_path / "good").write_text("good")
    assert "no block schedule" in sdssp("backup", tmp_path / "good").err
    assert (tmp_path / "good").read_text() == "good"
    assert "is the database itself" in sdssp("backup", stored([block()], [case()]).database.path).err
