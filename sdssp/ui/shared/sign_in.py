"""What a visitor sees of signing in and out."""

import math
import time

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from sdssp.common.errors import InputError, NotAllowed
from sdssp.common.roles import Role
from sdssp.server.access import NoRole, session_end, sign_in_key, sign_out
from sdssp.server.cookie import read_claims
from sdssp.server.settings import sign_in_settings
from sdssp.ui.shared.show import plain
from sdssp.ui.shared.visitor import current_person

WATCH_SECONDS = 15  # how soon an open page notices a sign-out elsewhere
RETRY_SECONDS = 3
ROLE_WORDS = {
    Role.OFFICE: "As an **office** you see your own blocks, answer asks and request time.",
    Role.VIEWER: "As a **viewer** you see policies, the board and free time, but no cases.",
    Role.SCHEDULER: "As a **scheduler** you see cases, import them and decide where they go.",
    Role.ADMINISTRATOR: "As an **administrator** you also set up blocks and policies, purge and restore.",
}


def refusal() -> InputError | None:
    """Why the visitor may see no page, if so."""
    try:
        current_person()
        _check_cookie_is_understood()
    except InputError as reason:
        return reason
    return None


def show_refusal(reason: InputError) -> None:
    """The page for a visitor who is not let in."""
    st.title("SDSSP")
    if isinstance(reason, NotAllowed):
        st.session_state.clear()
        st.write(plain(reason.for_page))
        if isinstance(reason, NoRole):
            # Keycloak offers no other account until its own session has ended.
            st.button("Sign in as someone else", on_click=_sign_out, type="primary")
        else:
            st.button("Sign in", on_click=st.login, type="primary")
    else:
        # The visitor may well be signed in still, so their uploads are kept.
        st.write("Your sign-in cannot be checked just now. This page tries again by itself.")
        st.error(plain(reason.for_page))
        st.button("Sign out", on_click=_sign_out)
        _watch(reason, RETRY_SECONDS)


def watch_session() -> None:
    """Takes the cases off a screen that nobody is using."""
    if sign_in_settings():
        _watch(None, min(_seconds_left() + 1, WATCH_SECONDS))


def account_pages() -> list[StreamlitPage]:
    """The Account page, on a server that has sign-in."""
    return [st.Page(_account, title="Account", url_path="account")] if sign_in_settings() else []


def _account() -> None:
    person = current_person()
    st.title("Account")
    st.write(f"You are signed in as {plain(person.name)}. {ROLE_WORDS[person.role]}")
    st.write(
        f"Your session ends in {math.ceil(_seconds_left() / 60)} min. "
        "Decisions and set-up are stored as you go. "
        "An uploaded history ends with the session. Your scenario stays in this tab until you close it."
    )
    st.button("Sign out", on_click=_sign_out)
    st.caption("This signs you out in every tab of this browser. A sign-in on another computer goes on.")


def _sign_out() -> None:
    # st.logout only forgets the person in this tab, and then has the browser drop its cookie.
    sign_out(st.user.to_dict())
    st.logout()


def _seconds_left() -> float:
    settings = sign_in_settings()
    return max(0, session_end(st.user.to_dict(), settings) - time.time()) if settings else math.inf


def _watch(shown: InputError | None, seconds: float) -> None:
    """Draws the page afresh once the visitor's refusal is no longer the one that is shown."""
    just_checked = True

    @st.fragment(run_every=seconds)
    def check() -> None:
        nonlocal just_checked
        if not just_checked and type(refusal()) is not type(shown):
            st.rerun()
        just_checked = False

    check()


def _check_cookie_is_understood() -> None:
    """The gate reads the cookie for itself. If it could not, it would miss some sign-outs."""
    settings, cookies = sign_in_settings(), st.context.cookies.to_dict()
    if settings and cookies:  # there are none while the connection is down
        read = read_claims(cookies, settings.cookie_secret)
        if sign_in_key(read) != sign_in_key(st.user.to_dict()):
            raise InputError(
                f"SDSSP does not understand the sign-in cookie of Streamlit {st.__version__}. "
                "Ask whoever runs this dashboard to upgrade SDSSP, or to go back to the earlier Streamlit."
            )
