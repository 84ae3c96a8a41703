"""The earliest time, the calendar of the range, and the options to take."""

from functools import partial

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.finding import Answer, TimeWanted, take_option
from sdssp.actions.offices.sending import ask_for_option, request_option
from sdssp.common.clock import short_date
from sdssp.common.roles import Role
from sdssp.hospital.case import Case
from sdssp.reports.find import options as words
from sdssp.reports.offices.asks import time_of
from sdssp.reports.shared.words import count
from sdssp.reports.today.worklist import asking, offer_notes, offer_place
from sdssp.scheduling.offers import Offer
from sdssp.ui.find.calendar import choose_date
from sdssp.ui.find.link import link
from sdssp.ui.find.question import PAGE
from sdssp.ui.offices.asking import Wish, ask_button, take_back
from sdssp.ui.shared.context import act, say
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.show import plain, show_warnings
from sdssp.ui.today.deciding import LAST, undo
from sdssp.ui.today.paging import paged
from sdssp.ui.today.rows import row

SHOWN = 8
CHOSEN = "today/chosen_option"


def take_chosen(question: TimeWanted | None) -> None:
    """Take the option that was clicked, unless the click came together with an edit of the search."""
    if chosen := st.session_state.pop(CHOSEN, None):
        answered, action = chosen
        if answered == question:
            act(*action)
        else:
            say("The search has changed, so nothing was taken. Choose from the new options.", "error")
        st.rerun()


def show_answer(context: Context, question: TimeWanted, answer: Answer) -> None:
    """The answer in a sentence, and then the calendar beside the options."""
    found, may_take = answer.found, context.person.may(Role.SCHEDULER)
    may_request = context.office(answer.hospital).books_for(found.wanted.surgeon, found.wanted.service)
    with st.container():
        show_warnings(answer.warnings)
        st.subheader(plain(words.answer(found)), anchor=False)
        if alternative := words.alternative(found):
            st.write(plain(alternative))
    dates, options = beside("find", [1, 1])
    with dates:
        chosen = choose_date(found)
        with st.expander("Send this search as a link", type="compact"):
            st.code(link(), language=None, wrap_lines=True)
    with options, st.container(gap="xsmall"):
        shown = chosen.options if chosen else found.options
        for offer in paged(shown, PAGE, SHOWN):
            _option_row(context, question, answer, offer, may_request)
        if not shown:
            for searched in [chosen] if chosen else words.empty_dates(found)[:SHOWN]:
                st.markdown(
                    f"**{short_date(searched.day)}:** {plain(words.why_nothing(searched, found.wanted))}"
                )
    if not (may_take or may_request):
        st.caption("Nothing is held for you. To take an option, call the scheduling office.")
    for note in answer.small_print:
        st.caption(plain(note))


def _option_row(
    context: Context, question: TimeWanted, answer: Answer, offer: Offer, may_request: bool
) -> None:
    may_take = context.person.may(Role.SCHEDULER)
    wanted, day = answer.found.wanted, short_date(offer.date)
    cautions = words.option_cautions(offer)
    parts = [
        f"**{day}, {plain(offer_place(offer))}**  \n",
        plain(words.option_details(offer)),
        *(f":orange-background[{plain(caution)}]" for caution in cautions),
        *map(plain, offer_notes(offer, answer.hospital)),
    ]
    name = f"{offer.date}/{offer.block.room}/{offer.block.start}/{offer.start}"
    kind = "hold" if offer.is_held_by_choice else "place"
    with row(" ".join(parts), "ask" if offer.ask else kind, name):
        choose = partial(_choose, question)
        if may_take and offer.ask:
            headline = " ".join([f"{asking(offer)} on {day}.", *cautions])
            send = partial(ask_for_option, wanted=wanted, seen=offer)
            wish = Wish(headline, offer, answer.hospital, send, partial(_take, wanted=wanted, offer=offer))
            ask_button(wish, f"today/take/ask/{name}", context.has_mail, run=choose)
        elif may_take:
            label = "Take anyway" if offer.takes_advised or offer.is_held_by_choice else "Take"
            st.button(label, f"today/take/{name}", on_click=choose, args=(_take, wanted, offer))
        elif may_request:
            st.button(
                "Request", f"today/take/request/{name}", on_click=choose, args=(_request, wanted, offer)
            )


def _choose(question: TimeWanted, *action: object) -> None:
    st.session_state[CHOSEN] = question, action


def _request(context: Context, wanted: Case, offer: Offer) -> None:
    request = request_option(context, wanted, offer)
    done = f"Requested {time_of(request)}. It is held for you, and My time will show the answer."
    st.session_state[LAST] = done, take_back, request


def _take(context: Context, wanted: Case, offer: Offer) -> None:
    case = take_option(context, wanted, offer)
    where = f"{offer_place(offer)} on {short_date(offer.date)}"
    done = f'Took {where}, as case {case.case_id}. See "To key in" on Today.'
    if offer.takes_advised:
        done += f" The advice has changed for {count(offer.takes_advised, 'waiting case')}."
    st.session_state[LAST] = done, undo, [case]
