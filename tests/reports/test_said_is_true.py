"""What the Planner, Compare and the back-test say is what the engine does, in words that read."""

import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from harness.scenarios import in_minutes, make_scenario
from sdssp.planner.decide.case_decision import decide_cases
from sdssp.planner.decide.decision import decide
from sdssp.planner.decide.situation import Situation
from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.evaluate.outcome import MEASURES
from sdssp.planner.evaluate.what_if import misjudged, with_dearer_blocking
from sdssp.planner.model.units import TimeUnit
from sdssp.planner.rule.reserve import Reserve, plan_reserves
from sdssp.reports.compare import tables, verdict
from sdssp.reports.compare.charts import frontier_chart
from sdssp.reports.compare.printouts import committee_report, figures_workbook
from sdssp.reports.history import backtest
from sdssp.reports.json.planner import comparison_result
from sdssp.reports.planner.advice import advise
from sdssp.reports.planner.charts import reserved_time_chart
from sdssp.reports.planner.reserved import reserve_sentence
from sdssp.review.holdout import Holdout
from tests.planner.scenarios import random_scenario
from tests.support import sheet_rows

USUAL = {"typical_minutes": 120, "spread_minutes": 45}
PROMISED = make_scenario({"release_day": 3, "protect_until": 2})


def usual_rooms(*rooms, **keys):
    rooms = [{"block_minutes": 480, "case_lengths": USUAL} | room for room in rooms]
    return make_scenario(*rooms, unit="minutes", secondary_lengths=USUAL, **keys)


def report_text(scenario):
    page = committee_report(compare(scenario), 50).decode().split("</style>")[-1]
    return " ".join(re.sub("<[^>]+>", " ", page).replace("&#39;", "'").split())


def test_a_promise_leaves_the_present_rule_as_it_is():
    comparison = compare(PROMISED)
    # Release on day 3, from the full-state program: no deferrals, and 0.765034 blocked.
    assert (comparison.current.deferrals, comparison.current.blocked) == pytest.approx(
        (0, 0.765034), abs=1e-6
    )
    assert "33 fewer" in verdict.headline(comparison) and "(day 3)" in verdict.headline(comparison)
    names = [row["Policy"] for row in tables.policy_rows(comparison)]
    assert [name for name in names if "day 3" in name or "day 4" in name] == ["Release on day 3 (now)"]
    assert plan_reserves(PROMISED)[0].by_release_date == (0, 0, 0, 0, 4)
    assert "(day 3) would place 2 of 2" in advise(PROMISED, decide(PROMISED, 3, 2, [4])).reason


@pytest.mark.parametrize("make", [make_scenario, in_minutes])
@pytest.mark.parametrize("days", [(3,), (3, 3), (1, 4)])
def test_no_promise_changes_a_figure_for_now(make, days):
    before = make(*({"release_day": day} for day in days))
    old, new = compare(before), compare(before.with_rooms_changed(protect_until=2))
    assert replace(new.current, policy="") == replace(old.current, policy="")
    assert [it.baseline.total_cost for it in misjudged(new)] == [
        it.baseline.total_cost for it in misjudged(old)
    ]


def test_under_a_promise_the_command_still_lists_every_release_date():
    result = comparison_result(compare(PROMISED))
    costs = {row["policy"]: row["total_cost"] for row in result["policies"]}
    assert [costs["release-3"], costs[result["current"]]] == pytest.approx([2.347801, 2.592547], abs=1e-6)


def test_the_report_names_the_promised_day():
    assert "nothing is released before day 2." in report_text(PROMISED)
    assert "not for the one in force" in report_text(PROMISED)
    assert "not for the one in force" not in report_text(PROMISED.with_rooms_changed(release_day=2))
    mixed = make_scenario({"protect_until": 0}, {"protect_until": 2}, {})
    assert "before day 2 in OR 2, or before the day of surgery in OR 1." in report_text(mixed)


def test_a_release_day_before_the_days_planned_keeps_its_name():
    comparison = compare(make_scenario({"primary_rate": [2, 1], "release_day": 3}))
    assert "your release date (day 3)" in verdict.headline(comparison)
    assert tables.marked(comparison, comparison.current).startswith("Release on day 3 (now")
    assert any(label.startswith("day 3, now") for label in frontier_chart(comparison, []).data[1].text)
    assert "judged as release on day 2" in verdict.comparison_warnings(comparison)[-1]


@pytest.mark.parametrize("terms", [{}, {"blocking_cost": 9}, {"guard": 0.3}, {"protect_until": 2}])
def test_in_minutes_the_chart_shows_the_least_that_the_helper_leaves(terms):
    room = usual_rooms(terms, turnover_minutes=0)
    (reserve,) = plan_reserves(room)
    chart = reserved_time_chart(reserve, TimeUnit.of_reserved_time(room))
    shown = {trace.name: dict(zip(trace.x, trace.y, strict=True)) for trace in chart.data}
    for day in range(1, 5):
        aim = round(60 * shown["Aim to keep"][day])
        mornings = product(range(aim, 481, 15), range(15, 481, 15))
        decisions = (decide_cases(room, Situation(day, [open], cases=[case])) for open, case in mornings)
        left = [decision.minutes_left[0] for decision in decisions if decision.placed]
        assert min([aim, *left]) == 60 * shown["Least that a case may cut it to"][day]


