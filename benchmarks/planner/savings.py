"""What thresholds save on the best release date, over the paper's 36 problems with a ratio above 1.

Each has one queued case a day. The saving is a share of the avoidable cost, and is exact.
"""

from statistics import mean

from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.model.examples import published_patterns


def main() -> None:
    savings = []
    for pattern in published_patterns():
        comparisons = [compare(pattern.with_ratio(ratio)) for ratio in (3, 5, 7)]
        savings += [comparison.saving(comparison.best) for comparison in comparisons]
        print(f"{pattern.name}, ratios 3, 5, 7:", *(f"{saving:.1%}" for saving in savings[-3:]))
    print(
        f"{len(savings)} problems: mean {mean(savings):.1%}, from {min(savings):z.1%} to {max(savings):.1%}"
    )


if __name__ == "__main__":
    main()
