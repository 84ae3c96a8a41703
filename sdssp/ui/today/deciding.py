"""Accepting, asking, choosing another room, holding and undoing."""

from collections.abc import Sequence
from datetime import date

import streamlit as st

from sdssp.actions import decisions
from sdssp.actions.context import Context
from sdssp.advice.worklist import Advice
from sdssp.common import limits
from sdssp.common.clock import short_date
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.changes.block_change import DatedDecision
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.words import count, duration
from sdssp.reports.today import worklist as words
from sdssp.reports.today.conflicts import room_and_time
from sdssp.scheduling.offers import Offer
from sdssp.ui.shared.context import act, current_context
from sdssp.ui.shared.show import errors_shown, plain
from sdssp.ui.today.case_form import case_form

LAST = "today/last_decision"


def accept(context: Context, advice: Sequence[Advice]) -> None:
    """Take this advice, and offer to undo it."""
    remember(decisions.accept(context, advice))


def undo(context: Context, cases: Sequence[Case]) -> None:
    """Take these decisions back, and say what that did."""
    st.session_state.pop(LAST, None)
    undone = decisions.undo(context, cases)
    cancelled = [case for case in undone if case.is_taken_option and not case.old_place]
    moves = [case for case in undone if case.old_place]
    queued = [case for case in undone if case not in cancelled and case not in moves]
    said = [f"Back on the queue: {_named(queued)}."] if queued else []
    if cancelled:
        said.append(f"Cancelled, and its time is free again: {_named(cancelled)}.")
    if moves:
        said.append(f"Dropped {count(len(moves), 'move')}.")
    st.toast(plain(" ".join(said)))


def move_to_date(context: Context, advice: Advice) -> None:
    """Accept the case on the other date that its row offers."""
    remember([decisions.move_to_date(context, advice, advice.other_dates[0])])


def note_answer(context: Context, surgery: date, block: WeeklyBlock, gives_up: bool) -> None:
    """Note that an owner keeps a block or gives it up, and offer to undo that."""
    noted = decisions.note_answer(context, surgery, block, gives_up)
    what = f"its block in {block.room} on {short_date(surgery)}"
    said = (
        f"{block.owner} gives up {what}."
        if gives_up
        else f"{block.owner} keeps {what} until its release day."
    )
    st.session_state[LAST] = said, _take_back, noted


def last_decision() -> None:
    """What was just done, with its undo if it has one, in view however far the list is scrolled."""
    if LAST in st.session_state:
        done, *undoing = st.session_state[LAST]
        with st.bottom, st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":green[:material/check_circle:] {plain(done)}", width="content")
            if undoing:
                st.button("Undo", on_click=act, args=tuple(undoing), key="today/undo")


@st.dialog("Options for this case", width="medium")
def decide_otherwise(advice: Advice, offers: list[Offer], hospital: Hospital) -> None:
    """A dialog to choose another room, hold the case, or change it."""
    st.markdown(f"The advice: **{plain(words.headline(advice))}**")
    room, hold, change = st.tabs(["Choose a room", "Hold", "Change or cancel"])
    with room, errors_shown():
        _choose_room(advice, offers, hospital)
    with hold, errors_shown(), st.form("today/hold", border=False):
        reason = st.text_input("Reason", max_chars=limits.MAX_REASON_LENGTH)
        st.caption("The hold lasts for today. The reason is stored, so leave out anything about the patient.")
        if st.form_submit_button("Hold for today", type="primary"):
            remember([decisions.hold(current_context(), advice, reason)])
            st.rerun()
    with change, errors_shown():
        case_form(advice.case)


def _choose_room(advice: Advice, offers: list[Offer], hospital: Hospital) -> None:
    if not offers:
        day = short_date(advice.case.surgery_date)
        st.write(
            f"No room can take the case on {day}. Under Change or cancel you can move it, or overrule that."
        )
        return
    offer = offers[st.selectbox("Room", range(len(offers)), format_func=lambda index: _label(offers[index]))]
    st.write(plain(" ".join([words.ground(offer), *words.offer_cautions(offer, hospital, advice.case.key)])))
    if offer.is_held_by_choice:
        st.info(plain(f"{offer.block.owner}'s release day has passed, so you may place it without asking."))
    elif offer.ask or not offer.offered:
        st.warning(
            plain(f"This is {offer.block.owner}'s time, and is not released. Place it only if they agree.")
        )
    if st.button("Place it there", type="primary"):
        remember([decisions.place_in(current_context(), advice, offer)])
        st.rerun()


def _label(offer: Offer) -> str:
    if offer.offered:
        state = "ask first" if offer.ask else "free to give"
    else:
        state = "released, but better held" if offer.is_held_by_choice else "reserved"
    if offer.cautions:
        state += ", check first"
    return (
        f"{words.offer_place(offer)}: {offer.block.owner or 'open time'}, "
        f"{duration(offer.open_minutes)} open, {state}"
    )


def remember(cases: list[Case]) -> None:
    """Say that these cases were accepted or held, and offer to undo that."""
    done = f"Held {_named(cases)} for today."
    decision = cases[0].decision
    if decision.room:
        where = f" in {room_and_time(decision.room, decision.start)}" if len(cases) == 1 else ""
        where += f" on {short_date(cases[0].surgery_date)}" if decision.asked_date else ""
        done = f'Accepted {_named(cases)}{where}. See "To key in".'
    st.session_state[LAST] = done, undo, cases


def _take_back(context: Context, answer: DatedDecision) -> None:
    st.session_state.pop(LAST, None)
    decisions.take_back_answer(context, answer)


def _named(cases: Sequence[Case]) -> str:
    return f"case {cases[0].case_id}" if len(cases) == 1 else count(len(cases), "case")
