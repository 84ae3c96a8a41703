"""A comparison's figures, as rows of {heading: value} in the manager's units."""

from collections.abc import Sequence
from typing import Any

from sdssp.planner.evaluate.comparison import Comparison
from sdssp.planner.evaluate.frontier import Point
from sdssp.planner.evaluate.outcome import Outcome
from sdssp.planner.evaluate.what_if import Misjudged
from sdssp.planner.model.demand import Arrivals
from sdssp.planner.model.fields import each_day
from sdssp.planner.model.lengths import CaseLengths
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.model.units import TimeUnit
from sdssp.planner.rule.policies import OPTIMAL, release_day_of
from sdssp.planner.rule.thresholds import thresholds_are_optimal
from sdssp.reports.compare.verdict import cost_name, named
from sdssp.reports.shared.words import Share, count, duration, in_full

Rows = list[dict[str, Any]]


def marked(comparison: Comparison, outcome: Outcome) -> str:
    """A policy's label, which says if it is in force or the best release date."""
    marks = []
    if outcome is comparison.current:
        marks.append("now")
    if outcome is comparison.best:
        marks.append("best date")
    return comparison.label(outcome) + (f" ({', '.join(marks)})" if marks else "")


def shown_outcomes(comparison: Comparison) -> list[Outcome]:
    """The outcomes without repeats: an optimum that equals thresholds, or dates that a promise rules out."""
    same, dates = thresholds_are_optimal(comparison.trial.suite), comparison.release_dates
    return [
        outcome
        for name, outcome in comparison.outcomes.items()
        if not (same and name == OPTIMAL) and (release_day_of(name) is None or outcome in dates)
    ]


def _figures(outcome: Outcome, unit: TimeUnit) -> dict[str, float]:
    return {
        "Days on the queue": unit.days(outcome.queue_days),
        "Avoidable days": unit.days(outcome.deferrals),
        f"Owner's {unit.name} displaced": unit.time(outcome.blocked),
        f"Idle time ({unit.name})": unit.time(outcome.idle),
        f"{unit.name.capitalize()} unplaced": unit.time(outcome.unplaced),
        "Avoidable cost": outcome.avoidable_cost,
        "Total cost": outcome.total_cost,
    }


def policy_rows(comparison: Comparison, outcomes: Sequence[Outcome] = ()) -> Rows:
    """A row for each policy, or for each of these `outcomes`."""
    unit, rows = TimeUnit.of_outcomes(comparison.scenario), []
    chance = "Dates displaced" if len(comparison.scenario.rooms) == 1 else "Dates displaced (worst owner)"
    for outcome in outcomes or shown_outcomes(comparison):
        figures = list(_figures(outcome, unit).items())
        figures.insert(3, (chance, Share(outcome.chance_blocked)))
        row = {"Policy": marked(comparison, outcome)} | dict(figures)
        if comparison.margins:
            row["Margin on the cost difference"] = comparison.margins[outcome.policy][comparison.cost_measure]
        rows.append(row)
    return rows


def placed_rows(comparison: Comparison) -> Rows:
    """For each policy, the share of the queue placed by each day."""
    days = range(comparison.scenario.days, -1, -1)
    return [
        {"Policy": marked(comparison, outcome)}
        | {f"Day {day}": Share(outcome.share_placed_by(day)) for day in days}
        for outcome in shown_outcomes(comparison)
    ]


def owner_rows(comparison: Comparison, against: Outcome | None = None) -> Rows:
    """For each room, how its owner fares under thresholds and under another policy."""
    unit = TimeUnit.of_outcomes(comparison.scenario)
    new, old = comparison.proposal, against or comparison.baseline
    blocked, other = f"{unit.name.capitalize()} displaced", comparison.label(old).lower()
    return [
        {
            "Room": room.name,
            f"{blocked}: thresholds": unit.time(new.blocked_by_room[index]),
            f"{blocked}: {other}": unit.time(old.blocked_by_room[index]),
            "Dates displaced: thresholds": Share(new.chance_blocked_by_room[index]),
            f"Dates displaced: {other}": Share(old.chance_blocked_by_room[index]),
            "The owner": _fares(new.blocked_by_room[index] - old.blocked_by_room[index]),
        }
        for index, room in enumerate(comparison.scenario.rooms)
    ]


