"""Thresholds against every release date."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from sdssp.common.intervals import margin
from sdssp.common.progress import part, steps, time_limit
from sdssp.planner import effort
from sdssp.planner.evaluate.evaluation import Trial
from sdssp.planner.evaluate.outcome import MEASURES, Outcome, Runs, priced
from sdssp.planner.model.block import Suite
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.exact import solved
from sdssp.planner.rule.policies import (
    OPTIMAL,
    OWN_DATES,
    THRESHOLDS,
    SuitePolicy,
    ThresholdPolicy,
    current_policy,
    policy_label,
    release_day_of,
    release_name,
    release_policy,
)
from sdssp.planner.rule.reserve import plan_rooms
from sdssp.planner.rule.thresholds import thresholds_are_optimal
from sdssp.planner.size import check_comparable

# For each policy and measure, the 95% margin of its simulated difference from thresholds.
Margins = dict[str, dict[str, float]]

_PLANNING_SHARE = 0.1  # of a progress bar, for working out thresholds before they are judged


@dataclass(frozen=True)
class Comparison:
    """The outcome of each policy on one scenario, by the policy's name."""

    scenario: Scenario
    outcomes: dict[str, Outcome]
    current: Outcome | None
    trial: Trial
    margins: Margins  # empty where the figures are exact

    @property
    def proposal(self) -> Outcome:
        """The outcome of the thresholds."""
        return self.outcomes[THRESHOLDS]

    @property
    def release_dates(self) -> list[Outcome]:
        """The common release dates, without those that are ruled out by a promise in every room."""
        suite = self.trial.suite
        days = (
            day for day in range(suite.days + 1) if not all(block.is_protected(day) for block in suite.blocks)
        )
        return [self.outcomes[release_name(day)] for day in days]

    def release_day(self, outcome: Outcome) -> int | None:
        """The day of a policy that has one. The current one's is as entered, even before the days planned."""
        if outcome is not self.current:
            return release_day_of(outcome.policy)
        days = {room.release_day for room in self.scenario.rooms}
        return days.pop() if len(days) == 1 else None

    def label(self, outcome: Outcome) -> str:
        """The policy's name on screen."""
        day = self.release_day(outcome)
        if day is not None:
            return policy_label(release_name(day))
        return policy_label(OWN_DATES if outcome is self.current else outcome.policy)

    @property
    def best(self) -> Outcome:
        """The best common release date. The current one wins a tie, and then the latest."""
        least = min(map(self.cost, self.release_dates)) * (1 + 1e-9) + 1e-12
        ties = [outcome for outcome in self.release_dates if self.cost(outcome) <= least]
        return self.current if self.current and self.current in ties else ties[0]

    @property
    def baseline(self) -> Outcome:
        """What thresholds are measured against: the policy in force, or else the best release date."""
        return self.current or self.best

    @property
    def cost_measure(self) -> str:
        """The cost to compare: the total where a policy can change that of idle time, else the avoidable."""
        suite = self.trial.suite
        return "total_cost" if suite.whole_cases or suite.idle_costs_differ else "avoidable_cost"

    def cost(self, outcome: Outcome) -> float:
        """An outcome's figure for `cost_measure`."""
        return float(getattr(outcome, self.cost_measure))

    def saving(self, against: Outcome) -> float:
        """The share of a policy's cost that thresholds save."""
        return 1 - self.cost(self.proposal) / self.cost(against) if self.cost(against) > 1e-12 else 0.0

    def ratios_for_current(self) -> tuple[float, float] | None:
        """The ratios at which no common release date beats the current one, or None if there are none."""
        if self.current is None:
            return None
        low, high = 0.0, math.inf
        for other in self.release_dates:
            waiting = self._cost_at_ratio_zero(other) - self._cost_at_ratio_zero(self.current)
            blocked = other.blocked - self.current.blocked
            if blocked > 1e-9:
                low = max(low, -waiting / blocked)
            elif blocked < -1e-9:
                high = min(high, -waiting / blocked)
            elif waiting < -1e-6:
                return None
        return (low, high) if low <= high and high > 0 else None

    def outcome_of_thresholds(self, variant: Suite) -> Outcome:
        """The thresholds of other costs or promises, on the same demand and at the costs entered."""
        if variant == self.trial.suite:
            return self.proposal
        with part(_PLANNING_SHARE):
            plan_rooms(variant)
        return self.trial.outcome(ThresholdPolicy(variant))

    def _cost_at_ratio_zero(self, outcome: Outcome) -> float:
        return outcome.deferrals + self.cost(outcome) - outcome.avoidable_cost


