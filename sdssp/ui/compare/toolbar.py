"""The Compare page's few inputs, and its downloads."""

import streamlit as st

from sdssp.engine.comparison import Comparison
from sdssp.model import limits
from sdssp.reports.committee import committee_report, figures_workbook
from sdssp.reports.spreadsheet import XLSX
from sdssp.ui.inputs import kept
from sdssp.ui.scenario import fields
from sdssp.ui.scenario.files import file_name
from sdssp.ui.state import workspace


def settings() -> int:
    """Returns the surgery dates in a year."""
    rooms = workspace().draft["rooms"]
    fields.ratio_caption(fields.ratio_field(rooms))
    if len(rooms) == 1:
        fields.release_day_field(rooms[0])
    fields.guard_field(rooms)
    dates = kept(
        st.number_input,
        "Such dates in a year",
        "dates a year",
        limits.DEFAULT_DATES_A_YEAR,
        min_value=1,
        max_value=limits.MAX_DATES_A_YEAR,
        help="About 50 for a weekly block.",
    )
    page = "planner" if len(rooms) == 1 else "suite"
    st.page_link(f"pages/{page}.py", label="Change the demand", icon=":material/edit:")
    return dates or limits.DEFAULT_DATES_A_YEAR


def downloads(comparison: Comparison, dates_a_year: int) -> None:
    st.download_button(
        "Printable report",
        lambda: committee_report(comparison, dates_a_year),
        file_name(comparison.scenario, "-report.html"),
        "text/html",
        on_click="ignore",
    )
    st.download_button(
        "Spreadsheet",
        lambda: figures_workbook(comparison, dates_a_year),
        file_name(comparison.scenario, "-figures.xlsx"),
        XLSX,
        on_click="ignore",
    )
