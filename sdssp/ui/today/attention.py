"""What heads the worklist: conflicts, and what the last export changed or left out."""

import streamlit as st

from sdssp.actions.cases import settle_duplicate, settle_missing
from sdssp.actions.morning import Morning
from sdssp.common.clock import short_date
from sdssp.hospital.case import Case
from sdssp.reports.shared.words import count
from sdssp.reports.today.alerts import duplicate_question, freed_sentence
from sdssp.reports.today.conflicts import case_label, conflict_sentence
from sdssp.scheduling.conflicts import Conflict
from sdssp.ui.shared.context import act
from sdssp.ui.shared.show import plain
from sdssp.ui.today import case_form
from sdssp.ui.today.deciding import undo
from sdssp.ui.today.paging import paged
from sdssp.ui.today.rows import row

SHOWN = 5


def show_attention(morning: Morning) -> None:
    worklist = morning.worklist
    if worklist.conflicts:
        _conflicts(worklist.conflicts)
    if alerts := morning.alerts:
        st.warning(plain("\n".join(alerts)))
    if missing := worklist.missing:
        title = f"Missing from the last export: {count(len(missing), 'case')} to confirm"
        with st.expander(title, len(missing) <= SHOWN, icon=":material/help:"), st.container(gap="xsmall"):
            _confirm_missing(missing)
    if duplicates := morning.duplicates:
        title = f"Added by hand, and perhaps now in the export: {count(len(duplicates), 'case')} to confirm"
        with st.expander(title, True, icon=":material/help:"), st.container(gap="xsmall"):
            _confirm_duplicates(duplicates)
    if freed := worklist.freed:
        title = f"Time freed by {count(len(freed), 'cancellation')} could take other cases"
        with st.expander(title, icon=":material/event_available:"):
            for freed_time in paged(freed, "today/freed_page", SHOWN):
                st.write(plain(freed_sentence(freed_time)))


def _conflicts(conflicts: list[Conflict]) -> None:
    title = f"{count(len(conflicts), 'conflict')} among booked and accepted cases"
    with st.expander(f":red[**{title}**]", True, icon=":material/error:"), st.container(gap="xsmall"):
        for number, conflict in paged(list(enumerate(conflicts)), "today/conflict_page", SHOWN):
            case, key = (
                conflict.assignment.case,
                f"today/conflict/{number}/{conflict.assignment.case.key}",
            )
            with row(plain(conflict_sentence(conflict)), "conflict", key):
                if case.not_keyed_in:
                    label = "Undo the moves" if case.is_to_move else "Back on the queue"
                    st.button(label, key, on_click=act, args=(undo, [case]))
                elif st.button("Change", key):
                    case_form.change_case(case)


def _confirm_duplicates(duplicates: list[tuple[Case, Case]]) -> None:
    st.write("Until you answer, each pair counts as one case: the export's.")
    for typed, real in paged(duplicates, "today/duplicate_page", SHOWN):
        with row(plain(duplicate_question(typed, real)), "duplicate", typed.key):
            for label, is_same in (("One case", True), ("Two cases", False)):
                key = f"today/{label}/{typed.key}"
                st.button(label, key, on_click=act, args=(settle_duplicate, typed, is_same))


def _confirm_missing(missing: list[Case]) -> None:
    st.write("Each keeps its time until you confirm that it is gone.")
    for case in paged(missing, "today/missing_page", SHOWN):
        where = f"{short_date(case.surgery_date)}, {case.where or 'waiting'}: {case_label(case)}"
        with row(plain(where), "missing", case.key):
            for label, gone in (("It is gone", True), ("Keep it", False)):
                key = f"today/{label}/{case.key}"
                st.button(label, key, on_click=act, args=(settle_missing, [case], gone))
    if len(missing) > 1:
        st.button(f"All {len(missing):,} are gone", on_click=act, args=(settle_missing, missing, True))
