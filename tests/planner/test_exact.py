from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness.scenarios import check_suite, make_scenario
from sdssp.common.errors import InputError
from sdssp.common.progress import watching
from sdssp.planner.decide.decision import decide, remainder
from sdssp.planner.evaluate.evaluation import evaluate_exactly, evaluate_together
from sdssp.planner.rule.exact import ExactPolicy
from sdssp.planner.rule.policies import ThresholdPolicy, release_policy
from sdssp.planner.rule.states import open_slots, state_shape
from tests.planner.brute_force import FullProgram
from tests.planner.scenarios import choices, random_scenario, seeds


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rooms", "cost"), [(2, 2.750718), (3, 4.154416), (4, 6.936582), (6, 11.146288), (8, 14.610207)]
)
def test_check_values(rooms, cost):
    assert ExactPolicy(check_suite(rooms).suite()).cost == pytest.approx(cost, abs=1e-6)


def agrees_with_the_full_program(scenario):
    suite = scenario.suite()
    policy, optimum = ExactPolicy(suite), pytest.approx(FullProgram(suite).start(), abs=1e-9)
    assert policy.cost == optimum
    assert FullProgram(suite, choices(policy)).start() == optimum
    assert evaluate_exactly(suite, policy).total_cost == optimum


@given(seeds)
def test_one_room_with_any_costs(seed):
    agrees_with_the_full_program(random_scenario(seed, provable=False))


@given(seeds)
@settings(max_examples=12)
def test_two_rooms_with_unequal_capacities_and_costs(seed):
    agrees_with_the_full_program(random_scenario(seed, 2, capacity=3, days=3, provable=False, short=seed % 3))


@given(seeds)
@settings(max_examples=8)
def test_three_rooms_with_unequal_capacities_and_costs(seed):
    agrees_with_the_full_program(random_scenario(seed, 3, capacity=2, days=3, provable=False, short=True))


@given(seeds)
def test_solving_only_what_is_left_gives_the_same_decision(seed):
    suite, random = random_scenario(seed, 3, provable=False).suite(), np.random.default_rng(seed)
    day, open = random.integers(1, suite.days + 1), random.integers(np.add(suite.capacities, 1))
    state = day, random.integers(6, size=1), open[:, None]
    assert (ExactPolicy(remainder(suite, day, open)).place(*state) == ExactPolicy(suite).place(*state)).all()


def test_the_rule_ignores_idle_costs_and_pays_for_it():
    class RankedByRiskAlone(ThresholdPolicy):
        def _credits(self, day, slack):
            return np.zeros(len(slack))

    rooms = (
        {"primary_rate": [1, 0.5, 0.5, 0.5], "idle_cost": 10},
        {"primary_rate": [0.5, 0.5, 0.2, 0.2], "idle_cost": 1},
    )
    suite = make_scenario(*rooms, secondary_rate=0.7).suite()
    assert ExactPolicy(suite).cost == pytest.approx(6.182246, abs=1e-6)
    assert evaluate_exactly(suite, RankedByRiskAlone(suite)).total_cost == pytest.approx(9.458019, abs=1e-6)
    assert evaluate_exactly(suite, ThresholdPolicy(suite)).total_cost <= 9.458020


def test_the_rule_is_close_to_the_optimum_on_random_suites():
    from harness.random_suites import random_suites

    for scenario in random_suites(15, seed=3):
        suite = scenario.suite()
        rule, best = (
            evaluate_exactly(suite, it(suite)).avoidable_cost for it in (ThresholdPolicy, ExactPolicy)
        )
        assert best - 1e-9 <= rule <= best * 1.02


@given(seeds)
def test_the_rule_is_exact_when_the_queue_could_fill_every_room(seed):
    suite = random_scenario(seed, rooms=3, short=True).suite()
    if all(suite.deferral_cost[1:]):
        state = suite.days, np.array([sum(suite.capacities)]), np.array(suite.capacities)[:, None]
        assert (ThresholdPolicy(suite).place(*state) == ExactPolicy(suite).place(*state)).all()


def test_the_method_follows_the_size_and_a_refusal_names_what_would_work():
    assert decide(check_suite(4), 3, 5, [4] * 4).method == "exact"
    large = make_scenario(*[{}] * 30)
    assert (decide(large, 3, 5, [4] * 30).method, decide(large, 3, 5, [4] * 30).optimal) == ("rule", False)
    with pytest.raises(InputError, match="can take the first 8 of these 30 rooms"):
        decide(large, 3, 5, [4] * 30, "exact")
    with pytest.raises(InputError, match=r"one room with up to 1\d\d\d open slots"):
        decide(make_scenario({"capacity": 2000, "primary_rate": [20] * 90}), 90, 5, [2000], "exact")


def test_an_exact_solution_on_request_reports_its_progress(monkeypatch):
    monkeypatch.setattr("sdssp.planner.effort._sweep", lambda suite: 5)
    shares = []
    with watching(shares.append):
        assert decide(check_suite(2), 4, 1, [4, 4], "exact").method == "exact"
    assert [share for share in shares if share] == [0.25, 0.5, 0.75, 1]


@given(seeds, st.integers(1, 4))
def test_deciding_in_all_states_at_once_is_deciding_in_each(seed, rooms):
    suite = random_scenario(seed, rooms, capacity=4, provable=False).suite()
    queue, width = state_shape(suite)
    waiting, open = np.arange(queue).repeat(width), np.tile(open_slots(suite).astype(int), queue)
    for policy, day in product([ThresholdPolicy(suite), release_policy(suite, 2)], range(suite.days + 1)):
        placed, moves = policy.place(day, waiting, open), policy.moves(day).ravel()
        assert (open[:, moves] == open - placed).all() and (
            waiting[moves] == waiting - placed.sum(axis=0)
        ).all()


@given(seeds, st.integers(1, 3))
def test_policies_that_share_the_work_get_the_figures_that_they_get_alone(seed, rooms):
    suite = random_scenario(seed, rooms, capacity=3, provable=False).suite()
    policies = [ThresholdPolicy(suite), ExactPolicy(suite), *(release_policy(suite, day) for day in range(5))]
    assert evaluate_together(suite, policies) == [evaluate_exactly(suite, policy) for policy in policies]
