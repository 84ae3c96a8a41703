import random

import numpy as np
import pytest
from hypothesis import given, settings

from harness.scenarios import check_suite, in_minutes, make_scenario
from sdssp.common.errors import InputError
from sdssp.common.intervals import margin
from sdssp.planner.decide.walk import Step, walk
from sdssp.planner.evaluate import evaluation
from sdssp.planner.evaluate.evaluation import evaluate_exactly
from sdssp.planner.evaluate.outcome import MEASURES
from sdssp.planner.evaluate.simulation import draw, replay
from sdssp.planner.model.examples import worked_example
from sdssp.planner.rule.policies import ThresholdPolicy, release_policy
from tests.planner.scenarios import random_scenario, seeds


def agrees(sample, exact):
    return np.mean(sample) == pytest.approx(exact, abs=2.5 * margin(sample) + 2e-3)


@given(seeds)
@settings(max_examples=25)
def test_the_simulator_agrees_with_exact_evaluation(seed):
    suite = random_scenario(seed, rooms=1 + seed % 3, provable=False).suite()
    bookings = draw(suite, 20_000, seed)
    for policy in ThresholdPolicy(suite), release_policy(suite, seed % 4):
        exact, runs = evaluate_exactly(suite, policy), replay(suite, policy, bookings)
        assert all(agrees(getattr(runs, key), getattr(exact, key)) for key in MEASURES)
        assert all(map(agrees, runs.blocked_by_room, exact.blocked_by_room))
        assert all(map(agrees, runs.blocked_by_room > 0, exact.chance_blocked_by_room))
        assert all(map(agrees, runs.placed_by_day, exact.placed_by_day))


@pytest.mark.parametrize("seed", range(8))
def test_a_large_suites_shorter_way_gives_the_same_figures(seed, monkeypatch):
    suite = random_scenario(seed, rooms=2 + seed % 2, provable=False).suite()
    policies = [ThresholdPolicy(suite), *(release_policy(suite, day) for day in range(3))]
    in_full = evaluation.evaluate_together(suite, policies)
    monkeypatch.setattr(evaluation, "_MANY_STATE_DAYS", 0)
    shorter = evaluation.evaluate_together(suite, policies)
    assert shorter == in_full
    assert [outcome.chance_blocked_by_room for outcome in shorter] == [
        outcome.chance_blocked_by_room for outcome in in_full
    ]


def one_date_case_by_case(kept, chance):
    """The worked example as a list of who holds each slot, with no formula for blocking."""
    room, queue, days_waited, blocked = [], 0, 0, 0
    for rate, keep in zip([1, 2, 0.5, 0.5], kept, strict=True):
        while queue and 4 - len(room) > keep:
            room.append("lent")
            queue -= 1
        days_waited += queue
        for who, mean in ("owner", rate), ("other", 1):
            clock = chance.expovariate(mean)
            while clock < 1:
                clock += chance.expovariate(mean)
                if who == "owner" and len(room) < 4:
                    room.append("own")
                    continue
                queue += 1
                if who == "owner" and "lent" in room:
                    room[room.index("lent")] = "has blocked"
                    blocked += 1
    open = 4 - len(room)
    return days_waited, blocked, blocked > 0, max(0, open - queue), max(0, queue - open)


@pytest.mark.parametrize(("release_day", "kept"), [(None, [2, 3, 1, 1]), (2, [4, 4, 0, 0])])
def test_a_case_by_case_simulation_agrees_with_the_exact_figures(release_day, kept):
    suite, chance = worked_example().suite(), random.Random(1)
    exact = evaluate_exactly(
        suite, release_policy(suite, release_day) if release_day else ThresholdPolicy(suite)
    )
    dates = np.array([one_date_case_by_case(kept, chance) for _ in range(30_000)])
    assert all(
        map(
            agrees,
            dates.T,
            (exact.queue_days, exact.blocked, exact.chance_blocked, exact.idle, exact.unplaced),
        )
    )


def test_policies_meet_the_same_bookings_and_a_seed_repeats():
    suite = check_suite(8).suite()
    early, late = (replay(suite, release_policy(suite, day), draw(suite, 500, 7)) for day in (4, 0))
    assert (early.idle == late.idle).all() and (early.unplaced == late.unplaced).all()
    assert (draw(suite, 500, 7).primary != draw(suite, 500, 8).primary).any()


def test_whole_cases_of_one_slot_behave_as_counted_cases():
    counted, timed = make_scenario().suite(), in_minutes(slots=4, lengths=[1]).suite()
    ours, theirs = (replay(suite, ThresholdPolicy(suite), draw(counted, 2000)) for suite in (counted, timed))
    assert ours.outcome() == theirs.outcome()


def test_the_margin_is_students():
    assert margin([1, 2, 3]) == pytest.approx(4.302653 / 3**0.5)


def test_the_papers_sample_path():
    done = walk(
        worked_example().suite(), [Step(0, 0, 2), Step(1, 1, 1), Step(1, 2, 0), Step(0, 1, 0), Step(0)]
    )
    assert [(it.waiting, it.eligible, it.open, it.deferred, it.blocked, it.cost) for it in done.past] == [
        (0, 0, 4, 0, 0, 0),
        (2, 0, 4, 1, 0, 1),
        (2, 1, 2, 1, 1, 4),
        (2, 1, 0, 0, 1, 3),
        (3, 0, 0, 0, 0, 0),
    ]
    assert (done.day, done.waiting) == (-1, 3)


def test_a_step_cannot_place_more_than_waits():
    with pytest.raises(InputError, match=r"Cases to place on day 3: 3 cannot be used.* 0 to 2"):
        walk(worked_example().suite(), [Step(0, 0, 2), Step(3)])
