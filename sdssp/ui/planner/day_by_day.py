"""Stepping through one surgery date by hand."""

from typing import Any

import streamlit as st

from sdssp.common.errors import InputError
from sdssp.planner.decide.decision import decide
from sdssp.planner.decide.walk import Day, Step, Walk, walk
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.planner.advice import advise
from sdssp.reports.shared.words import count, number
from sdssp.ui.shared.inputs import entry
from sdssp.ui.shared.show import errors_shown, plain, show_error, show_table
from sdssp.ui.shared.state import set_aside, workspace

_ENTRIES = ("place", "primary", "secondary")  # of the day that is being typed


def day_by_day(scenario: Scenario) -> None:
    """Show the days entered so far for the room in view, and ask for the next."""
    if scenario.in_minutes:
        st.info("Stepping day by day counts cases. For cases of real lengths, use the Today page.")
        return
    space = workspace()
    room, typed = scenario.room_alone(space.room_in_view), space.typed_for(space.room_in_view)
    if len(scenario.rooms) > 1:
        st.caption(
            plain(f"{room.rooms[0].name} alone, with the whole queue. Choose another room on the left.")
        )
    earlier = 0
    if usual := room.rooms[0].booked_earlier:
        label = "Cases already booked on the first morning"
        earlier = entry(st.number_input, label, typed, "earlier", default=round(usual), width=300)
    try:
        so_far = _walk(room, typed.get("steps", []), earlier)
    except InputError as error:
        cause = f"These steps do not fit the scenario as it is now. {error.cause}"
        show_error(InputError(cause, on_page="Undo, or start again."))
        _undo_buttons(typed)
        return
    if so_far.day >= 0:
        _next_day(room, typed, earlier, so_far)
    else:
        unplaced = count(so_far.waiting, "case")
        st.markdown(
            f"**The day of surgery is done,** with {unplaced} unplaced and {count(so_far.open, 'slot')} idle."
        )
        _undo_buttons(typed)
    show_table(_rows(so_far.past))


def _walk(room: Scenario, steps: list[list[int]], earlier: int) -> Walk:
    return walk(room.suite(), [Step(*step) for step in steps], earlier)


def _next_day(room: Scenario, typed: dict[str, Any], earlier: int, so_far: Walk) -> None:
    decision = decide(room, so_far.day, so_far.waiting, [so_far.open])
    st.markdown(
        f"**Day {so_far.day}, with {count(so_far.open, 'slot')} open.** {advise(room, decision).headline}"
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = ("Cases to place", "Owner's new bookings", "New queue requests")[: 3 if so_far.day else 1]
        step = [
            entry(st.number_input, label, typed, name, default=usual, width=160)
            for label, name, usual in zip(labels, _ENTRIES, (decision.placed, 0, 0), strict=False)
        ]
        go_on = st.button("Next day" if so_far.day else "Finish", type="primary")
        _undo_buttons(typed)
    if go_on:
        with errors_shown():
            steps = [*typed.get("steps", []), step]
            _walk(room, steps, earlier)
            _set_steps(typed, steps)
            st.rerun()


def _undo_buttons(typed: dict[str, Any]) -> None:
    steps = typed.get("steps", [])

    def undo() -> None:
        _set_steps(typed, steps[:-1])
        typed.update(zip(_ENTRIES, steps[-1], strict=False))

    def start_again() -> None:
        set_aside("Bring back the days entered")
        _set_steps(typed, [])

    with st.container(horizontal=True, width="content"):
        st.button("Undo", on_click=undo, disabled=not steps)
        st.button("Start again", on_click=start_again, disabled=not steps)


def _set_steps(typed: dict[str, Any], steps: list[list[int]]) -> None:
    typed["steps"] = steps
    for name in _ENTRIES:
        typed.pop(name, None)


def _rows(past: tuple[Day, ...]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [
        {
            "Day": day.day,
            "Waiting": day.waiting,
            "Could still displace": day.eligible,
            "Open": day.open,
            "Placed": day.step.place,
            "Owner booked": day.step.primary,
            "Queue requests": day.step.secondary,
            "Deferred": day.deferred,
            "Displaced": day.blocked,
            "Cost": day.cost,
        }
        for day in past
    ]
    if rows:
        totals = {key: sum(row[key] for row in rows) for key in list(rows[0])[4:]}
        rows.append(dict.fromkeys(rows[0], "") | totals | {"Day": "Total"})
    return [row | {"Cost": number(row["Cost"])} for row in rows]
