"""Cases and events as rows of their tables, and back. Whole columns are converted, for speed."""

import json
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import cache
from typing import Any, get_type_hints

from pydantic import TypeAdapter

from sdssp.hospital.case import FACTS, PARTS, Case
from sdssp.hospital.events import Event

# The column of each field of a case's parts. A fact's column has the fact's name.
PART_COLUMNS = {
    "origin": (
        "first_seen",
        "minutes_assumed",
        "by_hand",
        "missing",
        "dates_typed",
        "same_as",
        "from_search",
    ),
    "decision": (
        *("placed_room", "placed_block", "placed_start"),
        *("held_on", "hold_reason", "overruled_room", "overruled_on"),
        *("asked_date", "made_room_for", "move_accepted_on"),
        *("earlier_room", "earlier_block", "earlier_start"),
    ),
    "wait": ("queued_on", "left_queue_on", "was_blocked"),
}
COLUMNS = (
    "key",
    *(name for name in FACTS if name != "own_key"),
    *(name for names in PART_COLUMNS.values() for name in names),
)
_LISTS = ("needs", "other_dates", "other_surgeons")  # stored as JSON, or as "" if empty


def case_columns(cases: Sequence[Case]) -> dict[str, Sequence[Any]]:
    """The cases' values, by the column that stores them."""
    columns: dict[str, Sequence[Any]] = dict(zip(Case._fields, zip(*cases, strict=True), strict=True))
    for part, names in PART_COLUMNS.items():
        columns |= zip(names, zip(*columns.pop(part), strict=True), strict=True)
    columns["key"] = [own or name for own, name in zip(columns["own_key"], columns["case_id"], strict=True)]
    encode = cache(lambda values: _json(values) if values else "")
    return columns | {name: list(map(encode, columns[name])) for name in _LISTS}


def cases_from(rows: Sequence[Sequence[Any]]) -> list[Case]:
    """Each row has COLUMNS."""
    if not rows:
        return []
    columns: dict[str, Iterable[Any]] = dict(zip(COLUMNS, zip(*rows, strict=True), strict=True))
    keys = zip(columns["key"], columns["case_id"], strict=True)
    columns["own_key"] = ["" if key == case_id else key for key, case_id in keys]
    for name in _LISTS:
        columns[name] = map(_list_reader(name), columns[name])
    for part, names in PART_COLUMNS.items():
        columns[part] = map(cache(PARTS[part]), *(columns[name] for name in names))
    return list(map(Case._make, zip(*(columns[name] for name in Case._fields), strict=True)))


def event_row(event: Event, at: datetime, source: str) -> tuple[object, ...]:
    """An event as a row of its table."""
    return event.case_key, event.on, event.kind, _json(event.before), at, source


def event_from(row: Sequence[Any]) -> Event:
    """The event that a stored row holds."""
    key, on, kind, before, at, source = row
    facts = {name: _adapter(name).validate_python(value) for name, value in json.loads(before).items()}
    return Event(key, on, kind, facts, at, source)


def _json(value: object) -> str:
    return json.dumps(value, default=str, ensure_ascii=False)


def _list_reader(name: str) -> Callable[[str], Any]:
    return cache(lambda text: _adapter(name).validate_json(text) if text else ())


@cache
def _adapter(fact: str) -> TypeAdapter:
    return TypeAdapter(get_type_hints(Case)[fact])
