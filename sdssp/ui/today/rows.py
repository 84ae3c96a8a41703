"""Rows with buttons, under their dates."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import groupby
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.reports.today.line import Line
from sdssp.reports.today.worklist import date_heading
from sdssp.scheduling.schedule import Schedule
from sdssp.ui.shared.show import plain

Item = TypeVar("Item")


def row(text: str, kind: str, name: str) -> DeltaGenerator:
    """A row with this Markdown, and a place for buttons. `name` tells it from others of its kind."""
    place = _empty_row(kind, name)
    place.markdown(text, width="stretch")
    return place


def line_row(line: Line, kind: str, name: str) -> DeltaGenerator:
    """The same for a line in columns."""
    place = _empty_row(kind, name)
    place.html(line.html(), width="stretch")
    return place


def _empty_row(kind: str, name: str) -> DeltaGenerator:
    key = f"row-{kind}-{name.encode().hex()}"  # it becomes a class, for rows.css
    return st.container(key=key, horizontal=True, vertical_alignment="center", gap="xsmall")


def as_caution(sentence: str) -> str:
    """A caution as Markdown. Its sign sets it apart where the colour cannot."""
    return f":orange-background[:material/warning: {plain(sentence)}]"


def under_dates(items: Iterable[Item], date_of: Callable[[Item], date], schedule: Schedule) -> Iterator[Item]:
    """Yields the items, and draws a heading before each date's first."""
    for day, of_day in groupby(items, date_of):
        name, distance = date_heading(day, schedule)
        st.markdown(f"**{name}** &nbsp; :gray[{distance}]")
        yield from of_day
