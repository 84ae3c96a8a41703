"""The decision helper: this morning's state in, what to place out."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from sdssp.planner.decide.case_decision import decide_cases
from sdssp.planner.decide.decision import (
    PlannerAdvice,
    can_solve_on_request,
    decide,
    decide_morning,
    protective_ratio,
)
from sdssp.planner.decide.situation import Situation
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.planner.advice import advise, decision_rows
from sdssp.reports.shared.words import duration
from sdssp.ui.planner.morning import morning_inputs
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.scenario import draft as edits
from sdssp.ui.shared.show import errors_shown, plain, progress_shown, show_table, show_warnings
from sdssp.ui.shared.state import workspace


def decision_helper(scenario: Scenario) -> Situation | None:
    """Ask for this morning and advise on it. Returns the morning, if it is possible, for the chart."""
    with errors_shown():
        now = morning_inputs(scenario)
        with progress_shown("Working out the advice"):
            if len(scenario.rooms) == 1:
                _for_one_room(scenario, now)
            else:
                _for_several_rooms(scenario, now)
        return now
    return None


def _for_one_room(room: Scenario, now: Situation) -> None:
    advice = advise(room, decide_morning(room, now))
    st.subheader(plain(advice.headline), anchor=False)
    st.markdown(plain(("\n" if room.in_minutes else " ").join(advice.details)))
    if advice.risk:
        st.warning(plain(advice.risk))
        _remedies(now.day, protective_ratio(room, now))
    if room.in_minutes:
        _nearby_lengths(room, now)
    else:
        _nearby_states(room, now.day, now.open[0], now.waiting)
    st.caption(plain(" ".join([advice.method, *advice.notes])))


def _for_several_rooms(scenario: Scenario, now: Situation) -> None:
    asked, decision = st.session_state.get(lasting("solved exactly"), (None, None))
    if asked != (scenario, now):
        decision = decide_morning(scenario, now)
    advice = advise(scenario, decision)
    st.subheader(plain(advice.headline), anchor=False)
    st.markdown(plain("\n".join(advice.details)))
    st.caption(advice.method)
    show_warnings(advice.warnings)
    if isinstance(decision, PlannerAdvice):
        can_solve = not decision.optimal and can_solve_on_request(scenario, now.day, now.open)
        if can_solve and st.button("Solve exactly"):
            st.session_state["solved exactly"] = (scenario, now), decide_morning(scenario, now, "exact")
            st.rerun()
        with st.expander("Every room"):
            show_table(decision_rows(decision))


def _remedies(day: int, ratio: float | None) -> None:
    draft = workspace().draft
    with st.container(horizontal=True, vertical_alignment="center"):
        if ratio:
            st.button(f"Raise the ratio to {ratio:g}", on_click=edits.set_ratio, args=(draft, ratio))
        promise = {"protect_until": day - 1}
        st.button(f"Never release before day {day - 1}", on_click=draft["rooms"][0].update, args=(promise,))
        st.page_link("pages/compare.py", label="Set a goal instead", icon=":material/arrow_forward:")


def _nearby_states(room: Scenario, day: int, open: int, waiting: int) -> None:
    first = max(0, min(open - 1, (room.rooms[0].capacity or 0) - 2))
    slots = range(first, min(first + 2, room.rooms[0].capacity or 0) + 1)
    queues = range(max(1, waiting - 1), max(1, waiting - 1) + 3)

    def cell(row: int, column: int) -> str:
        placed = decide(room, day, column, [row]).placed
        return f"**[{placed}]**" if (row, column) == (open, waiting) else str(placed)

    _grid("To place", {row: f"{row} open" for row in slots}, {n: f"{n} waiting" for n in queues}, cell)


def _nearby_lengths(room: Scenario, now: Situation) -> None:
    most, today = room.rooms[0].block_minutes or 0, now.today and replace(now.today, fits=())
    times = [time for time in (now.open[0] - 60, now.open[0], now.open[0] + 60) if 0 <= time <= most]

    def cell(time: int, length: int) -> str:
        (case,) = decide_cases(room, replace(now, open=[time], cases=[length], today=today)).cases
        return {"place": "**place**", "hold": "hold", "no_room": "no room"}[case.action]

    rows = {time: f"{duration(time)} open" for time in times}
    _grid("One case of", rows, {length: duration(length) for length in (30, 60, 120, 180, 240)}, cell)


def _grid(
    corner: str, rows: dict[int, str], columns: dict[int, str], cell: Callable[[int, int], str]
) -> None:
    lines = [[corner, *columns.values()], ["---", *[":-:"] * len(columns)]]
    lines += [[label, *(cell(row, column) for column in columns)] for row, label in reversed(rows.items())]
    st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
