"""What a restore replaces is kept, whatever is tried next."""

import gzip
import stat
from datetime import timedelta

import pytest

from sdssp.actions.upkeep import make_backup, restore
from sdssp.store import backup
from sdssp.store.records import Records
from tests.hospitals import FRIDAY, MONDAY, block, case, context, everything, stored
from tests.support import sdssp


def case_ids(database=None):
    return [row[0] for row in everything(database)["cases"]]


def copies():
    found = context().database.path.parent.glob("*before-restore*")
    return {it.suffix: case_ids(backup.unpack(it.read_bytes(), "")) for it in found}


@pytest.fixture
def wrong(tmp_path):
    """Two backups of other hospitals. The database holds OLD and MINE."""
    for name in "AB":
        (tmp_path / name).write_bytes(make_backup(stored([block()], [case(name)])))
        context().database.path.unlink()
    stored([block()], [case("OLD", day=MONDAY), case("MINE")])
    return tmp_path / "A", tmp_path / "B"


def undo():
    return sdssp("restore", f"{context().database.path}.before-restore")


def test_an_undo_that_is_interrupted_can_be_tried_again(wrong, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    sdssp("restore", wrong[0])
    with monkeypatch.context() as patch:
        patch.setattr(Records, "note", interrupt)
        assert undo().code == 130
    for _ in range(3):
        assert (undo().code, case_ids()) == (0, ["MINE", "OLD"])
        assert copies() == {".before-restore": ["MINE", "OLD"], ".before-restore-1": ["A"]}


def test_a_second_wrong_restore_does_not_cost_the_original(wrong):
    sdssp("restore", wrong[0])
    assert "before-restore-1" in sdssp("restore", wrong[1]).out
    assert copies() == {".before-restore": ["A"], ".before-restore-1": ["MINE", "OLD"]}
    assert {stat.S_IMODE(it.stat().st_mode) for it in context().database.path.parent.iterdir()} == {0o600}


def test_the_same_wrong_restore_twice_is_still_one_undo_away(wrong):
    assert [sdssp("restore", wrong[0]).code, sdssp("restore", wrong[0]).code, undo().code] == [0, 0, 0]
    assert case_ids() == ["MINE", "OLD"]


def test_without_room_for_the_copy_nothing_is_replaced(wrong):
    copy = context().database.path.with_suffix(".sqlite.before-restore")
    copy.symlink_to(copy)
    ran = sdssp("restore", wrong[0])
    assert (ran.code, case_ids()) == (2, ["MINE", "OLD"])


def test_a_purge_takes_only_the_old_cases_out_of_a_copy(wrong):
    restore(context(), wrong[0].read_bytes(), "A")
    assert sdssp("purge", "--before", FRIDAY - timedelta(1)).code == 0
    assert copies() == {".before-restore": ["MINE"]}
    (copy,) = context().database.path.parent.glob("*before-restore")
    assert b"OLD" not in gzip.decompress(copy.read_bytes())
