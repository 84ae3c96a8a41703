"""Where the database lives, what it holds, and which databases are refused."""

import gzip
import sqlite3
import stat
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from harness.postgres import PASSWORD
from sdssp.actions.decisions import accept
from sdssp.actions.morning import look_back, read_morning
from sdssp.actions.setup import database_answers, has_blocks
from sdssp.actions.upkeep import make_backup, purge, restore
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.records import Entry
from sdssp.store import database, tables
from sdssp.store.case_rows import COLUMNS
from sdssp.store.errors import DatabaseAway
from tests.hospitals import FRIDAY, block, case, context, everything, export_file, stored
from tests.support import ROOT, sdssp

EXAMPLE = ROOT / "data" / "example_hospital"
OPEN = [block(owner=NOBODY)]


def every_command(folder, backup):
    (folder / "good.backup").write_bytes(backup)
    return [
        sdssp("worklist"),
        sdssp("setup", EXAMPLE / "blocks.csv"),
        sdssp("import", EXAMPLE / "cases.csv"),
        sdssp("backup", folder / "new.backup"),
        sdssp("restore", folder / "good.backup"),
        sdssp("purge", "--keep-days", 0),
    ]


def test_the_default_is_a_private_file_in_the_data_folder(monkeypatch, tmp_path):
    monkeypatch.delenv("SDSSP_DATABASE_URL")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert not has_blocks()
    assert not list(tmp_path.iterdir())  # looking creates nothing
    path = stored(OPEN, [case()]).database.path
    assert path == tmp_path / "sdssp" / "sdssp.sqlite"
    assert [stat.S_IMODE(each.stat().st_mode) for each in (path, path.parent)] == [0o600, 0o700]


def test_the_migrations_make_todays_tables(database_url):
    with context().database.writing() as records:
        migration = MigrationContext.configure(
            records.connection, opts={"version_table": tables.VERSION_TABLE}
        )
        assert compare_metadata(migration, tables.metadata) == []
        assert migration.get_current_revision() == tables.VERSION
    assert sorted(tables.cases.c.keys()) == sorted(COLUMNS)
    assert tuple(tables.audit.c.keys())[1:] == Entry._fields


def test_no_other_column_of_an_export_is_stored(tmp_path):
    stored(OPEN, [case()])
    heading, row = export_file([case("W2")]).decode("utf-8-sig").splitlines()
    (tmp_path / "cases.csv").write_text(f"{heading},Patient Name,MRN,Diagnosis\n{row},Zebedee,998877,Hernia")
    assert sdssp("import", tmp_path / "cases.csv", "--json").json["added"] == 1
    content = context().database.path.read_bytes()
    assert b"W2" in content
    assert not [word for word in (b"Zebedee", b"998877", b"Hernia") if word in content]


def test_a_purge_removes_old_cases_from_tables_trail_and_file(database_url):
    manager = stored(OPEN, [case("OLD-CASE"), case("NEW-CASE", day=FRIDAY + timedelta(7))])
    accept(manager, read_morning(manager).worklist.advice)
    restore(manager, make_backup(manager), "backup")  # leaves a copy beside a SQLite file
    assert purge(replace(manager, today=FRIDAY + timedelta(3)), FRIDAY + timedelta(1)) == 1
    assert "OLD-CASE" not in repr(everything())
    assert "NEW-CASE" in [entry.case_id for entry in look_back(manager, 0).trail]
    if path := manager.database.path:
        assert list(path.parent.iterdir()) == [path]
        assert b"OLD-CASE" not in path.read_bytes()
    assert b"OLD-CASE" not in gzip.decompress(make_backup(manager))


DAMAGE = {
    "not a database": lambda data: b"room,weekday\n" * 500,
    "cut short": lambda data: data[: len(data) // 2],
    "a page overwritten": lambda data: data[:-8192] + b"\xff" * 4096 + data[-4096:],
    "a letter in the set-up": lambda data: data.replace(b'"blocks":[', b'"blocks":x'),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_database_is_refused_untouched(damage, tmp_path):
    manager = stored(OPEN, [case(f"W{number}") for number in range(500)])
    backup, path = make_backup(manager), manager.database.path
    path.write_bytes(damaged := DAMAGE[damage](path.read_bytes()))
    for ran in every_command(tmp_path, backup):
        assert (ran.code, "is damaged, and has been left untouched" in ran.err) == (2, True), ran
    assert path.read_bytes() == damaged
    assert not database_answers()

    path.rename(tmp_path / "aside")  # as the message says
    assert sdssp("restore", tmp_path / "good.backup").code == 0
    assert len(everything()["cases"]) == 500


def test_a_database_of_a_newer_version_is_refused_untouched(database_url, tmp_path):
    manager = stored(OPEN, [case()])
    backup, before = make_backup(manager), everything()

    def set_version(version):
        with manager.database.engine.begin() as connection:
            connection.exec_driver_sql(f"UPDATE {tables.VERSION_TABLE} SET version_num = '{version}'")

    set_version(int(tables.VERSION) + 1)
    for ran in every_command(tmp_path, backup):
        assert (ran.code, "written by a newer version" in ran.err) == (2, True), ran
    set_version(tables.VERSION)
    assert everything() == before


def test_another_programs_database_is_refused_untouched():
    path = context().database.path
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("CREATE TABLE recipes (name)")
    before = path.read_bytes()
    assert "belongs to another program" in sdssp("setup", EXAMPLE / "blocks.csv").err
    assert path.read_bytes() == before


@pytest.mark.parametrize("url", ["nonsense", "mysql://user:secret@localhost/db", "sqlite://"])
def test_an_address_that_is_not_understood_is_not_repeated(url, monkeypatch):
    monkeypatch.setenv("SDSSP_DATABASE_URL", url)
    ran = sdssp("worklist")
    assert (ran.code, "is not understood" in ran.err, "secret" in ran.err) == (2, True, False)


def test_a_writer_that_cannot_get_its_turn_is_told_to_try_again(database_url, monkeypatch):
    manager = stored(OPEN, [case()])
    advice = read_morning(manager).worklist.advice
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.1)
    with manager.database.writing(), pytest.raises(DatabaseAway, match="busy"):
        accept(manager, advice)
    assert accept(manager, advice)


def test_a_server_that_is_away_is_reported_and_used_again_when_back(postgres, postgres_url):
    manager = stored(OPEN, [case()])
    advice = read_morning(manager).worklist.advice
    postgres.stop()
    try:
        assert not database_answers()
        with pytest.raises(DatabaseAway, match="not answering") as refusal:
            accept(manager, advice)
        assert PASSWORD not in str(refusal.value)
    finally:
        postgres.start()
    assert [other.case_id for other in accept(manager, advice)] == ["W1"]
