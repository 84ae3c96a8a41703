"""Closures: the weekly blocks that would be missed least, each with its cost, to tick and apply."""

from collections.abc import Sequence

import streamlit as st

from sdssp.actions.committee.allocation import read_study
from sdssp.actions.committee.rooms import read_closures, read_room_use
from sdssp.actions.context import Context
from sdssp.common import limits
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.hospital.hospital import Hospital
from sdssp.reports.allocation.changes import change_in_words
from sdssp.reports.rooms import closures as words
from sdssp.reports.rooms.week import short_sentences
from sdssp.review.allocation.study import Effect, Study
from sdssp.review.staffing.closures import Closure, Closures
from sdssp.ui.rooms.inputs import remembered
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.reassigning import apply_panel, show_applied, show_effect
from sdssp.ui.shared.show import errors_shown, plain, progress_shown

_ONE_IN = (100, 200, limits.DEFAULT_ONE_LOST_IN, 1000, 2000)


def show_closures(context: Context, hospital: Hospital, site: str) -> None:
    """The proposals with their effect, and below them the changes that were applied."""
    with st.container(horizontal=True, vertical_alignment="center"):
        answer = st.container(gap=None)
        one_in = remembered(
            st.selectbox,
            "Limit",
            _ONE_IN,
            _ONE_IN.index(limits.DEFAULT_ONE_LOST_IN),
            words.limit_in_words,
            label_visibility="collapsed",
            width=330,
        )
    with st.container(), errors_shown():
        with progress_shown("Trying closures on the hospital's own cases"):
            study = read_study(context)
            closures = read_closures(context, one_in).among(study, hospital.rooms_at(site))
        sentences = _show_proposals(context, hospital, study, closures)
        answer.subheader(plain(sentences[0]), anchor=False)
        short = short_sentences(read_room_use(context).at(site))
        answer.markdown(plain(" ".join([*sentences[1:], words.counted_note(closures), *short])))
    show_applied(context, hospital)


def _show_proposals(context: Context, hospital: Hospital, study: Study, closures: Closures) -> list[str]:
    """Show the proposals, and return the answer for those that are ticked."""
    if not closures.proposed:
        return words.no_closures(closures)
    left, right = beside("closures", [3, 2])
    with left:
        ticked = _ticked(study, closures.proposed)
        apply_panel(context, hospital, ticked, "today/rooms")
    if not ticked:
        return ["No closure is ticked.", "Tick one to see what it saves and costs."]
    effect = closures.effect if ticked == closures.changes else study.judging.effect(ticked)
    with right:
        show_effect(effect, study)
        _show_money(effect)
    return words.closures_answer(len(ticked), effect)


def _ticked(study: Study, proposed: Sequence[Closure]) -> list[Reassignment]:
    ticked = []
    for closure in proposed:
        title = change_in_words(closure.change, study.blocks)
        label = f"**{plain(title)}**  \n{plain(words.closure_reason(closure))}"
        if remembered(st.checkbox, label, True, name=repr(closure.change), width="stretch", wrap=True):
            ticked.append(closure.change)
    if len(proposed) > 1:
        st.caption("Each cost is on top of the closures above it.")
    return ticked


def _show_money(effect: Effect) -> None:
    with st.container(horizontal=True):
        staffed, overtime = (
            remembered(st.number_input, label, 0.0, float(limits.MAX_COST), None, 10.0, "%g")
            for label in ("Cost of a staffed hour", "Cost of an hour of overtime")
        )
    if staffed is not None and overtime is not None:
        st.markdown(words.money_sentence(effect, staffed, overtime))
    else:
        st.caption("Enter both, in your own currency, to see a year's saving.")
