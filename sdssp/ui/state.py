"""The one current scenario, which follows the manager from page to page."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from sdssp.engine.decision import Situation
from sdssp.model.examples import worked_example
from sdssp.model.scenario import Scenario
from sdssp.ui.scenario import draft as edits


@dataclass
class Workspace:
    scenario: Scenario  # the last valid one
    draft: dict[str, Any]  # as typed, valid or not
    room: int = 0  # the room that the Planner shows
    revision: int = 0  # part of tables' keys: raising it makes them start again from the draft
    situation: Situation | None = None  # for the decision helper to start from
    notes: tuple[str, ...] = ()  # on where the scenario came from
    typed: dict[str, Any] = field(default_factory=dict)  # inputs that are no part of the scenario
    replaced: "Workspace | None" = None
    example_dates: bool = False  # the release days are an example's, not the manager's
    cost_revision: int = 0  # the same for costs alone, since a table is slow to draw afresh

    @property
    def room_in_view(self) -> int:
        """A draft that is not valid yet may have more rooms than the scenario."""
        return min(self.room, len(self.scenario.rooms) - 1)

    def key(self, name: str, shows_costs: bool = False) -> str:
        return f"{name}/{self.revision}/{self.cost_revision if shows_costs else ''}"

    def set_ratio(self, rooms: Sequence[edits.Draft], ratio: float | None) -> None:
        edits.set_ratio(self.draft, rooms, ratio)
        self.cost_revision += 1

    def accept_draft(self) -> None:
        """Make the draft the current scenario, or raise InputError and keep both as they are."""
        self.scenario = Scenario.from_dict(self.draft)


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace(
            worked_example(), worked_example().to_dict(), example_dates=True
        )
    return st.session_state.workspace


def current_scenario() -> Scenario:
    return workspace().scenario


def own_release_day() -> int | None:
    """The release day of the room in view, if the manager gave it."""
    space = workspace()
    return None if space.example_dates else space.scenario.rooms[space.room_in_view].release_day


def open_example(example: Scenario) -> None:
    open_scenario(example)
    workspace().example_dates = True


def open_scenario(
    scenario: Scenario, situation: Situation | None = None, notes: tuple[str, ...] = ()
) -> None:
    """Make `scenario` the current one. The manager can go back to the one that it replaces."""
    old = replace(workspace(), replaced=None)
    st.session_state.workspace = Workspace(
        scenario, scenario.to_dict(), 0, old.revision + 1, situation, tuple(notes), replaced=old
    )


def go_back() -> None:
    now = workspace()
    if now.replaced:
        st.session_state.workspace = replace(
            now.replaced, revision=now.revision + 1, replaced=replace(now, replaced=None)
        )


def revise_scenario(scenario: Scenario) -> None:
    """Change the current scenario from outside its form."""
    space = workspace()
    space.scenario, space.draft = scenario, scenario.to_dict()
    space.room = min(space.room, len(scenario.rooms) - 1)
    space.revision += 1
