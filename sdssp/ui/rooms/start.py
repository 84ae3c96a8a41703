"""The Rooms page before there is a schedule or a case."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.setup import read_imports
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.ui.today.welcome import ways_to_start


def has_cases(context: Context, hospital: Hospital) -> bool:
    """Whether there are cases to count. If not, show the way there."""
    if not hospital.blocks:
        st.subheader("How many rooms should we staff, and how well do the days run?", anchor=False)
        st.write(
            "From the block schedule and an export of past cases, this page shows the rooms running against "
            "those staffed, and which blocks could close at what cost."
        )
        ways_to_start(context, "rooms")
        return False
    if read_imports(context).as_of is not None:
        return True
    if context.person.may(Role.SCHEDULER):
        st.info("No cases are stored yet. Import an export that reaches a year back.")
        st.page_link("pages/today.py", label="Import it on Today", icon=":material/upload:")
    else:
        st.info("No cases are stored yet. A scheduler can import them.")
    return False
