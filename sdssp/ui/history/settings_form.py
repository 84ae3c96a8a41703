"""The settings of an estimate."""

from datetime import date
from functools import partial

import streamlit as st

from sdssp.common import limits
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.errors import InputError
from sdssp.common.holidays import places
from sdssp.forecast.history.days_off import holidays_in
from sdssp.forecast.history.loading import groupable
from sdssp.forecast.history.records import Layout
from sdssp.ui.history.work import choice, closed_on, usual_grouping, work
from sdssp.ui.shared.holidays import tick_holidays
from sdssp.ui.shared.layout import open_fold
from sdssp.ui.shared.show import show_error


def horizon_input() -> None:
    """Ask how many days ahead to plan."""
    choice(
        st.number_input,
        "Working days planned ahead",
        "horizon",
        limits.DEFAULT_HORIZON,
        min_value=1,
        max_value=limits.MAX_DAYS,
        help="How many days before surgery you start to decide. Earlier bookings are counted together.",
    )


def settings_form() -> None:
    """The sidebar's settings."""
    horizon_input()
    _grouping_input()
    if fold := open_fold("Period", "history period"):
        with fold:
            _period_inputs()
    if fold := open_fold("Working days and holidays", "history calendar"):
        with fold:
            _calendar_inputs()
    choice(
        st.checkbox,
        "Leave out unusual dates",
        "exclude_unusual",
        False,
        help="Those far below the usual volume.",
    )
    history = work().history()
    if history.block_dates is None:
        help = "Count a week as having had its blocks even if the file has no case at all on that date."
        choice(st.checkbox, "Count every week", "every_week", False, help=help)
    if history.layout is Layout.CASE_LOG and "urgent" in history.rows:
        choice(st.checkbox, "Leave out urgent and add-on cases", "exclude_urgent", False)


def _period_inputs() -> None:
    _date_input("First surgery date", "start")
    _date_input("Last surgery date", "end")
    _date_input("As of", "as_of", "The last day that the export covers. By default, its last booking date.")
    choice(
        st.text_area,
        "Surgery dates to leave out",
        "excluded",
        "",
        placeholder="2026-04-03, 2026-04-06",
        height=68,
    )


def _calendar_inputs() -> None:
    choice(
        st.pills,
        "Working days",
        "working_days",
        list(WEEKDAYS[:5]),
        options=WEEKDAYS,
        selection_mode="multi",
        help="Choose all seven to count calendar days.",
    )
    names = places()
    country = choice(
        st.selectbox,
        "Public holidays of",
        "country",
        None,
        options=list(names),
        format_func=names.get,
        index=None,
        placeholder="No country",
    )
    if country:
        tick_holidays(
            holidays_in(work().history(), country),
            lambda label, holiday: choice(
                st.checkbox, label, closed_on(country) + holiday.name, holiday.seems_closed
            ),
        )
    choice(
        st.text_area,
        "Your own holidays",
        "holidays",
        "",
        placeholder="2026-12-24, 2026-12-31",
        height=68,
    )


def _grouping_input() -> None:
    upload, history = work().upload, work().history()
    # Another column is read only once it is picked here.
    headings = groupable(upload.file()) if upload else []
    others = [heading for heading in headings if heading not in history.columns.values()]
    known = [*(key for key in history.labels if key not in others), "weekday"]
    others = [heading for heading in others if heading not in known]
    by = choice(
        st.multiselect,
        "Split by",
        "by",
        usual_grouping(history),
        options=[*known, *others],
        placeholder="Nothing: all cases",
    )
    new = [name for name in by if upload and name in others and name not in upload.split_by]
    if upload and new:
        before, upload.split_by = upload.split_by, (*upload.split_by, *new)
        try:
            work().history()
        except InputError as error:
            upload.split_by, work().choices["by"] = before, [name for name in by if name not in new]
            show_error(error)


def _date_input(label: str, name: str, help: str | None = None) -> None:
    first, last = date(limits.FIRST_YEAR, 1, 1), date(limits.LAST_YEAR, 12, 31)
    choice(
        partial(st.date_input, value=None),
        label,
        name,
        None,
        min_value=first,
        max_value=last,
        format="YYYY-MM-DD",
        help=help,
    )
