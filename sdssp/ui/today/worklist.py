"""The Worklist tab."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from sdssp.actions.offices.sending import send_ask
from sdssp.advice.worklist import Advice
from sdssp.common.clock import short_date
from sdssp.reports.offices.asks import mail_trouble
from sdssp.reports.today import worklist as words
from sdssp.reports.today.brief import advice_line
from sdssp.reports.today.conflicts import case_label
from sdssp.reports.today.make_room import NO_MOVES_HELP
from sdssp.reports.today.morning import Morning
from sdssp.scheduling.holds import earlier_asks, has_reached
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.release import Why
from sdssp.ui.offices.asking import Wish, ask_button
from sdssp.ui.offices.awaiting import answer_buttons, show_asks, show_requests
from sdssp.ui.shared.context import act
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import plain
from sdssp.ui.today import case_form, deciding
from sdssp.ui.today.attention import show_attention
from sdssp.ui.today.making_room import no_moves_help, propose_moves
from sdssp.ui.today.other_date import propose_date
from sdssp.ui.today.paging import paged, turn_to
from sdssp.ui.today.rows import line_row, under_dates
from sdssp.ui.today.tab_head import show_downloads, tab_head

ALL = "All"
PAGE = "today/page"


def show_worklist(morning: Morning) -> None:
    """The answer, what needs attention, and then a row of advice for each waiting case."""
    worklist = morning.worklist
    case_form.reopen_unsent()
    head = tab_head(
        words.summary(worklist) if morning.schedule.cases else "No case is known yet for the coming dates."
    )
    with st.container(gap="xsmall"):
        show_requests(morning)
        show_attention(morning)
        show_asks(morning)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        shown = _filtered(worklist.advice) if worklist.advice else []
        if st.button("Add a case", icon=":material/add:"):
            case_form.add_case()
        if st.button("Change a case", icon=":material/edit:"):
            case_form.change_case()
    with head:
        _accept_all(shown, len(worklist.to_accept))
        if morning.schedule.cases:
            show_downloads(morning)
    with st.container(gap="xxsmall"):
        for advice in under_dates(
            paged(shown, PAGE), lambda advice: advice.case.surgery_date, morning.schedule
        ):
            _advice_row(morning, advice)
    if worklist.advice and not shown:
        st.write("No waiting case matches. Clear the filter to see them all.")
    for note in morning.small_print:
        st.caption(plain(note))
    deciding.last_decision()


def _accept_all(shown: list[Advice], to_place: int) -> None:
    places = [advice for advice in shown if advice.is_sure_place]
    if places:
        label = f"Accept all {to_place:,}" if to_place > 1 else "Accept all"
        label = label if len(places) == to_place else f"Accept the {len(places):,} found"
        st.button(label, "today/accept_all", type="primary", on_click=act, args=(deciding.accept, places))


def _filtered(advice: list[Advice]) -> list[Advice]:
    again: dict[str, Any] = {"on_change": turn_to, "args": (PAGE, 0), "label_visibility": "collapsed"}
    choices = [ALL, *words.LABELS.values()]
    action = st.segmented_control("Show", choices, default=ALL, key=lasting("today/show"), **again)
    text = st.text_input(
        "Find", placeholder="Find a case, surgeon, room or date", key=lasting("today/find"), **again
    )
    wanted = " ".join(text.casefold().split())
    return [
        advised
        for advised in advice
        if action in (ALL, None, words.label(advised))
        and (not wanted or wanted in f"{words.headline(advised)} {advised.case.service}".casefold())
    ]


def _advice_row(morning: Morning, advice: Advice) -> None:
    case, hospital = advice.case, morning.schedule.hospital
    line = advice_line(advice, morning.schedule)
    is_stuck = advice.moves_may_help and no_moves_help(morning.schedule, advice)
    if is_stuck:
        line = replace(line, details=f"{line.details} {NO_MOVES_HELP}")
    trouble = mail_trouble(morning.mails.get(advice.asked.ask.key)) if advice.asked else ""
    if trouble:
        line = replace(line, cautions=[*line.cautions, trouble])
    with line_row(line, words.kind(advice), case.key):
        if advice.asked:
            answer_buttons(morning, advice.asked.ask, "today/asked_for")
            return
        if advice.offer and advice.ask:
            _ask_button(morning, advice, advice.offer)
        elif advice.action == "place":
            label = "Checked: accept" if advice.cautions else "Accept"
            st.button(label, f"today/accept/{case.key}", on_click=act, args=(deciding.accept, [advice]))
        if advice.other_dates:
            _other_date_button(morning, advice)
        for day in advice.nearest_dates:
            if st.button(short_date(day), f"today/nearest/{case.key}/{day}"):
                propose_date(morning.schedule, advice, day)
        if advice.moves_may_help and not is_stuck and st.button("Make room", f"today/make_room/{case.key}"):
            propose_moves(morning.schedule, advice)
        if advice.why == Why.HELD:
            st.button("Lift the hold", f"today/lift/{case.key}", on_click=act, args=(deciding.undo, [case]))
        if st.button("Options", f"today/options/{case.key}", type="tertiary"):
            case_form.start_form()
            deciding.decide_otherwise(advice, morning.schedule.on(case.surgery_date).every(case), hospital)


def _other_date_button(morning: Morning, advice: Advice) -> None:
    offer, key = advice.other_dates[0], f"today/move/{advice.case.key}"
    if offer.ask:
        _ask_button(morning, advice, offer)
    else:
        st.button(
            f"Move to {short_date(offer.date)}", key, on_click=act, args=(deciding.move_to_date, advice)
        )


def _ask_button(morning: Morning, advice: Advice, offer: Offer) -> None:
    case, hospital = advice.case, morning.schedule.hospital
    is_other_date = offer.date != case.surgery_date
    wish = Wish(
        f"{words.asking(offer)} on {short_date(offer.date)}, for {case_label(case)}.",
        offer,
        hospital,
        partial(send_ask, seen=advice, offer=offer),
        partial(deciding.move_to_date, advice=advice)
        if is_other_date
        else partial(deciding.accept, advice=[advice]),
    )
    may_mail = morning.has_mail and not has_reached(earlier_asks(hospital, case.key, offer), morning.mails)
    ask_button(wish, f"today/ask/{case.key}", may_mail, is_other_date)
