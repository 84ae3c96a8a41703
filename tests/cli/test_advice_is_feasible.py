"""From the files to the worklist's JSON, against a checker that shares no code with the product."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from random import Random

import pytest

from sdssp.actions.setup import change_setup
from sdssp.demo import SchedulingSystem, demo_habits, demo_hospital, export_rows, requests
from sdssp.demo.demo_files import DEMO_FOLDER
from sdssp.hospital.habits import Habit, Habits, Kind, Scope
from sdssp.reports.shared.spreadsheet import csv_file
from tests.checker import Booking, SetUp, bookings_in, listed_conflicts
from tests.hospitals import MONDAY, context
from tests.random_hospitals import (
    ROOMS,
    at_two_sites,
    csv_text,
    random_case,
    random_case_of_two_sites,
    random_past,
    random_setup,
)
from tests.support import outside_file, sdssp


def set_up(folder):
    files = [folder / f"{name}.csv" for name in ("blocks", "surgeons", "rooms")]
    assert sdssp("setup", files[0], "--surgeons", files[1], "--rooms", files[2], "--json").json


def write_and_set_up(folder, setup, cases):
    files = {"blocks": setup.blocks, "surgeons": setup.surgeons, "rooms": setup.rooms, "cases": cases}
    for name, rows in files.items():
        (folder / f"{name}.csv").write_text(csv_text(rows), newline="")
    set_up(folder)


def checked_morning(setup, today, *exports):
    assert sdssp("import", exports[-1], "--as-of", today, "--without-turnover", "--json").json
    worklist = sdssp("worklist", "--date", today, "--json").json
    coming = setup.in_lists(case for case in bookings_in(*exports) if case.day >= today)
    assert list(setup.complaints(coming, worklist)) == []
    assert listed_conflicts(worklist) == setup.conflicts(coming)
    return Counter(row["action"] for row in worklist["cases"])


def test_both_mornings_of_the_large_hospital():
    folder = outside_file("large_hospital")
    setup, exports = SetUp.read(folder), [folder / "cases.csv", folder / "cases_next_day.csv"]
    set_up(folder)
    first = checked_morning(setup, date(2026, 12, 7), exports[0])
    assert first.total() == 48
    assert first["place"] > 10
    assert checked_morning(setup, date(2026, 12, 8), *exports)["place"] > 10


@pytest.mark.parametrize("share_with_start", [1, 0.7, 0])
@pytest.mark.parametrize("seed", range(8))
def test_a_random_hospital(seed, share_with_start, tmp_path):
    random = Random(seed)
    setup, booked = random_setup(random), random.randint(3, 14)
    cases = [
        random_case(random, f"C{number}", random.random() < share_with_start, number < booked)
        for number in range(booked + 24)
    ]
    write_and_set_up(tmp_path, setup, cases)
    today = MONDAY - timedelta(random.choice([0, 3, 4]))
    assert checked_morning(setup, today, tmp_path / "cases.csv").keys() >= {"place", "no_room"}


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_a_random_hospital_with_habits(seed, timed, tmp_path):
    random = Random(seed)
    setup = replace(
        random_setup(random),
        turnovers={"OR 1": 15, "OR 2": 45, "Eyes": 10},
        to_the_end={"OR 1", "OR 2", "OR 3"},
        one_start={"OR 3"} if timed else set(),
        overlaps={"S1": 30, "S6": 45},
    )
    cases, first_starts = [random_case(random, f"C{number}", timed, number < 12) for number in range(36)], {}
    for row in cases:
        if timed and row["room"] in ("OR 1", "OR 3") and row["status"] == "Scheduled":
            room_day = row["surgery_date"], row["room"]
            following = "TF" if row["room"] == "OR 1" else "08:00"
            row["start_time"] = following if room_day in first_starts else "08:00"
            row["minutes"], first_starts[room_day] = random.choice(["45", "61", "90"]), row
    write_and_set_up(tmp_path, setup, cases)
    entered = [Habit(Kind.RUNS_TO_THE_END, 1, Scope(room=room)) for room in setup.to_the_end]
    entered += [Habit(Kind.ONE_START, int(room in setup.one_start), Scope(room=room)) for room in ROOMS]
    entered += [Habit(Kind.OVERLAP, minutes, Scope(surgeon=code)) for code, minutes in setup.overlaps.items()]
    for name, minutes in setup.turnovers.items():
        entered.append(
            Habit(Kind.TURNOVER, minutes, Scope(room=name) if name in ROOMS else Scope(service=name))
        )
    change_setup(context(), habits=Habits(entered=tuple(entered)))
    assert checked_morning(setup, MONDAY, tmp_path / "cases.csv").keys() >= {"place", "no_room"}


@pytest.mark.parametrize("seed", range(12))
def test_a_random_hospital_of_two_sites_with_teams_and_nights(seed, tmp_path):
    random = Random(seed)
    setup, booked = random_setup(random), random.randint(5, 12)
    cases = [random_case_of_two_sites(random, f"C{number}", number < booked) for number in range(booked + 20)]
    blocks, rooms = (list(map(at_two_sites, rows)) for rows in (setup.blocks, setup.rooms))
    write_and_set_up(tmp_path, replace(setup, blocks=blocks, rooms=rooms), random_past(random) + cases)
    past = [case for case in bookings_in(tmp_path / "cases.csv") if case.day < MONDAY]
    setup = replace(SetUp.read(tmp_path), past=past)
    assert checked_morning(setup, MONDAY, tmp_path / "cases.csv").keys() >= {"place", "no_room"}


def test_the_synthetic_hospital_books_only_what_is_feasible(tmp_path):
    hospital = demo_hospital()
    asked = requests(hospital, demo_habits(), MONDAY - timedelta(14), MONDAY, seed=3)
    export = tmp_path / "cases.csv"
    export.write_bytes(csv_file(export_rows(SchedulingSystem(hospital, asked, MONDAY).export(MONDAY))))
    setup, booked = SetUp.read(DEMO_FOLDER), [case for case in bookings_in(export) if case.room]
    quick_rooms = {room: 15 for room in setup.room_names() if room.startswith("Day Centre")}
    setup = replace(setup, turnovers=quick_rooms, to_the_end=set(setup.room_names()), overlaps={"ORTH-1": 30})
    assert len(booked) > 150
    assert setup.conflicts(booked) == set()
    assert not any(setup.is_squeezed(case, booked) for case in booked)


@pytest.mark.parametrize(
    ("advice", "complaint"),
    [
        (("place", "OR 1", "10:00"), None),
        (("place", "OR 1", "09:59"), "W does not fit OR 1"),
        (("place", "OR 1", "14:01"), "W does not fit OR 1"),
        (("place", "OR 2", "10:00"), "equipment: ['W']"),
        (("place", "OR 3", "09:29"), "surgeon_busy: ['B', 'W']"),
        (("place", "OR 3", "13:31"), "surgeon_unavailable: ['W']"),
        (("no_room", None, None), "W has no room, but fits OR 1"),
    ],
)
def test_the_checker_sees_bad_advice(advice, complaint):
    hours = {"weekday": "Mon", "weeks": "", "owner": "Open", "start": "08:00", "end": "16:00"}
    setup = SetUp(
        [{"room": f"OR {number}"} | hours for number in (1, 2, 3)],
        [{"surgeon": "S", "unavailable": "Mon 15:00-15:01" if advice[1] == "OR 3" else "", "away": ""}],
        [{"room": room, "has": "robot", "services": ""} for room in ("OR 1", "OR 3")],
    )
    booked = Booking("B", MONDAY, 90, "Urology", "S", ("robot",), "OR 1", 8 * 60)
    row = dict(zip(("case_id", "action", "room", "start"), ("W", *advice), strict=True))
    found = setup.complaints([booked, replace(booked, id="W", room="", start=None)], {"cases": [row]})
    assert list(found) == ([complaint] if complaint else [])
