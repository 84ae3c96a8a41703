"""The dates of a block schedule: single sessions, and those that run from one date to another."""

import re
from dataclasses import replace
from datetime import date, timedelta

from sdssp.common.calendar import WEEKDAYS
from sdssp.common.errors import InputError, Question
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.intake.setup.block_words import names_a_day, take_apart
from sdssp.tables.columns import spelt_out
from sdssp.tables.date_forms import ORDERS, readings
from sdssp.tables.dates import read_dates
from sdssp.tables.ledger import Fate
from sdssp.tables.rows import Rows
from sdssp.tables.weekdays import parse_weekdays

_DATES = ("date", "first_date", "last_date", "rota_start")
_REPEATS = {"weekly": "Once a week, on the weekday of its first date", "daily": "Every day, Monday to Friday"}


def rewrite_dates(rows: Rows, date_order: str | None) -> None:
    """Put every date of the rows in ISO form."""
    keys = [key for key in _DATES if key in rows.headings]
    read_dates(rows, keys, date_order or _order_by_weekday(rows), optional=keys)
    if rows.ledger.count(Fate.UNREADABLE):
        raise InputError(" ".join([*rows.ledger.examples(), "Correct the file."]))
    for key in keys:
        rows.cells[key] = rows.cells[key].dt.strftime("%Y-%m-%d")


def extend_to_end_dates(rows: list[dict[str, str]], heading: str, repeats: str | None) -> None:
    """Turn each session with a later end date into a block from its first date to its last.

    `heading` is that of the sessions' dates. `repeats` answers the Question of that name.
    """
    if repeats and repeats not in _REPEATS:
        raise InputError(f'"{repeats[:40]}" is not a way to repeat. Choose {" or ".join(_REPEATS)}.')
    dated = [row for row in rows if "date" in row]
    lasting = [row for row in dated if row.get("last_date", row["date"]) != row["date"]]
    if lasting and re.search(r"\b(start|from)\b", spelt_out(heading)):
        lasting += [row for row in dated if "weekday" in row and "last_date" not in row]  # with no end yet
    for row in lasting:
        if "weekday" not in row:
            row["weekday"] = _weekdays_of(row, repeats)
        row["first_date"] = row.pop("date")


def joined_by_week(blocks: list[WeeklyBlock]) -> list[WeeklyBlock]:
    """The same session in week after week as one weekly block, from its first date to its last."""
    joined: list[WeeklyBlock] = []
    latest: dict[WeeklyBlock, int] = {}
    for block in sorted(dict.fromkeys(blocks), key=lambda block: str(block.first_date)):
        usual = replace(block, first_date=None, last_date=None)
        index = latest.get(usual)
        week_before = block.first_date - timedelta(7) if block.first_date else None
        if index is not None and week_before and joined[index].last_date == week_before:
            joined[index] = replace(joined[index], last_date=block.last_date)
        else:
            latest[usual] = len(joined)
            joined.append(block)
    return joined


def _weekdays_of(row: dict[str, str], repeats: str | None) -> str:
    """The weekdays of a row that has only a first and a last date."""
    first, last = date.fromisoformat(row["date"]), date.fromisoformat(row["last_date"])
    days = (last - first).days
    ends_at_midnight = days == 1 and re.search(r"(?<![\d:])0?0:00", row.get("end", ""))
    if days < 0 or ends_at_midnight or "weeks" in row or repeats == "weekly":
        return WEEKDAYS[first.weekday()]
    if days < 7:
        return ", ".join(WEEKDAYS[(first.weekday() + day) % 7] for day in range(days + 1))
    if repeats == "daily":
        return "Mon-Fri"
    if days % 7 == 0:
        return WEEKDAYS[first.weekday()]
    raise Question(
        f"A block runs from {first} to {last}, but no column gives its weekday. How often does it run?",
        "repeats",
        _REPEATS,
    )


def _order_by_weekday(rows: Rows) -> str | None:
    """The order of day and month, if the weekday beside 03/04/2026 tells March from April."""
    if not {"date", "weekday"} <= set(rows.headings):
        return None
    fitting = list(ORDERS[:2])
    for text, name in rows.cells[["date", "weekday"]].drop_duplicates().itertuples(index=False):
        if text and names_a_day(name):
            weekdays = parse_weekdays(take_apart(name)["rest"])
            for order, day in zip(ORDERS, readings(text), strict=False):
                if order in fitting and not (day and day.weekday() in weekdays):
                    fitting.remove(order)
    return fitting[0] if len(fitting) == 1 else None
