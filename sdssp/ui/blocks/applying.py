"""Applying the recommendation, with old beside new, and undoing it."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.policies import apply_policies, undo_policies
from sdssp.common.clock import long_date
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.reports.blocks import committee as words
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.shared.words import count, listed
from sdssp.review.review import OwnerChange
from sdssp.ui.blocks.evidence import AFTER_THE_REPLAY
from sdssp.ui.shared.context import act, fresh_key
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import plain, show_table


def show_applying(context: Context, report: CommitteeReport) -> None:
    may_apply = context.person.may(Role.ADMINISTRATOR)
    with st.container():
        _show_applied(report.hospital, may_apply)
    if not report.review:
        st.caption(AFTER_THE_REPLAY if report.card.has_booking_dates else words.NEEDS_BOOKING_DATES)
        return
    changes = {owner: change for owner, change in report.changes.items() if change.is_change}
    if not changes:
        st.write(
            "Every owner has the recommended policy." if report.changes else "Nothing is recommended yet."
        )
        return
    left, right = beside("apply", [1, 1])
    with left:
        st.write(words.against_stored(report.review))
        if may_apply:
            changes = _choose(context, changes)
        else:
            st.caption("Only an administrator can apply a policy.")
        st.caption(words.RISK)
    with right:
        show_table(words.old_beside_new(list(changes.values())))


def _choose(context: Context, changes: dict[str, OwnerChange]) -> dict[str, OwnerChange]:
    """Returns the chosen ones."""
    who, when = fresh_key(f"today/blocks/apply/{hash(tuple(changes))}"), fresh_key("today/blocks/starts")

    def chosen() -> dict[str, OwnerChange]:
        return {owner: changes[owner] for owner in st.session_state[who] or changes}

    def apply(context: Context) -> str:
        # A date that was typed just before the click arrives together with it.
        return apply_policies(context, list(chosen().values()), st.session_state[when])

    st.multiselect("Apply to", changes, key=lasting(who), placeholder="All owners", persist_state="session")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.date_input(
            "From the morning of",
            context.today,
            key=lasting(when),
            format="YYYY-MM-DD",
            width=180,
            persist_state="session",
        )
        label = f"Apply to {count(len(chosen()), 'owner')}"
        st.button(label, "today/blocks/apply_now", type="primary", on_click=act, args=(apply,))
    st.caption("From then on the worklist, the Board, the notices and Find time follow it. No case is moved.")
    return chosen()


def _show_applied(hospital: Hospital, may_undo: bool) -> None:
    for number, change in reversed(list(enumerate(hospital.policies.changes))):
        state = "In force since" if change.is_in_force else "Begins on"
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            owners = plain(listed(list(change.new)))
            st.markdown(
                f"**{state} {long_date(change.starts)}:** new policies for {owners}.", width="stretch"
            )
            if may_undo:
                st.button("Undo", f"today/blocks/undo/{number}", on_click=act, args=(undo_policies, change))
