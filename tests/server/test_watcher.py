"""`sdssp watch`, on real folders."""

import logging
import os
import stat
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta

import pytest

from sdssp.actions.finding import TimeWanted, find_time
from sdssp.actions.morning import look_back, read_freshness
from sdssp.actions.setup import add_block_change, read_setup, save_blocks
from sdssp.common import limits
from sdssp.common.roles import Role
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.server import watcher
from sdssp.server.folder import Folder
from sdssp.server.mail.sending import Round
from sdssp.server.watcher import Watcher
from sdssp.store import tables
from tests.databases import database_url, postgres, postgres_url  # noqa: F401
from tests.hospitals import block, context, everything
from tests.support import sdssp

TODAY = date.today()
DAY = TODAY + timedelta(7)
HEAD = "case_id,surgery_date,booked_on,service,room,minutes,status,Patient Name"


def manager(role=Role.ADMINISTRATOR):
    return context(role, TODAY)


def export(*names, booked_on=TODAY - timedelta(3), more=()):
    rows = [f"{name},{DAY},{booked_on},Urology,,60,Scheduled,Zebedee Quill" for name in names]
    return "\n".join([HEAD, *rows, *more])


def drop(folder, text, name="cases.csv", age=61):
    (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
    os.utime(folder / name, (time.time() - age,) * 2)


def watch(folder, *dropped, **options):
    if dropped:
        drop(folder, *dropped, **options)
    return sdssp("watch", folder, "--once", "--json").json


def worklist():
    return sdssp("worklist", "--json").json


def waiting():
    return sorted(advice["case_id"] for advice in worklist()["cases"])


def mails():
    with manager().database.reading() as records:
        return [repr(row) for row in records.rows(tables.outbox.select())]


def schedule_data():
    stored = everything()
    stored["documents"] = [row for row in stored["documents"] if row[0] != "feed"]
    return {name: rows for name, rows in stored.items() if name != "outbox"}


def set_up():
    halves = [("Eyes", 450, 720), ("Hips", 720, 930)]
    weekday = DAY.weekday()
    blocks = [block("OR 2", owner, weekday, start=start, end=end) for owner, start, end in halves]
    save_blocks(manager(), [block("OR 1", "Cardiac", weekday), *blocks])


@pytest.fixture
def folder(own_database, tmp_path, monkeypatch):
    """Alerts are set up, but stay in the outbox."""
    monkeypatch.setenv("SDSSP_SMTP_URL", "smtp://127.0.0.1")
    monkeypatch.setenv("SDSSP_MAIL_FROM", "sdssp@hospital.example")
    monkeypatch.setenv("SDSSP_ALERTS_TO", "it@hospital.example")
    monkeypatch.setattr(watcher, "send_due_mail", lambda *_: Round(0, []))
    factory = logging.getLogRecordFactory()
    set_up()
    yield tmp_path
    logging.setLogRecordFactory(factory)


def test_exports_are_imported_oldest_first_and_deleted(folder):
    drop(folder, export("A"), "z.csv", age=63)
    drop(folder, export("A", "B"), "a.TXT")
    assert watch(folder)["imported"] == ["z.csv", "a.TXT"]
    assert (waiting(), list(folder.iterdir()), mails()) == (["A", "B"], [], [])
    assert "1 min ago" in read_freshness(manager(Role.VIEWER)).age


def test_what_is_no_table_or_may_be_unfinished_is_left_alone(folder, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    drop(elsewhere, export("A"))
    (folder / "link.csv").symlink_to(elsewhere / "cases.csv")
    (folder / "old.csv").mkdir()
    for name in ("cases.csv.part", ".cases.csv", "~$cases.xlsx", "cases.pdf"):
        drop(folder, export("A"), name)
    drop(folder, "Exports, from the scheduling system\ngo here, please", "README.txt")
    drop(folder, export("A"), "young.csv", age=50)
    before = sorted(folder.iterdir())
    assert watch(folder) == {"imported": [], "refused": [], "warnings": []}
    assert (sorted(folder.iterdir()), (elsewhere / "cases.csv").exists()) == (before, True)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux grants leases")
def test_a_file_is_not_read_while_it_grows_or_its_writer_has_it_open(folder, monkeypatch):
    now, watched = [0], Folder(folder)
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def whole_after(seconds):
        now[0] += seconds
        return [file.name for file in watched.whole_files(once=False)]

    for text in ("", export("A"), export("A", "B")):
        drop(folder, text, age=0)
        assert whole_after(0) == whole_after(limits.STILL_SECONDS - 1) == []
    with (folder / "cases.csv").open("a"):
        assert whole_after(3600) == []
    assert whole_after(0) == ["cases.csv"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (
            export("A", more=[f"SECRET-9,Zebedee,{TODAY},Urology,OR 1,60,Scheduled,Quill"]),
            "rows cannot be read",
        ),
        (export("SECRET-9", booked_on=TODAY - timedelta(30)), "older"),
        (f"surgery_date,room,minutes,status\n{DAY},OR 1,60,Cancelled", "columns"),
        (f"surgery_date,room,status,Patient Name\n{DAY},OR 1,Cancelled,Zebedee Quill", "columns"),
        (b"PK\3\4 half a workbook", "cannot be read"),
        ("", "cannot be read"),
        (f"room,date,status\nOR 1,{DAY},Closed\nOR 77,{DAY},Closed", "Line 3: The room"),
        (f"room,date,status\nOR 1,{DAY},Closed\nOR 2,{DAY},Perhaps", "Line 3: The status"),
        (f"room,date,status\nOR 1,{DAY},Closed\nOR 2,soon,Closed", "Line 3"),
    ],
)
def test_a_refused_file_changes_nothing_and_is_reported_once_without_a_case(folder, text, reason):
    watch(folder, export("A"))
    before = schedule_data()
    drop(folder, text, "bad.csv")
    ran = sdssp("watch", folder, "--once")
    watch(folder)
    assert (ran.code, schedule_data()) == (0, before)
    assert [path.relative_to(folder).as_posix() for path in folder.rglob("*.csv")] == ["refused/bad.csv"]
    assert stat.S_IMODE((folder / "refused").stat().st_mode) == 0o700
    (warning,) = [line for line in worklist()["warnings"] if "bad.csv" in line]
    (mail,) = mails()
    assert reason in warning and reason in mail and "bad.csv" in mail
    assert not any(word in ran.out + repr(everything()) for word in ("SECRET", "Zebedee", "Quill"))
    assert not read_freshness(manager(Role.VIEWER)).refused
    watch(folder, export("A", "B"), "bad.csv")
    assert not any("bad.csv" in line for line in worklist()["warnings"])


def test_refused_files_stay_seven_days_and_a_run_of_them_floods_nobody(folder):
    for number in range(limits.REFUSAL_MAILS_A_DAY + 2):
        watch(folder, f"one,two\n{number},2", age=9 * 86400)
    assert len(mails()) == limits.REFUSAL_MAILS_A_DAY
    first, *others = sorted((folder / "refused").iterdir())
    os.utime(first, (time.time() - 7.1 * 86400,) * 2)
    watch(folder)
    assert sorted((folder / "refused").iterdir()) == others
    assert len(others) == limits.REFUSAL_MAILS_A_DAY + 1


def test_without_a_database_or_a_schedule_files_wait(folder, monkeypatch):
    drop(folder, export("A"))
    manager().database.path.write_bytes(b"damaged" * 1000)
    assert sdssp("watch", folder, "--once").code == 2
    manager().database.path.unlink()
    assert "no block schedule" in sdssp("watch", folder, "--once").err
    assert [path.name for path in folder.iterdir()] == ["cases.csv"]
    assert "cannot be read" in sdssp("watch", folder / "nowhere", "--once").err


def running():
    blocks = read_setup(manager()).blocks_on(DAY)
    return [(part.room, part.owner, part.start, part.end) for part in blocks]


def test_releases_and_closures_change_single_dates_and_can_be_taken_back(folder):
    usual, blocks = running(), read_setup(manager()).blocks
    watch(folder, f"Theatre;Date;Status;Owner\nor 1;{DAY};Closed;\nOR 2;{DAY};Released;Hips")
    assert running() == [("OR 2", "Eyes", 450, 720), ("OR 2", "", 720, 930)]
    hospital = read_setup(manager())
    assert (hospital.blocks, len(hospital.blocks_on(DAY + timedelta(7)))) == (blocks, 3)
    watch(folder, f"ID,room,date,start,end,status\n7,OR 1,{DAY},07:30,10:00,Released\n8,OR 2,{DAY},,,Active")
    assert running() == [("OR 1", "", 450, 600), *usual[1:]]
    watch(folder, f"room,date,status\nOR 1,{DAY},Reinstated")
    assert (running(), read_setup(manager()).changes) == (usual, ())


def test_a_row_with_an_end_date_lasts_and_keeps_to_its_weekday(folder):
    save_blocks(manager(), [block(weekday=weekday) for weekday in range(7)])
    last = DAY + timedelta(7)
    watch(folder, f"room,weekday,date,end date,status\nOR 1,{DAY:%a},{DAY},{last},Closed")
    assert [change.date for change in read_setup(manager()).changes] == [DAY, last]
    watch(folder, f"room,date,end date,status\nOR 1,{DAY},{last},Closed")
    assert len(read_setup(manager()).changes) == 8


def test_a_file_opens_no_time_that_a_person_closed_or_that_is_another_owners(folder):
    add_block_change(manager(), BlockChange(DAY, "OR 1", "closed"))
    before = running()
    rows = [f"OR 1,{DAY},Released,", f"OR 1,{DAY},Active,", f"OR 2,{DAY},Released,Cardiac"]
    assert watch(folder, "\n".join(["room,date,status,owner", *rows]))["imported"]
    assert running() == before


def test_an_edit_that_is_undone_the_same_day_is_not_taken_for_an_older_export(folder):
    first, added = export("A", "B"), f"C,{DAY},{TODAY},Urology,,60,Scheduled,X"
    longer = first.replace(",60,", ",90,", 1)
    for text in (first, longer, first, f"{first}\n{added}", first.replace(",60,", ",75,", 1)):
        assert watch(folder, text, age=61)["imported"], text
    assert watch(folder, export("A", "B", booked_on=TODAY - timedelta(9)))["refused"]


def test_an_export_that_waited_in_the_folder_keeps_its_day_and_the_silence_is_reported_once(folder):
    drop(folder, export("A", booked_on=TODAY - timedelta(20)), age=0)
    assert sdssp("import", folder / "cases.csv", "--as-of", TODAY - timedelta(12)).code == 0
    text = export("A", "B", booked_on=TODAY - timedelta(20))
    assert "overdue" in watch(folder, text, age=10 * 86400)["warnings"][0]
    assert watch(folder)["warnings"] == []
    found = find_time(manager(Role.VIEWER), TimeWanted(60, service="Urology"))
    for warnings in worklist()["warnings"], found.warnings:
        assert ["stale" in warnings[0], "overdue" in warnings[1]] == [True, True]
    assert len(mails()) == 1
    watch(folder, export("A", "B", "C"))
    assert read_freshness(manager()).warnings == []


def test_the_same_file_again_does_not_make_the_data_look_fresher(folder):
    watch(folder, export("A"))
    first = read_freshness(manager()).feed.fresh_at
    watch(folder, export("A"))
    assert read_freshness(manager()).feed.fresh_at == first < datetime.now(UTC)
    assert "nothing newer" in read_freshness(manager()).age


def test_two_watchers_take_each_file_once(folder, database_url):  # noqa: F811
    set_up()
    for number in range(4):
        drop(folder, export(*"ABCD"[: number + 1]), f"{number}.csv", age=65 - number)
    drop(folder, "one,two\n1,2", "bad.csv")
    with ThreadPoolExecutor() as pool:
        passes = list(pool.map(lambda _: list(Watcher(folder).take_files(once=True)), range(2)))
    assert sorted(name for taken in passes for name, _ in taken) == [
        *(f"{n}.csv" for n in range(4)),
        "bad.csv",
    ]
    assert [entry.action for entry in look_back(manager(), 1).trail].count("imported") == 4
    assert (waiting(), len(mails())) == (list("ABCD"), 1)
    assert [path.name for path in folder.rglob("*.csv")] == ["bad.csv"]
