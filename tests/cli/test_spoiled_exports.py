"""Exports spoiled as real ones are: advice without a caution must still be feasible in the real hospital."""

from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache
from random import Random
from zoneinfo import ZoneInfo

import pytest

from sdssp.demo import SchedulingSystem, demo_habits, demo_hospital, export_rows, requests
from sdssp.demo.demo_files import DEMO_FOLDER
from sdssp.hospital.habits import Habits
from tests.checker import SetUp, bookings_in
from tests.hospitals import MONDAY
from tests.random_hospitals import csv_text
from tests.support import sdssp

EARLIER = MONDAY - timedelta(10)
LAST = MONDAY + timedelta(3)
ROWS = ("case_id", "surgery_date", "start_time", "booked_on", "service", "surgeon", "room", "minutes")


@cache
def true_exports(seed):
    """The rows of an earlier morning and of Monday, with a fifth of the cases put back on the queue."""
    hospital = replace(demo_hospital(), habits=Habits())  # a few days would not show its habits
    asked = requests(hospital, demo_habits(), MONDAY, LAST, seed=seed)
    system = SchedulingSystem(hospital, asked, MONDAY)

    def rows_on(morning):
        rows = []
        for row in export_rows(system.export(morning, MONDAY)):
            if Random(f"{seed} {row['case_id']}").random() < 0.2:
                row |= {"room": "", "start_time": ""}
            if row["surgery_date"] <= LAST:
                rows.append({name: row[name] for name in (*ROWS, "status", "needs", "site")})
        return rows

    return rows_on(EARLIER), rows_on(MONDAY)


def some_booked(random, rows, number):
    return random.sample([row for row in rows if row["room"] and row["status"] == "Scheduled"], number)


# Each takes the earlier and the latest rows, which it may change, and gives the files to import on Monday.


def blank_lengths(random, earlier, rows):
    known = {row["case_id"] for row in earlier}
    for row in rows:
        if row["case_id"] not in known and random.random() < 0.4:
            row["minutes"] = ""
    return [rows]


def utc_without_zone(random, earlier, rows):
    zone = ZoneInfo(random.choice(["America/Chicago", "Australia/Sydney", "Europe/Helsinki"]))
    for row in rows:
        start = row.pop("start_time")
        if start:
            local = datetime.fromisoformat(f"{row['surgery_date']}T{start}").replace(tzinfo=zone)
            row["surgery_date"] = f"{local.astimezone(UTC):%Y-%m-%dT%H:%MZ}"
    return [rows]


def hours_and_minutes(random, earlier, rows):
    for row in rows:
        row["Planned Hours"], row["Planned Minutes"] = divmod(row.pop("minutes"), 60)
    return [rows]


def one_id_twice(random, earlier, rows):
    """Two bookings of one surgeon on one date get the same id."""
    first_of = {}
    for row in some_booked(random, rows, 60):
        first = first_of.pop((row["surgery_date"], row["surgeon"]), None)
        if first:
            row["case_id"] = first["case_id"]
        else:
            first_of[row["surgery_date"], row["surgeon"]] = row
    return [rows]


def unknown_rooms(random, earlier, rows):
    day = random.choice(rows)["surgery_date"]
    for row in some_booked(random, [row for row in rows if row["surgery_date"] == day], 8):
        row["room"] = "Annexe"
    return [rows]


def unreadable_rows(random, earlier, rows):
    for row in some_booked(random, rows, 6):
        row["start_time"] = "25:61"
    return [rows]


def vanished_cases(random, earlier, rows):
    known = [row for row in rows if row in earlier]
    gone = random.sample(known, 4)
    return [[row for row in rows if row not in gone]]


def one_service(random, earlier, rows):
    service = random.choice([row for row in rows if not row["room"]])["service"]
    return [[row for row in rows if row["service"] == service]]


def cut_short(random, earlier, rows):
    return [[row for row in rows if row["surgery_date"] <= MONDAY + timedelta(1)]]


def older_file(random, earlier, rows):
    return [rows, earlier[1:]]


SPOILS = [
    *(blank_lengths, utc_without_zone, hours_and_minutes, one_id_twice, unknown_rooms),
    *(unreadable_rows, vanished_cases, one_service, cut_short, older_file),
]


def written(path, rows):
    path.write_text(csv_text(rows), newline="")
    return path


def imported(path, day):
    return sdssp("import", path, "--as-of", day, "--without-turnover", "--skip-unreadable", "--json")


def is_feasible(setup, case, others):
    """Among the cases of its own date."""
    others = [other for other in others if other.day == case.day]
    near = [other for other in others if case.room == other.room or case.surgeon == other.surgeon]
    clashes = any(case.id in ids for _, ids in setup.conflicts([case, *near]))
    return not (clashes or setup.is_squeezed(case, others))


def judged(seed, spoil, folder):
    """How many placements and options were (cautioned, feasible). None if the export was refused."""
    random, setup = Random(seed), SetUp.read(DEMO_FOLDER)
    earlier, latest = true_exports(seed)
    truth = {case.id: case for case in bookings_in(written(folder / "truth.csv", latest))}
    files = [DEMO_FOLDER / f"{name}.csv" for name in ("blocks", "surgeons", "rooms")]
    assert sdssp("setup", files[0], "--surgeons", files[1], "--rooms", files[2], "--json").json
    assert imported(written(folder / "earlier.csv", earlier), EARLIER).json
    spoiled = spoil(random, earlier, [dict(row) for row in latest])
    runs = [imported(written(folder / "spoiled.csv", rows), MONDAY) for rows in spoiled]
    if runs[0].code:
        assert runs[0].code == 2
        assert any("stale" in line for line in sdssp("worklist", "--date", MONDAY, "--json").json["warnings"])
        return None

    results, booked = Counter(), [case for case in truth.values() if case.room]
    taken = list(booked)
    for row in sdssp("worklist", "--date", MONDAY, "--json").json["cases"]:
        if row["action"] == "place":
            case = truth.get(row["case_id"])
            is_right = bool(case) and not case.room and is_feasible(setup, case.at(row), taken)
            results[bool(row["cautions"]), is_right] += 1
            if is_right and not row["cautions"]:
                taken.append(case.at(row))
    for asked in random.sample(booked, 2):
        wanted = replace(asked, id="new", needs=(), minutes=120)
        search = ["--surgeon", wanted.surgeon, "--minutes", 120, "--date", MONDAY, "--to", LAST, "--json"]
        for option in sdssp("find", *search).json["options"]:
            case = replace(wanted.at(option), day=datetime.fromisoformat(option["date"]).date())
            results[bool(option["cautions"]), is_feasible(setup, case, booked)] += 1
    return results


@pytest.mark.parametrize("spoil", SPOILS)
@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 5))])
def test_no_placement_without_a_caution_is_infeasible(seed, spoil, tmp_path):
    results = judged(seed, spoil, tmp_path)
    if results is not None:
        assert results.total() > 0
        assert results[False, False] == 0, results


def test_a_sound_export_gets_no_caution(tmp_path):
    results = judged(1, lambda random, earlier, rows: [rows], tmp_path)
    assert results.keys() == {(False, True)}
    assert results.total() > 10
