"""Applying thresholds or plain release days, with old beside new, and undoing it."""

from functools import partial

import streamlit as st

from sdssp.actions.committee.policies import apply_policies, save_goal, undo_policies
from sdssp.actions.context import Context
from sdssp.common.roles import Role
from sdssp.hospital.changes.policy_change import PolicyChange
from sdssp.hospital.policy import Goal
from sdssp.reports.blocks import applying as words
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.fidelity import NOT_TO_RELY_ON
from sdssp.reports.blocks.phrases import RISK
from sdssp.reports.blocks.verdict import choice_label, has_clear_gain
from sdssp.reports.shared.words import count
from sdssp.review.review import CHOICES, OwnerChange, Review, Winner
from sdssp.ui.shared.context import act, fresh_key
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.show import plain, show_table


def show_applying(context: Context, report: CommitteeReport) -> None:
    """The changes made so far, and those that are recommended."""
    may_apply = context.person.may(Role.ADMINISTRATOR)
    review, stored = report.review, report.hospital.policies
    with st.container():
        for change in reversed(stored.changes):
            _show_applied(change, may_apply)
        if review and review.goal != stored.goal:
            _show_other_goal(stored.goal, review.goal, may_apply)
    if not review:
        return
    if not review.has_recommendation:
        st.write("Nothing is recommended yet.")
        return
    if not review.is_faithful:
        st.warning(NOT_TO_RELY_ON)
    choice = st.radio(
        "What to apply",
        sorted(CHOICES, key=lambda name: name != review.winner),
        format_func=partial(choice_label, review),
        key=lasting("today/blocks/choice"),
        horizontal=True,
        persist_state="session",
    )
    changes = {change.owner: change for change in review.changes_for[choice] if change.is_change}
    if not changes:
        st.write(f"Every owner has {'the recommended' if choice == review.winner else 'this'} policy.")
        return
    left, right = beside("apply", [1, 1])
    with left:
        st.write(words.against_stored(review, choice))
        if may_apply:
            changes = _choose(context, changes, review, choice)
        else:
            st.caption("Only an administrator can apply a policy.")
        st.caption(RISK if choice == "thresholds" else words.PLAIN_DAYS)
    with right:
        show_table(words.old_beside_new(list(changes.values())))


def _choose(
    context: Context, changes: dict[str, OwnerChange], review: Review, choice: Winner
) -> dict[str, OwnerChange]:
    """Ask to whom and from when, offer to apply, and return the chosen changes."""
    who, when = fresh_key(f"today/blocks/apply/{hash(tuple(changes))}"), fresh_key("today/blocks/starts")

    def chosen() -> dict[str, OwnerChange]:
        return {owner: changes[owner] for owner in st.session_state[who] or changes}

    def apply(context: Context) -> str:
        # A date that was typed just before the click arrives together with it.
        return apply_policies(context, list(chosen().values()), st.session_state[when], review.goal)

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
        st.button(
            label,
            f"today/blocks/apply_now/{choice}",
            type="primary" if has_clear_gain(review) else "secondary",
            on_click=act,
            args=(apply,),
        )
    st.caption("From then on the worklist, the board, the notices and Find time follow it. No case is moved.")
    return chosen()


def _show_other_goal(stored: Goal, tried: Goal, may_save: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(words.other_goal_sentence(stored, tried), width="stretch")
        if may_save:
            st.button("Keep this goal", "today/blocks/save_goal", on_click=act, args=(save_goal, tried))


def _show_applied(change: PolicyChange, may_undo: bool) -> None:
    # The keys follow the change and not its place, so that a repeated click cannot reach another.
    key = f"today/blocks/undo/{hash(repr(change))}"
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        since, for_whom = words.change_heading(change)
        st.markdown(f"**{since}** {plain(for_whom)}", width="stretch")
        if not may_undo:
            return
        if len(change.new) == 1:
            st.button("Undo", key, on_click=act, args=(undo_policies, change))
            return
        owner = st.selectbox(
            "Owner to undo",
            list(change.new),
            index=None,
            key=f"{key}/owner",
            placeholder="Choose an owner",
            label_visibility="collapsed",
            width=200,
        )
        arguments = undo_policies, change, owner
        st.button("Undo for this owner", f"{key}/one", disabled=owner is None, on_click=act, args=arguments)
        st.button("Undo for all", key, on_click=act, args=(undo_policies, change))
