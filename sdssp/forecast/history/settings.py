"""The choices that turn a history into an estimate."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from numbers import Integral

from sdssp.common import limits
from sdssp.common.calendar import Calendar
from sdssp.common.errors import InputError
from sdssp.tables.date_forms import parse_day


@dataclass(frozen=True)
class Settings:
    """Which dates and cases an estimate uses, and how it counts days and forms groups."""

    horizon: int = limits.DEFAULT_HORIZON
    by: tuple[str, ...] = ()  # "weekday", or columns of History.labels
    calendar: Calendar = field(default_factory=Calendar)
    country: str | None = None  # whose holidays are days off as well, unless the rooms were busy on them
    closed_on: tuple[str, ...] = ()  # the names of its holidays that are days off, whatever is usual
    open_on: tuple[str, ...] = ()  # and of those that are not
    as_of: date | None = None
    start: date | None = None  # the period of surgery dates
    end: date | None = None
    excluded: frozenset[date] = frozenset()
    exclude_unusual: bool = False
    exclude_urgent: bool = False
    every_week: bool = False  # a week with no case at all in the file still had its blocks

    def __post_init__(self) -> None:
        if not isinstance(self.horizon, Integral) or not 1 <= self.horizon <= limits.MAX_DAYS:
            raise InputError(f"The horizon is {self.horizon!r} days. Choose 1 to {limits.MAX_DAYS}.")
        if self.start and self.end and self.start > self.end:
            raise InputError(f"The period starts on {self.start}, after its end on {self.end}. Swap the two.")
        if (self.closed_on or self.open_on) and not self.country:
            raise InputError("Holidays are named, but their country is not. Give the country too.")


def parse_days(texts: Iterable[str | date], name: str) -> frozenset[date]:
    """The dates in the texts, each of which may list several, with commas or line breaks between."""
    days = set()
    for text in texts:
        parts = re.split(r"[;\n]|,(?!\s*\d{4}\s*(?:[,;\n]|$))", str(text))  # but not before a year
        days |= {parse_day(part, name) for part in parts if part.strip()}
    return frozenset(days)
