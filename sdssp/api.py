"""The functions behind `import sdssp`. Their arguments and keys are promised."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from sdssp.arguments import a_date, a_name, fit_options, names, several, single, whole
from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.planner.decide.decision import decide_morning
from sdssp.planner.decide.situation import Situation
from sdssp.planner.evaluate import comparison
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.json.planner import comparison_result, decision_result, thresholds_result


def thresholds(scenario: Scenario | Mapping[str, Any]) -> dict[str, Any]:
    """The time to keep for each room's owner on each day."""
    return thresholds_result(_checked(scenario))


def decide(
    scenario: Scenario | Mapping[str, Any],
    *,
    day: int,
    open: int | Sequence[int],
    waiting: int | None = None,
    cases: float | Sequence[float] | None = None,
    method: str = "auto",
    lent: int | Sequence[int] | None = None,
) -> dict[str, Any]:
    """What to place this morning. In minutes, list the `cases` by length instead of the number `waiting`."""
    given = _checked(scenario)
    now = Situation(
        single(day, "day"),
        several(open, "open"),
        single(waiting, "waiting"),
        None if cases is None else several(cases, "cases"),
        None if lent is None else several(lent, "lent"),
    )
    return decision_result(given, decide_morning(given, now, single(method, "method")))


def compare(scenario: Scenario | Mapping[str, Any]) -> dict[str, Any]:
    """The outcomes of thresholds and of every release date."""
    return comparison_result(comparison.compare(_checked(scenario)))


def fit(history: str | Path, **options: Any) -> dict[str, Any]:
    """Demand estimated from a history file. With a `capacity`, the key "scenario" holds a scenario for it.

    The `options` are the flags of `sdssp fit`, such as horizon=9 or by="service".
    """
    from sdssp.forecast.estimate import fit_file as api

    return api.fit(history, **fit_options(options))


def worklist(*, morning: date | str | None = None) -> dict[str, Any]:
    """The advice on every waiting case of the stored hospital. The morning is today unless given."""
    from sdssp.actions.context import local_context
    from sdssp.actions.morning import read_morning
    from sdssp.reports.json.worklist import worklist_json

    read = read_morning(local_context(a_date(morning, "morning")))
    return {"warnings": read.warnings} | worklist_json(read.worklist, read.schedule)


def find(
    *,
    minutes: int,
    surgeon: str | None = None,
    service: str | None = None,
    needs: str | Sequence[str] = (),
    start: date | str | None = None,
    end: date | str | None = None,
    priority: str | None = None,
    morning: date | str | None = None,
) -> dict[str, Any]:
    """The time on offer to a surgeon or a service in the stored hospital. Nothing is stored."""
    from sdssp.actions.context import local_context
    from sdssp.actions.finding import TimeWanted, find_time
    from sdssp.reports.json.find import find_json

    question = TimeWanted(
        whole(minutes, "minutes"),
        a_name(surgeon, "surgeon"),
        a_name(service, "service"),
        names(needs, "needs"),
        a_date(start, "start"),
        a_date(end, "end"),
        a_name(priority, "priority"),
    )
    answer = find_time(local_context(a_date(morning, "morning")), question)
    return {"warnings": [*answer.warnings, *answer.small_print]} | find_json(answer.found, answer.today)


def scorecard(
    *,
    start: date | str | None = None,
    end: date | str | None = None,
    stretch: int = limits.DEFAULT_RECLAIMABLE_MINUTES,
) -> dict[str, Any]:
    """Each owner's use of its blocks in the stored hospital, as `sdssp blocks` gives it."""
    from sdssp.actions.context import local_context
    from sdssp.actions.review import read_scorecard
    from sdssp.reports.json.review import scorecard_json

    return scorecard_json(
        read_scorecard(local_context(), a_date(start, "start"), a_date(end, "end"), whole(stretch, "stretch"))
    )


def replay(
    *,
    start: date | str | None = None,
    end: date | str | None = None,
    one_in: int = limits.DEFAULT_ONE_CASE_IN,
    strict: bool = False,
) -> dict[str, Any]:
    """The stored hospital's past dates under each policy, with a recommendation."""
    from sdssp.actions.context import local_context
    from sdssp.actions.review import review_here
    from sdssp.reports.json.review import review_json
    from sdssp.review.tuning import Goal

    goal = Goal(whole(one_in, "one_in"), not single(strict, "strict"))
    return review_json(review_here(local_context(), a_date(start, "start"), a_date(end, "end"), goal))


def _checked(scenario: Scenario | Mapping[str, Any]) -> Scenario:
    if isinstance(scenario, Mapping):
        return Scenario.from_dict(dict(scenario))
    if not isinstance(scenario, Scenario):
        raise InputError("This is not a scenario. Pass the result of load_scenario, or a dict of its keys.")
    return scenario
