"""The stored past, and the surgery dates that a scorecard or a replay covers."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

from sdssp.common.clock import plain_date
from sdssp.common.errors import InputError
from sdssp.hospital.case import Case
from sdssp.hospital.coverage import without_strays
from sdssp.hospital.events import ONE_DAY, Event
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports

WEEK = timedelta(weeks=1)
QUARTER = timedelta(weeks=13)
YEAR = timedelta(weeks=52)


class Period(NamedTuple):
    """Surgery dates from the first to the last, with both included."""

    first: date
    last: date

    def __str__(self) -> str:
        return f"{plain_date(self.first)} to {plain_date(self.last)}"

    def has(self, day: date) -> bool:
        """Whether the date lies in the period."""
        return self.first <= day <= self.last

    def days(self) -> list[date]:
        """Every date of the period, in order."""
        return [self.first + timedelta(step) for step in range((self.last - self.first).days + 1)]


def week_of(day: date) -> date:
    """The Monday of this date's week."""
    return day - timedelta(day.weekday())


@dataclass(frozen=True)
class Past:
    """All that a scorecard or a replay is made from."""

    hospital: Hospital
    imports: Imports
    cases: list[Case]  # coming ones too, since they may have held time on a past date
    events: list[Event]  # in the order of recording
    strays: int = 0  # cases left out, since their dates are far from all the others

    def without_strays(self) -> "Past":
        """Only the dates that the records really cover, and their cases."""
        imports, cases = without_strays(self.imports, self.cases)
        return replace(self, imports=imports, cases=cases, strays=len(self.cases) - len(cases))

    def at_site(self, site: str) -> "Past":
        """Only that site's blocks and cases. For "" it is all of them."""
        if not site:
            return self
        rooms = set(self.hospital.rooms_at(site))
        blocks = tuple(block for block in self.hospital.blocks if block.room in rooms)
        cases = [
            case
            for case in self.cases
            if self.hospital.is_at(case._replace(room=case.actual_room or case.room), site)
        ]
        return replace(self, hospital=replace(self.hospital, blocks=blocks), cases=cases)

    def before(self, day: date) -> "Past":
        """Only the cases whose final date is earlier, as if nothing later were known."""
        spans = tuple((first, min(last, day - ONE_DAY)) for first, last in self.imports.spans if first < day)
        cases = [case for case in self.cases if case.surgery_date < day]
        return replace(self, imports=replace(self.imports, as_of=day, spans=spans), cases=cases)

    def dates(self, period: Period) -> list[date]:
        """The period's dates that an export spanned."""
        return [day for day in period.days() if self._is_spanned(day)]

    def scored_period(self, first: date | None, last: date | None) -> Period:
        """The dates that the scorecard covers: by default, the last year that has cases."""
        days = self._surgery_dates(first, last)
        last_year = [day for day in days if day > days[-1] - YEAR]
        return self._period(first or last_year[0], last, days)

    def replayed_period(self, first: date | None, last: date | None) -> Period:
        """The dates that the replay covers: by default, the last third of those with cases."""
        days = self._surgery_dates(first, last)
        return self._period(first or days[len(days) * 2 // 3], last, days)

    def earlier_period(self, period: Period) -> Period | None:
        """The dates before a period on which demand is fitted and policies are tuned, if there are any."""
        since = period.first - timedelta(weeks=self.hospital.history_weeks)
        days = [case.surgery_date for case in self.cases if since <= case.surgery_date < period.first]
        return Period(min(days), period.first - ONE_DAY) if days else None

    def latest_part(self, period: Period, cases: int) -> Period:
        """The end of a period that holds so many cases, but at least its last quarter."""
        days = sorted(case.surgery_date for case in self.cases if period.has(case.surgery_date))
        if len(days) <= cases:
            return period
        return Period(max(period.first, min(days[-cases], period.last + ONE_DAY - QUARTER)), period.last)

    def _is_spanned(self, day: date) -> bool:
        # An export that begins or ends with a few empty dates does not show them.
        return any(first - WEEK < day < last + WEEK for first, last in self.imports.spans)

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
        """The past dates with a case, within those asked for."""
        asked = Period(first or date.min, last or date.max)
        if asked.last < asked.first:
            raise InputError(f"The period {asked} ends before it begins. Swap its dates.")
        yesterday = self._yesterday()
        past = sorted({case.surgery_date for case in self.cases if case.surgery_date <= yesterday})
        if not past:
            raise InputError("No stored case is in the past. Import an export that reaches further back.")
        days = [day for day in past if asked.has(day)]
        if not days:
            whole = Period(past[0], past[-1])
            raise InputError(f"No past case is in that period. Choose dates within {whole}.")
        return days
