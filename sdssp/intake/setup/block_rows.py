"""Blocks as rows of text, which is how files and Set-up's table hold them."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from sdssp.common import limits
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import DAY_MINUTES, WEEKDAY_NAMES, clock
from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY, URGENT, WeeklyBlock
from sdssp.hospital.hospital import Hospital
from sdssp.intake.setup.block_words import parse_session, parse_turns
from sdssp.intake.setup.rota import Rota, weeks_text
from sdssp.intake.setup.typed_rows import Spellings, faults_at, filled_cells
from sdssp.tables.columns import squeezed
from sdssp.tables.date_forms import parse_day
from sdssp.tables.times import parse_time
from sdssp.tables.weekdays import parse_weekdays

_NO_OWNER = re.compile(r"open(time|block)?|unassigned|unblocked|nobody|noowner|fcfs|firstcomefirstserved?")
_URGENT = re.compile(
    r"(urgent|emergency|emergencies|emergent|addons?|cepod|ncepod)+(cases|time|block|room|list)?"
)


def blocks_from_rows(
    rows: Iterable[tuple[str, Mapping[str, Any]]],
    rota: Rota | None = None,
    spellings: tuple[Spellings, Spellings] | None = None,
) -> list[WeeklyBlock]:
    """The blocks of rows that each come with a place for messages, such as "Line 4".

    A name has its first spelling. `spellings` has those of the rooms and the owners of earlier rows.
    """
    blocks = []
    rooms, owners = spellings or (Spellings(), Spellings())
    for place, row in rows:
        with faults_at(place):
            for block in _blocks(filled_cells(row), rota or Rota()):
                blocks.append(replace(block, room=rooms.of(block.room), owner=owners.of(block.owner)))
    return blocks


def block_rows(blocks: Iterable[WeeklyBlock]) -> list[dict[str, Any]]:
    """A row of text for each block, which blocks_from_rows reads back."""
    return [
        {
            "room": block.room,
            "weekday": WEEKDAYS[block.weekday],
            "weeks": weeks_text(block),
            "owner": block.owner or "Open",
            "start": clock(block.start),
            "end": clock(block.end),
            "release_day": block.release_day,
            "first_date": str(block.first_date or ""),
            "last_date": str(block.last_date or ""),
        }
        for block in blocks
    ]


def sited_block_rows(hospital: Hospital) -> list[dict[str, Any]]:
    """The schedule's rows for a file."""
    return with_site_column(block_rows(hospital.blocks), hospital)


def with_site_column(rows: list[dict[str, Any]], hospital: Hospital) -> list[dict[str, Any]]:
    """The rows, each with its site and the room's name there, if the hospital has several."""
    if not hospital.sites:
        return rows
    sited = []
    for row in rows:
        room = hospital.room_setup.room(row["room"] or "")
        sited.append({"site": room.site, **row, "room": room.local_name or row["room"]})
    return sited


def owner_of(cells: Mapping[str, str]) -> str:
    """The row's owner: its surgeon if it names one, and NOBODY or URGENT for the words that mean those."""
    name = cells.get("surgeon") or cells.get("owner", NOBODY)
    if _NO_OWNER.fullmatch(squeezed(name)):
        return NOBODY
    return URGENT if _URGENT.fullmatch(squeezed(name)) else name


def date_in(cells: Mapping[str, str], key: str) -> date | None:
    """The date in one of the row's cells, if that is filled."""
    return parse_day(cells[key], f"The {key.replace('_', ' ')}") if key in cells else None


def _blocks(cells: dict[str, str], rota: Rota) -> Iterator[WeeklyBlock]:
    if not cells:
        return
    day = date_in(cells, "date")
    needed = ["room"] if day else ["room", "weekday"]
    if "session" not in cells:
        needed += ["start", "end"]
    for key in needed:
        if key not in cells:
            raise InputError(f"The {key} is empty. Fill it in, or remove the row.")
    weekdays = sorted(parse_weekdays(cells["weekday"])) if "weekday" in cells else []
    if day and weekdays not in ([], [day.weekday()]):
        raise InputError(
            f'{day} is a {WEEKDAY_NAMES[day.weekday()]}, but the weekday is "{cells["weekday"][:40]}". '
            "Correct one of them, or remove the date if the block runs every week."
        )
    first, last = day or date_in(cells, "first_date"), day or date_in(cells, "last_date")
    release_day = _release_day(cells.get("release_day", str(limits.DEFAULT_RELEASE_DAY)))
    turns = parse_turns("every" if day else cells.get("weeks", "every"))
    for weekday in [day.weekday()] if day else weekdays:
        for weeks in rota.weeks_of(turns, weekday, first or date_in(cells, "rota_start")):
            yield WeeklyBlock(
                cells["room"],
                weekday,
                owner_of(cells),
                *hours_of(cells),
                release_day,
                first_date=first,
                last_date=last,
                **weeks,
            )


def hours_of(cells: Mapping[str, str]) -> tuple[int, int]:
    """The start and end of a row that has both, or a session."""
    if "start" in cells and "end" in cells:
        return _time(cells["start"]), _time(cells["end"]) or DAY_MINUTES
    span = parse_session(cells["session"])
    if not span:
        raise InputError(f'"{cells["session"][:40]}" is not a session. Write it like 07:30-12:00, AM or PM.')
    start = _time(cells["start"]) if "start" in cells else span[0]
    return start, _time(cells["end"]) if "end" in cells else span[1]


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
