"""Today: the manager's whole morning."""

import streamlit as st

from sdssp.actions.morning import count_to_key_in, read_freshness, read_morning
from sdssp.actions.setup import read_setup
from sdssp.common.clock import long_date
from sdssp.common.roles import Role
from sdssp.ui.setup.habits import show_what_was_learned
from sdssp.ui.shared.context import current_context, page_head, show_messages, waiting_for_database
from sdssp.ui.shared.layout import show_open_part, show_open_tab
from sdssp.ui.shared.show import show_warnings
from sdssp.ui.shared.site import choose_site
from sdssp.ui.today.board import show_board
from sdssp.ui.today.day_view import show_day_view
from sdssp.ui.today.freshness import show_age
from sdssp.ui.today.importing import import_panel
from sdssp.ui.today.key_in import show_key_in
from sdssp.ui.today.look_back import show_look_back
from sdssp.ui.today.reminders import show_reminders
from sdssp.ui.today.welcome import show_welcome
from sdssp.ui.today.worklist import show_worklist

with waiting_for_database():
    context = current_context()
    head = page_head(f"Today, {long_date(context.today)}")
    hospital = read_setup(context)
    with head:
        site = choose_site(hospital)
    show_messages()

    if not hospital.blocks:
        show_welcome(context, hospital)
        st.stop()

    freshness = read_freshness(context)
    with head:
        show_age(freshness)
    if not context.person.may(Role.SCHEDULER):
        show_warnings([*freshness.silence, *freshness.refused, *freshness.stale])
        show_board(context, site)
        st.caption(
            "As a viewer you see no cases. What is reserved for each owner is in Set-up, under Policy."
        )
        st.stop()

    with st.container():
        show_warnings([*freshness.silence, *freshness.refused])
        if import_panel(context, hospital, freshness.stale, head):
            st.stop()  # the old advice must not pass for the new file's
        show_what_was_learned(context, hospital)

    to_key_in = count_to_key_in(context, site)
    schedule = {
        "Day view": lambda: show_day_view(read_morning(context, site)),
        "Week's board": lambda: show_board(context, site),
    }
    views = {
        "Worklist": lambda: show_worklist(read_morning(context, site)),
        f"To key in ({to_key_in:,})" if to_key_in else "To key in": lambda: show_key_in(
            read_morning(context, site)
        ),
        "Schedule": lambda: show_open_part("today/schedule", schedule),
        "Reminders": lambda: show_reminders(context, site),
        "Look back": lambda: show_look_back(context, site),
    }
    show_open_tab("today/view", views)
