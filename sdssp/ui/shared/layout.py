"""Columns that stack on a tablet, and tabs and folds that work out only what is shown."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.ui.shared.memory import lasting


def beside(name: str, widths: Sequence[float]) -> Sequence[DeltaGenerator]:
    """look.css stacks these when they get too narrow."""
    return st.container(key=f"beside-{name}").columns(widths, gap="medium")


def open_fold(label: str, key: str, **looks: Any) -> DeltaGenerator | None:
    """An expander, or None while it is closed. The browser would draw a closed one's tables too."""
    fold = st.expander(label, key=lasting(key), on_change="rerun", **looks)
    return fold if fold.open else None


def show_open_tab(key: str, sections: Mapping[str, Callable[[], object]]) -> None:
    """Tabs, of which only the open one is drawn. A label may end in a count in brackets."""
    labels, was_open = list(sections), str(st.session_state.get(lasting(key)))
    # With any new label Streamlit makes new tabs, and would open the first.
    if labels != st.session_state.get(f"{key}/labels") or was_open not in labels:
        for label in labels:
            if label.partition(" (")[0] == was_open.partition(" (")[0]:
                st.session_state[key] = label
    st.session_state[f"{key}/labels"] = labels
    for tab, show in zip(st.tabs(labels, key=key, on_change="rerun"), sections.values(), strict=True):
        if tab.open:
            with tab:
                show()


def show_open_part(key: str, sections: Mapping[str, Callable[[], object]]) -> None:
    """A switch among the parts of one tab, and the part that is chosen."""
    names = list(sections)
    with st.container(key="parts"):
        chosen = st.segmented_control(
            "Part", names, default=names[0], required=True, key=lasting(key), label_visibility="collapsed"
        )
    sections[chosen]()
