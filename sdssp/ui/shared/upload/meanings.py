"""What an export's rooms, priorities and minutes mean for the block schedule. Each is asked once."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import streamlit as st

from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import IGNORE, OTHER_ROOM, WAITING, Vocabulary
from sdssp.intake.export.export import Export
from sdssp.intake.export.meanings import likely_priorities
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import plain

WHAT_TO_EXPORT = (
    "An export, as CSV or xlsx, needs a case id, surgery date, service and room for each case. Booking date, "
    "minutes, start time, surgeon code, priority and status make the advice better. "
    "Patients' names and numbers are never read."
)
_MEANINGS = {
    WAITING: "The case is waiting for a room",
    IGNORE: "Ignore the case",
    OTHER_ROOM: "A room outside the block schedule",
}


def ask_about_export(
    export: Export, hospital: Hospital, rules: Vocabulary, key: str, is_first: bool
) -> Vocabulary | None:
    """Ask what the export's new values mean. None until each has a meaning.

    `rules` has the safe guesses.
    """
    old = hospital.vocabulary
    rooms, priorities = export.strange_rooms(hospital, old), export.strange_priorities(old)
    if rooms or priorities or is_first:
        st.caption(
            "Only what is new is asked about. The answers are remembered, and can be changed in Set-up."
        )
    rules = ask_rooms(rooms, hospital, rules, key)
    if priorities and len([*old.priorities, *priorities]) > 1:
        rules = ask_priorities(likely_priorities(export, rules), rules, key)
    if is_first:
        rules = ask_turnover(rules, key)
    if export.strange_rooms(hospital, rules) or export.strange_priorities(rules):
        st.info("Say what each room means, and keep every priority in the list. Then you can import.")
        return None
    return rules


def ask_rooms(values: Iterable[str], hospital: Hospital, rules: Vocabulary, key: str) -> Vocabulary:
    """Ask what each of these values of the room column means."""
    with st.container(horizontal=True):
        for value in values:
            meaning = rules.rooms.get(value)
            choices = [*_MEANINGS, *hospital.rooms]
            if meaning and meaning not in choices:
                choices.append(meaning)
            chosen = st.selectbox(
                plain(f'The room "{value}" means'),
                choices,
                choices.index(meaning) if meaning else None,
                format_func=lambda choice: _MEANINGS.get(choice, f"The same as {choice}"),
                key=lasting(f"{key}/room/{value}"),
                persist_state="session",
                width=300,
            )
            rules = rules.with_room(value, chosen) if chosen else rules
    return rules


def ask_priorities(values: Sequence[str], rules: Vocabulary, key: str) -> Vocabulary:
    """Ask for the order of the priorities."""
    order = st.multiselect(
        "Priorities, the highest first",
        values,
        values,
        key=lasting(f"{key}/priorities/{values}"),
        persist_state="session",
        help="To move one to the end, remove it and add it again.",
    )
    return replace(rules, priorities=tuple(order))


def ask_turnover(rules: Vocabulary, key: str) -> Vocabulary:
    """Ask whether the export's minutes include turnover."""
    included = st.checkbox(
        "The export's minutes include turnover",
        rules.includes_turnover,
        key=lasting(f"{key}/turnover"),
        persist_state="session",
    )
    return replace(rules, includes_turnover=included)
