"""My time: a surgeon's office sees its blocks, answers asks, and follows its requests."""

import streamlit as st

from sdssp.actions.morning import read_freshness
from sdssp.actions.offices.my_time import read_my_time
from sdssp.common.roles import Role
from sdssp.ui.offices.my_time import choose_demo_office, show_my_time
from sdssp.ui.shared.context import (
    current_context,
    demo_button,
    page_head,
    show_messages,
    waiting_for_database,
)
from sdssp.ui.today.freshness import show_age

with waiting_for_database():
    with page_head("My time"):
        show_age(read_freshness(current_context()))
    if "demo" in st.session_state:
        choose_demo_office()
    context = current_context()
    mine = read_my_time(context)
    show_messages()

    if mine.office.names:
        show_my_time(context, mine)
    else:
        st.subheader("Here a surgeon's office sees its blocks, answers asks and requests time.", anchor=False)
        st.write(
            "An office signs in with its contact address, which an administrator enters in Set-up, under "
            "Surgeons. No surgeon or block has yours."
        )
        if context.person.may(Role.VIEWER) and not context.is_demo:
            demo_button("my_time", type="primary")
