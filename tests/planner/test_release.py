"""The release rule with its guard, against every way in which a small date can go."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

import sdssp
from harness.scenarios import in_minutes, make_scenario
from harness.whole_case_program import subsets
from sdssp.common.intervals import margin
from sdssp.planner.decide.case_decision import decide_cases
from sdssp.planner.decide.situation import Situation
from sdssp.planner.evaluate.evaluation import evaluate_exactly
from sdssp.planner.evaluate.simulation import draw, replay
from sdssp.planner.rule.policies import ThresholdPolicy
from sdssp.planner.rule.release import Ground, OwnersTime, ReleaseRule, slots_reserved
from sdssp.planner.rule.whole_cases import case_plan
from tests.planner.brute_force import FullProgram
from tests.planner.scenarios import random_scenario, seeds

LATE = {"primary_rate": [0, 0, 0, 3], "release_day": 2}
OWNERS, QUEUED, GUARD = (8, 7, 6, 3), (1, 2), 0.3
COUNTS = {3: [1], 2: [0.8, 0.2], 1: [0.3, 0.5, 0.2]}  # of the owner's bookings, by day


def ways(counts, lengths):
    """Every list of cases that a day can bring, with its chance."""
    for count, chance in enumerate(counts):
        yield from ((cases, chance / len(lengths) ** count) for cases in product(lengths, repeat=count))


def chance_of_misfit(day, left, lent):
    total = 0
    for days in product(*(ways(COUNTS[each], OWNERS) for each in range(day, 0, -1))):
        open, hurt = left, False
        for length in (length for cases, _ in days for length in cases):
            hurt |= open < length <= open + lent
            open -= length * (length <= open)
        total += hurt * np.prod([chance for _, chance in days])
    return total


def exact_cost(plan, counts_lent):
    """Of a room of 8 slots that is released on day 1. Two requests come on day 3."""

    @cache
    def cost(day, queue, entitled, open, lent):
        if day == 0:
            return 5 * (open - max(map(sum, subsets(queue, open))))
        waiting = []
        for length in sorted(queue, reverse=True):
            if plan.releases(day, open, length) and (
                day <= 1 or chance_of_misfit(day, open - length, length + lent * counts_lent) <= GUARD
            ):
                open, lent = open - length, lent + length
            else:
                waiting.append(length)
        total = max(map(sum, subsets(waiting, open)))
        requests = ways([0, 0, 1] if day == 3 else [1], QUEUED)
        for (own, chance), (asked, other) in product(ways(COUNTS[day], OWNERS), requests):
            owed, left, blocked, joined = entitled, open, 0, [*waiting, *asked]
            for length in own:
                blocked += length * (left < length <= owed)
                joined += [length] * (length > left)
                owed, left = owed - length * (length <= owed), left - length * (length <= left)
            total += chance * other * (blocked + cost(day - 1, tuple(joined), owed, left, lent))
        return total

    return cost(3, (), 8, 8, 0)


def test_the_simulator_with_a_guard_agrees_with_every_way_that_a_date_can_go():
    room = {"primary_rate": None, "primary_distribution": list(COUNTS.values()), "blocking_cost": 1}
    suite = (
        in_minutes(room | {"guard": GUARD, "release_day": 1}, lengths=OWNERS, days_before=[3, 2, 1])
        .changed(secondary_rate=None, secondary_distribution=[[0, 0, 1], [1], [1]])
        .changed(secondary_lengths={"minutes": [15 * length for length in QUEUED]})
        .suite()
    )
    costs = replay(suite, ThresholdPolicy(suite), draw(suite, 200_000)).total_cost
    exact, one_by_one = (exact_cost(case_plan(suite.blocks[0]), counts_lent) for counts_lent in (True, False))
    assert costs.mean() == pytest.approx(exact, abs=2 * margin(costs))
    assert abs(exact - one_by_one) > 4 * margin(costs)


def test_with_cases_of_one_length_the_guard_raises_the_thresholds():
    # P[T >= 3] = 0.58 and P[T >= 4] = 0.35, so three slots are kept until the release day.
    plain, guarded = make_scenario(LATE), make_scenario(LATE | {"guard": 0.5})
    kept = [sdssp.thresholds(each)["rooms"][0]["thresholds"] for each in (plain, guarded)]
    assert kept[0][:2] == [0, 0] and kept[1] == [3, 3, *kept[0][2:]]
    by_hand = FullProgram(
        plain.suite(), lambda day, waiting, open: [min(waiting, max(0, open[0] - kept[1][4 - day]))]
    )
    suite = guarded.suite()
    assert evaluate_exactly(suite, ThresholdPolicy(suite)).total_cost == pytest.approx(by_hand.start())


@given(seeds)
def test_the_slots_kept_are_the_rules_verdicts(seed):
    scenario = random_scenario(seed, capacity=9, days=6).with_rooms_changed(guard=seed % 97 / 97 + 0.001)
    (block,) = scenario.changed(last_decision_day=seed % 3 // 2).suite().blocks
    for day, open, lent in product(range(block.days + 1), range(1, block.capacity + 1), range(2)):
        offered, _ = ReleaseRule(block).verdict(day, block.guard_until, OwnersTime(open, lent), 1)
        kept = slots_reserved(block)[day]
        assert offered == (kept is not None and open > kept)


@given(seeds)
@settings(max_examples=30)
def test_many_states_at_once_get_the_verdicts_of_one_morning(seed):
    random = np.random.default_rng(seed)
    rooms = [
        {
            "primary_rate": random.uniform(0, 1.5, 4).tolist(),
            "guard": [None, 0.1, 0.3, 0.5][random.integers(4)],
            "release_day": int(random.integers(4)),
            "protect_until": [None, None, 2][random.integers(3)],
        }
        for _ in range(3)
    ]
    scenario = in_minutes(*rooms, slots=16, lengths=(3, 5, 8, 13), last_decision_day=seed % 2)
    day, cases = int(random.integers(5)), random.integers(1, 5, (5, 12))
    open, lent = random.integers(0, 17, (3, 12)), random.integers(0, 4, (3, 12))
    lent = np.minimum(lent, 16 - open)
    together = ThresholdPolicy(scenario.suite()).assign(day, cases, open, lent)
    for state in range(12):
        times = [(15 * each[:, state]).tolist() for each in (open, cases, lent)]
        alone = decide_cases(scenario, Situation(day, times[0], None, *times[1:])).cases
        assert [advice.room if advice.action == "place" else -1 for advice in alone] == together[
            :, state
        ].tolist()


def test_with_a_guard_nothing_is_called_optimal():
    guarded = make_scenario(LATE | {"guard": 0.5})
    for day in (4, 0):
        answer = sdssp.decide(guarded, day=day, open=4, waiting=4)
        assert (answer["place"], answer["optimal"], answer["method"]) == ([1 if day else 4], False, "rule")
    assert "optimal" not in [each["policy"] for each in sdssp.compare(guarded)["policies"]]
    with pytest.raises(sdssp.InputError, match="knows no guard"):
        sdssp.decide(guarded, day=4, open=4, waiting=4, method="exact")


def test_a_guard_in_percent_is_refused():
    with pytest.raises(sdssp.InputError, match=r"offer: 10 is not a chance. Enter 0 to 1"):
        make_scenario({"guard": 10})


def test_the_short_cuts_to_a_verdict_change_none():
    block = in_minutes({"guard": 0.2}, slots=24, lengths=(3, 5, 8, 13)).suite().blocks[0]
    rule, size = ReleaseRule(block), block.capacity
    for day, open, lent in product(range(1, block.days + 1), range(1, size + 1), (0, 1, 3)):
        for time, length in product([OwnersTime(open, lent)], range(1, open + 1)):
            offered, ground = rule.verdict(day, 0, time, length)
            assert rule.offers(day, 0, time, length) == offered
            if offered or ground is Ground.GUARD:
                assert offered == (
                    day <= block.last_day or rule.chance(day, time, length, Ground.GUARD) <= 0.2
                )
