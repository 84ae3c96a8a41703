"""Intervals, the test of Poisson, and the patterns that averages hide."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from harness.coverage import KINDS, coverage
from harness.logs import DAY, estimate, make_log, notes
from sdssp.common.calendar import Calendar
from sdssp.common.clock import plain_date
from sdssp.forecast.estimate.cautions import file_cautions
from sdssp.forecast.estimate.patterns import recent_change
from sdssp.forecast.estimate.rates import estimate_rates
from sdssp.reports.history.estimate import rows_sentence

MEANS = np.array([0.2, 1.5, 0.5, 0.25, 0.5, 1, 3])


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_intervals_from_whole_logs_cover_the_truth(kind):
    share, intervals, _ = coverage(kind, 12)
    assert share == pytest.approx(0.95, abs=3.5 * np.sqrt(0.95 * 0.05 / intervals))


@pytest.mark.parametrize("dates", [12, 50])
@pytest.mark.parametrize("dispersion", [1, 2, 4])
def test_intervals_cover_95_times_in_100_and_poisson_is_seldom_rejected_wrongly(dates, dispersion):
    random, size = np.random.default_rng(0), (600, dates, len(MEANS))
    samples = (
        random.poisson(MEANS, size)
        if dispersion == 1
        else random.negative_binomial(MEANS / (dispersion - 1), 1 / dispersion, size)
    )
    fits = [estimate_rates(sample.astype(float)) for sample in samples]
    assert 0.935 < np.mean([((fit.low <= MEANS) & (fit.high >= MEANS))[1:-1] for fit in fits]) < 0.97
    rejected = np.mean([fit.wide[1:-1].any() for fit in fits])
    assert rejected < 0.07 if dispersion == 1 else rejected > 0.65


def test_steady_counts_get_jeffreys_interval_and_the_sample_variance():
    counts = np.tile([[2.0], [3], [2], [np.nan]], 3)
    rates = estimate_rates(counts)
    assert [rates.low[1], rates.high[1]] == pytest.approx(stats.gamma.interval(0.95, 7.5, scale=1 / 3))
    assert (rates.seen[1], rates.variance[1]) == (3, pytest.approx(1 / 3))


def test_no_booking_at_all_does_not_prove_a_rate_of_zero():
    rates = estimate_rates(np.zeros((10, 3)))
    assert (rates.mean[1], rates.low[1], rates.wide[1]) == (0, 0, False)
    assert 0.2 < rates.high[1] < 0.4


def test_a_holiday_is_pointed_out_and_kept_unless_left_out():
    holiday, log = date(2025, 2, 3), make_log({("Urology", 0): [6] * 5}, weeks=20, cancelled=0)
    rows = [row for row in log if row["surgery_date"] != holiday]
    rows += [row for row in log if row["surgery_date"] == holiday][:3]
    assert estimate(log).unusual == ()
    assert [odd.date for odd in estimate(rows).unusual] == [holiday]
    assert [estimate(rows, exclude_unusual=out).groups[0].surgery_days for out in (False, True)] == [20, 19]
    entered = estimate(rows, calendar=Calendar(holidays=frozenset({holiday})))
    assert "perhaps holidays" in " ".join(file_cautions(estimate(rows)))
    assert "perhaps" not in " ".join(file_cautions(entered))


def test_the_as_of_date_is_shown_and_said_to_be_assumed_only_if_it_is():
    log = make_log(weeks=10)
    assumed = estimate(log)
    assert f"{plain_date(assumed.history.last_booking)}, assumed" in rows_sentence(assumed)
    earlier = assumed.as_of - timedelta(7)
    said = rows_sentence(estimate(log, as_of=earlier))
    assert plain_date(earlier) in said and "assumed" not in said


def test_a_change_in_recent_months_is_found():
    steady = make_log({("Urology", 0): [1] * 5}, weeks=52)
    extra = [
        row | {"case_id": ""}
        for row in make_log({("Urology", 0): [1] * 5}, weeks=52, seed=1)
        if row["surgery_date"] > steady[-1]["surgery_date"] - 91 * DAY
    ]
    assert not recent_change(estimate(steady).groups[0]).is_real
    change = recent_change(estimate(steady + extra).groups[0])
    assert change.is_real
    assert (change.earlier, change.recent) == pytest.approx((5, 10), rel=0.2)


def test_few_dates_are_flagged():
    assert "fewer than 8 surgery dates" in notes(make_log(weeks=3))
    assert "fewer than" not in notes(make_log(weeks=12))


def test_a_block_that_fills_up_is_said_to_understate_demand():
    free, taken = make_log({("Urology", 0): [1] * 5}, weeks=40, cancelled=0), {}
    for row in free:
        taken.setdefault(row["surgery_date"], []).append(row)
    assert "fill up" not in notes(free)
    assert "true demand is probably higher" in notes([row for rows in taken.values() for row in rows[:5]])


def test_unlike_weekdays_should_be_split():
    log = make_log({("Urology", 0): [2] * 5, ("Urology", 3): [0.3] * 5}, weeks=20)
    assert "Split by weekday" in notes(log, by=("service",))
    assert "Split by weekday" not in notes(log, by=("service", "weekday"))
