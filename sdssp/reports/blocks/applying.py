"""What is said when recommended policies are applied or undone."""

from collections.abc import Sequence
from datetime import date

from sdssp.common.clock import long_date
from sdssp.hospital.changes.policy_change import PolicyChange
from sdssp.hospital.policy import Goal
from sdssp.reports.blocks.phrases import Rows, goal_in_words, plain_policy
from sdssp.reports.shared.policies import policy_in_words
from sdssp.reports.shared.words import count, listed, some
from sdssp.review.review import OwnerChange, Review, Winner

PLAIN_DAYS = (
    "A release day is in working days before surgery. It can go into your bylaws, and your scheduling system "
    "can enforce it unaided: change it there too."
)


def old_beside_new(changes: Sequence[OwnerChange]) -> Rows:
    """A row for each owner, with its stored policy and the new one."""
    rows = []
    for change in changes:
        old, new = plain_policy(change.old, change.old_days), plain_policy(change.new, change.new_days)
        if change.new.rule == "thresholds":
            if old == new and change.old.ratio != change.new.ratio:
                new += ", reserving more" if change.new.ratio > change.old.ratio else ", reserving less"
            elif change.old_days != change.new_days:
                new += f", release day {' or '.join(map(str, change.new_days))}"
        rows.append({"Owner": change.owner, "Now": old, "New": new})
    return rows


def against_stored(review: Review, choice: Winner) -> str:
    """The replay of the stored policies, beside that of the chosen ones."""
    old, new = review.outcomes["in-force"].total, review.outcomes[choice].total
    return (
        f"In the replay, the stored policies give {count(old.days_waited, 'day')} waited for a room and "
        f"{count(old.displaced, 'case')} displaced. With all the new ones it is {new.days_waited:,} and "
        f"{new.displaced:,}. Owners share one queue, so applying only some gives other figures."
    )


def other_goal_sentence(stored: Goal, tried: Goal) -> str:
    """That the recommendation in view is not for the hospital's own goal."""
    return (
        f"The hospital's goal is to displace {goal_in_words(stored)}. This recommendation is for "
        f"{goal_in_words(tried)}, which becomes the hospital's goal if it is applied."
    )


def goal_saved_sentence(goal: Goal) -> str:
    """The hospital's new goal, for the page and the audit trail."""
    return f"The hospital's goal is now to displace {goal_in_words(goal)}."


def applied_sentence(owners: int, starts: date) -> str:
    """What the page says once policies are applied."""
    return f"Applied to {count(owners, 'owner')}. Advice follows it from {long_date(starts)}."


def applied_detail(change: OwnerChange, starts: date) -> str:
    """One owner's new and old policy, for the audit trail."""
    return (
        f"{change.owner}, from {long_date(starts)}: {policy_in_words(change.new)}. "
        f"It was: {policy_in_words(change.old)}."
    )


def undone_sentence(change: PolicyChange, undone: Sequence[str], changed_since: Sequence[str]) -> str:
    """For whom a change was taken back, for the page and the audit trail."""
    text = f"The change from {long_date(change.starts)} is undone for {listed(undone) or 'nobody'}."
    if changed_since:
        text += f" Changed again since, and left so: {listed(changed_since)}."
    return text


def change_heading(change: PolicyChange) -> tuple[str, str]:
    """Since when a stored change holds, and for whom."""
    state = "In force since" if change.is_in_force else "Begins on"
    return f"{state} {long_date(change.starts)}:", f"new policies for {some(list(change.new))}."
