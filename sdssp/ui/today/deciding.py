"""Accepting, choosing another room, holding and undoing."""

from collections.abc import Sequence

import streamlit as st

from sdssp.actions import decisions
from sdssp.actions.desk import Desk
from sdssp.cases.case import Case
from sdssp.model import limits
from sdssp.model.times import short_date
from sdssp.reports import worklist as words
from sdssp.reports.words import count, duration
from sdssp.schedule.offers import Offer
from sdssp.schedule.worklist import Advice
from sdssp.ui.show import errors_shown, plain
from sdssp.ui.today.case_form import case_form
from sdssp.ui.today.desk import act, current_desk

LAST = "today/last_decision"


def accept(desk: Desk, advice: Sequence[Advice]) -> None:
    _remember(decisions.accept(desk, advice))


def undo(desk: Desk, cases: Sequence[Case]) -> None:
    st.session_state.pop(LAST, None)
    decisions.undo(desk, cases)
    st.toast(plain(f"Back on the queue: {_named(cases)}."))


def last_decision() -> None:
    """What was just done, with its undo, in view however far the list is scrolled."""
    if cases := st.session_state.get(LAST):
        done = f"Held {_named(cases)} for today."
        if cases[0].decision.room:
            where = f" in {cases[0].decision.room}" if len(cases) == 1 else ""
            done = f'Accepted {_named(cases)}{where}. See "To key in".'
        with st.bottom, st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":green[:material/check_circle:] {plain(done)}", width="content")
            st.button("Undo", on_click=act, args=(undo, cases), key="today/undo")


@st.dialog("Options for this case", width="medium")
def decide_otherwise(advice: Advice, offers: list[Offer], has_start_times: bool) -> None:
    st.markdown(f"The advice: **{plain(words.headline(advice))}**")
    room, hold, change = st.tabs(["Choose a room", "Hold", "Change or cancel"])
    with room, errors_shown():
        _choose_room(advice, offers, has_start_times)
    with hold, errors_shown(), st.form("today/hold", border=False):
        reason = st.text_input("Reason", max_chars=limits.MAX_REASON_LENGTH)
        st.caption("The hold lasts for today. The reason is stored, so leave out anything about the patient.")
        if st.form_submit_button("Hold for today", type="primary"):
            _remember([decisions.hold(current_desk(), advice, reason)])
            st.rerun()
    with change, errors_shown():
        case_form(advice.case)


def _choose_room(advice: Advice, offers: list[Offer], has_start_times: bool) -> None:
    if not offers:
        st.write(f"The case fits no room on {short_date(advice.case.surgery_date)}. You can change its date.")
        return
    offer = offers[st.selectbox("Room", range(len(offers)), format_func=lambda index: _label(offers[index]))]
    st.write(plain(" ".join([words.ground(offer), *words.offer_cautions(offer, has_start_times)])))
    if st.button("Place it there", type="primary"):
        _remember([decisions.place_in(current_desk(), advice, offer)])
        st.rerun()


def _label(offer: Offer) -> str:
    state = "free to give" if offer.offered else "reserved"
    return (
        f"{words.room_and_time(offer)}: {offer.block.owner or 'open time'}, "
        f"{duration(offer.open_minutes)} open, {state}"
    )


def _remember(cases: list[Case]) -> None:
    st.session_state[LAST] = cases


def _named(cases: Sequence[Case]) -> str:
    return f"case {cases[0].case_id}" if len(cases) == 1 else count(len(cases), "case")
