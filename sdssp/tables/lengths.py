"""Lengths of time, in minutes, whatever unit the heading or the cell gives."""

import math
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES
from sdssp.common.names import words
from sdssp.planner.model.demand import Floats
from sdssp.tables.values import each_value

_UNITS = {  # minutes in each. Minutes come first, for a heading such as "Hours and minutes".
    1: r"m|mn|mins?|minut\w*|minuut|分钟?|분|'|′",
    60: r"h|hs|hrs?|hours?|std|stunden?|heures?|horas?|or[ae]|uur|uren|timm?[ae]r|godz\w*|時間|小时|시간",
    1 / 60: r"s|se[ck]s?|se[ckg][ou]nd\w*|秒|초",
    1 / 60_000: r"ms|millis\w*",
    DAY_MINUTES: r"d|days?",
}
_SIZES = {"minutes": 1, "hours": 60, "seconds": 1 / 60, "milliseconds": 1 / 60_000, "days": DAY_MINUTES}
_PACKED = "hhmm"  # 130 is an hour and a half
_NUMBER = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d\d?)?"
# Before 4:00:00, pandas writes "0 days", databases "+00" or "0.", and spreadsheets their day zero.
_CLOCK = (
    r"(?:(?:1899-12-3[01]|1900-01-0[01]|19(?:04|70)-01-01)[ t]|\+?(\d+)(?: days?,? | |\.))?"
    r"(\d+):([0-5]\d)(:\d\d(?:\.\d+)?)?"
)


class LengthUnit(NamedTuple):
    """What the bare numbers of a column count."""

    name: str
    is_sure: bool
    is_expected: bool  # the heading names it, or names none and it is minutes
    typical: float  # the column's median number


def likely_unit(cells: pd.Series, heading: str) -> LengthUnit:
    """Told from the heading and from the numbers' size."""
    stated, sample = _stated_unit(heading), cells.iloc[:: len(cells) // 20_000 + 1]
    numbers = each_value(sample, _bare_number, float)
    numbers = numbers[numbers > 0]
    if not len(numbers):
        return LengthUnit(stated or "minutes", True, True, math.nan)
    low, middle, high = np.quantile(numbers, [0.1, 0.5, 0.95], method="lower")
    name, is_sure = "minutes", True
    if stated and stated != "minutes":
        name = stated
    elif numbers.max() < 1 and numbers.min() < 0.25:  # a spreadsheet's times, without their format
        name = "days"
    elif not stated and _look_packed(sample, numbers):
        is_sure = False
    elif middle < (5 if stated else 10) and high <= 24:
        name, is_sure = stated or "hours", not stated and bool((numbers % 1).any())
    elif middle > 900 and low >= 300:
        is_sure = middle > DAY_MINUTES and not (numbers % 60).any()
        name = "seconds" if is_sure else stated or "seconds"
    return LengthUnit(name, is_sure, name == (stated or "minutes"), middle)


def parse_minutes(text: str, unit: float = 1) -> float:
    """From 90, 82,5, 1:30, 1 h 30, 0 days 01:30:00 or PT1H30M. A bare number counts in `unit`. Else NaN."""
    text = re.sub(r" \(~.*\)$", "", text.casefold())  # R writes 5400s (~1.5 hours)
    if re.fullmatch(_NUMBER, text):
        return unit * _number(text)
    if clock := re.fullmatch(rf"{_CLOCK}(?: ?(?:{_UNITS[60]})\.?)?", text):
        days, hours, minutes, seconds = clock.groups("0")
        return DAY_MINUTES * int(days) + 60 * int(hours) + int(minutes) + float(seconds.lstrip(":")) / 60
    text = re.sub(r"^p(?:0y0m)?(\d+d)?t", r"\1", text)
    part = rf"({_NUMBER}) ?([^\d\s.,]*)\.?,? ?(?:and )?"
    total, size = 0.0, 0.0
    if len(text) > 60 or re.sub(part, "", text) or not text:
        return math.nan
    for number, name in re.findall(part, text):
        unnamed = 1 if size == 60 and not name else math.nan  # the 30 of 1 h 30
        size = next((size for size, unit in _UNITS.items() if re.fullmatch(unit, name)), unnamed)
        total += size * _number(number)
    return total


def read_minutes(cells: pd.Series, heading: str = "", unit: str | None = None) -> Floats:
    """NaN where a cell has no usable length. Bare numbers count in `unit`, or else in the likely one."""
    unit = unit or likely_unit(cells, heading).name

    def read(text: str) -> float:
        if unit == _PACKED:
            return parse_minutes(re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", text))
        return parse_minutes(text, _SIZES[unit])

    minutes = each_value(cells, read, float).round(0 if unit == "days" else 2)  # 0.0417 days is an hour
    return np.where((minutes >= 1) & (minutes <= limits.MAX_CASE_MINUTES), minutes, np.nan)


def _stated_unit(heading: str) -> str | None:
    """Never days: in a heading, that word is about a date."""
    if _PACKED in heading.casefold():
        return _PACKED
    named = words(heading.replace("'s", "")).split()
    units = (name for name, size in _SIZES.items() if any(re.fullmatch(_UNITS[size], it) for it in named))
    return next((name for name in units if name != "days"), None)


def _look_packed(cells: pd.Series, numbers: Floats) -> bool:
    """As 0130 does, or a column of 100, 130 and 200. Nobody books many cases for such numbers of minutes."""
    if (numbers % 100 >= 60).any() or (numbers % 1).any() or not 100 <= numbers.max() <= 2400:
        return False
    in_quarters = not (numbers % 100 % 15).any() and len(set(numbers[numbers % 15 > 0])) >= 3
    return in_quarters or any(re.fullmatch(r"0\d{3}", text) for text in cells.unique())


def _bare_number(text: str) -> float:
    return _number(text) if re.fullmatch(_NUMBER, text, re.I) else math.nan


def _number(text: str) -> float:
    return float(text.replace(",", "."))
