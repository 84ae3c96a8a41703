"""Lists of sentences with buttons, under their dates."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import groupby
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.reports.shared import chart_style as style
from sdssp.reports.today.worklist import date_heading
from sdssp.scheduling.schedule import Schedule
from sdssp.ui.shared.show import plain

Item = TypeVar("Item")

# The edge has the board's colour for that time. The sentence's first word says the same.
_STYLE = f"""<style>
[class*="st-key-row-"] {{
  flex-wrap: nowrap; /* wrap=False would make each row catch the mouse wheel */
  padding: 0.4rem 0.6rem 0.4rem 0.9rem;
  border-radius: 0.3rem;
  border-left: 0.3rem solid {style.NEUTRAL};
  background: {style.NEUTRAL}14;
}}
[class*="st-key-row-"] > :has(.stButton, .stPopover) {{ flex: none; }}
[class*="st-key-row-place"] {{ border-color: {style.FREE}; }}
[class*="st-key-row-hold"] {{ border-color: {style.THRESHOLDS}; }}
[class*="st-key-row-ask"] {{ border-color: {style.FREE}; border-left-style: dotted; }}
[class*="st-key-row-check"] {{ border-color: #e08a00; }}
[class*="st-key-row-conflict"] {{ border-color: #d63030; }}
[class*="st-key-row-accepted"] {{ border-color: {style.OWNER}; }}
@media (max-width: 900px) {{
  [class*="st-key-row-"]:has(> :nth-child(4)) {{ flex-wrap: wrap; }}
  [class*="st-key-row-"]:has(> :nth-child(4)) > :first-child {{ flex-basis: 100%; }}
}}
[data-testid="stBottomBlockContainer"] {{ padding: 0.5rem 2rem; border-top: 1px solid {style.NEUTRAL}66; }}
</style>"""


def style_rows() -> None:
    """Put the rows' style on the page."""
    st.html(_STYLE)


def row(text: str, kind: str, name: str) -> DeltaGenerator:
    """A row with this Markdown, and a place for buttons. `name` tells it from others of its kind."""
    key = f"row-{kind}-{name.encode().hex()}"  # it becomes a CSS class
    line = st.container(key=key, horizontal=True, vertical_alignment="center", gap="xsmall")
    line.markdown(text, width="stretch")
    return line


def as_caution(sentence: str) -> str:
    """A caution as Markdown. Its sign sets it apart where the colour cannot."""
    return f":orange-background[:material/warning: {plain(sentence)}]"


def under_dates(items: Iterable[Item], date_of: Callable[[Item], date], schedule: Schedule) -> Iterator[Item]:
    """Yields the items, and draws a heading before each date's first."""
    for day, of_day in groupby(items, date_of):
        name, distance = date_heading(day, schedule)
        st.markdown(f"**{name}** &nbsp; :gray[{distance}]")
        yield from of_day
