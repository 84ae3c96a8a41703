from datetime import date

import numpy as np
import pytest

from harness.logs import DAY, MONDAY, as_csv, as_curve, make_log
from sdssp.common.errors import InputError
from sdssp.forecast.history.loading import open_history, read_history
from sdssp.forecast.history.settings import Settings
from sdssp.hospital.answers import Answers
from sdssp.planner.evaluate.outcome import MEASURES
from sdssp.reports.history.backtest import verdict
from sdssp.reports.json.history import backtest_json
from sdssp.review.backtest import Assumptions, backtest, whole_bookings
from sdssp.review.holdout import Holdout, weekly_interval
from tests.support import outside_file, sdssp

EXAMPLE = [1, 2, 0.5, 0.5]


def run(rows, horizon=5, capacity=5, ratio=3, **settings):
    history = read_history(open_history(as_csv(rows).encode(), Answers()))
    return backtest(history, Settings(horizon, **settings), Assumptions(capacity, ratio))


def counts(paths):
    """A week for each path, which lists (owner's, queue's) bookings from the earliest day."""
    return [
        {
            "surgery_date": MONDAY + 7 * week * DAY,
            "days_before": len(path) - at,
            "primary": own,
            "secondary": queue,
        }
        for week, path in enumerate(paths)
        for at, (own, queue) in enumerate(path)
    ]


def test_a_later_date_with_the_papers_bookings_gives_its_table():
    """The earlier dates have the worked example's means, and so its thresholds."""
    earlier = [[(1, 1), (2, 1), (week % 2, 1), (week % 2, 1)] for week in range(4)]
    result = backtest_json(run(counts(earlier + [[(0, 2), (1, 1), (2, 0), (1, 0)]] * 2), 4, 4))
    policies = {row["policy"]: row for row in result["policies"]}
    assert (result["train_days"], result["test_days"], result["secondary_assumed"]) == (4, 2, False)
    outcome = policies["thresholds"]
    assert [outcome[key] for key in ("deferrals", "blocked", "unplaced", "total_cost")] == [2, 2, 3, 8]
    assert outcome["predicted"]["total_cost"] == pytest.approx(2.100109, abs=1e-6)
    assert [policies["release-0"][key] for key in ("deferrals", "blocked")] == [2 + 3 + 1, 0]
    assert [policies["release-4"][key] for key in ("deferrals", "blocked")] == [0, 3]


def test_on_the_models_own_demand_what_happens_is_what_was_predicted():
    random = np.random.default_rng(0)
    paths = np.stack([random.poisson(EXAMPLE, (2400, 4)), random.poisson(1, (2400, 4))], axis=2)
    holdout = run(counts(paths.tolist()), 4, 4).total
    for policy, exact in (("thresholds", 1.8027), ("release-0", 2.6676), ("release-4", 2.2951)):
        assert holdout.mean(policy) == pytest.approx(
            exact, abs=3.5 * holdout.by_date(policy).std() / np.sqrt(800)
        )
        assert holdout.expected(policy) == pytest.approx(exact, abs=0.1)
    assert verdict(holdout)[0].startswith("Thresholds won")


@pytest.mark.parametrize("layout", [list, as_curve])
@pytest.mark.parametrize("settings", [{}, {"exclude_unusual": True}, {"by": ("service", "weekday")}])
def test_nothing_from_the_later_dates_reaches_the_fit_or_the_choice_of_release_date(layout, settings):
    log = make_log({("Urology", 0): [1, 1, 0.5, 0.5, 1]}, weeks=30, earlier=2)
    first = run(layout(log), **settings)
    split = first.total.train_dates[-1].item()
    other = make_log({("Urology", 0): [0, 0, 0, 1, 6]}, weeks=30, seed=1, dispersion=3, earlier=2)
    changed = [row for row in log if row["surgery_date"] <= split]
    changed += [row | {"case_id": "", "minutes": 15} for row in other if row["surgery_date"] > split]
    second = run(layout(changed), **settings)
    assert second.fitted() == first.fitted()
    assert (second.total.train_cost == first.total.train_cost).all()
    assert (second.total.predicted == first.total.predicted).all()
    assert second.total.best_release == first.total.best_release
    assert second.total.mean("thresholds") != first.total.mean("thresholds")
    assert first.total.train_dates[-1] < first.total.test_dates[0]


