"""Asking owners first."""

from dataclasses import replace

import streamlit as st

from sdssp.hospital.hospital import Hospital
from sdssp.ui.setup.editing import Editing


def edit_asking(hospital: Hospital) -> None:
    form = Editing("asking", hospital, "asking")
    asks_first = st.checkbox(
        "Ask the owner first for time ahead of their release day",
        hospital.asking.first,
        help="Such advice comes with a message for the owner, and is left out of Accept all.",
        wrap=True,
        **form.widget("asks"),
    )
    not_asked = st.multiselect(
        "Owners who need no asking",
        list(dict.fromkeys([*hospital.owners, *hospital.asking.not_asked])),
        hospital.asking.not_asked,
        placeholder="None: every owner is asked" if asks_first else "Nobody is asked",
        **form.widget("not_asked", disabled=not asks_first),
    )
    if form.save_button("Save who is asked"):
        form.save(asking=replace(hospital.asking, first=asks_first, not_asked=tuple(not_asked)))
