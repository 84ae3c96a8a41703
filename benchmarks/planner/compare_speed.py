"""Compare's verdict and chart on the slowest suites of up to 12 rooms, and the optimum for eight rooms.

The slowest are those that are only just worked out exactly, and the largest simulated ones. Each is run once
with every cache empty. Times are processor time on one thread, so other work changes them little. The
chart's time includes the verdict's, since it comes after it on the page.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import time
from bisect import bisect_left
from collections.abc import Iterator

from benchmarks.planner.scale import eight_rooms, in_minutes
from benchmarks.timing import forget, report
from harness.problems import sized
from sdssp.planner import effort
from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.evaluate.frontier import frontier
from sdssp.planner.model.examples import example_suite
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.compare.verdict import headline


def largest_exact(rooms: int, days: int) -> int:
    """The capacity. The policies are the release dates, thresholds and the optimum."""
    return bisect_left(
        range(1, 200), True, key=lambda it: not effort.can_evaluate(sized(rooms, it, days).suite(), days + 3)
    )


def suites() -> Iterator[tuple[str, Scenario]]:
    yield "The example suite", example_suite()
    for rooms, days in (2, 10), (3, 5), (4, 10), (5, 4), (5, 30), (6, 3), (6, 5), (6, 10), (8, 5):
        capacity = largest_exact(rooms, days)
        yield f"{rooms} rooms of {capacity}, {days} days", sized(rooms, capacity, days)
    for rooms, capacity, days in (7, 4, 5), (12, 8, 10), (12, 8, 30):
        yield f"{rooms} rooms of {capacity}, {days} days", sized(rooms, capacity, days)
    for days in 10, 30:
        yield f"12 rooms of 8 hours, {days} days", in_minutes(sized(12, 3, days))


def main(only: str = "") -> None:
    compare(in_minutes(sized(1, 1, 3)))  # loads SciPy
    for name, scenario in suites():
        if only not in name:
            continue
        forget()
        start = time.process_time()
        comparison = compare(scenario)
        headline(comparison)
        verdict = time.process_time() - start
        frontier(scenario).points()
        chart = time.process_time() - start
        times = f"verdict {verdict:.1f} s, chart {chart:.1f} s"
        report(f"{name}, {comparison.proposal.method}", times, "2 s, 5 s", verdict <= 2 and chart <= 5)
    if not only:
        forget()
        start = time.process_time()
        eight_rooms()
        taken = time.process_time() - start
        report("The optimum for 8 rooms of 4, 4 days", f"{taken:.1f} s", "4 s", taken <= 4)


if __name__ == "__main__":
    main(*sys.argv[1:])
