"""The block schedule, from a file or from the rows of a form."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from sdssp.cases import fields
from sdssp.demand.settings import parse_weekdays
from sdssp.model import limits
from sdssp.model.calendar import WEEKDAYS
from sdssp.model.errors import InputError
from sdssp.model.names import name_key
from sdssp.model.times import DAY_MINUTES, clock
from sdssp.schedule.blocks import LAST_WEEK, NOBODY, URGENT, WeeklyBlock
from sdssp.tables.columns import Field, some_headings, squeezed
from sdssp.tables.dates import parse_day
from sdssp.tables.ledger import Fate
from sdssp.tables.table import open_table
from sdssp.tables.times import parse_time
from sdssp.tables.values import is_blank, tidy

FIELDS = [
    fields.ROOM,
    Field("weekday", "weekday", "day of week, day of the week, dow, day, days, weekdays"),
    Field(
        "weeks",
        "weeks of the month",
        "weeks of month, week of month, weeks of the month, week of the month, week",
    ),
    Field("owner", "owner", f"block owner, block name, service, {fields.SERVICE.names}, block"),
    fields.SURGEON,
    Field("start", "start", "start time, block start, block start time, begins, begin, from"),
    Field("end", "end", "end time, block end, block end time, ends, finish, stop, to"),
    Field(
        "release_day", "release day", "release days, release, release date, release time", r".*\brelease\b.*"
    ),
    Field("first_date", "first date", "start date, effective from, effective date, valid from"),
    Field("last_date", "last date", "end date, effective to, valid to, valid until"),
]
_NO_OWNER = re.compile(r"open(time|block)?|unassigned|unblocked|nobody|noowner|fcfs|firstcomefirstserved?")
_URGENT = re.compile(
    r"(urgent|emergency|emergencies|emergent|addons?|cepod|ncepod)+(cases|time|block|room|list)?"
)
_ORDINALS = {"first": "1", "second": "2", "third": "3", "fourth": "4", "fifth": "5"}


def read_blocks(
    data: bytes, columns: Mapping[str, str | None] | None = None, sheet: str | None = None
) -> tuple[list[WeeklyBlock], list[str]]:
    """The blocks, and notes on what was assumed."""
    table = open_table(data, FIELDS, sheet, (columns or {}).values())
    match = table.match(FIELDS, columns)
    lacking = [key for key in ("room", "weekday", "owner", "start", "end") if key not in match]
    if lacking and (lacking != ["owner"] or "surgeon" not in match):
        raise InputError(
            f"The block schedule has no column for {', '.join(lacking)}. Its columns are "
            f"{some_headings(table.headings)}. Name them room, weekday, owner, start, end and release_day."
        )
    rows = table.read(match, by_hand=True)
    if rows.ledger.count(Fate.UNREADABLE):
        raise InputError(" ".join([*rows.ledger.examples(), "Correct the file."]))
    if not 0 < len(rows.cells) <= limits.MAX_BLOCKS:
        raise InputError(f"The file has {len(rows.cells):,} blocks. It needs 1 to {limits.MAX_BLOCKS:,}.")
    named = {rows.ledger.place(line): row for line, row in rows.cells.to_dict("index").items()}
    blocks = blocks_from_rows(named)
    assumed = any(
        not _cells(row).get("release_day") and _owner(_cells(row)) not in (NOBODY, URGENT)
        for row in named.values()
    )
    note = f"Blocks without a release day are given {limits.DEFAULT_RELEASE_DAY} working days before surgery."
    return blocks, [note] if assumed else []


def blocks_from_rows(rows: Mapping[str, Mapping[str, Any]]) -> list[WeeklyBlock]:
    """The keys, such as "Line 4", say where a fault is. The first spelling of a name is kept."""
    blocks, rooms, owners = [], dict[str, str](), dict[str, str]()
    for place, row in rows.items():
        try:
            for block in _blocks(_cells(row)):
                room = rooms.setdefault(name_key(block.room), block.room)
                blocks.append(
                    replace(block, room=room, owner=owners.setdefault(name_key(block.owner), block.owner))
                )
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return blocks


def block_rows(blocks: Iterable[WeeklyBlock]) -> list[dict[str, Any]]:
    """The inverse of blocks_from_rows."""
    return [
        {
            "room": block.room,
            "weekday": WEEKDAYS[block.weekday],
            "weeks": ", ".join("last" if week == LAST_WEEK else str(week) for week in block.weeks),
            "owner": block.owner or "Open",
            "start": clock(block.start),
            "end": clock(block.end),
            "release_day": block.release_day,
            "first_date": str(block.first_date or ""),
            "last_date": str(block.last_date or ""),
        }
        for block in blocks
    ]


def _cells(row: Mapping[str, Any]) -> dict[str, str]:
    texts = {key: "" if value is None else tidy(str(value)) for key, value in row.items()}
    return {key: text for key, text in texts.items() if not is_blank(text)}


def _blocks(cells: dict[str, str]) -> Iterator[WeeklyBlock]:
    if not cells:
        return
    for key in ("room", "weekday", "start", "end"):
        if key not in cells:
            raise InputError(f"The {key} is empty. Fill it in, or remove the row.")
    for weekday in sorted(parse_weekdays(re.sub(r"\s*(/|&|\band\b)\s*", ",", cells["weekday"]))):
        yield WeeklyBlock(
            cells["room"],
            weekday,
            _owner(cells),
            _time(cells["start"]),
            _time(cells["end"]) or DAY_MINUTES,
            _release_day(cells.get("release_day", str(limits.DEFAULT_RELEASE_DAY))),
            _weeks(cells.get("weeks", "every")),
            _date(cells.get("first_date"), "The first date"),
            _date(cells.get("last_date"), "The last date"),
        )


def _owner(cells: dict[str, str]) -> str:
    name = cells.get("surgeon") or cells.get("owner", NOBODY)
    return (
        NOBODY
        if _NO_OWNER.fullmatch(squeezed(name))
        else URGENT
        if _URGENT.fullmatch(squeezed(name))
        else name
    )


def _time(text: str) -> int:
    minutes = parse_time(text)
    if math.isnan(minutes):
        raise InputError(f'"{text[:40]}" is not a time of day. Write it like 07:30.')
    return int(minutes)


def _release_day(text: str) -> int:
    found = re.fullmatch(
        r"(?:[td] ?- ?)?(\d{1,3})(?:[.,]0+)? ?(?:working )?(?:d|days?)?(?: before)?", text.casefold()
    )
    if not found:
        raise InputError(
            f'The release day "{text[:40]}" is not a number of working days before surgery, such as 2.'
        )
    return int(found[1])


def _weeks(text: str) -> tuple[int, ...]:
    if re.fullmatch(r"(all|every|each|weekly)(weeks?)?", squeezed(text)):
        return ()
    short = re.sub("|".join(_ORDINALS), lambda word: _ORDINALS[word[0]], text.casefold())
    short = re.sub(r"(?<=\d)(st|nd|rd|th|\.0+)\b|\b(and|weeks?|wk)\b", "", short)
    short = re.sub(r"(\d) ?[-–] ?(\d)", lambda ends: "12345"[int(ends[1]) - 1 : int(ends[2])] or "?", short)
    if not re.fullmatch(r"([1-5]|last|[\s,;.&+/])+", short) or not re.search(r"\w", short) or len(text) > 40:
        raise InputError(
            f'"{text[:40]}" is not a list of weeks of the month. Write it like "1, 3" or "last".'
        )
    weeks = tuple(sorted(set(map(int, re.findall(r"\d", short)))))
    return () if len(weeks) == 5 else weeks + (LAST_WEEK,) * ("last" in short)


def _date(text: str | None, name: str) -> date | None:
    return parse_day(text, name) if text else None
