"""Choosing thresholds by a goal instead of by costs."""

import streamlit as st

from sdssp.common.errors import InputError
from sdssp.planner.evaluate.comparison import Comparison
from sdssp.planner.evaluate.frontier import Point, frontier
from sdssp.reports.compare.verdict import current_is_better, goal_sentences, ratio_range_sentence
from sdssp.ui.shared.inputs import remembered_input
from sdssp.ui.shared.show import errors_shown, plain, progress_shown
from sdssp.ui.shared.state import revise_scenario

AS_NOW = "Protect the owner as well as our release date does now"
RARELY = "The owner is displaced on at most 1 date in …"


def goal_finder(comparison: Comparison) -> None:
    """Ask for a goal, and show the thresholds that meet it."""
    goals = [AS_NOW, RARELY] if comparison.current else [RARELY]
    st.subheader("Set a goal instead of a ratio", anchor=False)
    goal = remembered_input(st.radio, "Goal", "goal", goals[0], options=goals, label_visibility="collapsed")
    with errors_shown():
        chance = _chance() if goal == RARELY else None
        with progress_shown("Finding the thresholds for this goal"):
            point = frontier(comparison.scenario).for_goal(chance)
            sentences = goal_sentences(comparison, point, chance)
        if point is None:
            st.markdown(plain(" ".join(sentences)))
        else:
            st.markdown(f"**{plain(sentences[0])}**")
            st.caption(plain(" ".join(sentences[1:])))
            _adopt_button(comparison, point, is_advised=not current_is_better(comparison, point, chance))
    st.caption(ratio_range_sentence(comparison))


def _adopt_button(comparison: Comparison, point: Point, is_advised: bool) -> None:
    in_use = comparison.scenario.ratio == point.ratio
    label = "Use these thresholds" if is_advised else "Try these thresholds anyway"
    st.button(
        "These thresholds are in use" if in_use else label,
        on_click=revise_scenario,
        args=(comparison.scenario.with_ratio(point.ratio),),
        disabled=in_use,
        type="primary" if is_advised else "secondary",
    )


def _chance() -> float:
    dates = remembered_input(st.number_input, "Number of dates", "goal dates", 10, width=160)
    if dates is None or dates < 1:
        raise InputError("The goal needs a number of dates. Enter 1 or more, such as 10.")
    return 1 / dates
