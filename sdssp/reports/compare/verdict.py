"""A comparison in the sentences that a committee can vote on."""

import math

from sdssp.planner.evaluate.comparison import Comparison
from sdssp.planner.evaluate.frontier import Point
from sdssp.planner.evaluate.outcome import Outcome
from sdssp.planner.model.units import TimeUnit
from sdssp.planner.rule.policies import OPTIMAL
from sdssp.planner.rule.reserve import plan_reserves
from sdssp.reports.planner.reserved import (
    IDLE_COSTS_DIFFER,
    cost_warnings,
    day_name,
    guard_sentences,
    promise_sentences,
    queue_warnings,
    reserve_sentence,
)
from sdssp.reports.shared.words import agreeing, count, listed, number, percent

NEGLIGIBLE_SAVING = 0.02
NEGLIGIBLE_DAYS = 0.01  # of waiting, for each surgery date


def named(comparison: Comparison, outcome: Outcome) -> str:
    """A release date as a sentence names it."""
    day = comparison.release_day(outcome)
    if day is None:
        return "your release dates"
    return f"{'your' if outcome is comparison.current else 'the best'} release date ({day_name(day)})"


def cost_name(comparison: Comparison) -> str:
    """The name of the cost that is compared."""
    return comparison.cost_measure.replace("_", " ")


def gains_on(comparison: Comparison, other: Outcome) -> bool:
    """Whether thresholds save enough on `other` to be worth a change."""
    saved = comparison.cost(other) - comparison.cost(comparison.proposal)
    noise = comparison.margins[other.policy][comparison.cost_measure] if comparison.margins else 0
    trifle = NEGLIGIBLE_DAYS * max(comparison.trial.suite.deferral_cost)
    return saved > max(noise, trifle) and comparison.saving(other) >= NEGLIGIBLE_SAVING


def headline(comparison: Comparison, dates_a_year: int | None = None) -> str:
    """The verdict in one sentence."""
    dates_a_year = dates_a_year or comparison.scenario.dates_a_year
    baseline, name = comparison.baseline, named(comparison, comparison.baseline)
    if gains_on(comparison, baseline):
        return _in_a_year(comparison, dates_a_year)
    keep = f"{'Keep' if comparison.current else 'Use'} {name}."
    if comparison.cost(comparison.proposal) > 1.005 * comparison.cost(baseline) + 1e-9:
        return f"{keep} Thresholds would do worse."
    return f"{keep} Thresholds would gain too little to be worth a change."


def _in_a_year(comparison: Comparison, dates: int) -> str:
    """In whole cases, hours and days. Less than one is not worth a figure."""
    new, old, unit = comparison.proposal, comparison.baseline, TimeUnit.of_outcomes(comparison.scenario)
    name, year, cases = named(comparison, old), f"a year of {count(dates, 'date')}", _owners_cases(comparison)
    displaced = round(unit.time(new.blocked - old.blocked) * dates)
    waiting = round(unit.days(new.queue_days - old.queue_days) * dates)
    if min(displaced, waiting) >= 0:
        saving = percent(comparison.saving(old))
        return f"Thresholds cost {saving} less than {name}, " + (
            "by leaving less costly time idle."
            if new.avoidable_cost >= old.avoidable_cost
            else f"but in {year} they spare no whole case or day of waiting."
        )
    differences = [
        f"{_more(displaced, 'hour' if unit.slot_minutes else '')} of {cases} displaced" if displaced else "",
        f"{_more(waiting, 'day')} on the queue" if waiting else "",
    ]
    same = (
        ""
        if displaced and waiting
        else f", with about {'the same waiting' if displaced else 'as many cases displaced'}"
    )
    return f"In {year}, thresholds mean {listed(list(filter(None, differences)))} than {name}{same}."


def _more(difference: int, noun: str) -> str:
    """A difference in words: 3 fewer days, 1 more hour."""
    words = f"{abs(difference):,} {'more' if difference > 0 else 'fewer'}"
    if not noun:
        return words
    return f"{words} {agreeing(difference, noun)}"


def _owners_cases(comparison: Comparison) -> str:
    return "the owner's cases" if len(comparison.scenario.rooms) == 1 else "the owners' cases"


def explanation(comparison: Comparison) -> list[str]:
    """The sentences under the headline."""
    baseline, saving = comparison.baseline, comparison.saving(comparison.baseline)
    moves = f"{'falls' if saving > 0 else 'rises'} by {percent(abs(saving))}"
    if abs(saving) < 1e-9:  # there is no share of a cost of nothing
        extra = comparison.cost(comparison.proposal) - comparison.cost(baseline)
        moves = f"rises from nothing to {number(extra)}" if extra > 1e-6 else "is the same"
    sentences = [
        f"On an average surgery date with thresholds, {change(comparison, baseline, comparison.proposal)}.",
        f"Weighed at your costs, the {cost_name(comparison)} {moves}.",
    ]
    return sentences + provisos(comparison)


