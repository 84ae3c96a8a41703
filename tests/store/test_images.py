"""Backups on a Python whose sqlite3 has no serialize or deserialize."""

import sqlite3
import tempfile
from contextlib import closing
from functools import partial

import pytest

from tests.hospitals import block, case, context, everything, send, stored
from tests.support import sdssp


class OlderConnection(sqlite3.Connection):
    def __getattribute__(self, name):
        if name.endswith("serialize"):
            raise AttributeError(name)
        return super().__getattribute__(name)


@pytest.fixture(autouse=True)
def older_python(monkeypatch, tmp_path):
    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, factory=OlderConnection))
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    stored([block()], [case()])
    yield
    assert not list((tmp_path / "scratch").iterdir())


def test_a_backup_is_made_and_restored(tmp_path):
    before = everything()["cases"]
    assert sdssp("backup", tmp_path / "saved").code == 0
    send([case(), case("W2")])
    assert sdssp("restore", tmp_path / "saved").code == 0
    assert everything()["cases"] == before


def test_a_copy_with_its_wal_file_and_another_page_size_is_restored(tmp_path):
    (tmp_path / "copy").write_bytes(context().database.path.read_bytes())
    with closing(sqlite3.connect(tmp_path / "copy", isolation_level=None)) as copy:
        copy.executescript(
            "PRAGMA page_size=1024; VACUUM; PRAGMA journal_mode=WAL; UPDATE cases SET minutes=77"
        )
        assert sdssp("restore", tmp_path / "copy").code == 0
    assert 77 in everything()["cases"][0]


def test_a_damaged_copy_is_refused(tmp_path):
    (tmp_path / "copy").write_bytes(context().database.path.read_bytes()[:5000])
    assert "is damaged" in sdssp("restore", tmp_path / "copy").err
