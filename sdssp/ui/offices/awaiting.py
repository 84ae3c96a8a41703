"""On the worklist: offices' requests, the asks that await an answer, and what came back."""

from functools import partial

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.offices.answers import accept_request, answer
from sdssp.actions.offices.sending import pass_request_on
from sdssp.hospital.correspondence.ask import Ask
from sdssp.reports.offices import worklist as words
from sdssp.reports.offices.asks import lapsing, mail_trouble, outcome
from sdssp.reports.offices.mails import as_text
from sdssp.reports.today.cautions import caution_sentences
from sdssp.reports.today.morning import Morning
from sdssp.scheduling.release import Why
from sdssp.ui.offices.asking import Wish, ask_button, take_back
from sdssp.ui.shared.context import act
from sdssp.ui.shared.layout import open_fold
from sdssp.ui.shared.show import plain
from sdssp.ui.today.deciding import LAST, remember
from sdssp.ui.today.paging import paged
from sdssp.ui.today.rows import as_caution, row

SHOWN = 5


def show_requests(morning: Morning) -> None:
    """A row for each request that awaits a scheduler."""
    for request in paged(morning.correspondence.requests, "today/request_page", SHOWN):
        _request_row(morning, request)


def show_asks(morning: Morning) -> None:
    """A fold with the asks that await an owner, and what came back lately."""
    asks = morning.correspondence
    if not (asks.awaited or asks.ended):
        return
    troubles = {mail_trouble(morning.mails.get(ask.key)) for ask in asks.awaited} - {""}
    label = words.asks_summary(asks) + (": some mail has not gone" if troubles else "")
    fold = open_fold(label, "today/asks", icon=":material/mail:", type="compact")
    if not fold:
        return
    with fold, st.container(gap="xsmall"):
        for ask in paged(asks.awaited, "today/awaited_page", SHOWN):
            hold = morning.schedule.hold_for(ask)
            text = f"**{plain(words.awaited_headline(ask, hold))}** {lapsing(ask) if hold else words.GONE}"
            with row(f"{text} {mail_caution(morning, ask)}", "asked", ask.key):
                answer_buttons(morning, ask, "today/awaited")
        for ask in paged(asks.ended, "today/ended_page", 2 * SHOWN):
            trouble = "" if ask.answered_on else mail_caution(morning, ask)
            st.markdown(f"{plain(outcome(ask, morning.schedule.today))} {trouble}")


def mail_caution(morning: Morning, ask: Ask) -> str:
    """Markdown that says so if the ask's mail has not gone."""
    trouble = mail_trouble(morning.mails.get(ask.key))
    return as_caution(trouble) if trouble else ""


def answer_buttons(morning: Morning, ask: Ask, key: str) -> None:
    """For an answer that comes by phone, and for taking the ask back."""
    key = f"{key}/{ask.key}"
    if morning.is_demo and ask.key in morning.mails:
        text = as_text(morning.mails[ask.key])
        st.popover("The mail", key=f"{key}/mail").code(text, language=None, wrap_lines=True)
    if morning.schedule.hold_for(ask):
        st.button("Said yes", f"{key}/yes", on_click=act, args=(_note_answer, ask, True))
        st.button("Said no", f"{key}/no", on_click=act, args=(_note_answer, ask, False))
    st.button("Withdraw", f"{key}/withdraw", on_click=act, args=(take_back, ask))


def _request_row(morning: Morning, request: Ask) -> None:
    hold, headline = morning.schedule.hold_for(request), words.request_headline(request)
    parts = [f"**{plain(headline)}**  \n", plain(words.request_reason(request, hold))]
    if hold:
        parts += map(as_caution, caution_sentences(hold.offer.cautions))
    key = f"today/request/{request.key}"
    with row(" ".join(parts), "ask" if hold and hold.offer.ask else "place", request.key):
        if hold and not hold.offer.ask:
            st.button("Accept request", f"{key}/accept", on_click=act, args=(_accept, request))
        elif hold and hold.offer.why != Why.REFUSED:
            send, place = (
                partial(pass_request_on, key=request.key),
                partial(_accept, request=request, agreed=True),
            )
            ask_button(
                Wish(headline, hold.offer, morning.schedule.hospital, send, place), key, morning.has_mail
            )
        st.button("Decline", f"{key}/decline", on_click=act, args=(take_back, request))


def _accept(context: Context, request: Ask, agreed: bool = False) -> None:
    remember([accept_request(context, request.key, agreed)])


def _note_answer(context: Context, ask: Ask, says_yes: bool) -> None:
    answered, placed = answer(context, ask.key, says_yes)
    if placed:
        remember([placed])
    else:
        st.session_state[LAST] = (outcome(answered, context.today),)