def provisos(comparison: Comparison) -> list[str]:
    """What could change the reader's mind about the headline."""
    baseline, best, sentences = comparison.baseline, comparison.best, []
    if best is not baseline and gains_on(comparison, baseline):
        sentences.append(
            f"Against {named(comparison, best)}, the cost falls by {percent(comparison.saving(best))}."
            if gains_on(comparison, best)
            else f"Moving to {named(comparison, best)} does about as well or better, and is simpler."
        )
    return sentences + promise_sentences(comparison.scenario) + guard_sentences(comparison.scenario)


def change(comparison: Comparison, old: Outcome, new: Outcome) -> str:
    """How displaced cases and waiting move. A percentage of waiting is of all days on the queue."""
    unit = TimeUnit.of_outcomes(comparison.scenario)
    displaced = _moves(unit.time(old.blocked), unit.time(new.blocked))
    waiting = _moves(unit.days(old.queue_days), unit.days(new.queue_days))
    if not waiting.startswith("stay") and old.queue_days >= max(0.1 * new.queue_days, 0.005):
        share = new.queue_days / old.queue_days - 1
        waiting += f" ({percent(abs(share))} {'more' if share > 0 else 'less'})"
    return f"displaced {unit.name} {displaced}, and days on the queue {waiting}"


def _moves(old: float, new: float) -> str:
    before, after = (f"{value:z,.{1 if abs(new - old) >= 1 else 2}f}" for value in (old, new))
    if before == after or abs(new - old) < 0.005:
        return f"stay at {before}"
    return f"{'rise' if new > old else 'fall'} from {before} to {after}"


def utilisation_sentence(comparison: Comparison) -> str:
    """What thresholds do not change, and on which cost savings are stated."""
    unit = TimeUnit.of_outcomes(comparison.scenario)
    proposal, baseline = comparison.proposal, comparison.baseline
    if comparison.scenario.in_minutes:
        return (
            "With whole cases, packing changes idle time, so savings are stated on the total cost. Simulated "
            f"idle time is {number(unit.time(proposal.idle))} hours a date with thresholds and "
            f"{number(unit.time(baseline.idle))} with {named(comparison, baseline)}."
        )
    same = (
        f"Idle time (room for {count(proposal.idle, 'case')} a date) and unplaced cases "
        f"({number(proposal.unplaced)}) are the same under every policy. "
        "Thresholds change who waits and who is displaced, not utilisation."
    )
    if comparison.cost_measure == "total_cost":
        return f"{same} Which room stays idle does change, so savings are stated on the total cost."
    return f"{same} Savings are stated on the avoidable cost: waiting and displaced cases."


def method_sentence(comparison: Comparison) -> str:
    """Whether the figures are exact or simulated, with their margins."""
    if not comparison.margins:
        return "All figures are exact expected values for the demand entered."
    baseline, unit = comparison.baseline, TimeUnit.of_outcomes(comparison.scenario)
    margins = comparison.margins[baseline.policy]
    why = (
        "Whole cases are"
        if comparison.scenario.in_minutes
        else "This is too large to work out exactly, so it is"
    )
    return (
        f"{why} simulated on {comparison.trial.runs:,} dates, with the same bookings for every policy. "
        f"The 95% margins on the differences from {named(comparison, baseline)} are "
        f"{number(unit.days(margins['queue_days']))} days, {number(unit.time(margins['blocked']))} "
        f"{unit.name} displaced and {number(margins[comparison.cost_measure])} of cost."
    )


def start_sentence(comparison: Comparison) -> str:
    """When the queue is taken to start."""
    day = comparison.scenario.days
    return f"The queue is taken to start on day {day}. If requests come earlier, plan more days."


def losers_sentence(comparison: Comparison, proposal: Outcome | None = None) -> str:
    """Which owners are displaced more than under the baseline."""
    proposal = proposal or comparison.proposal
    pairs = zip(proposal.blocked_by_room, comparison.baseline.blocked_by_room, strict=True)
    losers = [
        room.name
        for room, (new, old) in zip(comparison.scenario.rooms, pairs, strict=True)
        if new > old + 5e-3
    ]
    baseline = named(comparison, comparison.baseline)
    if not losers:
        return f"No owner is displaced more than under {baseline}."
    if len(losers) == len(comparison.scenario.rooms):
        return f"Every owner would be displaced more than under {baseline}."
    rooms = (
        listed(losers) if len(losers) <= 6 else f"{len(losers)} of the {len(comparison.scenario.rooms)} rooms"
    )
    owners = agreeing(len(losers), "owner")
    return f"The {owners} of {rooms} would be displaced more than under {baseline}."


def ratio_range_sentence(comparison: Comparison) -> str:
    """The ratios at which the release date in force is the best one."""
    if comparison.current is None:
        return "Enter the release day in force now, to see the ratios at which it is the best release date."
    ratios, name = comparison.ratios_for_current(), named(comparison, comparison.current)
    if ratios is None:
        return f"However you weigh displaced cases against waiting, some other release date beats {name}."
    low, high = ratios
    if math.isinf(high):
        span = f"for ratios of {number(low)} or more" if low > 0 else "at any ratio"
    else:
        span = (
            f"for ratios from {number(low)} to {number(high)}"
            if low > 0
            else f"for ratios up to {number(high)}"
        )
    if promise_sentences(comparison.scenario):
        return f"No release date that keeps the promise beats {name} {span}."
    if comparison.release_day(comparison.current) is None:
        return f"No common release date beats {name} {span}."
    return f"Of all release dates, {name} is the best {span}."


