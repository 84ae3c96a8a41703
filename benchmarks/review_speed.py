"""How long the replay and the whole review take.

python -m benchmarks.review_speed                              a synthetic year of 12 rooms
python -m benchmarks.review_speed --large                      `sdssp replay` on one of 60 rooms
python -m benchmarks.review_speed FOLDER --release CHECKOUT    `sdssp replay` beside the last release

The review includes the fit, the tuning, the trade-off and the calibration. It and the commands are timed by
the clock, and use every core. Parts are timed by the processor, with empty caches. FOLDER has a hospital's
four files. Each version imports them for itself, and then the two take turns.
"""

import argparse
import os
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path
from typing import Any

from benchmarks.histories import TODAY, past_year
from benchmarks.morning_speed import Install
from benchmarks.timing import forget, report, seconds
from sdssp.actions.committee.review import read_review, start_review
from sdssp.actions.context import Context, local_context
from sdssp.actions.morning import read_board
from sdssp.hospital.policy import Goal, Policy
from sdssp.review.outcomes import Replay
from sdssp.review.period import Past, Period
from sdssp.review.review import review
from sdssp.review.scorecard import scorecard

HERE = Path(__file__).resolve().parents[1]


def timed(
    work: Callable[..., Any], *arguments: object, clock: Callable[[], float] = time.process_time
) -> tuple[float, Any]:
    forget()
    start = clock()
    result = work(*arguments)
    return clock() - start, result


def twelve_rooms() -> None:
    past = past_year(1, busy=True)
    period = past.replayed_period(None, None)
    taken, found = timed(review, past, period, Goal(), clock=time.perf_counter)
    report(f"The review of 12 rooms and {len(past.cases):,} cases", f"{taken:.1f} s", "30 s", taken < 30)
    print(f"Another goal: {timed(review, past, period, Goal(500), found, clock=time.perf_counter)[0]:.1f} s")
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


def stored(past: Past, database: Path) -> Context:
    os.environ["SDSSP_DATABASE_URL"] = f"sqlite:///{database}"
    context = local_context(TODAY, creates=True)
    with context.database.writing() as records:
        records.put(past.hospital)
        records.put(past.imports)
        records.add_cases(past.cases)
    return context


def visitors(past: Past) -> None:
    with tempfile.TemporaryDirectory() as folder:
        context = stored(past, Path(folder, "review.sqlite"))
        alone = seconds(lambda: read_board(context), 21)
        job = start_review(context)
        beside = seconds(lambda: read_board(context), 21)
        assert job.if_ready is None
        job.result()
        print(f"Another visitor's board: {1000 * alone:.0f} ms alone, {1000 * beside:.0f} ms during a review")
        print(f"Reopening: {1000 * seconds(lambda: read_review(context)):.0f} ms")


def time_command(install: Install) -> tuple[float, float]:
    """The seconds of `sdssp replay`: by the clock, and of all processors together."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    clock = seconds(lambda: install.run("-m", "sdssp", "replay", "--json"), repeats=1)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return clock, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def sixty_rooms(scratch: Path) -> None:
    past, install = past_year(1, wings=5), Install(HERE, scratch / "sixty.sqlite")
    stored(past, install.database)
    clock, processor = time_command(install)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    what = f"The review of {len(past.hospital.rooms)} rooms and {len(past.cases):,} cases"
    report(what, f"{clock:.0f} s", "60 s", clock < 60)
    print(f"  {processor:.0f} s of processor time, and {peak:.0f} MB in the largest process")


def beside_release(files: Path, release: Path, scratch: Path, runs: int) -> None:
    installs = Install(HERE, scratch / "ours.sqlite"), Install(release, scratch / "theirs.sqlite")
    for install in installs:
        lists = "--surgeons", files / "surgeons.csv", "--rooms", files / "rooms.csv"
        install.run("-m", "sdssp", "setup", files / "blocks.csv", *lists, "--json")
        install.run("-m", "sdssp", "import", files / "cases.csv", "--as-of", TODAY, "--json")
    turns = [list(map(time_command, installs)) for _ in range(runs)]
    medians = []
    for name, timings in zip(("This version", "The last release"), zip(*turns, strict=True), strict=True):
        clock, processor = map(statistics.median, zip(*timings, strict=True))
        print(f"{name}: {clock:.1f} s, and {processor:.1f} s of processor time")
        medians.append(clock)
    share = medians[0] / medians[1]
    report("The share of the last release's time", f"{share:.0%}", "50%", share <= 0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="a hospital's four files")
    parser.add_argument("--release", type=Path, help="a checkout of the last release")
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if bool(options.folder) != bool(options.release):
        parser.error("Give FOLDER and --release together.")
    with tempfile.TemporaryDirectory() as scratch:
        if options.release:
            beside_release(options.folder.resolve(), options.release.resolve(), Path(scratch), options.runs)
        elif options.large:
            sixty_rooms(Path(scratch))
        else:
            twelve_rooms()


if __name__ == "__main__":
    main()
