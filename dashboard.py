"""The dashboard's navigation and sign-in. Start it with `sdssp` or `streamlit run dashboard.py`."""

import streamlit as st

from sdssp.server.app import app_options
from sdssp.ui.shared.faults import faults_shown, show_fault
from sdssp.ui.shared.inputs import enter_page
from sdssp.ui.shared.look import set_look
from sdssp.ui.shared.memory import remember_work
from sdssp.ui.shared.sign_in import account_pages, refusal, show_refusal, watch_session

PAGES = {
    "today": "Today",
    "find": "Find time",
    "blocks": "Blocks",
    "rooms": "Rooms",
    "planner": "Planner",
    "compare": "Compare",
    "history": "History",
    "setup": "Set-up",
}


def home() -> None:
    from sdssp.actions.setup import has_blocks

    st.switch_page("pages/today.py" if has_blocks() else "pages/planner.py")


def main() -> None:
    pages = [st.Page(f"pages/{name}.py", title=title, url_path=name) for name, title in PAGES.items()]
    start = st.Page(home, title="Home", default=True, visibility="hidden")
    refused = refusal()
    page = st.navigation([start, *pages, *account_pages()], position="hidden" if refused else "top")
    set_look(page.title)
    if refused:
        show_refusal(refused)
        return
    watch_session()
    enter_page(page.url_path)
    remember_work()
    with faults_shown():
        page.run()


# A function, not a script: otherwise a link to a page of a fresh server would skip the sign-in.
app = st.App(main, **app_options(show_fault))