def test_in_minutes_the_report_promises_no_floor():
    report = report_text(usual_rooms({}))
    assert "an aim and not a floor" in report and "Least that a case may cut it to" in report


@pytest.mark.parametrize(
    ("day", "open", "cases", "reason"),
    [
        (
            2,
            [100, 240, 125],
            [90, 200],
            "It fits OR 2, but not after case 1. List it first to give it first choice.",
        ),
        (0, [0, 240, 0], [90, 200], "It fits OR 2, but not after case 2."),
        (2, [100, 0, 0], [65], "It only just fits"),
        (2, [100, 240, 125], [215], "With turnover it fits no open time."),
    ],
)
def test_only_a_case_that_fits_nowhere_is_said_to(day, open, cases, reason):
    rooms = usual_rooms(*({"primary_rate": [rate] * 4, "blocking_cost": 1} for rate in (1, 0.1, 1)))
    details = advise(rooms, decide_cases(rooms, Situation(day, open, cases=cases))).details
    assert [reason in line for line in details if "no room" in line] == [True]


def test_the_report_and_the_spreadsheet_give_the_inputs_as_typed():
    room = {
        "primary_rate": [1.25, 0.004],
        "blocking_cost": 12.75,
        "idle_cost": 1234.5,
        "booked_earlier": 1.15,
    }
    scenario = make_scenario(room, secondary_rate=1.125, deferral_cost=1.05)
    book = sheet_rows(figures_workbook(compare(scenario), 50))
    sheets = str([book[name] for name in ("Assumptions", "Notes")])
    for text in (report_text(scenario), sheets):
        assert all(typed in text for typed in ("1.25, 0.004", "12.75", "1234.5", "1.15", "1.125", "1.05"))
    assert book["Reserved time"][1][-1] == 1.254


@pytest.mark.parametrize("until", [1, 2, 3, 4])
def test_using_dearer_costs_twice_is_using_them_once(until):
    once = with_dearer_blocking(make_scenario(), until, 2)
    assert once.rooms[0].blocking_cost[0] == 6 and with_dearer_blocking(once, until, 2) == once


@pytest.mark.parametrize(
    ("kept", "sentence"),
    [
        (
            [0, 0, 1, 3, 2, 1, 0],
            "Keep the most for the owner on day 4: 3 slots, against none on days 7 and 1.",
        ),
        ([0, 0, 2, 2, 2, 0, 0], "Keep 2 slots for the owner on days 5 to 3, and none on the other days."),
        ([4, 4, 3, 3, 2, 1, 1], "Keep 4 slots for the owner on days 7 and 6, falling to 1 slot on day 1."),
        ([2, 1], "Keep 2 and 1 slots for the owner on days 2 and 1."),
    ],
)
def test_the_reserved_time_reads(kept, sentence):
    assert reserve_sentence(Reserve("", 5, (0, *kept[::-1]), (), None), TimeUnit()) == sentence


@pytest.mark.parametrize("seed", range(16))
def test_the_headline_counts_whole_cases_and_no_sentence_says_blocked(seed):
    comparison = compare(random_scenario(seed, rooms=1 + seed % 2, provable=seed % 3 > 0))
    for dates in (1, 12, 50):
        assert not re.search(
            r"\d\.\d|under 0|\b0 (more|fewer)|\b1 \w+ days", verdict.headline(comparison, dates)
        )
    assert not re.search(r"(?i)\bblocked|horizon|under 0.01 (more|fewer)", report_text(comparison.scenario))


def replayed(thresholds, release):
    """Each policy's avoidable days on four dates, each with one displaced case at a ratio of 3."""
    happened = np.ones((3, len(MEASURES), 4))
    days = np.array([thresholds, release, np.add(release, 9)])
    happened[:, MEASURES.index("deferrals")], happened[:, MEASURES.index("avoidable_cost")] = days, days + 3
    dates = np.datetime64("2026-01-05") + 7 * np.arange(4)
    policies = ("thresholds", "release-0", "release-1")
    return Holdout("", policies, dates - 70, dates, np.arange(3.0), happened, happened.mean(axis=2))


def test_a_back_test_that_thresholds_lose_has_no_negative_saving():
    lost = replayed([2, 1, 2, 2], [1, 2, 1, 1])
    # Differences of 1, -1, 1 and 1: a mean of 0.5, a standard error of 0.5, and Student's t of 3.182.
    assert "0.50 more (95% interval 1.09 less to 2.09 more)" in " ".join(backtest.verdict(lost))
    everything = [backtest.verdict(lost), backtest.contrast_rows(lost), backtest.policy_rows(lost)]
    assert not re.search(r"-\d", str(everything))


def test_a_back_tests_cost_can_be_worked_out_from_its_table():
    for row in backtest.policy_rows(replayed([2, 1, 2, 2], [1, 2, 1, 1])):
        assert row["Avoidable days"] + 3 * row["Owner's cases displaced"] == row["Avoidable cost"]
