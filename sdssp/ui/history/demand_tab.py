"""What one group's demand looks like, and all groups at a glance."""

import streamlit as st

from sdssp.forecast.estimate.cautions import group_cautions
from sdssp.forecast.estimate.estimate import Estimate
from sdssp.forecast.estimate.group import Group
from sdssp.reports.history import estimate as report
from sdssp.reports.history.charts import booking_curve_chart, dates_chart, rates_chart
from sdssp.ui.history.block_form import poisson_input
from sdssp.ui.history.file_tab import file_notes
from sdssp.ui.shared.layout import beside, open_fold
from sdssp.ui.shared.show import plain, show_chart, show_long_table, show_table, show_warnings

_NONE_COMPLETE = "No surgery date has been seen on every one of the days ahead yet."


def demand_tab(estimate: Estimate, group: Group, capacity: int) -> None:
    """The Demand tab, for one group."""
    st.subheader(plain(report.demand_sentence(estimate, group)), anchor=False)
    file_notes(estimate)
    left, right = beside("demand", [1, 1])
    with left:
        st.caption("How the block fills")
        if group.complete_days:
            show_chart(booking_curve_chart(report.booking_curve(group), capacity))
        else:
            st.info(_NONE_COMPLETE)
    with right:
        st.caption("New bookings on each day, with 95% intervals")
        show_chart(rates_chart(group, estimate.queue_rates(group)))
    sentence = st.container()
    sentence.markdown(report.lengths_sentence(group))
    sentence.markdown(report.poisson_sentence(group.rates, poisson_input(group)))
    show_warnings(group_cautions(estimate, [group], capacity))
    show_table(report.rate_rows(estimate, group))
    if group.complete_days and (fold := open_fold("The first chart's figures", "history curve")):
        with fold:
            show_table(report.curve_rows(group))


def over_time_tab(estimate: Estimate, group: Group) -> None:
    """The tab of one group's bookings by surgery date."""
    if not group.complete_days:
        st.info(_NONE_COMPLETE)
        return
    st.markdown(report.change_sentence(group))
    show_chart(dates_chart(group, {unusual.date for unusual in estimate.unusual}))
    if estimate.unusual:
        st.caption("Unusual dates, judged on all cases together")
        show_table(report.unusual_rows(estimate))
    if fold := open_fold("The chart's figures", "history dates"):
        with fold:
            show_long_table(report.date_rows(group))


def groups_tab(estimate: Estimate) -> None:
    """The tab of all groups side by side."""
    show_long_table(
        report.group_rows(estimate.groups),
        height="content" if len(estimate.groups) < 30 else 600,
    )
    st.download_button(
        "Download the rates",
        lambda: report.rates_file(estimate),
        "rates.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )
    show_warnings(group_cautions(estimate, estimate.groups))
