"""The tabs of release rules and of each owner's use. The replay runs only once the first has been opened."""

import streamlit as st

from sdssp.actions.committee.allocation import finished_allocation
from sdssp.actions.committee.review import read_scorecard, start_review
from sdssp.actions.context import Context
from sdssp.actions.demand import read_demand
from sdssp.hospital.hospital import Hospital
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.phrases import NEEDS_BOOKING_DATES
from sdssp.reports.blocks.scorecard import scorecard_answer
from sdssp.ui.blocks import evidence
from sdssp.ui.blocks.applying import show_applying
from sdssp.ui.blocks.choices import choices
from sdssp.ui.blocks.owners import show_owners
from sdssp.ui.blocks.release import show_release_answer
from sdssp.ui.blocks.toolbar import downloads, period, protection
from sdssp.ui.blocks.waiting import wait_for
from sdssp.ui.shared.layout import open_fold
from sdssp.ui.shared.show import plain

_REPLAYING = "Replaying the history under each release policy."


def show_release_rules(context: Context, hospital: Hospital, site: str) -> None:
    """The replay's answer, applying it, and what it rests on."""
    top, asked, job = st.container(), choices(), None
    with st.container(horizontal=True, vertical_alignment="center"):
        asked.first, asked.last, asked.stretch = period()
        card = read_scorecard(context, asked.first, asked.last, asked.stretch)
        if card.has_booking_dates:
            asked.goal = protection(hospital.policies.goal)
            job = start_review(context, asked.first, asked.last, asked.goal)
        pack = st.empty()  # so that an earlier pack is not on offer while the replay runs
    review = job.if_ready if job else None
    report = CommitteeReport(card, review, hospital, read_demand(context), context.today, context.is_demo)
    with top:
        if review:
            show_release_answer(review)
        elif not job:
            st.info(NEEDS_BOOKING_DATES)
        progress = st.empty()
        if review and site:
            progress.caption("The replay covers all sites.")
    if review and review.is_faithful:
        evidence.show_trade_off(review)
    if review or hospital.policies.changes:
        show_applying(context, report)
    if review:
        appendix = open_fold("Were the chances true?", "today/blocks/chances")
        if appendix:
            with appendix:
                evidence.show_chances(review)
    elif job and wait_for(job, progress, _REPLAYING):
        st.rerun()
    with pack.container(horizontal=True, width="content"):
        downloads(context, hospital, site)


def show_use(context: Context, hospital: Hospital, site: str) -> None:
    """Each owner's scores, with the recommended policies if the release rules have been opened."""
    top, asked, job = st.container(), choices(), None
    with st.container(horizontal=True, vertical_alignment="center"):
        asked.first, asked.last, asked.stretch = period()
        card = read_scorecard(context, asked.first, asked.last, asked.stretch, site)
        if asked.goal and card.has_booking_dates:
            job = start_review(context, asked.first, asked.last, asked.goal)
        downloads(context, hospital, site)
    review, demand = job.if_ready if job else None, read_demand(context)
    allocation = finished_allocation(context, site)
    report = CommitteeReport(card, review, hospital, demand, context.today, context.is_demo, allocation)
    used, low = scorecard_answer(card)
    top.subheader(plain(used), anchor=False)
    top.markdown(plain(low))
    progress = top.empty()
    show_owners(context, report)
    if job and not review and wait_for(job, progress, f"{_REPLAYING} The scores below are ready."):
        st.rerun()
