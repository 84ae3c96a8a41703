"""The days off of a history: the user's own, and those of a country's holidays on which the rooms close."""

from dataclasses import replace
from datetime import date

from sdssp.common.calendar import Calendar
from sdssp.common.holidays import Holiday, closed_dates, holiday_named, holidays_of
from sdssp.forecast.history.records import History, Layout
from sdssp.forecast.history.settings import Settings


def holidays_in(history: History, country: str) -> list[Holiday]:
    """The country's holidays in the years of the history, with what its cases show of each."""
    first, last = history.surgery_dates[0].item(), history.surgery_dates[-1].item()
    years = range(first.year - 1, last.year + 1)
    return holidays_of(country, years, _cases_by_date(history), history.last_booking or last)


def calendar_of(history: History, settings: Settings) -> tuple[Calendar, list[str]]:
    """The calendar of an estimate, and a note on the country's holidays that count as working days."""
    if not settings.country:
        return settings.calendar, []
    holidays = holidays_in(history, settings.country)
    told_closed = [holiday_named(name, holidays) for name in settings.closed_on]
    told_open = [holiday_named(name, holidays) for name in settings.open_on]
    untold = [holiday for holiday in holidays if holiday not in (*told_closed, *told_open)]
    closed = told_closed + [holiday for holiday in untold if holiday.seems_closed]
    days_off = settings.calendar.holidays | closed_dates(closed, date.max)
    worked = [holiday.name for holiday in untold + told_closed if not days_off.issuperset(holiday.busy)]
    note = f"Holidays on which the rooms were busy count as working days: {'; '.join(worked)}."
    return replace(settings.calendar, holidays=days_off), [note] if worked else []


def _cases_by_date(history: History) -> dict[date, float]:
    by_date = history.rows.groupby(history.rows.surgery_date.dt.floor("D"))
    if history.layout is Layout.CASE_LOG:
        cases = by_date.size()
    elif history.layout is Layout.COUNTS:
        cases = by_date.primary.sum()
    else:
        cases = by_date[history.rows.columns[0]].sum()  # the total that is nearest to the day of surgery
    return dict(zip(cases.index.date, cases.tolist(), strict=True))
