"""From one file: a block schedule is drafted from the upload's cases, which are then imported."""

from datetime import date
from functools import partial

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.setup import save_blocks
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.export.export import Export
from sdssp.intake.export.meanings import with_safe_guesses
from sdssp.intake.export.sites import with_rooms_told_apart
from sdssp.intake.setup.block_rows import block_rows, blocks_from_rows
from sdssp.intake.setup.draft import Draft, draft_schedule
from sdssp.reports.setup.summary import draft_notes, schedule_summary
from sdssp.ui.setup.block_columns import COLUMNS
from sdssp.ui.setup.editing import GridRows, named_rows
from sdssp.ui.shared.context import current_context, say
from sdssp.ui.shared.grid import edit_rows
from sdssp.ui.shared.show import errors_shown, plain
from sdssp.ui.shared.upload import state
from sdssp.ui.shared.upload.columns import columns_form
from sdssp.ui.shared.upload.questions import open_questions, questions_asked, show_match
from sdssp.ui.shared.upload.state import Upload


def export_box(context: Context) -> None:
    """Offer to draft a schedule from an export of cases."""
    if not context.person.may(Role.ADMINISTRATOR):
        return
    state.upload_box(
        "Only have an export of cases? Upload it, as CSV or xlsx, and get a draft schedule to correct.",
        to_import=True,
    )
    upload = state.current_upload()
    if upload and not upload.synthetic:
        st.button(plain(f"Draft it from {upload.name}"), on_click=state.mark_for_import)


def draft_panel(context: Context, hospital: Hospital, next_page: str) -> bool:
    """Show the draft from the uploaded export. True if there is one, which `next_page` offers to import."""
    upload = state.upload_to_import()
    if not upload or not context.person.may(Role.ADMINISTRATOR):
        return False
    upload.hospital, draft = hospital, None
    with st.container(border=True):
        top, buttons, table = st.container(), st.container(horizontal=True), st.container()
        with top, questions_asked(upload):
            export = upload.export()
            open_questions(upload)
            vocabulary = with_safe_guesses(export, hospital, hospital.vocabulary)
            drafting = partial(_draft, export, vocabulary, context.today)
            draft = upload.steps.once("draft", (upload.log(), context.today), drafting)
            summary = schedule_summary(Hospital(tuple(draft.blocks)))
            st.subheader(f"Correct this draft, and confirm it. {summary}", anchor=False)
            st.markdown("\n".join(f"- {plain(note)}" for note in draft_notes(draft)))
        confirmed = buttons.button("Confirm the schedule", type="primary", disabled=not draft)
        buttons.button("Discard the file", on_click=state.close_upload)
        if draft:
            with table:
                _correct(upload, draft, next_page if confirmed else None)
        show_match(upload)
        with st.expander("Change the columns or an answer") if draft else st.container():
            columns_form(upload)
    return True


def _draft(export: Export, vocabulary: Vocabulary, today: date) -> Draft:
    return draft_schedule(with_rooms_told_apart(export.cases), vocabulary, today)


def _correct(upload: Upload, draft: Draft, confirmed_for: str | None) -> None:
    """Show the draft's table. Corrections outlast a change of page, and an answer that alters nothing."""
    blocks, faults = tuple(draft.blocks), st.container()
    rows = upload.steps.once("draft rows", blocks, partial(block_rows, blocks))

    def store(edited: GridRows) -> None:
        rows[:] = edited

    edit_rows("draft schedule", rows, store, COLUMNS, num_rows="dynamic", placeholder="")
    if confirmed_for:
        with faults, errors_shown():
            save_blocks(current_context(), blocks_from_rows(named_rows(rows).items()), upload.hospital)
            say("The block schedule is saved, and can be changed in Set-up. Now import the file's cases.")
            st.switch_page(confirmed_for)
