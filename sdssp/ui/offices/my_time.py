"""The parts of My time: what awaits the office's answer, its requests, and its blocks."""

from datetime import date

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.offices.answers import answer
from sdssp.actions.offices.my_time import MyTime, give_up, read_offices
from sdssp.advice.own_blocks import OwnBlock
from sdssp.common.clock import clock
from sdssp.hospital.correspondence.ask import Ask
from sdssp.reports.offices import asks as words
from sdssp.reports.offices.mails import as_text
from sdssp.reports.offices.my_time import block_contents, block_headline, blocks_summary, fullness_bar
from sdssp.reports.shared.words import count, some
from sdssp.ui.offices.asking import take_back
from sdssp.ui.shared.context import act, current_context, manager_context, say
from sdssp.ui.shared.inputs import bound
from sdssp.ui.shared.layout import open_fold
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import errors_shown, plain
from sdssp.ui.shared.visitor import DEMO_OFFICE
from sdssp.ui.today.paging import paged
from sdssp.ui.today.rows import row

SHOWN, STEP_MINUTES = 8, 15


def choose_demo_office() -> None:
    """Let the demo's visitor be any office, here and in Find time."""
    offices = {office.address: office for office in read_offices(manager_context())}
    if not offices:
        return
    if st.session_state.get(lasting(DEMO_OFFICE)) not in offices:
        st.session_state[DEMO_OFFICE] = next(iter(offices))
    bound(
        st.selectbox,
        "You are the office of",
        st.session_state[DEMO_OFFICE],
        lambda address: st.session_state.update({DEMO_OFFICE: address}),
        options=sorted(offices),
        format_func=lambda address: some(offices[address].names, 2),
        width=320,
    )


def show_my_time(context: Context, mine: MyTime) -> None:
    """What needs the office first, and then its blocks."""
    today = context.today
    with st.container(gap="xsmall"):
        for ask in mine.asks:
            if ask.is_open(today):
                _ask_row(ask, with_owner=len(mine.office.owners) > 1)
        for opening in mine.openings:
            st.info(plain(f"{opening} The scheduling office has it on its list."))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(blocks_summary(mine.blocks), anchor=False, width="stretch")
        if mine.office.surgeons or mine.office.services:
            st.page_link("pages/find.py", label="Find and request more time", icon=":material/search:")
    with st.container(gap="xsmall"):
        for request in paged(mine.requests, "today/my_request_page", SHOWN):
            _request_row(request, today, request.key in mine.taken_back)
    with st.container(gap="xsmall"):
        for own in paged(mine.blocks, "today/my_block_page", SHOWN):
            _block_row(own, today, with_owner=len(mine.office.owners) > 1)
    answered = [words.outcome(ask, today) for ask in mine.asks if not ask.is_open(today)]
    if answered:
        st.caption(plain("\n".join(answered)))
    if mine.mails:
        fold = open_fold(f"The {count(len(mine.mails), 'mail')} that you would have had", "today/my_mail")
        if fold:
            for mail in mine.mails:
                fold.code(as_text(mail), language=None, wrap_lines=True)


def _ask_row(ask: Ask, with_owner: bool) -> None:
    question = f"{ask.owner}: {words.question(ask)}" if with_owner else words.question(ask)
    text = f"**{plain(question)}**  \n{words.consequences(ask)} {words.lapsing(ask)}"
    with row(text, "ask", ask.key):
        for label, says_yes in zip(words.answer_labels(ask), (True, False), strict=True):
            st.button(
                label, f"today/my_ask/{ask.key}/{says_yes}", on_click=act, args=(_answer, ask, says_yes)
            )


def _request_row(request: Ask, today: date, is_taken_back: bool) -> None:
    case = request.case_to_make
    headline = f"Requested{f' for {words.whose(case)}' if case else ''}: {words.time_of(request)}"
    state = words.request_state(request, today, is_taken_back)
    kind = "ask" if request.is_open(today) else "place" if request.state == "yes" else "ended"
    with row(f"**{plain(headline)}**  \n{plain(state)}", "ended" if is_taken_back else kind, request.key):
        if request.is_open(today):
            st.button("Withdraw", f"today/my_request/{request.key}", on_click=act, args=(take_back, request))


def _block_row(own: OwnBlock, today: date, with_owner: bool) -> None:
    headline = block_headline(own, with_owner)
    name = f"{own.date}/{own.block.room}/{own.block.start}"
    with row(f"**{plain(headline)}**  \n{plain(block_contents(own, today))}", "accepted", name):
        if own.is_known:
            st.html(fullness_bar(own), width=220)
        if st.button("Give up", f"today/give_up/{name}", disabled=not own.empty):
            _give_up(own, headline)


@st.dialog("Give time up")
def _give_up(own: OwnBlock, headline: str) -> None:
    block = own.block
    st.markdown(f"**{plain(headline)}**")
    times = [*range(block.start, block.end, STEP_MINUTES), block.end]
    start, end = st.select_slider("The time to give up", times, (block.start, block.end), clock)
    st.caption("Anyone may then book it. Booked cases stay. Only the scheduling office can give it back.")
    if st.button(f"Give up {clock(start)} to {clock(end)}", "today/give_up", type="primary"):
        with errors_shown():
            say(words.thanks(give_up(current_context(), own.date, block, start, end)))
            st.rerun()


def _answer(context: Context, ask: Ask, says_yes: bool) -> str:
    return words.thanks(answer(context, ask.key, says_yes)[0])
