"""The visitor's file and their answers about it, which follow them from page to page."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from sdssp.actions.setup import read_setup
from sdssp.common.errors import InputError
from sdssp.forecast.history.loading import group_columns, open_history
from sdssp.hospital.answers import NO_ANSWERS, Answers
from sdssp.hospital.hospital import Hospital
from sdssp.intake.export.export import Export
from sdssp.intake.export.export_file import export_of, require_columns
from sdssp.intake.export.file import CaseFile
from sdssp.intake.export.log import CaseLog, read_case_log
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.steps import Steps

# Keys that start with "today/" are dropped on entering or leaving the demo hospital.
_TO_IMPORT, _EARLIER = "today/to_import", "today/earlier_answers"


@dataclass(eq=False)
class Upload:
    """An uploaded file, the visitor's answers about it, and what has been read from it so far."""

    name: str
    data: bytes
    number: int
    synthetic: bool = False
    given: Answers = NO_ANSWERS
    split_by: tuple[str, ...] = ()  # the further columns that History groups by
    hospital: Hospital = field(default_factory=Hospital)
    steps: Steps = field(default_factory=Steps)

    def key(self, name: str) -> str:
        """A widget's key, which starts afresh with each file, page and answer."""
        return f"upload/{self.number}/{st.session_state.get('page')}/{hash(repr(self.given))}/{name}"

    @property
    def remembered(self) -> Answers:
        """The hospital's answers, and those given for this visit's earlier files."""
        earlier = st.session_state.get(_EARLIER, NO_ANSWERS)
        return NO_ANSWERS if self.synthetic else self.hospital.export.updated(earlier)

    def answer(self, **answers: Any) -> None:
        """Note these answers, and draw the page again."""
        self.given = replace(self.given, **answers)
        st.rerun()

    def file(self) -> CaseFile:
        """The file, opened with the answers so far."""
        inputs = (self.given, self.remembered, self.hospital.features)
        with st.spinner("Reading the file…"):
            return self.steps.once("file", inputs, lambda: open_history(self.data, *inputs))

    def log(self) -> CaseLog:
        """The file's cases, one to a row."""
        file, more = self.file(), group_columns(self.split_by)
        with st.spinner("Reading the file…"):
            return self.steps.once("log", (file, more), lambda: read_case_log(file, more))

    def export(self) -> Export:
        """The file's cases, ready to import."""
        file = self.file()
        require_columns(file)
        log = self.log()

        def read() -> Export:
            export = export_of(file, log)
            return replace(export, answers=self.remembered.updated(export.answers))

        return self.steps.once("export", log, read)

    def fetch_hospital(self) -> None:
        """Fetch the stored hospital, or go without: History must work while the database is away."""
        try:
            self.hospital = read_setup(current_context())
        except InputError:
            self.hospital = Hospital()


def current_upload() -> Upload | None:
    """The visitor's file, if there is one."""
    return st.session_state.get("upload")


def open_upload(name: str, data: bytes, synthetic: bool = False) -> None:
    """Make this the visitor's file, in place of the last."""
    close_upload()
    st.session_state[lasting("upload")] = Upload(name, data, st.session_state.uploads, synthetic)


def close_upload(imported: bool = False) -> None:
    """Drop the file. Its answers serve the visit's next one, until an import makes them the hospital's."""
    last, earlier = st.session_state.pop("upload", None), st.session_state.pop(_EARLIER, NO_ANSWERS)
    if last and not last.synthetic:
        matched = {key: heading for key, heading in last.given.columns.items() if heading}
        earlier = earlier.updated(replace(last.given, columns=matched))
    if not imported:
        st.session_state[lasting(_EARLIER)] = earlier
    st.session_state.pop(_TO_IMPORT, None)
    st.session_state[lasting("uploads")] = st.session_state.get("uploads", 0) + 1


def upload_to_import() -> Upload | None:
    """The visitor's file, if it is waiting to be imported."""
    return current_upload() if st.session_state.get(_TO_IMPORT) else None


def mark_for_import() -> None:
    """Have Today show what the file would change, and ask for confirmation."""
    st.session_state[lasting(_TO_IMPORT)] = True


def upload_box(label: str, to_import: bool = False, **options: Any) -> None:
    """Show the box into which a file is dropped."""
    key = f"upload/{st.session_state.get('uploads', 0)}/{st.session_state.get('page')}/box"

    def take() -> None:
        if file := st.session_state[key]:
            open_upload(file.name, file.getvalue())
            st.session_state[lasting(_TO_IMPORT)] = to_import

    # Any name is let in, since what a file holds is told from its content.
    st.file_uploader(label, key=key, on_change=take, **options)
