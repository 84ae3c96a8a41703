"""Which room should take the case?"""

import streamlit as st

from sdssp.ui.scenario import fields
from sdssp.ui.scenario.files import scenario_heading, show_notes
from sdssp.ui.state import current_scenario, workspace
from sdssp.ui.suite.decision import suite_decision
from sdssp.ui.suite.reserved import reserved_in_every_room
from sdssp.ui.suite.rooms import offer_example, rooms_table, shared_form

with st.sidebar:
    shared_form()
answers = st.container()

# The table comes last on the page, but its edits feed everything above it.
st.subheader("Rooms", anchor=False)
st.caption(
    "The columns by day hold the owner's average new cases. Add a room in the last row: what you leave "
    "empty there starts from the first room's size and costs, and no demand."
)
rooms_table()
fields.accept_draft()
show_notes()
with st.sidebar:
    fields.ratio_caption(fields.ratio_field(workspace().draft["rooms"]))

scenario = current_scenario()
with answers:
    scenario_heading("Suite", scenario)
    offer_example()
    with st.container(border=True):
        suite_decision(scenario)
    reserved_in_every_room(scenario)
