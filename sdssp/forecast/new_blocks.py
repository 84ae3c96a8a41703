"""Demand for blocks that have no history of their own, from their owners' past cases elsewhere."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

from sdssp.common.names import name_key
from sdssp.forecast.demand import Demand
from sdssp.forecast.fitting import fit_demand
from sdssp.hospital.case import Case
from sdssp.hospital.changes.reassignment import standing_blocks
from sdssp.hospital.events import arrival_day
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.hospital.urgency import is_urgent

_LOOK_BACK = timedelta(weeks=26)
_NEAREST = sorted(range(-21, 22), key=lambda days: (abs(days), -days))


def with_new_blocks(demand: Demand, hospital: Hospital, imports: Imports, cases: list[Case]) -> Demand:
    """Add a demand for each owner and weekday that an applied change has made, and that has none yet.

    The owner's recent cases are each taken to the nearest date of its blocks as they now stand, with the
    notice at which they were booked, and fitted there like any others.
    """
    lacking = defaultdict(set)
    for record in hospital.reassignments:
        owner, weekday = record.change.to, record.change.weekday
        if owner and demand.of(owner, weekday) is None:
            lacking[name_key(owner)].add(weekday)
    if not lacking or imports.as_of is None:
        return demand
    standing = standing_blocks(hospital.blocks, max(record.starts for record in hospital.reassignments))
    recent = [case for case in cases if imports.as_of - _LOOK_BACK <= case.surgery_date < imports.as_of]
    added = []
    for key, weekdays in lacking.items():
        alone = replace(
            hospital, blocks=tuple(block for block in standing if block.owner_key == key), changes=()
        )
        moved = _on_block_dates(alone, [case for case in recent if _would_book(hospital, case, key)])
        for fitted in fit_demand(alone, imports, moved).owners if moved else ():
            if name_key(fitted.owner) == key and fitted.weekday in weekdays:
                added.append(fitted)
    if not added:
        return demand
    return replace(demand, fitted_on=demand.fitted_on or imports.as_of, owners=(*demand.owners, *added))


def _would_book(hospital: Hospital, case: Case, owner: str) -> bool:
    """Whether an elective case is the owner's, and did not run in a block of another of its owners."""
    owners = hospital.owners_of(case)
    if owner not in owners or is_urgent(case.priority, hospital.export.columns.get("priority", "")):
        return False
    nearer = owners[: owners.index(owner)]
    blocks = hospital.blocks_on(case.surgery_date) if nearer else []
    return not any(block.room == case.where and block.owner_key in nearer for block in blocks)


def _on_block_dates(hospital: Hospital, cases: list[Case]) -> list[Case]:
    """Each case on the nearest date on which a block of this one-owner hospital suits it."""
    moved = []
    for case in cases:
        came, suits = arrival_day(case), hospital.rooms_for(case)
        for shift in map(timedelta, _NEAREST):
            day = case.surgery_date + shift
            blocks = [block for block in hospital.blocks_on(day) if suits[block.room].suits]
            if blocks and not hospital.is_away(blocks[0].owner, day):
                dates = {"booked_on": _later(came, shift), "cancelled_on": _later(case.cancelled_on, shift)}
                unmoved = case.bare()._replace(moved_on=None, original_date=None, start=None)
                moved.append(unmoved._replace(surgery_date=day, room=blocks[0].room, **dates))  # type: ignore[arg-type]
                break
    return moved


def _later(day: date | None, shift: timedelta) -> date | None:
    return day + shift if day else None
