"""Showing results, so that users' text stays text."""

import re
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from sdssp.common.errors import InputError
from sdssp.common.progress import watching
from sdssp.reports.shared.words import decimals_needed

# Words that Markdown turns into links, emoji or symbols even when escaped. A code span stops that.
_ACTIVE_WORD = re.compile(r"(\S*(?:://|www\.|\w@\w|:[\w+/-]+:|<-|->|--|[<>~]=)\S*)", re.IGNORECASE)


def plain(text: str) -> str:
    """Markdown that shows users' text as it is. Use it wherever a label or sentence may hold some."""
    return "  \n".join(_plain_line(line.strip()) for line in text.splitlines())


def _plain_line(line: str) -> str:
    parts = _ACTIVE_WORD.split(line)
    parts[::2] = [re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", part) for part in parts[::2]]
    for index in range(1, len(parts), 2):
        fence = "`" * (parts[index].count("`") + 1)
        parts[index] = f"{fence} {parts[index]} {fence}"
    return "".join(parts)


def show_error(error: InputError) -> None:
    """Show an error with the remedy that suits a page."""
    st.error(plain(error.for_page))


@contextmanager
def errors_shown() -> Iterator[None]:
    """Show an InputError where it happens, skip the rest of the block, and let the page go on."""
    try:
        yield
    except InputError as error:
        show_error(error)


@contextmanager
def progress_shown(label: str) -> Iterator[None]:
    """Show how far the work inside has come. The bar appears only if it lasts."""
    place, shown = st.empty(), time.monotonic()

    def show(share: float) -> None:
        nonlocal shown
        if time.monotonic() - shown > 0.4:
            place.progress(share, label)
            shown = time.monotonic()

    try:
        with watching(show):
            yield
    except InputError:
        place.empty()
        raise
    place.empty()


def show_warnings(warnings: Iterable[str]) -> None:
    """Show each warning in a box of its own."""
    for warning in warnings:
        st.warning(plain(warning))


def show_chart(figure: go.Figure, **options: Any) -> Any:
    """Show a chart without Plotly's toolbar."""
    return st.plotly_chart(figure, config={"displayModeBar": False}, **options)


def show_figures(name: str, figures: Iterable[Sequence[str]]) -> None:
    """A row of cards. Each has a label, a figure, a few words under that, and perhaps an explanation."""
    with st.container(key=f"figures-{name}", horizontal=True):
        for label, figure, beside, *meaning in figures:
            help = " ".join(meaning) or None
            st.metric(label, figure, beside or None, "off", help=help, border=True, delta_arrow="off")


def show_long_table(rows: Sequence[Mapping[str, Any]], **options: Any) -> None:
    """A table that scrolls and sorts. The figures of a column have the same decimals."""
    columns = {}
    for heading in rows[0] if rows else ():
        figures = [row[heading] for row in rows if row.get(heading) is not None]
        if figures and all(type(figure) in (int, float) for figure in figures):
            columns[heading] = st.column_config.NumberColumn(format=f"%,.{decimals_needed(figures)}f")
    columns |= options.pop("column_config", {})
    st.dataframe(rows, hide_index=True, placeholder="", column_config=columns, **options)


def show_table(rows: Sequence[Mapping[str, Any]]) -> None:
    """A short table of {heading: value} rows, as real text that wraps. See also show_long_table."""
    if not rows:
        return
    lines = [rows[0], *(row.values() for row in rows)]
    cells = [[_cell(value) for value in line] for line in lines]
    cells.insert(1, ["---"] * len(rows[0]))
    st.markdown("\n".join(f"| {' | '.join(line)} |" for line in cells))


def _cell(value: Any) -> str:
    text = plain(" ".join(("" if value is None else str(value)).split()))
    # A bar ends the cell even inside a code span.
    return re.sub(r"(?<!\\)((?:\\\\)*)\|", r"\1\\|", text)
