"""Every command that writes is killed at each of its file operations, and the data is found whole.

What the files hold is read with sqlite3, gzip and zipfile alone.
"""

import gzip
import io
import os
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import time
import zipfile
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest

from harness.skipping import unavailable
from sdssp.intake.feed import Feed
from tests.hospitals import MONDAY, block, case, context, export_file, stored
from tests.store.killer import Killer
from tests.support import ROOT, sdssp

DATABASE = "sdssp.sqlite"
BLOCKS = ROOT / "data/example_hospital/blocks.csv"
SCENARIO = ROOT / "data/scenarios/worked_example.json"
HISTORY = ROOT / "data/histories/example_case_log.csv"
pytestmark = pytest.mark.slow

FORMATS = Path(__file__).parent / "formats"


@pytest.fixture(scope="module")
def killer():
    if not shutil.which("strace") or subprocess.run(["strace", "true"], capture_output=True).returncode:
        unavailable("strace is not installed, or may not trace here")
    with closing(Killer()) as killer:
        yield killer


@pytest.fixture
def scratch():
    """In memory if possible, or most of the time goes on waiting for the disk."""
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None) as folder:
        yield Path(folder)


def hospital():
    stored([block()], [case("OLD", day=MONDAY), case("W1")])


def backup_of_another(folder, name):
    stored([block("OR 9")], [case(name)])
    assert sdssp("backup", folder / name).code == 0
    (folder / DATABASE).unlink()
    return folder / name


def existing(folder, name):
    (folder / name).write_text("an earlier file")
    return folder / name


# Each of these lays out a folder, and returns the command to kill.


def first_setup(folder):
    return "setup", BLOCKS


def later_setup(folder):
    hospital()
    return "setup", BLOCKS


def an_import(folder):
    hospital()
    (folder / "cases.csv").write_bytes(export_file([case("W1", minutes=45), case("W2")]))
    return "import", folder / "cases.csv", "--as-of", MONDAY


def migration(folder):
    shutil.copyfile(FORMATS / "version-1.db", folder / DATABASE)
    return "backup", existing(folder, "saved")


def backup(folder):
    hospital()
    return "backup", existing(folder, "saved")


def first_restore(folder):
    return "restore", backup_of_another(folder, "A")


def second_wrong_restore(folder):
    first, second = backup_of_another(folder, "A"), backup_of_another(folder, "B")
    hospital()
    sdssp("restore", first)
    first.unlink()
    return "restore", second


def undo_of_a_restore(folder):
    wrong = backup_of_another(folder, "A")
    hospital()
    sdssp("restore", wrong)
    wrong.unlink()
    return "restore", folder / f"{DATABASE}.before-restore"


def purge(folder):
    undo_of_a_restore(folder)
    stored([block("OR 9")], [case("OLD", day=MONDAY)])
    return "purge", "--before", "2026-03-03"


def fit(folder):
    files = "--out", existing(folder, "out"), "--left-out", existing(folder, "rows")
    return "fit", HISTORY, "--horizon=2", "--capacity=4", *files


def backtest(folder):
    return "backtest", *fit(folder)[1:]


def compare(folder):
    return "compare", SCENARIO, "--report", existing(folder, "out"), "--spreadsheet", existing(folder, "xlsx")


