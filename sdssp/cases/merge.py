"""What an export changes in the stored cases."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from statistics import median

from sdssp.cases.case import Case
from sdssp.model import limits
from sdssp.model.names import name_key

# The fields for which the scheduling system has the last word.
FACTS = (
    "surgery_date",
    "service",
    "minutes",
    "room",
    "start",
    "surgeon",
    "priority",
    "cancelled",
    "booked_on",
)


@dataclass
class Merge:
    added: list[Case] = field(default_factory=list)
    changed: list[tuple[Case, Case]] = field(default_factory=list)  # before and after
    missing: list[Case] = field(default_factory=list)
    unchanged: int = 0

    @property
    def overruled(self) -> list[Case]:
        return [new for old, new in self.changed if old.not_keyed_in and _contradicts(old, new)]

    @property
    def to_store(self) -> list[Case]:
        return [*self.added, *(new for _, new in self.changed), *self.missing]


def merge_export(
    stored: Mapping[str, Case], exported: list[Case], as_of: date, span: tuple[date, date], is_first: bool
) -> Merge:
    """`stored` has at least the cases of `span` and those with the export's ids. Minutes of 0 are unknown."""
    merge = Merge()
    medians = (
        _median_minutes([*exported, *stored.values()]) if not all(case.minutes for case in exported) else {}
    )
    for case in exported:
        old = stored.get(case.case_id)
        if not case.minutes and old:
            case = case._replace(minutes=old.minutes, minutes_assumed=old.minutes_assumed)
        elif not case.minutes:
            minutes = medians.get(name_key(case.service)) or medians.get("", limits.DEFAULT_CASE_MINUTES)
            case = case._replace(minutes=minutes, minutes_assumed=True)
        if old is None:
            # Nothing says when the cases of the first export, or of a past date, were booked.
            knows_when = not is_first and as_of <= case.surgery_date
            merge.added.append(newly_seen(case, as_of, knows_when))
        elif (case[:10] == old[:10] and not (old.missing or old.by_hand or old.minutes_assumed)) or (
            new := revised(old, case, as_of)._replace(by_hand=False)
        ) == old:
            merge.unchanged += 1
        else:
            merge.changed.append((old, new))
    listed = {case.case_id for case in exported}
    merge.missing = [
        old._replace(missing=True)
        for old in stored.values()
        if old.case_id not in listed
        and span[0] <= old.surgery_date <= span[1]
        and not (old.by_hand or old.cancelled or old.missing)
    ]
    return merge


def newly_seen(case: Case, today: date, knows_when: bool = True) -> Case:
    if knows_when and not case.booked_on:
        case = case._replace(first_seen=today)
    if case.is_waiting and case.surgery_date >= today:
        case = case._replace(queued_on=min(case.booked_on or today, today))
    return case


def revised(old: Case, facts: Case, today: date) -> Case:
    """The stored case with new facts. A decision stands unless they contradict it."""
    new = old._replace(**{name: getattr(facts, name) for name in FACTS})
    new = new._replace(booked_on=facts.booked_on or old.booked_on, missing=False)
    new = new._replace(minutes_assumed=facts.minutes_assumed)
    if old.not_keyed_in and _contradicts(old, new):
        new = new.unplaced()._replace(overruled_room=old.placed_room, overruled_on=today)
    elif old.not_keyed_in and new.room:
        new = new._replace(placed_room="", placed_start=None)  # keyed in
    elif new.room != old.room or new.surgery_date != old.surgery_date:
        new = new._replace(placed_block=None)
    if new.surgery_date != old.surgery_date or not new.is_waiting:
        new = new.not_held()
    if new.is_waiting and not old.is_waiting and new.surgery_date >= today:
        return new._replace(queued_on=old.queued_on or today, left_queue_on=None)
    if new.room and new.queued_on and not new.left_queue_on:
        return new._replace(left_queue_on=min(today, new.surgery_date))
    return new


def _contradicts(old: Case, new: Case) -> bool:
    other_room = bool(new.room) and name_key(new.room) != name_key(old.placed_room)
    return new.cancelled or other_room or new.surgery_date != old.surgery_date


def _median_minutes(cases: Iterable[Case]) -> dict[str, int]:
    """For each service, and under "" for all."""
    lengths = defaultdict(list)
    for case in {case.case_id: case for case in cases if case.minutes and not case.minutes_assumed}.values():
        lengths[name_key(case.service)].append(case.minutes)
        lengths[""].append(case.minutes)
    return {service: round(median(minutes)) for service, minutes in lengths.items()}
