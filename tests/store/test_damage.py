"""The check finds a damaged index, and a sound copy is never called damaged."""

import shutil
import sqlite3
from contextlib import closing
from datetime import date, timedelta

import pytest

from sdssp.actions.imports import import_export
from sdssp.actions.upkeep import make_backup, restore
from sdssp.common import limits
from sdssp.forecast.demand import Demand
from sdssp.intake.export.export import Export
from sdssp.store import database
from sdssp.store.errors import DatabaseRefused
from tests.hospitals import FRIDAY, MONDAY, block, case, context, demand, everything, export_file, stored
from tests.support import outside_file, sdssp


@pytest.fixture(params=["small", "large"])
def is_large(request, monkeypatch):
    if request.param == "large":
        monkeypatch.setattr(limits, "SEARCHED_BYTES", 0)
    return request.param == "large"


def answers(opened, check=False):
    with opened.writing(check) as records:
        return (
            records.cases_between(MONDAY),
            records.cases_on([FRIDAY]),
            records.cases_named(["W1", "W2"]),
            records.get(Demand),
        )


@pytest.mark.parametrize(
    "index", ["cases_by_date", "cases_by_id", "sqlite_autoindex_cases_1", "sqlite_autoindex_documents_1"]
)
def test_a_flipped_bit_in_an_index_is_reported_or_changes_nothing(index, is_large):
    opened = stored([block()], [case(f"W{days}", day=FRIDAY + timedelta(days)) for days in range(3)]).database
    with opened.writing() as records:
        records.put(Demand(MONDAY, (demand([1]),)))
        records.add_cases([case("W1", own_key=f"key {number}") for number in range(2)])
    truth, sound, reported = answers(opened), opened.path.read_bytes(), 0
    with closing(sqlite3.connect(opened.path)) as connection:
        (page,) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = ?", [index]).fetchone()
    for place in filter(sound.__getitem__, range((page - 1) * 4096, page * 4096)):
        opened.path.write_bytes(sound[:place] + bytes([sound[place] ^ 1]) + sound[place + 1 :])
        try:
            assert (
                answers(database.Database(opened.engine, opened.name, opened.path), is_large and MONDAY)
                == truth
            ), place
        except DatabaseRefused:
            reported += 1
    assert reported > 10


def test_the_damaged_index_is_reported_by_every_command(tmp_path, is_large):
    damaged = outside_file("faults/damaged_index.sqlite")
    assert "Nothing was restored" in sdssp("restore", damaged).err
    shutil.copyfile(damaged, context().database.path)
    (tmp_path / "cases.csv").write_bytes(export_file([case()]))
    commands = [("worklist", "--date", MONDAY), ("backup", tmp_path / "b"), ("purge", "--keep-days", 0)]
    for command in [*commands, ("import", tmp_path / "cases.csv")]:
        assert "is damaged" in sdssp(*command).err
    assert context().database.path.read_bytes() == damaged.read_bytes()


def test_an_import_searches_a_large_files_old_cases_once_a_week(monkeypatch):
    monkeypatch.setattr(limits, "SEARCHED_BYTES", 0)
    manager = stored([block()], [case("ANCIENT", day=MONDAY - timedelta(900), booked_on=None), case()])
    path = manager.database.path
    path.write_bytes(path.read_bytes().replace(b"ANCIENT", b"ANCIENU", 1))
    import_export(manager, Export([case(minutes=60)]))
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(f"PRAGMA user_version = {(date.today() - timedelta(7)).toordinal()}")
    with pytest.raises(DatabaseRefused):
        import_export(manager, Export([case(minutes=45)]))


def copied_during(folder, *statements):
    """A copy of a database with W1, with the files beside it, made after these statements."""
    path = stored([block()], [case()]).database.path
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)
        shutil.copytree(path.parent, folder)
    path.unlink()
    return folder / path.name


@pytest.mark.parametrize(
    ("statements", "beside", "case_id"),
    [
        (["PRAGMA journal_mode = WAL", "UPDATE cases SET case_id = 'NEW'"], "-wal", "NEW"),
        (
            [
                *("PRAGMA cache_size = 1", "BEGIN", "UPDATE cases SET case_id = 'UNFINISHED'"),
                "INSERT INTO documents VALUES ('filler', zeroblob(500000))",
            ],
            "-journal",
            "W1",
        ),
    ],
)
def test_a_copy_is_restored_with_the_file_beside_it(statements, beside, case_id, tmp_path):
    copy = copied_during(tmp_path / "copy", *statements)
    files = {path.name: path.read_bytes() for path in copy.parent.iterdir()}
    assert files[copy.name + beside]
    assert sdssp("restore", copy, "--json").json == {"warnings": []}
    assert [restored.case_id for restored in answers(context().database)[0]] == [case_id]
    assert {path.name: path.read_bytes() for path in copy.parent.iterdir()} == files


def test_an_uploaded_wal_copy_is_restored_with_a_word_on_what_it_may_lack(tmp_path):
    copy = copied_during(tmp_path / "copy", "PRAGMA journal_mode = WAL")
    assert "-wal" in restore(context(), copy.read_bytes(), "copy")
    assert "-wal" not in restore(context(), make_backup(context()), "backup")
    assert len(everything()["cases"]) == 1


def test_the_wal_copy_is_restored():
    assert sdssp("restore", outside_file("faults/wal_copy.sqlite")).code == 0
    assert len(sdssp("worklist", "--date", MONDAY, "--json").json["cases"]) == 15
