"""An editable table whose rows live outside it, like the inputs of `inputs.py`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

Rows = list[dict[str, Any]]


@dataclass
class _Grid:
    """st.data_editor loses edits if its input changes, and reports each as a change to the first rows."""

    first: Rows
    shown: Rows
    columns: dict[str, Any]
    key: str = field(default_factory=lambda: uuid4().hex)


def edit_rows(
    name: str,
    rows: Rows,
    store: Callable[[Rows], object],
    columns: dict[str, Any],
    decimals: Sequence[str] = (),
    **options: Any,
) -> None:
    """Shows `rows`, and hands them to `store` after each edit, with None for an empty cell.

    The columns named in `decimals` take fractions even if they start with whole numbers or empty.
    """
    rows = [{column: row.get(column) for column in columns} for row in rows]
    grids: dict[str, _Grid] = st.session_state.setdefault("grids", {})
    grid = grids.get(name)
    if not grid or grid.shown != rows or grid.key not in st.session_state:
        grid = grids[name] = _Grid(rows, rows, columns)

    def take() -> None:
        edits = st.session_state[grid.key]
        grid.shown = [
            row | edits["edited_rows"].get(index, {})
            for index, row in enumerate(grid.first)
            if index not in edits["deleted_rows"]
        ] + [{column: row.get(column) for column in grid.columns} for row in edits["added_rows"]]
        store(grid.shown)

    table = pd.DataFrame(grid.first, columns=list(columns)).astype(dict.fromkeys(decimals, float))
    st.data_editor(
        table, key=grid.key, on_change=take, column_config=grid.columns, hide_index=True, **options
    )
