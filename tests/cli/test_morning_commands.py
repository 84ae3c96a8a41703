"""setup, import, worklist and purge."""

import pytest

from tests.databases import database_url, postgres, postgres_url  # noqa: F401
from tests.support import ROOT, outside_file, sdssp

EXAMPLE = ROOT / "data" / "example_hospital"
HEADING = "case_id,surgery_date,booked_on,service,room,minutes,priority"


@pytest.fixture
def export(tmp_path):
    sdssp("setup", EXAMPLE / "blocks.csv")

    def write(*rows, heading=HEADING):
        (tmp_path / "cases.csv").write_text("\n".join([heading, *rows]) + "\n", encoding="utf-8")
        return tmp_path / "cases.csv"

    return write


def waiting(day="2026-03-02"):
    cases = sdssp("worklist", "--date", day, "--json").json["cases"]
    return [(case["case_id"], case["surgery_date"]) for case in cases]


@pytest.mark.usefixtures("database_url")
def test_the_small_hospital_gives_its_expected_actions():
    folder = outside_file("small_hospital")
    assert sdssp("setup", folder / "blocks.csv", "--json").json["blocks"] == 5
    counts = [sdssp("import", folder / "cases.csv", "--as-of", "2026-03-02", "--json").json for _ in "12"]
    assert [(count["added"], count["changed"], count["unchanged"]) for count in counts] == [
        (383, 0, 0),
        (0, 0, 383),
    ]
    worklist = sdssp("worklist", "--date", "2026-03-02", "--json").json
    cases = {each["case_id"]: each for each in worklist["cases"]}
    assert {name: (each["action"], each["room"]) for name, each in cases.items()} == {
        "W1": ("hold", None),
        "W2": ("place", "OR 2"),
        "W3": ("place", "OR 1"),
        "W4": ("no_room", None),
        "W5": ("place", "OR 2"),
        "W6": ("hold", None),
        "W7": ("no_room", None),
        "W8": ("hold", None),
    }
    assert "place it on the morning of surgery" in cases["W1"]["reason"]
    assert "longer than any block" in cases["W7"]["reason"]
    assert "release day applies" in cases["W6"]["reason"]
    assert "too likely to ask" in cases["W8"]["reason"]
    assert worklist["warnings"][0] == "The export has no start times, so only total minutes were checked."


def test_the_json_keys():
    assert set(sdssp("setup", EXAMPLE / "blocks.csv", "--json").json) == {"warnings", "blocks", "columns"}
    imported = sdssp("import", EXAMPLE / "cases.csv", "--as-of", "2026-03-02", "--json").json
    assert set(imported) == {"warnings", "added", "changed", "unchanged", "missing", "columns", "learned"}
    worklist = sdssp("worklist", "--date", "2026-03-02", "--json").json
    assert set(worklist) == {
        "warnings",
        "date",
        "cases",
        "conflicts",
        "freed",
        "overbooked",
        "not_keyed_in",
        "key_in_steps",
        "not_to_key_in",
        "asks",
        "requests",
    }
    assert set(worklist["cases"][0]) == {
        "other_dates",
        "surgeon",
        "ask",
        "case_id",
        "surgery_date",
        "action",
        "room",
        "start",
        "reason",
        "cautions",
        "site",
        "asked",
        "other_surgeons",
    }
    past = sum(line.split(",")[1] < "2026-01-01" for line in (EXAMPLE / "cases.csv").read_text().splitlines())
    assert sdssp("purge", "--before", "2026-01-01", "--json").json == {"warnings": [], "purged": past}


def test_a_case_id_is_text(export):
    sdssp("import", export(*(f"{name},2026-03-04,2026-02-20,Eyes,,60," for name in ("007", "7", "NA1"))))
    assert sorted(name for name, _ in waiting()) == ["007", "7", "NA1"]


def test_a_dry_run_stores_nothing(export):
    ran = sdssp("import", export("A,2026-03-04,2026-02-20,Eyes,,60,"), "--dry-run")
    assert "new, waiting" in ran.out
    assert waiting() == []


def test_answers_are_given_once_by_flags(export):
    heading = "Ref,When,booked_on,service,room,minutes,priority"
    rows = ["A,03/04/2026,02/02/2026,Eyes,POOL,60,Later", "B,03/04/2026,02/02/2026,Eyes,POOL,60,Now"]
    flags = []
    for asked, answer in [
        ("case id", ["--column", "case_id=Ref", "--column", "surgery_date=When"]),
        ("--date-order", ["--date-order", "day-first"]),
        ("--room", ["--room", "POOL=waiting"]),
        ("--priorities", ["--priorities", "Now,Later"]),
    ]:
        ran = sdssp("import", export(*rows, heading=heading), *flags)
        assert (ran.code, asked in ran.err) == (2, True), ran
        flags += answer
    assert sdssp("import", export(*rows, heading=heading), *flags).code == 0
    assert sdssp("import", export(*rows, heading=heading), "--json").json["unchanged"] == 2
    assert waiting() == [("B", "2026-04-03"), ("A", "2026-04-03")]


GOOD = "A,2026-03-04,2026-02-20,Eyes,OR 1,60,"


@pytest.mark.parametrize(
    ("rows", "flags", "named"),
    [
        ([], [], "no"),
        ([GOOD, "B,2026-03-04,2026-02-20,Ey"], [], "cut short"),
        ([GOOD, "B,2026-03-04,2026-02-20,Eyes,OR 1,9999,"], ["--as-of", "2026-03-02"], "not a case's length"),
        ([GOOD, ",2026-03-04,2026-02-20,Eyes,OR 1,60,"], ["--as-of", "2026-03-02"], "case_id is empty"),
        ([GOOD], ["--as-of", "soon"], "--as-of"),
        ([GOOD], ["--room", "POOL"], "Write it like"),
        ([GOOD], ["--room", "POOL=OR 77"], "cannot mean"),
    ],
)
def test_a_bad_import_is_explained(export, rows, flags, named):
    ran = sdssp("import", export(*rows), *flags, "--json")
    assert (ran.code, ran.out, named in ran.err) == (2, "", True), ran


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["worklist"], "sdssp setup FILE"),
        (["import", EXAMPLE / "cases.csv"], "sdssp setup FILE"),
        (["setup", "nowhere.csv"], "cannot be read"),
        (["setup", EXAMPLE / "cases.csv"], "no column for"),
        (["worklist", "--date", "2026-02-30"], "--date"),
        (["purge"], "--before DATE or --keep-days N"),
        (["purge", "--before", "2079-01-01"], "Only past cases"),
    ],
)
def test_a_command_that_cannot_run_names_the_remedy(arguments, named):
    ran = sdssp(*arguments)
    assert (ran.code, named in ran.err) == (2, True), ran
