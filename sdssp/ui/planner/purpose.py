"""The Planner's first line: what it is for, and the ways on to a whole hospital."""

import streamlit as st

from sdssp.actions.setup import has_blocks
from sdssp.ui.shared.context import demo_button

PURPOSE = "How much of a block should its owner keep each day, and how much can go to waiting cases?"


def is_newcomer() -> bool:
    """Whether the visitor has no hospital yet, real or demo."""
    return "demo" not in st.session_state and not has_blocks()


def show_purpose(offer_hospitals: bool) -> None:
    """The line, and beside it the demo and the way to load one's own hospital."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(PURPOSE, width="stretch")
        if offer_hospitals:
            demo_button(type="primary")
            if st.button("Load your own"):
                st.switch_page("pages/setup.py")
