"""When a surgeon cannot operate, as people write it: "Tue, Fri am" and "14-18 Dec 2026"."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby

from sdssp.common import limits
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import DAY_MINUTES, NOON, clock, joined
from sdssp.common.errors import InputError
from sdssp.hospital.surgeons import WeeklyTime
from sdssp.tables.date_forms import ORDERS, readings
from sdssp.tables.times import parse_range, parse_time
from sdssp.tables.weekdays import DAY_NUMBERS, weekday_range

Period = tuple[date, date]
_DAY_NUMBERS = DAY_NUMBERS | {"m": 0, "w": 2, "f": 4}
_DAY = rf"\b(?:{'|'.join(_DAY_NUMBERS)})\b"
_TO = r"\s*(?:[-–—→]+|\.{2,}|\b(?:to|through|thru|until|till)\b)\s*"
_DAYS = re.compile(rf"({_DAY}(?:(?:{_TO}|\s*(?:[/&+]|\band\b)\s*){_DAY})*)")
_PARTS_OF_DAY = {
    "am|mornings?": (0, NOON),
    "pm|afternoons?": (NOON, DAY_MINUTES),
    "(all|whole|full)[ -]?day": (0, DAY_MINUTES),
}
_EARLIEST_HOUR = 6  # "1-5" is in the afternoon


def parse_weekly(text: str) -> tuple[list[WeeklyTime], bool]:
    """The times, and whether it is in doubt which days a time belongs to, as in "Tue Thu am"."""
    plain = re.sub(r"\b([ap])\.m\b\.?", r"\1m", text.casefold())
    plain = re.sub(r"\b(clinics?|office|on|in|the|every|each|only)\b|[()]|(?<=[a-z])[.:](?!\.)", " ", plain)
    plain = re.sub(r"(?<=[a-z])(?=\d)", " ", plain).replace("weekends", "sat-sun")
    before, *parts = _DAYS.split(plain)
    if before.strip(" ,;") or not parts:
        raise _not_weekly(text)
    times, in_doubt, after_bare_day = [], False, False
    for days, rest in zip(parts[::2], parts[1::2], strict=True):
        pieces = [piece.strip() for piece in re.split(r"[,;/&+]|\band\b", rest) if piece.strip()]
        spans = list(filter(None, map(_span, pieces)))
        if len(spans) < len(pieces):
            raise _not_weekly(text)
        in_doubt |= bool(spans) and (after_bare_day or bool(re.search(r"[&+]|\band\b", days)))
        after_bare_day = not spans and ";" not in rest
        for day in _weekdays(days):
            times += [WeeklyTime(day, *span) for span in spans or [(0, DAY_MINUTES)]]
    return times, in_doubt


def merged(times: Iterable[WeeklyTime]) -> tuple[WeeklyTime, ...]:
    """The times in order, with those that touch joined."""
    result = []
    for weekday, same_day in groupby(sorted(times), key=lambda time: time.weekday):
        spans = joined((time.start, time.end) for time in same_day)
        result += [WeeklyTime(weekday, *span) for span in spans]
    return tuple(result)


def weekly_as_text(times: Iterable[WeeklyTime]) -> str:
    """The times as text that parse_weekly reads back."""
    words = {(0, DAY_MINUTES): "", (0, NOON): " am", (NOON, DAY_MINUTES): " pm"}
    return "; ".join(
        WEEKDAYS[day] + words.get((start, end), f" {clock(start)}-{clock(end)}") for day, start, end in times
    )


def parse_periods(text: str, order: str) -> list[Period]:
    """The dates and ranges in a text. `order` is one of ORDERS, and settles a date such as 03/04/2026."""
    # The comma of "Dec 14, 2026" or of "Monday, 14 Dec" parts nothing.
    plain = re.sub(rf"({_DAY}),|,(?= ?\d{{4}}(?![-/.]\d\d?[-/.]|\d))", " ", text.casefold())
    plain = re.sub(r"\(.*?\)|\bfrom\b", " ", plain)
    periods = []
    for part in filter(None, map(str.strip, re.split(r"[;,|&]|\band\b", plain))):
        period = next(_periods(part, order), None)
        if not period:
            raise InputError(
                f'"{part[:50]}" is not a date or a range of dates. '
                "Write it like 2026-12-14 or 2026-12-14 to 2026-12-18, with semicolons between several."
            )
        if not 0 <= (period[1] - period[0]).days <= limits.MAX_ABSENCE_DAYS:
            fault = "ends before it begins" if period[1] < period[0] else "lasts over five years"
            raise InputError(f'The time away "{part[:50]}" {fault}. Correct one of its dates.')
        periods.append(period)
    return periods


def periods_as_text(periods: Iterable[Period]) -> str:
    """The periods as text that parse_periods reads back."""
    return "; ".join(str(first) if first == last else f"{first} to {last}" for first, last in periods)


def _not_weekly(text: str) -> InputError:
    return InputError(
        f'"{text[:50]}" is not a list of times that come every week. '
        'Write it like "Tue Thu", "Mon-Wed", "Fri am" or "Fri 07:00-11:30". Single dates belong under away.'
    )


def _weekdays(text: str) -> Iterator[int]:
    for part in re.split(r"[/&+]|\band\b", text):
        ends = [_DAY_NUMBERS[name] for name in re.findall(_DAY, part)]
        # Mon-Wed is a range, but Mon-Wed-Fri a list.
        yield from ends if len(ends) > 2 else weekday_range(ends[0], ends[-1])


def _span(text: str) -> tuple[int, int] | None:
    """The start and end of "am", "7-11:30" or "after 2"."""
    text = text.lstrip("-– ")
    for pattern, part_of_day in _PARTS_OF_DAY.items():
        if re.fullmatch(pattern, text):
            return part_of_day
    text = text.replace("12 noon", "noon").replace("noon", "12:00")
    shift = NOON if re.match(rf"\D*[1-{_EARLIEST_HOUR - 1}](?:[:.]\d\d)?(?!\d| ?am|[:.]\d)", text) else 0
    span = parse_range(text.removeprefix("from "))
    if span:
        return (span[0] + shift, span[1] + shift) if span[1] < NOON else span
    one_end = re.fullmatch(r"(?:(before|until|till)|after|from) ([^-–]+)", text)
    time = parse_time(one_end[2]) if one_end else 0
    if not one_end or not 0 < time < DAY_MINUTES:
        return None
    edge = int(time) + shift if time < NOON else int(time)
    return (0, edge) if one_end[1] else (edge, DAY_MINUTES)


def _periods(text: str, order: str) -> Iterator[Period]:
    """Each way to read a text as a period. Dates have hyphens of their own, so every cut is tried."""
    for cut in re.finditer(rf"{_TO}|(?<=-\d\d)/", text[:100]):
        left, right = text[: cut.start()], text[cut.end() :]
        first, last = _day(left, order), _day(right, order)
        named = re.fullmatch(r"([a-z]+)\.? \w+", left)
        if not last and named and re.fullmatch(r"\d\w* +\d{4}", right):  # Dec 14-18, 2026
            last = _day(f"{named[1]} {right}", order)
        if last and not first and re.fullmatch(r"\d\d?(st|nd|rd|th|\.)?", left):  # 14-18 Dec 2026
            first = _day(f"{last:%Y-%m}-{re.sub(r'[^0-9]', '', left)}", order)
        elif last and not first:  # 28 Dec to 1 Jan 2027
            first = _day(f"{left} {last.year}", order)
            if first and first.month > last.month + 6:
                first = _day(f"{left} {last.year - 1}", order)
        if first and last:
            yield first, last
    # A date may have a time of day behind it, which must not hide the rest of a range.
    day = None if re.search(r":\d\d.*(\d{4}|\bto\b)", text) else _day(text, order)
    if day:
        yield day, day


def _day(text: str, order: str) -> date | None:
    if not re.search(r"\d{4}", text) and len(set(re.findall(r"\W+", text.strip()))) > 1:
        return None  # 14-18 Dec lacks its year, and is not 14 Dec 2018
    day = readings(text.strip())[ORDERS.index(order)]
    return day if day and limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR else None
