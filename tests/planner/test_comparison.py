from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

from harness.scenarios import check_suite, make_scenario
from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.evaluate.evaluation import Trial, evaluate_exactly
from sdssp.planner.evaluate.frontier import frontier
from sdssp.planner.evaluate.outcome import MEASURES
from sdssp.planner.evaluate.what_if import (
    misjudged,
    outcome_of_variant,
    peak_day,
    reserves_by_timing,
    with_dearer_blocking,
)
from sdssp.planner.model.examples import worked_example
from sdssp.planner.rule.policies import ThresholdPolicy, release_policy
from tests.planner.brute_force import FullProgram
from tests.planner.scenarios import PUBLISHED, choices, published, random_scenario, seeds


@pytest.mark.parametrize(
    ("policy", "figures"),
    [
        ("optimal", (1.333126, 0.156513, 0.059489, 2.100109)),
        ("thresholds", (1.333126, 0.156513, 0.059489, 2.100109)),
        ("release-0", (2.667622, 0, 0.059489, 2.965066)),
        ("release-1", (1.811722, 0.194042, 0.059489, 2.691291)),
        ("release-2", (0.929208, 0.373717, 0.059489, 2.347801)),
        ("release-3", (0, 0.765034, 0.059489, 2.592547)),
        ("release-4", (0, 0.765034, 0.059489, 2.592547)),
    ],
)
def test_the_worked_example(policy, figures):
    outcome = compare(worked_example()).outcomes[policy]
    assert outcome.method == "exact"
    assert (outcome.deferrals, outcome.blocked, outcome.idle, outcome.total_cost) == pytest.approx(
        figures, abs=1e-6
    )


@given(seeds)
def test_no_release_date_costs_less_than_thresholds(seed):
    comparison = compare(random_scenario(seed, capacity=9, days=7))
    assert comparison.proposal.avoidable_cost <= comparison.best.avoidable_cost + 1e-9


@given(seeds)
def test_no_policy_changes_idle_time_unplaced_cases_or_unavoidable_waiting(seed):
    outcomes = compare(random_scenario(seed, rooms=1 + seed % 3, provable=False)).outcomes.values()
    figures = [
        (outcome.idle, outcome.unplaced, outcome.queue_days - outcome.deferrals) for outcome in outcomes
    ]
    assert np.ptp(figures, axis=0) == pytest.approx(0, abs=1e-9)


@given(seeds)
@settings(max_examples=15)
def test_release_dates_cost_what_the_full_program_says(seed):
    suite = random_scenario(seed, rooms=1 + seed % 2, capacity=3, provable=False, short=True).suite()
    policy = release_policy(suite, seed % 5)
    assert evaluate_exactly(suite, policy).total_cost == pytest.approx(
        FullProgram(suite, choices(policy)).start()
    )


def test_the_saving_on_the_published_problems():
    comparisons = [compare(published(row)) for row in PUBLISHED if row["ratio"] != "1"]
    savings = [comparison.saving(comparison.best) for comparison in comparisons]
    assert (len(savings), np.mean(savings), min(savings), max(savings)) == pytest.approx(
        (36, 0.165, 0, 0.42), abs=0.005
    )


def test_a_suite_is_compared_with_each_rooms_own_date():
    rooms = check_suite(3).to_dict()["rooms"]
    scenario = check_suite(3).changed(
        rooms=[room | {"release_day": day} for room, day in zip(rooms, (0, 2, 9), strict=True)]
    )
    comparison = compare(scenario)
    assert list(comparison.outcomes)[:3] == ["optimal", "thresholds", "release-0"]
    assert comparison.outcomes["optimal"].total_cost == pytest.approx(4.154416, abs=1e-6)
    assert comparison.current.policy == "current"
    assert comparison.current.blocked_by_room[0] == 0 < comparison.current.blocked_by_room[2]


def test_a_large_suite_is_simulated_with_margins():
    comparison = compare(make_scenario(*[{}] * 12, secondary_rate=6))
    assert {outcome.method for outcome in comparison.outcomes.values()} == {"simulated"}
    assert "optimal" not in comparison.outcomes
    assert (
        comparison.margins["release-2"]["idle"] == 0 < comparison.margins["release-2"]["avoidable_cost"] < 0.2
    )


