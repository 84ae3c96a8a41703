"""Decisions on single dates, in words."""

from datetime import date

from sdssp.common.clock import DAY_MINUTES, clock, long_date
from sdssp.hospital.changes.block_change import DatedDecision
from sdssp.hospital.changes.dated_decisions import blocks_under, unsettled_decisions
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.words import listed


def decision_line(decision: DatedDecision, hospital: Hospital) -> str:
    """A decision as Set-up lists it."""
    if blocks_under(hospital, decision):
        return _described(decision)
    return f"{_described(decision)}. {_without_block(decision)}"


def decision_warnings(old: Hospital, new: Hospital, today: date) -> list[str]:
    """A sentence on each coming decision that an edit of the block schedule has unsettled."""
    warnings = []
    for decision, new_owners in unsettled_decisions(old, new, today):
        if new_owners:
            effect = f"It still holds, but that time now belongs to {listed(new_owners)}."
        else:
            effect = _without_block(decision)
        warnings.append(f"{_described(decision)}. {effect} Check it in Set-up.")
    return warnings


def _without_block(decision: DatedDecision) -> str:
    block = "owner's block" if isinstance(decision, Ask) else "block"
    return f"No {block} runs then any more, so it has no effect."


def _described(decision: DatedDecision) -> str:
    is_all_day = (decision.start, decision.end) == (0, DAY_MINUTES)
    hours = "" if is_all_day else f", {clock(decision.start)}–{clock(decision.end)}"
    what = f"{decision.owner or 'its owner'} said no" if isinstance(decision, Ask) else decision.change
    return f"{long_date(decision.date)}, {decision.room}{hours}: {what}"
