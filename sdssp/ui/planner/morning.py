"""This morning, as the manager types it: the day, each room's open time, and the queue."""

from typing import Any

import streamlit as st

from sdssp.planner.decide.situation import AsToday, Situation
from sdssp.planner.model.fields import parse_numbers
from sdssp.planner.model.scenario import Scenario
from sdssp.ui.shared.grid import Rows, edit_rows
from sdssp.ui.shared.inputs import bound, remembered_input
from sdssp.ui.shared.state import LENT, OPEN_MINUTES, OPEN_SLOTS, workspace

_HELP = {LENT: "The time that others' cases already hold, with turnovers. It adds to an early offer's risk."}


def morning_inputs(scenario: Scenario) -> Situation:
    """Show the morning's inputs, and return what they hold."""
    stored, rows = workspace().situation, _rooms_time(scenario)
    heading, *others = list(rows[0])
    columns = st.columns(3 if len(rows) == 1 else 2, vertical_alignment="bottom")
    with columns[0]:
        usual = max(1, scenario.days - 1)
        day = remembered_input(
            st.number_input, "Days to surgery", "day", usual, help="0 is the day of surgery."
        )
    if len(rows) == 1:
        with columns[1]:
            _time_input(scenario, heading, rows[0])
        for other in others:
            _time_input(scenario, other, rows[0], width=200)
    else:
        _time_table(scenario, rows)
    open = [row[heading] for row in rows]
    with columns[-1]:
        if not scenario.in_minutes:
            return Situation(
                day, open, remembered_input(st.number_input, "Waiting cases", "waiting", max(2, len(rows)))
            )
        cases = _cases_input(stored)
    today = None
    if stored and stored.today:
        label = "Go by the release day, as Today does for this block"
        by_date = stored.today.by_date and remembered_input(st.checkbox, label, "by date", True)
        # What Today knows of the gaps in the blocks holds only for the time and the cases that it saw.
        as_stored = (open, cases) == (list(stored.open), list(stored.cases or ()))
        today = AsToday(by_date, stored.today.fits if as_stored else (), stored.today.is_away)
    return Situation(day, open, None, cases, [row[LENT] for row in rows] if others else None, today)


def _rooms_time(scenario: Scenario) -> Rows:
    """Until it is typed, a room's open time is what its owner's earlier bookings leave on average."""
    heading, slot = (OPEN_MINUTES, scenario.slot_minutes) if scenario.in_minutes else (OPEN_SLOTS, 1)
    counts_lent = scenario.in_minutes and any(room.guard is not None for room in scenario.rooms)
    rows = []
    for index, block in enumerate(scenario.suite().blocks):
        booked = block.earlier.mean * sum(slots * chance for slots, chance in enumerate(block.lengths))
        usual = {heading: max(0, block.capacity - round(booked)) * slot} | ({LENT: 0} if counts_lent else {})
        rows.append({name: workspace().typed_for(index).get(name, value) for name, value in usual.items()})
    return rows


def _keep(room: int, name: str, value: float | None) -> None:
    typed = workspace().typed_for(room)
    if name != LENT:  # what was typed in the other unit is out of date
        typed.pop(OPEN_SLOTS if name == OPEN_MINUTES else OPEN_MINUTES, None)
    typed[name] = None if value is None else int(value)


def _time_input(scenario: Scenario, name: str, row: dict[str, Any], **options: Any) -> None:
    step = scenario.slot_minutes if scenario.in_minutes else 1
    options |= {"step": step, "help": _HELP.get(name)}
    bound(st.number_input, name, row[name], lambda value: _keep(0, name, value), **options)


def _time_table(scenario: Scenario, rows: Rows) -> None:
    def store(edited: Rows) -> None:
        for index, (old, new) in enumerate(zip(rows, edited, strict=True)):
            for name in old:
                if new[name] != old[name]:
                    _keep(index, name, new[name])

    edit_rows(
        "open time",
        [{"Room": room.name} | row for room, row in zip(scenario.rooms, rows, strict=True)],
        store,
        {"Room": st.column_config.TextColumn(disabled=True)}
        | {name: st.column_config.NumberColumn(step=1, help=_HELP.get(name)) for name in rows[0]},
        row_height=28,
        height="content" if len(rows) <= 8 else 270,
    )


def _cases_input(stored: Situation | None) -> list[float]:
    usual = (stored.cases or ()) if stored else (90, 150)
    text = remembered_input(
        st.text_input,
        "Waiting cases (minutes)",
        "cases",
        ", ".join(f"{minutes:g}" for minutes in usual),
        help="Each case's length without turnover, with commas between. The first is considered first.",
    )
    return parse_numbers(text, "Waiting cases")
