"""The visitor's work outlasts a reload, which gives them a new Streamlit session.

The browser tab keeps the scenario, what was typed about it, and the id of its last visit. Whatever may hold
cases stays on the server: the new session takes it over from the old one, which Streamlit keeps for a while.
"""

import hashlib
import json
import secrets
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st

from sdssp.planner.model.scenario import Scenario
from sdssp.server.access import sign_in_key
from sdssp.ui.shared.state import Workspace, workspace
from sdssp.ui.shared.visitor import current_person

_SCRIPT = (Path(__file__).parent / "scripts" / "memory.js").read_text()
_KEY = "tab-memory"
_IN_THE_TAB = ("draft", "example_dates", "room", "typed", "by_room")
_LOST = (
    "Your scenario is back, but the server no longer has the rest of your visit. "
    "Open your file, stored block or demo hospital again."
)


@dataclass
class _Visit:
    id: str = field(default_factory=secrets.token_urlsafe)
    follows: str | None = None  # the visit that this one took over
    keys: set[str] = field(default_factory=lambda: {"workspace", "trail"})
    work: dict[str, Any] = field(default_factory=dict)  # those keys' values, as the last run left them


# By sign-in and id. The references are weak, so a visit is gone as soon as its session is.
_visits: WeakValueDictionary[tuple[str, str], _Visit] = WeakValueDictionary()


def lasting(key: str) -> str:
    """Marks a key of the session as the visitor's work, which a reload must keep."""
    st.session_state.setdefault("visit", _Visit()).keys.add(key)
    return key


def lasting_now(key: str, value: Any) -> None:
    """Store work from a dialog, whose runs do not pass through `remember_work`."""
    st.session_state[lasting(key)] = st.session_state.visit.work[key] = value


def remember_work() -> None:
    """Hand the work to the tab, or take it back after a reload.

    Call it before the page. Inputs store their edits in callbacks, which have run by then.
    """
    state, space = st.session_state, workspace()
    asking = "visit" not in state and bool(st.context.url)  # without an address, there is no browser to ask
    visit: _Visit = state.setdefault("visit", _Visit())
    visit.work = {key: state[key] for key in visit.keys if key in state}
    _visits[sign_in_key(st.user.to_dict()), visit.id] = visit
    in_tab = {name: getattr(space, name) for name in _IN_THE_TAB} | {
        "scenario": space.scenario.to_dict(),
        # The notes themselves may quote a file's cells.
        "notes": ["This demand is synthetic."] * ("synthetic" in " ".join(space.notes).lower()),
        "visit": visit.id,
        "had_more": bool(space.situation or {"upload", "demo"} & set(visit.work)),
    }
    # Someone else who signs in at the same tab starts afresh.
    name = f"sdssp/{hashlib.sha256(current_person().name.encode()).hexdigest()}"
    data = {
        "name": name,
        "text": json.dumps(in_tab, default=str),
        "known": [visit.id, visit.follows],
        "asking": asking,
    }
    with st.container(key="unseen-memory"):
        st.components.v2.component("tab_memory", js=_SCRIPT)(key=_KEY, data=data, on_kept_change=_take_back)
    if asking:  # a page drawn before the answer would advise on another scenario than the visitor's
        st.container(key="asking-the-tab").skeleton(height=300)
        st.stop()


def _take_back() -> None:
    state, visit = st.session_state, st.session_state.visit
    with suppress(ValueError, TypeError, KeyError):  # the tab may have nothing, or another version's
        in_tab = json.loads(state[_KEY].kept)
        if in_tab["visit"] == visit.follows:
            return
        visit.follows = in_tab["visit"]
        last = _visits.get((sign_in_key(st.user.to_dict()), in_tab["visit"]))
        if last:
            for key in visit.keys - set(last.work):
                state.pop(key, None)
            visit.keys |= last.keys
            # A duplicated tab takes over a visit that goes on, and must not edit the same scenario.
            for key, value in last.work.items():
                state[key] = deepcopy(value) if key in ("workspace", "trail") else value
        else:
            rest = {name: in_tab[name] for name in _IN_THE_TAB}
            state.workspace = Workspace(
                Scenario.from_dict(in_tab["scenario"]), notes=tuple(in_tab["notes"]), **rest
            )
            if in_tab["had_more"]:
                st.toast(_LOST, duration="infinite")
