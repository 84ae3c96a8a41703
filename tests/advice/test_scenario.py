"""A block opened from the Board, against the worklist."""

import random
from collections import Counter

import pytest

from sdssp.advice.scenario import block_state
from sdssp.advice.worklist import make_worklist
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.policy import Policy
from sdssp.planner.decide.decision import decide_morning
from sdssp.planner.model.scenario_file import parse_scenario, scenario_text
from sdssp.scheduling.release import Why
from tests.hospitals import CLOSES, FRIDAY, MONDAY, OPENS, block, case, demand, schedule


def random_morning(chance):
    """Cardiac has one to three blocks of odd lengths, with booked cases, and there may be other time."""
    rooms = [f"OR {number}" for number in range(chance.randint(1, 3))]
    blocks = [
        block(room, end=CLOSES - chance.choice([0, 7, 100]), release_day=chance.choice([0, 1, 1, 3]))
        for room in rooms
    ] + [block("OR 9", chance.choice([NOBODY, "Eyes"]), end=OPENS + 150)] * chance.randint(0, 1)

    def some(name, services, **more):
        minutes, surgeon = chance.randint(15, 170), chance.choice("ABC")
        return case(name, chance.choice(services), minutes, surgeon=surgeon, **more)

    cases = [
        some(f"{room}/{n}", ["Cardiac", "Skin"], room=room, start=chance.choice([None, OPENS + 200 * n]))
        for room in rooms
        for n in range(chance.randint(0, 2))
    ] + [some(f"W{n}", ["Urology"] * 6 + ["Cardiac"]) for n in range(chance.randint(1, 7))]
    rates = [chance.uniform(0, 0.7 * len(rooms)) for _ in range(4)]
    lengths = [chance.randint(30, 300) for _ in range(5)]
    policy = Policy(
        chance.choice(["thresholds"] * 9 + ["release date"]),
        chance.choice([1, 3, 7]),
        chance.choice([None] * 5 + [2]),
        chance.choice([0.1, 0.3, 0.5, None]),
    )
    return schedule(
        blocks,
        cases,
        [demand(rates, minutes=lengths)] * (chance.random() < 0.9),
        MONDAY.replace(day=MONDAY.day + chance.choice([0, 0, 1, 1, 2, 3, 4])),
        policy=policy,
        turnover=chance.choice([30, 22]),
        last_decision_day=chance.choice([0, 0, 1]),
    )


def test_today_and_the_planner_agree_on_a_block():
    seen = Counter()
    for seed in range(400):
        morning = random_morning(random.Random(seed))
        state = block_state(morning, FRIDAY, "Cardiac")
        planner = decide_morning(parse_scenario(scenario_text(state.scenario).encode()), state.situation)
        advice = make_worklist(morning).advice
        today = [
            case_advice
            for case_advice in advice
            if case_advice.room != "OR 9" and case_advice.why != Why.OWN_BLOCK
        ]
        assert len(today) + state.left_out.total() == len(advice)
        for ours, theirs in zip(planner.cases, today, strict=True):
            assert ours.minutes == theirs.case.minutes, seed
            if theirs.offer and theirs.offer.block.owner != "Cardiac":  # held for another owner's time
                assert ours.action != "place", seed
                continue
            assert ours.action == theirs.action, seed
            if ours.action == "place" and theirs.offer.chance is not None:
                assert ours.chance == pytest.approx(theirs.offer.chance, abs=1e-9), seed
            seen[theirs.why] += 1
    assert len(seen) == 7 and min(seen.values()) >= 20, seen
