"""What heads the worklist: conflicts, and what the last export changed, left out or left in doubt."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.actions.cases import settle_doubt, settle_duplicate, settle_missing
from sdssp.common import limits
from sdssp.hospital.case import Case
from sdssp.hospital.doubt import DoubtKind
from sdssp.reports.shared.words import count
from sdssp.reports.today.alerts import duplicate_question, freed_sentence
from sdssp.reports.today.conflicts import conflict_sentence
from sdssp.reports.today.doubts import SEEMS_FILTERED, SETTLED_ON_TODAY, case_and_place, doubt_sentence
from sdssp.reports.today.morning import Morning
from sdssp.scheduling.cautions import gives_lengths
from sdssp.scheduling.conflicts import Conflict
from sdssp.scheduling.schedule import Schedule
from sdssp.ui.shared.context import act
from sdssp.ui.shared.show import plain
from sdssp.ui.today import case_form
from sdssp.ui.today.deciding import undo
from sdssp.ui.today.paging import paged
from sdssp.ui.today.rows import row

SHOWN = 5


def show_attention(morning: Morning) -> None:
    """Show all that needs a person's answer before the advice can be trusted."""
    worklist = morning.worklist
    if worklist.conflicts:
        _conflicts(worklist.conflicts)
    if alerts := morning.alerts:
        st.warning(plain("\n".join(alerts)))
    if missing := worklist.missing:
        title = f"Missing from the last export: {count(len(missing), 'case')} to confirm"
        with _fold(title, "help", is_open=len(missing) <= SHOWN):
            _confirm_missing(missing)
    if duplicates := morning.duplicates:
        title = f"Added by hand, and perhaps now in the export: {count(len(duplicates), 'case')} to confirm"
        with _fold(title, "help", is_open=True):
            _confirm_duplicates(duplicates)
    _doubts(morning.schedule)
    if freed := worklist.freed:
        title = f"Time freed by {count(len(freed), 'cancellation')} could take other cases"
        with _fold(title, "event_available"):
            for freed_time in paged(freed, "today/freed_page", SHOWN):
                st.write(plain(freed_sentence(freed_time)))


def _fold(title: str, icon: str, is_open: bool = False) -> DeltaGenerator:
    return st.expander(title, is_open, icon=f":material/{icon}:", type="compact").container(gap="xxsmall")


def _conflicts(conflicts: list[Conflict]) -> None:
    title = f"{count(len(conflicts), 'conflict')} among booked and accepted cases"
    with _fold(f":red[**{title}**]", "error", is_open=True):
        for number, conflict in paged(list(enumerate(conflicts)), "today/conflict_page", SHOWN):
            case = conflict.assignment.case
            key = f"today/conflict/{number}/{case.key}"
            with row(plain(conflict_sentence(conflict)), "conflict", key):
                if case.not_keyed_in:
                    st.button(_undo_label(case), key, on_click=act, args=(undo, [case]))
                can_change = case.origin.by_hand or not case.not_keyed_in
                if can_change and st.button("Change", f"{key}/change" if case.not_keyed_in else key):
                    case_form.change_case(case)


def _undo_label(case: Case) -> str:
    if case.old_place:
        return "Undo the moves"
    return "Give the time back" if case.is_taken_option else "Back on the queue"


def _doubts(schedule: Schedule) -> None:
    doubts = [doubt for doubt in schedule.doubts if doubt.kind in SETTLED_ON_TODAY]
    if not gives_lengths(schedule.hospital):  # which is said once
        doubts = [doubt for doubt in doubts if doubt.kind != DoubtKind.ASSUMED_LENGTH]
    if not doubts:
        return
    cases = {case.key: case for case in schedule.all_cases()}
    title = f"The export leaves {count(len(doubts), 'doubt')} to check"
    with _fold(title, "help"):
        for doubt in paged(doubts, "today/doubt_page", SHOWN):
            case = cases.get(doubt.case_key)
            key = f"today/doubt/{doubt.kind.name}/{doubt.first}/{doubt.case_key}/{doubt.detail}"
            with row(plain(doubt_sentence(doubt, case)), "check", key):
                if doubt.kind != DoubtKind.BOOKED_TWICE:
                    label = "It is right" if case else "I have checked"
                    st.button(label, key, on_click=act, args=(settle_doubt, doubt))
                if case and st.button("Change", f"{key}/change"):
                    case_form.change_case(case)


def _confirm_duplicates(duplicates: list[tuple[Case, Case]]) -> None:
    st.write("Until you answer, each pair counts as one case: the export's.")
    for typed, real in paged(duplicates, "today/duplicate_page", SHOWN):
        with row(plain(duplicate_question(typed, real)), "duplicate", typed.key):
            for label, is_same in (("One case", True), ("Two cases", False)):
                key = f"today/{label}/{typed.key}"
                st.button(label, key, on_click=act, args=(settle_duplicate, typed, is_same))


def _confirm_missing(missing: list[Case]) -> None:
    are_many = len(missing) > limits.FEW_MISSING
    if are_many:
        st.write(SEEMS_FILTERED)
    st.write("A booked case keeps its time, and a waiting one is held, until you confirm.")
    for case in paged(missing, "today/missing_page", SHOWN):
        with row(plain(case_and_place(case)), "missing", case.key):
            for label, gone in (("It is gone", True), ("Keep it", False)):
                key = f"today/{label}/{case.key}"
                st.button(label, key, on_click=act, args=(settle_missing, [case], gone))
    if are_many:
        _cancel_many(missing)
    elif len(missing) > 1:
        st.button(f"All {len(missing):,} are gone", on_click=act, args=(settle_missing, missing, True))


def _cancel_many(missing: list[Case]) -> None:
    def cancel_all() -> None:
        act(settle_missing, missing, True, st.session_state["today/missing_number"])

    with st.popover("They really are all gone"), st.form("today/cancel_missing", True, border=False):
        st.text_input(
            f"To cancel all {len(missing):,} and free their time, type that number",
            key="today/missing_number",
        )
        st.form_submit_button(f"Cancel {len(missing):,} cases", on_click=cancel_all)
