"""The back-test on a real booking curve, with Poisson and with negative binomial demand.

python -m benchmarks.history.backtest_real Surgery.csv

The file is the Vanderbilt booking curve that docs/methods/backtest.md names. The hospital is pooled as
one room, and its capacity and queue are assumed. Intervals are of 95%, with weeks as the sample.
"""

import sys

from sdssp.forecast.estimate.fit_file import load_history
from sdssp.planner.rule.policies import THRESHOLDS
from sdssp.review.backtest import Assumptions, backtest
from sdssp.review.holdout import Holdout, weekly_interval

HORIZON = 9
# Capacity, and queued cases a day. The first pair is the headline, and the rest vary it.
ASSUMED = [(120, 1), (110, 1), (130, 1), (140, 1), (120, 0.5), (120, 2)]


def describe(holdout: Holdout) -> str:
    rival, luckiest = holdout.best_release, holdout.best_in_hindsight
    saving, low, high = holdout.saving(rival)
    policies = "; ".join(
        f"{policy} cost {holdout.mean(policy):.2f} (predicted {holdout.expected(policy):.2f}), "
        f"queue days {holdout.mean(policy, 'queue_days'):.2f}, blocked {holdout.mean(policy, 'blocked'):.2f}"
        for policy in (THRESHOLDS, rival)
    )
    return (
        f"{policies}; saving {saving:.2f} ({low:.2f} to {high:.2f}), {saving / holdout.mean(rival):.0%}; "
        f"best in hindsight {luckiest}, {holdout.mean(luckiest):.2f}"
    )


def main(path: str) -> None:
    history, settings = load_history(path, horizon=HORIZON)
    for capacity, queue in ASSUMED:
        for ratio in (3, 7):
            wide, plain = (
                backtest(history, settings, Assumptions(capacity, ratio, queue, poisson)).total
                for poisson in (False, True)
            )
            print(f"Capacity {capacity}, queue {queue} a day, ratio {ratio}")
            print(f"  negative binomial: {describe(wide)}\n  Poisson: {describe(plain)}")
            gain = weekly_interval(wide.test_dates, plain.by_date(THRESHOLDS) - wide.by_date(THRESHOLDS))
            print("  the negative binomial saves {:.2f} ({:.2f} to {:.2f})".format(*gain))
    print(f"Fitted on {len(wide.train_dates)} dates, replayed on {len(wide.test_dates)}.")


if __name__ == "__main__":
    main(*sys.argv[1:2] or sys.exit(__doc__))
