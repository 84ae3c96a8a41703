"""Who decided what, what became of the advice, and who waited or was displaced."""

from datetime import timedelta
from functools import partial

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.morning import look_back, read_past_queue
from sdssp.reports.shared.spreadsheet import XLSX, workbook
from sdssp.reports.shared.words import count
from sdssp.reports.today.sheets import service_rows, trail_rows, what_became_of_advice
from sdssp.reports.today.worklist_rows import case_row, for_reading
from sdssp.ui.shared.layout import open_fold
from sdssp.ui.shared.show import show_long_table, show_table

PERIODS = {"Last 7 days": 7, "Last 30 days": 30, "Last 90 days": 90, "Last year": 365, "All": 36_500}


def show_look_back(context: Context, site: str) -> None:
    """The Look back tab, for a period that the reader chooses."""
    answer = st.container()
    period = st.segmented_control(
        "Period", list(PERIODS), default="Last 30 days", key="today/period", label_visibility="collapsed"
    )
    past = look_back(context, PERIODS[period or "Last 30 days"], site)
    headline, counts = what_became_of_advice(past.outcomes.values())
    answer.subheader(headline, anchor=False)
    answer.write(counts)
    sheets = {"By service": service_rows(past.services), "Audit trail": trail_rows(past.trail, past.outcomes)}
    if past.services:
        st.markdown("**Waiting and displacement by service**")
        show_table(sheets["By service"])
        st.caption(
            "Cases seen on the queue, for surgery dates in the period or still to come. A case that is still "
            "waiting counts its days so far. Displaced: "
            "it would have fitted its own block but for guests."
        )
    fold = open_fold("The queue on a past morning", "today/past_queue")
    if fold:
        with fold:
            _past_queue(context, site)
    st.markdown("**Who did what**")
    show_long_table(sheets["Audit trail"])
    st.caption("Double-click a cell to read all of it.")
    st.download_button(
        "Download the look back", partial(workbook, sheets), "look-back.xlsx", XLSX, on_click="ignore"
    )


def _past_queue(context: Context, site: str) -> None:
    morning = st.date_input(
        "Morning", context.today - timedelta(1), max_value=context.today, format="YYYY-MM-DD"
    )
    cases = read_past_queue(context, morning, site)
    st.write(
        f"{count(len(cases), 'case')} had no room. Before the first import, rooms are as first exported."
    )
    if cases:
        show_long_table(for_reading(list(map(case_row, cases))))
