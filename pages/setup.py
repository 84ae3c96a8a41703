"""Set-up: the block schedule, surgeons, rooms, calendar, policies and backup."""

import streamlit as st

from sdssp.actions.history import stored_state
from sdssp.actions.morning import read_conflicts
from sdssp.actions.setup import read_setup
from sdssp.common.roles import Role
from sdssp.reports.today.alerts import unseen_rooms
from sdssp.reports.today.conflicts import conflict_count
from sdssp.ui.setup.blocks import edit_blocks
from sdssp.ui.setup.calendar import edit_calendar
from sdssp.ui.setup.demand import show_demand
from sdssp.ui.setup.exceptions import edit_dates
from sdssp.ui.setup.export import edit_export_rules
from sdssp.ui.setup.habits import edit_habits
from sdssp.ui.setup.next_steps import OPEN_TAB, show_next_steps
from sdssp.ui.setup.notices import show_notices
from sdssp.ui.setup.policies import edit_policies
from sdssp.ui.setup.rooms import edit_rooms
from sdssp.ui.setup.surgeons import edit_surgeons
from sdssp.ui.setup.upkeep import show_upkeep
from sdssp.ui.shared.context import current_context, page_head, show_messages, waiting_for_database
from sdssp.ui.shared.layout import show_open_part, show_open_tab
from sdssp.ui.shared.show import show_warnings

with waiting_for_database():
    context = current_context()
    page_head("Set-up", offer_demo=True)
    hospital = read_setup(context)
    show_messages()
    with st.container():
        if not context.person.may(Role.ADMINISTRATOR):
            st.caption("You can look at the set-up. Only an administrator can change it.")
        elif hospital.blocks:
            show_next_steps(hospital, context.today, has_cases=bool(stored_state(context)))
        if context.person.may(Role.SCHEDULER):
            show_warnings([*conflict_count(read_conflicts(context)), *unseen_rooms(hospital)])

    habits = {
        "What we learned": lambda: edit_habits(context, hospital),
        "Your export": lambda: edit_export_rules(hospital),
    }
    calendar = {
        "Working days": lambda: edit_calendar(hospital, context.today),
        "Single dates": lambda: edit_dates(context, hospital),
    }
    policy = {
        "Release policy": lambda: edit_policies(hospital),
        "Reserved time": lambda: show_demand(context),
        "Owners' notices": lambda: show_notices(context, hospital),
    }
    views = {"Blocks": lambda: edit_blocks(hospital)}
    if hospital.blocks:
        views |= {
            "Surgeons": lambda: edit_surgeons(hospital),
            "Rooms": lambda: edit_rooms(hospital),
            "Calendar": lambda: show_open_part(f"{OPEN_TAB}/Calendar", calendar),
            "Habits": lambda: show_open_part(f"{OPEN_TAB}/Habits", habits),
            "Policy": lambda: show_open_part(f"{OPEN_TAB}/Policy", policy),
        }
    show_open_tab(OPEN_TAB, views | {"Backup": lambda: show_upkeep(context, hospital)})
