"""The functions behind `import sdssp`. Their arguments and keys are promised."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import wraps
from numbers import Real
from pathlib import Path
from typing import Annotated, Any, ParamSpec, Unpack

import numpy as np
from pydantic import BeforeValidator, SkipValidation, ValidationError, validate_call, with_config
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.planner.decide.decision import decide_morning
from sdssp.planner.decide.situation import Situation
from sdssp.planner.evaluate import comparison
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.json.planner import Json, comparison_result, decision_result, thresholds_result
from sdssp.tables.date_forms import optional_day

_Arguments = ParamSpec("_Arguments")


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's. Its dates stay, since some would become numbers."""
    is_numpy = isinstance(value, np.generic | np.ndarray) and value.dtype.kind not in "mM"
    return value.tolist() if is_numpy else value


def _text(value: Any) -> Any:
    """A number or a date serves as its text, and False as nothing."""
    if value is False:
        return None
    if isinstance(value, str | Real | date | np.generic):
        return str(value).replace("\0", " ").encode(errors="replace").decode()
    return value


def _list(value: Any) -> list[Any]:
    """One value serves as a list of one."""
    value = _plain(value)
    is_several = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return [_plain(member) for member in value] if is_several else [value]


def _texts(value: Any) -> list[Any]:
    """A status may be True or False, so those are text here."""
    members = [member for member in _list(value) if member is not None]
    return [str(member) if isinstance(member, bool) else _text(member) for member in members]


Whole = Annotated[int, BeforeValidator(_plain)]
Numbers = Annotated[float | Sequence[float], SkipValidation]  # the engine checks each, and names its room
YesOrNo = Annotated[bool, BeforeValidator(lambda value: False if value is None else _plain(value))]
Text = Annotated[str | None, BeforeValidator(_text)]
Texts = Annotated[str | Sequence[str], BeforeValidator(_texts)]
Day = Annotated[date | str | None, BeforeValidator(_text)]


@with_config(extra="allow")  # `fit` itself names the option that was meant
class FitOptions(TypedDict, total=False):
    """The flags of `sdssp fit`."""

    horizon: Whole
    capacity: Whole | None
    secondary_rate: Annotated[float | None, BeforeValidator(_plain)]
    columns: Annotated[Mapping[str, Text] | None, BeforeValidator(lambda value: _plain(value) or None)]
    by: Texts
    group: Texts
    working_days: Texts
    holidays: Texts
    closed_on: Texts
    open_on: Texts
    exclude: Texts
    secondary_value: Texts
    cancelled_value: Texts
    booked_value: Texts
    as_of: Day
    start: Day
    end: Day
    country: Text
    date_order: Text
    sheet: Text
    encoding: Text
    zone: Text
    undated: Text
    blank_service: Text
    blank_room: Text
    length_unit: Text
    calendar_days: YesOrNo
    exclude_unusual: YesOrNo
    exclude_urgent: YesOrNo
    every_week: YesOrNo
    poisson: YesOrNo


