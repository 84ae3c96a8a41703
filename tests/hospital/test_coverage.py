"""Telling stray dates and holes from the records proper."""

from datetime import date, timedelta

import pytest

from sdssp.hospital.coverage import recorded_runs

FIRST = date(2026, 1, 5)


def day(number):
    return FIRST + timedelta(number)


DAILY = {day(number): 30 for number in range(89) if number % 7 < 5}
WEEKLY = {day(number): 1 for number in range(0, 56, 7)}


@pytest.mark.parametrize(
    ("records", "strays"),
    [
        (DAILY, [-300]),
        (DAILY, [-10]),
        (DAILY, [-9000, 400]),
        (DAILY, [-200, -199, -197, -195, -190]),
        (DAILY, range(-360, -20, 6)),
        (WEEKLY, [-217]),
        (WEEKLY, [-35, -200, -201]),
    ],
)
def test_stray_dates_do_not_stretch_the_records(records, strays):
    with_strays = records | {day(number): 1 for number in strays}
    assert recorded_runs(with_strays) == [(min(records), max(records))]


def test_a_hole_parts_two_real_runs():
    later = {when + timedelta(weeks=30): cases for when, cases in DAILY.items()}
    assert recorded_runs(DAILY | later) == [(FIRST, max(DAILY)), (min(later), max(later))]


@pytest.mark.parametrize("numbers", [[0], [0, 28], [0, 7, 14, 56, 63, 70], [0, 21, 84, 98, 147]])
def test_a_room_that_seldom_runs_has_no_holes(numbers):
    assert recorded_runs({day(number): 1 for number in numbers}) == [(FIRST, day(numbers[-1]))]
