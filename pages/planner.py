"""How much time should stay reserved, and what do I place now? For one room or several."""

import streamlit as st

from sdssp.planner.rule.reserve import plan_reserves
from sdssp.ui.planner import reserved
from sdssp.ui.planner.day_by_day import day_by_day
from sdssp.ui.planner.form import scenario_form
from sdssp.ui.planner.helper import decision_helper
from sdssp.ui.planner.purpose import is_newcomer, show_purpose
from sdssp.ui.planner.rooms import rooms_table
from sdssp.ui.shared.context import expect_demo
from sdssp.ui.shared.layout import beside, show_open_tab
from sdssp.ui.shared.scenario.fields import accept_draft
from sdssp.ui.shared.scenario.files import save_buttons, scenario_title, show_notes
from sdssp.ui.shared.show import progress_shown
from sdssp.ui.shared.state import current_scenario

with st.container():
    is_valid = accept_draft()
with st.sidebar:
    scenario_form()
scenario = current_scenario()
with scenario_title("Planner", scenario):
    save_buttons(scenario, is_valid)
is_new = is_newcomer()
show_purpose(offer_hospitals=is_new)
with progress_shown("Working out the thresholds"):
    reserves = plan_reserves(scenario)

chart_column, helper_column = beside("planner", [5, 4])
with helper_column, st.container(border=True):
    now = decision_helper(scenario)
with chart_column:
    reserved.reserved_time(scenario, reserves, now)
    show_notes()

tabs = {
    "Day by day": lambda: day_by_day(scenario),
    "The chart's figures": lambda: reserved.figures(scenario, reserves),
}
if len(reserves) == 1:
    show_open_tab("planner tab", tabs)
else:
    by_room = {"Rooms": rooms_table, "One room's chart": lambda: reserved.one_room(scenario, reserves, now)}
    show_open_tab("suite tab", by_room | tabs)
if is_new:
    expect_demo()  # last, so that it does not hold up this page
