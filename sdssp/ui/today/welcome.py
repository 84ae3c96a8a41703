"""Today, before there is a block schedule."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.hospital.hospital import Hospital
from sdssp.ui.setup.draft import draft_panel, export_box
from sdssp.ui.shared.context import demo_button

STEPS = {
    "1. Load your block schedule, once": "From a file, or typed in.",
    "2. Import an export each morning": "The first should reach a year back.",
    "3. Work one list": "Place, ask or hold, for every waiting case.",
}


def show_welcome(context: Context, hospital: Hospital) -> None:
    """What Today shows before a hospital is stored."""
    if draft_panel(context, hospital, "pages/today.py"):
        return
    st.subheader("Which waiting cases should get a room this morning?", anchor=False)
    for column, (step, text) in zip(st.columns(len(STEPS), border=True), STEPS.items(), strict=True):
        column.markdown(f"**{step}**  \n{text}")
    ways_to_start(context, "today")


def ways_to_start(context: Context, page: str) -> None:
    """The buttons that open the demo or lead to Set-up."""
    with st.container(horizontal=True):
        demo_button(page, type="primary")
        if st.button("Load your block schedule"):
            st.switch_page("pages/setup.py")
    st.caption("The demo hospital is synthetic, has 12 rooms, and never mixes with your own data.")
    export_box(context)
