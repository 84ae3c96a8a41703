"""What the review's recommendation achieves on dates that it was not tuned on, and whether chances are true.

python -m benchmarks.review_quality [--like FOLDER | --busy] [--first-seed N]
python -m benchmarks.review_quality --exports FOLDER...

Synthetic years, each run on its release days. Demand is fitted and policies are tuned on the first two
thirds, and every figure is of the last third. By default they are five years of the demo hospital, with a
fifth less demand unless --busy. With --like, they are drawn from a hospital's files (see lookalike.py).
With --exports, each folder's own files are one year, with lengths that leave out the turnover, and its
truth.json has the days that were really waited.
"""

import argparse
import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks.histories import TODAY, past_year, simulated
from benchmarks.lookalike import habits_of, read_past
from benchmarks.timing import report
from sdssp.hospital.policy import Goal
from sdssp.review.calibration import ENOUGH, bands, statements
from sdssp.review.outcomes import Replay, Tally, summed
from sdssp.review.period import Past, Period
from sdssp.review.review import review

YEARS = 5


def years(options: argparse.Namespace) -> Iterator[tuple[Past, Period, int | None]]:
    """Each year, its period to replay, and the days really waited in that, if they are known."""
    for folder in options.exports:
        truth = json.loads((folder / "truth.json").read_text())
        past = read_past(folder, TODAY, "--without-turnover", "--priorities", "Urgent,Elective")
        period = Period(date.fromisoformat(truth["from"]), date.fromisoformat(truth["to"]))
        yield past, period, truth["replay"]["days_waited"]
    if options.exports:
        return
    model = read_past(options.like, TODAY) if options.like else None
    for seed in range(options.first_seed, options.first_seed + YEARS):
        if model:
            past = simulated(model.hospital, habits_of(model), seed)
        else:
            past = past_year(seed, busy=options.busy)
        yield past, past.replayed_period(None, None), None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--like", type=Path)
    parser.add_argument("--busy", action="store_true")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--exports", type=Path, nargs="+", default=[])
    totals, dates, said = defaultdict(list), defaultdict(list), defaultdict(list)
    for year, (past, period, really_waited) in enumerate(years(parser.parse_args()), 1):
        found = review(past, period, Goal())
        now, best = found.now.total, found.recommended.total
        print(
            f"Year {year}: {found.winner}; days waited {now.days_waited} to {best.days_waited}; "
            f"displaced {now.displaced} to {best.displaced} of {found.cases}"
        )
        replayed = f"{now.as_guests} guests against {found.actual.as_guests}, {now.unplaced} never placed"
        report("  Replay of the release days", replayed, "faithful", found.is_faithful)
        if really_waited:
            error = now.days_waited / really_waited - 1
            report(f"  Its days waited against {really_waited}", f"{error:+.1%}", "35%", abs(error) <= 0.35)
        for name, outcome in found.outcomes.items():
            totals[name].append(outcome.total)
        for point in found.trade_off:
            if point.kind == "fixed-date":
                dates[f"day {point.policy.release_day} for all"].append(point.total)
        replay = Replay(past, period, found.study.demand)
        for kind, values in statements(replay, found.outcomes["in-force"].policies).items():
            said[kind] += [
                statement._replace(date=statement.date.replace(year=2000 + 4 * year)) for statement in values
            ]

    whole = {name: summed(values) for name, values in (totals | dates).items()}
    now, best = whole["release-dates"], whole["recommended"]
    print(f"{now.cases} cases, of which {now.queued} were queued under the release days")
    for name, tally in whole.items():
        change = tally.days_waited / now.days_waited - 1
        print(
            f"{name}: {tally.days_waited} days ({change:+.1%}), "
            f"{tally.displaced} displaced, {tally.unplaced} unplaced"
        )
    saved, displaced = 1 - best.days_waited / now.days_waited, best.displaced / best.cases
    report("Fewer days waited", f"{saved:.1%}", "12%", saved >= 0.12)
    report("Displaced", f"{displaced:.2%}", "0.5%", displaced <= 0.005)

    thresholds = whole["thresholds"]
    points = [whole[name] for name in ("release-dates", "best-dates", *dates)]
    print(
        f"At {thresholds.displaced} displaced: thresholds {thresholds.days_waited} days, and the best "
        f"mixture of any two sets of dates {_least_waiting(points, thresholds.displaced):.0f}"
    )
    for kind, values in sorted(said.items()):
        found = bands(values)
        print(
            f"{kind}:",
            "; ".join(f"{band.stated:.1%} was {band.happened.value:.1%} of {band.count}" for band in found),
        )
        worst = max(abs(band.stated - band.happened.value) for band in found if band.has_enough)
        report(f"Worst band of {kind} with {ENOUGH} or more", f"{100 * worst:.1f} points", "5", worst <= 0.05)


def _least_waiting(points: list[Tally], displaced: int) -> float:
    return min(
        np.interp(displaced, [low.displaced, high.displaced], [low.days_waited, high.days_waited])
        for low in points
        for high in points
        if low.displaced <= displaced and low.displaced <= high.displaced
    )


if __name__ == "__main__":
    main()
