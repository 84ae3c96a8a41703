"""The hospital's policy, and single owners'."""

from dataclasses import replace

import streamlit as st

from sdssp.actions.setup import save_owner_policy
from sdssp.common import limits
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.reports.shared.policies import coming_changes, policy_in_words
from sdssp.reports.shared.words import count
from sdssp.ui.setup.asking import edit_asking
from sdssp.ui.setup.editing import Editing
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.scenario.draft import as_chance, as_percent
from sdssp.ui.shared.scenario.fields import GUARD_HELP, GUARD_LABEL
from sdssp.ui.shared.show import plain, show_table

RULES = {"thresholds": "Gradually, by thresholds", "release date": "All at once, on its release day"}


def edit_policies(hospital: Hospital) -> None:
    """The Policy tab."""
    form = Editing("policies", hospital, "policies")
    left, right = st.columns(2, gap="large")
    with right:
        rows = {"The hospital": hospital.policies.default} | hospital.policies.by_owner
        show_table([{"For": name, "Policy": policy_in_words(policy)} for name, policy in rows.items()])
        for line in coming_changes(hospital):
            st.info(f"{line} See the Blocks page, under Release rules.")
        st.caption("The Blocks page recommends a policy for each owner. Compare shows what a ratio costs.")
        with st.container(border=True):
            edit_asking(hospital)
    if form.locked:
        return
    with left:
        owners = ["", *dict.fromkeys([*hospital.owners, *hospital.policies.by_owner])]
        owner = st.selectbox(
            "Policy for", owners, format_func=lambda name: name or "The hospital", key="setup/policy_for"
        )
        policy = _policy_inputs(
            hospital.policy_of(owner) if owner else hospital.policies.default, form, owner
        )
        with st.container(horizontal=True):
            save = form.save_button("Save the policy")
            reset = owner in hospital.policies.by_owner and st.button("Follow the hospital's policy")
    if save and not owner:
        form.save(policies=replace(hospital.policies, default=policy))
    elif save or reset:
        save_owner_policy(current_context(), owner, policy if save else None)
        form.saved(f"Saved the policy for {owner}.")


def _policy_inputs(old: Policy, form: Editing, owner: str) -> Policy:
    rule = st.radio(
        "Open time is released",
        RULES,
        list(RULES).index(old.rule),
        RULES.__getitem__,
        **form.widget(f"{owner}/rule"),
    )
    ratio, guard = old.ratio, old.guard
    if rule == "thresholds":
        ratio = st.number_input(
            "Ratio", 1.0, float(limits.MAX_COST), float(old.ratio), 1.0, "%g", **form.widget(f"{owner}/ratio")
        )
        st.caption(
            plain(
                f"Displacing an hour of the owner's cases is as bad as {count(ratio, 'day')} of waiting "
                "for an hour of queued cases."
            )
        )
        percent = st.number_input(
            GUARD_LABEL,
            0.0,
            100.0,
            step=5.0,
            format="%g",
            help=GUARD_HELP,
            placeholder="No limit",
            **form.optional(f"{owner}/guard", as_percent(old.guard)),
        )
        guard = as_chance(percent)
    protect_until = st.number_input(
        "Release nothing until, in working days before surgery",
        0,
        limits.MAX_DAYS,
        placeholder="No such limit",
        **form.optional(f"{owner}/protect", old.protect_until),
    )
    release_day = st.number_input(
        "Release day, in working days before surgery",
        0,
        limits.MAX_DAYS,
        placeholder="As in the block schedule",
        **form.optional(f"{owner}/release", old.release_day),
    )
    return Policy(
        "thresholds" if rule == "thresholds" else "release date", ratio, protect_until, guard, release_day
    )
