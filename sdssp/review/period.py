"""The stored past, and the surgery dates that a scorecard or a replay covers."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

from sdssp.common.clock import plain_date
from sdssp.common.errors import InputError
from sdssp.hospital.case import Case
from sdssp.hospital.events import ONE_DAY, Event
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports

WEEK, YEAR = timedelta(weeks=1), timedelta(weeks=52)


class Period(NamedTuple):
    first: date
    last: date

    def __str__(self) -> str:
        return f"{plain_date(self.first)} to {plain_date(self.last)}"

    def has(self, day: date) -> bool:
        return self.first <= day <= self.last


def week_of(day: date) -> date:
    return day - timedelta(day.weekday())


@dataclass(frozen=True)
class Past:
    hospital: Hospital
    imports: Imports
    cases: list[Case]  # coming ones too, since they may have held time on a past date
    events: list[Event]  # in the order of recording

    def before(self, day: date) -> "Past":
        """Only the cases whose final date is earlier, as if nothing later were known."""
        spans = tuple((first, min(last, day - ONE_DAY)) for first, last in self.imports.spans if first < day)
        cases = [case for case in self.cases if case.surgery_date < day]
        return replace(self, imports=replace(self.imports, as_of=day, spans=spans), cases=cases)

    def dates(self, period: Period) -> list[date]:
        """Those that an export spanned. An export that ends with a few empty dates does not show them."""
        days = (period.first + timedelta(step) for step in range((period.last - period.first).days + 1))
        return [day for day in days if any(a - WEEK < day < b + WEEK for a, b in self.imports.spans)]

    def scored_period(self, first: date | None, last: date | None) -> Period:
        """By default, the last year that has cases."""
        days = self._surgery_dates(first, last)
        return self._period(first or next(day for day in days if day > days[-1] - YEAR), last, days)

    def replayed_period(self, first: date | None, last: date | None) -> Period:
        """By default, the last third of the dates with cases."""
        days = self._surgery_dates(first, last)
        return self._period(first or days[len(days) * 2 // 3], last, days)

    def earlier_period(self, period: Period) -> Period | None:
        since = period.first - timedelta(weeks=self.hospital.history_weeks)
        days = [case.surgery_date for case in self.cases if since <= case.surgery_date < period.first]
        return Period(min(days), period.first - ONE_DAY) if days else None

    def _period(self, first: date, last: date | None, days: list[date]) -> Period:
        known = self.dates(Period(first, min(last or days[-1], self._yesterday())))
        return Period(known[0], known[-1]) if known else Period(days[0], days[-1])

    def _yesterday(self) -> date:
        if self.imports.as_of is None:
            raise InputError(
                "No export has been imported yet.",
                on_page="Import one on the Today page.",
                in_command="Import one on the Today page, or with: sdssp import FILE",
            )
        return self.imports.as_of - ONE_DAY

    def _surgery_dates(self, first: date | None, last: date | None) -> list[date]:
        if first and last and last < first:
            raise InputError(f"The period {Period(first, last)} ends before it begins. Swap its dates.")
        yesterday = self._yesterday()
        past = sorted(day for day in {case.surgery_date for case in self.cases} if day <= yesterday)
        if not past:
            raise InputError("No stored case is in the past. Import an export that reaches further back.")
        if days := [day for day in past if (first or day) <= day <= (last or day)]:
            return days
        raise InputError(f"No past case is in that period. Choose dates within {Period(past[0], past[-1])}.")
