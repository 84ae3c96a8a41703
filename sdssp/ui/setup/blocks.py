"""The block schedule: upload it, or edit it as a table."""

from functools import partial

import streamlit as st

from sdssp.actions.setup import save_blocks
from sdssp.common import limits
from sdssp.common.files import DATA_FOLDER
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import RoomSetup
from sdssp.intake.setup.block_file import read_blocks
from sdssp.intake.setup.block_rows import block_rows, blocks_from_rows, with_site_column
from sdssp.reports.setup.dated_decisions import decision_warnings
from sdssp.reports.setup.summary import renamings, schedule_summary
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.ui.setup.block_columns import COLUMNS
from sdssp.ui.setup.draft import draft_panel, export_box
from sdssp.ui.setup.editing import Editing, named_rows
from sdssp.ui.setup.lists import read_upload
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.show import errors_shown, plain, show_long_table, show_warnings

TEMPLATE = DATA_FOLDER / "example_hospital" / "blocks.csv"
_UNSETTLED = "setup/unsettled_decisions"


def edit_blocks(hospital: Hospital) -> None:
    """The Blocks tab."""
    form = Editing("blocks", hospital, "blocks")
    st.subheader(
        plain(schedule_summary(hospital)) if hospital.blocks else "Start with your block schedule.",
        anchor=False,
    )
    with st.container():
        show_warnings(st.session_state.get(_UNSETTLED, []))
    if not form.locked:
        with errors_shown():
            if _upload(form):
                return
    if not hospital.blocks:
        if draft_panel(current_context(), hospital, "pages/blocks.py"):
            return
        export_box(current_context())
    st.caption(
        f"{'One' if hospital.blocks else 'Or type it in, one'} row for each block. "
        'The owner "Open" is time with no owner, which is offered first. '
        '"Urgent" is time kept for urgent cases, which is never offered.'
    )
    blank = [
        dict.fromkeys(COLUMNS, "")
        | {"weekday": "Mon", "start": "07:30", "end": "15:30", "release_day": limits.DEFAULT_RELEASE_DAY}
    ]
    rows = form.grid(block_rows(hospital.blocks) or blank, COLUMNS)
    with st.container(horizontal=True):
        save = form.save_button("Save the table")
        if hospital.blocks:
            st.download_button(
                "Download the schedule",
                partial(csv_file, with_site_column(rows, hospital)),
                "blocks.csv",
                on_click="ignore",
            )
        else:
            st.download_button(
                "Download a template", TEMPLATE.read_bytes(), "synthetic-blocks.csv", on_click="ignore"
            )
    with errors_shown():
        if save:
            _save(form, blocks_from_rows(named_rows(rows).items()))


def _upload(form: Editing) -> bool:
    """Show the box for a file, and its preview. True if a file is waiting to be used."""
    with st.expander("Replace it from a file") if form.hospital.blocks else st.container():
        file = st.file_uploader(
            "Block schedule, as CSV or xlsx: room, weekday or date, owner, start, end and release day. "
            "Or a grid of rooms by weekdays.",
            key=f"{form.key}/file",
        )
        if not file:
            return False
        read = read_upload(read_blocks, file.getvalue(), form)
        if not read:
            return True
        room_setup = form.hospital.room_setup.with_sites(read.rooms)
        st.write(
            plain(f"{file.name}: {schedule_summary(Hospital(tuple(read.blocks), room_setup=room_setup))}")
        )
        st.caption(plain(read.matched))
        show_warnings(read.notes)
        if st.button("Use this schedule", f"{form.key}/use", type="primary"):
            _save(form, read.blocks, room_setup=room_setup)
        show_long_table(block_rows(read.blocks), column_config=COLUMNS)
        return True


def _save(form: Editing, blocks: list[WeeklyBlock], **parts: RoomSetup) -> None:
    saved = save_blocks(current_context(), blocks, form.hospital, **parts)
    st.session_state[_UNSETTLED] = decision_warnings(form.hospital, saved, current_context().today)
    form.saved(" ".join(["The block schedule is saved.", *renamings(form.hospital, saved)]))
