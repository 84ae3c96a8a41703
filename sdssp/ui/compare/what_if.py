"""What a promise costs, and how sensitive the thresholds and their gain are."""

import streamlit as st

from sdssp.planner.evaluate.comparison import Comparison
from sdssp.planner.evaluate.what_if import (
    misjudged,
    outcome_of_variant,
    peak_day,
    reserves_by_timing,
    with_dearer_blocking,
)
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.model.units import TimeUnit
from sdssp.reports.compare.tables import misjudged_rows
from sdssp.reports.compare.verdict import promise_sentence
from sdssp.reports.planner.charts import reserve_heat_map
from sdssp.reports.planner.reserved import suite_rows
from sdssp.reports.shared.words import readable
from sdssp.ui.shared.inputs import remembered_input
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.show import errors_shown, progress_shown, show_chart, show_long_table, show_table
from sdssp.ui.shared.state import revise_scenario


def promises(comparison: Comparison) -> None:
    """Two ways to protect an owner, each with its price."""
    scenario = comparison.scenario
    days = range(scenario.days + 1)
    left, right = beside("promises", [1, 1])
    with left, errors_shown():
        st.markdown("**Promise to release nothing early**")
        usual = min(2, scenario.days - 1)
        day = remembered_input(
            st.selectbox, "Never release before day", "promise", usual, options=days, width=200
        )
        _price(comparison, scenario.with_rooms_changed(protect_until=day), "Make this promise")
        if any(room.protect_until is not None for room in scenario.rooms):
            lifted = scenario.with_rooms_changed(protect_until=None)
            st.button("Take back the promise", on_click=revise_scenario, args=(lifted,))
    if scenario.days == 1:
        return
    with right, errors_shown():
        peak = peak_day(scenario)
        st.markdown(f"**Raise the blocking cost ahead of the owner's peak, on day {peak}**")
        with st.container(horizontal=True):
            factor = remembered_input(
                st.selectbox, "Times day 1's cost", "factor", 2, options=(1.5, 2, 3, 5, 10)
            )
            until = remembered_input(
                st.selectbox, "On this day and earlier", "until", max(peak, 2), options=days[2:]
            )
        _price(comparison, with_dearer_blocking(scenario, until, factor), "Use these costs")


def _price(comparison: Comparison, variant: Scenario, adopt: str) -> None:
    with progress_shown("Pricing this change"):
        outcome = outcome_of_variant(comparison, variant)
    st.markdown(promise_sentence(comparison, outcome))
    st.button(adopt, on_click=revise_scenario, args=(variant,), disabled=variant == comparison.scenario)


def sensitivity(comparison: Comparison) -> None:
    """The gain under other demand, and the thresholds under other ratios."""
    st.markdown("**If you misjudged demand,** and keep the thresholds that you chose")
    with errors_shown(), progress_shown("Trying misjudged demand"):
        show_table(readable(misjudged_rows(comparison, misjudged(comparison))))
    with errors_shown():
        _other_ratios(comparison.scenario)


def _other_ratios(scenario: Scenario) -> None:
    unit = TimeUnit.of_reserved_time(scenario)
    st.markdown(f"**Reserved time ({unit.name}) at other ratios,** with the busiest days first or last")
    names = [room.name for room in scenario.rooms]
    name = (
        remembered_input(st.selectbox, "Room", "timing", names[0], options=names, width=320)
        if len(names) > 1
        else names[0]
    )
    with progress_shown("Trying other ratios and timings"):
        by_timing = reserves_by_timing(scenario.room_alone(names.index(name)))
    reserves = {
        f"Demand {timing}, ratio {ratio:g}": reserve
        for timing, by_ratio in by_timing.items()
        for ratio, reserve in by_ratio.items()
    }
    show_chart(reserve_heat_map(reserves, unit))
    with st.expander("The chart's figures"):
        show_long_table(suite_rows(reserves, unit, "Demand and ratio"))
