"""What heads the worklist: overbookings, and what the last export changed or left out."""

import streamlit as st

from sdssp.actions.cases import settle_missing
from sdssp.cases.case import Case
from sdssp.model.times import short_date
from sdssp.reports import worklist as words
from sdssp.reports.words import count
from sdssp.schedule.worklist import Worklist
from sdssp.ui.show import plain
from sdssp.ui.today.deciding import undo
from sdssp.ui.today.desk import act
from sdssp.ui.today.paging import paged
from sdssp.ui.today.rows import row

SHOWN = 5


def show_attention(worklist: Worklist) -> None:
    for case in paged(worklist.overbooked, "today/overbooked_page", SHOWN):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.error(plain(words.overbooking(case)))
            st.button("Back on the queue", f"today/free/{case.case_id}", on_click=act, args=(undo, [case]))
    if worklist.overruled:
        st.warning(plain("\n".join(map(words.overruling, worklist.overruled))))
    if missing := worklist.missing:
        title = f"Missing from the last export: {count(len(missing), 'case')} to confirm"
        with st.expander(title, len(missing) <= SHOWN, icon=":material/help:"), st.container(gap="xsmall"):
            _confirm_missing(missing)


def _confirm_missing(missing: list[Case]) -> None:
    st.write("Each keeps its time until you confirm that it is gone.")
    for case in paged(missing, "today/missing_page", SHOWN):
        where = f"{short_date(case.surgery_date)}, {case.where or 'waiting'}: {words.case_label(case)}"
        with row(plain(where), "missing", case.case_id):
            for label, gone in (("It is gone", True), ("Keep it", False)):
                key = f"today/{label}/{case.case_id}"
                st.button(label, key, on_click=act, args=(settle_missing, [case], gone))
    if len(missing) > 1:
        st.button(f"All {len(missing):,} are gone", on_click=act, args=(settle_missing, missing, True))
