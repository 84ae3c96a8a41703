"""What rooms have and which services they take, from a file or from the rows of a form."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from sdssp.common.errors import InputError
from sdssp.common.names import NO, YES, check_name, words
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import Room
from sdssp.intake.export import fields
from sdssp.intake.setup.typed_rows import (
    Spellings,
    TypedRows,
    faults_at,
    filled_cells,
    listed_rows,
    names_as_text,
    names_in,
    unread_columns,
)
from sdssp.tables.columns import Field, squeezed
from sdssp.tables.table import open_table

FIELDS = [
    replace(fields.ROOM, vague=f"{fields.ROOM.vague}, rooms, name"),
    Field(
        "has",
        "equipment",
        "equipped with, capabilities, facilities",
        r"((room|special|fixed) )?(equipment|features?)",
        often_blank=True,
    ),
    Field(
        "services",
        "services",
        "only, only for, takes, takes only, limited to, restricted to",
        r"((only|allowed|permitted) )?(services?|speciali?t(y|ies))( (only|allowed|permitted))?",
        often_blank=True,
    ),
]
_LISTS = ("has", "services")
_TICKS = frozenset("✓✔☑✅√")
_ANY_SERVICE = re.compile(r"(any|all|every)(services?|speciali?t(y|ies))?|nolimits?|")


def read_rooms(data: bytes, sheet: str | None = None) -> tuple[list[Room], list[str]]:
    """The rooms, and notes on what was assumed. A column of yes and no is a feature, named by its heading."""
    table = open_table(data, FIELDS, sheet)
    match = table.match(FIELDS)
    ticked = {
        f"has {heading}": heading
        for heading in table.headings
        if heading not in match.values()
        and (cells := table.sample(heading))
        and sum(_ticked(cell) is not None for cell in cells) > len(cells) / 2
    }
    rows = {}
    for place, row in listed_rows(table, match | ticked, "room").items():
        with faults_at(place):
            cells_of_row = filled_cells(row, _LISTS)
            has = names_in(cells_of_row.get("has", ""))
            for key, heading in ticked.items():
                if (tick := _ticked(cells_of_row.get(key, "no"))) is None:
                    raise InputError(
                        f'"{cells_of_row[key][:40]}" under {heading} is not clear. Write yes or no.'
                    )
                has += [re.sub(r"(?i)^has[ _](an? )?|\s*(\?|\(y\w*/n\w*\))+$", "", heading)] * tick
            rows[place] = cells_of_row | {"has": names_as_text(tuple(has))}
    return rooms_from_rows(rows), unread_columns(
        table, match | ticked, "room, has, services and columns of yes and no"
    )


def rooms_from_rows(rows: TypedRows) -> list[Room]:
    """Several rows of one room add up. The first spelling of a name is kept."""
    rooms: dict[str, Room] = {}
    names, features, services = Spellings(), Spellings(), Spellings()
    for place, row in rows.items():
        with faults_at(place):
            if not (cells := filled_cells(row, _LISTS)):
                continue
            if "room" not in cells:
                raise InputError("The room is empty. Fill it in, or remove the row.")
            check_name(room := names.of(cells["room"]), "room")
            old = rooms.get(room, Room(room))
            has = [name for name in names_in(cells.get("has", "")) if words(name) != "no"]
            takes = cells.get("services", "")
            if re.search(r"(?i)\b(except|but|not|no(?! limit))\b", takes):
                raise InputError(
                    f'"{takes[:40]}" says what the room does not take. List the services that it takes.'
                )
            only = (
                []
                if _ANY_SERVICE.fullmatch(squeezed(takes))
                else names_in(re.sub(r"(?i)\bonly\b", "", takes))
            )
            rooms[room] = Room(
                room,
                _added(old.has, has, features, "equipment"),
                _added(old.services, only, services, "service"),
            )
    return list(rooms.values())


def room_rows(hospital: Hospital) -> list[dict[str, Any]]:
    """The rooms of the schedule, and then any other that is described."""
    names = Spellings()
    for name in [*hospital.rooms, *(room.name for room in hospital.room_setup.rooms)]:
        names.of(name)
    rows = []
    for name in names.values():
        room = hospital.room_setup.room(name)
        rows.append({"room": name, "has": names_as_text(room.has), "services": names_as_text(room.services)})
    return rows


def _ticked(cell: str) -> bool | None:
    if words(cell) in YES or cell[:1] in _TICKS:
        return True
    return False if words(cell) in {*NO, ""} and "?" not in cell else None


def _added(old: Iterable[str], new: Sequence[str], spellings: Spellings, what: str) -> tuple[str, ...]:
    for name in new:
        check_name(name, what)
    return tuple(dict.fromkeys([*old, *map(spellings.of, new)]))
