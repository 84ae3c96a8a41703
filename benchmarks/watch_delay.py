"""How soon an export that is dropped into the watched folder is on the worklist.

python -m benchmarks.watch_delay

The synthetic demo hospital, in a SQLite file, with a real `sdssp watch`. Each of three exports has one more
waiting case. The time runs from writing the file until a worklist has that case. Then the set-up is read
beside 20,000 releases.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from benchmarks.timing import report, seconds
from sdssp.actions.context import Context, local_context
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import read_setup
from sdssp.actions.simulate import set_up
from sdssp.demo import SchedulingSystem, demo_habits, demo_hospital, export_rows, requests
from sdssp.hospital.case import Case
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.intake.export.export import Export
from sdssp.reports.shared.spreadsheet import csv_file

TARGET_SECONDS, RELEASES = 15, 20_000


def store_demo_hospital(context: Context) -> None:
    today, hospital = context.today, demo_hospital(context.today)
    asked = requests(hospital, demo_habits(), today - timedelta(weeks=40), today + timedelta(weeks=8), 1)
    set_up(context, hospital)
    import_export(context, Export(SchedulingSystem(hospital, asked, today).export(today)))


def delays(context: Context, folder: Path) -> list[float]:
    with context.database.reading() as records:
        cases = [case.bare() for case in records.cases_between()]
    day, found = read_setup(context).date_of(-5, context.today), []
    for number in range(3):
        name = f"NEW-{number}"
        cases.append(Case(name, day, cases[0].service, 60, booked_on=context.today))
        data = csv_file(export_rows(cases))
        start = time.perf_counter()
        (folder / "cases.csv").write_bytes(data)
        while (folder / "cases.csv").exists():
            time.sleep(0.1)
        assert name in {advice.case.case_id for advice in read_morning(context).worklist.advice}
        found.append(time.perf_counter() - start)
    print(f"Each export has about {len(cases):,} cases.")
    return found


def reading_beside_releases(context: Context) -> None:
    hospital = read_setup(context)
    few = seconds(lambda: read_setup(context))
    rooms = hospital.rooms
    releases = [
        BlockChange(date.today() - timedelta(number // len(rooms)), rooms[number % len(rooms)], "given up")
        for number in range(RELEASES)
    ]
    with context.database.writing() as records:
        records.put_dated(replace(hospital, changes=tuple(releases)))
    first, later = seconds(lambda: read_setup(context), repeats=1), seconds(lambda: read_setup(context))
    print(f"Reading the set-up: {1000 * few:.1f} ms.")
    print(f"Beside {RELEASES:,} releases: {1000 * later:.1f} ms, and {1000 * first:.0f} ms after a change.")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        os.environ["SDSSP_DATABASE_URL"] = f"sqlite:///{name}/sdssp.sqlite"
        context, folder = local_context(creates=True), Path(name, "incoming")
        folder.mkdir()
        store_demo_hospital(context)
        with subprocess.Popen(
            [sys.executable, "-m", "sdssp", "watch", folder], stdout=subprocess.PIPE
        ) as run:
            try:
                assert run.stdout and run.stdout.readline()
                found = delays(context, folder)
            finally:
                run.terminate()
        measured = ", ".join(f"{delay:.1f}" for delay in found)
        report("From the drop to the worklist", f"{measured} s", "15 s", max(found) <= TARGET_SECONDS)
        reading_beside_releases(context)


if __name__ == "__main__":
    main()
