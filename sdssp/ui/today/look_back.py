"""Who decided what, how often the advice was followed, and who waited or was blocked."""

from functools import partial

import streamlit as st

from sdssp.actions.desk import Desk
from sdssp.actions.morning import look_back
from sdssp.reports.sheets import how_often_followed, service_rows, trail_rows
from sdssp.reports.spreadsheet import XLSX, workbook
from sdssp.ui.show import show_table

PERIODS = {"Last 7 days": 7, "Last 30 days": 30, "Last 90 days": 90, "Last year": 365, "All": 36_500}


def show_look_back(desk: Desk) -> None:
    answer = st.container()
    period = st.segmented_control(
        "Period", list(PERIODS), default="Last 30 days", key="today/period", label_visibility="collapsed"
    )
    trail, services = look_back(desk, PERIODS[period or "Last 30 days"])
    answer.subheader(how_often_followed(trail), anchor=False)
    sheets = {"By service": service_rows(services), "Audit trail": trail_rows(trail)}
    if services:
        st.markdown("**Waiting and blocking by service**")
        show_table(sheets["By service"])
        st.caption(
            "Cases seen on the queue, for surgery dates in the period or still to come. A case that is still "
            "waiting counts its days so far. Blocked: "
            "it would have fitted its own block but for other services' cases."
        )
    st.markdown("**Who did what**")
    st.dataframe(sheets["Audit trail"], hide_index=True, placeholder="")
    st.caption("Double-click a cell to read all of it.")
    st.download_button(
        "Download the look back", partial(workbook, sheets), "look-back.xlsx", XLSX, on_click="ignore"
    )
