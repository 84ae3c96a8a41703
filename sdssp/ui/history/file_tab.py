"""How the file was read: its columns, and what became of its rows."""

import streamlit as st

from sdssp.forecast.estimate.cautions import file_cautions
from sdssp.forecast.estimate.estimate import Estimate
from sdssp.reports.history import estimate as report
from sdssp.ui.history.work import work
from sdssp.ui.shared.show import show_table, show_warnings
from sdssp.ui.shared.upload.columns import columns_form


def file_notes(estimate: Estimate) -> None:
    """Show the cautions about the file in one box, to keep the answer on the first screen."""
    cautions = file_cautions(estimate)
    if cautions:
        show_warnings(["\n".join(cautions)])


def file_tab(estimate: Estimate) -> None:
    """The tab of rows and columns."""
    file_notes(estimate)
    show_table(report.fate_rows(estimate))
    upload = work().upload
    if not upload:
        return
    if estimate.ledger.entries:
        st.download_button(
            "Download the rows left out",
            lambda: report.left_out_file(estimate.ledger),
            "rows_left_out.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
        )
    st.subheader("Columns")
    columns_form(upload)
