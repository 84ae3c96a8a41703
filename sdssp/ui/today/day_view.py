"""One date's rooms against the clock, to check the advice at a glance."""

from datetime import date
from functools import partial

import streamlit as st

from sdssp.advice.day_view import advised_day
from sdssp.common.clock import short_date
from sdssp.common.names import in_natural_order
from sdssp.reports.shared.words import count
from sdssp.reports.today.day_view import day_html, day_rows, day_sheet, day_summary, late_rooms
from sdssp.reports.today.morning import Morning
from sdssp.reports.today.sheets import SYNTHETIC
from sdssp.reports.today.worklist import headline
from sdssp.ui.shared.show import plain, show_long_table

DATE, SURGEON, EVERYONE = "today/day_view_date", "today/day_view_surgeon", "All surgeons"


def show_day_view(morning: Morning) -> None:
    """The day view: a date to choose, its drawing, and the cases that are not drawn."""
    schedule, advice = morning.schedule, morning.worklist.advice
    dates = sorted({*schedule.open_dates(), *schedule.cases})
    if not dates:
        st.write("No block runs on the coming dates. Check the block schedule and the holidays in Set-up.")
        return
    advised = [case_advice.case.surgery_date for case_advice in advice if case_advice.room]
    if st.session_state.get(DATE) not in dates:
        st.session_state[DATE] = next(iter(advised), dates[0])

    def label(day: date) -> str:
        return short_date(day) + (f": {advised.count(day)} advised" if day in advised else "")

    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    answer = bar.container(gap=None)
    with bar.container(horizontal=True, gap="xsmall", width="content"):
        index = dates.index(st.session_state[DATE])
        st.button("Earlier", disabled=not index, on_click=_turn_to, args=(dates[index - 1],))
        day = st.selectbox(
            "Date", dates, format_func=label, key=DATE, label_visibility="collapsed", width=200
        )
        st.button(
            "Later", disabled=day == dates[-1], on_click=_turn_to, args=(dates[(index + 1) % len(dates)],)
        )
        view = advised_day(schedule, day).at_site(morning.site)
        codes = {code for assignment in view.assignments for code in assignment.case.surgeons} | {
            st.session_state.get(SURGEON, "")
        }
        options = [EVERYONE, *sorted(codes - {"", EVERYONE}, key=in_natural_order)]
        chosen = st.selectbox(
            "Highlight a surgeon", options, key=SURGEON, label_visibility="collapsed", width=150
        )
        surgeon = "" if chosen == EVERYONE else chosen
        sheet = partial(day_sheet, view, surgeon, [SYNTHETIC] if morning.is_demo else [])
        st.download_button(
            "Print", sheet, f"day-{day}.html", "text/html", on_click="ignore", icon=":material/print:"
        )
    answer.subheader(day_summary(view), anchor=False)
    late = late_rooms(view)
    if late:
        answer.caption(plain(late))
    st.html(day_html(view, surgeon))
    with st.expander("The day as a table"):
        show_long_table(day_rows(view))
    left = [unplaced for unplaced in advice if unplaced.case.surgery_date == day and not unplaced.room]
    if left:
        with st.expander(f"Not drawn: {count(len(left), 'case')} on hold or with no room"):
            st.markdown(plain("\n".join(map(headline, left))))


def _turn_to(day: date) -> None:
    st.session_state[DATE] = day
