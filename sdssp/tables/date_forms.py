"""The ways in which one date is written."""

import calendar
import re
from datetime import date, timedelta
from functools import lru_cache

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import words

ORDERS = ("day-first", "month-first", "year-first")
# The halves of the day, in lower case, as the settings of Windows and Java write them.
AM = r"a\.? ?m\.?|a$|vorm(?:ittags|\.)?|du matin|fm|dop\.|π\.?μ\.?|午前|上午|早上|凌晨|오전|ص|öö"
PM = r"p\.? ?m\.?|p$|nachm(?:ittags|\.)?|abends|du soir|em|odp\.|μ\.?μ\.?|午後|下午|晚上|中午|오후|م|ös"
# What follows the date is cut off, never applied: the calendar date counts as written.
TIME_OF_DAY = (
    r"(?:[T_:]|,?\s+(?:at\s+|-\s+|klo?\.? )?|\s*(?:午前|午後|上午|下午|오전|오후) ?)"
    r"\d\d?(?:[:hH]\d\d|\s?[apAP]\.? ?[mM]\b|(?:\.\d\d)? ?(?:Uhr|uur|h\b|[時时点시])).*$"
)
TIME_IN_FRONT = r"^\d\d?:\d\d[\d:.]*(?: ?[apAP][mM])?,? +"

_MONTHS = (
    "january janvier januar janner enero janeiro gennaio januari",
    "february fevrier februar febrero fevereiro febbraio februari",
    "march mars marz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei maj",
    "june juin juni junio junho giugno",
    "july juillet juli julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october octobre oktober octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dezembro dicembre",
)
# Words beside a date's three parts: these, and the days of the week, whole or cut short.
_FILLERS = set("st nd rd th er of de a um t z am pm utc gmt 年 月 日 년 월 일".split())  # noqa: SIM905
for _weekday in calendar.day_name:
    _FILLERS |= {_weekday[:size].lower() for size in (2, 3, 4, 5, 9)}
_SERIAL_ZERO = date(1899, 12, 30)

Readings = tuple[date | None, date | None, date | None]
_NO_DATE = (None, None, None)


@lru_cache(maxsize=2**14)
def readings(text: str) -> Readings:
    """The date under each of ORDERS. A form that leaves no doubt gives the same date three times."""
    if len(text) > 60:
        return _NO_DATE
    serial = re.fullmatch(r"(\d{5})(?:[.,]\d+)?|(\d\d,\d{3})(?:\.\d+)?", text)
    if serial:
        days = int((serial[1] or serial[2]).replace(",", ""))
        return _in_any_order(_SERIAL_ZERO + timedelta(days))
    text = _without_time(text)
    packed = re.fullmatch(r"(\d{6,8})(?:\.0+)?|(\d{8})(?:[T _-]?\d{4,6}\S*)", text)
    if packed:
        digits = packed[1] or packed[2]
        year_first = _date(digits[:4], digits[4:6], digits[6:]) if len(digits) == 8 else None
        if year_first and year_first.year >= 1800:
            return _in_any_order(year_first)
        digits = digits.zfill(8) if len(digits) == 7 else digits  # a spreadsheet drops the leading zero
        text = f"{digits[:2]} {digits[2:4]} {digits[4:]}"
    parts = [part for part in re.findall(r"\d+|[^\d\s]+", words(text)) if part not in _FILLERS]
    numbers = [part for part in parts if part.isdecimal()]
    if len(parts) != 3 or len(numbers) < 2:
        return _NO_DATE
    if len(numbers) == 2:
        month = _month(next(part for part in parts if not part.isdecimal()))
        first, last = numbers
        return _in_any_order(_date(first, month, last) if len(first) == 4 else _date(last, month, first))
    first, middle, last = numbers
    if len(first) == 4:
        return _in_any_order(_date(first, middle, last))
    return _date(last, middle, first), _date(last, first, middle), _date(first, middle, last)


def parse_day(text: str | date, name: str) -> date:
    """One date that a user typed, in any form that leaves no doubt. `name` says where, in an error."""
    day_first, month_first, _ = readings(str(text).strip())
    found = {day_first, month_first} - {None}
    day = found.pop() if len(found) == 1 else None
    if day is None or not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
        raise InputError(
            f'{name}: "{str(text)[:40]}" is not a date that can be used. Write it like 2026-03-25.'
        )
    return day


def optional_day(text: str | date | None, name: str) -> date | None:
    """The same for a date that may be left out."""
    return None if text is None else parse_day(text, name)


def _in_any_order(day: date | None) -> Readings:
    return day, day, day


def _without_time(text: str) -> str:
    text = re.sub(TIME_IN_FRONT, "", text)
    text = re.sub(r"^(\w+ \w+ +\d+) \d\d:\d\d\S* (?:\S+ )?(\d{4})$", r"\1 \2", text)  # as Unix writes it
    text = re.sub(TIME_OF_DAY, "", text)
    # After a whole date, these can only be a time or a zone: 09.30, 0930, 9 and +01:00.
    return re.sub(r"^(\d+([-/.])\w+\2\d+)(?:[ T-]\d\d?\.\d\d.*|[ T]\d{1,4}|[+-]\d\d:?\d\d)$", r"\1", text)


def _month(name: str) -> str:
    """The number of the one month whose name starts so, or "0"."""
    found = []
    for number, names in enumerate(_MONTHS, 1):
        if any(full.startswith(name) for full in names.split()):
            found.append(number)
    return str(found[0]) if len(found) == 1 and len(name) > 2 else "0"


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    century = 0
    if len(year) == 2:
        century = 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None
