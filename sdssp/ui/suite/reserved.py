"""Reserved time in every room, and the way from there to one room's Planner."""

import streamlit as st

from sdssp.charts.reserved_time import reserve_heat_map
from sdssp.engine.reserve import plan_reserves
from sdssp.model.scenario import Scenario
from sdssp.model.units import TimeUnit
from sdssp.reports.reserved import suite_rows
from sdssp.ui.show import progress_shown, show_chart
from sdssp.ui.state import workspace


def reserved_in_every_room(scenario: Scenario) -> None:
    with progress_shown("Working out the thresholds"):
        reserves = {room.name: room for room in plan_reserves(scenario)}
    unit = TimeUnit.of_reserved_time(scenario)
    st.subheader(f"Time reserved for each owner, in {unit.name}", anchor=False)
    show_chart(reserve_heat_map(reserves, unit))
    with st.container(horizontal=True, vertical_alignment="center"):
        names = list(reserves)
        name = st.selectbox(
            "Open a room in the Planner",
            names,
            index=None,
            placeholder="Open a room in the Planner",
            label_visibility="collapsed",
            width=280,
        )
        with st.popover("The chart's figures"):
            st.dataframe(suite_rows(reserves, unit), hide_index=True, width="content")
        st.page_link("pages/compare.py", label="Compare with release dates", icon=":material/arrow_forward:")
    if name is not None:
        workspace().room = names.index(name)
        st.switch_page("pages/planner.py")
