"""The head of the Worklist and To key in tabs: the answer, and the buttons at its right."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.reports.shared.spreadsheet import XLSX
from sdssp.reports.today.morning import Morning


def tab_head(answer: str) -> DeltaGenerator:
    """Show the answer, and give the place for its buttons."""
    head = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    head.subheader(answer, anchor=False, width="content")
    head.space("stretch")
    return head.container(horizontal=True, gap="xsmall", width="content")


def show_downloads(morning: Morning) -> None:
    """The buttons for the huddle sheet and the spreadsheet."""
    day = morning.worklist.date
    for label, make, name, kind, icon in (
        ("Huddle sheet", morning.huddle_sheet, f"huddle-{day}.html", "text/html", "print"),
        ("Spreadsheet", morning.workbook, f"worklist-{day}.xlsx", XLSX, "download"),
    ):
        st.download_button(label, make, name, kind, on_click="ignore", icon=f":material/{icon}:")
