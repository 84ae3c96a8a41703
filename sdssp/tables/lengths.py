"""Lengths of time, in minutes, whatever unit the heading or the cell gives."""

import math
import re

import numpy as np
import pandas as pd

from sdssp.model import limits
from sdssp.model.demand import Floats
from sdssp.model.times import DAY_MINUTES
from sdssp.tables.columns import words
from sdssp.tables.values import each_value, tidy

_UNITS = {  # minutes in each. Minutes come first, for a heading such as "Hours and minutes".
    1: r"m|mn|mins?|minut\w*|minuut|分钟?|분|'|′",
    60: r"h|hs|hrs?|hours?|std|stunden?|heures?|horas?|or[ae]|uur|uren|timm?[ae]r|godz\w*|時間|小时|시간",
    1 / 60: r"s|se[ck]s?|se[ckg][ou]nd\w*|秒|초",
    1 / 60_000: r"ms|millis\w*",
    DAY_MINUTES: r"d|days?",
}
_NUMBER = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d\d?)?"
# Before 4:00:00, pandas writes "0 days", databases "+00" or "0.", and spreadsheets their day zero.
_CLOCK = (
    r"(?:(?:1899-12-3[01]|1900-01-0[01]|19(?:04|70)-01-01)[ t]|\+?(\d+)(?: days?,? | |\.))?"
    r"(\d+):([0-5]\d)(:\d\d(?:\.\d+)?)?"
)


def unit_of(heading: str) -> float | None:
    """The minutes in the unit that a heading names, if it names one."""
    named = words(heading.replace("'s", "")).split()
    units = (size for size, unit in _UNITS.items() if any(re.fullmatch(unit, word) for word in named))
    return next((size for size in units if size != DAY_MINUTES), None)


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


def read_minutes(cells: pd.Series, heading: str = "") -> Floats:
    """NaN where a cell has no length, or none that is usable."""
    unit = unit_of(heading) or _unit_of_numbers(cells)
    packed = "hhmm" in heading.casefold()

    def read(text: str) -> float:
        return parse_minutes(re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", text) if packed else text, unit)

    minutes = each_value(cells, read, float).round(6)
    if unit == DAY_MINUTES:
        minutes = minutes.round()  # 0.0417 is an hour
    return np.where((minutes >= 1) & (minutes <= limits.MAX_CASE_MINUTES), minutes, np.nan)


def _unit_of_numbers(cells: pd.Series) -> float:
    """Fractions of a day and seconds cannot be minutes. Hours could be, so they are left to the caller."""
    texts = map(tidy, cells.iloc[:: len(cells) // 2000 + 1].unique())
    numbers = np.array([_number(text) for text in texts if re.fullmatch(_NUMBER, text, re.I)])
    numbers = numbers[numbers > 0]
    if len(numbers) and numbers.max() < 1 and numbers.min() < 0.25:
        return DAY_MINUTES
    in_seconds = len(numbers) and np.median(numbers) > DAY_MINUTES and not (numbers % 60).any()
    return 1 / 60 if in_seconds else 1


def _number(text: str) -> float:
    return float(text.replace(",", "."))
