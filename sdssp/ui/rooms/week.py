"""The week: rooms running against rooms staffed, and how well the days run."""

from datetime import date
from typing import Any

import streamlit as st

from sdssp.actions.committee.rooms import read_room_use
from sdssp.actions.context import Context
from sdssp.common import limits
from sdssp.reports.rooms import week as words
from sdssp.reports.rooms.chart import running_chart
from sdssp.reports.shared.lengths import bookings_summary
from sdssp.review.staffing.figures import RoomUse
from sdssp.ui.rooms.inputs import remembered
from sdssp.ui.shared.layout import open_fold
from sdssp.ui.shared.show import errors_shown, plain, show_chart, show_figures, show_long_table, show_table


def show_week(context: Context, site: str) -> None:
    """The answer, the figures and the picture, then the tables."""
    with st.container(horizontal=True, vertical_alignment="center"):
        answer = st.container(gap=None)
        first, last = _period()
    with errors_shown():
        use = read_room_use(context, first, last).at(site)
        headline, *more = words.week_answer(use)
        answer.subheader(plain(headline), anchor=False)
        if not use.now.days:
            return
        answer.markdown(plain(" ".join(more)))
        _show_measures(use)
        show_chart(running_chart(use.now))
        st.caption(plain(" ".join([words.periods_sentence(use), *words.week_notes(use)])))
        _show_tables(use)


def _period() -> tuple[date | None, date | None]:
    with st.popover("Period"):
        span: dict[str, Any] = {"min_value": date(limits.FIRST_YEAR, 1, 1), "format": "YYYY-MM-DD"}
        first = remembered(st.date_input, "First date", None, **span)
        last = remembered(st.date_input, "Last date", None, **span)
        st.caption("If left empty, the figures are of the last 13 weeks.")
    return first, last


def _show_measures(use: RoomUse) -> None:
    cards = []
    for label, now, earlier, meaning in words.measures(use):
        cards.append((label, now, f"{earlier} before" if earlier else "", meaning))
    show_figures("rooms", cards)


def _show_tables(use: RoomUse) -> None:
    fold = open_fold("Each day's figures", "today/rooms/days")
    if fold:
        with fold:
            show_table(words.day_rows(use))
            st.caption(f"{words.table_title(use)} {words.METHOD}")
    fold = open_fold("Rooms running, by time of day", "today/rooms/running")
    if fold:
        with fold:
            show_long_table(words.running_rows(use))
    if not use.bookings.now:
        return
    st.markdown(plain(bookings_summary(use.bookings.now)))
    fold = open_fold("How well each surgeon books", "today/rooms/surgeons")
    if fold:
        with fold:
            show_long_table(words.surgeon_rows(use))
