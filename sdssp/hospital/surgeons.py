"""A surgeon: whose blocks they may call their own, and when they cannot operate."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES, Span
from sdssp.common.errors import InputError
from sdssp.common.names import check_name


class WeeklyTime(NamedTuple):
    """Part of a weekday. Monday is weekday 0, and times are minutes after midnight."""

    weekday: int
    start: int = 0
    end: int = DAY_MINUTES


@dataclass(frozen=True)
class Surgeon:
    """One surgeon, known only by a code."""

    code: str
    service: str = ""
    group: str = ""
    unavailable: tuple[WeeklyTime, ...] = ()  # such as clinics
    away: tuple[tuple[date, date], ...] = ()  # the first and the last day
    overlap: int = 0  # minutes by which their cases in two rooms may overlap

    def __post_init__(self) -> None:
        check_name(self.code, "surgeon")
        if not 0 <= self.overlap <= limits.MAX_CASE_MINUTES:
            raise InputError(f"The overlap is out of range. Enter 0 to {limits.MAX_CASE_MINUTES:,} minutes.")

    def is_away(self, day: date) -> bool:
        """Whether the date lies in their leave."""
        return any(first <= day <= last for first, last in self.away)

    def unavailable_on(self, day: date) -> tuple[Span, ...]:
        """The spans of that date in which they cannot operate. Every search asks, so it is cached."""
        spans = self._unavailable_on.get(day)
        if spans is None:
            weekly = [(time.start, time.end) for time in self.unavailable if time.weekday == day.weekday()]
            spans = self._unavailable_on[day] = (
                ((0, 2 * DAY_MINUTES),) if self.is_away(day) else tuple(weekly)
            )
        return spans

    @cached_property
    def _unavailable_on(self) -> dict[date, tuple[Span, ...]]:
        return {}
