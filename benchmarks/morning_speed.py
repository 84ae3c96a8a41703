"""A large hospital's morning: the import, the worklist and an accept, with one and ten times the history.

python -m benchmarks.morning_speed

The hospital is synthetic: 60 rooms, 20 owners, 30 open dates, 300 waiting cases, and 100,000 or 1,000,000
past ones, in a SQLite file. The daily import reads a CSV file of the coming dates with one more day's
bookings. Each figure is the median of five runs, each on a fresh copy of the database and in a fresh
process, so nothing is cached. Loading Python's modules is not timed. The worklist includes its sentences.
"""

import multiprocessing
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.timing import report, seconds
from sdssp.actions.decisions import accept
from sdssp.actions.desk import Desk
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import save_blocks
from sdssp.cases.case import Case
from sdssp.model.people import Person, Role
from sdssp.reports.spreadsheet import csv_file
from sdssp.reports.worklist import advice_rows
from sdssp.schedule.blocks import WeeklyBlock
from sdssp.schedule.export_file import read_export
from sdssp.schedule.hospital import Hospital
from sdssp.schedule.synthetic import Habit, SchedulingSystem, export_rows, requests
from sdssp.store.database import open_database

YESTERDAY, TODAY = date(2026, 3, 2), date(2026, 3, 3)
ROOMS, OWNERS, OPEN_DATES, WAITING, PAST = 60, 20, 30, 300, 100_000


def desk_on(path: Path, today: date = TODAY) -> Desk:
    return Desk(Person("Benchmark", Role.ADMINISTRATOR), open_database(f"sqlite:///{path}"), today)


def import_file(desk: Desk, data: bytes) -> None:
    import_export(desk, read_export(data, read_rules(desk)), as_of=desk.today)


def make_hospital() -> tuple[Hospital, list[Case], list[Case], list[Case]]:
    """With its past cases, and the coming ones as of yesterday and today."""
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
    with desk_on(path).database.writing() as records:
        for copy in range(1, times):
            back = timedelta(weeks=157 * copy)
            records.add_cases(
                [
                    it._replace(case_id=f"{it.case_id}-{copy}", surgery_date=it.surgery_date - back)
                    for it in past
                ]
            )


def time_import(path: Path, data: bytes) -> float:
    return seconds(partial(import_file, desk_on(path), data), repeats=1)


def time_worklist(path: Path) -> float:
    start = time.perf_counter()
    morning = read_morning(desk_on(path))
    rows = advice_rows(morning.worklist, morning.schedule)
    assert len(rows) == WAITING
    return time.perf_counter() - start


def time_accept(path: Path, cases: slice) -> float:
    advice = read_morning(desk_on(path)).worklist.having("place")[cases]
    return seconds(partial(accept, desk_on(path), advice), repeats=1)


def afresh(work: Callable[..., float], path: Path, *arguments: object) -> float:
    times = []
    for _ in range(5):
        copy = Path(shutil.copy(path, path.with_name("copy")))
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            times.append(pool.submit(work, copy, *arguments).result())
    return statistics.median(times)


def main() -> None:
    hospital, past, earlier, now = make_hospital()
    daily, whole = csv_file(export_rows(now)), csv_file(export_rows(past + now))
    print(f"{ROOMS} rooms, {len(now):,} coming cases, of which {WAITING} wait")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "hospital"
        save_blocks(desk_on(path), hospital.blocks)
        first = partial(import_file, desk_on(path, YESTERDAY), csv_file(export_rows(past + earlier)))
        print(f"First import, with the fit: {seconds(first, repeats=1):.2f} s")
        taken = afresh(time_import, path, whole)
        report("Daily import of a file that repeats the whole history", f"{taken:.2f} s", "5 s", taken < 5)
        large = Path(shutil.copy(path, path.with_name("large")))
        add_older_history(large, past, 10)
        for times, file in ((1, path), (10, large)):
            print(f"With {times * PAST:,} past cases:")
            figures = {"Daily import": (afresh(time_import, file, daily), 5)}
            import_file(desk_on(file), daily)
            figures["Worklist"] = afresh(time_worklist, file), 1
            figures["Accept one"] = afresh(time_accept, file, slice(-1, None)), 0.5
            figures["Accept all"] = afresh(time_accept, file, slice(None)), 0.5
            for what, (taken, target) in figures.items():
                report(f"  {what}", f"{taken:.3f} s", f"{target} s", taken < target)


if __name__ == "__main__":
    main()
