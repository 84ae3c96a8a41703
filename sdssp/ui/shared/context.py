"""The visitor's context, the demo hospital, and what the pages say after an action."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.actions.context import Context
from sdssp.actions.setup import database_answers
from sdssp.common.errors import InputError
from sdssp.common.roles import Person, Role
from sdssp.store.errors import DatabaseAway
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import plain
from sdssp.ui.shared.visitor import DEMO_OFFICE, current_person, leave_demo_office

RETRY_SECONDS = 3
DEMO_PARAMETER = "demo"  # marks an address that was made in the demo


def current_context() -> Context:
    """The visitor and their hospital. Call it at the moment of acting, since it checks their sign-in."""
    context = manager_context()
    address = st.session_state.get(DEMO_OFFICE)
    if context.is_demo and address:
        return replace(context, person=Person(address, Role.OFFICE, address))
    return context


def manager_context() -> Context:
    """The same, whichever office the visitor is playing in the demo."""
    if "demo" in st.session_state:
        return Context(current_person(), st.session_state.demo, is_demo=True)
    return Context(current_person())


def demo_button(page: str = "today", **options: Any) -> None:
    """A button that opens the demo hospital on that page."""
    if st.button("Open the demo hospital", **options):
        open_demo()
        st.switch_page(f"pages/{page}.py")


def expect_demo() -> None:
    """Have the demo hospital made in the background, if there is a browser that may ask for it."""
    if st.context.url:
        from sdssp.actions.demo import prepare_demo

        prepare_demo()


def open_demo() -> None:
    """Give this visitor a demo hospital of their own, in place of the real one."""
    from sdssp.actions.demo import demo_database

    with st.spinner("Making up a hospital…"):
        database = demo_database()
    forget_hospital()
    st.session_state[lasting("demo")] = database


def _leave_demo() -> None:
    forget_hospital()
    st.query_params.clear()  # a search in the address was about the demo


def page_head(title: str, offer_demo: bool = False) -> DeltaGenerator:
    """The page's title, and beside it the way into or out of the demo. It gives the place for the site."""
    head = st.container(horizontal=True, vertical_alignment="center")
    with head:
        st.title(title, anchor=False, width="stretch")
        if "demo" in st.session_state:
            st.badge("Synthetic demo hospital", color="orange", help="It is yours alone, and is not saved.")
            st.button("Leave the demo", on_click=_leave_demo, type="tertiary")
        elif offer_demo:
            demo_button()
    return head


def show_demo_office() -> None:
    """Say so while the demo's visitor is an office, and offer the way back."""
    if DEMO_OFFICE in st.session_state:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(f"You are the office {st.session_state[DEMO_OFFICE]}."), width="content")
            st.button("Be the scheduler again", type="tertiary", on_click=leave_demo_office)


def forget_hospital() -> None:
    """Drop the session's work on this hospital, so that no upload or undo of it reaches another."""
    for key in list(st.session_state):
        if key == "demo" or str(key).startswith(("today/", "setup/")):
            del st.session_state[key]
    st.session_state[lasting("hospital_number")] = st.session_state.get("hospital_number", 0) + 1


def fresh_key(name: str) -> str:
    """A widget's key that changes after `start_afresh(name)`, and with the hospital."""
    return f"{name}/{st.session_state.get('hospital_number', 0)}/{st.session_state.get(f'{name}/uses', 0)}"


def start_afresh(name: str) -> None:
    """Empty the widgets that have `fresh_key(name)`."""
    st.session_state[lasting(f"{name}/uses")] = st.session_state.get(f"{name}/uses", 0) + 1


def say(text: str, kind: str = "success") -> None:
    """Leave a message for the next run of the page."""
    st.session_state.setdefault("today/messages", []).append((kind, text))


def show_messages() -> None:
    """Show, once, what `say` left."""
    # One container, so that the elements below keep their place whether or not there is a message.
    with st.container():
        for kind, text in st.session_state.pop("today/messages", []):
            # A refusal must be seen however far the list is scrolled.
            (st.bottom.error if kind == "error" else st.success)(plain(text))


def act(action: Callable[..., str | None], *arguments: Any) -> None:
    """Run an action and say its result. As a button's callback, it has the arguments that were on screen."""
    try:
        if done := action(current_context(), *arguments):
            say(done)
    except InputError as error:
        say(error.for_page, "error")


@contextmanager
def waiting_for_database() -> Iterator[None]:
    """Around a page: while the database is away, say so, and draw the page again once it is back."""
    try:
        yield
    except DatabaseAway as error:
        st.error(plain(f"{error.for_page} This page tries again by itself."))
        st.session_state["today/just_failed"] = True
        _try_again()


@st.fragment(run_every=RETRY_SECONDS)
def _try_again() -> None:
    if not st.session_state.pop("today/just_failed", False) and database_answers():
        st.rerun()
