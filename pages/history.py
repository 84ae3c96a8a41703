"""History: what does our own demand look like, and would thresholds have worked?"""

import streamlit as st

from sdssp.reports.history.estimate import rows_sentence
from sdssp.ui.history import source
from sdssp.ui.history.backtest_tab import backtest_tab
from sdssp.ui.history.block_form import block_form
from sdssp.ui.history.demand_tab import demand_tab, groups_tab, over_time_tab
from sdssp.ui.history.file_tab import file_tab
from sdssp.ui.history.settings_form import settings_form
from sdssp.ui.history.work import work
from sdssp.ui.shared.layout import open_fold, show_open_tab
from sdssp.ui.shared.show import plain
from sdssp.ui.shared.upload.columns import columns_form
from sdssp.ui.shared.upload.questions import open_questions, questions_asked, show_match
from sdssp.ui.shared.upload.state import upload_box


def welcome() -> None:
    st.container(horizontal=True).title("History", anchor=False)
    st.subheader("See how an owner books, and whether thresholds would have worked.", anchor=False)
    st.write(
        "Upload an export just as it came out of the scheduling system. It is not stored unless you ask, and "
        "no patient's name or number is read."
    )
    upload_box(source.UPLOAD_LABEL)
    source.example_button(is_first=True)
    st.subheader("What the file can look like", anchor=False)
    source.templates()


def results() -> None:
    with st.sidebar:
        settings_form()
    estimate = work().estimate()
    st.caption(plain(rows_sentence(estimate)))
    group, assumptions = block_form(estimate)
    show_open_tab(
        work().key("tab"),
        {
            "Demand": lambda: demand_tab(estimate, group, assumptions.capacity),
            "Over time": lambda: over_time_tab(estimate, group),
            "Back-test": lambda: backtest_tab(group, assumptions),
            "Side by side": lambda: groups_tab(estimate),
            "Rows and columns": lambda: file_tab(estimate),
        },
    )


source.open_stored_cases()
if not work().is_open:
    welcome()
else:
    upload, is_read = work().upload, False
    with st.sidebar:
        upload_box("Upload another history" if upload else source.UPLOAD_LABEL)
        if not upload:
            source.example_button()
        else:
            show_match(upload)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("History", anchor=False, width="content")
        source.source_line(offer_to_keep=True)
    try:
        with questions_asked(upload):
            work().history()
            if upload:
                open_questions(upload)
            results()
            is_read = True
    finally:
        work().changed = False  # only a change made on the Planner itself refills it
    if upload and not is_read:
        columns_form(upload)
        source.export_note()
    elif not upload and (fold := open_fold("Or upload a file: what it can look like", "history templates")):
        with fold:
            source.templates()
