"""The Compare page's few inputs, and its downloads."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.common import limits
from sdssp.planner import effort
from sdssp.planner.evaluate.comparison import Comparison
from sdssp.reports.compare.printouts import committee_report, figures_workbook, prepare_report
from sdssp.reports.shared.spreadsheet import XLSX
from sdssp.ui.shared.inputs import entry
from sdssp.ui.shared.scenario import fields
from sdssp.ui.shared.scenario.files import file_name
from sdssp.ui.shared.show import errors_shown, progress_shown
from sdssp.ui.shared.state import workspace

_QUICK_SLOT_DAYS = 1_000  # all rooms' slots times the days, up to which a simulated report takes seconds
_QUICK_POLICY_SECONDS = 0.25  # for an exact one, which judges about twenty policies


def settings() -> int:
    """Show the inputs, and return the surgery dates in a year."""
    rooms = workspace().draft["rooms"]
    fields.ratio_field()
    if len(rooms) == 1:
        fields.release_day_field(rooms[0])
    fields.guard_field(rooms)
    dates = entry(
        st.number_input,
        "Such dates in a year",
        workspace().draft,
        "dates_a_year",
        default=limits.DEFAULT_DATES_A_YEAR,
        min_value=1,
        max_value=limits.MAX_DATES_A_YEAR,
        help="About 50 for a weekly block.",
    )
    st.page_link("pages/planner.py", label="Change the demand", icon=":material/edit:")
    return dates or limits.DEFAULT_DATES_A_YEAR


def downloads(comparison: Comparison, dates_a_year: int, heading: DeltaGenerator) -> None:
    """Offer the report and the spreadsheet. A download shows no progress, so a slow one is prepared first."""
    buttons = heading.empty()
    with errors_shown():
        if _is_slow(comparison) and st.session_state.get("report for") != comparison.scenario:
            if not buttons.button("Prepare the report and spreadsheet"):
                return
            with progress_shown("Preparing the report"):
                prepare_report(comparison)
            st.session_state["report for"] = comparison.scenario
        with buttons.container(horizontal=True, width="content"):
            _download_buttons(comparison, dates_a_year)


def _is_slow(comparison: Comparison) -> bool:
    suite = comparison.trial.suite
    if comparison.trial.runs:
        return sum(suite.capacities) * suite.days > _QUICK_SLOT_DAYS
    return effort.evaluation_seconds(suite) > _QUICK_POLICY_SECONDS


def _download_buttons(comparison: Comparison, dates_a_year: int) -> None:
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
