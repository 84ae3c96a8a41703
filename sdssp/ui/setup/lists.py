"""What the tabs with a list share: its file, the questions about that, and a download."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import streamlit as st

from sdssp.common.errors import Question
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.tables.decoding import ENCODINGS
from sdssp.tables.workbook.sheets import is_workbook
from sdssp.ui.setup.editing import Editing, GridRows
from sdssp.ui.shared.show import errors_shown
from sdssp.ui.shared.upload.columns import LABELS
from sdssp.ui.shared.upload.questions import ask

Read = TypeVar("Read")


def chosen_file(form: Editing, label: str, replaces: bool) -> bytes | None:
    """Show a box for a file, and give the one that was uploaded."""
    if form.locked:
        return None
    with st.expander("Replace the list from a file" if replaces else "Load a file", expanded=not replaces):
        file = st.file_uploader(label, key=f"{form.key}/file")
    return file.getvalue() if file else None


def read_upload(read: Callable[..., Read], data: bytes, form: Editing) -> Read | None:
    """What `read` makes of an uploaded file, once its questions are answered."""
    key, encoding = f"{form.key}/{hash(data)}", None
    if not (data.isascii() or is_workbook(data)):
        encoding = st.selectbox(
            LABELS["encoding"],
            ENCODINGS,
            None,
            ENCODINGS.__getitem__,
            f"{key}/alphabet",
            placeholder="As found in the file",
            width=320,
        )
    return answered(partial(read, data, encoding=encoding, usual_encoding=form.hospital.export.encoding), key)


def answered(read: Callable[..., Read], key: str) -> Read | None:
    """What `read` gives once its questions are answered, each as the argument that the question names."""
    answers: dict[str, str] = {}
    with errors_shown():
        while True:
            try:
                return read(**answers)
            except Question as question:
                if question.setting in answers:
                    raise
                answer = ask(question, key)
                if not answer:
                    break
                answers[question.setting] = answer
    return None


def download_list(rows: GridRows, name: str, is_stored: bool) -> None:
    """A button that downloads the rows as CSV."""
    label = "Download the list" if is_stored else "Download a template"
    st.download_button(label, partial(csv_file, rows), name, on_click="ignore")
