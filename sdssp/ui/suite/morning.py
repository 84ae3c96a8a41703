"""This morning's decision across all rooms."""

import streamlit as st

from sdssp.engine.decision import Decision, can_solve_on_request
from sdssp.engine.morning import decide_morning
from sdssp.model.scenario import Scenario
from sdssp.reports.advice import advise, decision_rows
from sdssp.ui.grid import edit_rows
from sdssp.ui.inputs import kept
from sdssp.ui.layout import beside
from sdssp.ui.scenario.advice import cases_input, day_input, show_headline
from sdssp.ui.show import errors_shown, plain, progress_shown, show_table, show_warnings
from sdssp.ui.state import workspace


def suite_decision(scenario: Scenario) -> None:
    inputs, answer = beside("suite", [2, 3])
    with answer, errors_shown():
        with inputs:
            left, right = st.columns(2, vertical_alignment="bottom")
            with left:
                day = day_input(scenario.days)
            open = _open_time(scenario)
            with right:
                waiting, cases = _queue(scenario)
        with st.spinner("Working out the best placement"):
            decision = decide_morning(scenario, day, open, waiting, cases)
        asked = scenario, day, open, waiting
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
                    exact = decide_morning(scenario, day, open, waiting, None, "exact")
                workspace().typed["solved"] = asked, exact
                st.rerun()
            with st.expander("Every room"):
                show_table(decision_rows(decision))


def _queue(scenario: Scenario) -> tuple[int | None, list[float] | None]:
    if scenario.in_minutes:
        return None, cases_input((90, 150, 240))
    return kept(st.number_input, "Waiting cases", "waiting", len(scenario.rooms)), None


def _open_time(scenario: Scenario) -> list[int]:
    space, heading = workspace(), "Open minutes" if scenario.in_minutes else "Open slots"
    typed = space.typed.setdefault(f"{heading} by room", {})
    whole = {
        room.name: int((room.block_minutes if scenario.in_minutes else room.capacity) or 0)
        for room in scenario.rooms
    }
    rows = edit_rows(
        [{"Room": name, heading: typed.get(name, size)} for name, size in whole.items()],
        space.key(f"open/{hash((heading, *whole.items()))}"),
        column_config={
            "Room": st.column_config.TextColumn(disabled=True),
            heading: st.column_config.NumberColumn(step=1),
        },
        row_height=30,
    )
    open = {row["Room"]: None if row[heading] is None else int(row[heading]) for row in rows}
    typed.clear()
    typed.update({name: time for name, time in open.items() if time != whole[name]})
    return [typed.get(name, size) for name, size in whole.items()]