@lru_cache(maxsize=8)
@time_limit("Comparing every release date")
def compare(scenario: Scenario) -> Comparison:
    """Judge thresholds and every release date. The last few are cached, since a page asks at every click."""
    suite = scenario.suite()
    check_comparable(suite)
    with part(_PLANNING_SHARE):
        plan_rooms(suite)
    policies = [ThresholdPolicy(suite), *(release_policy(suite, day) for day in range(suite.days + 1))]
    current = current_policy(scenario, suite)
    if not thresholds_are_optimal(suite) and effort.can_solve(suite):
        policies.insert(1, solved(suite))
    # A promise can add a policy. It is not counted, so that the dates simulated stay the same.
    unpromised = current_policy(scenario, suite.without_promises())
    trial = Trial(suite, len(policies) + bool(unpromised and unpromised.name == OWN_DATES))
    if current and current.name == OWN_DATES:
        policies.append(current)

    if trial.runs:
        figures, margins = _simulated(trial, policies, scenario.ratio is not None)
    else:
        figures, margins = trial.outcomes(policies), {}
    outcomes = {outcome.policy: outcome for outcome in figures}
    if thresholds_are_optimal(suite):
        outcomes[OPTIMAL] = replace(outcomes[THRESHOLDS], policy=OPTIMAL)
        if margins:
            margins[OPTIMAL] = margins[THRESHOLDS]
    ordered = dict(sorted(outcomes.items(), key=lambda item: item[0] != OPTIMAL))
    return Comparison(scenario, ordered, outcomes[current.name] if current else None, trial, margins)


def _simulated(
    trial: Trial, policies: Sequence[SuitePolicy], has_one_ratio: bool
) -> tuple[list[Outcome], Margins]:
    """Each policy's outcome, and the margins of its differences from the first policy."""
    outcomes, margins, reference = [], {}, None
    for policy in steps(policies):
        is_release_date = policy.name in map(release_name, range(trial.suite.days + 1))
        if is_release_date and has_one_ratio and len(trial.suite.blocks) == 1:
            runs = _release_date_runs(trial, policy)
        else:
            runs = trial.replay(policy)
        reference = reference or runs
        outcomes.append(runs.outcome())
        margins[policy.name] = {
            measure: margin(getattr(runs, measure) - getattr(reference, measure)) for measure in MEASURES
        }
    return outcomes, margins


def _release_date_runs(trial: Trial, policy: SuitePolicy) -> Runs:
    """One room's release date does the same at any costs and guard, so a new ratio only prices it again."""
    suite, (block,) = trial.suite, trial.suite.blocks
    known = _known_runs(replace(suite, blocks=(replace(block, guard=None),)).with_ratio(1), trial.runs)
    if policy.name not in known:
        runs = trial.replay(policy)
        # Only its mean is read, and it would be most of what is kept.
        known[policy.name] = replace(runs, placed_by_day=runs.placed_by_day.mean(axis=1, keepdims=True))
    return priced(known[policy.name], block.deferral_cost[-1], block.blocking_cost[-1])


@lru_cache(maxsize=4)
def _known_runs(suite: Suite, runs: int) -> dict[str, Runs]:
    return {}
