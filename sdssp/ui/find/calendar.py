"""The calendar of a search, in which a click narrows the options to one date."""

from datetime import date

import streamlit as st

from sdssp.advice.find_time import Found, SearchedDate
from sdssp.reports.find.calendar import calendar_cells
from sdssp.ui.find.question import PAGE
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import plain
from sdssp.ui.today.paging import paged, turn_to

_CHOSEN = "today/chosen_date"
_DATES_SHOWN = 35


def choose_date(found: Found) -> SearchedDate | None:
    """Draw the calendar, and give the date that is chosen in it. A new search has none."""
    wanted, day = st.session_state.get(lasting(_CHOSEN), (None, None))
    chosen = day if wanted == found.wanted else None

    def choose(day: date | None) -> None:
        st.session_state[_CHOSEN] = found.wanted, day
        turn_to(PAGE, 0)

    grid = st.container(key="calendar")
    for cell in paged(calendar_cells(found), "today/calendar_page", _DATES_SHOWN):
        is_chosen = cell.day == chosen
        label = f"**{cell.lines[0]}**  \n" + plain("\n".join(cell.lines[1:]))
        key = (
            f"date-{cell.kind}-column{cell.column}-{cell.day}{'-chosen' if is_chosen else ''}"  # for rows.css
        )
        grid.button(label, key, on_click=choose, args=(None if is_chosen else cell.day,), wrap=True)
    searched = next((searched for searched in found.dates if searched.day == chosen), None)
    if searched:
        st.button("Show all dates", on_click=choose, args=(None,), type="tertiary", icon=":material/close:")
    else:
        st.caption("Click a date for its options, or for why it has none.")
    return searched
