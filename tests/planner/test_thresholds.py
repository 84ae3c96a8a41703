from itertools import product

import numpy as np
import pytest
from hypothesis import given

from harness.scenarios import make_scenario
from sdssp.planner.decide.decision import decide
from sdssp.planner.evaluate.evaluation import evaluate_exactly
from sdssp.planner.model.examples import published_patterns, worked_example
from sdssp.planner.rule.policies import ThresholdPolicy
from sdssp.planner.rule.thresholds import net_costs, proof_holds, thresholds
from tests.planner.brute_force import FullProgram
from tests.planner.scenarios import (
    PUBLISHED,
    RISING_BLOCKING_COST,
    choices,
    published,
    random_scenario,
    seeds,
)

MISPRINTED = [row for row in PUBLISHED if row["printed"] != row["correct"]]


def listed(scenario):
    return list(thresholds(scenario.suite().blocks[0])[::-1])


def cost(scenario):
    suite = scenario.suite()
    return evaluate_exactly(suite, ThresholdPolicy(suite)).total_cost


def test_the_worked_example():
    assert listed(worked_example()) == [2, 3, 1, 1, 0]
    assert cost(worked_example()) == pytest.approx(2.100109, abs=1e-6)
    *_, (day_4, _) = net_costs(worked_example().suite().blocks[0])
    assert day_4[:5] == pytest.approx([2, 1.49718919, 0.71008581, -0.12433458, -0.66681761], abs=1e-8)


def test_all_48_published_problems():
    assert len(PUBLISHED) == 48
    for row in PUBLISHED:
        assert listed(published(row))[:-1] == [int(kept) for kept in row["correct"].split()], row


def test_the_twelve_patterns_on_offer_are_the_published_ones():
    def patterns(scenarios):
        return {(scenario.rooms[0].capacity, scenario.rooms[0].primary_rate) for scenario in scenarios}

    assert patterns(published_patterns()) == patterns(map(published, PUBLISHED))


def test_the_three_rows_that_differ_were_printed_for_another_rate():
    assert [row["ratio"] for row in MISPRINTED] == ["3", "5", "7"]
    for row in MISPRINTED:
        scenario = published(row)
        as_printed = scenario.with_rooms_changed(primary_rate=[0.5, 0.5, 0.5, 2.5])
        assert listed(as_printed)[:-1] == [int(kept) for kept in row["printed"].split()]
        optimum = FullProgram(scenario.suite()).start()
        assert cost(scenario) == pytest.approx(optimum, abs=1e-9)
        assert (
            FullProgram(scenario.suite(), choices(ThresholdPolicy(as_printed.suite()))).start()
            > optimum + 1e-3
        )


@given(seeds)
def test_the_decision_costs_the_same_as_the_full_program_in_every_state(seed):
    suite = random_scenario(seed).suite()
    assert proof_holds(suite.blocks[0])
    best, ours = FullProgram(suite), FullProgram(suite, choices(ThresholdPolicy(suite)))
    sizes = range(suite.capacities[0] + 1)
    for day, waiting, eligible, open in product(range(suite.days + 1), sizes, sizes, sizes):
        if eligible + open in sizes:
            state = day, waiting, (eligible,), (open,)
            assert ours.value(*state) == pytest.approx(best.value(*state), abs=1e-9)


def test_a_rising_blocking_cost_breaks_the_rule_and_the_helper_follows_the_optimum():
    scenario = make_scenario(RISING_BLOCKING_COST)
    assert listed(scenario) == [2, 3, 0, 11, 6, 0]
    assert cost(scenario) == pytest.approx(3.218843, abs=1e-6)
    helper = FullProgram(scenario.suite(), lambda *morning: decide(scenario, *morning).place)
    assert helper.start() == pytest.approx(2.776363, abs=1e-6)
    assert decide(scenario, 3, 2, [4]).method == "exact"


@pytest.mark.parametrize("rate", [0, 0.5, 40, 800, 2000])
@pytest.mark.parametrize("variance", [0, 3])
def test_equal_costs_reserve_nothing_at_any_rate(rate, variance):
    room = {"primary_rate": [rate] * 5, "primary_variance": rate * variance, "blocking_cost": 0.1}
    assert listed(make_scenario(room, deferral_cost=0.1)) == [0] * 6


def test_free_waiting_holds_everything_on_that_day_only():
    assert listed(make_scenario(deferral_cost=0)) == [None, None, None, None, 0]
    first, second, *later = listed(make_scenario(deferral_cost=[1, 0, 1, 1]))
    assert (second, later) == (None, [1, 1, 0])
    assert first > 2


def test_a_promise_leaves_later_thresholds_alone():
    promised = make_scenario({"protect_until": 2})
    assert listed(promised) == [None, None, 1, 1, 0]
    assert cost(promised) == pytest.approx(2.220816, abs=1e-6)


def test_thresholds_ignore_capacity_queue_idle_cost_and_earlier_bookings():
    other = make_scenario({"capacity": 1, "idle_cost": 99, "booked_earlier": 3}, secondary_rate=9)
    assert listed(other) == [2, 3, 1, 1, 0]


def test_one_day_is_a_newsvendor_quantile_at_a_high_rate():
    from scipy.stats import nbinom, poisson

    room = {"primary_rate": [500], "blocking_cost": 7}
    assert listed(make_scenario(room))[0] == poisson.isf(1 / 7, 500)
    assert listed(make_scenario(room | {"primary_variance": 2000}))[0] == nbinom.isf(1 / 7, 500 / 3, 0.25)


@given(seeds)
def test_a_higher_ratio_never_reserves_less(seed):
    scenario = random_scenario(seed, days=8).with_rooms_changed(protect_until=None)
    kept = [listed(scenario.with_ratio(ratio)) for ratio in (1, 1.3, 2, 5, 40, 1e6)]
    assert (np.diff(kept, axis=0) >= 0).all()
