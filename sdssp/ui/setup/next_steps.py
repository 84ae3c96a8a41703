"""The line at the top of Set-up that leads to what is still missing."""

from datetime import date

import streamlit as st

from sdssp.hospital.hospital import Hospital
from sdssp.reports.setup.summary import room_doubts, surgeon_doubts

OPEN_TAB = "setup/view"


def show_next_steps(hospital: Hospital, today: date, has_cases: bool) -> None:
    """Show a link to each tab that lacks something or does not add up, and to the first import."""
    rooms = hospital.room_setup
    has_rooms = rooms.features or rooms.has_limits or rooms.reviewed
    steps = [
        (not hospital.surgeons, "List the surgeons", "Surgeons"),
        (surgeon_doubts(hospital), "Check the surgeons", "Surgeons"),
        (not has_rooms, "Say what the rooms have", "Rooms"),
        (room_doubts(hospital), "Check the rooms", "Rooms"),
        (not any(day >= today for day in hospital.holidays), "Add the coming holidays", "Calendar"),
    ]
    if has_cases and not any(due for due, _, _ in steps):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**For better advice:**" if has_cases else "**Next:**", width="content")
        for due, label, tab in steps:
            if due:
                st.button(
                    label,
                    type="tertiary",
                    icon=":material/arrow_forward:",
                    on_click=st.session_state.update,
                    args=({OPEN_TAB: tab},),
                )
        if not has_cases and st.button("Import your cases", type="tertiary", icon=":material/arrow_forward:"):
            st.switch_page("pages/today.py")
