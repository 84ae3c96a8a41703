"""Times of day, in the forms that systems and languages write them."""

import math
import re
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sdssp.common.clock import DAY_MINUTES, NOON
from sdssp.planner.model.demand import Floats
from sdssp.tables.date_forms import AM, PM, readings
from sdssp.tables.values import is_blank, map_distinct

_HALF = rf"(?<![a-z])(?:(?P<am>{AM})|{PM})(?![a-z])"
_DATE_IN_FRONT = (
    r"^(?:[^\W\d]+\.?,? )?(?:\d{1,4}([-/.]) ?\w{1,9}\1 ?\d{1,4}\.?|\d\d?[a-z]{3}\d{2,4}|\d{8}"
    r"|\d+[年년].*[日일]|\w+\.? \w+\.?,? \d{4})(?:,? (?:at|um|à) |[t_:,\s-]+|(?<=\d{8})(?=\d{4}))"
)
_ZONE = r" ?(?:z|(?:utc|gmt)?(?:[+-]\d\d?(?::?\d\d)?)|utc|gmt|[a-z]{1,3}[sde]t)$"
_CLOCK = re.compile(
    r"(?:(?:kl|klo|ore)\.? ?)?(?:"
    r"(\d\d?) ?[:h.,u時时点시] ?(\d\d)(?:[:.]\d\d(?:[.,:]\d+)?)?"  # 8:30, 8h30, 8.30
    r"|(\d\d?) ?(?:[:時时点시]|uhr) ?(\d\d?)"  # 8時5分, 8 Uhr 30
    r"|(\d\d?)(\d\d)(?:\d\d(?:\.\d+)?|[.,]0+)?"  # 830, 0830.0, 083000
    r"|(\d\d?)(?:[.,]0)?()"
    r") ?(?:h|hs|hrs?|hours|uhr|uur|u|min|[時时点시分분]|o'?clock)?\.?"
)
_PLAIN_STAMP = r"^\d+[-/.]\w+[-/.]\d+[T ](\d\d?:\d\d)(?::[\d.]+)?(?:[+-][\d:]+$)?"
_TO = r" ?(?:[-–—~〜]|\b(?:to|bis|à|tot|until)\b) ?"


@lru_cache(maxsize=2**12)
def parse_time(text: str) -> float:
    """Minutes after midnight, from a time, a timestamp, a fraction of a day or a range's start. Else NaN."""
    span = parse_range(text)
    return span[0] if span else _one_time(text)


def parse_range(text: str) -> tuple[int, int] | None:
    """The start and end of 08:00-12:00, 0800 to 1200 or 1-5 pm."""
    found = re.fullmatch(
        rf"(.{{1,30}}\d\D{{0,6}}?|\d\D{{0,6}}?){_TO}(\D{{0,3}}\d[^-/]{{0,14}})", text.casefold()
    )
    if not found or (not any(readings(found[1])) and any(readings(text)) and ":" not in text):
        return None
    day = re.match(r"\d{1,4}-\w{1,9}-\d{1,4}", text)
    if day and found.end(1) < day.end():  # a date's own dash
        return None
    start, end = _one_time(found[1]), _one_time(found[2])
    if math.isnan(start + end) or re.search(r"\dt\d|:\d\d:\d\d[.\d]*-\d\d:?\d\d$", found[0]):  # a UTC offset
        return None
    if not re.search(_HALF, found[1]) and re.search(_HALF, found[2]) and start + NOON < end:
        start += NOON
    if 0 < end <= start and end < NOON and not re.search(rf"^0|{_HALF}", found[2]):  # 7:30-3:30
        end += NOON
    end = end or DAY_MINUTES
    return (int(start), int(end)) if start < end else None


def _one_time(text: str) -> float:
    text = text.casefold().strip()
    serial = re.fullmatch(r"(?:0|\d{5})?([.,]\d+)|(\d[.,]\d+e-0?\d)", text)  # a spreadsheet's part of a day
    if serial:
        return round(float((serial[1] or serial[2]).replace(",", ".")) * DAY_MINUTES)
    if text in ("noon", "12 noon", "midday", "midnight"):
        return 0 if text == "midnight" else NOON
    # Alone, 17.03.26, 170326 and 46055 are dates, but 08.30.00 and 083000 are times.
    if re.fullmatch(r"\d\d?\.\d\d\.(?!00)\d\d|\d{4}(?!00)\d\d|[0-5]\d{4}|\d{3}(?!00)\d\d", text):
        return math.nan
    half = re.search(_HALF, text)
    bare = re.sub(_DATE_IN_FRONT, "", " ".join(re.sub(_HALF, " ", text).split()))
    found = _CLOCK.fullmatch(bare)
    if not found and len(bare) > 4:
        found = _CLOCK.fullmatch(re.sub(rf"(?<=\d\d\d|\D\d\d){_ZONE}", "", bare))
    if not found:  # a time among other words
        found = re.search(r"(?:^|\s|(?<=\d)t)(\d\d?)[:h](\d\d)(?!\d)", bare)
    if not found:
        return math.nan
    hour, minute = (int(part or 0) for part in found.groups() if part is not None)
    if half and hour <= 12:
        hour = hour % 12 + (0 if half["am"] else 12)
    return 60 * hour + minute if minute < 60 and 60 * hour + minute <= DAY_MINUTES else math.nan


def read_times(cells: pd.Series) -> Floats:
    """Each cell's minutes after midnight. NaN where it has no time, or none that can be read."""
    codes, texts = cells.factorize()
    if len(texts) > 1000:  # without their dates, timestamps are few
        times = texts.str.replace(_PLAIN_STAMP, r"\1", regex=True)
        return map_distinct(pd.Series(times), parse_time, float)[codes]
    decimals = pd.Series(texts, dtype="str").str.extract(r"^[1-9]\d?[.,](\d+)$")[0].dropna()
    if decimals.isin(["5", "75"]).any() and decimals.isin(["0", "00", "25", "5", "50", "75"]).all():
        return map_distinct(cells, lambda text: _decimal(text, 60), float)  # 7.5 is half past seven
    if (
        "3" in decimals.array
    ):  # in a column such as 7.3, 8.15, a spreadsheet has dropped the last zero of 7.30
        return map_distinct(cells, lambda text: _decimal(text, 100), float)
    return map_distinct(cells, parse_time, float)


def _decimal(text: str, minutes_in_one: int) -> float:
    if not re.fullmatch(r"(1?\d|2[0-3])[.,]\d\d?", text):
        return parse_time(text)
    hour, part = divmod(float(text.replace(",", ".")), 1)
    minute = round(part * minutes_in_one)
    return 60 * hour + minute if minute < 60 else math.nan


def read_range_ends(cells: pd.Series) -> Floats:
    """The end of each cell's range, such as 12:00 for 08:00-12:00. NaN where it is no range."""

    def end_of(text: str) -> float:
        span = parse_range(text)
        return span[1] if span else math.nan

    return map_distinct(cells, end_of, float)


def unreadable_times(cells: pd.Series) -> NDArray[np.bool_]:
    """The cells that hold something other than a time, a blank or a date alone."""

    def timeless(text: str) -> bool:
        return is_blank(text) or (any(readings(text)) and not re.search(r"\d:\d|\d{9}", text))

    unread = np.isnan(read_times(cells))
    unread[unread] = ~map_distinct(cells[unread], timeless, bool)
    return unread
