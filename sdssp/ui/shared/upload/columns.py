"""The form in which a user corrects the match of columns, or an answer."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from sdssp.common.errors import InputError
from sdssp.forecast.history.loading import FIELDS, layout_of
from sdssp.forecast.history.records import Layout
from sdssp.hospital.answers import CHOICES, NO_ANSWERS, SETTINGS
from sdssp.intake.export.fields import DAYS_BEFORE, SURGEON
from sdssp.intake.export.file import CaseFile
from sdssp.intake.export.status.status_words import in_words
from sdssp.tables.columns import Field
from sdssp.tables.date_forms import ORDERS
from sdssp.tables.decoding import ENCODINGS
from sdssp.ui.shared.upload.questions import zone_input
from sdssp.ui.shared.upload.state import Upload

ACROSS = 4
LABELS = {
    "date_order": "Order of dates",
    "sheet": "Sheet",
    "encoding": "Alphabet, if names look wrong",
    "undated": "Rows without a surgery date",
    "blank_service": "Rows without a service",
    "blank_room": "Rows without a room",
    "length_unit": "Lengths are in",
}


def columns_form(upload: Upload) -> None:
    """Show the form. It also shows when the rows cannot be read, which a better match may mend."""
    try:
        file = upload.file()
    except InputError:
        return
    try:
        layout, match = layout_of(file)
    except InputError:
        if st.button("Match the columns afresh"):
            upload.answer(columns={})
        return
    st.caption(
        f"Read as {'counts' if layout is Layout.COUNTS else f'a {layout}'}. No other column is read, and one "
        "that identifies patients is never offered."
    )
    fields = list(FIELDS[layout])
    if layout is Layout.CASE_LOG:
        usual = fields[: fields.index(SURGEON) + 1]
        if not st.toggle("Show every field", key=f"upload/{upload.number}/every_field"):
            fields = [field for field in fields if field in usual or field.key in match]
        if "booked_on" not in match:
            fields.append(replace(DAYS_BEFORE, label="or, in a table of counts: days before"))
    _pick_columns(upload, file, fields, match)
    _pick_settings(upload, file, layout)
    with suppress(InputError):
        if layout is Layout.CASE_LOG and "surgery_date" in match:
            _pick_cancelled(upload, file)


def _pick_columns(upload: Upload, file: CaseFile, fields: Sequence[Field], match: dict[str, str]) -> None:
    options, given = ["", *file.headings], upload.given
    for index, field in enumerate(fields):
        if index % ACROSS == 0:
            places = st.columns(ACROSS)
        matched = match.get(field.key, "")
        picked = places[index % ACROSS].selectbox(
            field.label.capitalize(),
            options,
            options.index(matched),
            format_func=lambda heading: heading or "(no column)",
            key=upload.key(f"column/{field.key}/{matched}"),
        )
        if picked != matched:
            upload.answer(
                columns=given.updated(replace(NO_ANSWERS, columns={field.key: picked})).columns,
                secondary_values=() if field.key == "kind" else given.secondary_values,
                cancelled_values=() if field.key.startswith(("status", "cancel")) else given.cancelled_values,
            )


def _pick_settings(upload: Upload, file: CaseFile, layout: Layout) -> None:
    choices = {"date_order": {order: order.replace("-", " ").capitalize() for order in ORDERS}}
    choices |= {"sheet": file.table.sheets} if file.table.sheets else {"encoding": ENCODINGS}
    choices |= {
        name: labels for name, labels in CHOICES.items() if layout is Layout.CASE_LOG or name == "undated"
    }
    with st.container(horizontal=True):
        for name in SETTINGS:
            if name not in choices:
                continue
            labels = {"": "As found in the file, or remembered"} | choices[name]
            values, value = list(labels), getattr(upload.given, name) or ""
            picked = st.selectbox(
                LABELS[name], values, values.index(value), labels.__getitem__, upload.key(name), width=320
            )
            if picked != value:
                if name == "sheet":  # another sheet may have other columns
                    upload.given, upload.split_by = NO_ANSWERS, ()
                upload.answer(**{name: picked or None})
        zone = zone_input(file.answers.zone, upload.key("zone"))
        if zone != (file.answers.zone or None):
            upload.answer(zone=zone or "")


def _pick_cancelled(upload: Upload, file: CaseFile) -> None:
    statuses = list(upload.log().statuses)[:30]
    before = [status for status in statuses if status in file.answers.cancelled_values]
    if len(statuses) > 1 or before:
        label = "Other statuses that mean cancelled"
        picked = st.multiselect(
            label, statuses, before, in_words, key=upload.key("cancelled"), placeholder="None", width=420
        )
        if picked != before:
            booked = {*upload.given.booked_values, *before} - set(picked)
            upload.answer(cancelled_values=tuple(picked), booked_values=tuple(sorted(booked)))
