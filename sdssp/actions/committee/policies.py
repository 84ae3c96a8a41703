"""Applying the review's policies from a date, taking that back, and the hospital's protection goal."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.common import limits
from sdssp.common.clock import long_date
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.hospital.changes.policy_change import PolicyChange
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Goal
from sdssp.reports.blocks import applying as words
from sdssp.review.review import OwnerChange


def apply_policies(
    context: Context, changes: Sequence[OwnerChange], starts: date, goal: Goal | None = None
) -> str:
    """Have all advice follow these policies from the morning of `starts`, whatever the surgery date.

    The `goal` for which they were recommended becomes the hospital's.
    """
    with context.writing(Role.ADMINISTRATOR, "change a policy") as records:
        hospital = scheduled_hospital(records)
        _check_applicable(hospital, changes, starts, context.today)
        policies = hospital.policies
        applied = PolicyChange(starts, {change.owner: change.new for change in changes})
        if goal and goal != policies.goal:
            applied = replace(applied, old_goal=policies.goal, new_goal=goal)
            policies = replace(policies, goal=goal)
            records.note(context.entry("set the protection goal", words.goal_saved_sentence(goal)))
        in_force = [change for change in policies.changes if change.is_in_force]
        undoable = in_force[-(limits.MAX_UNDOABLE_POLICY_CHANGES - 1) :]  # the audit trail has the others
        coming = sorted([*policies.coming, applied], key=lambda change: change.starts)
        policies = replace(policies, changes=(*undoable, *coming))
        records.put(replace(hospital, policies=policies).on(context.today))
        for change in changes:
            records.note(context.entry("applied a policy", words.applied_detail(change, starts)))
    return words.applied_sentence(len(changes), starts)


def undo_policies(context: Context, change: PolicyChange, owner: str | None = None) -> str:
    """Take a change back for one of its owners, or for all.

    An owner whose policy has been changed again since keeps that later one. The goal that came with the
    change goes with its last owner.
    """
    with context.writing(Role.ADMINISTRATOR, "change a policy") as records:
        hospital = scheduled_hospital(records)
        policies = hospital.policies
        if change not in policies.changes or (owner is not None and owner not in change.new):
            raise Outdated(
                "That change has begun or been undone meanwhile, so nothing was changed. Look again."
            )
        owners = list(change.new) if owner is None else [owner]
        undone, changed_since = [], []
        for name in owners:
            if change.replaced is None:  # it has not begun
                undone.append(name)
            elif policies.of(name) == change.new[name]:
                undone.append(name)
                policies = policies.with_owners({name: change.replaced[name]})
            else:
                changed_since.append(name)

        rest = change.without(owners)
        changes = [rest if other == change else other for other in policies.changes]
        policies = replace(policies, changes=tuple(other for other in changes if other.new))
        said = words.undone_sentence(change, undone, changed_since)
        if not rest.new and change.old_goal and policies.goal == change.new_goal:
            policies = replace(policies, goal=change.old_goal)
            said += f" {words.goal_saved_sentence(change.old_goal)}"
        records.put(replace(hospital, policies=policies))
        records.note(context.entry("undid a policy", said))
    return said


def save_goal(context: Context, goal: Goal) -> str:
    """Make this the goal for which everyone's review recommends policies."""
    said = words.goal_saved_sentence(goal)
    with context.writing(Role.ADMINISTRATOR, "change the protection goal") as records:
        hospital = scheduled_hospital(records)
        if hospital.policies.goal != goal:
            records.put(replace(hospital, policies=replace(hospital.policies, goal=goal)))
            records.note(context.entry("set the protection goal", said))
    return said


def _check_applicable(hospital: Hospital, changes: Sequence[OwnerChange], starts: date, today: date) -> None:
    if not changes:
        raise InputError("No owner is chosen, so nothing was changed. Choose at least one.")
    if starts < today:
        raise InputError(f"{long_date(starts)} has passed. Choose today or a later date.")
    new = {change.owner: change.new for change in changes}
    if any((coming.starts, coming.new) == (starts, new) for coming in hospital.policies.coming):
        raise Outdated("These policies are already applied from that date, so nothing was changed.")
    for change in changes:
        stored = hospital.policy_of(change.owner), hospital.release_days_of(change.owner)
        if stored != (change.old, change.old_days):
            raise Outdated(
                f"The policy or the blocks of {change.owner} have changed meanwhile, so nothing was "
                "applied. Look at the list again."
            )
