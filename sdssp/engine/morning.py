"""One way in to this morning's decision, whether the scenario counts cases or minutes."""

from collections.abc import Sequence
from typing import Any

from sdssp.engine.case_decision import CaseDecision, decide_cases
from sdssp.engine.decision import Decision, decide
from sdssp.model.errors import InputError
from sdssp.model.scenario import Scenario

_ROUND_RATIOS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50, 100, 200)


def decide_morning(
    scenario: Scenario,
    day: int,
    open: Sequence[Any],
    waiting: Any = None,
    cases: Sequence[float] | None = None,
    method: str = "auto",
) -> Decision | CaseDecision:
    if not scenario.in_minutes:
        if cases is not None:
            raise InputError("This scenario counts cases, so lengths do not apply. Give the number waiting.")
        return decide(scenario, day, waiting, open, method)
    if cases is None or waiting not in (None, len(cases)):
        raise InputError(
            "This scenario is in minutes. List each waiting case's length (cases), such as 90,150, "
            "instead of the number waiting."
        )
    return decide_cases(scenario, day, cases, open, method)


def protective_ratio(
    scenario: Scenario, day: int, open: Sequence[int], waiting: int | None, cases: Sequence[float] | None
) -> float | None:
    """The lowest round ratio at which this morning gives away no time that an owner will probably need."""
    for ratio in _ROUND_RATIOS:
        if ratio > (scenario.ratio or 0):
            advice = decide_morning(scenario.with_ratio(ratio), day, open, waiting, cases, "rule")
            if not advice.likely_needed:
                return ratio
    return None
