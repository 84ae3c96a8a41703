"""Backups restore on either database, and every released format stays readable."""

import gzip
import json
import stat
from datetime import date
from pathlib import Path

import pytest

from sdssp.actions.cases import find_case, read_story
from sdssp.actions.decisions import accept, hold
from sdssp.actions.demand import read_demand
from sdssp.actions.morning import look_back, read_morning
from sdssp.actions.setup import read_setup
from sdssp.common.roles import Role
from sdssp.hospital.block_change import BlockChange
from sdssp.hospital.policy import Policy
from sdssp.hospital.surgeons import Surgeon, WeeklyTime
from sdssp.store import tables
from tests.hospitals import FRIDAY, MONDAY, block, case, context, equipment, everything, stored
from tests.support import ROOT, sdssp

EXAMPLE = ROOT / "data" / "example_hospital"
FORMATS = Path(__file__).parent / "formats"
VERSIONS = range(1, int(tables.VERSION) + 1)


def worked_morning():
    sdssp("setup", EXAMPLE / "blocks.csv")
    sdssp("import", EXAMPLE / "cases.csv", "--as-of", MONDAY)
    scheduler = context(Role.SCHEDULER)
    first, second, *_ = read_morning(scheduler).worklist.having("place")
    accept(scheduler, [first])
    hold(scheduler, second, "No implant yet")


def state():
    return sdssp("worklist", "--date", MONDAY, "--json").json, look_back(context(), 0).trail


@pytest.mark.parametrize("source", ["sqlite", "postgres"])
@pytest.mark.parametrize("target", ["sqlite", "postgres"])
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


def check_version(version):
    """The files hold the synthetic example hospital after a morning's work. They are never remade."""
    expected = json.loads((FORMATS / f"version-{version}.json").read_text())
    worklist = sdssp("worklist", "--date", MONDAY, "--json").json
    assert [[each["case_id"], each["action"], each["room"]] for each in worklist["cases"]] == expected[
        "cases"
    ]
    assert worklist["not_keyed_in"] == expected["not_keyed_in"]
    trail = [[entry.person, entry.action, entry.case_id] for entry in look_back(context(), 0).trail]
    assert trail[-len(expected["trail"]) :] == expected["trail"]
    hospital = read_setup(context())
    assert hospital.policy_of("Cardiac") == Policy(ratio=7, protect_until=3, guard=None)
    assert hospital.changes == (BlockChange(FRIDAY.replace(day=23), "OR 1", "given up", 450),)
    assert (hospital.holidays, hospital.room_setup.admits("OR 2", "Dental")) == ((FRIDAY,), False)
    assert (hospital.vocabulary.rooms, hospital.vocabulary.priorities) == ({"CATH": "ignore"}, ("1", "2"))
    assert read_demand(context()).of("Cardiac", 2).dates == expected["cardiac_dates"]
    assert (hospital.policies.default.guard, hospital.asking.first, hospital.recommend_asking) == (
        0.5,
        False,
        True,
    )
    if version >= 2:
        leave = ((date(2026, 8, 3), date(2026, 8, 7)),)
        assert hospital.surgeons == (
            Surgeon("S1", "Cardiac", "Heart Group", (WeeklyTime(4, 0, 720),), leave, 15),
        )
        assert (equipment(hospital), hospital.asking.not_asked) == ({"OR 1": ("pump",)}, ("Cardiac",))
        moved = find_case(context(), "V2")
        assert (moved.needs, moved.other_dates, moved.time_in) == (("pump",), (date(2026, 3, 4),), 455)
        events = [(event.kind, event.on.day) for event in read_story(context(), moved)]
        assert events == [("booked", 2), ("moved", 10), ("cancelled", 25)]


@pytest.mark.parametrize("version", VERSIONS)
def test_a_database_of_every_version_opens(version):
    context().database.path.write_bytes((FORMATS / f"version-{version}.db").read_bytes())
    check_version(version)


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("kind", ["backup", "db"])
def test_a_backup_of_every_version_restores(version, kind, database_url):
    assert sdssp("restore", FORMATS / f"version-{version}.{kind}").code == 0
    check_version(version)
