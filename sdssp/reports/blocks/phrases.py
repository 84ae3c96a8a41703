"""The phrases that the scorecard, the review and the pack share."""

from collections.abc import Sequence
from typing import Any

from sdssp.common.intervals import Measured
from sdssp.hospital.policy import Goal, Policy
from sdssp.reports.shared.words import count, number, percent

Rows = list[dict[str, Any]]
NEEDS_BOOKING_DATES = (
    "Advice on release needs the date on which each case was booked, and these cases have none. Ask the IT "
    "department to add it to the export, with the dates of cancelling and rescheduling, and import that."
)
RISK = (
    "With thresholds, open time is released little by little. Ahead of the release day it is offered only "
    "if the chance that the owner will need it is within the risk shown."
)


def with_interval(share: Measured) -> str:
    """A share with its interval, if it has one: 45% (38% to 52%)."""
    value, low, high = share
    if low is None or high is None:
        return percent(value)
    return f"{percent(value)} ({percent(low)} to {percent(high)})"


def hours(minutes: int) -> str:
    """Minutes as hours: 1 hour, 2.5 hours."""
    return count(minutes / 60, "hour")


def from_to(old: int, new: int) -> str:
    """A figure before and after, or once if it is the same."""
    return f"{old:,}" if old == new else f"{old:,} → {new:,}"


def goal_in_words(goal: Goal) -> str:
    """What may be displaced: at most one case in 200, or no more than now."""
    words = f"at most one case in {goal.one_in:,}"
    return f"{words}, or no more than now" if goal.or_as_now else words


def plain_policy(policy: Policy, release_days: Sequence[int]) -> str:
    """A policy for a table's cell: "Day 5", or "Thresholds, 5% risk"."""
    if policy.rule == "release date":
        return f"Day {' or '.join(map(str, release_days))}"
    return f"Thresholds, {risk_of(policy)}"


def risk_of(policy: Policy) -> str:
    """The highest chance of the owner needing time at which the policy offers it: 5% risk."""
    return "any risk" if policy.guard is None else f"{number(100 * policy.guard)}% risk"