def goal_sentences(comparison: Comparison, point: Point | None, chance: float | None) -> list[str]:
    """The answer to a goal, and then its figures. A `chance` of None means to protect as well as now."""
    if point is None:
        return ["No thresholds meet this goal. Release nothing before the day of surgery, or ease the goal."]
    outcome, current = point.outcome, comparison.current
    owner = "the owner is" if len(comparison.scenario.rooms) == 1 else "the owner who fares worst is"
    sentences = [
        f"A ratio of {point.ratio:g} meets the goal with the least waiting: "
        f"{owner} displaced on {percent(outcome.chance_blocked)} of dates.",
    ]
    if len(comparison.scenario.rooms) == 1:
        adopted = comparison.scenario.with_ratio(point.ratio)
        sentences.append(reserve_sentence(plan_reserves(adopted)[0], TimeUnit.of_reserved_time(adopted)))
    if current:
        name = named(comparison, current)
        sentences.append(f"Against {name} on an average date, {change(comparison, current, outcome)}.")
        if len(comparison.scenario.rooms) > 1:
            sentences.append(losers_sentence(comparison, outcome))
        if current_is_better(comparison, point, chance):
            sentences[0] = f"For this goal, keep what you have: {name} meets it with no more waiting."
            sentences.insert(
                1,
                "Thresholds move in whole steps, which are too coarse here. The nearest have a ratio of "
                f"{point.ratio:g}, and {owner} then displaced on {percent(outcome.chance_blocked)} of dates.",
            )
    return sentences


def current_is_better(comparison: Comparison, point: Point, chance: float | None) -> bool:
    """Whether the policy in force meets the goal already, with no more waiting than these thresholds."""
    current = comparison.current
    if current is None or (chance is not None and current.chance_blocked > chance):
        return False
    return point.outcome.queue_days >= current.queue_days - 1e-9


def promise_sentence(comparison: Comparison, promised: Outcome) -> str:
    """What a promise changes, and what it costs."""
    proposal = comparison.proposal
    extra = comparison.cost(promised) - comparison.cost(proposal)
    if abs(extra) < 1e-9:
        return "This changes nothing: your thresholds already do it."
    share = (
        f" ({percent(abs(extra) / comparison.cost(proposal))})" if comparison.cost(proposal) > 1e-9 else ""
    )
    return (
        f"On an average date, {change(comparison, proposal, promised)}. "
        f"At today's costs the {cost_name(comparison)} "
        f"{'rises' if extra > 0 else 'falls'} by {number(abs(extra))}{share}."
    )


def comparison_warnings(comparison: Comparison) -> list[str]:
    """What to bear in mind about this comparison."""
    scenario = comparison.scenario
    warnings = [*queue_warnings(scenario), *cost_warnings(scenario)]
    if comparison.trial.suite.idle_costs_differ:
        warnings.append(IDLE_COSTS_DIFFER)
    optimal = comparison.outcomes.get(OPTIMAL)
    if optimal and comparison.saving(optimal) <= -NEGLIGIBLE_SAVING:
        warnings.append(
            f"Thresholds cost {percent(-comparison.saving(optimal))} more than the exact optimum, "
            "which the daily advice follows."
        )
    if comparison.current is None and any(room.release_day is not None for room in scenario.rooms):
        warnings.append("Some rooms have no release day, so the comparison is with the best common one.")
    if promise_sentences(scenario):
        rooms = zip(scenario.rooms, comparison.trial.suite.blocks, strict=True)
        earlier = any(block.is_protected(room.release_day or 0) for room, block in rooms)
        now = ", but not for the one in force now" if comparison.current and earlier else ""
        warnings.append(f"The promise holds for the release dates too{now}.")
    earliest = max(room.release_day or 0 for room in scenario.rooms)
    if comparison.current and earliest > scenario.days:
        warnings.append(
            f"Release day {earliest} is before the {count(scenario.days, 'day')} planned, so it is judged "
            f"as release on day {scenario.days}. Plan more days to see what it gives away earlier."
        )
    return warnings


def limits_of_the_model(comparison: Comparison) -> list[str]:
    """What the figures assume and leave out."""
    lengths = (
        f"Time is counted in steps of {comparison.scenario.slot_minutes} minutes, and no case overruns."
        if comparison.scenario.in_minutes
        else "Every case is taken to be of the same length."
    )
    return [
        "The figures are averages over many dates, and only as good as the demand entered.",
        "Bookings on different days and in different rooms are taken as independent, and do not change "
        "with the policy.",
        f"{lengths} Cancellations, urgent same-day cases, staff and equipment are left out.",
        f"{start_sentence(comparison)} It belongs to one surgery date and does not roll over.",
    ]
