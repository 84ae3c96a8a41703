"""A case's length, its start and its lesser dates, in the hospital's own time."""

import re

import numpy as np
import pandas as pd

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES
from sdssp.common.errors import InputError, Question
from sdssp.common.names import words
from sdssp.hospital.answers import CHOICES
from sdssp.intake.export.fields import is_actual
from sdssp.intake.export.file import CaseFile
from sdssp.intake.export.stamps import Stamps, minutes_between
from sdssp.planner.model.demand import Floats
from sdssp.tables.dates import read_dates
from sdssp.tables.ledger import Ledger
from sdssp.tables.lengths import likely_unit, read_minutes
from sdssp.tables.rows import Rows
from sdssp.tables.times import read_range_ends, read_times
from sdssp.tables.values import map_distinct

_DATE_ALONE = r"(?:\d{1,4}[-/]\d\d?[-/]\d{1,4})?"
_FULL_CLOCK = r"^(?:1[3-9]|2\d):|(?i:\d ?[ap]\.? ?m)"
_TO_FOLLOW = r"(t ?f|to ?follow|follow(s|ing)?( on)?)( ?\d\d?)?"
_AFTERNOON = {"start_time": r"^([1-5]:\d\d)$", "end_time": r"^([1-6]:\d\d)$"}


def mark_afternoons(rows: Rows) -> list[str]:
    """Add pm to times such as 1:00 on a 12-hour clock without am and pm. Returns a note for each column."""
    notes = []
    for key, early in _AFTERNOON.items():
        if key in rows.headings:
            texts = pd.Series(rows.cells[key].unique(), dtype="str")
            if texts.str.match(early).any() and not texts.str.contains(_FULL_CLOCK).any():
                rows.cells[key] = rows.cells[key].str.replace(early, r"\1 pm", regex=True)
                notes.append(
                    f"{rows.headings[key]} has no am or pm, so times such as 1:00 count as afternoon."
                )
    return notes


def read_lengths(file: CaseFile, cells: pd.Series, heading: str) -> tuple[Floats, list[str], list[Question]]:
    """Each cell's minutes or NaN, a note if their unit is unexpected, and a question if it is in doubt."""
    unit = likely_unit(cells, heading)
    answer = file.given.length_unit or (None if unit.is_sure else file.remembered.length_unit)
    minutes = read_minutes(cells, heading, answer or unit.name)
    if answer or (unit.is_sure and unit.is_expected):
        return minutes, [], []
    read_as = f"{heading} is read as {unit.name}"
    if unit.is_sure:
        return minutes, [f"{read_as}, since a typical value is {unit.typical}."], []
    doubt = (
        f"A typical value of {heading} is {unit.typical}. "
        "Is that in minutes, hours or seconds, or in hours and minutes run together?"
    )
    return minutes, [f"{read_as}."], [Question(doubt, "length_unit", CHOICES["length_unit"])]


def actual_lengths(heading: str) -> list[str]:
    """A note, if the only length in the file is not the booked one."""
    note = (
        f"{heading} is how long cases took, and not how long they were booked for, so coming cases lack it. "
        "Ask the IT department to add the booked length to the export."
    )
    return [note] if is_actual(heading) else []


def read_starts(text: pd.DataFrame) -> Floats:
    """Each row's start, from its own column or the surgery date's. NaN for midnight, which means none."""
    starts = np.full(len(text), np.nan)
    for key in ("surgery_date", "start_time"):
        if key in text and not pd.Series(text[key].unique(), dtype="str").str.fullmatch(_DATE_ALONE).all():
            times = read_times(text[key])
            starts = np.where((times > 0) & (times < DAY_MINUTES), times, starts)
    return starts


def say_to_follow(starts: pd.Series) -> np.ndarray:
    """Which of these cells say that their case comes after the one before it."""
    return map_distinct(starts, lambda text: bool(re.fullmatch(_TO_FOLLOW, words(text))), bool)


def minutes_by_end(text: pd.DataFrame, days: pd.Series, stamps: Stamps, zone: str | None) -> Floats:
    """Each row's length from its end time, or from a range such as 08:00-12:00 in the start's column."""
    ends = read_times(text.end_time) if "end_time" in text else read_range_ends(text.start_time)
    return _length(minutes_between(read_starts(text), ends, days, zone), stamps, "end_time", text.index)


def times_in_room(
    text: pd.DataFrame, days: pd.Series, stamps: Stamps, zone: str | None, order: str | None
) -> tuple[Floats, Floats]:
    """When each patient entered the room and left it, or NaN.

    The time out is as far after the time in as really passed, even if the clocks changed. One that is before
    the time in is unknown.
    """
    unknown = np.full(len(text), np.nan)
    time_in, time_out = (read_times(text[key]) if key in text else unknown for key in ("time_in", "time_out"))
    time_in = np.where(time_in > 0, time_in, np.nan)  # midnight is how systems write "no time"
    time_out = np.where(time_out > 0, time_out, np.nan)
    minutes = minutes_between(time_in, time_out, days, zone)
    overnight = np.flatnonzero(time_in + minutes > DAY_MINUTES)
    if len(overnight):  # stamps with dates say whether it really was the next day
        day_in, day_out = (lesser_dates(text[key].iloc[overnight], order) for key in ("time_in", "time_out"))
        minutes[overnight[(day_out <= day_in).to_numpy()]] = np.nan
    minutes = _length(minutes, stamps, "time_out", text.index)
    return time_in, np.where(np.isnan(time_in), time_out, (time_in + minutes - 1) % DAY_MINUTES + 1)


def _length(by_the_clock: Floats, stamps: Stamps, end: str, lines: pd.Index) -> Floats:
    """The minutes between zoned stamps, or else those by the clock. NaN if they are no case's length."""
    minutes = by_the_clock
    if end in stamps.elapsed:
        elapsed = stamps.elapsed[end].reindex(lines).to_numpy(float)
        # A stamp past midnight may carry the date of the start, and so seem to be before it.
        minutes = np.where(elapsed > limits.MAX_OVERNIGHT_MINUTES - DAY_MINUTES, elapsed, minutes)
    return np.where((minutes >= 1) & (minutes <= limits.MAX_OVERNIGHT_MINUTES), minutes, np.nan)


def lesser_dates(cells: pd.Series, order: str | None) -> pd.Series:
    """The cells as dates, or NaT. For a date whose being unreadable is no reason to leave its row out."""
    rows = Rows(cells[cells != ""].to_frame("date"), {"date": "date"}, Ledger(), len(cells), pd.Index([]))
    try:
        read_dates(rows, ["date"], order)
    except InputError:
        return pd.Series(pd.NaT, cells.index, "M8[s]")
    return rows.cells.date.reindex(cells.index)
