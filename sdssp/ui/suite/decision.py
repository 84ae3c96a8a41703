"""This morning's decision across all rooms."""

from typing import Any

import streamlit as st

from sdssp.engine.decision import Decision, Situation, can_solve_on_request, decide_morning
from sdssp.model.scenario import Scenario
from sdssp.reports.advice import advise, decision_rows
from sdssp.ui.grid import edit_rows
from sdssp.ui.inputs import kept
from sdssp.ui.layout import beside
from sdssp.ui.scenario.advice import LENT_HELP, cases_input, day_input, show_headline
from sdssp.ui.show import errors_shown, plain, progress_shown, show_table, show_warnings
from sdssp.ui.state import workspace

_LENT = "Minutes lent"


def suite_decision(scenario: Scenario) -> None:
    inputs, answer = beside("suite", [2, 3])
    with answer, errors_shown():
        with inputs:
            left, right = st.columns(2, vertical_alignment="bottom")
            with left:
                day = day_input(scenario.days)
            open, lent = _rooms_time(scenario)
            with right:
                waiting, cases = _queue(scenario)
        now = Situation(day, open, waiting, cases, lent)
        with progress_shown("Working out the best placement"):
            decision = decide_morning(scenario, now)
        asked = scenario, now
        if (solved := workspace().typed.get("solved")) and solved[0] == asked:
            decision = solved[1]
        advice = advise(scenario, decision)
        show_headline(advice)
        st.markdown(plain("\n".join(advice.details)))
        st.caption(advice.method)
        show_warnings(advice.warnings)
        if isinstance(decision, Decision):
            if (
                not decision.optimal
                and can_solve_on_request(scenario, day, open)
                and st.button("Solve exactly")
            ):
                with progress_shown("Solving exactly"):
                    exact = decide_morning(scenario, now, "exact")
                workspace().typed["solved"] = asked, exact
                st.rerun()
            with st.expander("Every room"):
                show_table(decision_rows(decision))


def _queue(scenario: Scenario) -> tuple[int | None, list[float] | None]:
    if scenario.in_minutes:
        return None, cases_input((90, 150, 240))
    return kept(st.number_input, "Waiting cases", "waiting", len(scenario.rooms)), None


def _rooms_time(scenario: Scenario) -> tuple[list[int], list[int] | None]:
    """Each room's open time, and its time lent where a guard would count that."""
    space, heading = workspace(), "Open minutes" if scenario.in_minutes else "Open slots"
    names = [room.name for room in scenario.rooms]
    sizes = [
        int((room.block_minutes if scenario.in_minutes else room.capacity) or 0) for room in scenario.rooms
    ]
    usual = {heading: dict(zip(names, sizes, strict=True))}
    if scenario.in_minutes and any(room.guard is not None for room in scenario.rooms):
        usual[_LENT] = dict.fromkeys(names, 0)
    typed = {column: space.typed.get(f"{column} by room", {}) for column in usual}
    rows = edit_rows(
        [{"Room": name} | {it: typed[it].get(name, usual[it][name]) for it in usual} for name in names],
        space.key(f"open/{hash((*usual, *names, *sizes))}"),
        column_config={"Room": st.column_config.TextColumn(disabled=True)}
        | {
            it: st.column_config.NumberColumn(step=1, help=LENT_HELP if it == _LENT else None) for it in usual
        },
        row_height=30,
    )
    times: dict[str, list[Any]] = {
        it: [None if row[it] is None else int(row[it]) for row in rows] for it in usual
    }
    for column, figures in times.items():
        edited = zip(names, figures, strict=True)
        space.typed[f"{column} by room"] = {
            name: time for name, time in edited if time != usual[column][name]
        }
    return times[heading], times.get(_LENT)
