"""Find time: when a surgeon can get three hours."""

import streamlit as st

from sdssp.actions.finding import find_time, read_search_setup
from sdssp.actions.morning import read_freshness
from sdssp.common.roles import Role
from sdssp.ui.find.answer import show_answer, take_chosen
from sdssp.ui.find.link import open_demo_of_link
from sdssp.ui.find.question import ask_question
from sdssp.ui.shared.context import (
    current_context,
    demo_button,
    page_head,
    show_demo_office,
    show_messages,
    waiting_for_database,
)
from sdssp.ui.shared.show import errors_shown
from sdssp.ui.shared.site import chosen_site
from sdssp.ui.today.board import show_free_time
from sdssp.ui.today.deciding import last_decision
from sdssp.ui.today.freshness import show_age

with waiting_for_database():
    open_demo_of_link()
    context = current_context()
    with page_head("Find time"):
        show_age(read_freshness(context))
    hospital = read_search_setup(context)
    show_messages()

    if not hospital.blocks:
        st.subheader("When can this surgeon get three hours?", anchor=False)
        st.write(
            "The search needs a block schedule and an export. Load them in Set-up and Today, or try the demo."
        )
        demo_button("find", type="primary")
        st.stop()

    show_demo_office()
    question = ask_question(context, hospital)
    take_chosen(question)
    if question:
        with errors_shown():
            show_answer(context, question, find_time(context, question))
    else:
        st.subheader("Choose a surgeon or a service to see their earliest time.", anchor=False)
        if context.person.may(Role.VIEWER):
            show_free_time(context, chosen_site(hospital))
    last_decision()
