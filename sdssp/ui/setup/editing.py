"""What the forms of Set-up share: they edit the set-up as it was when they appeared."""

from copy import deepcopy
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

import streamlit as st

from sdssp.actions.setup import change_setup, others_acted_since
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.ui.shared.context import current_context, fresh_key, say, start_afresh
from sdssp.ui.shared.grid import edit_rows
from sdssp.ui.shared.memory import lasting

GridRows = list[dict[str, Any]]
_NAMING_CELLS = 4  # a block's room, weekday, owner and start


@dataclass
class _Draft:
    """What is remembered of a form from when it appears until it is saved."""

    stored: list[Any]
    since: datetime = field(default_factory=lambda: datetime.now(UTC).replace(tzinfo=None))
    first_values: dict[str, Any] = field(default_factory=dict)  # of its widgets, by key
    offered: GridRows = field(default_factory=list)  # its grid, before anything was typed
    rows: GridRows = field(default_factory=list)

    @property
    def is_edited(self) -> bool:
        changed = (st.session_state.get(key, first) != first for key, first in self.first_values.items())
        return self.rows != self.offered or any(changed)


class Editing:
    """A form of Set-up. What is typed stays until it is saved, or until the stored parts change."""

    def __init__(self, name: str, hospital: Hospital, *parts: str) -> None:
        self.name, self.hospital = f"setup/{name}", hospital
        self.locked = not current_context().person.may(Role.ADMINISTRATOR)
        stored = [getattr(hospital, part) for part in parts]
        self._draft: _Draft = st.session_state.setdefault(lasting(f"{self.name}/draft"), _Draft(stored))
        notice = st.container()  # always there, so that the widgets below keep their place
        if self._draft.stored != stored:
            if self._draft.is_edited and not self.locked:
                others = others_acted_since(current_context(), self._draft.since)
                who = "Someone else has changed this" if others else "You have changed this elsewhere"
                notice.warning(f"{who}, so it is shown afresh. Your edit was not saved: make it again.")
            self._draft = st.session_state[f"{self.name}/draft"] = _Draft(stored)
            start_afresh(self.name)
        self.key = fresh_key(self.name)

    def widget(self, name: str, disabled: bool = False) -> dict[str, Any]:
        """The options of one of the form's widgets: its key, and whether it is locked."""
        key = lasting(f"{self.key}/{name}")
        return {"key": key, "disabled": self.locked or disabled, "persist_state": "session"}

    def optional(self, name: str, value: float | None) -> dict[str, Any]:
        """The options of a number that may be left empty. Streamlit clears one only if it has no default."""
        st.session_state.setdefault(f"{self.key}/{name}", value)
        return self.widget(name) | {"value": None}

    def grid(self, rows: GridRows, columns: dict[str, Any]) -> GridRows:
        """Shows `rows` until something is typed, and from then on what was typed."""
        draft = self._draft
        if draft.rows == draft.offered != rows:
            draft.offered = rows
            self.fill_grid(rows)
        edit_rows(
            self.name,
            draft.rows,
            self.fill_grid,
            columns,
            num_rows="fixed" if self.locked else "dynamic",
            disabled=self.locked,
            placeholder="",
        )
        return draft.rows

    def fill_grid(self, rows: GridRows) -> None:
        """Replace the rows of the form's grid."""
        self._draft.rows = rows

    def save_button(self, label: str) -> bool:
        """Show the button, and say whether it was pressed. Call it after the form's other widgets."""
        # The key changes with the stored parts, so a click on a form that is out of date saves nothing.
        pressed = not self.locked and st.button(label, f"{self.key}/save", type="primary")
        for key, value in st.session_state.to_dict().items():
            if key.startswith(f"{self.key}/"):
                self._draft.first_values.setdefault(key, deepcopy(value))
        return pressed

    def save(self, message: str = "Saved.", /, **parts: Any) -> None:
        """Store these parts of the set-up, and start the form afresh."""
        change_setup(current_context(), self.hospital, **parts)
        self.saved(message)

    def saved(self, message: str) -> None:
        """Start the form afresh, with a message."""
        del st.session_state[f"{self.name}/draft"]
        start_afresh(self.name)
        say(message)
        st.rerun()


def named_rows(rows: GridRows) -> dict[str, dict[str, Any]]:
    """The rows by name, so that a message can say where a fault is. A table shows no row numbers."""
    named: dict[str, dict[str, Any]] = {}
    for row in rows:
        cells = [str(cell)[:30] for cell in row.values() if cell not in (None, "")]
        name = f'The row "{", ".join(cells[:_NAMING_CELLS])}"'
        while name in named:
            name += " again"
        named[name] = row
    return named
