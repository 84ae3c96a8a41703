"""How far the rule for several rooms is above the exact optimum, in avoidable cost.

Both are evaluated exactly. The rule was tuned on the suites of seed 1, which are not these.
"""

import numpy as np

from benchmarks.timing import report
from harness.random_suites import random_suites
from sdssp.planner.evaluate.evaluation import evaluate_exactly
from sdssp.planner.model.demand import Counts, Floats
from sdssp.planner.rule.exact import ExactPolicy
from sdssp.planner.rule.policies import ThresholdPolicy

SUITES, SEED, LEAST_COST = 500, 2026, 0.05


class BlockingAlone(ThresholdPolicy):
    """The plainer rule that ranks slots by expected blocking cost, with no credit for later waiting."""

    def _credits(self, day: int, slack: Counts) -> Floats:
        return np.zeros(len(slack))


def main() -> None:
    rows = []
    for scenario in random_suites(SUITES, SEED):
        suite = scenario.suite()
        rule, plain = (evaluate_exactly(suite, policy(suite)) for policy in (ThresholdPolicy, BlockingAlone))
        best = ExactPolicy(suite).cost - (rule.total_cost - rule.avoidable_cost)
        if best >= LEAST_COST:
            rows.append((len(suite.blocks), rule.avoidable_cost / best - 1, plain.avoidable_cost / best - 1))
    rooms, rule_gaps, plain_gaps = np.array(rows).T
    print(f"{len(rows)} of {SUITES} suites have an optimal avoidable cost of at least {LEAST_COST}")
    for size in np.unique(rooms):
        print(f"{size:.0f} rooms: {_summary(rule_gaps[rooms == size])}")
    print(f"Ranked by blocking alone: {_summary(plain_gaps)}")
    report(
        "The rule", _summary(rule_gaps), "0.3% and 2%", rule_gaps.mean() <= 0.003 and rule_gaps.max() <= 0.02
    )


def _summary(gaps: np.ndarray) -> str:
    return f"{gaps.mean():.2%} on average, {gaps.max():.2%} at worst"


if __name__ == "__main__":
    main()
