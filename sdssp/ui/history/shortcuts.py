"""A history on the Planner: one block's rates, or a weekday's blocks as its rooms."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import streamlit as st

from sdssp.actions.history import stored_state
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.errors import InputError
from sdssp.forecast.estimate.cautions import file_cautions, group_cautions
from sdssp.forecast.estimate.scenarios import in_minutes, scenario_of
from sdssp.forecast.history.records import History
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.history.estimate import rows_sentence
from sdssp.ui.history import block_form as form
from sdssp.ui.history.scheduled import stored_block, with_scheduled_rooms
from sdssp.ui.history.settings_form import horizon_input
from sdssp.ui.history.source import UPLOAD_LABEL, example_button, open_stored_cases, source_line
from sdssp.ui.history.work import choice, usual_grouping, work
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.inputs import remembered_input
from sdssp.ui.shared.open_block import open_block
from sdssp.ui.shared.scenario.fill import with_costs_of, with_room_filled, with_terms_of
from sdssp.ui.shared.show import plain
from sdssp.ui.shared.state import current_scenario, open_scenario, revise_scenario, workspace
from sdssp.ui.shared.upload.questions import open_questions, questions_asked, show_match
from sdssp.ui.shared.upload.state import upload_box

_ONE_BLOCK, _EVERY_BLOCK = "One block", "Every block of a weekday"


def fill_from_history() -> None:
    """Take a history, and fill in one room or all from it."""
    if not _source():
        return
    several = len(current_scenario().rooms) > 1
    way = remembered_input(
        st.radio,
        "Take",
        "take",
        _EVERY_BLOCK if several else _ONE_BLOCK,
        options=[_ONE_BLOCK, _EVERY_BLOCK],
        label_visibility="collapsed",
    )
    if way == _EVERY_BLOCK:
        _rooms()
    elif several:
        _one_of_several_rooms()
    else:
        _rates()


def _rates() -> None:
    """An upload, or a change made here, fills the current scenario. Merely coming to the page does not."""
    with _problems_shown():
        _read()
        horizon_input()
        estimate = work().estimate()
        group = form.group_input(estimate)
        if block := stored_block(group):
            if st.button("Open this block", width="stretch") or work().changed:
                work().changed = False
                open_block(*block)
                st.rerun()
            return
        capacity, rate, poisson = (
            form.capacity_input(group),
            form.queue_input(estimate),
            form.poisson_input(group),
        )
        st.caption(plain(rows_sentence(estimate)))
        if st.button("Fill in these rates", width="stretch") or work().changed:
            work().changed = False
            scenario = scenario_of(estimate, [group], capacity, poisson, rate, form.current_ratio())
            current = current_scenario()
            scenario = with_costs_of(form.with_own_terms(scenario, group), current, current.rooms[0])
            _open(scenario, (*form.scenario_notes(estimate, [group], scenario), *file_cautions(estimate)))


def _one_of_several_rooms() -> None:
    """The other rooms, the queue and the days planned stay as they are."""
    work().changed = False
    current, index = current_scenario(), workspace().room_in_view
    name = current.rooms[index].name
    with _problems_shown():
        _read()
        estimate = work().estimate(replace(work().settings(), horizon=current.days))
        group = form.group_input(estimate)
        capacity = None if current.in_minutes else form.capacity_input(group)
        poisson = form.poisson_input(group)
        st.caption(plain(f"{rows_sentence(estimate)} The other rooms and the queue stay as they are."))
        if st.button(plain(f"Fill in {name}"), width="stretch"):
            fitted = form.with_own_terms(scenario_of(estimate, [group], capacity, poisson), group)
            revise_scenario(with_room_filled(current, index, fitted))
            others = [note for note in workspace().notes if not note.startswith(f"{name}: ")]
            source = f"{name}: {group.name}. {form.source_sentence([group])}"
            cautions = [*group_cautions(estimate, [group]), *file_cautions(estimate)]
            workspace().notes = tuple(dict.fromkeys([source, *others, *cautions]))
            st.rerun()


def _rooms() -> None:
    work().changed = False
    with _problems_shown():
        history = _read()
        with st.container(horizontal=True, vertical_alignment="bottom"):
            horizon_input()
            settings = work().settings()
            owners = [name for name in settings.by if name != "weekday"] or usual_grouping(history)[:1]
            estimate = work().estimate(replace(settings, by=(*owners, "weekday")))
            days = [
                day for day in WEEKDAYS if any(group.labels["weekday"] == day for group in estimate.rooms)
            ]
            if not days:
                raise InputError("Every case in this history came through the queue, so it has no blocks.")
            day = choice(st.selectbox, "Weekday", "weekday", days[0], options=days)
            rate = form.queue_input(estimate)
        groups = [group for group in estimate.rooms if group.labels["weekday"] == day]
        poisson = form.poisson_input(*groups)
        timed = any(group.lengths for group in groups) and choice(
            st.checkbox,
            "Work in minutes, with the history's case lengths",
            "minutes",
            current_scenario().in_minutes,
        )
        st.caption(
            plain(f"{rows_sentence(estimate)} Rooms: {'; '.join(group.name for group in groups[:30])}.")
        )
        if st.button("Use these as the rooms", type="primary"):
            scenario = scenario_of(estimate, groups, None, poisson, rate, form.current_ratio())
            scenario = scenario.changed(name=f"{day} blocks")
            scenario = in_minutes(scenario, groups, current_scenario().slots) if timed else scenario
            scenario = with_scheduled_rooms(scenario, groups)
            scenario = with_terms_of(scenario, current_scenario(), list(current_scenario().rooms))
            _open(scenario, (*form.scenario_notes(estimate, groups, scenario), *file_cautions(estimate)))


def _source() -> bool:
    """The stored cases are fetched only on request, since this runs even while it is folded away."""
    upload_box(UPLOAD_LABEL)
    if not work().is_open:
        example_button()
    if work().stored or (
        not work().is_open and stored_state(current_context()) and st.button("Use the stored cases")
    ):
        open_stored_cases()
    if work().is_open:
        source_line()
    return work().is_open


def _read() -> History:
    upload = work().upload
    if upload:
        show_match(upload)
    history = work().history()
    if upload:
        open_questions(upload)
    return history


@contextmanager
def _problems_shown() -> Iterator[None]:
    with questions_asked(work().upload):
        yield
    st.page_link("pages/history.py", label="More settings in History")


def _open(scenario: Scenario, notes: tuple[str, ...]) -> None:
    open_scenario(scenario, notes=notes, is_sample=True)
    st.rerun()
