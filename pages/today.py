"""Today: the manager's whole morning."""

import streamlit as st

from sdssp.actions.morning import count_to_key_in, read_morning, read_staleness
from sdssp.actions.setup import read_setup
from sdssp.common.clock import long_date
from sdssp.common.roles import Role
from sdssp.ui.setup.asking import show_recommendation
from sdssp.ui.shared.context import current_desk, page_head, show_messages, waiting_for_database
from sdssp.ui.shared.layout import show_open_tab
from sdssp.ui.shared.show import show_warnings
from sdssp.ui.today.board import show_board
from sdssp.ui.today.day_view import show_day_view
from sdssp.ui.today.importing import import_panel
from sdssp.ui.today.look_back import show_look_back
from sdssp.ui.today.notices import show_notices
from sdssp.ui.today.reminders import show_reminders
from sdssp.ui.today.welcome import show_welcome
from sdssp.ui.today.worklist import show_key_in, show_worklist

with waiting_for_database():
    desk = current_desk()
    page_head(f"Today, {long_date(desk.today)}")
    hospital = read_setup(desk)
    show_messages()

    if not hospital.blocks:
        show_welcome(desk, hospital)
        st.stop()

    show_recommendation(desk, hospital)
    stale = read_staleness(desk)
    views = {"Board": lambda: show_board(desk), "Owners' notices": lambda: show_notices(desk, hospital)}
    with st.container():
        if desk.person.may(Role.SCHEDULER):
            if import_panel(desk, hospital, stale):
                st.stop()  # the old advice must not pass for the new file's
            to_key_in = count_to_key_in(desk)
            views = {
                "Worklist": lambda: show_worklist(read_morning(desk)),
                f"To key in ({to_key_in:,})" if to_key_in else "To key in": lambda: show_key_in(
                    read_morning(desk)
                ),
                "Day view": lambda: show_day_view(read_morning(desk)),
                "Reminders": lambda: show_reminders(desk),
                **views,
                "Look back": lambda: show_look_back(desk),
            }
        else:
            show_warnings(stale)
            st.caption("As a viewer you see the board and the policies, but no cases.")
    show_open_tab("today/view", views)
