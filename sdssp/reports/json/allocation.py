"""Changes to the block schedule and their effect, as JSON."""

import math
from typing import Any

from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import clock
from sdssp.hospital.blocks import LAST_WEEK
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.hospital.hospital import Hospital
from sdssp.reports.allocation import proposals as words
from sdssp.reports.allocation.changes import FIGURES, basis_sentence
from sdssp.reports.json.places import room_json
from sdssp.review.allocation.need import Need, Work
from sdssp.review.allocation.proposals import Allocation
from sdssp.review.allocation.rebooking import Outcome
from sdssp.review.allocation.study import Effect


def allocation_json(allocation: Allocation) -> dict[str, Any]:
    """What `sdssp allocate --json` prints."""
    study = allocation.study
    changes = []
    for proposal in allocation.proposals:
        changes.append(
            change_json(study.hospital, proposal.change, words.reason(proposal, study))
            | {
                "gain": words.gain(proposal),
                "risk": words.risk(proposal),
                "weekly_minutes": round(proposal.change.weekly_minutes),
                "effect": effect_json(proposal.effect),
            }
        )
    judged_on = {"from": str(study.judged_period.first), "to": str(study.judged_period.last)}
    return {
        "warnings": [basis_sentence(study)],
        "from": str(study.recent_period.first),
        "to": str(study.recent_period.last),
        "headline": words.headline(len(changes), allocation.effect),
        "changes": changes,
        "effect": judged_on | effect_json(allocation.effect),
        "owners": [_need_json(need) for need in study.needs.at(allocation.site)],
    }


def change_json(hospital: Hospital, change: Reassignment, reason: str) -> dict[str, Any]:
    """One of the `changes`. A month's last week is given as 5, and `last_week` tells the two apart."""
    return {
        **room_json(hospital, change.room),
        "weekday": WEEKDAYS[change.weekday],
        "weeks": sorted({5 if week == LAST_WEEK else week for week in change.weeks}) or None,
        "last_week": LAST_WEEK in change.weeks,
        "start": clock(change.start),
        "end": clock(change.end),
        "from": change.giver or "Open",
        "to": None if change.to is None else change.to or "Open",
        "reason": reason,
    }


def effect_json(effect: Effect) -> dict[str, Any]:
    """The `effect` of changes: each figure now and changed, over so many weeks and cases."""
    return {
        "weeks": effect.now.weeks,
        "cases": round(effect.now.cases),
        "now": _outcome_json(effect.now),
        "changed": _outcome_json(effect.changed),
    }


def _need_json(need: Need) -> dict[str, Any]:
    ratio = need.level.ratio if need.level else math.inf
    return {
        "name": need.name,
        "site": need.site or None,
        "allocated_minutes": round(need.allocated),
        "flags": [flag.value for flag in need.flags],
        "trend": round(ratio, 2) if ratio < math.inf else None,
        "last_quarter": _work_json(need.recent),
        "quarter_before": _work_json(need.before),
    }


def _work_json(work: Work) -> dict[str, Any]:
    parts = "allocated", "inside", "shared", "outside", "urgent"
    minutes = {f"{part}_minutes": round(getattr(work, part)) for part in parts}
    return minutes | {"cases": work.cases, "utilisation": work.use, "adjusted_utilisation": work.adjusted_use}


def _outcome_json(outcome: Outcome) -> dict[str, float]:
    return {figure: round(getattr(outcome, figure), 1) for figure, _, _ in FIGURES}
