"""Blocks that are closed or given up on a date."""

from datetime import timedelta

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.setup import add_block_change, remove_dated_decision
from sdssp.common.clock import clock
from sdssp.common.roles import Role
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.changes.dated_decisions import coming_decisions
from sdssp.hospital.hospital import Hospital
from sdssp.reports.setup.dated_decisions import decision_line
from sdssp.ui.shared.context import act
from sdssp.ui.shared.show import plain
from sdssp.ui.today.paging import paged

CHANGES = {
    "closed": "Closed",
    "given up": "Given up by its owner",
    "kept for urgent cases": "Kept for urgent cases",
}


def edit_dates(context: Context, hospital: Hospital) -> None:
    """The form for a single date, and the coming ones that differ."""
    may_edit = context.person.may(Role.ADMINISTRATOR)
    coming = coming_decisions(hospital, context.today)
    st.write("A closed block takes no case. One that is given up has no owner, and is offered first.")
    if may_edit:
        _add_change(context, hospital)
    if not coming:
        st.caption("Every coming block runs as usual.")
    for change in paged(coming, "setup/changes_page"):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(plain(decision_line(change, hospital)), width="stretch")
            if may_edit:
                st.button(
                    "As usual again",
                    f"setup/usual/{change}",
                    on_click=act,
                    args=(remove_dated_decision, change),
                )


def _add_change(context: Context, hospital: Hospital) -> None:
    week = (context.today + timedelta(days) for days in range(7))
    first = next(filter(hospital.usual_blocks_on, week), context.today)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        day = st.date_input("Date", first, format="YYYY-MM-DD", width=150)
        blocks = hospital.usual_blocks_on(day)
        hint = "Choose a block" if blocks else "No block runs on this date"
        block = st.selectbox("Block", blocks, None, format_func=_label, placeholder=hint)
        kind = st.selectbox("It is", CHANGES, format_func=CHANGES.__getitem__, width=220)
        change = block and BlockChange(day, block.room, kind, block.start, block.end)  # type: ignore[arg-type]
        st.button(
            "Mark it", type="primary", disabled=not block, on_click=act, args=(add_block_change, change)
        )


def _label(block: WeeklyBlock) -> str:
    return f"{block.room}, {clock(block.start)}–{clock(block.end)}, {block.owner or 'open time'}"
