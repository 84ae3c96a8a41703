"""A large hospital's morning: the import, the worklist and an accept, beside the last release.

python -m benchmarks.morning_speed [--release CHECKOUT] [--only million] [--runs N]

The hospitals are synthetic, with 60 rooms, 30 open dates and 300 waiting cases, in a SQLite file. One is
five demo hospitals side by side, with 200 surgeons, half as many guests again and 26 weeks of history. The
other has 20 services as owners, no surgeons, and 100,000 or 1,000,000 past cases.

The daily import reads a CSV file of the coming dates with one more day's bookings. Each figure is the median
of five runs, each on a fresh copy of the database and in a fresh process, so nothing is cached. Loading
Python's modules is not timed. The worklist includes its sentences. With a checkout of the last release, that
builds the database and this version upgrades a copy, and then the two take turns.
"""

import argparse
import os
import shutil
import sqlite3
import statistics
import subprocess
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np

from benchmarks.timing import report, seconds
from sdssp.demo import Habit, SchedulingSystem, demo_habits, demo_hospital, export_rows, requests
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.intake.setup.block_rows import block_rows
from sdssp.intake.setup.room_file import room_rows
from sdssp.intake.setup.surgeon_file import surgeon_rows
from sdssp.reports.shared.spreadsheet import csv_file

YESTERDAY, TODAY = date(2026, 3, 2), date(2026, 3, 3)
ROOMS, OWNERS, OPEN_DATES, WAITING, PAST = 60, 20, 30, 300, 100_000
STEP = Path(__file__).resolve().with_name("morning_step.py")
# For each step: the most seconds, and how many times as fast as the last release with a million past cases.
TARGETS = {"import": (5, 2), "worklist": (1, 2), "accept one": (0.5, 5), "accept all": (0.5, None)}


class Timing(NamedTuple):
    clock: float
    processor: float
    cases: float


class Install(NamedTuple):
    """A checkout of SDSSP, and its database."""

    checkout: Path
    database: Path

    def run(self, *arguments: object) -> str:
        settings = {"PYTHONPATH": str(self.checkout), "SDSSP_DATABASE_URL": f"sqlite:///{self.database}"}
        command = [sys.executable, *map(str, arguments)]
        return subprocess.check_output(command, cwd=self.checkout, env=os.environ | settings, text=True)

    def time(self, step: str, today: date, *files: Path) -> Timing:
        return Timing(*map(float, self.run(STEP, step, today, *files).split()))

    def copy(self, name: str) -> "Install":
        copy = Path(shutil.copy(self.database, self.database.with_name(name)))
        with copy.open("rb+") as file:
            os.fsync(file.fileno())  # or the first commit would wait for the whole copy to be written
        return self._replace(database=copy)


def hospital_of_surgeons() -> tuple[Hospital, list[Case], list[Case], list[Case]]:
    """With its past cases, and the coming ones as of yesterday and today. The queue is from a backlog."""
    hospital = demo_hospital(TODAY, wings=5)
    last = hospital.date_of(1 - OPEN_DATES, TODAY)
    habits = {
        code: replace(habit, without_block=1.5 * habit.without_block)
        for code, habit in demo_habits(5).items()
    }
    asked = requests(hospital, habits, TODAY - timedelta(weeks=26), last, seed=0)
    system = SchedulingSystem(hospital, asked, TODAY - timedelta(weeks=8))
    earlier, now = system.export(YESTERDAY), system.export(TODAY, since=TODAY)
    now = [case for case in now if case.surgery_date <= last]
    waiting = Random(0).sample([case for case in now if case.is_waiting], WAITING)
    now = [case for case in now if not case.is_waiting] + waiting
    coming = {case.case_id for case in now}
    past = [case for case in earlier if case.surgery_date < TODAY and case.case_id not in coming]
    return hospital, past, [case for case in earlier if case.case_id in coming], now


def hospital_of_services() -> tuple[Hospital, list[Case], list[Case], list[Case]]:
    blocks = [
        WeeklyBlock(f"OR {room + 1}", weekday, f"Service {(room + weekday) % OWNERS}", 450, 930)
        for room in range(ROOMS)
        for weekday in range(5)
    ]
    hospital = Hospital(tuple(blocks))
    habits = {f"Service {n}": Habit(50 + 6 * n, 2 + (7 * n) % 19, 0.85, 0) for n in range(OWNERS)}
    dates = hospital.calendar.date_of(-np.arange(OPEN_DATES), TODAY).tolist()
    asked = requests(hospital, habits, TODAY - timedelta(weeks=156), dates[-1], seed=0)
    system = SchedulingSystem(hospital, asked, YESTERDAY)
    earlier, now = system.export(YESTERDAY), system.export(TODAY, since=TODAY)
    past = [case for case in earlier if case.surgery_date < TODAY][-PAST:]
    assert len(past) == PAST
    # Spread over every date, and of many lengths, which is the most work.
    waiting = [
        Case(f"W{n}", dates[n % OPEN_DATES], "Dental", 30 + (35 * n) % 430, booked_on=YESTERDAY)
        for n in range(WAITING)
    ]

    def booked(cases: list[Case]) -> list[Case]:
        return [case for case in cases if case.surgery_date >= TODAY and case.room]

    return hospital, past, booked(earlier) + waiting[::2], booked(now) + waiting


