"""Decisions, simulation and comparison at a large hospital's size. Every cache is empty at each start."""

from collections.abc import Callable

import numpy as np

from benchmarks.timing import alone, forget, report, seconds
from harness.problems import sized
from harness.scenarios import check_suite
from sdssp.planner.decide.case_decision import decide_cases
from sdssp.planner.decide.decision import decide
from sdssp.planner.decide.situation import Situation
from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.evaluate.simulation import draw, replay
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.exact import ExactPolicy
from sdssp.planner.rule.policies import ThresholdPolicy
from sdssp.planner.rule.thresholds import thresholds


def in_minutes(scenario: Scenario) -> Scenario:
    """Blocks of 8 hours, and a dozen services with their own lengths."""
    rooms = [
        room
        | {"block_minutes": 480, "case_lengths": {"typical_minutes": 60 + n % 12 * 10, "spread_minutes": 45}}
        for n, room in enumerate(scenario.to_dict()["rooms"])
    ]
    queue = {"typical_minutes": 90, "spread_minutes": 45}
    return scenario.changed(rooms=rooms, unit="minutes", secondary_lengths=queue)


def decisions() -> None:
    counted, timed = sized(60, 8, 10), in_minutes(sized(60, 4, 10))
    lengths = np.random.default_rng(0).integers(30, 300, 200).tolist()
    for unit, work in {
        "cases": lambda: decide(counted, 8, 200, [7] * 60),
        "minutes": lambda: decide_cases(timed, Situation(8, [420] * 60, cases=lengths)),
    }.items():
        taken = seconds(work, repeats=11, before=forget)
        report(f"60 rooms, 200 waiting, 10 days, in {unit}", f"{taken * 1e3:.0f} ms", "50 ms", taken < 0.05)


def simulated(scenario: Scenario) -> float:
    suite = scenario.suite()
    return seconds(lambda: replay(suite, ThresholdPolicy(suite), draw(suite, 10_000)), 3, forget)


def simulation() -> None:
    for unit, make in {
        "cases": lambda n: sized(n, 8, 20),
        "minutes": lambda n: in_minutes(sized(n, 3, 20)),
    }.items():
        times = {rooms: simulated(make(rooms)) for rooms in (10, 20, 40, 80)}
        report(f"10,000 runs, 40 rooms, 20 days, in {unit}", f"{times[40]:.2f} s", "5 s", times[40] < 5)
        each = ", ".join(f"{taken / rooms * 1e3:.0f}" for rooms, taken in times.items())
        linear = times[80] / 80 < 1.5 * times[20] / 20
        report("  for each of 10, 20, 40 and 80 rooms", f"{each} ms", "linear", linear)


def many_thresholds() -> None:
    blocks = [sized(1, 8, 30, seed) for seed in range(500)]
    taken = seconds(lambda: [thresholds(block.suite().blocks[0]) for block in blocks], before=forget)
    report("Thresholds for 500 blocks of 30 days", f"{taken:.2f} s", "1 s", taken < 1)


def all_policies() -> None:
    assert compare(sized(1, 120, 28)).proposal.method == "exact"


def eight_rooms() -> None:
    assert abs(ExactPolicy(check_suite(8).suite()).cost - 14.610207) < 1e-6


def in_a_fresh_process(what: str, work: Callable[[], None], most_seconds: int, most_memory: int) -> None:
    taken, memory = alone(work)
    met = taken <= most_seconds and memory <= most_memory
    report(what, f"{taken:.1f} s, {memory:.0f} MB", f"{most_seconds} s, {most_memory} MB", met)


if __name__ == "__main__":
    many_thresholds()
    decisions()
    simulation()
    in_a_fresh_process("All policies, capacity 120, 28 days", all_policies, 5, 500)
    in_a_fresh_process("The optimum for 8 rooms of 4, 4 days", eight_rooms, 4, 1000)
