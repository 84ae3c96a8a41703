"""Who is looking at the page."""

import streamlit as st

from sdssp.common.roles import Person, local_person
from sdssp.server.access import admit
from sdssp.server.settings import sign_in_settings

OFFICE_PAGES = ("my_time", "find")  # all that an office reaches
DEMO_OFFICE = "today/office"  # the address of the office that the demo's visitor is playing


def current_person() -> Person:
    """Raises NotAllowed once the session has ended, or the person has signed out in any tab.

    Call it at the moment of acting, not earlier: callbacks and fragments run without the page's check.
    """
    settings = sign_in_settings()
    if settings:
        return admit(st.user.to_dict(), settings)
    return local_person("local user")


def leave_demo_office() -> None:
    """Make the demo's visitor the manager again."""
    st.session_state.pop(DEMO_OFFICE, None)
