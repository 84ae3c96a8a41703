"""Blocks that will probably stay empty, with a message for the owner and a place for the answer."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.morning import read_reminders
from sdssp.common.names import in_natural_order
from sdssp.reports.shared.words import count
from sdssp.reports.today.reminders import reminder_line, reminder_message
from sdssp.ui.offices.reminding import show_sending
from sdssp.ui.shared.context import act
from sdssp.ui.today import deciding
from sdssp.ui.today.paging import paged, turn_to
from sdssp.ui.today.rows import line_row

PAGE, EVERYONE = "today/reminder_page", "All owners"


def show_reminders(context: Context, site: str) -> None:
    """The tab of blocks whose owners should be reminded."""
    outlooks = read_reminders(context, site)
    if not outlooks:
        st.subheader("No coming block looks likely to stay half empty.", anchor=False)
        st.write("Blocks are listed here until their release day, once their owner's habits are known.")
        deciding.last_decision()
        return
    st.subheader(
        f"Owners will probably use half or less of {count(len(outlooks), 'coming block')}.", anchor=False
    )
    owners = sorted({outlook.owner for outlook in outlooks}, key=in_natural_order)
    with st.container(horizontal=True, vertical_alignment="center"):
        owner = st.selectbox(
            "Owner",
            [EVERYONE, *owners],
            key="today/reminded",
            label_visibility="collapsed",
            width=240,
            on_change=turn_to,
            args=(PAGE, 0),
        )
        st.caption(
            "Choose an owner for one message about all its dates. A block that is given up is open to all."
        )
    shown = [outlook for outlook in outlooks if owner in (EVERYONE, outlook.owner)]
    with st.container():
        show_sending(context, shown, owner != EVERYONE)
    with st.container(gap="xxsmall"):
        for outlook in paged(shown, PAGE):
            key = f"today/reminder/{outlook.date}/{outlook.owner}"
            with line_row(reminder_line(outlook), "reminder", key):
                st.popover("Message", type="tertiary", key=f"{key}/message").code(
                    reminder_message([outlook]), language=None, wrap_lines=True
                )
                for label, gives_up in (("Gives it up", True), ("Keeps it", False)):
                    answer = deciding.note_answer, outlook.date, outlook.blocks[0], gives_up
                    st.button(label, f"{key}/{gives_up}", on_click=act, args=answer)
    deciding.last_decision()
