"""The Suite page's inputs: what the rooms share, and the table of rooms."""

import copy
from typing import Any

import streamlit as st

from sdssp.model.examples import example_suite
from sdssp.ui.grid import edit_rows
from sdssp.ui.history.shortcuts import rooms_from_history
from sdssp.ui.inputs import bound
from sdssp.ui.scenario import draft as edits
from sdssp.ui.scenario import fields
from sdssp.ui.scenario.draft import Draft
from sdssp.ui.scenario.files import back_button, open_or_start_again
from sdssp.ui.state import open_example, workspace

_PLAIN_COLUMNS = {
    "capacity": ("Capacity", "The cases that fit in the block."),
    "block_minutes": ("Block (min)", "The length of the block."),
    "release_day": ("Release day", "The release date in force now, in days before surgery."),
    "protect_until": ("Never before", "Nothing is placed in this room before this day."),
    "guard": (fields.GUARD_LABEL, fields.GUARD_HELP),
    "blocking_cost": ("Blocking cost", "Empty where it varies by day: edit that in the Planner."),
    "idle_cost": ("Idle cost", "For each slot unused on the day of surgery."),
    "booked_earlier": ("Earlier", "The owner's average bookings before the first day planned."),
}
_WHOLE = ("capacity", "release_day", "protect_until")


def shared_form() -> None:
    with st.expander("Take rooms from a history"):
        rooms_from_history()
    with st.expander("Open a file or an example"):
        open_or_start_again()
    back_button()
    draft = workspace().draft
    fields.unit_field()
    fields.days_field()
    rates = edits.daily(draft, "secondary_rate", len(draft["days_before"]))
    bound(
        st.number_input,
        "Queue requests a day" + (" (assumed)" if draft.get("secondary_assumed") else ""),
        rates[0] if len(set(rates)) == 1 else None,
        lambda rate: edits.set_daily(draft, "secondary_rate", [rate] * len(rates)),
        key="queue requests",
        step=0.5,
        placeholder="varies by day",
        help="For the whole suite. The Planner takes a figure for each day.",
    )
    if edits.in_minutes(draft):
        fields.minutes_fields(draft)


def offer_example() -> None:
    if len(workspace().scenario.rooms) == 1:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                "This scenario has one room. Add more in the table below, or take them from a history."
            )
            st.button("Try a synthetic suite", on_click=open_example, args=(example_suite(),), type="primary")


def rooms_table() -> None:
    space = workspace()
    draft, key = space.draft, space.key("rooms", shows_costs=True)
    if key not in st.session_state or space.typed.get("rooms", (None,))[0] != key:
        # Rows point back at the rooms as they were, which keep the keys that the table does not show.
        space.typed["rooms"] = key, copy.deepcopy(draft["rooms"]), edits.new_room(draft)
    _, originals, template = space.typed["rooms"]
    columns = _columns(draft)
    edited = edit_rows(
        [_row(draft, room) | {"room": index} for index, room in enumerate(originals)],
        key,
        decimals=[name for name in columns if name not in ("name", "room")],
        column_config=columns,
        num_rows="dynamic",
        placeholder="",
    )
    typed = [row for row in edited if any(cell not in (None, "") for cell in row.values())]
    draft["rooms"] = [_room(draft, row, originals, template, number) for number, row in enumerate(typed, 1)]


def _columns(draft: Draft) -> dict[str, Any]:
    def figure(label: str, help: str, whole: bool = False) -> Any:
        return st.column_config.NumberColumn(label, help=help, step=1 if whole else None)

    size, *others = (
        {key: figure(*text, whole=key in _WHOLE)}
        for key, text in _PLAIN_COLUMNS.items()
        if key != ("capacity" if edits.in_minutes(draft) else "block_minutes")
    )
    columns = {"name": st.column_config.TextColumn("Room", pinned=True), "room": None} | size
    if edits.in_minutes(draft):
        columns["typical"] = figure("Typical case (min)", "The owner's median case, without turnover.")
        columns["spread"] = figure("Spread (min)", "One case in six runs this much longer, or more.")
    columns |= others[0]
    for day in draft["days_before"]:
        columns[f"day {day}"] = figure(f"Day {day}", "The owner's average bookings on that day.")
    return columns | {key: column for other in others[1:] for key, column in other.items()}


def _row(draft: Draft, room: Draft) -> dict[str, Any]:
    days = draft["days_before"]
    typical, spread = edits.lengths_of(room, "case_lengths")
    plain = {
        key: None if isinstance(room.get(key), list) else room.get(key) for key in ("name", *_PLAIN_COLUMNS)
    }
    rates = zip(days, edits.daily(room, "primary_rate", len(days)), strict=True)
    plain["guard"] = edits.as_percent(room.get("guard"))
    return plain | {"typical": typical, "spread": spread} | {f"day {day}": rate for day, rate in rates}


def _room(draft: Draft, row: dict[str, Any], originals: list[Draft], template: Draft, number: int) -> Draft:
    added = row["room"] is None
    room = copy.deepcopy(template | {"name": f"Room {number}"} if added else originals[int(row["room"])])
    before = _row(draft, room)
    row = before | {key: cell for key, cell in row.items() if cell is not None or not added}
    room |= {key: row[key] for key in ("name", *_PLAIN_COLUMNS) if row[key] != before[key]}
    room["guard"] = edits.as_chance(row["guard"])
    if room.get("booked_earlier", 0) is None:
        del room["booked_earlier"]
    edits.set_lengths(room, "case_lengths", row["typical"], row["spread"])
    edits.set_daily(room, "primary_rate", [row[f"day {day}"] for day in draft["days_before"]])
    return room
