"""How the rooms ran over a period, by site and weekday, beside the period before."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES, Span
from sdssp.common.errors import InputError
from sdssp.forecast.habits.closed_dates import learn_closed_dates
from sdssp.forecast.habits.room_days import room_days
from sdssp.hospital.case import Case
from sdssp.hospital.events import ONE_DAY
from sdssp.review.allocation.study import is_elective
from sdssp.review.booked_lengths import SurgeonsBookings, how_surgeons_book
from sdssp.review.period import Past, Period
from sdssp.review.staffing.site_day import SiteDay, minutes_of, site_days

QUARTER = timedelta(weeks=13)
STEP = 15  # minutes between two counts of the rooms running


class Moment(NamedTuple):
    """The rooms at one time of day, over some dates."""

    time: int
    staffed: float  # the median
    median: float  # running
    busy: int  # the 90th percentile of those running


@dataclass(frozen=True)
class Figures:
    """The figures of some dates at some sites. A figure that the records cannot give is None."""

    days: tuple[SiteDay, ...] = ()

    def total(self, name: str) -> int:
        """The sum of one of SiteDay's numbers."""
        return sum(getattr(day, name) for day in self.days)

    @cached_property
    def dates(self) -> int:
        """The number of dates."""
        return len({day.date for day in self.days})

    @property
    def weeks(self) -> float:
        """How often its weekdays ran, on average. Dividing by it gives a week without a holiday."""
        return self.dates / max(1, len({day.date.weekday() for day in self.days}))

    @cached_property
    def staffed(self) -> int:
        """The minutes that were staffed."""
        return sum(minutes_of(day.staffed) for day in self.days)

    @property
    def rooms(self) -> float:
        """The rooms staffed on an average date."""
        return self.total("rooms") / max(1, self.dates)

    @property
    def idle(self) -> int:
        """Staffed minutes with neither a patient nor a turnover."""
        return self.staffed - self.total("used") - self.total("between")

    @property
    def utilisation(self) -> float | None:
        """The share of the staffed time with a patient in the room."""
        return self.total("used") / self.staffed if self.staffed else None

    @property
    def is_short(self) -> bool:
        """Whether the rooms are full and still run over. Overtime beside idle rooms is no want of rooms."""
        beyond = self.total("over") + self.total("unstaffed")
        return (
            self.dates >= limits.FEWEST_DATES_TO_JUDGE_A_DAY
            and self.staffed - self.idle + beyond >= limits.SHORT_DAY_LOAD * self.staffed
            and beyond >= limits.SHORT_DAY_OVERTIME * self.staffed
        )

    @cached_property
    def first_cases(self) -> int:
        """The number of first cases whose delay is known."""
        return sum(len(day.first_delays) for day in self.days)

    @property
    def first_cases_on_time(self) -> float | None:
        """The share of first cases that began on time, if there are any."""
        on_time = 0
        for day in self.days:
            on_time += sum(delay <= limits.ON_TIME_MINUTES for delay in day.first_delays)
        return on_time / self.first_cases if self.first_cases else None

    @cached_property
    def turnovers(self) -> list[int]:
        """The minutes of each turnover."""
        return [minutes for day in self.days for minutes in day.turnovers]

    @property
    def turnover(self) -> float | None:
        """The mean turnover, in minutes."""
        return sum(self.turnovers) / len(self.turnovers) if self.turnovers else None

    @property
    def knows_cancellations(self) -> bool:
        """Whether there are cancellations, and most have a date."""
        return self.total("dated_cancellations") > self.total("undated_cancellations")

    @property
    def late_share(self) -> float:
        """Late cancellations, as a share of themselves and the cases that ran."""
        late = self.total("late_cancellations")
        return late / max(1, late + self.total("cases"))

    @property
    def basis(self) -> Literal["actual", "scheduled", "mixed"]:
        """Whether time used goes by the times in and out of the room, by the schedule, or by both."""
        if not self.total("actual_times"):
            return "scheduled"
        return "actual" if self.total("actual_times") == self.total("cases") else "mixed"

    @cached_property
    def through_the_day(self) -> list[Moment]:
        """The rooms staffed and running, from the first staffed hour until even a busy date has ended."""
        if not self.days:
            return []
        times = np.arange(0, DAY_MINUTES, STEP)
        rows = {day: row for row, day in enumerate({day.date for day in self.days})}
        staffed, running = np.zeros((2, len(rows), len(times)))
        for day in self.days:
            staffed[rows[day.date]] += _covering(day.staffed, times)
            running[rows[day.date]] += _covering(day.running, times)
        busy = np.quantile(running, 0.9, axis=0, method="inverted_cdf")
        in_use = np.flatnonzero(staffed.max(axis=0) + busy)
        if not len(in_use):
            return []
        columns = times, np.median(staffed, axis=0), np.median(running, axis=0), busy.astype(int)
        moments = list(map(Moment, *(column.tolist() for column in columns)))
        return moments[in_use[0] : in_use[-1] + 1]

    def at(self, site: str) -> "Figures":
        """The figures of one site. "" narrows nothing."""
        return Figures(tuple(day for day in self.days if day.site == site)) if site else self

    @cached_property
    def by_day(self) -> dict[tuple[str, int], "Figures"]:
        """The figures of each site and weekday, in order."""
        groups = defaultdict(list)
        for day in self.days:
            groups[day.site, day.date.weekday()].append(day)
        return {key: Figures(tuple(groups[key])) for key in sorted(groups)}


