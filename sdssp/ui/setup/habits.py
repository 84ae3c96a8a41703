"""What was learned about the hospital: the Habits tab, and the summary that follows the first import."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.actions.context import Context
from sdssp.actions.habits import learn_again, mark_reviewed, read_busy_holidays
from sdssp.common import limits
from sdssp.common.clock import plain_date
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.forecast.habits.in_force import InForce, corrected, habits_in_force, is_in_list_of_surgeons
from sdssp.hospital.habits import Habit, Kind, Scope
from sdssp.hospital.hospital import Hospital
from sdssp.reports.setup import habits as words
from sdssp.reports.shared.words import count
from sdssp.ui.setup.editing import Editing
from sdssp.ui.setup.next_steps import OPEN_TAB
from sdssp.ui.shared.context import act
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import plain

JUST_LEARNED = "today/just_learned"
_FILLED_BY = timedelta(weeks=4)  # a date that is further off may be empty only because it is early
_LABELS = {
    Kind.TURNOVER: "Turnover in minutes{}",
    Kind.OVERLAP: "Overlap in minutes of {}",
    Kind.RUNS_TO_THE_END: "May run to the end",
    Kind.TO_FOLLOW: "One after another",
    Kind.ONE_START: "One after another",
}


def show_what_was_learned(context: Context, hospital: Hospital) -> None:
    """The summary on Today, until an administrator has looked it over. It is open after the import."""
    habits, may_change = hospital.habits, context.person.may(Role.ADMINISTRATOR)
    is_new = bool(st.session_state.get(JUST_LEARNED))
    if not habits.learned_on or habits.reviewed or context.is_demo or not (may_change or is_new):
        return
    with st.expander(words.TITLE, expanded=is_new, icon=":material/lightbulb:"):
        statements = words.summary(hospital, read_busy_holidays(context))
        st.markdown("\n".join(f"- {plain(text)} :gray[{plain(evidence)}]" for text, evidence in statements))
        if not may_change:
            st.caption("An administrator can correct this in Set-up, under Habits.")
            return
        closed, key = words.closed_dates_to_tick(hospital), lasting("today/learned/holidays")
        if closed:
            label = "Holidays: only the ticked dates will be closed"
            likely = [day for day in closed if day <= habits.learned_on + _FILLED_BY]
            st.pills(label, closed, selection_mode="multi", default=likely, format_func=plain_date, key=key)

        def confirm(context: Context) -> None:
            # A tick that was changed just before the click arrives together with it.
            mark_reviewed(context, st.session_state[key] if closed else ())

        with st.container(horizontal=True):
            st.button("That is right", type="primary", on_click=act, args=(confirm,))
            if st.button("Correct something"):
                st.session_state[lasting(OPEN_TAB)] = "Habits"
                st.switch_page("pages/setup.py")


def edit_habits(context: Context, hospital: Hospital) -> None:
    """The Habits tab."""
    form = Editing("habits", hospital, "habits", "turnover", "surgeons", "room_setup")
    habits = hospital.habits
    st.subheader(words.TITLE, anchor=False)
    travel = _sites(form, hospital)
    wanted = [_habit(form, hospital, habit) for habit in habits_in_force(hospital)]
    for statement in words.about_closed_dates(hospital) + words.about_busy_holidays(
        read_busy_holidays(context)
    ):
        _lead_to(_row(statement), "Calendar", statement)
    room, service, minutes = _another_turnover(form, hospital)

    with st.container(horizontal=True, vertical_alignment="center"):
        is_saved = form.save_button("Save the habits")
        has_entered = bool(habits.entered) or hospital.turnover is not None
        forgets = (
            has_entered and not form.locked and st.button("Forget what was entered", f"{form.key}/forget")
        )
        learns = not form.locked and st.button(
            "Learn again", f"{form.key}/learn", help="What was entered stays."
        )
        if habits.learned_on:
            st.caption(f"Learned from {count(habits.cases, 'case')}, as of {plain_date(habits.learned_on)}.")
        else:
            st.caption("The next import learns these from your cases.")
    if is_saved:
        if bool(room or service) != (minutes is not None):
            raise InputError(
                "Another turnover needs its minutes, and a room or a service. Give both, or neither."
            )
        new = corrected(hospital, wanted)
        added = [] if minutes is None else [Habit(Kind.TURNOVER, minutes, Scope(room=room, service=service))]
        parts: dict[str, Any] = {
            "habits": replace(new.habits.with_entered(added), reviewed=True),
            "turnover": new.turnover,
        }
        if travel != hospital.site_rules.travel:
            parts["site_rules"] = replace(hospital.site_rules, travel=travel)
        form.save(**parts)
    elif forgets:
        form.save("What was learned holds again.", habits=replace(habits, entered=()), turnover=None)
    elif learns:
        with st.spinner("Learning…"):
            is_same = learn_again(context).habits.values == habits.values
        form.saved("Learned again. Nothing has changed." if is_same else "Learned again, as shown below.")


def _row(statement: words.Statement) -> DeltaGenerator:
    """Show a statement with its evidence, and give the place beside it for its correction."""
    text, correction = st.columns([4, 1], vertical_alignment="center", width=1000)
    text.markdown(f"{plain(statement.text)}  \n:small[:gray[{plain(statement.evidence)}]]")
    return correction


def _lead_to(place: DeltaGenerator, tab: str, statement: words.Statement) -> None:
    place.button(
        f"Open {tab}",
        f"setup/habits/{statement.text}",
        type="tertiary",
        icon=":material/arrow_forward:",
        on_click=st.session_state.update,
        args=({OPEN_TAB: tab},),
    )


def _minutes(place: DeltaGenerator, label: str, value: int, **options: Any) -> int:
    most = limits.MAX_CASE_MINUTES
    return int(place.number_input(plain(label), 0, most, value, 5, label_visibility="collapsed", **options))


def _sites(form: Editing, hospital: Hospital) -> int:
    """Show the sites, if there are several. Returns the time between them."""
    if not hospital.sites:
        return hospital.site_rules.travel
    sites, travel = words.about_sites(hospital)
    _lead_to(_row(sites), "Rooms", sites)
    label, minutes = "Minutes between sites", hospital.site_rules.travel
    return _minutes(_row(travel), label, minutes, **form.widget(f"travel/{minutes}"))


def _habit(form: Editing, hospital: Hospital, habit: InForce) -> Habit:
    """Show one habit. Returns it with the value that the person wants."""
    place = _row(words.about_habit(hospital, habit))
    label = _LABELS[habit.kind].format(habit.scope.surgeon or words.place(habit.scope))
    options = form.widget(
        f"{habit.kind.value}/{'/'.join(habit.scope)}", is_in_list_of_surgeons(hospital, habit.scope)
    )
    if habit.kind in (Kind.TURNOVER, Kind.OVERLAP):
        return Habit(habit.kind, _minutes(place, label, habit.value, **options), habit.scope)
    return Habit(habit.kind, int(place.checkbox(label, bool(habit.value), **options)), habit.scope)


def _another_turnover(form: Editing, hospital: Hospital) -> tuple[str, str, int | None]:
    """The room, the service and the minutes of a turnover to add."""
    with st.expander("Give a room or a service its own turnover", width=1000), st.container(horizontal=True):
        room = st.selectbox("Room", hospital.rooms, None, placeholder="Any", **form.widget("room"))
        services = sorted({surgeon.service for surgeon in hospital.surgeons} - {""})
        service = st.selectbox(
            "Service", services, None, placeholder="Any", accept_new_options=True, **form.widget("service")
        )
        minutes = st.number_input(
            "Minutes", 0, limits.MAX_CASE_MINUTES, step=5, **form.optional("minutes", None)
        )
    return room or "", service or "", minutes
