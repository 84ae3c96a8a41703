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
from sdssp.tables.number_forms import is_ambiguous, parse_number, shows_decimal_mark
from sdssp.tables.values import is_blank, map_distinct, tidy

_UNITS = {  # minutes in each. Minutes come first, for a heading such as "Hours and minutes".
    1: r"m|mm|mn|mins?|minut\w*|minuut|分钟?|분|'|′",
    60: r"h|hh|hs|hrs?|hours?|std|stunden?|heures?|horas?|or[ae]|uur|uren|timm?[ae]r|godz\w*|時間|小时|시간",
    1 / 60: r"s|se[ck]s?|se[ckg][ou]nd\w*|秒|초",
    1 / 60_000: r"ms|millis\w*",
    DAY_MINUTES: r"d|days?",
}
_SIZES = {"minutes": 1, "hours": 60, "seconds": 1 / 60, "milliseconds": 1 / 60_000, "days": DAY_MINUTES}
_PACKED = "hhmm"  # 130 is an hour and a half
_NUMBER = r"(?:[1-9]\d{0,2}(?:[,. '’]\d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d\d?)?"
# Before 4:00:00, pandas writes "0 days", databases "+00" or "0.", and spreadsheets their day zero.
_CLOCK = (
    r"(?:(?:1899-12-3[01]|1900-01-0[01]|19(?:04|70)-01-01)[ t]|\+?(\d+)(?: days?,? | |\.))?"
    r"(\d+):([0-5]\d)(:\d\d(?:\.\d+)?)?"
)
_SHORTEST_LIKELY = 10  # minutes. So 1,020 minutes is not just over one, but 1,020 hours is.


class LengthUnit(NamedTuple):
    """What the bare numbers of a column count."""

    name: str
    is_sure: bool
    is_expected: bool  # the heading names it, or names none and it is minutes
    typical: str  # one of the column's middling numbers, as it is written


