"""What is remembered of the files that arrive in the watched folder, and whether they have stopped."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.calendar import Calendar
from sdssp.common.errors import InputError

_DAY = timedelta(1)
_REMEMBERED_FILES = 100
_RHYTHM_DAYS, _RHYTHM_ARRIVALS = 8, 10  # arrivals are remembered for so long, and at least so many
_FEWEST_GAPS = 3  # with fewer, one export a day is taken to be usual


class AlreadyImported(InputError):
    """Another watcher has imported this file, or this one did before it was killed."""


class Arrival(NamedTuple):
    """A file in the watched folder."""

    name: str
    mark: str  # tells this delivery from any other, even of the same bytes
    written_at: datetime


@dataclass(frozen=True)
class Refusal:
    """A file that changed nothing."""

    name: str
    mark: str
    at: datetime
    reason: str  # it quotes no cell of an export
    is_export: bool


@dataclass(frozen=True)
class Feed:
    """When data came, and which files were refused. Times have a zone. Stored as JSON, so keep the names."""

    fresh_at: datetime | None = None  # of the latest export, however it came, if its hour is known
    arrived_at: datetime | None = None  # when the folder last gave an export that was imported
    rhythm: tuple[datetime, ...] = ()  # earlier such times, no closer than the shortest grace
    changed_dates_at: datetime | None = None  # when releases and closures last changed anything
    imported: tuple[str, ...] = ()  # the marks of recent files
    refusals: tuple[Refusal, ...] = ()
    silence_told: datetime | None = None  # the start of the last silence that was reported

    def refuse_repeat(self, arrival: Arrival) -> None:
        """Raise AlreadyImported if the file has been imported."""
        if arrival.mark in self.imported:
            raise AlreadyImported("This file has been imported.")

    def has_refused(self, arrival: Arrival) -> bool:
        """Whether this very delivery was refused."""
        return any(refusal.mark == arrival.mark for refusal in self.refusals)

    def with_imported(self, arrival: Arrival) -> "Feed":
        """The record after a file was imported. It settles the refusal of one with the same name."""
        refusals = tuple(refusal for refusal in self.refusals if refusal.name != arrival.name)
        return replace(self, imported=(*self.imported, arrival.mark)[-_REMEMBERED_FILES:], refusals=refusals)

    def with_export(self, arrival: Arrival, at: datetime) -> "Feed":
        """The record after an export was imported, which was made `at`."""
        at = max(at, self.arrived_at or at)
        rhythm = self.rhythm
        if not rhythm or at - rhythm[-1] >= timedelta(minutes=limits.SHORTEST_GRACE_MINUTES):
            recent = sum(at - earlier < _RHYTHM_DAYS * _DAY for earlier in rhythm)
            rhythm = (*rhythm[-max(recent, _RHYTHM_ARRIVALS) :], at)
        return replace(self.with_imported(arrival), arrived_at=at, rhythm=rhythm)

    def with_refusal(self, refusal: Refusal) -> "Feed":
        """The record after a file was refused."""
        recent = [old for old in self.refusals if refusal.at - old.at < limits.REFUSED_DAYS * _DAY]
        return replace(self, refusals=(*recent, refusal)[-_REMEMBERED_FILES:])

    def is_superseded(self, refusal: Refusal) -> bool:
        """Whether a later export has made up for a refused one."""
        later = [at for at in (self.fresh_at, self.arrived_at) if at and at > refusal.at]
        return refusal.is_export and bool(later)

    def open_refusals(self, now: datetime) -> list[Refusal]:
        """The refusals to tell of, the latest last. One that is superseded is told of only on its day."""
        refusals = []
        for refusal in self.refusals:
            is_news = day_of(refusal.at) == day_of(now) or not self.is_superseded(refusal)
            if is_news and now - refusal.at < limits.REFUSED_DAYS * _DAY:
                refusals.append(refusal)
        return refusals

    @property
    def usual_interval(self) -> timedelta:
        """The usual time between two exports."""
        gaps = [later - earlier for earlier, later in pairwise(self.rhythm)]
        return median_low(gaps) if len(gaps) >= _FEWEST_GAPS else _DAY

    def silent_since(self, now: datetime, calendar: Calendar) -> datetime | None:
        """When the folder gave its last export, if another should have come by now."""
        last = self.arrived_at
        is_given_up = last and self.fresh_at and self.fresh_at - last > limits.REFUSED_DAYS * _DAY
        return last if last and not is_given_up and self.is_overdue(last, now, calendar) else None

    def is_overdue(self, last: datetime, now: datetime, calendar: Calendar) -> bool:
        """Whether more than the usual interval has passed since `last`, with hours in which exports come.

        So a feed that rests at night or at weekends raises no alarm.
        """
        usual = self.usual_interval
        shortest, longest = limits.SHORTEST_GRACE_MINUTES, limits.LONGEST_GRACE_MINUTES
        grace = min(max(usual, timedelta(minutes=shortest)), timedelta(minutes=longest))
        if now - last <= usual + grace:
            return False
        for step in range((day_of(now) - day_of(last)).days + 1):
            day = day_of(last) + step * _DAY
            for hour in self._usual_hours(day, last + usual, calendar):
                if last + usual / 2 < datetime.combine(day, hour).astimezone() <= now - grace:
                    return True
        return False

    def _usual_hours(self, day: date, due: datetime, calendar: Calendar) -> list[time]:
        """When exports came on the fullest recent day of this kind. Failing one, the hour of `due`."""
        is_working = _is_working(day, calendar)
        hours: dict[date, list[time]] = {}
        for moment in self.rhythm:
            earlier = day_of(moment)
            is_alike = _is_working(earlier, calendar) == is_working
            if earlier < day and is_alike and (is_working or earlier.weekday() == day.weekday()):
                hours.setdefault(earlier, []).append(moment.astimezone().time())
        if hours:
            return max(reversed(hours.values()), key=len)  # a day with an outage is no model
        return [due.astimezone().time()] if is_working else []


def day_of(moment: datetime) -> date:
    """The date by this machine's clock, which is the hospital's."""
    return moment.astimezone().date()


def _is_working(day: date, calendar: Calendar) -> bool:
    return day.weekday() in calendar.weekdays and day not in calendar.holidays
