"""Adding, choosing and removing rooms, and the table that edits them all."""

from copy import deepcopy
from itertools import count
from typing import Any

import streamlit as st

from sdssp.common import limits
from sdssp.ui.shared.grid import Rows, edit_rows
from sdssp.ui.shared.inputs import bound
from sdssp.ui.shared.scenario import draft as edits
from sdssp.ui.shared.scenario import fields
from sdssp.ui.shared.scenario.draft import Draft
from sdssp.ui.shared.state import set_aside, workspace

SIZES = {
    "capacity": ("Capacity", "The cases that fit in the block."),
    "block_minutes": ("Block (min)", "The length of the block."),
}
_PLAIN_COLUMNS = {
    "release_day": ("Release day", "The release date in force now, in days before surgery."),
    "protect_until": ("Never before", "Nothing is placed in this room before this day."),
    "guard": (fields.GUARD_LABEL, fields.GUARD_HELP),
    "blocking_cost": ("Blocking cost", "Empty where it varies by day: see Costs for each day."),
    "idle_cost": ("Idle cost", "For each case's time left unused on the day of surgery."),
    "booked_earlier": ("Earlier", "The owner's average bookings before the first day planned."),
}
_WHOLE = ("capacity", "release_day", "protect_until")


def room_in_view() -> Draft:
    """Show the choice of a room, and return that room of the draft."""
    space = workspace()
    rooms = space.draft["rooms"]
    space.room = min(space.room, len(rooms) - 1)
    if len(rooms) > 1:
        # The browser would go on showing the old name of a room that is renamed, so the names are in the key.
        names = [str(room.get("name")) for room in rooms]
        bound(
            st.selectbox,
            "Room",
            space.room,
            lambda index: setattr(space, "room", index),
            key=f"room/{hash(tuple(names))}",
            options=range(len(rooms)),
            format_func=names.__getitem__,
        )
    with st.container(horizontal=True):
        is_full = len(rooms) >= limits.MAX_ROOMS
        st.button("Add a room", on_click=_add_room, type="tertiary", icon=":material/add:", disabled=is_full)
        if len(rooms) > 1:
            st.button("Remove this room", on_click=_remove_room, type="tertiary", icon=":material/delete:")
    return rooms[space.room]


def _add_room() -> None:
    """It starts as a copy of the room in view."""
    space = workspace()
    rooms = space.draft["rooms"]
    taken = {str(room.get("name")).casefold() for room in rooms}
    name = next(f"OR {number}" for number in count(len(rooms) + 1) if f"or {number}" not in taken)
    rooms.append(deepcopy(rooms[space.room]) | {"name": name, "owner": None})
    space.room = len(rooms) - 1


def _remove_room() -> None:
    space = workspace()
    rooms = space.draft["rooms"]
    if len(rooms) > 1:
        set_aside(f"Bring back {str(rooms[space.room].get('name'))[:40]}")
        del rooms[space.room], space.by_room[space.room : space.room + 1]
        space.room = min(space.room, len(rooms) - 1)


def rooms_table() -> None:
    """Show all rooms in one table that edits the draft."""
    draft = workspace().draft
    columns = _columns(draft)

    def store(rows: Rows) -> None:
        for room, row in zip(draft["rooms"], rows, strict=True):
            _change(draft, room, row)

    st.caption("The columns by day hold the owner's average new cases.")
    rows = [_row(draft, room) for room in draft["rooms"]]
    edit_rows("rooms", rows, store, columns, decimals=list(columns)[1:], placeholder="")


def _columns(draft: Draft) -> dict[str, Any]:
    size = edits.size_key(draft)
    figures = {size: SIZES[size]}
    if edits.in_minutes(draft):
        figures["typical"] = "Typical case (min)", "The owner's median case, without turnover."
        figures["spread"] = "Spread (min)", "One case in six runs this much longer, or more."
    figures["release_day"] = _PLAIN_COLUMNS["release_day"]
    for day in draft["days_before"]:
        figures[f"day {day}"] = f"Day {day}", "The owner's average bookings on that day."
    return {"name": st.column_config.TextColumn("Room", pinned=True)} | {
        key: st.column_config.NumberColumn(label, help=help, step=1 if key in _WHOLE else None)
        for key, (label, help) in (figures | _PLAIN_COLUMNS).items()
    }


def _row(draft: Draft, room: Draft) -> dict[str, Any]:
    days = draft["days_before"]
    keys = ("name", *SIZES, *_PLAIN_COLUMNS)
    row = {key: None if isinstance(room.get(key), list) else room.get(key) for key in keys}
    row["guard"] = edits.as_percent(room.get("guard"))
    row["typical"], row["spread"] = edits.lengths_of(room, "case_lengths")
    rates = zip(days, edits.daily(room, "primary_rate", len(days)), strict=True)
    return row | {f"day {day}": rate for day, rate in rates}


def _change(draft: Draft, room: Draft, edited: dict[str, Any]) -> None:
    before = _row(draft, room)
    row, size = before | edited, edits.size_key(draft)
    room |= {key: row[key] for key in ("name", *_PLAIN_COLUMNS) if row[key] != before[key]}
    if row["guard"] != before["guard"]:
        room["guard"] = edits.as_chance(row["guard"])
    if room.get("booked_earlier", 0) is None:
        del room["booked_earlier"]
    if row[size] != before[size]:
        edits.set_size(draft, room, row[size])
    edits.set_lengths(room, "case_lengths", row["typical"], row["spread"])
    edits.set_daily(room, "primary_rate", [row[f"day {day}"] for day in draft["days_before"]])
