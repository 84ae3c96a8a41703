"""A search in the page's address, so that it outlasts a reload and can be sent as a link."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from sdssp.common import limits
from sdssp.common.roles import Role
from sdssp.ui.shared.context import DEMO_PARAMETER, open_demo
from sdssp.ui.shared.visitor import current_person

WRITTEN = "today/asked_address"  # the address as this page last wrote or read it
TEXTS = ("surgeon", "service", "procedure", "priority", "site")
USUAL_RANGE = timedelta(20)

Address = dict[str, list[str]]


def open_demo_of_link() -> None:
    """A link that was made in the demo is answered in the demo."""
    is_demo_link = DEMO_PARAMETER in st.query_params and "demo" not in st.session_state
    if is_demo_link and current_person().may(Role.VIEWER):
        open_demo()


def is_new_link() -> bool:
    """Whether the address has a search that this page did not write itself."""
    address = _address()
    return bool(address) and address != st.session_state.get(WRITTEN)


def read_link(today: date) -> dict[str, Any]:
    """The search in the address. It always has its dates, but `minutes` and `needs` only if given."""
    address = st.session_state[WRITTEN] = _address()
    asked: dict[str, Any] = {name: address[name][-1] for name in TEXTS if name in address}
    if "needs" in address:
        asked["needs"] = list(dict.fromkeys(filter(None, address["needs"])))
    for name, read in _READERS.items():
        if name in address:
            try:
                asked[name] = read(address[name][-1])
            except ValueError:
                st.warning(f'The link\'s "{name}" cannot be read, so it was left out. Check it below.')
    first = asked.setdefault("from", today + timedelta(1))
    asked.setdefault("to", min(max(first, today) + USUAL_RANGE, date(limits.LAST_YEAR, 12, 31)))
    return asked


def write_link(asked: dict[str, Any], is_demo: bool) -> None:
    """Put the search in the address."""
    address = {name: [str(value)] for name, value in asked.items() if value and name != "needs"}
    if asked["needs"] or asked.get("procedure"):
        address["needs"] = list(asked["needs"]) or [""]  # empty, or the procedure's would be assumed
    if is_demo:
        address[DEMO_PARAMETER] = ["1"]
    st.session_state[WRITTEN] = address
    if address != _address():
        st.query_params.from_dict(address)


def link() -> str:
    """The whole address of the search on screen."""
    return f"{st.context.url or ''}?{urlencode(st.session_state[WRITTEN], doseq=True)}"


def _address() -> Address:
    names = (*TEXTS, *_READERS, "needs", DEMO_PARAMETER)
    return {name: st.query_params.get_all(name) for name in st.query_params if name in names}


def _minutes(text: str) -> int:
    if not 1 <= int(text) <= limits.MAX_CASE_MINUTES:
        raise ValueError("out of range")
    return int(text)


def _date(text: str) -> date:
    day = date.fromisoformat(text)
    if not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
        raise ValueError("out of range")
    return day


_READERS: dict[str, Callable[[str], object]] = {"minutes": _minutes, "from": _date, "to": _date}
