"""A large hospital's morning: the import, the worklist and an accept, with one and ten times the history.

python -m benchmarks.morning_speed

Both hospitals are synthetic, with 60 rooms, 30 open dates and 300 waiting cases, in a SQLite file. One is
five demo hospitals side by side, with 200 surgeons, half as many guests again and 26 weeks of history. The
other has 20 services as owners, no surgeons, and 100,000 or 1,000,000 past cases.

The daily import reads a CSV file of the coming
dates with one more day's bookings. Each figure is the median of five runs, each on a fresh copy of the
database and in a fresh process, so nothing is cached. Loading Python's modules is not timed. The worklist
includes its sentences.
"""

import multiprocessing
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from random import Random

import numpy as np

from benchmarks.timing import report, seconds
from sdssp.actions.context import Context
from sdssp.actions.decisions import accept
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.morning import read_morning
from sdssp.actions.simulate import set_up
from sdssp.common.roles import Person, Role
from sdssp.demo import (
    Habit,
    SchedulingSystem,
    demo_habits,
    demo_hospital,
    export_rows,
    requests,
)
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.intake.export.export_file import read_export
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.reports.today.worklist_rows import advice_rows
from sdssp.store.database import open_database

YESTERDAY, TODAY = date(2026, 3, 2), date(2026, 3, 3)
ROOMS, OWNERS, OPEN_DATES, WAITING, PAST = 60, 20, 30, 300, 100_000


def context_on(path: Path, today: date = TODAY) -> Context:
    return Context(Person("Benchmark", Role.ADMINISTRATOR), open_database(f"sqlite:///{path}"), today)


def import_file(context: Context, data: bytes) -> None:
    import_export(context, read_export(data, read_rules(context)), as_of=context.today)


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
    kept = {case.case_id for case in now}
    past = [case for case in earlier if case.surgery_date < TODAY and case.case_id not in kept]
    return hospital, past, [case for case in earlier if case.case_id in kept], now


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


def add_older_history(path: Path, past: list[Case], times: int) -> None:
    with context_on(path).database.writing() as records:
        for copy in range(1, times):
            back = timedelta(weeks=157 * copy)
            records.add_cases(
                [
                    case._replace(case_id=f"{case.case_id}-{copy}", surgery_date=case.surgery_date - back)
                    for case in past
                ]
            )


def time_import(path: Path, data: bytes) -> float:
    return seconds(partial(import_file, context_on(path), data), repeats=1)


def time_worklist(path: Path) -> float:
    start = time.perf_counter()
    morning = read_morning(context_on(path))
    rows = advice_rows(morning.worklist, morning.schedule)
    assert len(rows) == WAITING
    return time.perf_counter() - start


def time_accept(path: Path, cases: slice) -> float:
    advice = read_morning(context_on(path)).worklist.having("place")[cases]
    return seconds(partial(accept, context_on(path), advice), repeats=1)


def afresh(work: Callable[..., float], path: Path, *arguments: object) -> float:
    times = []
    for _ in range(5):
        copy = Path(shutil.copy(path, path.with_name("copy")))
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            times.append(pool.submit(work, copy, *arguments).result())
    return statistics.median(times)


def first_import(path: Path, hospital: Hospital, cases: list[Case]) -> None:
    set_up(context_on(path), hospital)
    first = partial(import_file, context_on(path, YESTERDAY), csv_file(export_rows(cases)))
    print(f"  First import of {len(cases):,} cases, with the fit: {seconds(first, repeats=1):.2f} s")


def time_morning(path: Path, coming: list[Case]) -> None:
    daily = csv_file(export_rows(coming))
    figures = {f"Daily import of {len(coming):,} cases": (afresh(time_import, path, daily), 5.0)}
    import_file(context_on(path), daily)
    figures["Worklist"] = afresh(time_worklist, path), 1
    figures["Accept one"] = afresh(time_accept, path, slice(-1, None)), 0.5
    figures["Accept all"] = afresh(time_accept, path, slice(None)), 0.5
    for what, (taken, target) in figures.items():
        report(f"  {what}", f"{taken:.3f} s", f"{target:g} s", taken < target)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print("With 200 surgeons:")
        hospital, past, earlier, now = hospital_of_surgeons()
        first_import(Path(folder, "surgeons"), hospital, past + earlier)
        time_morning(Path(folder, "surgeons"), now)

        print(f"With 20 services and {PAST:,} past cases:")
        hospital, past, earlier, now = hospital_of_services()
        path = Path(folder, "services")
        first_import(path, hospital, past + earlier)
        taken = afresh(time_import, path, csv_file(export_rows(past + now)))
        report("  Daily import of a file that repeats the whole history", f"{taken:.2f} s", "5 s", taken < 5)
        large = Path(shutil.copy(path, path.with_name("large")))
        time_morning(path, now)
        print(f"With {10 * PAST:,} past cases:")
        add_older_history(large, past, 10)
        time_morning(large, now)


if __name__ == "__main__":
    main()
