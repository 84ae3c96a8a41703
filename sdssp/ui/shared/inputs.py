"""Inputs whose values live outside the widget, so that they survive a change of page and an error."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from sdssp.ui.shared.state import workspace

Widget = Callable[..., Any]
_SCRIPTS = {
    name: (Path(__file__).parent / "scripts" / f"{name}.js").read_text()
    for name in ("clicks", "numbers", "table_keys", "typing", "reload")
}


def enter_page(name: str) -> None:
    """Each page gets keys of its own: the browser shows an input empty if the last page had its key."""
    st.session_state.page = name
    with st.container(key="unseen-typing"):
        for script, source in _SCRIPTS.items():
            st.components.v2.component(script, js=source)()


def bound(widget: Widget, label: str, value: Any, store: Callable[[Any], object], **options: Any) -> Any:
    """Shows `value`, and hands each edit to `store`. A number can be cleared, which gives None."""
    key = f"{st.session_state.get('page')}/{options.pop('key', label)}"
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    if widget is st.number_input:
        options = {"value": None, "step": 1} | options
        if isinstance(options["step"], float):
            options["format"] = "%g"
    return widget(label, key=key, on_change=lambda: store(st.session_state[key]), **options)


def remembered_input(widget: Widget, label: str, name: str, default: Any, **options: Any) -> Any:
    """An input that follows `default` until it is edited, and from then on stays with the scenario."""
    typed = workspace().typed
    value = typed.get(name, default)
    if "options" in options and value not in options["options"]:
        value = default
    return bound(widget, label, value, lambda new: typed.update({name: new}), key=name, **options)


def entry(widget: Widget, label: str, holder: dict[str, Any], name: str, **options: Any) -> Any:
    """An input for one key of `holder`, such as the draft scenario."""
    value = holder.get(name, options.pop("default", None))
    return bound(widget, label, value, lambda new: holder.update({name: new}), **options)
