"""Waiting on the page for work in another process."""

import time
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.actions.committee.worker import Abandoned, Job
from sdssp.common.errors import InputError
from sdssp.ui.shared.show import show_error

_LOOK_EVERY = 0.25  # seconds


def wait_for(job: Job[Any], place: DeltaGenerator, text: str) -> bool:
    """Show a job's progress, or why it failed, and say whether it has a result.

    A click on the page interrupts this, but not the job.
    """
    while not job.has_ended:
        place.progress(job.progress(), text)
        time.sleep(_LOOK_EVERY)
    try:
        job.result()
    except Abandoned:
        st.rerun()  # which starts it again
    except InputError as error:
        with place:
            show_error(error)
        return False
    return True
