"""Timestamps that name their time zone, as instants and as local time."""

from functools import lru_cache
from zoneinfo import ZoneInfo, available_timezones

import pandas as pd

from sdssp.common.errors import InputError
from sdssp.tables.date_forms import readings
from sdssp.tables.times import parse_time

_TIME = r"(?:\d:\d\d|\d{8}T?\d{4})[\d:.,]*(?: ?[AP]M)? ?"
_ZONED = rf"(?i){_TIME}(?:Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)$"
_IN_UTC = rf"(?i){_TIME}(?:Z|UTC|GMT|(?:UTC|GMT)?[+-]00(?::?00)?)$"
_MIDNIGHT = r"(?i)(?:[T ]00:00|^\d{8}T?0000)[0:.,]* ?(?:[A-Z+-]|$)"


@lru_cache
def find_zone(name: str) -> ZoneInfo:
    """The zone with this name in the tz database, in upper or lower case."""
    wanted = name.strip().replace(" ", "_").casefold()
    for zone in available_timezones():
        if zone.casefold() == wanted:
            return ZoneInfo(zone)
    raise InputError(f'"{name[:40]}" is not a time zone. Write it like Europe/London or America/Chicago.')


def zoned_stamps(cells: pd.Series) -> pd.Series:
    """The cells that name a zone or an offset."""
    if not cells.iloc[:: len(cells) // 5000 + 1].str.contains(_ZONED).any():
        return cells.iloc[:0]
    dated = cells.str.contains(r"\d{4}|\d[/.]\d+[/.]\d")  # 08:00-12:00 is a range
    return cells[cells.str.contains(_ZONED) & (dated | are_in_utc(cells))]


def are_in_utc(stamps: pd.Series) -> pd.Series:
    """Whether each stamp is in UTC."""
    return stamps.str.contains(_IN_UTC)


def are_at_midnight(stamps: pd.Series) -> pd.Series:
    """Whether each stamp is at 00:00 as written, which is also how systems write a plain date."""
    return stamps.str.contains(_MIDNIGHT)


def read_instants(stamps: pd.Series) -> pd.Series:
    """Zoned stamps as instants in UTC. NaT where the date is missing, or could be read in two ways."""
    stamps = stamps.str.upper().str.replace(r" ?(?:UTC|GMT)$", "Z", regex=True)
    stamps = stamps.str.replace(r" ?(?:UTC|GMT)?([+-][\d:]+)$", r"\1", regex=True)
    others = ~stamps.str.contains(r"^\d{4}-\d\d-\d\d[T ][\d:.]+[Z+-]")
    if others.any():
        stamps[others] = stamps[others].map(_as_iso)
    return pd.to_datetime(stamps, format="ISO8601", utc=True, errors="coerce")


def local_times(instants: pd.Series, zone: str) -> pd.Series:
    """What the clocks of `zone` show at each instant."""
    return instants.dt.tz_convert(find_zone(zone)).dt.tz_localize(None)


def _as_iso(stamp: str) -> str:
    offset_at = max(map(stamp.rfind, "Z+-"))
    local, offset = stamp[:offset_at], stamp[offset_at:]
    days, minutes = set(readings(local)[:2]) - {None}, parse_time(local)
    if len(days) != 1 or not minutes >= 0:
        return ""
    return f"{days.pop()}T{minutes // 60:02.0f}:{minutes % 60:02.0f}{offset}"
