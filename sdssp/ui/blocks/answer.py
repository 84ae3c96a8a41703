"""The answer, or the scorecard's while the replay runs."""

import time

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.actions.worker import Job
from sdssp.reports.blocks.committee import NEEDS_BOOKING_DATES, CommitteeReport, answer, limits_of
from sdssp.reports.blocks.review import scorecard_summary
from sdssp.review.review import Review
from sdssp.ui.shared.show import errors_shown, plain

_LOOK_EVERY = 0.25  # seconds


def show_answer(report: CommitteeReport) -> DeltaGenerator:
    """Returns a place for the replay's progress."""
    review = report.review
    first, *rest = answer(review) if review else scorecard_summary(report.card).partition(". ")[::2]
    st.subheader(plain(first.removesuffix(".") + "."), anchor=False)
    st.markdown(plain("\n".join(rest)))
    place = st.empty()
    if review:
        place.caption(plain(" ".join(limits_of(review))))
    elif not report.card.has_booking_dates:
        place.info(NEEDS_BOOKING_DATES)
    return place


def wait_for(job: Job[Review], place: DeltaGenerator) -> None:
    """The rest of the page is already shown, and a click there interrupts this but not the job."""
    while not (job.if_ready or job.has_failed):
        place.progress(
            job.done, "Replaying the history under each release policy. The scores below are ready."
        )
        time.sleep(_LOOK_EVERY)
    with place, errors_shown():
        job.result()
        st.rerun()
