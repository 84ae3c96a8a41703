"""The Planner's first line: what it is for, and the ways on to a whole hospital."""

import streamlit as st

from sdssp.actions.setup import has_blocks
from sdssp.ui.shared.context import demo_button

PURPOSE = "How much of a block should its owner keep each day, and how much can go to waiting cases?"


def show_purpose() -> None:
    """The line, and for a visitor who has no hospital yet, the demo and the way to load one."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(PURPOSE, width="stretch")
        if "demo" not in st.session_state and not has_blocks():
            demo_button(type="primary")
            if st.button("Load your own"):
                st.switch_page("pages/setup.py")
