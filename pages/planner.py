"""How much time should stay reserved, and what do I place now?"""

import streamlit as st

from sdssp.charts.reserved_time import reserved_time_chart
from sdssp.engine.reserve import plan_reserves
from sdssp.model.units import TimeUnit
from sdssp.reports.reserved import reading_sentence, reserve_rows, reserve_sentence
from sdssp.reports.words import readable
from sdssp.ui.layout import beside, show_open_tab
from sdssp.ui.planner.day_by_day import day_by_day
from sdssp.ui.planner.form import room_form
from sdssp.ui.planner.helper import decision_helper
from sdssp.ui.scenario.fields import accept_draft
from sdssp.ui.scenario.files import scenario_heading, show_notes
from sdssp.ui.show import progress_shown, show_chart, show_table
from sdssp.ui.state import workspace

with st.sidebar:
    room_form()
accept_draft()
space = workspace()
room = space.scenario.room_alone(space.room_in_view)
with progress_shown("Working out the thresholds"):
    (reserve,) = plan_reserves(room)
unit = TimeUnit.of_reserved_time(room)

scenario_heading("Planner", space.scenario)
chart_column, helper_column = beside("planner", [5, 4])
with helper_column, st.container(border=True), progress_shown("Working out the advice"):
    now = decision_helper(room)
with chart_column:
    st.subheader(reserve_sentence(reserve, unit), anchor=False)
    st.caption(f"The owner is the service that holds the block. {reading_sentence(room)}")
    show_chart(reserved_time_chart(reserve, unit, now))
    if reserve.demand_to_come[-1] and not any(map(reserve.kept, reserve.days)):
        st.caption(
            "At these costs, holding a slot until the owner books it is worse than displacing a case. "
            "To protect the owner, raise the ratio, or set a goal on Compare."
        )
    if reserve.by_release_date is None:
        st.caption("Set the release day that you use now, to see it in the chart and beside the advice.")
    if len(space.scenario.rooms) > 1:
        st.caption("This room is shown alone, with the whole queue. The Suite page decides across rooms.")
    show_notes()

show_open_tab(
    "planner tab",
    {
        "Day by day": lambda: day_by_day(room),
        "The chart's figures": lambda: show_table(readable(reserve_rows(reserve, unit))),
    },
)
