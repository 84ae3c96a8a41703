"""What an export changes in the stored cases."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from statistics import median

from sdssp.cases.case import Case, Origin, Wait
from sdssp.model import limits
from sdssp.model.names import name_key


@dataclass
class Merge:
    added: list[Case] = field(default_factory=list)
    changed: list[tuple[Case, Case]] = field(default_factory=list)  # before and after
    missing: list[Case] = field(default_factory=list)
    unchanged: int = 0
    unreached: int = 0  # stored cases on coming dates that the export does not span

    @property
    def overruled(self) -> list[Case]:
        return [new for old, new in self.changed if old.not_keyed_in and _contradicts(old, new)]

    @property
    def to_store(self) -> list[Case]:
        return [*self.added, *(new for _, new in self.changed), *self.missing]


def merge_export(
    stored: Mapping[str, Case], exported: list[Case], as_of: date, span: tuple[date, date], is_first: bool
) -> Merge:
    """`stored` has at least those of `span`, coming dates and the export's ids. 0 minutes are unknown."""
    merge = Merge()
    medians = (
        _median_minutes([*exported, *stored.values()]) if not all(case.minutes for case in exported) else {}
    )
    for case in exported:
        old = stored.get(case.case_id)
        if not case.minutes and old:
            case = case._replace(minutes=old.minutes).with_origin(minutes_assumed=old.origin.minutes_assumed)
        elif not case.minutes:
            minutes = medians.get(name_key(case.service)) or medians.get("", limits.DEFAULT_CASE_MINUTES)
            case = case._replace(minutes=minutes).with_origin(minutes_assumed=True)
        if old is None:
            # Nothing says when the cases of the first export, or of a past date, were booked.
            knows_when = not is_first and as_of <= case.surgery_date
            merge.added.append(newly_seen(case, as_of, knows_when))
        elif case == old or (new := revised(old, case, as_of).with_origin(by_hand=False)) == old:
            merge.unchanged += 1
        else:
            merge.changed.append((old, new))
    _note_absent(merge, stored, exported, as_of, span)
    return merge


def _note_absent(
    merge: Merge, stored: Mapping[str, Case], exported: list[Case], as_of: date, span: tuple[date, date]
) -> None:
    first, last = span
    absent = [
        old
        for old in map(stored.__getitem__, sorted(stored.keys() - {case.case_id for case in exported}))
        if not (old.origin.by_hand or old.cancelled or old.origin.missing)
    ]
    # An export that loses its last cases ends earlier. One that ends before many was cut short on purpose.
    later = [old for old in absent if old.surgery_date > last]
    coming = sum(case.surgery_date >= as_of for case in exported) if later else 0
    is_few = len({old.surgery_date for old in later}) == 1 or len(later) <= max(3, coming / 20)
    if coming and is_few and len(later) <= len(exported):
        last = date.max
    merge.missing = [old.with_origin(missing=True) for old in absent if first <= old.surgery_date <= last]
    if last >= as_of:
        merge.unreached = sum(as_of < old.surgery_date < first or old.surgery_date > last for old in absent)


def newly_seen(case: Case, today: date, knows_when: bool = True) -> Case:
    if knows_when and not case.booked_on:
        case = case.with_origin(first_seen=today)
    if case.surgery_date >= today and case.is_waiting:
        case = case._replace(wait=Wait(since=min(case.booked_on or today, today)))
    return case


def revised(old: Case, facts: Case, today: date) -> Case:
    """The stored case with new facts. A decision stands unless they contradict it."""
    new = facts._replace(
        case_id=old.case_id,
        booked_on=facts.booked_on or old.booked_on,
        origin=Origin(old.origin.first_seen, facts.origin.minutes_assumed, old.origin.by_hand),
        decision=old.decision,
        wait=old.wait,
    )
    if old.not_keyed_in and _contradicts(old, new):
        new = new.unplaced().with_decision(overruled_room=old.decision.room, overruled_on=today)
    elif old.not_keyed_in and new.room:
        new = new.with_decision(room="", start=None)  # keyed in
    elif new.room != old.room or new.surgery_date != old.surgery_date:
        new = new.with_decision(block=None)
    if new.decision.held_on and (new.surgery_date != old.surgery_date or not new.is_waiting):
        new = new.not_held()
    if new.is_waiting and not old.is_waiting and new.surgery_date >= today:
        return new.with_wait(since=old.wait.since or today, until=None)
    if new.room and new.wait.since and not new.wait.until:
        return new.with_wait(until=min(today, new.surgery_date))
    return new


def _contradicts(old: Case, new: Case) -> bool:
    other_room = bool(new.room) and name_key(new.room) != name_key(old.decision.room)
    return new.cancelled or other_room or new.surgery_date != old.surgery_date


def _median_minutes(cases: Iterable[Case]) -> dict[str, int]:
    """For each service, and under "" for all."""
    lengths = defaultdict(list)
    known = {case.case_id: case for case in cases if case.minutes and not case.origin.minutes_assumed}
    for case in known.values():
        lengths[name_key(case.service)].append(case.minutes)
        lengths[""].append(case.minutes)
    return {service: round(median(minutes)) for service, minutes in lengths.items()}
