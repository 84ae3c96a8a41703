"""Working days, holidays and how far ahead the worklist looks."""

from datetime import date

import streamlit as st

from sdssp.actions.habits import read_busy_holidays
from sdssp.actions.history import cases_by_date
from sdssp.actions.setup import read_imports
from sdssp.common import limits
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import plain_date
from sdssp.common.holidays import Holiday, closed_dates, holidays_of, places
from sdssp.forecast.history.settings import parse_days
from sdssp.hospital.hospital import Hospital
from sdssp.reports.setup.habits import about_busy_holidays, closed_dates_to_tick
from sdssp.ui.setup.editing import Editing
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.holidays import tick_holidays
from sdssp.ui.shared.show import show_warnings

YEARS_AROUND = 2


def edit_calendar(hospital: Hospital, today: date) -> None:
    """The Calendar tab."""
    form = Editing(
        "calendar",
        hospital,
        "working_days",
        "holidays",
        "horizon",
        "last_decision_day",
        "history_weeks",
    )
    left, right = st.columns(2, gap="large")
    with left:
        working_days = st.pills(
            "Working days",
            range(7),
            selection_mode="multi",
            default=hospital.working_days,
            format_func=WEEKDAYS.__getitem__,
            **form.widget("days"),
        )
        horizon = st.number_input(
            "Advise this far ahead, in working days",
            1,
            limits.MAX_DAYS,
            hospital.horizon,
            help=(
                "Cases of later dates are held. "
                "After raising it, learn the booking habits again, under Policy."
            ),
            **form.widget("horizon"),
        )
        last_day = st.number_input(
            "Last decision day, in working days before surgery",
            0,
            limits.MAX_DAYS,
            hospital.last_decision_day,
            help=(
                "From this day nothing is reserved, so every case is placed or has no room. "
                "0 is the day of surgery."
            ),
            **form.widget("last_day"),
        )
        weeks = st.number_input(
            "Weeks of history to learn booking habits from",
            1,
            limits.MAX_HISTORY_WEEKS,
            hospital.history_weeks,
            **form.widget("weeks"),
        )
    with right:
        closed, opened = _what_the_cases_show(form, hospital)
        typed, ticked = _holiday_inputs(form, hospital, today)
    if form.save_button("Save the calendar"):
        days_off = (parse_days([typed], "Holidays") | closed_dates(ticked, today) | closed) - opened
        form.save(
            working_days=tuple(sorted(working_days)),
            holidays=tuple(sorted(days_off)),
            horizon=horizon,
            last_decision_day=last_day,
            history_weeks=weeks,
        )


def _what_the_cases_show(form: Editing, hospital: Hospital) -> tuple[set[date], set[date]]:
    """The quiet dates that are ticked as holidays, and the busy holidays that are ticked as working days."""

    def tick(label: str, dates: list[date], name: str) -> set[date]:
        if not dates:
            return set()
        return set(
            st.pills(label, dates, selection_mode="multi", format_func=plain_date, **form.widget(name))
        )

    busy = read_busy_holidays(current_context())
    show_warnings(map(str, about_busy_holidays(busy)))
    opened = tick("Tick those on which the rooms are open", busy, "opened")
    quiet = "Nearly no elective case is booked on these dates. Tick those that are holidays"
    return tick(quiet, closed_dates_to_tick(hospital), "closed"), opened


def _holiday_inputs(form: Editing, hospital: Hospital, today: date) -> tuple[str, list[Holiday]]:
    """The dates that are typed, and the holidays of a country that are ticked."""
    typed = st.text_area(
        "Holidays, one date a line",
        "\n".join(map(str, hospital.holidays)),
        230,
        placeholder="None yet. Write them like 2026-12-25",
        help="No block runs on a holiday.",
        **form.widget("holidays"),
    )
    years = range(today.year - YEARS_AROUND, today.year + YEARS_AROUND + 1)
    cases = cases_by_date(current_context(), date(years[0], 1, 1))
    country = st.selectbox(
        "Add the public holidays of a country or region",
        places(),
        None,
        format_func=places().__getitem__,
        placeholder="Type a name, such as Scotland",
        help=(
            f"For {YEARS_AROUND} years back and ahead, but for past dates on which the rooms were busy. "
            "A country alone has only the days that all its regions share."
        ),
        **form.widget("country"),
    )
    if not country:
        return typed, []

    def checkbox(label: str, holiday: Holiday) -> bool:
        return st.checkbox(label, holiday.seems_closed, **form.widget(f"{country}/{holiday.name}"))

    exported_on = min(read_imports(current_context()).as_of or today, today)  # later dates are not all booked
    return typed, tick_holidays(holidays_of(country, years, cases, exported_on), checkbox)
