"""Rooms: how many rooms should we staff, and how well do the days run?"""

import streamlit as st

from sdssp.actions.setup import read_setup
from sdssp.ui.rooms.closures import show_closures
from sdssp.ui.rooms.start import has_cases
from sdssp.ui.rooms.two_weeks import show_two_weeks
from sdssp.ui.rooms.week import show_week
from sdssp.ui.shared.context import current_context, page_head, show_messages, waiting_for_database
from sdssp.ui.shared.layout import show_open_tab
from sdssp.ui.shared.site import choose_site

with waiting_for_database():
    context = current_context()
    hospital = read_setup(context)
    with page_head("Rooms"):
        site = choose_site(hospital)
    show_messages()
    with st.container():
        if not has_cases(context, hospital):
            st.stop()

    views = {
        "The week": lambda: show_week(context, site),
        "Closures": lambda: show_closures(context, hospital, site),
        "The next two weeks": lambda: show_two_weeks(context, hospital, site),
    }
    show_open_tab("today/rooms_view", views)
