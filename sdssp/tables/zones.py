"""Timestamps that name their time zone, as local time."""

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
_DAYTIME = range(6, 18)


@lru_cache
def find_zone(name: str) -> ZoneInfo:
    """From its name in the tz database, in upper or lower case."""
    wanted = name.strip().replace(" ", "_").casefold()
    for zone in available_timezones():
        if zone.casefold() == wanted:
            return ZoneInfo(zone)
    raise InputError(f'"{name[:40]}" is not a time zone. Write it like Europe/London or America/Chicago.')


def local_stamps(cells: pd.Series, zone: str | None) -> tuple[pd.Series, bool]:
    """The cells with their stamps in the time of `zone`, and whether any is left in UTC.

    Without a zone nothing is changed. Systems write a plain date as midnight, so a midnight keeps its
    date, unless other cells have times and it falls in the local daytime.
    """
    if not cells.iloc[:: len(cells) // 5000 + 1].str.contains(_ZONED).any():
        return cells, False
    dated = cells.str.contains(r"\d{4}|\d[/.]\d+[/.]\d")  # 08:00-12:00 is a range
    zoned = cells.str.contains(_ZONED) & (dated | cells.str.contains(_IN_UTC))
    midnight = cells.str.contains(_MIDNIGHT)
    if not (zoned & ~midnight).any():
        return cells, False
    if zone:
        local = _instants(cells[zoned]).dt.tz_convert(find_zone(zone)).dt.tz_localize(None).dropna()
        local = local[~midnight[local.index] | local.dt.hour.isin(_DAYTIME)]
        cells = cells.copy()
        cells[local.index] = local.dt.floor("s").astype("timestamp[s][pyarrow]").astype("string[pyarrow]")
    return cells, bool((cells.str.contains(_IN_UTC) & ~midnight).any())


def _instants(stamps: pd.Series) -> pd.Series:
    """NaT where the date could be read in two ways."""
    stamps = stamps.str.upper().str.replace(r" ?(?:UTC|GMT)$", "Z", regex=True)
    stamps = stamps.str.replace(r" ?(?:UTC|GMT)?([+-][\d:]+)$", r"\1", regex=True)
    others = ~stamps.str.contains(r"^\d{4}-\d\d-\d\d[T ][\d:.]+[Z+-]")
    if others.any():
        stamps[others] = stamps[others].map(_as_iso)
    return pd.to_datetime(stamps, format="ISO8601", utc=True, errors="coerce")


def _as_iso(stamp: str) -> str:
    at = max(map(stamp.rfind, "Z+-"))
    days, minutes = set(readings(stamp[:at])[:2]) - {None}, parse_time(stamp[:at])
    if len(days) != 1 or not minutes >= 0:
        return ""
    return f"{days.pop()}T{minutes // 60:02.0f}:{minutes % 60:02.0f}{stamp[at:]}"
