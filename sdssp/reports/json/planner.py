"""Results as the JSON objects that commands print and the Python API returns. Their keys are promised."""

from typing import Any

from sdssp.planner.decide.case_decision import CaseDecision
from sdssp.planner.decide.decision import PlannerAdvice
from sdssp.planner.evaluate.comparison import Comparison
from sdssp.planner.evaluate.frontier import Point
from sdssp.planner.evaluate.outcome import MEASURES, Outcome
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.reserve import plan_reserves
from sdssp.reports.compare.verdict import comparison_warnings, headline
from sdssp.reports.planner.advice import advise
from sdssp.reports.planner.reserved import cost_warnings

Json = dict[str, Any]
_AMOUNTS_OF_TIME = ("deferrals", "queue_days", "blocked", "idle", "unplaced")


def thresholds_result(scenario: Scenario) -> Json:
    """What `thresholds` gives."""
    scale = _scale(scenario)
    return {
        "warnings": cost_warnings(scenario),
        "unit": scenario.unit,
        "days_before": [*scenario.days_before, 0],
        "rooms": [
            {
                "name": room.name,
                "thresholds": [reserved and reserved * scale for reserved in room.thresholds[::-1]],
            }
            for room in plan_reserves(scenario)
        ],
    }


def decision_result(scenario: Scenario, decision: PlannerAdvice | CaseDecision) -> Json:
    """What `decide` gives."""
    advice = advise(scenario, decision)
    result: Json = {"warnings": advice.warnings, "place": decision.place, "reason": advice.reason}
    if isinstance(decision, PlannerAdvice):
        chances = [room.chance_given for room in decision.rooms]
        return result | {"method": decision.method, "optimal": decision.optimal, "chance_needed": chances}
    cases = [
        {
            "minutes": case.minutes,
            "action": case.action,
            "room": decision.names[case.room] if case.action == "place" and case.room is not None else None,
            "chance_needed": case.chance,
        }
        for case in decision.cases
    ]
    return result | {"method": "rule", "optimal": False, "cases": cases}


def comparison_result(comparison: Comparison, dates_a_year: int | None = None) -> Json:
    """What `compare` gives without a goal."""
    return {
        "warnings": comparison_warnings(comparison),
        "unit": comparison.scenario.unit,
        "headline": headline(comparison, dates_a_year),
        "current": comparison.current and comparison.current.policy,
        "best_release": comparison.best.policy,
        "policies": [_policy(comparison, outcome) for outcome in comparison.outcomes.values()],
    }


def goal_result(comparison: Comparison, point: Point | None, dates_a_year: int | None = None) -> Json:
    """What `compare` gives with a goal: the comparison, and the point that meets the goal if any does."""
    goal = None
    if point is not None:
        rooms = thresholds_result(comparison.scenario.with_ratio(point.ratio))["rooms"]
        goal = {"ratio": point.ratio, "rooms": rooms, "outcome": _outcome(comparison.scenario, point.outcome)}
    return comparison_result(comparison, dates_a_year) | {"goal": goal}


def _policy(comparison: Comparison, outcome: Outcome) -> Json:
    margins = comparison.margins.get(outcome.policy)
    return _outcome(comparison.scenario, outcome) | {
        "margins": margins and _scaled(comparison.scenario, margins)
    }


def _outcome(scenario: Scenario, outcome: Outcome) -> Json:
    owners = zip(scenario.rooms, outcome.blocked_by_room, outcome.chance_blocked_by_room, strict=True)
    figures = {key: getattr(outcome, key) for key in ("policy", "method", *MEASURES)}
    return _scaled(scenario, figures) | {
        "chance_blocked": outcome.chance_blocked,
        "share_placed": [outcome.share_placed_by(day) for day in (*scenario.days_before, 0)],
        "rooms": [
            {"name": room.name, "blocked": blocked * _scale(scenario), "chance_blocked": chance}
            for room, blocked, chance in owners
        ],
    }


def _scaled(scenario: Scenario, figures: Json) -> Json:
    return figures | {key: figures[key] * _scale(scenario) for key in _AMOUNTS_OF_TIME}


def _scale(scenario: Scenario) -> int:
    return scenario.slot_minutes if scenario.in_minutes else 1
