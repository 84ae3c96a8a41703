"""The dashboard's navigation and sign-in. Start it with `sdssp` or `streamlit run dashboard.py`."""

import streamlit as st

from sdssp.common.roles import Role
from sdssp.server.app import app_options
from sdssp.ui.shared.faults import faults_shown, show_fault
from sdssp.ui.shared.inputs import enter_page
from sdssp.ui.shared.look import set_look
from sdssp.ui.shared.memory import remember_work
from sdssp.ui.shared.sign_in import account_pages, refusal, show_refusal, watch_session
from sdssp.ui.shared.visitor import OFFICE_PAGES, current_person, leave_demo_office

PAGES = {
    "today": "Today",
    "find": "Find time",
    "blocks": "Blocks",
    "rooms": "Rooms",
    "planner": "Planner",
    "compare": "Compare",
    "history": "History",
    "setup": "Set-up",
    "my_time": "My time",
}


def home() -> None:
    from sdssp.actions.setup import has_blocks

    if _is_office():
        st.switch_page("pages/my_time.py")
    st.switch_page("pages/today.py" if has_blocks() else "pages/planner.py")


def _is_office() -> bool:
    return current_person().role == Role.OFFICE


def main() -> None:
    refused = refusal()
    # A page that is not given to the navigation cannot be run, whatever address is asked for.
    names = OFFICE_PAGES if not refused and _is_office() else PAGES
    pages = [st.Page(f"pages/{name}.py", title=PAGES[name], url_path=name) for name in names]
    start = st.Page(home, title="Home", default=True, visibility="hidden")
    page = st.navigation([start, *pages, *account_pages()], position="hidden" if refused else "top")
    set_look(page.title)
    if refused:
        show_refusal(refused)
        return
    watch_session()
    enter_page(page.url_path)
    remember_work()
    if page.url_path not in OFFICE_PAGES:
        leave_demo_office()
    with faults_shown():
        page.run()


# A function, not a script: otherwise a link to a page of a fresh server would skip the sign-in.
app = st.App(main, **app_options(show_fault))