def tables_of(connection):
    """Without the clock's times and the notes of restores, which differ from run to run."""
    assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    names = [name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
    found = {name: set(connection.execute(f"SELECT * FROM {name}")) for name in names}
    if found:
        found["audit"] = {row[2:] for row in found["audit"] if row[3] != "restored a backup"}
        found["documents"] = {row for row in found["documents"] if row[0] != "feed"}
        found["events"] = {row[:5] + row[6:] for row in found.get("events", ())}
        found["sign_outs"] = {row[0] for row in found.get("sign_outs", ())}
    return found


def content(path):
    data = path.read_bytes()
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            return {name: book.read(name) for name in book.namelist() if not name.startswith("docProps")}
    if data.startswith(b"\x1f\x8b"):
        with closing(sqlite3.connect(":memory:")) as connection:
            connection.deserialize(gzip.decompress(data))
            return tables_of(connection)
    return data


def holdings(folder):
    """{name: content}. The database is opened in a copy, so that the product gets to recover the real one."""
    aside = Path(shutil.copytree(folder, f"{folder}-aside"))
    with closing(sqlite3.connect(aside / DATABASE)) as connection:
        found = {DATABASE: tables_of(connection)}
    for path in aside.iterdir():
        if path.name not in (DATABASE, f"{DATABASE}-journal") and not path.name.startswith("."):
            found[path.name] = content(path)
    shutil.rmtree(aside)
    return found


@pytest.mark.parametrize(
    "lay_out",
    [
        *(first_setup, later_setup, an_import, migration, backup),
        *(first_restore, second_wrong_restore, undo_of_a_restore, purge),
        *(fit, backtest, compare),
    ],
)
def test_a_kill_at_any_file_operation_leaves_the_data_whole(lay_out, killer, scratch, monkeypatch):
    folder, start = scratch / "data", scratch / "start"
    folder.mkdir()
    monkeypatch.setenv("SDSSP_DATABASE_URL", f"sqlite:///{folder / DATABASE}")
    command = lay_out(folder)
    shutil.copytree(folder, start)

    def afresh():
        shutil.rmtree(folder)
        shutil.copytree(start, folder)
        return command

    old = holdings(folder)
    assert killer.warm_up(command) == 0
    operations = killer.operations(afresh())
    new = holdings(folder)
    assert new != old
    assert any("sync" in call for call, *_ in operations), "a power cut could lose what was written"
    if new[DATABASE] != old[DATABASE]:
        assert any("write" in call and f"{DATABASE}>" in line for call, _, line in operations)

    tried_from = []
    for call, use, line in operations:
        assert killer.kill(afresh(), call, use) == -signal.SIGKILL, line
        found = holdings(folder)
        assert all(found[name] in (old.get(name), new.get(name)) for name in found), line
        if command[0] == "restore":
            assert all(each in found.values() for each in old.values() if each), line
        else:
            assert found.keys() >= old.keys(), line
        if (state := (found, len(list(folder.iterdir())), call)) in tried_from:
            continue
        tried_from.append(state)
        assert sdssp(*command).code == 0, line
        again = holdings(folder)
        if command[0] == "purge":  # its audit entry says how many it found
            again[DATABASE]["audit"] = new[DATABASE]["audit"]
            assert again.keys() == {path.name for path in folder.iterdir()}, line
        assert again == new, line


@pytest.mark.parametrize("kind", ["export", "releases", "refused"])
def test_a_watcher_that_is_killed_at_any_step_takes_its_file_once(kind, killer, scratch, monkeypatch):
    folder, start = scratch / "data", scratch / "start"
    (folder / "incoming").mkdir(parents=True)
    monkeypatch.setenv("SDSSP_DATABASE_URL", f"sqlite:///{folder / DATABASE}")
    today = date.today()
    day = today + timedelta(7)
    stored([block(weekday=day.weekday())], [case(day=day)], today)
    files = {
        "export": export_file([case(day=day), case("W2", day=day)]),
        "releases": f"room,date,status\nOR 1,{day},Released".encode(),
        "refused": b"one,two\n1,2",
    }
    (folder / "incoming/file.csv").write_bytes(files[kind])
    os.utime(folder / "incoming/file.csv", (time.time() - 61,) * 2)
    shutil.copytree(folder, start)
    command = "watch", folder / "incoming", "--once"

    def afresh():
        shutil.rmtree(folder)
        shutil.copytree(start, folder)
        return command

    def result():
        with closing(sqlite3.connect(folder / DATABASE)) as connection:
            found = tables_of(connection)
        with context().database.reading() as records:
            feed = records.get(Feed)
        files = [path.relative_to(folder) for path in folder.rglob("*.csv")]
        return found, len(feed.imported), len(feed.refusals), files

    assert killer.warm_up(command) == 0
    operations = killer.operations(afresh())
    whole = result()
    assert whole[1:3] == ((0, 1) if kind == "refused" else (1, 0))
    assert any("file.csv" in line for *_, line in operations)
    for call, use, line in operations:
        if call.startswith("pwrite") and use > 1:
            continue  # the test above kills between each two of SQLite's writes
        assert killer.kill(afresh(), call, use) == -signal.SIGKILL, line
        assert sdssp(*command).code == 0, line
        assert result() == whole, line
