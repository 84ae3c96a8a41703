"""The one way from a stored block to the Planner and Compare."""

from datetime import date

import streamlit as st

from sdssp.actions.morning import read_block
from sdssp.reports.planner.stored_block import block_notes
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.state import open_scenario

PAGES = ("Planner", "Compare")


def open_block(owner: str, when: date | int, page: str | None = None) -> None:
    """`when` is a date, whose cases come along, or a weekday."""
    context = current_context()
    state = read_block(context, when, owner)
    notes = (*block_notes(state), *["The demo hospital is synthetic."] * context.is_demo)
    open_scenario(state.scenario, state.situation, notes)
    if page:
        st.switch_page(f"pages/{page.lower()}.py")
