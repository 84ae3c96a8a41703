"""Sending an ask: in one click by mail, or else from a dialog with the message and the owner's answers."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.offices.answers import withdraw
from sdssp.common.clock import short_date
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.hospital import Hospital
from sdssp.reports.offices.asks import lapsing
from sdssp.reports.offices.mails import ask_mail, mailto
from sdssp.reports.today.cautions import caution_sentences
from sdssp.reports.today.worklist import ask_message
from sdssp.scheduling.holds import ask_for
from sdssp.scheduling.offers import Offer
from sdssp.ui.shared.context import act, current_context
from sdssp.ui.shared.show import errors_shown, plain
from sdssp.ui.today.deciding import LAST, note_answer


@dataclass(frozen=True)
class Wish:
    """Time for which an owner must be asked, and the actions that follow."""

    headline: str
    offer: Offer
    hospital: Hospital
    send: Callable[..., Ask]  # of a context and `by_mail`
    place: Callable[[Context], object]  # on a yes by word of mouth


def ask_button(
    wish: Wish, key: str, may_mail: bool, names_date: bool = False, run: Callable[..., None] = act
) -> None:
    """The row's button. `run` is its callback, and takes what `act` takes."""
    date = f" for {short_date(wish.offer.date)}" if names_date else ""
    if may_mail and wish.hospital.directory.addresses_of(wish.offer.block.owner):
        st.button(f"Send ask{date}", f"{key}/send", on_click=run, args=(_send, wish, True))
    elif st.button(f"Ask{date}", key):
        _ask_by_hand(wish)


@st.dialog("Ask the owner first", width="medium")
def _ask_by_hand(wish: Wish) -> None:
    offer, hospital, context = wish.offer, wish.hospital, current_context()
    st.markdown(f"**{plain(wish.headline)}**")
    for caution in caution_sentences(offer.cautions):
        st.warning(plain(caution), icon=":material/warning:")
    st.code(ask_message(offer, hospital), language=None, wrap_lines=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        link = mailto(ask_mail(ask_for(offer, hospital, context.today), offer, hospital))
        st.link_button("Write the mail", link, icon=":material/mail:")
        is_sent = st.button("Mark as sent")
        st.caption("The time is then held until they answer.", width="content")
    st.write(plain(f"Or has {offer.ask} answered already?"))
    with st.container(horizontal=True):
        yes = st.button("Yes: place the case", type="primary")
        no, gives_up = st.button("No: keep the block"), st.button("Give up the whole block")
    if is_sent or yes or no or gives_up:
        with errors_shown():
            if is_sent:
                _send(context, wish, by_mail=False)
            elif yes:
                wish.place(context)
            else:
                note_answer(context, offer.date, offer.block, gives_up)
            st.rerun()


def _send(context: Context, wish: Wish, by_mail: bool) -> None:
    ask = wish.send(context, by_mail=by_mail)
    done = f"Asked {ask.owner}, and the time is held. {lapsing(ask)}"
    if by_mail and context.is_demo:
        done += " The demo sends no mail: My time shows it."
    # Taking back the ask for an office's request would decline that.
    st.session_state[LAST] = (done,) if ask.requester else (done, take_back, ask)


def take_back(context: Context, ask: Ask) -> None:
    """Withdraw an ask or a request, or decline another's request."""
    st.session_state.pop(LAST, None)
    withdraw(context, ask.key)
    st.toast("The time is no longer held.")
