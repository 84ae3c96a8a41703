"""The visitor's scenario and all that they typed about it, with one undo for whatever replaces it."""

from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from sdssp.planner.decide.situation import Situation
from sdssp.planner.model.examples import worked_example
from sdssp.planner.model.scenario import Scenario
from sdssp.ui.shared.scenario import draft as edits

OPEN_SLOTS, OPEN_MINUTES, LENT = "Open slots", "Open minutes", "Minutes lent"  # typed for each room
_UNDO_STEPS = 20
_A_CHANGE = "Undo the change"


@dataclass
class Workspace:
    """One visitor's scenario, and what they typed about it.

    The browser tab keeps a copy of `typed` and `by_room`, so they must hold no case's id or details.
    """

    scenario: Scenario  # the last valid one
    draft: dict[str, Any]  # as typed, valid or not
    notes: tuple[str, ...] = ()  # on where the scenario came from
    example_dates: bool = False  # the release days are an example's, not the manager's
    room: int = 0  # the room that the Planner's form shows
    typed: dict[str, Any] = field(default_factory=dict)  # inputs that are no part of the scenario
    by_room: list[dict[str, Any]] = field(default_factory=list)  # the same, in the order of the rooms
    situation: Situation | None = None  # a stored block's morning
    cut_days: dict[Any, Any] = field(default_factory=dict)  # the figures of days no longer planned
    sample: Scenario | None = None  # as opened, if it is only being tried out

    @property
    def room_in_view(self) -> int:
        """The scenario's room to show. A draft that is not valid yet may have more rooms than it."""
        return min(self.room, len(self.scenario.rooms) - 1)

    def typed_for(self, room: int) -> dict[str, Any]:
        """What was typed about one room, to read or to add to."""
        self.by_room += [{} for _ in range(room + 1 - len(self.by_room))]
        return self.by_room[room]

    def is_just(self, scenario: Scenario | None) -> bool:
        """Whether this is that scenario, with nothing changed or typed."""
        return bool(scenario and self.draft == scenario.to_dict() and not (self.typed or any(self.by_room)))


@dataclass
class Trail:
    """What was replaced, and what was undone, each with the label of the button that leads back to it."""

    back: list[tuple[str, Workspace]] = field(default_factory=list)
    forward: list[tuple[str, Workspace]] = field(default_factory=list)
    moves: int = 0


def workspace() -> Workspace:
    """This visitor's workspace. It starts with the worked example."""
    if "workspace" not in st.session_state:
        example = worked_example()
        st.session_state.workspace = Workspace(example, example.to_dict(), example_dates=True)
    return st.session_state.workspace


def trail() -> Trail:
    """This visitor's undo and redo."""
    return st.session_state.setdefault("trail", Trail())


def current_scenario() -> Scenario:
    """The last valid scenario."""
    return workspace().scenario


def own_release_day() -> int | None:
    """The release day of the room in view, if the manager gave it."""
    space = workspace()
    return None if space.example_dates else space.scenario.rooms[space.room_in_view].release_day


def scenario_key(name: str) -> str:
    """The key of a widget that starts afresh whenever the scenario is replaced."""
    return f"{name}/{trail().moves}"


def set_aside(label: str = _A_CHANGE, space: Workspace | None = None) -> None:
    """Keep the work for an undo. Call it before anything that replaces it."""
    steps = trail()
    steps.back = [*steps.back, (label, deepcopy(space or workspace()))][-_UNDO_STEPS:]
    steps.forward.clear()


def undo() -> None:
    """Go back to the scenario before this one."""
    _move(trail().back, trail().forward)


def redo() -> None:
    """Go forward to the scenario that was undone."""
    _move(trail().forward, trail().back)


def _move(source: list[tuple[str, Workspace]], target: list[tuple[str, Workspace]]) -> None:
    if source:
        label, space = source.pop()
        target.append((label, workspace()))
        st.session_state.workspace = space
        trail().moves += 1


def open_example(example: Scenario) -> None:
    """Open an example, whose release days are not the manager's own."""
    open_scenario(example, is_sample=True)
    workspace().example_dates = True


def open_scenario(
    scenario: Scenario,
    situation: Situation | None = None,
    notes: tuple[str, ...] = (),
    is_sample: bool = False,
) -> None:
    """Make `scenario` the current one. However many samples are tried, one step leads back past them."""
    old = workspace()
    if not (old.is_just(scenario) or (trail().back and old.is_just(old.sample))):
        same_name = old.scenario.name == scenario.name
        set_aside(_A_CHANGE if same_name else f"Back to {old.scenario.name[:40]}")
    space = Workspace(scenario, scenario.to_dict(), tuple(notes), situation=situation)
    space.sample = scenario if is_sample else None
    if situation:
        space.typed["day"] = situation.day
        heading = OPEN_MINUTES if scenario.in_minutes else OPEN_SLOTS
        space.by_room = [{heading: time} for time in situation.open]
        for typed, lent in zip(space.by_room, situation.lent or (), strict=False):
            typed[LENT] = lent
    st.session_state.workspace = space
    trail().moves += 1


def revise_scenario(scenario: Scenario) -> None:
    """Change the current scenario from outside its form."""
    space = workspace()
    if scenario.to_dict() != space.draft:
        set_aside()
    space.scenario, space.draft = scenario, scenario.to_dict()
    space.room = space.room_in_view
    trail().moves += 1


def adopt_draft() -> None:
    """Make the draft the current scenario, or raise InputError and keep both as they are."""
    space = workspace()
    old, new = space.scenario, Scenario.from_dict(space.draft)
    if new != old and len(new.rooms) == len(old.rooms) and edits.loses_detail(old.to_dict(), new.to_dict()):
        set_aside(space=replace(space, draft=old.to_dict()))
    space.scenario = new
