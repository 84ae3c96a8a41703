"""The earliest time, the calendar of the range, and the options to take."""

from functools import partial

import streamlit as st

from sdssp.actions.cases import change_case
from sdssp.actions.context import Context
from sdssp.actions.finding import Answer, TimeWanted, take_option
from sdssp.common.clock import short_date
from sdssp.common.roles import Role
from sdssp.hospital.case import Case
from sdssp.reports.find import options as words
from sdssp.reports.shared.words import count
from sdssp.reports.today.worklist import asking, offer_place
from sdssp.scheduling.offers import Offer
from sdssp.ui.find.question import PAGE, link
from sdssp.ui.shared.context import act, say
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.show import plain, show_warnings
from sdssp.ui.today.deciding import LAST, ask_owner
from sdssp.ui.today.paging import paged
from sdssp.ui.today.rows import row

SHOWN = 8
CHOSEN = "today/chosen_option"


def take_chosen(question: TimeWanted | None) -> None:
    """A click can come together with an edit of the search, and its option then answers the old search."""
    if chosen := st.session_state.pop(CHOSEN, None):
        answered, wanted, offer = chosen
        if answered == question:
            act(_take, wanted, offer)
        else:
            say("The search has changed, so nothing was taken. Choose from the new options.", "error")
        st.rerun()


def show_answer(context: Context, question: TimeWanted, answer: Answer) -> None:
    found, may_take = answer.found, context.person.may(Role.SCHEDULER)
    with st.container():
        show_warnings(answer.warnings)
        st.subheader(plain(words.answer(found)), anchor=False)
        if alternative := words.alternative(found):
            st.write(plain(alternative))
    dates, options = beside("find", [1, 1])
    with dates:
        st.html(words.calendar_html(found))
        if empty := words.empty_dates(found):
            with st.expander(f"Why there is nothing on {count(len(empty), 'date')}", not found.options):
                lines = (
                    f"{short_date(searched.day)}: {words.why_nothing(searched, found.wanted)}"
                    for searched in empty
                )
                st.markdown(plain("\n".join(lines)))
        with st.expander("Send this search as a link"):
            st.code(link(), language=None, wrap_lines=True)
    with options, st.container(gap="xsmall"):
        for offer in paged(found.options, PAGE, SHOWN):
            _option_row(question, answer, offer, may_take)
    if not may_take:
        st.caption("Nothing is held for you. To take an option, call the scheduling office.")
    for note in answer.small_print:
        st.caption(plain(note))


def _option_row(question: TimeWanted, answer: Answer, offer: Offer, may_take: bool) -> None:
    wanted, day = answer.found.wanted, short_date(offer.date)
    text = f"**{day}, {plain(offer_place(offer))}**  \n{plain(words.option_details(offer, answer.hospital))}"
    name = f"{offer.date}/{offer.block.room}/{offer.block.start}/{offer.start}"
    with row(text, "ask" if offer.ask else "place", name):
        if may_take and not offer.ask:
            chosen = {CHOSEN: (question, wanted, offer)}
            st.button("Take", f"today/take/{name}", on_click=st.session_state.update, args=(chosen,))
        elif may_take and st.button("Ask", f"today/take/ask/{name}"):
            ask_owner(
                f"{asking(offer)} on {day}.",
                offer,
                answer.hospital,
                partial(_take, wanted=wanted, offer=offer),
            )


def _take(context: Context, wanted: Case, offer: Offer) -> None:
    case = take_option(context, wanted, offer)
    where = f"{offer_place(offer)} on {short_date(offer.date)}"
    st.session_state[LAST] = (
        f'Took {where}, as case {case.case_id}. See "To key in" on Today.',
        _give_back,
        case,
    )


def _give_back(context: Context, case: Case) -> None:
    st.session_state.pop(LAST, None)
    change_case(context, case, case._replace(cancelled=True))
    st.toast(plain(f"Case {case.case_id} is cancelled, and its time is free again."))
