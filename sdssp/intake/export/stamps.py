"""An export's zoned stamps in the hospital's own time, and the time that really passes between two."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

import numpy as np
import pandas as pd

from sdssp.common.clock import DAY_MINUTES
from sdssp.common.errors import InputError, Question
from sdssp.common.names import words
from sdssp.planner.model.demand import Floats
from sdssp.tables import zones
from sdssp.tables.date_forms import readings
from sdssp.tables.rows import Rows

_STARTS = ("surgery_date", "start_time")
_ENDS = {"end_time": _STARTS, "time_out": ("time_in",)}  # each with the fields from which it is timed
_STAMPED = (*_STARTS, "end_time", "time_in", "time_out", "booked_on", "cancelled_on", "moved_on")
_FIRST_HOUR, _EVENING = 6, 18  # of a working day
_CLOCKS_CHANGE_BY = 5 * 60  # in every zone, the change is over by five in the morning


@dataclass(frozen=True)
class Stamps:
    """What was learned from the zoned stamps. Series and indexes go by line number."""

    in_utc: pd.Index  # the rows whose date or start is left in UTC
    elapsed: dict[str, pd.Series]  # for end_time and time_out: the minutes since the start, or the time in
    questions: list[Question]


def to_local_time(rows: Rows, zone: str | None) -> Stamps:
    """Rewrite the zoned stamps of `rows` in the time of `zone`. Without one, they count as written."""
    stamps = _zoned_columns(rows)
    timed = {key for key, column in stamps.items() if not zones.are_at_midnight(column).all()}
    instants, left_in_utc = {}, {}
    for key, column in stamps.items():
        if not _has_times(key, rows, timed):
            continue
        instants[key] = zones.read_instants(column).dropna()
        if zone:
            local = zones.local_times(instants[key], zone)
            local = local[~_are_plain_dates(key, rows, column[local.index], local)]
            texts = local.dt.floor("s").astype("timestamp[s][pyarrow]").astype("string[pyarrow]")
            rewritten = rows.cells[key].copy()
            rewritten[local.index] = texts
            rows.cells[key] = rewritten
            column, instants[key] = column.drop(instants[key].index), instants[key][local.index]
        in_utc = zones.are_in_utc(column) & ~zones.are_at_midnight(column)
        if in_utc.any():
            left_in_utc[key] = column.index[in_utc]
    lines = rows.cells.index[:0]
    for key in set(_STARTS) & set(left_in_utc):
        lines = lines.union(stamps[key].index)
    questions = [_ask_for_zone(rows.headings[key], zone) for key in list(left_in_utc)[:1]]
    return Stamps(lines, _elapsed(instants), questions)


def minutes_between(starts: Floats, ends: Floats, days: pd.Series, zone: str | None) -> Floats:
    """The minutes from each start to the next time that the clock shows its end.

    With a zone, the hour that clocks skip or repeat on that night is allowed for.
    """
    minutes = (ends - starts) % DAY_MINUTES
    if not zone:
        return minutes
    at_night = (minutes >= 0) & ((starts < _CLOCKS_CHANGE_BY) | (ends <= starts))
    for row in np.flatnonzero(at_night).tolist():
        minutes[row] = _night_minutes(days.iloc[row].date(), starts[row], ends[row], zone)
    return minutes


def _night_minutes(day: date, start: float, end: float, zone: str) -> float:
    midnight = datetime.combine(day, time(), zones.find_zone(zone))
    began = (midnight + timedelta(minutes=start)).astimezone(UTC)
    same_day = midnight + timedelta(minutes=end)
    # Its first time on the clock, its second if the hour is repeated, or else on the next day.
    endings = (same_day, same_day.replace(fold=1), same_day + timedelta(1))
    later = [ended.astimezone(UTC) for ended in endings if ended.astimezone(UTC) > began]
    return (later[0] - began) / timedelta(minutes=1) % DAY_MINUTES if later else 0


def _zoned_columns(rows: Rows) -> dict[str, pd.Series]:
    """The zoned stamps of each field that has any. A heading may name UTC for its whole column."""
    found = {}
    for key in _STAMPED:
        if key not in rows.headings:
            continue
        if re.search(r"\b(utc|gmt)\b", words(rows.headings[key])):
            rows.cells[key] = rows.cells[key].str.replace(r"(\d:\d\d[\d:.]*)$", r"\1Z", regex=True)
        stamps = zones.zoned_stamps(rows.cells[key])
        if len(stamps):
            found[key] = stamps
    return found


def _has_times(key: str, rows: Rows, timed: set[str]) -> bool:
    """Whether a column holds times. One whose stamps are all at midnight mostly holds plain dates."""
    if key in timed:
        return True
    if rows.headings[key] == rows.headings.get("surgery_date"):
        heading = words(rows.headings[key]).split()
        return "start" in heading and "date" not in heading and "room" in rows.cells
    return key in ("start_time", "end_time", "time_in", "time_out") and bool(timed)


def _are_plain_dates(key: str, rows: Rows, stamps: pd.Series, local: pd.Series) -> pd.Series:
    """Which stamps are dates that a system wrote as midnight. But 00:00 UTC is 18:00 in Chicago."""
    midnight = zones.are_at_midnight(stamps)
    if key in ("end_time", "time_in", "time_out"):
        return midnight & (local == local.dt.normalize()) & (key == "time_in")
    hours = local.dt.hour
    plain = midnight & (hours < _FIRST_HOUR)
    if key not in _STARTS:
        return plain | (midnight & (hours >= _EVENING))
    doubtful = stamps[midnight & ~plain]
    if "room" in rows.cells:
        # A waiting case has no start, and two cases cannot start at once in one room.
        booked = rows.cells.loc[doubtful.index, ["room"]].assign(stamp=doubtful)
        cases = booked.assign(case=rows.cells.get("case_id", booked.index.to_series())).drop_duplicates()
        clashing = cases[cases.duplicated(["room", "stamp"])]
        lacks_start = (booked.room == "") | (booked.room + booked.stamp).isin(clashing.room + clashing.stamp)
        plain[doubtful.index[lacks_start]] = True
    elif len(doubtful) > max(2, len(stamps) / 4):  # more than start at any one time of day
        plain[doubtful.index] = True
    if key == "start_time" and rows.headings[key] != rows.headings.get("surgery_date"):
        for line in doubtful.index:  # the start of a case is on its surgery date
            plain[line] |= local[line].date() not in readings(rows.cells.surgery_date[line])
    return plain


def _elapsed(instants: dict[str, pd.Series]) -> dict[str, pd.Series]:
    found = {}
    for end, starts in _ENDS.items():
        for start in starts:  # the later field is the surer
            if end in instants and start in instants:
                found[end] = ((instants[end] - instants[start]) / pd.Timedelta(minutes=1)).dropna()
    return found


def _ask_for_zone(heading: str, zone: str | None) -> Question:
    """The question about stamps that are left in UTC. If the zone is known they cannot be read at all."""
    if zone:
        raise InputError(
            f"{heading} is in UTC, but some of its times have no clear date, so they cannot be put into "
            f"the zone {zone}. Export local times, or stamps such as 2026-03-17T08:00Z."
        )
    doubt = (
        f"{heading} is in UTC, and the hospital's time zone is not set. Dates and times count as written, "
        "so cases may be on the wrong day or hour. Which zone is the hospital in?"
    )
    return Question(doubt, "zone", {})
