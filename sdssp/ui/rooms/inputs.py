"""The Rooms page's inputs, whose values outlast the page."""

from typing import Any

from sdssp.ui.shared.context import fresh_key
from sdssp.ui.shared.inputs import Widget
from sdssp.ui.shared.memory import lasting


def remembered(widget: Widget, label: str, *arguments: Any, name: str = "", **options: Any) -> Any:
    """A widget that keeps its value for as long as the visitor keeps this hospital."""
    key = lasting(fresh_key(f"today/rooms/{name or label}"))
    return widget(label, *arguments, key=key, persist_state="session", **options)
