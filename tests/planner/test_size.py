"""Work past a stated size is refused at once. The rest shows progress, and stops at the time limit."""

import numpy as np
import pytest

import sdssp
from harness.scenarios import make_scenario
from sdssp.common import limits
from sdssp.common.progress import part, steps, watching
from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.evaluate.evaluation import Trial
from sdssp.planner.evaluate.frontier import frontier
from sdssp.planner.evaluate.simulation import draw, replay
from sdssp.planner.evaluate.what_if import misjudged, outcome_of_variant, reserves_by_timing
from sdssp.planner.rule import slot_rule
from sdssp.planner.rule.policies import ThresholdPolicy, release_policy
from sdssp.planner.size import check_comparable
from sdssp.reports.compare.printouts import prepare_report


def large(rooms, slots, days, rate, queue, slot_minutes=None):
    """Every room's demand differs a little, so that rooms share no work."""
    lengths = {"typical_minutes": 90, "spread_minutes": 45}
    size, keys = {"capacity": slots}, {}
    if slot_minutes:
        size = {"capacity": None, "block_minutes": slots * slot_minutes, "case_lengths": lengths}
        keys = {"unit": "minutes", "slot_minutes": slot_minutes, "secondary_lengths": lengths}
    size["release_day"] = 1
    by_room = [size | {"primary_rate": [rate * (1 - n / 2000)] * days} for n in range(rooms)]
    return make_scenario(*by_room, secondary_rate=queue, **keys)


@pytest.mark.parametrize(
    "size",
    [(200, 8, 90, 0.08, 5), (200, 32, 30, 0.1, 8, 15), (200, 96, 90, 0.04, 3, 5), (1, 2000, 90, 2000, 2000)],
)
def test_a_large_hospital_is_admitted(size):
    assert check_comparable(large(*size).suite()) is None


def test_a_refusal_names_the_rooms_that_fit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_CELLS", 4000)
    with pytest.raises(sdssp.InputError, match="Keep to 2 of these rooms"):
        sdssp.thresholds(large(3, 32, 4, 1, 1, 15))
    assert len(sdssp.thresholds(large(2, 32, 4, 1, 1, 15))["rooms"]) == 2


FOLLOW_UPS = {
    "chart": lambda compared: frontier(compared.scenario).points(),
    "goal": lambda compared: frontier(compared.scenario).for_goal(0.1),
    "promise": lambda compared: outcome_of_variant(
        compared, compared.scenario.with_rooms_changed(protect_until=1)
    ),
    "misjudged": misjudged,
    "timing": lambda compared: reserves_by_timing(compared.scenario.room_alone(0)),
    "report": prepare_report,
}


@pytest.mark.parametrize("name", FOLLOW_UPS)
def test_all_that_follows_a_comparison_has_a_time_limit_and_shows_progress(name, monkeypatch):
    comparison, shares = compare(large(2, 3, 3, 1, 1).changed(name=name)), []
    with monkeypatch.context() as patched, pytest.raises(sdssp.InputError, match="was stopped at the limit"):
        patched.setattr(limits, "MAX_WORK_SECONDS", -1)
        FOLLOW_UPS[name](comparison)
    with watching(shares.append):
        FOLLOW_UPS[name](comparison)
    assert len(set(shares)) > 3 and shares == sorted(shares) and 0.75 < shares[-1] <= 1


def test_inner_loops_divide_their_step():
    shares = []
    with watching(shares.append):
        with part(0.5):
            list(steps("ab"))
        for inner in steps(["abc", ""], weights=[3, 1]):
            list(steps(inner))
    assert sorted(set(shares)) == [0.25, 0.5, 0.625, 0.75, 0.875, 1]


@pytest.mark.parametrize("most_steps", [0, 1000])
def test_halving_places_as_slot_by_slot_does(most_steps, monkeypatch):
    monkeypatch.setattr(slot_rule, "MOST_STEPS_A_ROOM", most_steps)
    random = np.random.default_rng(0)
    suite = make_scenario(*({"capacity": 9, "primary_rate": [rate] * 3} for rate in (0.5, 1, 2, 3))).suite()
    reserved, open, waiting = [2, None, 0, 4], random.integers(0, 10, (4, 200)), random.integers(0, 20, 200)
    placed = slot_rule.place_in_order(suite, 2, waiting, open, reserved)
    risks = [slot_rule.blocking_risk(block, 0)[2] for block in suite.blocks]
    for state in range(200):
        free = [(risks[r][n], r) for r in (0, 2, 3) for n in range(reserved[r] + 1, open[r, state] + 1)]
        rooms = [room for _, room in sorted(free)[: waiting[state]]]
        assert placed[:, state].tolist() == [rooms.count(room) for room in range(4)]


def test_sharing_the_held_mornings_changes_no_figure():
    suite = large(3, 32, 5, 0.5, 1, 15).suite()
    trial = Trial(suite, 500)
    for policy in (release_policy(suite, 2), ThresholdPolicy(suite), release_policy(suite, 0)):
        assert trial.outcome(policy) == replay(suite, policy, draw(suite, trial.runs)).outcome()
