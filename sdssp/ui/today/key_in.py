"""The To key in tab."""

import streamlit as st

from sdssp.advice.key_in import Step
from sdssp.reports.shared.words import count
from sdssp.reports.today import key_in as words
from sdssp.reports.today.brief import step_line
from sdssp.reports.today.morning import Morning
from sdssp.ui.shared.context import act
from sdssp.ui.shared.show import plain
from sdssp.ui.today import deciding
from sdssp.ui.today.paging import paged
from sdssp.ui.today.rows import line_row, under_dates
from sdssp.ui.today.tab_head import show_downloads, tab_head


def show_key_in(morning: Morning) -> None:
    """What to type into the scheduling system, in an order that it will take."""
    key_in = morning.worklist.key_in
    for warning in words.left_out(key_in):
        st.warning(plain(warning))
    if not key_in.steps:
        tab_head("Nothing to key in.")
        st.write("Cases that you accept are listed here until an export shows them in their room.")
        return
    with tab_head(f"Key {count(len(key_in.cases), 'case')} into the scheduling system."):
        show_downloads(morning)
    st.caption(
        "Work from the top. Each holds its time, and leaves this list when an export shows it in its room."
    )
    with st.container(gap="xxsmall"):
        page = paged(key_in.steps, "today/key_in_page")
        for step in under_dates(page, lambda step: step.case.surgery_date, morning.schedule):
            _step_row(morning, step)


def _step_row(morning: Morning, step: Step) -> None:
    case, line = step.case, step_line(step, morning.schedule)
    if step.takes_out:
        line_row(line, "take_out", case.key)
        return
    with line_row(line, "accepted", case.key):
        st.button("Undo", f"today/undo/{case.key}", on_click=act, args=(deciding.undo, [case]))
