"""The estimate that admits or refuses heavy work, against what that work then takes.

Each corner runs alone in a fresh process. Time is the processor's, on one thread, so a busy machine changes
it little. Memory is the rise in the process's peak. Name corners by number to run only those.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from typing import Any

from benchmarks.problems import sized
from benchmarks.scale import in_minutes
from benchmarks.timing import report
from sdssp.planner import workload
from sdssp.planner.allowance import Estimate
from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.evaluate.evaluation import Trial
from sdssp.planner.evaluate.frontier import chart_work, frontier
from sdssp.planner.evaluate.what_if import misjudged, misjudging_work
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.policies import ThresholdPolicy
from sdssp.planner.rule.reserve import plan_reserves

# What is done untimed beforehand, the work, and its estimate.
JOBS: dict[str, tuple[Callable[[Scenario], Any], Callable[[Scenario], Any], Estimate]] = {
    "Verdict": (id, compare, workload.comparing),
    "Chart": (compare, lambda scenario: frontier(scenario).points(), chart_work),
    "Misjudged demand": (compare, lambda scenario: misjudged(compare(scenario)), misjudging_work),
    "Thresholds": (id, plan_reserves, lambda suite: workload.Plans(suite).thresholds()),
    "One exact policy, as in a back-test": (
        id,
        lambda scenario: Trial(scenario.suite(), 1).outcome(ThresholdPolicy(scenario.suite())),
        lambda suite: workload.Replays(suite, 0).thresholds(),
    ),
}


def timed(rooms: int, cases: int, days: int, minutes: int = 480, slot: int = 15) -> Scenario:
    scenario = in_minutes(sized(rooms, cases, days))
    return scenario.with_rooms_changed(block_minutes=minutes).changed(slot_minutes=slot)


CORNERS: list[tuple[str, str, Callable[[], Scenario]]] = [
    ("Verdict", "200 rooms of 8 cases, 45 days", lambda: sized(200, 8, 45)),
    ("Verdict", "30 rooms of 2,000 cases, 45 days", lambda: sized(30, 2000, 45)),
    ("Verdict", "200 rooms of 8 hours, 20 days", lambda: timed(200, 4, 20)),
    ("Verdict", "30 rooms of 8 hours, 90 days", lambda: timed(30, 4, 90)),
    ("Verdict", "40 rooms of 8 hours in 5-minute slots, 30 days", lambda: timed(40, 4, 30, slot=5)),
    ("Verdict", "6 rooms of 2,000 slots, 30 days", lambda: timed(6, 220, 30, 30_000)),
    (
        "Verdict",
        "10 rooms, 200 requests a day, 20 days",
        lambda: timed(10, 4, 20).changed(secondary_rate=200),
    ),
    ("Chart", "60 rooms of 8 hours, 30 days", lambda: timed(60, 4, 30)),
    ("Misjudged demand", "60 rooms of 8 hours, 30 days", lambda: timed(60, 4, 30)),
    (
        "Thresholds",
        "2,000 slots, 500 cases a day, 60 days",
        lambda: timed(1, 4, 60, 10_000, 5).with_rooms_changed(primary_rate=[500] * 60),
    ),
    (
        "Verdict",
        "30 rooms of 8 hours with the guard, 30 days",
        lambda: timed(30, 4, 30).with_rooms_changed(guard=0.5),
    ),
    ("One exact policy, as in a back-test", "400 cases, 30 days", lambda: sized(1, 400, 30)),
]


def _peak() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1e3)


def measure(corner: int) -> None:
    job, size, make = CORNERS[corner]
    (before, work, estimate), scenario = JOBS[job], make()
    expected, memory = estimate(scenario.suite()), _peak()
    before(scenario)
    start = time.process_time()
    work(scenario)
    taken, used = time.process_time() - start, _peak() - memory
    report(
        f"{corner}. {job}, {size}",
        f"{expected.seconds:.1f} s and {expected.memory / 1e6:.0f} MB estimated, "
        f"{taken:.1f} s and {used / 1e6:.0f} MB measured",
        "time within a factor of 2.5",
        1 / 2.5 <= expected.seconds / taken <= 2.5,
    )


if __name__ == "__main__":
    for number in map(int, sys.argv[1:] or range(len(CORNERS))):
        process = multiprocessing.get_context("spawn").Process(target=measure, args=(number,))
        process.start()
        process.join()
