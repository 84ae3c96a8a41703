"""How old the data is, kept up to date while the page stays open."""

import streamlit as st

from sdssp.actions.morning import read_freshness
from sdssp.common.errors import InputError
from sdssp.reports.today.freshness import Freshness
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.show import plain

CHECK_SECONDS = 5


def show_age(shown: Freshness) -> None:
    """The age of the data. A newer file is offered, and not drawn unasked: a row could move under a click."""
    if not shown.age:
        return
    is_first = True

    @st.fragment(run_every=CHECK_SECONDS if shown.feed.imported else None)
    def age() -> None:
        nonlocal is_first
        try:
            latest = shown if is_first else read_freshness(current_context())
        except InputError:
            return  # the page's own checks say why
        is_first = False
        if latest.news == shown.news:
            st.caption(plain(latest.age), width="content")
        elif st.button("The data has changed: refresh", icon=":material/refresh:", type="primary"):
            st.rerun()

    with st.container(width="content"):
        age()
