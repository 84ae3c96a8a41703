"""The shortest true description of some dates of one weekday, such as "weeks 1 and 3, except 6 March"."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from sdssp.hospital.blocks import LAST_WEEK


@dataclass(frozen=True)
class Recurrence:
    """A rule that gives exactly the dates that it was made from, among those that were covered."""

    weekday: int
    weeks: tuple[int, ...] = ()  # of the month, or all of them if empty
    every: int = 1  # weeks, counted from `first`
    first: date | None = None
    last: date | None = None
    exceptions: tuple[date, ...] = ()

    def includes(self, day: date) -> bool:
        """Whether the block runs on this date."""
        if day.weekday() != self.weekday or day in self.exceptions:
            return False
        if not (self.first or day) <= day <= (self.last or day):
            return False
        if self.first and (day - self.first).days // 7 % self.every:
            return False
        return not self.weeks or _week_of(day) in self.weeks or (LAST_WEEK in self.weeks and _is_last(day))


def recurrence_of(
    dates: Sequence[date], covered: Sequence[date], holidays: Container[date]
) -> Recurrence | None:
    """None if it is as short to list the dates. Both they and the `covered` dates are in order."""

    def length(recurrence: Recurrence) -> float:
        # Holidays are named too, but must not make a weekly block pass for a rota.
        named = [recurrence.first, recurrence.last, *recurrence.exceptions]
        is_weekly = not recurrence.weeks and recurrence.every == 1
        return sum(day is not None and day not in holidays for day in named) + (1 if is_weekly else 2)

    best = min((_fitted(cycle, dates, covered, holidays) for cycle in _cycles(dates)), key=length)
    return best if length(best) < len(dates) else None


def _cycles(dates: Sequence[date]) -> Iterator[Recurrence]:
    """Rules that give all of these dates, and perhaps more."""
    weekday = dates[0].weekday()
    yield Recurrence(weekday)
    yield Recurrence(weekday, tuple(sorted(set(map(_week_of, dates)))))
    if any(map(_is_last, dates)):
        earlier = sorted({_week_of(day) for day in dates if not _is_last(day)})
        yield Recurrence(weekday, (*earlier, LAST_WEEK))
    weeks_on = [(day - dates[0]).days // 7 for day in dates]
    for every in range(2, weeks_on[-1] + 1):
        if not any(weeks % every for weeks in weeks_on):
            yield Recurrence(weekday, every=every, first=dates[0])


def _fitted(
    cycle: Recurrence, dates: Sequence[date], covered: Sequence[date], holidays: Container[date]
) -> Recurrence:
    """The cycle, less its other dates. One date missing at either end is an exception, and no end."""
    others = [day for day in covered if cycle.includes(day) and day not in dates]
    usual = [day for day in others if day not in holidays]
    if sum(day < dates[0] for day in usual) > 1:
        cycle = replace(cycle, first=dates[0])
    if sum(day > dates[-1] for day in usual) > 1:
        cycle = replace(cycle, last=dates[-1])
    return replace(cycle, exceptions=tuple(filter(cycle.includes, others)))


def _week_of(day: date) -> int:
    return (day.day + 6) // 7


def _is_last(day: date) -> bool:
    return (day + timedelta(7)).month != day.month
