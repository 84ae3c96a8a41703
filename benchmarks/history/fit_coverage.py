"""How often the estimator's 95% intervals cover the truth.

python -m benchmarks.history.fit_coverage

For each kind of history, 200 synthetic case logs of 40 weeks are drawn from known rates, written as CSV and
fitted by service with a horizon of 5. Every service and day gives one interval.
"""

from benchmarks.timing import report
from harness.coverage import KINDS, coverage


def main() -> None:
    for kind in KINDS:
        share, intervals, rejected = coverage(kind, 200)
        measured = f"{share:.1%} of {intervals:,} intervals; Poisson rejected in {rejected:.0%} of groups"
        report(kind, measured, "93% to 97%", 0.93 <= share <= 0.97)
        if KINDS[kind][1]:
            print(f"  without that setting: {coverage(kind, 200, every_week=False)[0]:.1%}")


if __name__ == "__main__":
    main()