def _fares(more_blocked: float) -> str:
    return "no change" if abs(more_blocked) <= 5e-3 else "loses" if more_blocked > 0 else "gains"


def frontier_rows(comparison: Comparison, points: Sequence[Point]) -> Rows:
    """A row for each ratio."""
    unit = TimeUnit.of_outcomes(comparison.scenario)
    return [
        {"Ratio": f"{point.ratio:g}"}
        | dict(list(_figures(point.outcome, unit).items())[:3])
        | {"Dates displaced": Share(point.outcome.chance_blocked)}
        for point in points
    ]


def misjudged_rows(comparison: Comparison, results: Sequence[Misjudged]) -> Rows:
    """What is left of the gain under each other demand."""
    gains = [comparison.cost(result.baseline) - comparison.cost(result.proposal) for result in results]
    cost = cost_name(comparison).capitalize()
    return [
        {
            "If owners' demand is": result.demand,
            f"{cost} with thresholds": comparison.cost(result.proposal),
            f"With {named(comparison, comparison.baseline)}": comparison.cost(result.baseline),
            "Gain (below 0, a loss)": gain,
            "Share of the expected gain": Share(gain / gains[0])
            if gain > 1e-9 and gains[0] > 1e-9
            else "none",
        }
        for result, gain in zip(results, gains, strict=True)
    ]


def assumption_rows(scenario: Scenario) -> Rows:
    """What was entered, a row for each room."""
    rows, guarded = [], any(room.guard is not None for room in scenario.rooms)
    promised = any(room.protect_until is not None for room in scenario.rooms)
    for room, block in zip(scenario.rooms, scenario.suite().blocks, strict=True):
        size = duration(room.block_minutes or 0) if scenario.in_minutes else count(room.capacity or 0, "case")
        if scenario.in_minutes and room.case_lengths:
            size += f", cases {_lengths(room.case_lengths)}"
        wider = any(day.listed or day.variance > day.mean for day in block.primary)
        guard = "none" if room.guard is None else f"{in_full(100 * room.guard)}%"
        rows.append(
            {
                "Room": room.name,
                "Block": size,
                f"Owner's bookings, day {scenario.days} to 1": _rates(block.primary)
                + (" (spread as entered)" if wider else ""),
                "Booked earlier": in_full(room.booked_earlier),
                "Blocking cost": by_day(each_day(room.blocking_cost, 1)),
                "Idle cost": in_full(room.idle_cost),
                "Release day": _or_none(room.release_day),
            }
            | ({"Never release before day": _or_none(room.protect_until)} if promised else {})
            | ({"Offer early up to a risk of": guard} if guarded else {})
        )
    return rows


def queue_sentence(scenario: Scenario) -> str:
    """What was entered about the queue."""
    requests = _rates(scenario.suite().secondary)
    lengths = scenario.secondary_lengths if scenario.in_minutes else None
    return (
        f"Queue requests a day: {requests}{' (assumed)' if scenario.secondary_assumed else ''}. "
        f"Cost of a day's waiting: {by_day(each_day(scenario.deferral_cost, 1))}."
    ) + (
        f" Queued cases take {_lengths(lengths)}, and turnover {scenario.turnover_minutes} min."
        if lengths
        else ""
    )


def _or_none(day: int | None) -> int | str:
    return "none" if day is None else day


def _lengths(lengths: CaseLengths) -> str:
    typical, spread = lengths.typical_and_spread()
    return f"{typical:g} ± {spread:g} min" if spread else f"{typical:g} min"


def _rates(days: Sequence[Arrivals]) -> str:
    """The mean of a listed distribution was not typed, so it alone is rounded."""
    return by_day([round(day.mean, 4) if day.listed else day.mean for day in days[:0:-1]])


def by_day(figures: Sequence[float]) -> str:
    """A daily figure as a list, or as one number if it never changes."""
    return ", ".join(map(in_full, figures[:1] if len(set(figures)) == 1 else figures))
