"""What rooms have and which services they take, from a file or from the rows of a form."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sdssp.common.errors import InputError
from sdssp.common.names import NO, YES, check_name, name_key, words
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import Room
from sdssp.intake.export import fields
from sdssp.intake.setup.room_sites import name_rooms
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
from sdssp.tables.decoding import encoding_notes
from sdssp.tables.table import open_table

FIELDS = [
    replace(fields.ROOM, vague=f"{fields.ROOM.vague}, rooms, name"),
    fields.SITE,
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


def read_rooms(
    data: bytes, sheet: str | None = None, encoding: str | None = None, usual_encoding: str | None = None
) -> tuple[list[Room], list[str]]:
    """The rooms of a file, and notes. A column of yes and no is a feature, named by its heading."""
    table = open_table(data, FIELDS, sheet, (), encoding, usual_encoding)
    match = table.match(FIELDS)
    others = [heading for heading in table.headings if heading not in match.values()]
    ticked = {f"has {heading}": heading for heading in others if _are_ticks(table.sample(heading) or [])}
    rows = {}
    for place, row in listed_rows(table, match | ticked, "room").items():
        with faults_at(place):
            cells = filled_cells(row, _LISTS)
            has = (*names_in(cells.get("has", "")), *_ticked_features(cells, ticked))
            rows[place] = cells | {"has": names_as_text(has)}
    rooms = rooms_from_rows(rows)
    notes = unread_columns(table, match | ticked, "room, site, has, services and columns of yes and no")
    names = [room.name for room in rooms] + [names_as_text(room.has + room.services) for room in rooms]
    return rooms, notes + encoding_notes(table.is_encoding_guessed, names)


def rooms_from_rows(rows: TypedRows) -> list[Room]:
    """The rooms of these rows. One's rows add up, and a name has its first spelling."""
    rooms: dict[str, Room] = {}
    names, features, services = Spellings(), Spellings(), Spellings()
    placed = []
    for place, row in rows.items():
        with faults_at(place):
            placed.append((place, filled_cells(row, _LISTS)))
    sited = {name_key(room.name): room for room in name_rooms(placed)}
    for place, cells in placed:
        with faults_at(place):
            if not cells:
                continue
            if "room" not in cells:
                raise InputError("The room is empty. Fill it in, or remove the row.")
            room = names.of(cells["room"])
            check_name(room, "room")
            old = rooms.get(room) or sited.get(name_key(room), Room(room))
            has = [name for name in names_in(cells.get("has", "")) if words(name) != "no"]
            rooms[room] = replace(
                old,
                has=_added(old.has, has, features, "equipment"),
                services=_added(old.services, _services(cells.get("services", "")), services, "service"),
            )
    return list(rooms.values())


def room_rows(hospital: Hospital) -> list[dict[str, Any]]:
    """A row of text for each room of the schedule, and then for any other that is described."""
    names = Spellings()
    for name in [*hospital.rooms, *(room.name for room in hospital.room_setup.rooms)]:
        names.of(name)
    rows = []
    for name in names.values():
        room = hospital.room_setup.room(name)
        site = {"site": room.site} if hospital.sites else {}
        rows.append(
            {"room": name, **site, "has": names_as_text(room.has), "services": names_as_text(room.services)}
        )
    return rows


def _services(text: str) -> list[str]:
    """The only services that a room takes, or none if it takes any."""
    if re.search(r"(?i)\b(except|but|not|no(?! limit))\b", text):
        raise InputError(f'"{text[:40]}" says what the room does not take. List the services that it takes.')
    if _ANY_SERVICE.fullmatch(squeezed(text)):
        return []
    return names_in(re.sub(r"(?i)\bonly\b", "", text))


def _are_ticks(cells: Sequence[str]) -> bool:
    return sum(_ticked(cell) is not None for cell in cells) > len(cells) / 2


def _ticked_features(cells: Mapping[str, str], headings: Mapping[str, str]) -> Iterator[str]:
    """The features that a row ticks. Each is its column's heading, without words such as "Has" or "(y/n)"."""
    for key, heading in headings.items():
        is_ticked = _ticked(cells.get(key, "no"))
        if is_ticked is None:
            raise InputError(f'"{cells[key][:40]}" under {heading} is not clear. Write yes or no.')
        if is_ticked:
            yield re.sub(r"(?i)^has[ _](an? )?|\s*(\?|\(y\w*/n\w*\))+$", "", heading)


def _ticked(cell: str) -> bool | None:
    """Whether a cell says yes. None if it says neither yes nor no."""
    if words(cell) in YES or cell[:1] in _TICKS:
        return True
    return False if words(cell) in {*NO, ""} and "?" not in cell else None


def _added(old: Iterable[str], new: Sequence[str], spellings: Spellings, what: str) -> tuple[str, ...]:
    for name in new:
        check_name(name, what)
    return tuple(dict.fromkeys([*old, *map(spellings.of, new)]))
