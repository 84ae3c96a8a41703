"""Applying the review's policies from a date, and taking that back."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sdssp.actions.context import Desk, Outdated, scheduled_hospital
from sdssp.common.clock import long_date
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.hospital.policy_change import PolicyChange
from sdssp.reports.shared.words import count, listed
from sdssp.reports.today.notices import policy_in_words
from sdssp.review.review import OwnerChange

UNDOABLE = 5  # changes in force. The audit trail keeps the older ones.


def apply_policies(desk: Desk, changes: Sequence[OwnerChange], starts: date) -> str:
    """All advice follows them from the morning of `starts`, whatever the surgery date."""
    with desk.writing(Role.ADMINISTRATOR, "change a policy") as records:
        hospital, change = (
            scheduled_hospital(records),
            PolicyChange(starts, {it.owner: it.new for it in changes}),
        )
        if not changes:
            raise InputError("No owner is chosen, so nothing was changed. Choose at least one.")
        if starts < desk.today:
            raise InputError(f"{long_date(starts)} has passed. Choose today or a later date.")
        if change in hospital.policy_changes:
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
        in_force = [each for each in hospital.policy_changes if each.is_in_force][1 - UNDOABLE :]
        coming = sorted([*hospital.coming_changes, change], key=lambda each: each.starts)
        records.put(replace(hospital, policy_changes=(*in_force, *coming)).on(desk.today))
        records.note(
            *(
                desk.entry(
                    "applied a policy",
                    f"{each.owner}, from {long_date(starts)}: {policy_in_words(each.new)}. "
                    f"It was: {policy_in_words(each.old)}.",
                )
                for each in changes
            )
        )
    return f"Applied to {count(len(changes), 'owner')}. Advice follows it from {long_date(starts)}."


def undo_policies(desk: Desk, change: PolicyChange) -> str:
    """An owner whose policy has been changed again since keeps that later one."""
    with desk.writing(Role.ADMINISTRATOR, "change a policy") as records:
        hospital = scheduled_hospital(records)
        if change not in hospital.policy_changes:
            raise Outdated(
                "That change has begun or been undone meanwhile, so nothing was changed. Look again."
            )
        replaced = change.replaced or {}
        kept = [owner for owner in replaced if hospital.policy_of(owner) != change.new[owner]]
        undone = [owner for owner in change.new if owner not in kept]
        others = tuple(each for each in hospital.policy_changes if each != change)
        hospital = hospital.with_policies(
            {owner: old for owner, old in replaced.items() if owner not in kept}
        )
        records.put(replace(hospital, policy_changes=others))
        said = f"The change from {long_date(change.starts)} is undone for {count(len(undone), 'owner')}."
        said += f" Changed again since, and left so: {listed(kept)}." if kept else ""
        records.note(desk.entry("undid a policy", f"{said} Undone: {listed(undone) or 'none'}."))
    return said
