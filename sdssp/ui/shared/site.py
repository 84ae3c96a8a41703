"""The one control that narrows a page to a site. The choice holds on every page, and outlasts a reload."""

import streamlit as st

from sdssp.hospital.hospital import Hospital
from sdssp.ui.shared.inputs import Widget, bound
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import plain

_KEY = "chosen site"
_ALL = "All sites"
_MOST_BUTTONS = 3


def chosen_site(hospital: Hospital) -> str:
    """The site to which the visitor has narrowed the pages, or "" for all."""
    site = st.session_state.get(_KEY, "")
    return site if site in hospital.sites else ""


def choose_site(hospital: Hospital) -> str:
    """Draw the control, once on a page, and give the choice. A hospital of one site sees nothing."""
    if not hospital.sites:
        return ""

    def store(site: str | None) -> None:
        st.session_state[_KEY] = site

    lasting(_KEY)
    widget: Widget = st.segmented_control if len(hospital.sites) <= _MOST_BUTTONS else st.selectbox
    looks = {"width": 220} if widget is st.selectbox else {"format_func": plain}
    choices = [_ALL, *hospital.sites]
    bound(
        widget,
        "Site",
        chosen_site(hospital) or _ALL,
        store,
        options=choices,
        label_visibility="collapsed",
        **looks,
    )
    return chosen_site(hospital)
