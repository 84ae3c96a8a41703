"""Release policies in words."""

from sdssp.common.clock import long_date
from sdssp.common.names import name_key
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.planner.reserved import guard_in_words
from sdssp.reports.shared.words import count, listed
from sdssp.reports.today.worklist import before_surgery


def policy_in_words(policy: Policy) -> str:
    """The rule and all its terms, as one phrase."""
    parts = [str(policy.rule)]
    if policy.rule == "thresholds":
        parts += [
            f"ratio {policy.ratio:g}",
            "time offered early at any risk"
            if policy.guard is None
            else f"time {guard_in_words(policy.guard)}",
        ]
    if policy.release_day is not None:
        parts.append(f"release day {before_surgery(policy.release_day)}")
    if policy.protect_until is not None:
        parts.append(f"nothing released until {before_surgery(policy.protect_until)}")
    return ", ".join(parts)


def coming_changes(hospital: Hospital, owner: str | None = None) -> list[str]:
    """The changes of policy that have not begun, for one owner or for all."""
    return [
        f"The policy of {owner or count(len(change.new), 'owner')} changes on {long_date(change.starts)}."
        for change in hospital.policies.coming
        if owner is None or owner in change.new
    ]


def unsaved_terms(scenario: Scenario, hospital: Hospital, owner: str) -> list[str]:
    """Where Today would differ from what Compare judged, because a policy does not hold that term."""
    blocks = [
        block
        for block in hospital.blocks_in_force
        if block.has_owner and name_key(owner) in ("", name_key(block.owner))
    ]
    days, warnings = sorted({block.release_day for block in blocks}), []
    judged = sorted({room.release_day or 0 for room in scenario.rooms if room.guard is not None})
    if judged and set(judged) != {min(day, scenario.days) for day in days}:
        scheduled, shown = listed(list(map(str, days))), listed(list(map(str, judged)))
        warnings.append(
            "The limit on early offers ends on each block's release day, "
            f"which in the schedule is {scheduled}. "
            f"These figures are for {shown}."
        )
    if scenario.last_decision_day != hospital.last_decision_day:
        warnings.append(
            f"The hospital's last decision day is {hospital.last_decision_day}, and these figures are for "
            f"{scenario.last_decision_day}. Change it in the Planner to judge what Today will do."
        )
    return warnings
