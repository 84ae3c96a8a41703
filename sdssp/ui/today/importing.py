"""Importing today's export: choose the file, see what it changes, confirm."""

from datetime import date
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.actions.context import Context
from sdssp.actions.demo import later_export
from sdssp.actions.history import stored_state
from sdssp.actions.import_plan import Import
from sdssp.actions.imports import import_export, preview_import
from sdssp.common.clock import long_date
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.export.export import Export
from sdssp.intake.export.meanings import with_safe_guesses
from sdssp.intake.export.sites import with_sites
from sdssp.reports.today.imports import change_rows, import_summary, missing_columns
from sdssp.ui.setup.habits import JUST_LEARNED
from sdssp.ui.shared.context import act, say
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.show import plain, show_long_table
from sdssp.ui.shared.upload import state
from sdssp.ui.shared.upload.columns import columns_form
from sdssp.ui.shared.upload.meanings import WHAT_TO_EXPORT, ask_about_export
from sdssp.ui.shared.upload.questions import open_questions, questions_asked, show_match
from sdssp.ui.shared.upload.state import Upload
from sdssp.ui.today.deciding import LAST

CHANGES_SHOWN = 500


def import_panel(
    context: Context, hospital: Hospital, stale: list[str], aside: DeltaGenerator | None = None
) -> bool:
    """Show the upload box, or a chosen file's changes. Returns whether a file is waiting to be imported.

    Once the day's export is in, the box is behind a button in `aside`.
    """
    if upload := state.upload_to_import():
        upload.hospital = hospital
        with st.container(border=True):
            _confirm(context, upload)
        return True
    if stale:
        warning, place = beside("import", [1, 1])
        warning.warning(" ".join(stale), icon=":material/schedule:")
    else:
        place = (aside or st).popover("Import another", icon=":material/upload:")
    with place:
        state.upload_box(
            "Today's export of cases, as CSV or xlsx", to_import=True, label_visibility="collapsed"
        )
        if not (hospital.export.columns or context.is_demo):
            st.caption(WHAT_TO_EXPORT)
        if (upload := state.current_upload()) and not (upload.synthetic or context.is_demo):
            st.button(plain(f"Use {upload.name} from History"), on_click=state.mark_for_import)
        if context.is_demo:
            file = partial(later_export, context)
            st.download_button(
                "Get a later export to try (synthetic)", file, "synthetic-export.csv", on_click="ignore"
            )
    return False


def _confirm(context: Context, upload: Upload) -> None:
    summary, questions = st.container(), st.container()
    buttons = st.container(horizontal=True, vertical_alignment="center")
    match, changes = st.container(), st.container()
    form = st.expander("Change the columns, an answer or the date")
    date_key = f"upload/{upload.number}/as_of"
    as_of = form.date_input(
        "The export was made on",
        None,
        max_value=context.today,
        format="YYYY-MM-DD",
        help="Today, if left empty.",
        key=date_key,
        width=320,
    )
    ready, is_read = None, False
    with questions, questions_asked(upload):
        export, log = upload.export(), upload.log()
        is_read = True
        open_questions(upload)
        if not as_of and (made_on := export.seems_made_on(context.today)):
            _offer_date(made_on, date_key)
        stored, hospital = stored_state(context), upload.hospital
        sited = upload.steps.once("sites", (log, stored), partial(with_sites, export, hospital)).export
        rules = with_safe_guesses(sited, hospital, hospital.vocabulary)
        if answers := ask_about_export(
            sited, hospital, rules, f"upload/{upload.number}", is_first=not stored
        ):
            preview = partial(preview_import, context, export, answers, as_of)
            with summary, st.spinner("Comparing with the stored cases…"):
                plan = upload.steps.once("plan", (log, answers, as_of, stored), preview)
            _show_plan(plan, export, summary, changes)
            is_whole = not export.unreadable or st.checkbox("Import without the rows that cannot be read")
            insists = bool(plan.older) and st.checkbox(
                "Replace the newer bookings with this older export", key=f"upload/{upload.number}/older"
            )
            if is_whole and (insists or not plan.older) and not log.question("case_id"):
                ready = export, answers, as_of, insists
    with form if is_read else changes:  # a file that cannot be read may need another match
        columns_form(upload)
    if not (is_read and upload.file().columns == upload.hospital.export.columns):
        with match:
            show_match(upload)
    buttons.button("Import", type="primary", disabled=not ready, on_click=act, args=(_import, *(ready or ())))
    buttons.button("Discard the file", on_click=state.close_upload)
    buttons.caption(plain(upload.name))


def _offer_date(made_on: date, key: str) -> None:
    st.warning(
        f"Nothing in this export was booked on or after {long_date(made_on)}. If it is that old and is taken "
        "for today's, the blocks since then will look emptier than they were."
    )
    st.button(
        f"It was made on {long_date(made_on)}", on_click=st.session_state.update, args=({key: made_on},)
    )


def _show_plan(plan: Import, export: Export, summary: DeltaGenerator, changes: DeltaGenerator) -> None:
    summary.markdown(f"**{import_summary(plan.merge, done=False)}**")
    if warnings := [*plan.warnings, *missing_columns(export)]:
        summary.warning(plain("\n".join(warnings)))
    if plan.notes:
        summary.caption(plain(" ".join(plan.notes)))
    if rows := change_rows(plan.merge, CHANGES_SHOWN):
        more = f" (the first {CHANGES_SHOWN})" if len(plan.merge.to_store) > CHANGES_SHOWN else ""
        with changes.expander(f"What will change{more}"):
            show_long_table(rows)


def _import(context: Context, export: Export, answers: Vocabulary, as_of: date | None, insists: bool) -> None:
    with st.spinner("Importing…"):
        done = import_export(context, export, answers, as_of, skip_unreadable=True, allow_older=insists)
    state.close_upload(imported=True)
    st.session_state.pop(LAST, None)
    st.session_state[JUST_LEARNED] = done.has_learned
    say(" ".join([import_summary(done.merge, done=True), *done.fit_notes]))
