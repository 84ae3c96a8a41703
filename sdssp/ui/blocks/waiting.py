"""Waiting on the page for work in another process."""

import time
from contextlib import suppress
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.actions.worker import Abandoned, Job
from sdssp.ui.shared.show import errors_shown

_LOOK_EVERY = 0.25  # seconds


def wait_for(job: Job[Any], place: DeltaGenerator, text: str) -> None:
    """Show a job's progress until it ends. A click on the page interrupts this, but not the job."""
    while not job.has_ended:
        place.progress(job.progress(), text)
        time.sleep(_LOOK_EVERY)
    with place, errors_shown():
        with suppress(Abandoned):  # the next run starts it again
            job.result()
        st.rerun()
