"""Where a history comes from: an upload, the example or the stored cases."""

import streamlit as st

from sdssp.actions.history import stored_cases, stored_state
from sdssp.actions.imports import remember_answers
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.errors import InputError
from sdssp.common.files import DATA_FOLDER
from sdssp.common.roles import Role
from sdssp.intake.export.export_file import require_columns
from sdssp.ui.history.work import start_work, work
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.show import errors_shown, plain
from sdssp.ui.shared.upload.state import Upload, close_upload, mark_for_import, open_upload

UPLOAD_LABEL = "Upload a history (CSV or Excel)"
_FOLDER = DATA_FOLDER / "histories"
_TEMPLATES = {
    "case_log": (
        "Case log",
        "A row for each case, with its booking date and surgery date. The best to have.",
    ),
    "booking_curve": ("Booking curve", "A row for each surgery date, with running totals such as T-7."),
    "counts": ("Counts", "A row for each surgery date and day before it, with that day's new bookings."),
}


def example_button(is_first: bool = False) -> None:
    """Offer the synthetic example."""

    def load() -> None:
        open_upload("Example", (_FOLDER / "example_case_log.csv").read_bytes(), synthetic=True)
        work().choices["group"] = "Vascular, Tue"  # a late booker, for whom there is time worth keeping

    st.button("Try a synthetic example", on_click=load, type="primary" if is_first else "secondary")


def open_stored_cases() -> None:
    """Open the stored cases unless a file is open, and again after an import or a change of set-up."""
    state, context = work(), current_context()
    if state.upload:
        return
    stored_as = stored_state(context)
    if (stored_as, context.is_demo) == (state.stored_as, state.is_demo):
        return
    state = start_work(stored_as=stored_as, is_demo=context.is_demo)
    if stored_as:
        with errors_shown(), st.spinner("Fetching the cases…"):
            state.stored = stored_cases(context)
    calendar = state.stored.calendar if state.stored else None
    if calendar:
        state.choices["working_days"] = [WEEKDAYS[day] for day in sorted(calendar.weekdays)]
        state.choices["holidays"] = ", ".join(map(str, sorted(calendar.holidays)))
        state.choices["country"] = None


def source_line(offer_to_keep: bool = False) -> None:
    """Name the history in view, and offer to close or keep an upload."""
    upload = work().upload
    with st.container(horizontal=True, vertical_alignment="center"):
        badge = ":orange-badge[Synthetic data] " if work().synthetic else ""
        st.markdown(f"{badge}**{plain(work().name)}**", width="content")
        if upload:
            upload.fetch_hospital()
            help = "Forget this file."
            st.button("Close", on_click=close_upload, type="tertiary", icon=":material/close:", help=help)
            if offer_to_keep and not upload.synthetic:
                _offer_to_keep(upload)


def _offer_to_keep(upload: Upload) -> None:
    context = current_context()
    if context.is_demo or not context.person.may(Role.SCHEDULER):
        return
    remembered = upload.hospital.export
    is_new = upload.hospital.blocks and remembered.updated(upload.given) != remembered
    if is_new and st.button("Remember my answers", help="For the hospital's later files. No case is stored."):
        with errors_shown():
            remember_answers(context, upload.given)
            st.rerun()
    try:
        require_columns(upload.file())
    except InputError:
        return
    if st.button("Keep as the hospital's cases", help="Today first shows what this would change."):
        mark_for_import()
        st.switch_page("pages/today.py")


def templates() -> None:
    """Offer a template for each layout of a history."""
    for column, (name, (label, text)) in zip(st.columns(3), _TEMPLATES.items(), strict=True):
        with column.container(border=True, height="stretch"):
            st.markdown(f"**{label}**  \n{text}")
            _download(f"{label} template", f"{name}_template.csv", "text/csv")
    export_note()


def export_note() -> None:
    """Offer the note for the IT department."""
    _download("Note for the IT department: what to export", "what_to_export.txt", "text/plain")


def _download(label: str, name: str, kind: str) -> None:
    st.download_button(
        label, (_FOLDER / name).read_bytes(), name, kind, on_click="ignore", icon=":material/download:"
    )
