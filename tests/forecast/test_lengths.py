"""Expected lengths against simulated truth, on cases that they were not learned from."""

from datetime import timedelta
from functools import cache

import numpy as np
import pytest

from sdssp.common import limits
from sdssp.forecast.lengths.learning import Timed, learn_lengths
from sdssp.forecast.lengths.model import Booking
from tests.hospitals import MONDAY, case

PARTS = [
    "bypass",
    "valve",
    "maze",
    "lead",
    "lobectomy",
    "wedge",
    "arch",
    "sternum",
    "pleura",
    "septum",
    "root",
]


@cache
def rare_procedures():
    """Combined procedures, most of them rare, with heavy tails. Each comes with its true median."""
    random = np.random.default_rng(1)
    popularity = 1 / np.arange(1, len(PARTS) + 1)
    minutes, missed = random.uniform(60, 150, len(PARTS)), random.normal(0.05, 0.15, len(PARTS))
    paces = random.normal(0, 0.08, 6)
    cases = []
    for number in range(3000):
        parts = random.choice(len(PARTS), random.integers(1, 4), False, popularity / popularity.sum())
        surgeon, booked = random.integers(len(paces)), 5 * round(minutes[parts].sum() / 5)
        median = booked * np.exp(missed[parts].sum() + paces[surgeon])
        booking = Booking(booked, f"S{surgeon}", " + ".join(PARTS[part] for part in parts), "Cardiac")
        actual = min(1400, round(median * np.exp(0.13 * random.standard_t(3))))
        cases.append((Timed(MONDAY + timedelta(number // 10), booking, actual), median))
    return cases


def test_later_cases_have_nearly_the_least_possible_error_and_honest_ranges():
    earlier, later = rare_procedures()[:1500], rare_procedures()[1500:]
    lengths = learn_lengths(timed for timed, _ in earlier)
    expected, low, high = np.array([lengths.expected(timed.booking) for timed, _ in later]).T
    actual, booked, truth = np.array(
        [(timed.minutes, timed.booking.minutes, best) for timed, best in later]
    ).T
    error = np.abs(actual - expected).mean()
    assert error < 0.8 * np.abs(actual - booked).mean()
    assert error < 1.05 * np.abs(actual - truth).mean()
    assert 0.76 < np.mean((low <= actual) & (actual <= high)) < 0.84


def history(cases=200):
    """Twenty surgeons who all book rightly, with noise."""
    noise = np.random.default_rng(2).normal(0, 0.2, cases)
    return [
        Timed(
            MONDAY - timedelta(row),
            Booking(100, f"S{row % 20}", f"P{row % 7}", "Eyes"),
            round(100 * np.exp(error)),
        )
        for row, error in enumerate(noise)
    ]


def test_chance_differences_and_slips_of_the_pen_move_little():
    slips = [Timed(MONDAY, Booking(100, "S1", "P1", "Eyes"), minutes) for minutes in (1, 800, 820)]
    lengths = learn_lengths(history() + slips)
    for surgeon in ("S1", "S2", "New", ""):
        assert lengths.expected(Booking(100, surgeon, "P1", "Eyes")).minutes == pytest.approx(100, abs=8)


def test_too_few_cases_teach_nothing():
    assert learn_lengths(history(limits.MIN_TIMED_CASES - 1)).of(case()) is None


@pytest.mark.parametrize("minutes", [1, 100, limits.MAX_CASE_MINUTES])
def test_a_history_without_variety_gives_the_booking_back(minutes):
    lengths = learn_lengths([Timed(MONDAY, Booking(100, "", "", "Eyes"), 100)] * limits.MIN_TIMED_CASES)
    assert lengths.of(case(minutes=minutes)) == (minutes, minutes, minutes)
