"""What each room has, and the services that it takes: upload it, or edit it as a table."""

from dataclasses import replace
from typing import Any

import streamlit as st

from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import Room, RoomSetup
from sdssp.intake.setup.room_file import read_rooms, room_rows, rooms_from_rows
from sdssp.reports.setup.summary import room_doubts, rooms_summary
from sdssp.ui.setup.editing import Editing, named_rows
from sdssp.ui.setup.lists import chosen_file, download_list, read_upload
from sdssp.ui.shared.show import errors_shown, plain, show_long_table, show_warnings

_text = st.column_config.TextColumn
COLUMNS = {
    "room": _text("Room", help="As the block schedule names it.", width="small"),
    "site": _text("Site", help="A case stays at its site.", width="small"),
    "has": _text("Has", help="Its equipment, as the export names what a case needs.", width="medium"),
    "services": _text("Takes only these services", help="Empty for any service.", width="medium"),
}


def edit_rooms(hospital: Hospital) -> None:
    """The Rooms tab."""
    form = Editing("rooms", hospital, "room_setup")
    is_stored = any(room.has or room.services for room in hospital.room_setup.rooms)
    st.subheader(plain(rooms_summary(hospital)), anchor=False)
    st.write("A case is advised only a room that has all it needs, and that takes its service.")
    data = chosen_file(form, "Rooms, as CSV or xlsx: room, and has or services", is_stored)
    if data is not None:
        _preview(form, data)
        return
    with st.container():
        show_warnings(room_doubts(hospital))
    st.caption(
        'Write several like "robot; laminar". A room with no service listed takes any. '
        "If your rooms are all alike, save the table as it is."
    )
    rows = form.grid(room_rows(hospital), _columns(hospital))
    spare = _spare_owners(form)
    faults = st.container()
    with st.container(horizontal=True):
        save = form.save_button("Save the rooms")
        download_list(rows or room_rows(hospital), "rooms.csv", is_stored)
    with faults, errors_shown():
        if save:
            rooms = rooms_from_rows(named_rows(rows))
            room_setup = _reviewed(form, rooms, spare)
            if hospital.sites:  # the table shows them, so an empty cell takes a site away
                room_setup = room_setup.with_sites(room for room in rooms if not room.site)
            form.save("The rooms are saved.", room_setup=room_setup)


def _columns(hospital: Hospital) -> dict[str, Any]:
    return {key: column for key, column in COLUMNS.items() if key != "site" or hospital.sites}


def _reviewed(form: Editing, rooms: list[Room], spares_owners: bool) -> RoomSetup:
    return replace(form.hospital.room_setup.with_rooms(rooms), spares_owners=spares_owners, reviewed=True)


def _spare_owners(form: Editing) -> bool:
    return st.checkbox(
        "An owner may use its own block even if the room does not take its service",
        form.hospital.room_setup.spares_owners,
        wrap=True,
        **form.widget("spare"),
    )


def _preview(form: Editing, data: bytes) -> None:
    read = read_upload(read_rooms, data, form)
    if not read:
        return
    rooms, notes = read
    above = st.container()
    new = replace(form.hospital, room_setup=_reviewed(form, rooms, _spare_owners(form)))
    with above:
        st.markdown(f"**In the file, not saved yet.** {plain(rooms_summary(new))}")
        show_warnings([*notes, *room_doubts(new)])
    if st.button("Use these rooms", f"{form.key}/use", type="primary"):
        form.save("The rooms are saved.", room_setup=new.room_setup)
    show_long_table(room_rows(new), column_config=_columns(new))
