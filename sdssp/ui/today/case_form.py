"""Adding, changing or cancelling a case by hand."""

from datetime import time
from typing import Any

import streamlit as st

from sdssp.actions import cases
from sdssp.actions.setup import read_setup
from sdssp.cases.case import Case
from sdssp.model import limits
from sdssp.reports.imports import story
from sdssp.ui.show import errors_shown, plain
from sdssp.ui.today.desk import current_desk, say

ON_THE_QUEUE = "None yet"


@st.dialog("Add a case", width="medium")
def add_case() -> None:
    with errors_shown():
        case_form(None)


def change_case() -> None:
    st.session_state.pop("today/found", None)
    _find_and_change()


@st.dialog("Change or cancel a case", width="medium")
def _find_and_change() -> None:
    case_id = st.text_input("Id of the case", placeholder="Type it, and press Enter")
    with errors_shown():
        # Kept while the form is open, so that saving notices another person's change.
        found = st.session_state.get("today/found")
        if not found or found.case_id != case_id.strip():
            found = st.session_state["today/found"] = cases.find_case(current_desk(), case_id)
        if found:
            case_form(found)
        elif case_id:
            st.info(plain(f"There is no case {case_id}. Check the id, or add the case."))


def case_form(old: Case | None) -> None:
    desk = current_desk()
    hospital = read_setup(desk)
    case = old or Case("", hospital.date_of(-1, desk.today), "", limits.DEFAULT_CASE_MINUTES)
    if old:
        st.caption(plain(story(cases.read_story(desk, old))))
    with st.form(f"today/case/{case.case_id}", border=False):
        left, right = st.columns(2)
        case_id = left.text_input(
            "Case id",
            case.case_id,
            disabled=bool(old),
            help="As in the scheduling system. Never a patient's name.",
        )
        day = right.date_input("Surgery date", case.surgery_date, format="YYYY-MM-DD")
        service = left.selectbox("Service", **_choice(hospital.owners, case.service), accept_new_options=True)
        surgeon = right.text_input("Surgeon code", case.surgeon)
        turnover = "with" if hospital.export.includes_turnover else "without"
        minutes = left.number_input(
            f"Minutes, {turnover} turnover", 1, limits.MAX_CASE_MINUTES, case.minutes, 15
        )
        priority = right.selectbox("Priority", **_choice(hospital.export.priorities, case.priority))
        room = left.selectbox(
            "Booked in room", **_choice(hospital.rooms, case.room), placeholder=ON_THE_QUEUE
        )
        start = right.time_input(
            "Start time", None if case.start is None else time(*divmod(case.start % 1440, 60))
        )
        if old and not old.origin.by_hand:
            st.caption(
                "Change it in the scheduling system too: "
                "the next export that lists the case has the last word."
            )
        with st.container(horizontal=True):
            save = st.form_submit_button("Save the case", type="primary")
            flip = old and st.form_submit_button(
                "Reinstate the case" if case.cancelled else "Cancel the case"
            )
    if old and flip:
        cases.change_case(desk, old, old._replace(cancelled=not old.cancelled))
        _finish(f"Case {old.case_id} is {'reinstated' if old.cancelled else 'cancelled'}.")
    if save and day is None:
        st.error("The surgery date is empty. Choose one.")
    elif save and day:
        facts = case._replace(case_id=case_id, surgery_date=day, service=service or "", surgeon=surgeon)
        facts = facts._replace(minutes=minutes, priority=priority or "", room=room or "")
        facts = facts._replace(start=start.hour * 60 + start.minute if start and room else None)
        saved = cases.change_case(desk, old, facts) if old else cases.add_case(desk, facts)
        back = " It is back on the queue." if case.not_keyed_in and saved.is_waiting else ""
        _finish(f"Case {saved.case_id} is saved.{back}")


def _choice(known: Any, current: str) -> dict[str, Any]:
    options = list(dict.fromkeys([*known, *filter(None, [current])]))
    return {"options": options, "index": options.index(current) if current else None}


def _finish(message: str) -> None:
    say(message)
    st.rerun()
