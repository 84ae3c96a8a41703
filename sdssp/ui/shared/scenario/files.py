"""Where the current scenario comes from, and how it is saved."""

import re

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.common import limits
from sdssp.planner.model.examples import example_suite, published_patterns, worked_example
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.model.scenario_file import parse_scenario, scenario_text
from sdssp.reports.planner.reserved import threshold_rows
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.reports.shared.words import count
from sdssp.ui.shared.show import errors_shown, plain
from sdssp.ui.shared.state import open_example, open_scenario, redo, scenario_key, trail, undo, workspace


def open_or_start_again() -> None:
    """The controls that open an example or a scenario file."""
    examples = {
        example.name: example for example in (worked_example(), *published_patterns(), example_suite())
    }

    def start() -> None:
        open_example(examples[st.session_state.example])
        st.session_state.example = None

    st.selectbox(
        "Start from an example",
        examples,
        index=None,
        key="example",
        on_change=start,
        placeholder="Choose a demand pattern",
        help="The worked example and the twelve demand patterns of Herring and Herrmann (2011), "
        "and a synthetic suite of five rooms.",
    )
    # A new key empties the uploader, so that the same file can be opened again.
    file = st.file_uploader(
        "Open a scenario file",
        key=scenario_key("scenario file"),
        max_upload_size=limits.MAX_SCENARIO_BYTES // 2**20,
    )
    if file:
        with errors_shown():
            open_scenario(parse_scenario(file.getvalue()))
            st.rerun()


def scenario_title(page: str, scenario: Scenario) -> DeltaGenerator:
    """With the way back to whatever was replaced. Returns a place for the page's buttons."""
    row, steps = st.container(horizontal=True, vertical_alignment="center"), trail()
    row.title(f"{page}: {plain(scenario.name)}", anchor=False)
    with row.container(horizontal=True, width="content"):
        if steps.back:
            st.button(
                plain(steps.back[-1][0]), "undo", on_click=undo, type="tertiary", icon=":material/undo:"
            )
        if steps.forward:
            st.button("Redo", "redo", on_click=redo, type="tertiary", icon=":material/redo:")
    return row.container(horizontal=True, width="content")


def save_buttons(scenario: Scenario, is_valid: bool) -> None:
    """While the form has a fault, a file would not hold what is on screen."""
    st.download_button(
        "Save scenario",
        scenario_text(scenario),
        file_name(scenario, ".json"),
        "application/json",
        help="What you enter lasts until you close this tab. A saved file opens again here.",
        on_click="ignore",
        disabled=not is_valid,
    )
    st.download_button(
        "Download thresholds",
        lambda: csv_file(threshold_rows(scenario)),
        file_name(scenario, "-thresholds.csv"),
        "text/csv",
        on_click="ignore",
        disabled=not is_valid,
    )


def file_name(scenario: Scenario, ending: str) -> str:
    """A download's name, made from the scenario's."""
    return (re.sub(r"\W+", "-", scenario.name.lower()).strip("-")[:60] or "scenario") + ending


def show_notes() -> None:
    """The notes on the scenario's demand: the first in view, and the rest folded."""
    notes = workspace().notes
    if notes:
        st.caption(plain(notes[0]))
    if notes[1:]:
        with st.expander(f"{count(len(notes) - 1, 'more note')} on this demand"):
            for note in notes[1:]:
                st.caption(plain(note))