def test_dates_still_being_booked_are_not_replayed():
    log = make_log(weeks=30, future_days=21, earlier=3)
    last_booking = max(row["booked_on"] for row in log)
    assert max(row["surgery_date"] for row in log) > last_booking + 7 * DAY
    assert run(log).total.test_dates[-1].item() <= last_booking + 3 * DAY


def test_idle_time_is_the_same_under_every_policy():
    policies = backtest_json(run(make_log(weeks=30)))["policies"]
    assert len({(round(row["idle"], 9), round(row["unplaced"], 9)) for row in policies}) == 1


@pytest.mark.parametrize(
    ("ours", "said"),
    [
        ([1, 1, 1, 1.2], "Thresholds won: they cost 48% less"),
        ([0, 3, 0, 3], "Thresholds did not clearly win: they cost 25% less"),
        ([2, 2, 2, 2], "Thresholds did not win: they cost the same"),
        ([3, 3, 3, 3], "Thresholds did not win: they cost 50% more"),
    ],
)
def test_the_verdict_is_plain_when_thresholds_do_not_win(ours, said):
    dates = np.datetime64(MONDAY) + 7 * np.arange(4)
    happened = np.array([[costs] * len(MEASURES) for costs in (ours, [2] * 4, [0.5] * 4)], float)
    policies = ("thresholds", "release-0", "release-1")
    lines = verdict(Holdout("Urology", policies, dates - 28, dates, np.arange(3), happened, happened[..., 0]))
    assert lines[0].startswith(said)
    assert "release on day 0" in lines[0]
    assert "In hindsight the best release date was day 1, at 0.50, which beat thresholds" in lines[-1]


def test_groups_add_up_and_those_without_a_past_are_named():
    log = make_log(weeks=30)
    new = [
        row | {"service": "Robotics", "case_id": ""} for row in log if row["surgery_date"] > date(2025, 7, 1)
    ]
    result = run(log + new, by=("service",))
    assert [holdout.name for holdout in result.holdouts] == ["Gynécologie", "Orthopaedics"]
    total = sum(holdout.by_date("thresholds").sum() for holdout in result.holdouts)
    assert result.total.by_date("thresholds").sum() == pytest.approx(total)
    for words in (
        "Not tested, for want of earlier or later dates: Robotics",
        "once for each block",
        "assumed",
    ):
        assert words in " ".join(result.warnings)


def test_too_few_dates_are_refused():
    with pytest.raises(InputError, match="needs at least 6 surgery dates"):
        run(make_log(weeks=2))


def test_a_fall_in_a_curve_takes_back_the_latest_bookings():
    # Same day, days 1 to 3, earlier.
    assert whole_bookings(np.array([[9, 2, -3, 1, 5.0]])).tolist() == [[0, 2, 0, 0, 3]]


def test_the_interval_allows_for_busy_weeks():
    random, dates = np.random.default_rng(0), np.busday_offset("2025-01-06", np.arange(80))
    draws = np.repeat(random.normal(size=(1000, 16)), 5, axis=1) + random.normal(size=(1000, 80))
    assert (
        0.93 < np.mean([low < 0 < high for _, low, high in (weekly_interval(dates, x) for x in draws)]) < 0.97
    )


@pytest.mark.parametrize(("ratio", "ours", "theirs"), [(3, 8.47, 9.33), (7, 15.79, 21.77)])
def test_the_vanderbilt_figures_in_the_docs(ratio, ours, theirs):
    history = outside_file("real/vanderbilt_bookings.csv")
    result = sdssp("backtest", history, "--horizon", 9, "--capacity", 120, "--ratio", ratio, "--json").json
    costs = {row["policy"]: row["avoidable_cost"] for row in result["policies"]}
    assert (result["train_days"], result["test_days"], result["best_release"]) == (160, 81, "release-8")
    assert (costs["thresholds"], costs["release-8"]) == pytest.approx((ours, theirs), abs=0.006)


def test_too_much_work_is_refused_in_the_managers_words(monkeypatch):
    monkeypatch.setattr("sdssp.common.limits.MAX_BACKTEST_SIZE", 15)
    with pytest.raises(InputError, match="too large") as refusal:
        run(counts([[(2, 1)] * 4] * 9), horizon=4)
    assert not {"group", "groups", "horizon"} & set(str(refusal.value).replace(".", "").split())
