"""Blocks: who needs more time, who has too much, and how should each block be released?"""

import streamlit as st

from sdssp.actions.setup import read_setup
from sdssp.ui.blocks.changes import show_changes
from sdssp.ui.blocks.sections import show_release_rules, show_use
from sdssp.ui.blocks.start import has_cases
from sdssp.ui.shared.context import current_context, page_head, show_messages, waiting_for_database
from sdssp.ui.shared.layout import show_open_tab
from sdssp.ui.shared.site import choose_site

with waiting_for_database():
    context = current_context()
    head = page_head("Blocks")
    hospital = read_setup(context)
    with head:
        site = choose_site(hospital)
    show_messages()
    with st.container():
        if not has_cases(context, hospital):
            st.stop()

    views = {
        "Who has which block": lambda: show_changes(context, hospital, site),
        "Release rules": lambda: show_release_rules(context, hospital, site),
        "Owners": lambda: show_use(context, hospital, site),
    }
    show_open_tab("today/blocks_view", views)
