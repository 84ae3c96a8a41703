"""Asking owners first, and the recommendation to a hospital that was set up before it existed."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.setup import answer_recommendation
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.reports.setup.summary import recommendation
from sdssp.ui.setup.editing import Editing
from sdssp.ui.shared.context import act


def edit_asking(hospital: Hospital) -> None:
    form = Editing("asking", hospital, "asks_first", "not_asked")
    asks_first = st.checkbox(
        "Ask the owner first for time ahead of their release day",
        hospital.asks_first,
        help="Such advice comes with a message for the owner, and is left out of Accept all.",
        wrap=True,
        **form.widget("asks"),
    )
    not_asked = st.multiselect(
        "Owners who need no asking",
        list(dict.fromkeys([*hospital.owners, *hospital.not_asked])),
        hospital.not_asked,
        placeholder="None: every owner is asked" if asks_first else "Nobody is asked",
        **form.widget("not_asked", disabled=not asks_first),
    )
    if form.save_button("Save who is asked"):
        form.save(asks_first=asks_first, not_asked=tuple(not_asked))


def show_recommendation(context: Context, hospital: Hospital) -> None:
    """Until an administrator answers it."""
    with st.container():
        if not (hospital.recommend_asking and context.person.may(Role.ADMINISTRATOR)):
            return
        with st.container(border=True):
            st.markdown(f"**A more careful policy is recommended now.** {recommendation(hospital)}")
            with st.container(horizontal=True):
                st.button("Adopt it", on_click=act, args=(answer_recommendation, hospital, True))
                st.button("Keep ours", on_click=act, args=(answer_recommendation, hospital, False))
