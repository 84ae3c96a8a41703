"""How long the replay and the whole review take, on a synthetic year. With --large, for 60 rooms.

Times are of the processor, in one process that starts with empty caches. The review includes the fit, the
tuning, the trade-off and the calibration. Reopening and waiting visitors are timed by the clock.
"""

import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from benchmarks.histories import TODAY, past_year
from benchmarks.timing import forget, report, seconds
from sdssp.actions.context import local_context
from sdssp.actions.morning import read_board
from sdssp.actions.review import read_review, start_review
from sdssp.hospital.policy import Goal, Policy
from sdssp.review.outcomes import Replay
from sdssp.review.period import Past, Period
from sdssp.review.review import review
from sdssp.review.scorecard import scorecard


def timed(work: Callable[..., Any], *arguments: object) -> tuple[float, Any]:
    forget()
    start = time.process_time()
    result = work(*arguments)
    return time.process_time() - start, result


def twelve_rooms() -> None:
    past = past_year(1, busy=True)
    period = past.replayed_period(None, None)
    taken, found = timed(review, past, period, Goal())
    report(f"The review of 12 rooms and {len(past.cases):,} cases", f"{taken:.1f} s", "30 s", taken < 30)
    print(f"Another goal: {timed(review, past, period, Goal(500), found)[0]:.1f} s")
    print(f"The scorecard: {timed(scorecard, past, past.scored_period(None, None))[0]:.2f} s")
    policies = dict.fromkeys(past.hospital.owners, Policy())

    def replay(of: Past, weeks: int) -> object:
        return Replay(
            of, Period(TODAY - timedelta(weeks=weeks), TODAY - timedelta(1)), found.study.demand
        ).run(policies)

    taken = timed(replay, past, 52)[0]
    report("A year under one policy", f"{taken:.2f} s", "2 s", taken < 2)
    longer = past_year(1, weeks=208, busy=True)
    print("; ".join(f"{weeks} weeks: {timed(replay, longer, weeks)[0]:.2f} s" for weeks in (52, 104, 208)))
    visitors(past)


def visitors(past: Past) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SDSSP_DATABASE_URL"] = f"sqlite:///{folder}/review.sqlite"
        context = local_context(TODAY, creates=True)
        with context.database.writing() as records:
            records.put(past.hospital)
            records.put(past.imports)
            records.add_cases(past.cases)
        alone = seconds(lambda: read_board(context), 21)
        job = start_review(context)
        beside = seconds(lambda: read_board(context), 21)
        assert job.if_ready is None
        job.result()
        print(f"Another visitor's board: {1000 * alone:.0f} ms alone, {1000 * beside:.0f} ms during a review")
        print(f"Reopening: {1000 * seconds(lambda: read_review(context)):.0f} ms")


def sixty_rooms() -> None:
    past = past_year(1, wings=5)
    taken = timed(review, past, past.replayed_period(None, None), Goal())[0]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    what = f"The review of 60 rooms and {len(past.cases):,} cases"
    report(what, f"{taken:.0f} s, {peak:.0f} MB", "180 s, 2,000 MB", taken < 180 and peak < 2000)


if __name__ == "__main__":
    sixty_rooms() if "--large" in sys.argv else twelve_rooms()
