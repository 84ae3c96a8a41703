"""Asking owners first."""

import streamlit as st

from sdssp.common import limits
from sdssp.hospital.correspondence.ask import Asking
from sdssp.hospital.hospital import Hospital
from sdssp.ui.setup.editing import Editing


def edit_asking(hospital: Hospital) -> None:
    """The form for which owners are asked first."""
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
    lapse_days = st.number_input(
        "Working days to wait for an answer",
        1,
        limits.MAX_LAPSE_DAYS,
        hospital.asking.lapse_days,
        help="An ask or an office's request holds its time for so long, and then lapses.",
        width=280,
        **form.widget("lapse_days"),
    )
    if form.save_button("Save who is asked"):
        form.save(asking=Asking(asks_first, tuple(not_asked), lapse_days))
