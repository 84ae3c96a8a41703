"""Changes to the weekly schedule, for Blocks and Rooms: their effect, applying them, and undoing them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import streamlit as st

from sdssp.actions.committee.allocation import affected_cases, apply_changes, undo_change
from sdssp.actions.context import Context
from sdssp.common.roles import Role
from sdssp.hospital.changes.reassignment import Reassignment, reassigned
from sdssp.hospital.hospital import Hospital
from sdssp.intake.setup.block_rows import sited_block_rows
from sdssp.reports.allocation import changes as words
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.reports.shared.words import count
from sdssp.review.allocation.study import Effect, Study
from sdssp.ui.shared.context import act, fresh_key
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import errors_shown, plain, show_long_table, show_table

_WEEKS_OF_NOTICE = 6


def show_effect(effect: Effect, study: Study) -> None:
    """Each figure now and with the changes, and one click away what they rest on."""
    show_table(words.effect_rows(effect))
    with st.expander("These are estimates", type="compact"):
        st.caption(plain(words.basis_sentence(study)))


def apply_panel(context: Context, hospital: Hospital, changes: Sequence[Reassignment], key: str) -> None:
    """Ask for the first date, list the booked cases that are affected, and offer to apply or download."""
    when = fresh_key(f"{key}/starts")
    with st.container(), errors_shown():
        starts = st.date_input(
            "From the surgery date",
            _usual_start(context.today),
            key=lasting(when),
            format="YYYY-MM-DD",
            width=180,
            persist_state="session",
        )
        schedule = sited_block_rows(replace(hospital, blocks=reassigned(hospital.blocks, changes, starts)))
        if changes and context.person.may(Role.SCHEDULER):
            _show_affected(context, changes, starts)

        def apply(context: Context) -> str:
            # A date that was typed just before the click arrives together with it.
            return apply_changes(context, changes, st.session_state[when])

        may_apply = context.person.may(Role.ADMINISTRATOR)
        with st.container(horizontal=True):
            st.button(
                f"Apply {count(len(changes), 'change')}",
                f"{key}/apply/{hash(tuple(changes))}",  # so that a repeated click cannot reach other changes
                help=None if may_apply else "Only an administrator can change the block schedule.",
                type="primary",
                disabled=not (changes and may_apply),
                on_click=act,
                args=(apply,),
            )
            st.download_button(
                "Download the new schedule",
                lambda: csv_file(schedule),
                "synthetic-blocks.csv" if context.is_demo else "blocks.csv",
                "text/csv",
                f"{key}/download",
                on_click="ignore",
                icon=":material/download:",
            )


def show_applied(context: Context, hospital: Hospital) -> None:
    """The applied changes, the latest first, each with its Undo."""
    for record in reversed(hospital.reassignments):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(plain(words.applied_detail(record.change, record.starts)), width="stretch")
            if context.person.may(Role.ADMINISTRATOR):
                key = f"today/reassigned/undo/{hash(record)}"
                st.button("Undo", key, on_click=act, args=(undo_change, record))


def _show_affected(context: Context, changes: Sequence[Reassignment], starts: date) -> None:
    affected = affected_cases(context, changes, starts)
    if not affected:
        st.caption("No booked case would lie in another's block or in closed time.")
        return
    st.markdown(
        f"**{count(len(affected), 'booked case')} would lie in another's block or in closed time.** "
        "No case is moved. A later date leaves fewer."
    )
    show_long_table(words.affected_rows(affected), height=min(38 + 35 * len(affected), 213))


def _usual_start(today: date) -> date:
    """A Monday by which most of the cases that are booked now have been done."""
    return today + timedelta(weeks=_WEEKS_OF_NOTICE, days=-today.weekday() % 7)