def likely_unit(cells: pd.Series, heading: str) -> LengthUnit:
    """The unit of a column's bare numbers, told from the heading and from their size."""
    stated, sample = _stated_unit(heading), cells.iloc[:: len(cells) // 20_000 + 1]
    size = _SIZES.get(stated or "", 60)  # with no unit, 1,500 is 1.5 until the other numbers speak
    numbers = map_distinct(sample, lambda text: _bare_number(text, size), float)
    ambiguous = _in_doubt(sample) if not stated else np.zeros(len(sample), bool)
    is_mostly_ambiguous = 2 * ambiguous.sum() > (numbers > 0).sum()
    counted = (numbers > 0) & (is_mostly_ambiguous | ~ambiguous)
    if not counted.any():
        return LengthUnit(stated or "minutes", True, True, "")
    numbers, sample = numbers[counted], sample[counted]
    name, is_sure = _unit_by_size(numbers, stated)
    if is_mostly_ambiguous:
        is_sure = False
    elif not stated and _look_packed(sample, numbers):
        name, is_sure = "minutes", False
    typical = tidy(sample.iloc[np.argsort(numbers)[(len(numbers) - 1) // 2]])
    return LengthUnit(name, is_sure, name == (stated or "minutes"), typical)


def parse_minutes(text: str, unit: float = 1) -> float:
    """Minutes from 90, 82,5, 1:30, 1 h 30, 0 days 01:30:00 or PT1H30M, or NaN.

    A bare number counts in units of `unit` minutes.
    """
    text = re.sub(r" \(~.*\)$", "", text.casefold())  # R writes 5400s (~1.5 hours)
    if re.fullmatch(_NUMBER, text):
        return unit * _bare_number(text, unit)
    if clock := re.fullmatch(rf"{_CLOCK}(?: ?(?:{_UNITS[60]})\.?)?", text):
        days, hours, minutes, seconds = clock.groups("0")
        return DAY_MINUTES * int(days) + 60 * int(hours) + int(minutes) + float(seconds.lstrip(":")) / 60
    text = re.sub(r"^p(?:0y0m)?(\d+d)?t", r"\1", text)
    part = rf"({_NUMBER}) ?([^\d\s.,]*)\.?,? ?(?:and )?"
    if len(text) > 60 or re.sub(part, "", text) or not text:
        return math.nan
    total, size = 0.0, 0.0
    for number, name in re.findall(part, text):
        size = 1 if size == 60 and not name else _size_of(name)  # the 30 of 1 h 30 needs no unit
        total += size * _bare_number(number, size)
    return total


def read_minutes(cells: pd.Series, heading: str = "", unit: str | None = None) -> Floats:
    """Each cell's minutes, or NaN if it has no usable length. Bare numbers count in `unit`, if given."""
    unit = unit or likely_unit(cells, heading).name

    def read(text: str) -> float:
        if unit == _PACKED:
            return parse_minutes(re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", text))
        return parse_minutes(text, _SIZES[unit])

    minutes = map_distinct(cells, read, float).round(0 if unit == "days" else 2)  # 0.0417 days is an hour
    return np.where((minutes >= 1) & (minutes <= limits.MAX_CASE_MINUTES), minutes, np.nan)


def split_unit(heading: str) -> tuple[str | None, set[str]]:
    """The unit that a heading names, and its other words."""
    return _stated_unit(heading), {word for word in words(heading).split() if math.isnan(_size_of(word))}


def join_hours_and_minutes(hours: pd.Series, minutes: pd.Series) -> pd.Series:
    """One column of lengths, such as "105 min", from a column of hours and one of minutes.

    They are either the parts of a length (1 and 45), or the same length twice (1.75 and 105).
    """
    of_hours = map_distinct(hours, lambda text: 0 if is_blank(text) else parse_minutes(text, 60), float)
    of_minutes = map_distinct(minutes, lambda text: 0 if is_blank(text) else parse_minutes(text), float)
    both = (of_hours > 0) & (of_minutes > 0)
    like_parts = (of_hours % 60 == 0) & (of_minutes < 60)
    if 2 * like_parts[both].sum() >= both.sum():
        total = of_hours + of_minutes
    else:  # the hours may be rounded. Where the two disagree by more, the longer is the safer.
        total = np.where((of_minutes > 0) & (of_hours - of_minutes < 60), of_minutes, of_hours)
        total = np.where(like_parts, of_hours + of_minutes, total)
    codes, totals = pd.factorize(total, use_na_sentinel=False)
    texts = pd.array([f"{length:.2f} min" if length > 0 else "" for length in totals], dtype="str")
    joined = pd.Series(texts.take(codes), hours.index)
    unreadable = np.isnan(of_hours + of_minutes)
    joined[unreadable] = hours[unreadable] + " / " + minutes[unreadable]
    return joined


def _unit_by_size(numbers: Floats, stated: str | None) -> tuple[str, bool]:
    """The unit, and whether it is sure."""
    low, middle, high = np.quantile(numbers, [0.1, 0.5, 0.95], method="lower")
    if stated and stated != "minutes":
        return stated, True
    if numbers.max() < 1 and numbers.min() < 0.25:  # a spreadsheet's times, without their format
        return "days", True
    if middle < (5 if stated else _SHORTEST_LIKELY) and high <= 24:
        return stated or "hours", not stated and bool((numbers % 1).any())
    if middle > 900 and low >= 300:
        if middle > DAY_MINUTES and not (numbers % 60).any():
            return "seconds", True
        return stated or "seconds", bool(stated) and high <= limits.MAX_CASE_MINUTES
    return "minutes", True


def _in_doubt(cells: pd.Series) -> np.ndarray:
    """The cells such as 1,020, unless others show that their mark stands before decimals."""
    texts = set(map(tidy, cells.unique()))
    decimal_marks = [mark for mark in ".," if shows_decimal_mark(texts, mark)]

    def is_in_doubt(text: str) -> bool:
        is_padded = text[-3:] == "000" and len(text) > 5  # 90.000, as databases write 90
        return is_ambiguous(text) and text[-4] not in decimal_marks and not is_padded

    return map_distinct(cells, is_in_doubt, bool)


def _size_of(unit: str) -> float:
    """The minutes in a unit, or NaN if the word is none."""
    return next((size for size, names in _UNITS.items() if re.fullmatch(names, unit)), math.nan)


def _stated_unit(heading: str) -> str | None:
    """The unit in a heading. Never days, since there that word is about a date."""
    if _PACKED in heading.casefold():
        return _PACKED
    if re.search(r"(?i)h+:mm", heading):  # the form of the cells, which says nothing of a bare number
        return None
    sizes = set(map(_size_of, words(heading.replace("'s", "")).split()))
    return next((name for name, size in _SIZES.items() if size in sizes and name != "days"), None)


def _look_packed(cells: pd.Series, numbers: Floats) -> bool:
    """Whether hours and minutes seem run together, as in 0130, or in a column of 100, 130 and 200."""
    if (numbers % 100 >= 60).any() or (numbers % 1).any() or not 100 <= numbers.max() <= 2400:
        return False
    in_quarters = not (numbers % 100 % 15).any() and len(set(numbers[numbers % 15 > 0])) >= 3
    return in_quarters or any(re.fullmatch(r"0\d{3}", text) for text in cells.unique())


def _bare_number(text: str, size: float) -> float:
    """A number of units of `size` minutes. An ambiguous one has thousands if it would else be too short."""
    number = parse_number(text)
    return parse_number(text, thousands=True) if number * size < _SHORTEST_LIKELY else number
