"""The decision helper: this morning's state in, what to place out."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from sdssp.engine.decision import AsToday, Situation, decide, decide_cases, decide_morning, protective_ratio
from sdssp.model.scenario import Scenario
from sdssp.reports.advice import advise
from sdssp.reports.words import duration
from sdssp.ui.inputs import kept
from sdssp.ui.scenario.advice import LENT_HELP, cases_input, day_input, show_headline
from sdssp.ui.show import errors_shown, plain
from sdssp.ui.state import workspace


def decision_helper(room: Scenario) -> tuple[int, int] | None:
    """Returns the day and the open slots, for the chart to mark."""
    with errors_shown():
        now = _situation(room)
        advice = advise(room, decide_morning(room, now))
        show_headline(advice)
        st.markdown(plain(("\n" if room.in_minutes else " ").join(advice.details)))
        if advice.risk:
            st.warning(plain(advice.risk))
            _remedies(now.day, protective_ratio(room, now))
        if room.in_minutes:
            _nearby_lengths(room, now)
        else:
            _nearby_states(room, now.day, now.open[0], now.waiting)
        st.caption(plain(" ".join([advice.method, *advice.notes])))
        return now.day, room.slots.in_time(now.open[0]) if room.in_minutes else now.open[0]
    return None


def _situation(room: Scenario) -> Situation:
    opened = workspace().situation  # from the Board, and so in minutes
    start = opened if opened and room.in_minutes else _usual_situation(room)
    first, second, third = st.columns(3, vertical_alignment="bottom")
    with first:
        day = day_input(room.days, start.day)
    with second:
        label, step = ("Open minutes", room.slot_minutes) if room.in_minutes else ("Open slots", 1)
        open = [kept(st.number_input, label, label, start.open[0], step=step)]
    with third:
        if not room.in_minutes:
            return Situation(day, open, kept(st.number_input, "Waiting cases", "waiting", start.waiting))
        cases = tuple(cases_input(start.cases or ()))
    lent, today = start.lent or [0], start.today
    if room.rooms[0].guard is not None:
        lent = [kept(st.number_input, "Minutes lent", "lent", lent[0], step=step, help=LENT_HELP, width=200)]
    if today:
        label = "Go by the release day, as Today does for this block"
        by_date = today.by_date and kept(st.checkbox, label, "by date", True)
        # What Today knows of the gaps in the blocks holds only for the time and the cases that it saw.
        today = AsToday(by_date, today.fits if (open, cases) == (start.open, start.cases) else ())
    return Situation(day, open, None, cases, lent if room.rooms[0].guard is not None else None, today)


def _usual_situation(room: Scenario) -> Situation:
    block = room.suite().blocks[0]
    booked = block.earlier.mean * sum(slots * chance for slots, chance in enumerate(block.lengths))
    open = max(0, block.capacity - round(booked)) * (room.slot_minutes if room.in_minutes else 1)
    return Situation(max(1, room.days - 1), [open], 2, (90, 150))


def _remedies(day: int, ratio: float | None) -> None:
    space = workspace()
    room = space.draft["rooms"][space.room]
    with st.container(horizontal=True, vertical_alignment="center"):
        if ratio:
            st.button(f"Raise the ratio to {ratio:g}", on_click=space.set_ratio, args=([room], ratio))
        st.button(
            f"Never release before day {day - 1}", on_click=room.update, kwargs={"protect_until": day - 1}
        )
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

    rows = {it: f"{duration(it)} open" for it in times}
    _grid("One case of", rows, {it: duration(it) for it in (30, 60, 120, 180, 240)}, cell)


def _grid(
    corner: str, rows: dict[int, str], columns: dict[int, str], cell: Callable[[int, int], str]
) -> None:
    lines = [[corner, *columns.values()], ["---", *[":-:"] * len(columns)]]
    lines += [[label, *(cell(row, column) for column in columns)] for row, label in reversed(rows.items())]
    st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
