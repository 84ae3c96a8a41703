"""For the Compare page: keep the ratio, protection and guard that were chosen there as a policy."""

import streamlit as st

from sdssp.actions.setup import read_setup, save_hospital_policy, save_owner_policy
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.shared.policies import policy_in_words, unsaved_terms
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.show import errors_shown, plain, show_warnings

EVERYONE = ""


def save_policy_button(scenario: Scenario) -> None:
    """Draws nothing for someone who may not set policies."""
    try:
        context = current_context()
        hospital = read_setup(context)
    except InputError:
        return
    if not context.person.may(Role.ADMINISTRATOR):
        return
    if not hospital.blocks:
        st.caption("To use this every morning, load your block schedule, then save it here as a policy.")
        st.page_link("pages/setup.py", label="Load your block schedule", icon=":material/arrow_forward:")
        return
    with st.popover("Save as an owner's policy"), errors_shown():
        _save_policy(scenario, hospital)


def _save_policy(scenario: Scenario, hospital: Hospital) -> None:
    terms = {(room.protect_until, room.guard) for room in scenario.rooms}
    if scenario.ratio is None or len(terms) > 1:
        st.write(
            "A policy has one ratio, one protected day and one limit on the risk of an early offer. "
            "Use the same on every day and in every room."
        )
        return
    choices, guess = [EVERYONE, *hospital.owners], _likely_owner(scenario, hospital)
    owner = st.selectbox(
        "Policy for",
        choices,
        None if guess is None else choices.index(guess),
        format_func=lambda name: name or "The whole hospital",
    )
    if owner is None:
        return
    old = hospital.policy_of(owner) if owner else hospital.policies.default
    protect_until, guard = terms.pop()
    policy = Policy("thresholds", scenario.ratio, protect_until, guard, old.release_day)
    st.write(plain(f"Now: {policy_in_words(old)}.\nNew: {policy_in_words(policy)}."))
    show_warnings(unsaved_terms(scenario, hospital, owner))
    if st.button("Save the policy", type="primary"):
        if owner:
            save_owner_policy(current_context(), owner, policy)
        else:
            save_hospital_policy(current_context(), policy)
        whose = owner or "every owner without a policy of its own"
        st.success(plain(f"Saved. Today's advice for {whose} follows it from now on."))


def _likely_owner(scenario: Scenario, hospital: Hospital) -> str | None:
    owners = {name_key(owner): owner for owner in hospital.owners}
    named = {owners.get(name_key(room.owner or room.name)) for room in scenario.rooms}
    return named.pop() if len(named) == 1 else EVERYONE
