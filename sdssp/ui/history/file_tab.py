"""How the file was read: its columns, and what became of its rows."""

from dataclasses import replace

import streamlit as st

from sdssp.cases.fields import DAYS_BEFORE
from sdssp.demand.cautions import file_cautions
from sdssp.demand.estimate import Estimate
from sdssp.demand.loading import FIELDS
from sdssp.demand.records import History, Layout
from sdssp.demand.undated import UNDATED
from sdssp.model.errors import InputError
from sdssp.reports import history as report
from sdssp.tables.date_forms import ORDERS
from sdssp.ui.history.matching import pick_columns
from sdssp.ui.history.work import work
from sdssp.ui.show import show_table, show_warnings

_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}


def file_notes(estimate: Estimate) -> None:
    """In one box, to keep the answer on the first screen."""
    if cautions := file_cautions(estimate):
        show_warnings(["\n".join(cautions)])


def file_tab(estimate: Estimate) -> None:
    file_notes(estimate)
    show_table(report.fate_rows(estimate))
    if work().stored:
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
    _cancelled_input(estimate.history)
    columns_form(dict(estimate.history.columns))


def _cancelled_input(history: History) -> None:
    own = work()
    if len(history.statuses) > 1:
        picked = st.multiselect(
            "Other statuses that mean cancelled",
            history.statuses,
            own.options.cancelled_values,
            key=own.key(f"cancelled/{own.options}"),
            placeholder="None",
            width=420,
        )
        if tuple(picked) != own.options.cancelled_values:
            own.read_as(cancelled_values=tuple(picked))
            st.rerun()


def columns_form(used: dict[str, str] | None = None) -> None:
    """Also when the rows cannot be read, which a better match may mend."""
    own = work()
    try:
        matched = own.matched()
    except InputError:
        if own.options.columns and st.button("Match the columns afresh"):
            own.read_as(columns={})
            st.rerun()
        return
    st.subheader("Columns")
    st.caption(
        f"Read as {'counts' if matched.layout is Layout.COUNTS else f'a {matched.layout}'}. No other "
        "column is read."
    )
    before, table = own.options, matched.table
    fields = FIELDS[matched.layout]
    if matched.layout is Layout.CASE_LOG and "booked_on" not in matched.columns:
        fields += (replace(DAYS_BEFORE, label="or, in a table of counts: days before"),)
    if changed := pick_columns(table.headings, fields, used or matched.columns, own.key(str(before))):
        # A column serves one field, so it leaves the one that it had.
        kept = {key: name for key, name in before.columns.items() if not name or name not in changed.values()}
        own.read_as(
            columns=kept | changed,
            secondary_values=() if "kind" in changed else before.secondary_values,
            cancelled_values=() if "status" in changed else before.cancelled_values,
        )
    first, second, third = st.columns(3)
    if before.undated:
        with third:
            _option("Rows without a surgery date", "undated", UNDATED)
    with first:
        _option(
            "Order of dates", "date_order", {order: order.replace("-", " ").capitalize() for order in ORDERS}
        )
    with second:
        if table.sheets:
            _option("Sheet", "sheet", table.sheets)
        else:
            _option("Alphabet, if names look wrong", "encoding", _ENCODINGS)
    if own.options.sheet != before.sheet:
        own.read_as(columns={}, group_columns=(), secondary_values=(), cancelled_values=())
    if own.options != before:
        st.rerun()


def _option(label: str, name: str, labels: dict[str, str]) -> None:
    labels, value = {"": "As found in the file"} | labels, getattr(work().options, name) or ""
    values = list(labels)
    picked = st.selectbox(
        label, values, values.index(value), labels.__getitem__, key=work().key(f"{name}/{value}")
    )
    if picked != value:
        work().read_as(**{name: picked or None})
