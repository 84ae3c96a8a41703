"""Is this better than our release date, and for whom?"""

import streamlit as st

from sdssp.planner.evaluate.comparison import compare
from sdssp.ui.compare import sections, what_if
from sdssp.ui.compare.goal import goal_finder
from sdssp.ui.compare.toolbar import downloads, settings
from sdssp.ui.shared.layout import beside, show_open_tab
from sdssp.ui.shared.scenario.fields import accept_draft
from sdssp.ui.shared.scenario.files import scenario_title, show_notes
from sdssp.ui.shared.show import errors_shown, progress_shown
from sdssp.ui.shared.state import current_scenario
from sdssp.ui.today.policy_button import save_policy_button

with st.sidebar:
    dates_a_year = settings()
with st.container():
    is_valid = accept_draft()
scenario = current_scenario()
heading = scenario_title("Compare", scenario)
with st.sidebar:
    save_policy_button(scenario)
    show_notes()
with progress_shown("Comparing every release date"):
    comparison = compare(scenario)
with st.container():
    if is_valid:
        downloads(comparison, dates_a_year, heading)

sections.show_verdict(comparison, dates_a_year)
chart_column, goal_column = beside("compare", [5, 4])
with chart_column, errors_shown():
    sections.show_frontier(comparison)
with goal_column, st.container(border=True):
    goal_finder(comparison)
sections.show_method(comparison)

owners = {"Each owner": lambda: sections.each_owner(comparison)} if len(scenario.rooms) > 1 else {}
show_open_tab(
    "compare tab",
    {
        "Every policy": lambda: sections.every_policy(comparison),
        **owners,
        "What a promise costs": lambda: what_if.promises(comparison),
        "Sensitivity": lambda: what_if.sensitivity(comparison),
    },
)
