"""Errors as the visitor gets them: a sentence, and never a traceback."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.errors import FragmentHandledException

from sdssp.common.errors import InputError
from sdssp.ui.shared.show import show_error

APOLOGY = (
    "Something went wrong on this page. Nothing that was saved is lost. Try again, and if it keeps "
    "happening, send the dashboard's log to whoever looks after it."
)

log = logging.getLogger("sdssp")


@contextmanager
def faults_shown() -> Iterator[None]:
    """Show a fault within the block as a message, and not as a traceback."""
    try:
        yield
    except FragmentHandledException:
        raise  # show_fault has shown it
    except Exception as error:
        if not isinstance(error, InputError):
            log.error("A page failed", exc_info=error)
        show_fault(error)


def show_fault(error: Exception) -> bool:
    """Also Streamlit's handler for errors in callbacks and fragments. True stops its own display."""
    if isinstance(error, InputError):
        show_error(error)
    else:
        st.error(APOLOGY)
    return True
