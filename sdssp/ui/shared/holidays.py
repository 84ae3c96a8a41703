"""A country's holidays, to tick."""

from collections.abc import Callable, Sequence

import streamlit as st

from sdssp.common.clock import plain_date
from sdssp.common.holidays import Holiday
from sdssp.ui.shared.show import plain


def tick_holidays(holidays: Sequence[Holiday], checkbox: Callable[[str, Holiday], bool]) -> list[Holiday]:
    """The holidays that are ticked. `checkbox` draws one with a label, and says whether it is."""
    st.caption("Tick those on which your rooms close.")
    return [holiday for holiday in holidays if checkbox(_label(holiday), holiday)]


def _label(holiday: Holiday) -> str:
    shown = holiday.busy + holiday.quiet
    if not shown:
        return plain(holiday.name)
    rooms = "quiet" if holiday.seems_closed else "busy"
    return f"{plain(holiday.name)} :gray[({rooms} on {plain_date(max(shown))})]"
