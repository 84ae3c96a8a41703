"""The answer, or the scorecard's while the replay runs."""

import time
from contextlib import suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.actions.worker import Abandoned, Job
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.phrases import NEEDS_BOOKING_DATES
from sdssp.reports.blocks.scorecard import scorecard_answer
from sdssp.review.review import Review
from sdssp.ui.blocks.release import show_release_answer
from sdssp.ui.shared.show import errors_shown, plain

_LOOK_EVERY = 0.25  # seconds


def show_answer(report: CommitteeReport) -> DeltaGenerator:
    """Show the answer, and return a place for the replay's progress."""
    if report.review and not report.card.site:
        show_release_answer(report.review)
        return st.empty()
    first, *rest = scorecard_answer(report.card)
    st.subheader(plain(first), anchor=False)
    st.markdown(plain("\n".join(rest)))
    place = st.empty()
    if report.review:
        place.caption(plain(f"The scores are those at {report.card.site}. The replay covers all sites."))
    elif not report.card.has_booking_dates:
        place.info(NEEDS_BOOKING_DATES)
    return place


def wait_for(job: Job[Review], place: DeltaGenerator) -> None:
    """Show the replay's progress until it ends. A click on the page interrupts this, but not the job."""
    while not job.has_ended:
        text = "Replaying the history under each release policy. The scores below are ready."
        place.progress(job.progress(), text)
        time.sleep(_LOOK_EVERY)
    with place, errors_shown():
        with suppress(Abandoned):  # the next run starts it again
            job.result()
        st.rerun()
