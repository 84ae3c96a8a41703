"""The one control that narrows a page to a site. The choice holds on every page, and outlasts a reload."""

from typing import Any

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
    widget: Widget
    looks: dict[str, Any]
    if len(hospital.sites) <= _MOST_BUTTONS:
        widget, looks = st.segmented_control, {"format_func": plain}
    else:
        widget, looks = st.selectbox, {"width": 220}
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
