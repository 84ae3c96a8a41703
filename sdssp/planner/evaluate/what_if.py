"""What a promise costs, and what is left of the gain if the demand was misjudged."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

from sdssp.common.progress import part, steps, time_limit
from sdssp.planner.evaluate.comparison import Comparison, compare
from sdssp.planner.evaluate.evaluation import Trial
from sdssp.planner.evaluate.outcome import Outcome
from sdssp.planner.model.block import Block
from sdssp.planner.model.demand import Arrivals
from sdssp.planner.model.fields import each_day
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.policies import ThresholdPolicy, current_policy, release_day_of, release_policy
from sdssp.planner.rule.reserve import Reserve, plan_reserves
from sdssp.planner.size import check_tables

RATIOS = (1, 3, 5, 7)


@time_limit("Pricing this change")
def outcome_of_variant(comparison: Comparison, variant: Scenario) -> Outcome:
    """The thresholds of `variant`, priced at the original costs."""
    suite = variant.suite()
    check_tables(suite)
    return comparison.outcome_of_thresholds(suite)


def peak_day(scenario: Scenario) -> int:
    """The day on which owners book most."""
    blocks = scenario.suite().blocks
    return max(range(1, scenario.days + 1), key=lambda day: sum(block.primary[day].mean for block in blocks))


def with_dearer_blocking(scenario: Scenario, until: int, factor: float) -> Scenario:
    """On day `until` and earlier, blocking costs at least `factor` times what it does on day 1.

    Day 1 itself never changes, so doing this twice is the same as doing it once.
    """
    rooms = scenario.to_dict()["rooms"]
    for room, given in zip(rooms, scenario.rooms, strict=True):
        costs = each_day(given.blocking_cost, scenario.days)
        early = scenario.days + 1 - max(until, 2)
        room["blocking_cost"] = [*(max(cost, factor * costs[-1]) for cost in costs[:early]), *costs[early:]]
    return scenario.changed(rooms=rooms)


@time_limit("Trying other ratios and timings")
def reserves_by_timing(room: Scenario) -> dict[str, dict[float, Reserve]]:
    """A room's thresholds across ratios, with its daily demand as entered and sorted both ways."""
    entered = room.to_dict()["rooms"][0]
    means = [arrivals.mean for arrivals in room.suite().blocks[0].primary[:0:-1]]
    rising = sorted(range(room.days), key=means.__getitem__)
    daily = [key for key in entered if key.startswith("primary_") and isinstance(entered[key], list)]
    orders = {"as entered": list(range(room.days)), "early": rising[::-1], "late": rising}
    ratios = sorted({*RATIOS, room.ratio or RATIOS[0]})
    reserves = {}
    for timing, order in steps(orders.items()):
        reordered = {}
        for key in daily:
            reordered[key] = [entered[key][day] for day in order]
        variant = room.with_rooms_changed(**reordered)
        reserves[timing] = {ratio: plan_reserves(variant.with_ratio(ratio))[0] for ratio in steps(ratios)}
    return reserves


@dataclass(frozen=True)
class Misjudged:
    """The outcomes of both policies as chosen, where the owners' real demand differs."""

    demand: str
    proposal: Outcome
    baseline: Outcome


def misjudged(comparison: Comparison) -> list[Misjudged]:
    """The thresholds and the baseline, if the owners book as entered, more, less or later."""
    return _misjudged(comparison.scenario)


@lru_cache(maxsize=8)
@time_limit("Trying misjudged demand")
def _misjudged(scenario: Scenario) -> list[Misjudged]:
    comparison = compare(scenario)
    suite, day = comparison.trial.suite, release_day_of(comparison.baseline.policy)
    baseline = current_policy(comparison.scenario, suite) or release_policy(suite, day or 0)
    changes: dict[str, Callable[[Block], Block]] = {
        "25% higher": lambda block: block.scaled(1.25),
        "25% lower": lambda block: block.scaled(0.75),
    }
    if suite.days > 1:
        changes["a day later"] = _later
    results = [Misjudged("as entered", comparison.proposal, comparison.baseline)]
    for name, change in steps(changes.items()):
        real = Trial(replace(suite, blocks=tuple(map(change, suite.blocks))), len(comparison.outcomes))
        with part(0.5):
            proposal = real.outcome(ThresholdPolicy(suite))
        results.append(Misjudged(name, proposal, real.outcome(baseline)))
    return results


def _later(block: Block) -> Block:
    """Each day's bookings come on the next day. Those of day 1 cannot come later, so they stay."""
    none, last, second, *others = block.primary
    both = Arrivals(last.mean + second.mean, last.spread + second.spread)
    return replace(block, primary=(none, both, *others, none))
