"""Backup, restore and purge."""

from datetime import date, timedelta

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.upkeep import count_before, make_backup, purge, restore
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.words import count
from sdssp.ui.shared.context import act, forget_hospital, fresh_key, start_afresh
from sdssp.ui.shared.show import errors_shown

PURGE_AFTER_DAYS = 730  # only the date that is offered first


def show_upkeep(context: Context, hospital: Hospital) -> None:
    """The Backup tab."""
    if context.is_demo or not context.person.may(Role.ADMINISTRATOR):
        st.write(
            "The demo hospital is never saved."
            if context.is_demo
            else "Only an administrator can back up, restore or purge."
        )
        return
    st.write(
        "Patients' columns are never stored, but case ids and dates are still sensitive. "
        "Keep backups as safe as the schedule itself."
    )
    backup, restoring, purging = st.columns(3, border=True)
    with backup, errors_shown():
        st.markdown("**Back up**  \nThe set-up, the cases and the audit trail, in one file.")
        if st.button("Make a backup", disabled=not hospital.blocks):
            with st.spinner("Packing…"):
                data = make_backup(context)
            st.download_button(
                "Download the backup",
                data,
                f"sdssp-{context.today}.backup",
                type="primary",
                on_click="ignore",
            )
    with restoring:
        st.markdown("**Restore**  \nA backup replaces everything that is stored now.")
        file = st.file_uploader("Backup file", key=fresh_key("setup/backup"))
        if file:
            st.button(
                "Replace everything with it",
                type="primary",
                on_click=act,
                args=(_restore, file.getvalue(), file.name),
            )
    with purging:
        st.markdown("**Purge**  \nDelete old cases and their audit entries, for good.")
        before = st.date_input(
            "Surgery before",
            context.today - timedelta(PURGE_AFTER_DAYS),
            max_value=context.today,
            format="YYYY-MM-DD",
        )
        cases = count_before(context, before)
        sure = st.checkbox(
            f"Yes, delete {count(cases, 'case')}",
            disabled=not cases,
            key=fresh_key("setup/purge") + str(before),
        )
        st.button("Purge", disabled=not sure, on_click=act, args=(_purge, before))


def _restore(context: Context, data: bytes, name: str) -> str:
    with st.spinner("Restoring…"):
        done = restore(context, data, name)
    forget_hospital()
    return done


def _purge(context: Context, before: date) -> str:
    start_afresh("setup/purge")
    return f"Purged {count(purge(context, before), 'case')}."
