"""Blocks: who uses their time, and how should each block be released?"""

import streamlit as st

from sdssp.actions.demand import read_demand
from sdssp.actions.review import read_scorecard, start_review
from sdssp.actions.setup import read_setup
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.ui.blocks import answer, evidence
from sdssp.ui.blocks.applying import show_applying
from sdssp.ui.blocks.owners import show_owners
from sdssp.ui.blocks.start import has_cases
from sdssp.ui.blocks.toolbar import downloads, period, protection
from sdssp.ui.shared.context import current_context, page_head, show_messages, waiting_for_database
from sdssp.ui.shared.layout import show_open_tab
from sdssp.ui.shared.site import choose_site

with waiting_for_database():
    context = current_context()
    head = page_head("Blocks")
    hospital = read_setup(context)
    with head:
        site = choose_site(hospital)
    show_messages()
    with st.container():
        if not has_cases(context, hospital):
            st.stop()

    top = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        first, last, stretch = period()
        card = read_scorecard(context, first, last, stretch, site)
        job = None
        if card.has_booking_dates:
            job = start_review(context, first, last, protection(hospital.policies.goal))
        pack = st.empty()  # so that an earlier pack is not on offer while the replay runs
    review = job.if_ready if job else None
    report = CommitteeReport(card, review, hospital, read_demand(context), context.today, context.is_demo)
    with top:
        progress = answer.show_answer(report)

    views = {"Owners": lambda: show_owners(context, report)}
    if job:
        views |= {
            "Trade-off": lambda: evidence.show_trade_off(review),
            "Were the chances true?": lambda: evidence.show_chances(review),
        }
    if job or hospital.policies.changes:
        views["Apply"] = lambda: show_applying(context, report)
    show_open_tab("today/blocks_view", views)
    if job and not review:
        answer.wait_for(job, progress)
    with pack.container(horizontal=True, width="content"):
        downloads(context, report)
