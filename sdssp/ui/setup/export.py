"""The remembered answers about the export."""

from dataclasses import replace
from typing import Any

import streamlit as st

from sdssp.common.files import DATA_FOLDER
from sdssp.hospital.answers import Answers
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.export.file import FIELDS
from sdssp.intake.export.status.status_words import in_words
from sdssp.ui.setup.editing import Editing
from sdssp.ui.shared.show import plain, show_table
from sdssp.ui.shared.upload.columns import LABELS
from sdssp.ui.shared.upload.meanings import WHAT_TO_EXPORT, ask_priorities, ask_rooms, ask_turnover
from sdssp.ui.shared.upload.questions import zone_input

EXAMPLE = DATA_FOLDER / "example_hospital" / "cases.csv"


def edit_export_rules(hospital: Hospital) -> None:
    """The form for how the export is read."""
    form = Editing("export", hospital, "export", "vocabulary")
    rules, vocabulary = hospital.export, hospital.vocabulary
    st.write(WHAT_TO_EXPORT)
    st.download_button(
        "Download an example (synthetic)", EXAMPLE.read_bytes(), "synthetic-cases.csv", on_click="ignore"
    )
    if not form.locked:
        vocabulary = ask_rooms(vocabulary.rooms, hospital, vocabulary, form.key)
        if len(vocabulary.priorities) > 1:
            vocabulary = ask_priorities(vocabulary.priorities, vocabulary, form.key)
        vocabulary = _forget_rooms(ask_turnover(vocabulary, form.key), form)
        rules = replace(rules, zone=zone_input(rules.zone, form.widget("zone")["key"]))
        rules = _forget(rules, form)
        if form.save_button("Save the answers"):
            form.save(export=rules, vocabulary=vocabulary)
    if rules.columns:
        st.caption("The remembered columns. You can change them when you import.")
        show_table(
            [
                {"Field": field.label, "Column": rules.columns[field.key] or "none"}
                for field in FIELDS
                if field.key in rules.columns
            ]
        )


def _forget_rooms(vocabulary: Vocabulary, form: Editing) -> Vocabulary:
    if not vocabulary.rooms:
        return vocabulary
    forgotten = st.multiselect(
        "Forget what these rooms mean",
        list(vocabulary.rooms),
        placeholder="None. The next import asks again about any that you choose.",
        **form.widget("forgotten_rooms"),
    )
    rooms = {room: meaning for room, meaning in vocabulary.rooms.items() if room not in forgotten}
    return replace(vocabulary, rooms=rooms)


def _forget(rules: Answers, form: Editing) -> Answers:
    """What is forgotten is asked again when a file next leaves it in doubt."""
    changes: dict[str, Any] = {}
    for name, label in (("cancelled_values", "cancelled"), ("booked_values", "not cancelled")):
        if values := getattr(rules, name):
            chosen = st.multiselect(
                f"Statuses that mean {label}", values, values, in_words, **form.widget(name)
            )
            changes[name] = tuple(chosen)
    for name, label in LABELS.items():
        if (value := getattr(rules, name)) and st.checkbox(
            plain(f'Forget "{label}: {value}"'), **form.widget(name)
        ):
            changes[name] = None
    if rules.columns and st.checkbox("Forget the columns, and match them afresh", **form.widget("columns")):
        changes["columns"] = {}
    return replace(rules, **changes)
