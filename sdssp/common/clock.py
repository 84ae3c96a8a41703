"""Times of day, as minutes after midnight, and dates as people say them."""

from collections.abc import Iterable
from datetime import date

from sdssp.common.calendar import WEEKDAYS

DAY_MINUTES = 24 * 60
NOON = 12 * 60
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

Span = tuple[int, int]  # from a minute up to, but not including, another


def without(spans: Iterable[Span], taken: Iterable[Span]) -> tuple[Span, ...]:
    """What is left of the spans once the taken ones are cut out. `min` and `max` would double its time."""
    left = list(spans)
    for start, stop in taken:
        pieces = []
        for first, end in left:
            if first < start:
                pieces.append((first, end if end < start else start))
            if stop < end:
                pieces.append((first if first > stop else stop, end))
        left = pieces
    return tuple(left)


def joined(spans: Iterable[Span]) -> tuple[Span, ...]:
    """The spans in order, with those that touch or overlap made one."""
    whole: list[Span] = []
    for first, end in sorted(spans):
        if whole and first <= whole[-1][1]:
            first, end = whole[-1][0], max(end, whole.pop()[1])
        whole.append((first, end))
    return tuple(whole)


def clock(minutes: int) -> str:
    """A time of day, such as 07:30."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


def rough_clock(minutes: int) -> str:
    """An estimated time of day, to the nearest five minutes. It may be after midnight."""
    return clock(5 * round(minutes / 5) % DAY_MINUTES)


def day_and_month(day: date) -> str:
    """Such as "5 Mar"."""
    return short_date(day).partition(" ")[2]


def short_date(day: date) -> str:
    """A date such as Tue 12 Jan, whatever the machine's language."""
    return f"{WEEKDAYS[day.weekday()]} {day.day} {_MONTHS[day.month - 1]}"


def plain_date(day: date) -> str:
    """A date such as 5 Mar 2026, which reads the same in every country."""
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def long_date(day: date) -> str:
    """A date such as Tue 12 Jan 2027."""
    return f"{short_date(day)} {day.year}"
