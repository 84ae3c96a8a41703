"""Changes to the block schedule and their effect, as JSON."""

from typing import Any

from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import clock
from sdssp.hospital.blocks import LAST_WEEK
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.reassignment import Reassignment
from sdssp.reports.allocation.changes import FIGURES
from sdssp.reports.json.places import room_json
from sdssp.review.allocation.rebooking import Outcome
from sdssp.review.allocation.study import Effect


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


def _outcome_json(outcome: Outcome) -> dict[str, float]:
    return {figure: round(getattr(outcome, figure), 1) for figure, _, _ in FIGURES}
