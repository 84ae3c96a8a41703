"""The Compare page's verdict, chart and tables."""

import streamlit as st

from sdssp.planner.evaluate.comparison import Comparison
from sdssp.planner.evaluate.frontier import frontier
from sdssp.reports.compare import tables, verdict
from sdssp.reports.compare.charts import frontier_chart
from sdssp.reports.compare.figures import key_figures
from sdssp.reports.shared.words import readable
from sdssp.ui.shared.inputs import remembered_input
from sdssp.ui.shared.layout import open_fold
from sdssp.ui.shared.show import (
    errors_shown,
    plain,
    progress_shown,
    show_chart,
    show_figures,
    show_long_table,
    show_table,
    show_warnings,
)
from sdssp.ui.shared.state import revise_scenario, scenario_key

_CHANCES = "Working out how often each owner is displaced"


def show_verdict(comparison: Comparison, dates_a_year: int) -> None:
    """The headline, its figures, and whatever could change it."""
    st.subheader(verdict.headline(comparison, dates_a_year), anchor=False)
    show_figures("compare", key_figures(comparison))
    sentences = verdict.provisos(comparison)
    if len(comparison.scenario.rooms) > 1:
        sentences.append(verdict.losers_sentence(comparison))
    with st.container():
        if sentences:
            st.markdown(plain(" ".join(sentences)))
        show_warnings(verdict.comparison_warnings(comparison))


def show_method(comparison: Comparison) -> None:
    """The figures in sentences, and what they rest on, one click away."""
    with st.expander("What these figures mean", type="compact"):
        st.markdown(plain(" ".join(verdict.explanation(comparison))))
        caveats = verdict.utilisation_sentence, verdict.method_sentence, verdict.start_sentence
        st.caption(" ".join(sentence(comparison) for sentence in caveats))


def show_frontier(comparison: Comparison) -> None:
    """The chart, in which a click adopts a ratio."""
    scenario, key = comparison.scenario, scenario_key("frontier")
    with progress_shown("Tracing the thresholds at each ratio"):
        points = frontier(scenario).points()

    def adopt() -> None:
        for picked in st.session_state[key].selection.points:
            if picked["curve_number"] == 0:
                revise_scenario(scenario.with_ratio(points[picked["point_index"]].ratio))

    show_chart(frontier_chart(comparison, points), key=key, on_select=adopt, selection_mode="points")
    st.caption("Lower and further left is better. Click a point on the line to adopt its ratio.")


def every_policy(comparison: Comparison) -> None:
    """The table of all policies."""
    with progress_shown(_CHANCES):
        rows = tables.policy_rows(comparison)
    show_table(readable(rows))
    minutes = (
        " Waiting is counted in queued cases of average length." if comparison.scenario.in_minutes else ""
    )
    st.caption(
        "Averages for one surgery date. Avoidable days are those that a case waits although it would fit: "
        "cases also wait while the room is full. "
        f"Displaced means that a queued case took the owner's time.{minutes}"
    )
    with st.expander("The share of queued cases placed by each day"):
        show_long_table(readable(tables.placed_rows(comparison)))
    fold = open_fold("The chart's line, as figures", "frontier figures")
    if fold:
        with fold, errors_shown(), progress_shown(_CHANCES):
            show_table(readable(tables.frontier_rows(comparison, frontier(comparison.scenario).points())))


def each_owner(comparison: Comparison) -> None:
    """How each owner fares against a release date of the visitor's choice."""
    others = {
        tables.marked(comparison, outcome): outcome
        for outcome in (comparison.baseline, *comparison.release_dates)
    }
    chosen = remembered_input(
        st.selectbox, "Against", "against", next(iter(others)), options=list(others), width=320
    )
    with progress_shown(_CHANCES):
        rows = tables.owner_rows(comparison, others[chosen])
    show_table(readable(rows))
