"""Clinic days, as the cases suggest them."""

import csv
from datetime import date, timedelta

from sdssp.actions.context import local_context
from sdssp.actions.setup import surgeons_in_cases
from sdssp.common.calendar import WEEKDAYS
from sdssp.hospital.hospital import Hospital
from sdssp.intake.setup.clinic_days import surgeons_in
from tests.hospitals import MONDAY, block, case
from tests.support import outside_file, sdssp

OPEN = tuple(block(owner="", weekday=day) for day in range(5))


def suggested(weeks, blocks=OPEN, more=()):
    """For a surgeon who never operates on Tuesday, nor on Friday morning."""
    starts = {0: (480, 840), 2: (480, 840), 3: (480, 840), 4: (840,)}
    cases = [
        case(day=MONDAY + timedelta(7 * week + weekday), room="OR 1", start=start, surgeon="S1")
        for week in range(-weeks, 0)
        for weekday in starts
        for start in starts[weekday]
    ]
    return surgeons_in([*cases, *more], Hospital(blocks), MONDAY)[0].unavailable


def test_whole_and_half_days_need_enough_dates():
    assert suggested(4) == ()
    assert suggested(6) == ((1, 0, 1440),)
    assert suggested(20) == ((1, 0, 1440), (4, 0, 720))


def test_one_exception_in_a_long_history_is_no_habit_but_several_are():
    tuesdays = [case(day=MONDAY - timedelta(6 + 7 * week), room="OR 1", surgeon="s 1") for week in range(4)]
    assert (1, 0, 1440) in suggested(20, more=tuesdays[:1])
    assert (1, 0, 1440) not in suggested(20, more=tuesdays)


def test_time_in_an_own_block_is_never_suggested():
    assert suggested(20, (*OPEN, block("OR 2", "S1", 1))) == ((4, 0, 720),)


def test_the_large_hospitals_clinic_days_are_found():
    folder = outside_file("large_hospital")
    sdssp("setup", folder / "blocks.csv")
    sdssp("import", folder / "cases.csv", "--as-of", "2026-12-07")
    rows = csv.DictReader((folder / "surgeons.csv").read_text().splitlines())
    true = {
        (row["surgeon"], WEEKDAYS.index(day), 0, 1440) for row in rows for day in row["unavailable"].split()
    }
    found = {
        (surgeon.code, *time)
        for surgeon in surgeons_in_cases(local_context(date(2026, 12, 7)))
        for time in surgeon.unavailable
    }
    assert (len(true), len(true - found), len(found - true)) == (58, 0, 3)
