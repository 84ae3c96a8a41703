"""The worklist, and the list to key in."""

from functools import partial
from typing import Any

import streamlit as st

from sdssp.actions.morning import Morning
from sdssp.advice.key_in import Step
from sdssp.advice.worklist import Advice
from sdssp.common.clock import short_date
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.spreadsheet import XLSX
from sdssp.reports.shared.words import count
from sdssp.reports.today import key_in as key_in_words
from sdssp.reports.today import worklist as words
from sdssp.reports.today.conflicts import case_label
from sdssp.reports.today.make_room import NO_MOVES_HELP
from sdssp.scheduling.release import Why
from sdssp.ui.shared.context import act
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import plain
from sdssp.ui.today import case_form, deciding
from sdssp.ui.today.attention import show_attention
from sdssp.ui.today.making_room import no_moves_help, propose_moves
from sdssp.ui.today.paging import paged, turn_to
from sdssp.ui.today.rows import as_caution, row, under_dates

ALL, PAGE = "All", "today/page"


def show_worklist(morning: Morning) -> None:
    worklist = morning.worklist
    case_form.reopen_unsent()
    with st.container():
        show_attention(morning)
    head = _head(
        words.summary(worklist) if morning.schedule.cases else "No case is known yet for the coming dates."
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        shown = _filtered(worklist.advice) if worklist.advice else []
        if st.button("Add a case", icon=":material/add:"):
            case_form.add_case()
        if st.button("Change a case", icon=":material/edit:"):
            case_form.change_case()
    with head:
        _accept_all(shown, len(worklist.to_accept))
        if morning.schedule.cases:
            _downloads(morning)
    with st.container(gap="xsmall"):
        for advice in under_dates(
            paged(shown, PAGE), lambda advice: advice.case.surgery_date, morning.schedule
        ):
            _advice_row(morning, advice)
    if worklist.advice and not shown:
        st.write("No waiting case matches. Clear the filter to see them all.")
    for note in morning.small_print:
        st.caption(plain(note))
    deciding.last_decision()


def show_key_in(morning: Morning) -> None:
    """The To key in tab: what to type into the scheduling system, in an order that it will take."""
    key_in = morning.worklist.key_in
    for warning in key_in_words.left_out(key_in):
        st.warning(plain(warning))
    if not key_in.steps:
        _head("Nothing to key in.")
        st.write("Cases that you accept are listed here until an export shows them in their room.")
        return
    with _head(f"Key {count(len(key_in.cases), 'case')} into the scheduling system."):
        _downloads(morning)
    st.caption(
        "Work from the top. Each holds its time, and leaves this list when an export shows it in its room."
    )
    with st.container(gap="xsmall"):
        page = paged(key_in.steps, "today/key_in_page")
        for step in under_dates(page, lambda step: step.case.surgery_date, morning.schedule):
            _step_row(morning, step)


def _step_row(morning: Morning, step: Step) -> None:
    case = step.case
    parts = [f"**{plain(key_in_words.step_place(step))}**: {plain(case_label(case))}."]
    if step.takes_out:
        parts += map(plain, key_in_words.step_notes(step, morning.schedule.hospital))
        row(" ".join(parts), "take_out", case.key)
        return
    if case.needs:
        parts.append(plain(f"Equipment: {', '.join(case.needs)}."))
    parts += map(plain, key_in_words.step_notes(step, morning.schedule.hospital))
    parts += map(as_caution, key_in_words.step_cautions(step))
    if case.accepted_on and case.accepted_on < morning.worklist.date:
        parts.append(f":orange-badge[accepted on {short_date(case.accepted_on)}]")
    with row(" ".join(parts), "accepted", case.key):
        st.button("Undo", f"today/undo/{case.key}", on_click=act, args=(deciding.undo, [case]))


def _head(answer: str) -> Any:
    head = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    head.subheader(answer, anchor=False, width="content")
    head.space("stretch")
    return head.container(horizontal=True, gap="xsmall", width="content")


def _accept_all(shown: list[Advice], to_place: int) -> None:
    if places := [advice for advice in shown if advice.is_sure_place]:
        label = f"Accept all {to_place:,}" if to_place > 1 else "Accept all"
        label = label if len(places) == to_place else f"Accept the {len(places):,} found"
        st.button(label, "today/accept_all", type="primary", on_click=act, args=(deciding.accept, places))


def _downloads(morning: Morning) -> None:
    day = morning.worklist.date
    for label, make, name, kind, icon in (
        ("Huddle sheet", morning.huddle_sheet, f"huddle-{day}.html", "text/html", "print"),
        ("Spreadsheet", morning.workbook, f"worklist-{day}.xlsx", XLSX, "download"),
    ):
        st.download_button(label, make, name, kind, on_click="ignore", icon=f":material/{icon}:")


def _filtered(advice: list[Advice]) -> list[Advice]:
    again: dict[str, Any] = {"on_change": turn_to, "args": (PAGE, 0), "label_visibility": "collapsed"}
    choices = [ALL, *words.LABELS.values()]
    action = st.segmented_control("Show", choices, default=ALL, key=lasting("today/show"), **again)
    text = st.text_input(
        "Find", placeholder="Find a case, surgeon, room or date", key=lasting("today/find"), **again
    )
    wanted = " ".join(text.casefold().split())
    return [
        case_advice
        for case_advice in advice
        if action in (ALL, None, words.label(case_advice))
        and (not wanted or wanted in f"{words.headline(case_advice)} {case_advice.case.service}".casefold())
    ]


def _advice_row(morning: Morning, advice: Advice) -> None:
    case, hospital = advice.case, morning.schedule.hospital
    is_stuck = advice.moves_may_help and no_moves_help(morning.schedule, advice)
    parts = [
        f"**{plain(words.headline(advice))}**  \n",
        plain(words.reason(advice, morning.worklist.date)),
        NO_MOVES_HELP if is_stuck else "",
        plain(words.other_date(advice)),
        *map(as_caution, words.cautions(advice)),
        *(f":orange-background[{plain(line)}]" for line in words.notes(advice, hospital)),
        f"&nbsp; :gray[{plain(words.standing(case, morning.schedule))}]",
    ]
    with row(" ".join(parts), words.kind(advice), case.key):
        if advice.offer and advice.ask:
            if st.button("Ask", f"today/ask/{case.key}"):
                place = partial(deciding.accept, advice=[advice])
                deciding.ask_owner(words.headline(advice), advice.offer, hospital, place)
        elif advice.action == "place":
            label = "Checked: accept" if advice.cautions else "Accept"
            st.button(label, f"today/accept/{case.key}", on_click=act, args=(deciding.accept, [advice]))
        if advice.other_dates:
            _other_date_button(advice, hospital)
        if advice.moves_may_help and not is_stuck and st.button("Make room", f"today/make_room/{case.key}"):
            propose_moves(morning.schedule, advice)
        if advice.why == Why.HELD:
            st.button("Lift the hold", f"today/lift/{case.key}", on_click=act, args=(deciding.undo, [case]))
        if st.button("Options", f"today/options/{case.key}"):
            case_form.start_form()
            deciding.decide_otherwise(advice, morning.schedule.on(case.surgery_date).every(case), hospital)


def _other_date_button(advice: Advice, hospital: Hospital) -> None:
    offer, key = advice.other_dates[0], f"today/move/{advice.case.key}"
    day = short_date(offer.date)
    if not offer.ask:
        st.button(f"Move to {day}", key, on_click=act, args=(deciding.move_to_date, advice))
    elif st.button(f"Ask for {day}", key):
        headline = f"{words.asking(offer)} on {day}, for {case_label(advice.case)}."
        deciding.ask_owner(headline, offer, hospital, partial(deciding.move_to_date, advice=advice))
