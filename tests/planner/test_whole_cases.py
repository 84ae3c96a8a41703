from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harness.scenarios import in_minutes
from harness.whole_case_program import WholeCaseProgram, subsets, whole_case_choices
from sdssp.common.intervals import margin
from sdssp.planner.decide.case_decision import decide_cases
from sdssp.planner.decide.situation import Situation
from sdssp.planner.evaluate.simulation import draw, replay
from sdssp.planner.model.examples import example_suite
from sdssp.planner.rule.packing import fill_rooms
from sdssp.planner.rule.policies import ThresholdPolicy, release_policy
from sdssp.planner.rule.reserve import plan_reserves
from sdssp.planner.rule.slot_risk import chance_needed
from sdssp.planner.rule.thresholds import thresholds
from sdssp.planner.rule.whole_cases import CasePlan, case_plan
from tests.planner.scenarios import random_scenario, seeds


def fullest(lengths, open):
    rooms = fill_rooms(np.array(lengths, int).reshape(-1, 1), np.array([[open]]))
    return np.flatnonzero(rooms == 0).tolist()


def test_check_values():
    assert WholeCaseProgram(in_minutes().suite()).start() == pytest.approx(4.962, abs=5e-4)


@pytest.mark.parametrize(("release_day", "cost"), [(None, 5.079), (2, 5.177)])
def test_check_values_of_the_policies_and_the_simulator(release_day, cost):
    suite = in_minutes().suite()
    policy = release_policy(suite, release_day) if release_day else ThresholdPolicy(suite)
    assert WholeCaseProgram(suite, whole_case_choices(policy)).start() == pytest.approx(cost, abs=5e-4)
    costs = replay(suite, policy, draw(suite, 100_000)).total_cost
    assert costs.mean() == pytest.approx(cost, abs=2 * margin(costs))


@given(seeds)
def test_with_one_length_the_rule_is_the_thresholds(seed):
    block = random_scenario(seed, capacity=9, days=6).suite().blocks[0]
    plan = case_plan(block)
    for day, open in product(range(block.days + 1), range(1, block.capacity + 1)):
        kept = thresholds(block)[day]
        assert plan.releases(day, open, 1) == (kept is not None and open > kept)
        assert plan.chance(day, open, 1) == pytest.approx(chance_needed(block)[day, open], abs=1e-7)


@given(seeds)
def test_the_table_is_the_same_whichever_days_were_asked_about_first(seed):
    block = random_scenario(seed, capacity=9, days=6).suite().blocks[0]
    day_by_day = CasePlan(block)
    for day in range(block.days + 1):
        day_by_day.releases(day, block.capacity, 1)
    assert np.array_equal(day_by_day.keeping, CasePlan(block).keeping)


@pytest.mark.parametrize("slots", [12, 160])
def test_chance_and_risk_agree_with_booking_cases_one_by_one(slots):
    lengths, random = np.array([2, 3, 7]) * (slots // 12), np.random.default_rng(2)
    plan = case_plan(in_minutes(slots=slots, lengths=lengths.tolist()).suite().blocks[0])
    hurt, extra = [], []
    for count in random.poisson(3, 20_000):
        without, with_it, lost, misfit = slots - 1, slots - 1 - lengths[1], 0, False
        for length in random.choice(lengths, count):
            misfit |= with_it < length <= without
            lost += length * (int(length > with_it) - int(length > without))
            without -= length * (length <= without)
            with_it -= length * (length <= with_it)
        hurt.append(misfit)
        extra.append(3 * lost)
    assert plan.chance(3, slots - 1, lengths[1]) == pytest.approx(np.mean(hurt), abs=2 * margin(hurt))
    assert plan.risk(3, slots - 1, lengths[1]) == pytest.approx(np.mean(extra), abs=2 * margin(extra))


def test_equal_costs_release_whatever_fits_at_a_high_rate():
    scenario = in_minutes({"primary_rate": [300] * 3, "blocking_cost": 1}, lengths=[1])
    assert plan_reserves(scenario)[0].thresholds == (0, 0, 0, 0)


@given(st.lists(st.integers(1, 90), max_size=9), st.integers(0, 200))
def test_the_fullest_set_is_the_best_of_all_sets(lengths, open):
    assert sum(lengths[case] for case in fullest(lengths, open)) == max(map(sum, subsets(lengths, open)))


def test_among_equally_full_sets_earlier_cases_win():
    assert fullest([2, 5, 3], 5) == [0, 2]
    assert fullest([5, 2, 3], 5) == [0]


def test_the_room_that_is_dearest_to_leave_idle_is_filled_first():
    assert fill_rooms(np.array([[4]]), np.array([[4], [9]]), [1, 5]).tolist() == [[1]]
    assert fill_rooms(np.array([[5], [4]]), np.array([[9], [5]])).tolist() == [[1], [0]]


@given(
    st.lists(st.integers(20, 600), max_size=15),
    st.lists(st.integers(0, 480), min_size=5, max_size=5),
    st.integers(0, 5),
)
def test_no_case_goes_where_it_does_not_fit(minutes, open, day):
    decision = decide_cases(example_suite().changed(unit="minutes"), Situation(day, open, cases=minutes))
    left = list(open)
    for case in decision.cases:
        if case.action == "place":
            left[case.room] -= case.minutes + 30
    assert min(left) >= 0
    assert day or all(case.action != "hold" for case in decision.cases)
    assert all(case.minutes + 30 <= max(left) for case in decision.cases if case.action == "hold")


def test_a_case_goes_to_the_owner_who_has_finished_booking():
    scenario = in_minutes({"primary_rate": [0, 0, 0, 1]}, {"primary_rate": [3, 0, 0, 0]}, slots=16)
    decision = decide_cases(scenario, Situation(2, [240, 60], cases=[60, 500]))
    assert [(case.action, case.room) for case in decision.cases] == [("place", 1), ("no_room", None)]
    assert decision.cases[0].chance == 0


@pytest.mark.parametrize("release_day", [None, [3, 0, 2]])
def test_many_mornings_at_once_are_decided_as_each_alone(release_day):
    suite = in_minutes({}, {"primary_rate": [0.2, 0.2, 1, 1]}, {"block_minutes": 60}).suite()
    policy = release_policy(suite, release_day) if release_day else ThresholdPolicy(suite)
    random = np.random.default_rng(0)
    cases, open = random.integers(0, 11, (4, 200)), random.integers(0, [[9], [9], [5]], (3, 200))
    alone = [policy.assign(2, cases[:, [state]], open[:, [state]]) for state in range(200)]
    assert (policy.assign(2, cases, open) == np.hstack(alone)).all() and np.hstack(alone).max() == 2