def saved(path: Path, rows: list[dict]) -> Path:
    path.write_bytes(csv_file(rows))
    return path


def first_import(install: Install, hospital: Hospital, cases: list[Case]) -> None:
    folder = install.database.parent
    files = [saved(folder / "blocks.csv", block_rows(hospital.blocks))]
    if hospital.surgeons:
        files += ["--surgeons", saved(folder / "surgeons.csv", surgeon_rows(hospital.surgeons))]
        files += ["--rooms", saved(folder / "rooms.csv", room_rows(hospital))]
    install.run("-m", "sdssp", "setup", *files, "--json")
    install.time("import", YESTERDAY, saved(folder / "first.csv", export_rows(cases)))


def add_older_history(database: Path, times: int) -> None:
    """Repeat the past cases, each time three years earlier."""
    with closing(sqlite3.connect(database)) as connection, connection:
        names = [row[1] for row in connection.execute("PRAGMA table_info(cases)")]
        (last,) = connection.execute("SELECT max(rowid) FROM cases").fetchone()
        for copy in range(1, times):
            changed = {name: f"\"{name}\" || '-{copy}'" for name in ("key", "case_id")}
            changed["surgery_date"] = f"date(surgery_date, '-{157 * 7 * copy} days')"
            values = ", ".join(changed.get(name, f'"{name}"') for name in names)
            past = f"surgery_date < '{TODAY}' AND rowid <= {last} ORDER BY rowid"
            connection.execute(f"INSERT INTO cases SELECT {values} FROM cases WHERE {past}")


def time_morning(
    built: Install, earlier: list[Case], coming: list[Case], runs: int, has_ratio_targets: bool = False
) -> None:
    """`built` is this version's or the last release's, and has yesterday's export, `earlier`."""
    ours = built.copy("ours")._replace(checkout=STEP.parents[1])
    installs = [ours]
    if built.checkout != ours.checkout:
        installs.append(built.copy("theirs"))
        taken = seconds(lambda: ours.run("-m", "sdssp", "worklist", "--date", YESTERDAY), repeats=1)
        print(f"  The first command, which upgrades the database: {taken:.1f} s")
        again = saved(built.database.with_name("again.csv"), export_rows(earlier))
        learning = ours.time("import", YESTERDAY, again)
        print(f"  The first import after that, which learns the habits: {learning.clock:.2f} s")
    daily = saved(built.database.with_name("daily.csv"), export_rows(coming))
    with closing(sqlite3.connect(ours.database)) as connection:
        connection.execute("PRAGMA user_version = 0")  # the day of its last whole search for damage
        weekly = ours.copy("copy").time("import", TODAY, daily)
        connection.execute(f"PRAGMA user_version = {date.today().toordinal()}")
    print(f"  The week's one import that searches the whole file for damage: {weekly.clock:.2f} s")
    for step, (most, times) in TARGETS.items():
        files = [daily] if step == "import" else []
        turns = [
            [install.copy("copy").time(step, TODAY, *files) for install in installs] for _ in range(runs)
        ]
        now, *release = (_median(timings) for timings in zip(*turns, strict=True))
        what = f"  {step.capitalize()}, {now.cases:,.0f} cases"
        report(what, f"{now.clock:.3f} s", f"{most:g} s", now.clock < most)
        if release:
            _compare(now, release[0], times if has_ratio_targets else None)
        if step == "import":
            for install in installs:
                install.time(step, TODAY, daily)


def _median(timings: tuple[Timing, ...]) -> Timing:
    return Timing(*map(statistics.median, zip(*timings, strict=True)))


def _compare(now: Timing, release: Timing, target: int | None) -> None:
    ratio = release.clock / now.clock
    what = f"    The last release, {release.cases:,.0f} cases"
    measured = (
        f"{release.clock:.3f} s, so {ratio:.1f} times as fast; "
        f"by processor time {release.processor / now.processor:.1f} times"
    )
    if target:
        report(what, measured, f"{target} times", ratio >= target)
    else:
        print(f"{what}: {measured}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, help="a checkout of the last release")
    parser.add_argument("--only", choices=["surgeons", "services", "million"])
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    checkout = (options.release or STEP.parents[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        if options.only in (None, "surgeons"):
            print("With 200 surgeons:")
            hospital, past, earlier, now = hospital_of_surgeons()
            built = Install(checkout, Path(folder, "surgeons"))
            first_import(built, hospital, past + earlier)
            time_morning(built, earlier, now, options.runs)
        if options.only == "surgeons":
            return
        hospital, past, earlier, now = hospital_of_services()
        built = Install(checkout, Path(folder, "services"))
        first_import(built, hospital, past + earlier)
        if options.only != "million":
            print(f"With 20 services and {PAST:,} past cases:")
            time_morning(built, earlier, now, options.runs)
            whole = saved(Path(folder, "whole.csv"), export_rows(past + now))
            ours = Install(STEP.parents[1], Path(folder, "ours"))
            taken = statistics.median(
                ours.copy("copy").time("import", TODAY, whole).clock for _ in range(options.runs)
            )
            report("  Import of a file that repeats the whole history", f"{taken:.2f} s", "5 s", taken < 5)
        if options.only != "services":
            print(f"With {10 * PAST:,} past cases:")
            add_older_history(built.database, 10)
            time_morning(built, earlier, now, options.runs, has_ratio_targets=True)


if __name__ == "__main__":
    main()
