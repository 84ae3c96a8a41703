"""The Blocks page's first tab: the proposed changes, their effect together, and applying them."""

import streamlit as st

from sdssp.actions.committee.allocation import start_allocation
from sdssp.actions.context import Context
from sdssp.common.errors import InputError
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.hospital.hospital import Hospital
from sdssp.reports.allocation import proposals as words
from sdssp.reports.allocation.need import need_legend, need_rows, trend_sentence
from sdssp.reports.allocation.pictures import need_picture, week_picture
from sdssp.reports.shared.words import readable
from sdssp.review.allocation.proposals import Allocation
from sdssp.ui.blocks.choices import choices
from sdssp.ui.blocks.toolbar import downloads
from sdssp.ui.blocks.trying import try_a_change
from sdssp.ui.blocks.waiting import wait_for
from sdssp.ui.shared.context import fresh_key
from sdssp.ui.shared.layout import beside, open_fold
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.reassigning import apply_panel, show_applied, show_effect
from sdssp.ui.shared.show import plain, show_error, show_long_table


def show_changes(context: Context, hospital: Hospital, site: str) -> None:
    """The proposals beside the week, then their effect and Apply, then need against allocation."""
    job = start_allocation(context, site)
    place = st.empty()
    with st.container():
        show_applied(context, hospital)
    if not wait_for(job, place, "Trying changes to the blocks on the hospital's own cases."):
        st.caption("Each owner's use so far is under Owners.")
        return
    offered = job.result().with_own(choices().own)
    with place.container():
        _show_proposals(context, hospital, offered)
    with st.expander("Try a change", key=lasting("today/blocks/trying")):
        try_a_change(offered)
    _show_need(offered)


def _show_proposals(context: Context, hospital: Hospital, offered: Allocation) -> None:
    study = offered.study
    answer = st.container()
    left, right = beside("proposals", [1, 1])
    with left:
        ticked = _ticked(offered)
        if not offered.proposals:
            st.write(words.WHY_NOTHING)
    with right:
        st.html(week_picture(study, ticked, offered.site))
        with st.container(horizontal=True):
            downloads(context, hospital, offered.site)
    try:
        effect = offered.without(choices().unticked).effect
    except InputError as error:
        with answer:
            show_error(error)
        return
    is_unticked = offered.proposals and not ticked
    headline = "No change is ticked." if is_unticked else words.headline(len(ticked), effect)
    answer.subheader(plain(headline), anchor=False)
    answer.markdown(plain(trend_sentence(study.needs.at(offered.site))))
    if ticked:
        with left:
            apply_panel(context, hospital, list(ticked.values()), "today/blocks/changes")
        with right:
            show_effect(effect, study)


def _ticked(offered: Allocation) -> dict[int, Reassignment]:
    """Show each proposal with its tick box, and return those that are ticked, by their numbers."""
    chosen, ticked = choices(), {}

    def toggle(change: Reassignment, key: str) -> None:
        others = chosen.unticked - {change}
        chosen.unticked = others if st.session_state[key] else others | {change}

    for number, proposal in enumerate(offered.proposals, 1):
        change, key = proposal.change, fresh_key(f"today/blocks/tick/{proposal.change}")
        st.session_state[key] = change not in chosen.unticked
        title, reason = words.title(proposal, offered.study), words.reason(proposal, offered.study)
        gain, risk = map(plain, words.in_brief(proposal))
        figures = f":small[**Gain:** {gain}. **Risk:** {risk}.]"
        label = f"**{number}\\. {plain(title)}**  \n{plain(reason)}  \n{figures}"
        in_full = plain(f"{words.gain(proposal)}\n{words.risk(proposal)}")
        if st.checkbox(
            label, key=key, help=in_full, on_change=toggle, args=(change, key), width="stretch", wrap=True
        ):
            ticked[number] = change
    return ticked


def _show_need(offered: Allocation) -> None:
    needs = offered.study.needs.at(offered.site)
    st.subheader("Need against allocation", anchor=False)
    st.html(need_picture(needs))
    st.caption(plain(need_legend(offered.study)))
    fold = open_fold("This quarter beside the last, with urgent cases", "today/blocks/needs")
    if fold:
        with fold:
            show_long_table(readable(need_rows(needs)))
