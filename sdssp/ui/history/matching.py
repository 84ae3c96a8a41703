"""Asking the user about a file: which column is which, and whatever else is in doubt."""

from collections.abc import Mapping, Sequence

import streamlit as st

from sdssp.model.errors import Question
from sdssp.tables.columns import Field
from sdssp.ui.show import plain


def pick_columns(
    headings: Sequence[str], fields: Sequence[Field], match: Mapping[str, str], key: str, across: int = 3
) -> dict[str, str | None]:
    """A box for each field, showing `match`. Returns the fields that the user has just set otherwise."""
    changed = {}
    for index, field in enumerate(fields):
        if index % across == 0:
            columns = st.columns(across)
        options, matched = ["", *headings], match.get(field.key, "")
        picked = columns[index % across].selectbox(
            field.label.capitalize(),
            options,
            options.index(matched),
            format_func=lambda heading: heading or "(no column)",
            key=f"{key}/{field.key}/{matched}",
        )
        if picked != matched:
            changed[field.key] = picked or None
    return changed


def ask(question: Question, key: str) -> str | None:
    """The answer, once one is given."""
    st.info(plain(str(question)))
    return st.radio(
        "Your answer",
        list(question.choices),
        index=None,
        format_func=lambda value: plain(question.choices[value]),
        key=f"{key}/{question.setting}",
        label_visibility="collapsed",
    )
