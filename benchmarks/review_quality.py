"""What the review's recommendation achieves on dates that it was not tuned on, and whether chances are true.

python -m benchmarks.review_quality [FOLDER | --busy]

Five synthetic years, each run on its release days. Demand is fitted and policies are tuned on the first two
thirds, and every figure is of the last third. With a FOLDER, they are years of the hospital in its files
(see lookalike.py). Otherwise they are of the demo hospital, with a fifth less demand unless --busy.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.histories import TODAY, past_year, simulated
from benchmarks.lookalike import habits_of, read_past
from benchmarks.timing import report
from sdssp.hospital.policy import Goal
from sdssp.review.calibration import ENOUGH, bands, statements
from sdssp.review.outcomes import Replay, Tally, summed
from sdssp.review.period import Past
from sdssp.review.review import review
from sdssp.review.tuning import best_dates

SEEDS = range(1, 6)


def years(argument: str) -> Iterator[Past]:
    if argument in ("", "--busy"):
        return (past_year(seed, busy=bool(argument)) for seed in SEEDS)
    model = read_past(Path(argument), TODAY)
    habits = habits_of(model)
    return (simulated(model.hospital, habits, seed) for seed in SEEDS)


def main(argument: str = "") -> None:
    totals, dates, said = defaultdict(list), defaultdict(list), defaultdict(list)
    for seed, past in zip(SEEDS, years(argument), strict=True):
        period = past.replayed_period(None, None)
        found = review(past, period, Goal())
        now, best = (found.outcomes[name].total for name in ("release-dates", "recommended"))
        print(
            f"Seed {seed}: {found.winner}; days waited {now.days_waited} to {best.days_waited}; "
            f"displaced {now.displaced} to {best.displaced} of {found.cases}",
            flush=True,
        )
        for name, outcome in found.outcomes.items():
            totals[name].append(outcome.total)
        for point in found.trade_off:
            if point.kind == "fixed-date":
                dates[f"day {point.policy.release_day} for all"].append(point.total)
        replay = Replay(past, period, found.study.demand)
        tuner = Replay(past.before(period.first), found.study.earlier, found.study.demand)
        policies = best_dates(tuner, found.study.tuning, Goal(50)).run.policies
        dates["best dates for 1 in 50"].append(replay.run(policies).total)
        for kind, its in statements(replay, found.outcomes["in-force"].policies).items():
            said[kind] += [
                statement._replace(date=statement.date.replace(year=2000 + 4 * seed)) for statement in its
            ]

    whole = {name: summed(its) for name, its in (totals | dates).items()}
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
    for kind, its in sorted(said.items()):
        found = bands(its)
        print(
            f"{kind}:",
            "; ".join(f"{it.stated:.1%} was {it.happened.value:.1%} of {it.count}" for it in found),
        )
        worst = max(abs(it.stated - it.happened.value) for it in found if it.has_enough)
        report(f"Worst band of {kind} with {ENOUGH} or more", f"{100 * worst:.1f} points", "5", worst <= 0.05)


def _least_waiting(points: list[Tally], displaced: int) -> float:
    return min(
        np.interp(displaced, [low.displaced, high.displaced], [low.days_waited, high.days_waited])
        for low in points
        for high in points
        if low.displaced <= displaced and low.displaced <= high.displaced
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
