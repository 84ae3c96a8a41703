"""A history on the Planner: one block's rates, or a weekday's blocks as its rooms."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import streamlit as st

from sdssp.actions.history import stored_state
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.errors import InputError
from sdssp.forecast.estimate.cautions import file_cautions
from sdssp.forecast.estimate.group import Group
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
from sdssp.ui.shared.show import plain
from sdssp.ui.shared.state import current_scenario, open_scenario, workspace
from sdssp.ui.shared.upload.questions import open_questions, questions_asked, show_match
from sdssp.ui.shared.upload.state import upload_box


def fill_from_history() -> None:
    if _source():
        ways = {"One block": _rates, "Every block of a weekday": _rooms}
        usual = list(ways)[len(current_scenario().rooms) > 1]
        ways[
            remembered_input(
                st.radio, "Take", "take", usual, options=list(ways), label_visibility="collapsed"
            )
        ]()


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
            scenario = _with_own_costs(
                scenario_of(estimate, [group], capacity, poisson, rate, form.current_ratio()), group
            )
            _open(scenario, (*form.scenario_notes(estimate, [group], scenario), *file_cautions(estimate)))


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
    if upload := work().upload:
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


def _with_own_costs(scenario: Scenario, group: Group) -> Scenario:
    """What the manager set, and a history does not give, stays."""
    current = current_scenario()
    room = current.rooms[workspace().room_in_view]
    days = {"release_day": form.release_day(group), "protect_until": room.protect_until}
    keys = {key: None if day is None else min(day, scenario.days) for key, day in days.items()}
    scenario = scenario.with_rooms_changed(
        idle_cost=room.idle_cost, guard=room.guard, owner=group.labels.get("service") or None, **keys
    )
    costs = (current.deferral_cost, room.blocking_cost)
    if all(not isinstance(cost, tuple) or len(cost) == scenario.days for cost in costs):
        scenario = scenario.with_rooms_changed(blocking_cost=costs[1]).changed(deferral_cost=costs[0])
    return scenario.changed(case_minutes=scenario.case_minutes or current.case_minutes)


def _open(scenario: Scenario, notes: tuple[str, ...]) -> None:
    open_scenario(scenario, notes=notes, is_sample=True)
    st.rerun()