def _covering(spans: Sequence[Span], times: NDArray[np.int64]) -> NDArray[np.int64]:
    """How many of the spans cover the middle of each step."""
    edges, middles = np.array(spans).reshape(-1, 2), times + STEP // 2
    return np.count_nonzero((edges[:, :1] <= middles) & (middles < edges[:, 1:]), axis=0)


class BookedLengths(NamedTuple):
    """How well each surgeon booked in a period, and in the one before."""

    now: list[SurgeonsBookings]
    earlier: list[SurgeonsBookings]


def overran(surgeons: Sequence[SurgeonsBookings]) -> float | None:
    """The share of these surgeons' timed cases that took clearly longer than booked."""
    cases = sum(row.cases for row in surgeons)
    return sum(row.overran * row.cases for row in surgeons) / cases if cases else None


@dataclass(frozen=True)
class RoomUse:
    """How the rooms ran in a period and in the one before. It holds no case."""

    period: Period
    now: Figures
    earlier_period: Period | None
    earlier: Figures
    closed_dates: tuple[date, ...]  # of the period: no holidays, but nearly nothing ran, so they are left out
    bookings_at: dict[str, BookedLengths]  # by site, and for them all under ""
    site: str = ""  # to which it is narrowed

    def at(self, site: str) -> "RoomUse":
        """The same for one site. "" narrows nothing."""
        return replace(self, now=self.now.at(site), earlier=self.earlier.at(site), site=site)

    @property
    def bookings(self) -> BookedLengths:
        """How well the surgeons book, at the chosen site."""
        return self.bookings_at[self.site]

    @property
    def short_days(self) -> list[tuple[str, int]]:
        """Each site and weekday that is short of rooms."""
        return [key for key, figures in self.now.by_day.items() if figures.is_short]


def room_use(past: Past, first: date | None = None, last: date | None = None) -> RoomUse:
    """The rooms' figures: by default, of the last 13 weeks that have cases, beside the 13 before."""
    period = past.scored_period(first, last)
    if first is None:
        period = Period(max(period.first, period.last - QUARTER + ONE_DAY), period.last)
    whole_weeks = timedelta(weeks=(period.last - period.first).days // 7 + 1)
    began = min(case.surgery_date for case in past.cases)
    before = Period(max(began, period.first - whole_weeks), period.first - ONE_DAY)

    cases_on = defaultdict[date, list[Case]](list)
    for case in past.cases:
        cases_on[case.surgery_date].append(case)
    dates = past.dates(Period(min(before.first, period.first), period.last))
    ran = {day: site_days(past.hospital, day, cases_on[day]) for day in dates if day >= began}
    # The stored habits know only the closed dates up to the day on which they were learned.
    quiet = learn_closed_dates(past.hospital, room_days(past.hospital, past.cases), period.last + ONE_DAY)
    closed = {day for day in quiet if ran.get(day)}

    def figures_of(part: Period) -> Figures:
        days: list[SiteDay] = []
        for day, sites in ran.items():
            if part.has(day) and day not in closed:
                days += sites
        return Figures(tuple(days))

    now, earlier = figures_of(period), figures_of(before)
    if not now.days:
        raise InputError(
            f"No room was staffed for elective cases from {period}. "
            "Choose other dates, or check the dates of the block schedule."
        )
    left_out = tuple(sorted(filter(period.has, closed)))
    bookings_at = {
        site: BookedLengths(_bookings(past, period, site), _bookings(past, before, site))
        for site in ("", *past.hospital.sites)
    }
    return RoomUse(period, now, before if earlier.days else None, earlier, left_out, bookings_at)


def _bookings(past: Past, period: Period, site: str) -> list[SurgeonsBookings]:
    hospital = past.hospital
    cases = [case for case in past.cases if period.has(case.surgery_date) and hospital.is_at(case, site)]
    return how_surgeons_book(hospital, [case for case in cases if is_elective(hospital, case)])