@given(seeds)
@settings(max_examples=25)
def test_a_goal_is_met_with_the_least_waiting_on_the_frontier(seed):
    scenario = random_scenario(seed)
    suite, current = scenario.suite(), compare(scenario).current
    dense = [
        evaluate_exactly(suite, ThresholdPolicy(scenario.with_ratio(ratio).suite()))
        for ratio in np.geomspace(1, 300, 40).tolist()
    ]
    goals = {0.1: lambda it: it.chance_blocked <= 0.1, None: lambda it: it.blocked <= current.blocked + 1e-12}
    for chance, meets in goals.items():
        point, others = frontier(scenario).for_goal(chance), list(filter(meets, dense))
        if point is None:
            assert not others
            continue
        adopted = compare(scenario.with_ratio(point.ratio)).proposal
        assert meets(adopted)
        assert all(adopted.queue_days <= other.queue_days + 1e-9 for other in others)


def test_a_point_of_the_frontier_is_what_adopting_its_ratio_gives():
    scenario = make_scenario({}, {"capacity": 2, "idle_cost": 1})
    for point in frontier(scenario).points()[::4]:
        adopted = compare(scenario.with_ratio(point.ratio)).proposal
        for measure in MEASURES:
            assert getattr(point.outcome, measure) == pytest.approx(getattr(adopted, measure))


def test_a_goal_holds_for_every_owner_of_a_suite():
    point = frontier(check_suite(3)).for_goal(0.05)
    assert max(compare(check_suite(3).with_ratio(point.ratio)).proposal.chance_blocked_by_room) <= 0.05


@given(seeds)
@settings(max_examples=20)
def test_the_current_date_is_best_within_its_range_of_ratios_and_nowhere_else(seed):
    scenario = random_scenario(seed, short=True)
    low, high = compare(scenario).ratios_for_current() or (np.inf, np.inf)
    for ratio in (0.37, 1.41, 2.73, 5.19, 31.7):
        comparison = compare(scenario.with_ratio(ratio))
        unbeaten = comparison.cost(comparison.current) <= comparison.cost(comparison.best) + 1e-9
        assert unbeaten == (low <= ratio <= high)


def test_a_promise_is_priced_at_the_original_costs():
    comparison = compare(worked_example())
    promised = outcome_of_variant(comparison, worked_example().with_rooms_changed(protect_until=2))
    assert promised.total_cost == pytest.approx(2.220816, abs=1e-6)
    dearer = with_dearer_blocking(worked_example(), peak_day(worked_example()), 3)
    assert dearer.rooms[0].blocking_cost == (9, 9, 3, 3)
    outcome = outcome_of_variant(comparison, dearer)
    assert outcome.avoidable_cost == pytest.approx(outcome.deferrals + 3 * outcome.blocked)


def test_sensitivity_to_timing_gives_the_published_early_and_late_rows():
    reserves = reserves_by_timing(worked_example())
    for row, timing in product(PUBLISHED, ("early", "late")):
        if row["primary_rate"] == {"early": "2 1 0.5 0.5", "late": "0.5 0.5 1 2"}[timing]:
            assert reserves[timing].pop(int(row["ratio"])).thresholds[:0:-1] == tuple(
                map(int, row["correct"].split())
            )
    assert reserves["early"] == reserves["late"] == {}


def test_misjudged_demand_keeps_both_policies_as_chosen():
    real = {
        "25% higher": [1.25, 2.5, 0.625, 0.625],
        "25% lower": [0.75, 1.5, 0.375, 0.375],
        "a day later": [0, 1, 2, 1],
    }
    chosen = choices(ThresholdPolicy(worked_example().suite()))
    for result in misjudged(compare(worked_example()))[1:]:
        scenario = make_scenario({"primary_rate": real[result.demand]})
        assert result.proposal.total_cost == pytest.approx(FullProgram(scenario.suite(), chosen).start())
        assert result.baseline == compare(scenario).outcomes["release-2"]


def test_release_dates_are_priced_again_and_not_simulated_again_at_a_new_ratio(monkeypatch):
    lengths = {"typical_minutes": 100, "spread_minutes": 40}
    room = {"block_minutes": 480, "case_lengths": lengths, "idle_cost": 2, "protect_until": 3}
    first = make_scenario(room, unit="minutes", secondary_lengths=lengths)
    compare(first)
    second = first.with_rooms_changed(blocking_cost=7, guard=0.2).changed(deferral_cost=2)
    replayed, replay = [], Trial.replay
    monkeypatch.setattr(
        Trial, "replay", lambda trial, policy: replayed.append(policy.name) or replay(trial, policy)
    )
    comparison = compare(second)
    assert replayed == ["thresholds"]
    for day in range(second.days + 1):
        direct = replay(comparison.trial, release_policy(comparison.trial.suite, day)).outcome()
        for figure in ("avoidable_cost", "total_cost", "blocked", "queue_days", "placed_by_day"):
            assert getattr(comparison.outcomes[f"release-{day}"], figure) == pytest.approx(
                getattr(direct, figure)
            )