def _validated(function: Callable[_Arguments, Json]) -> Callable[_Arguments, Json]:
    """Check a function's arguments against its annotations. One that does not fit is an InputError."""
    checked = validate_call(function)

    @wraps(function)
    def call(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> Json:
        try:
            return checked(*arguments, **options)
        except ValidationError as error:
            if error.title != function.__name__:
                raise
            fault = error.errors()[0]
            raise InputError(f"The argument {fault['loc'][0]} cannot be used. {fault['msg']}.") from None

    return call


def _scenario(scenario: Any) -> Scenario:
    if isinstance(scenario, Mapping):
        return Scenario.from_dict(dict(scenario))
    if not isinstance(scenario, Scenario):
        raise InputError("This is not a scenario. Pass the result of load_scenario, or a dict of its keys.")
    return scenario


def thresholds(scenario: Scenario | Mapping[str, Any]) -> Json:
    """The time to keep for each room's owner on each day."""
    return thresholds_result(_scenario(scenario))


@_validated
def decide(
    scenario: Annotated[Scenario | Mapping[str, Any], SkipValidation],
    *,
    day: Whole,
    open: Numbers,
    waiting: Whole | None = None,
    cases: Numbers | None = None,
    method: str = "auto",
    lent: Numbers | None = None,
) -> Json:
    """What to place this morning. In minutes, list the `cases` by length instead of the number `waiting`."""
    given = _scenario(scenario)
    now = Situation(
        day,
        _list(open),
        waiting,
        None if cases is None else _list(cases),
        None if lent is None else _list(lent),
    )
    return decision_result(given, decide_morning(given, now, method))


def compare(scenario: Scenario | Mapping[str, Any]) -> Json:
    """The outcomes of thresholds and of every release date."""
    return comparison_result(comparison.compare(_scenario(scenario)))


@_validated
def fit(history: Annotated[str | Path, SkipValidation], **options: Unpack[FitOptions]) -> Json:
    """Demand estimated from a history file. With a `capacity`, the key "scenario" holds a scenario for it.

    The `options` are the flags of `sdssp fit`, such as horizon=9 or by="service".
    """
    from sdssp.forecast.estimate.fit_file import check_option_names, fit_history
    from sdssp.reports.json.history import fit_json

    working_days = ",".join(options.get("working_days", ()))
    check_option_names(options)
    flags: dict[str, Any] = {**options, "working_days": working_days}
    return fit_json(fit_history(history, **flags))


@_validated
def worklist(*, morning: Day = None, site: Text = None) -> Json:
    """The advice on every waiting case of the stored hospital. The morning is today unless given."""
    from sdssp.actions.context import local_context
    from sdssp.actions.morning import read_morning
    from sdssp.reports.json.worklist import worklist_json

    read = read_morning(local_context(optional_day(morning, "morning")), site)
    return {"warnings": read.warnings} | worklist_json(read.worklist, read.schedule, read.site)


@_validated
def find(
    *,
    minutes: Whole,
    surgeon: Text = None,
    service: Text = None,
    needs: Texts = (),
    start: Day = None,
    end: Day = None,
    priority: Text = None,
    procedure: Text = None,
    site: Text = None,
    morning: Day = None,
) -> Json:
    """The time on offer to a surgeon or a service in the stored hospital. Nothing is stored."""
    from sdssp.actions.context import local_context
    from sdssp.actions.finding import TimeWanted, find_time
    from sdssp.reports.json.find import find_json

    question = TimeWanted(
        minutes,
        surgeon or "",
        service or "",
        tuple(needs),
        optional_day(start, "start"),
        optional_day(end, "end"),
        priority or "",
        procedure or "",
        site or "",
    )
    answer = find_time(local_context(optional_day(morning, "morning")), question)
    return {"warnings": [*answer.warnings, *answer.small_print]} | find_json(
        answer.found, answer.hospital, answer.today
    )


@_validated
def scorecard(
    *,
    start: Day = None,
    end: Day = None,
    stretch: Whole = limits.DEFAULT_RECLAIMABLE_MINUTES,
    site: Text = None,
) -> Json:
    """Each owner's use of its blocks in the stored hospital, as `sdssp blocks` gives it."""
    from sdssp.actions.committee.review import read_scorecard
    from sdssp.actions.context import local_context
    from sdssp.reports.json.review import scorecard_json

    return scorecard_json(
        read_scorecard(local_context(), optional_day(start, "start"), optional_day(end, "end"), stretch, site)
    )


@_validated
def replay(
    *,
    start: Day = None,
    end: Day = None,
    one_in: Whole | None = None,
    strict: YesOrNo = False,
) -> Json:
    """The stored hospital's past dates under each policy, with a recommendation."""
    from sdssp.actions.committee.review import goal_for, review_here
    from sdssp.actions.context import local_context
    from sdssp.reports.json.review import review_json

    context = local_context()
    period = optional_day(start, "start"), optional_day(end, "end")
    return review_json(review_here(context, *period, goal_for(context, one_in, strict)))


@_validated
def lengths(*, morning: Day = None) -> Json:
    """The expected length of each coming case of the stored hospital, and how well each surgeon books."""
    from sdssp.actions.context import local_context
    from sdssp.actions.lengths import read_lengths
    from sdssp.reports.json.lengths import lengths_json

    report = read_lengths(local_context(optional_day(morning, "morning")))
    return lengths_json(report.today, report.lengths, report.cases, report.surgeons)


@_validated
def allocate(*, changes: Whole = limits.DEFAULT_PROPOSALS, site: Text = None, morning: Day = None) -> Json:
    """Changes to the stored hospital's blocks, their effect, and everyone's need against allocation."""
    from sdssp.actions.committee.allocation import allocate_here
    from sdssp.actions.context import local_context
    from sdssp.reports.json.allocation import allocation_json

    return allocation_json(allocate_here(local_context(optional_day(morning, "morning")), changes, site))


@_validated
def rooms(
    *,
    start: Day = None,
    end: Day = None,
    one_in: Whole = limits.DEFAULT_ONE_LOST_IN,
    site: Text = None,
    morning: Day = None,
) -> Json:
    """How the stored hospital's rooms ran, which blocks could close, and which dates can spare a room."""
    from sdssp.actions.committee.rooms import read_rooms
    from sdssp.actions.context import local_context
    from sdssp.reports.json.rooms import rooms_json

    context = local_context(optional_day(morning, "morning"))
    return rooms_json(
        read_rooms(context, optional_day(start, "start"), optional_day(end, "end"), one_in, site)
    )
