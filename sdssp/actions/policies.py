"""Applying the review's policies from a date, and taking that back."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.common.clock import long_date
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.hospital.policy_change import PolicyChange
from sdssp.reports.shared.words import count, listed
from sdssp.reports.today.notices import policy_in_words
from sdssp.review.review import OwnerChange

UNDOABLE = 5  # changes in force. The audit trail keeps the older ones.


def apply_policies(context: Context, changes: Sequence[OwnerChange], starts: date) -> str:
    """All advice follows them from the morning of `starts`, whatever the surgery date."""
    with context.writing(Role.ADMINISTRATOR, "change a policy") as records:
        hospital, change = (
            scheduled_hospital(records),
            PolicyChange(starts, {change.owner: change.new for change in changes}),
        )
        if not changes:
            raise InputError("No owner is chosen, so nothing was changed. Choose at least one.")
        if starts < context.today:
            raise InputError(f"{long_date(starts)} has passed. Choose today or a later date.")
        if change in hospital.policies.changes:
            raise Outdated("These policies are already applied from that date, so nothing was changed.")
        for each in changes:
            if (hospital.policy_of(each.owner), hospital.release_days_of(each.owner)) != (
                each.old,
                each.old_days,
            ):
                raise Outdated(
                    f"The policy or the blocks of {each.owner} have changed meanwhile, so nothing was "
                    "applied. Look at the list again."
                )
        in_force = [change for change in hospital.policies.changes if change.is_in_force][1 - UNDOABLE :]
        coming = sorted([*hospital.policies.coming, change], key=lambda change: change.starts)
        records.put(
            replace(hospital, policies=replace(hospital.policies, changes=(*in_force, *coming))).on(
                context.today
            )
        )
        records.note(
            *(
                context.entry(
                    "applied a policy",
                    f"{change.owner}, from {long_date(starts)}: {policy_in_words(change.new)}. "
                    f"It was: {policy_in_words(change.old)}.",
                )
                for change in changes
            )
        )
    return f"Applied to {count(len(changes), 'owner')}. Advice follows it from {long_date(starts)}."


def undo_policies(context: Context, change: PolicyChange) -> str:
    """An owner whose policy has been changed again since keeps that later one."""
    with context.writing(Role.ADMINISTRATOR, "change a policy") as records:
        hospital = scheduled_hospital(records)
        if change not in hospital.policies.changes:
            raise Outdated(
                "That change has begun or been undone meanwhile, so nothing was changed. Look again."
            )
        replaced = change.replaced or {}
        kept = [owner for owner in replaced if hospital.policy_of(owner) != change.new[owner]]
        undone = [owner for owner in change.new if owner not in kept]
        others = tuple(each for each in hospital.policies.changes if each != change)
        hospital = hospital.with_policies(
            {owner: old for owner, old in replaced.items() if owner not in kept}
        )
        records.put(replace(hospital, policies=replace(hospital.policies, changes=others)))
        said = f"The change from {long_date(change.starts)} is undone for {count(len(undone), 'owner')}."
        said += f" Changed again since, and left so: {listed(kept)}." if kept else ""
        records.note(context.entry("undid a policy", f"{said} Undone: {listed(undone) or 'none'}."))
    return said
