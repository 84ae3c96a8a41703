"""Sixty mornings of a simulated hospital, checked by counting minutes and against the engine."""

import random
from collections import Counter, defaultdict
from datetime import timedelta

import numpy as np
import pytest

import sdssp
from harness.scenarios import make_scenario
from sdssp.actions.demand import read_demand
from sdssp.actions.morning import look_back
from sdssp.actions.setup import change_setup
from sdssp.actions.simulate import simulate
from sdssp.common.calendar import Calendar
from sdssp.demo import Habit, SchedulingSystem, requests
from sdssp.hospital.blocks import NOBODY, URGENT
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Policy
from sdssp.planner.rule.slot_rule import place_in_order
from sdssp.planner.rule.thresholds import thresholds
from tests.hospitals import MONDAY, block, context

DAYS = Calendar().working_days_from(MONDAY, 60)
NOON = 12 * 60


def start(blocks, habits, **setup):
    hospital = change_setup(context(), blocks=tuple(blocks), **setup)
    asked = requests(hospital, habits, MONDAY - timedelta(weeks=20), DAYS[-1] + timedelta(14), seed=6)
    return hospital, SchedulingSystem(hospital, asked, MONDAY)


def minutes_of(case, start):
    return set(range(start, start + case.minutes + 30))


@pytest.mark.slow
def test_no_room_is_overbooked_and_no_case_lost_or_placed_twice():
    blocks = [
        each
        for weekday in range(5)
        for each in (
            block("OR 1", "Cardiac", weekday, release_day=1),
            block("OR 2", "Eyes", weekday, end=NOON, release_day=5),
            block("OR 2", "Urology" if weekday % 2 else NOBODY, weekday, start=NOON),
            block("OR 3", URGENT, weekday),
        )
    ]
    habits = {
        "Cardiac": Habit(150, 2, 0.7, 0),
        "Eyes": Habit(40, 15, 0.7, 0),
        "Urology": Habit(75, 6, 0.7, 1),
        "Dental": Habit(60, 0, 0, 2.5),
    }
    hospital, system = start(blocks, habits)
    chance, accepted, seen = random.Random(0), Counter(), Counter()
    for simulated in simulate(context(), system, DAYS):
        worklist, today = simulated.morning.worklist, simulated.morning.worklist.date
        coming = [case for case in simulated.exported if case.surgery_date >= today and not case.cancelled]
        listed = [*(advice.case for advice in worklist.advice), *worklist.to_key_in, *worklist.overbooked]
        assert sorted(case.case_id for case in listed) == sorted(
            case.case_id for case in coming if not case.room
        )

        free = defaultdict(set)
        for day in {case.surgery_date for case in coming}:
            for each in hospital.blocks_on(day):
                free[day, each.room] |= set(range(each.start, each.end)) if each.owner != URGENT else set()
        for case in coming:
            if case.room:
                free[case.surgery_date, case.room] -= minutes_of(case, case.start)
        for case in [*worklist.to_key_in, *simulated.accepted]:
            assert minutes_of(case, case.decision.start) <= free[case.surgery_date, case.decision.room]
            free[case.surgery_date, case.decision.room] -= minutes_of(case, case.decision.start)

        accepted.update(case.case_id for case in simulated.accepted)
        seen.update(advice.action for advice in worklist.advice)
        seen.update(late=len(worklist.to_key_in), overbooked=len(worklist.overbooked))
        # The office keys in half of the cases on the day, and a few patients cancel.
        system.key_in(case for case in [*worklist.to_key_in, *simulated.accepted] if chance.random() < 0.5)
        system.key_in(case._replace(cancelled=True) for case in coming if chance.random() < 0.005)

    assert set(accepted.values()) == {1}
    assert (
        Counter(entry.case_id for entry in look_back(context(), 0).trail if entry.action == "accepted")
        == accepted
    )
    assert min(seen[kind] for kind in ("place", "hold", "no_room", "late", "overbooked")) >= 1, seen


@pytest.mark.slow
@pytest.mark.parametrize("owners", [["Cardiac"], ["Cardiac", "Eyes", "Skin"]])
def test_with_equal_lengths_and_no_guard_the_decisions_are_the_engines(owners):
    blocks = [block(f"OR {n}", owner, weekday) for n, owner in enumerate(owners, 1) for weekday in range(5)]
    habits = {owner: Habit(90, 2 + 2 * n, 0.7, 0, spread=0) for n, owner in enumerate(owners)}
    habits["Dental"] = Habit(90, 0, 0, 1.5 * len(owners), spread=0)
    hospital, system = start(blocks, habits, policies=Policies(Policy(ratio=7, guard=None)), horizon=10)
    seen = Counter()
    for simulated in simulate(context(), system, DAYS):
        worklist, demand = simulated.morning.worklist, read_demand(context())
        for surgery in {advice.case.surgery_date for advice in worklist.advice}:
            day = hospital.days_before(worklist.date, surgery)
            if day > hospital.horizon:
                continue
            cases = [case for case in simulated.exported if case.surgery_date == surgery]
            open_slots = [4 - sum(case.room == room for case in cases) for room in hospital.rooms]
            waiting = sum(case.is_waiting for case in cases)
            scenario = scenario_of(owners, demand, surgery.weekday())
            engine = sdssp.decide(scenario, day=day, open=open_slots, waiting=waiting, method="rule")
            rooms = [case.decision.room for case in simulated.accepted if case.surgery_date == surgery]
            ours = [rooms.count(room) for room in hospital.rooms]
            assert sum(ours) == sum(engine["place"]), (worklist.date, surgery)
            # On the day of surgery, every room is as good as another.
            assert day == 0 or ours == least_at_risk_first(scenario.suite(), day, waiting, open_slots)
            seen.update(held=len(rooms) < min(waiting, sum(open_slots)), placed=bool(rooms))
        system.key_in(simulated.accepted)
    assert min(seen["held"], seen["placed"]) >= 20, seen


def scenario_of(owners, demand, weekday):
    rooms = [{"blocking_cost": 7} | demand.of(owner, weekday).room_keys() for owner in owners]
    return make_scenario(*rooms, secondary_rate=0)


def least_at_risk_first(suite, day, waiting, open_slots):
    """The engine's choice of rooms without its credit for later waiting, which needs a secondary rate."""
    kept = [thresholds(each)[day] for each in suite.blocks]
    return place_in_order(suite, day, np.array([waiting]), np.array(open_slots)[:, None], kept)[:, 0].tolist()
