"""Fitting a file, as scripts and the command line do it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from sdssp.common import limits
from sdssp.common.calendar import EVERY_DAY, Calendar
from sdssp.common.errors import InputError
from sdssp.common.files import read_file
from sdssp.forecast.estimate.cautions import assumed_queue, file_cautions, group_cautions, mixed_dates
from sdssp.forecast.estimate.estimate import Estimate, estimate_demand
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.scenarios import scenario_of
from sdssp.forecast.history.loading import grouping, open_history, read_history
from sdssp.forecast.history.records import History
from sdssp.forecast.history.settings import Settings, parse_days
from sdssp.hospital.answers import Answers
from sdssp.planner.model.scenario import Scenario
from sdssp.tables.date_forms import parse_day
from sdssp.tables.weekdays import parse_weekdays


@dataclass(frozen=True)
class Fit:
    """A history's demand, with the groups that were asked for."""

    estimate: Estimate
    groups: tuple[Group, ...]  # those asked for
    scenario: Scenario | None
    warnings: tuple[str, ...]


def check_option_names(names: Iterable[str]) -> None:
    """Refuse a name that is no option of `fit_history`, and suggest the one that was meant."""
    known = [*fit_history.__kwdefaults__, *load_history.__kwdefaults__]  # type: ignore[misc]
    for name in names:
        if name not in known:
            near = get_close_matches(name, known, n=1)
            hint = f"Did you mean {near[0]}?" if near else f"The options are {', '.join(known)}."
            raise InputError(f'"{name}" is not an option of fit. {hint}')


def fit_history(
    path: str | Path,
    *,
    capacity: int | None = None,
    group: str | Sequence[str] = (),
    poisson: bool = False,
    secondary_rate: float | None = None,
    **options: Any,
) -> Fit:
    """Estimate a file's demand. With a capacity, also make a scenario with a room for each group."""
    estimate, names = estimate_demand(*load_history(path, **options)), _several(group)
    rooms = estimate.named(names)
    shown = rooms if names else estimate.groups
    scenario = None if capacity is None else scenario_of(estimate, rooms, capacity, poisson, secondary_rate)
    warnings = [*file_cautions(estimate), *group_cautions(estimate, shown, capacity)]
    if scenario:
        warnings += [*assumed_queue(scenario), *mixed_dates(rooms)]
    return Fit(estimate, shown, scenario, tuple(warnings))


def load_history(
    path: str | Path,
    *,
    horizon: int = limits.DEFAULT_HORIZON,
    by: str | Sequence[str] = (),
    calendar_days: bool = False,
    working_days: str | None = None,
    country: str | None = None,
    closed_on: str | Sequence[str] = (),
    open_on: str | Sequence[str] = (),
    holidays: Iterable[str | date] = (),
    as_of: str | date | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
    exclude: Iterable[str | date] = (),
    exclude_unusual: bool = False,
    exclude_urgent: bool = False,
    every_week: bool = False,
    columns: Mapping[str, str | None] | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    secondary_value: str | Sequence[str] = (),
    cancelled_value: str | Sequence[str] = (),
    booked_value: str | Sequence[str] = (),
    undated: str | None = None,
    blank_service: str | None = None,
    blank_room: str | None = None,
    length_unit: str | None = None,
    zone: str | None = None,
) -> tuple[History, Settings]:
    """Read a history file, and turn the options into an estimate's settings."""
    days_off = parse_days(_several(holidays), "Holidays")
    if calendar_days and (working_days or country or days_off):
        raise InputError(
            "Calendar days count every day. Leave out either that, or the working days and holidays."
        )
    calendar = EVERY_DAY if calendar_days else Calendar(parse_weekdays(working_days or "Mon-Fri"), days_off)
    settings = Settings(
        horizon,
        calendar=calendar,
        country=country,
        closed_on=tuple(map(str, _several(closed_on))),
        open_on=tuple(map(str, _several(open_on))),
        as_of=parse_day(as_of, "The as-of date") if as_of else None,
        start=parse_day(start, "The start of the period") if start else None,
        end=parse_day(end, "The end of the period") if end else None,
        excluded=parse_days(_several(exclude), "Dates to leave out"),
        exclude_unusual=exclude_unusual,
        exclude_urgent=exclude_urgent,
        every_week=every_week,
    )
    cancelled, booked, secondary = (
        tuple(map(str, _several(values))) for values in (cancelled_value, booked_value, secondary_value)
    )
    answers = Answers(
        {"priority" if key == "urgency" else key: heading or "" for key, heading in (columns or {}).items()},
        date_order,
        sheet,
        encoding,
        zone,
        undated,
        blank_service,
        blank_room,
        length_unit,
        cancelled,
        booked,
        secondary,
    )
    file = open_history(read_file(path), answers)
    names, more = grouping(file, _several(by))
    return read_history(file, more), replace(settings, by=names)


def _several(values: Any) -> tuple[Any, ...]:
    return (values,) if isinstance(values, str | date | int) else tuple(values or ())
