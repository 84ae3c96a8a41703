"""What an export changes in the stored cases."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from statistics import median

from sdssp.common import limits
from sdssp.common.names import name_key
from sdssp.hospital.case import Case, Origin, Wait
from sdssp.intake.duplicates import likely_duplicates


@dataclass
class Merge:
    added: list[Case] = field(default_factory=list)
    changed: list[tuple[Case, Case]] = field(default_factory=list)  # before and after
    missing: list[Case] = field(default_factory=list)
    duplicates: list[Case] = field(default_factory=list)  # added by hand, and now matched to an exported case
    unchanged: int = 0
    unreached: int = 0  # stored cases on coming dates that the export does not span

    @property
    def overruled(self) -> list[Case]:
        settled = ((old, new) for old, new in self.changed if old.not_keyed_in and not new.not_keyed_in)
        return [new for old, new in settled if _contradicts(old, new)]

    @property
    def to_store(self) -> list[Case]:
        return [*self.added, *(new for _, new in self.changed), *self.missing, *self.duplicates]


def merge_export(
    stored: Mapping[str, Case], exported: list[Case], as_of: date, span: tuple[date, date], is_first: bool
) -> Merge:
    """`stored` has at least those of `span`, coming dates and the export's ids. 0 minutes are unknown."""
    merge = Merge()
    medians = (
        _median_minutes([*exported, *stored.values()]) if not all(case.minutes for case in exported) else {}
    )
    for case in exported:
        old = stored.get(case.key)
        if not case.minutes and old:
            case = case._replace(minutes=old.minutes).with_origin(minutes_assumed=old.origin.minutes_assumed)
        elif not case.minutes:
            minutes = medians.get(name_key(case.service)) or medians.get("", limits.DEFAULT_CASE_MINUTES)
            case = case._replace(minutes=minutes).with_origin(minutes_assumed=True)
        if old and old.origin.dates_typed and not case.other_dates:
            case = case._replace(other_dates=old.other_dates).with_origin(dates_typed=True)
        if old is None:
            # The day a case is first seen is no guide to its booking in the first export, or on a past date.
            knows_when = not is_first and as_of <= case.surgery_date
            merge.added.append(newly_seen(case, as_of, knows_when))
        elif case == old or (new := revised(old, case, as_of).with_origin(by_hand=False)) == old:
            merge.unchanged += 1
        else:
            merge.changed.append((old, new))
    unlisted = list(map(stored.__getitem__, sorted(stored.keys() - {case.key for case in exported})))
    _note_absent(merge, unlisted, exported, as_of, span)
    _note_duplicates(merge, unlisted, as_of)
    return merge


def _note_duplicates(merge: Merge, unlisted: list[Case], as_of: date) -> None:
    """The exported case stands in for its duplicate at once, so that nothing is counted or advised twice."""
    by_hand = [
        case
        for case in unlisted
        if case.origin.by_hand and case.surgery_date >= as_of and not (case.cancelled or case.origin.same_as)
    ]
    if not by_hand:
        return
    # A case that was waiting here may now be booked in the very place of one added by hand.
    assigned = {(case.surgery_date, name_key(case.where), case.when) for case in by_hand if case.where}
    placed_there = [
        new
        for old, new in merge.changed
        if (new.surgery_date, name_key(new.room), new.start) in assigned and not old.where
    ]
    duplicates = {
        real.key: typed for typed, real in likely_duplicates(by_hand, [*merge.added, *placed_there])
    }
    merge.duplicates = [typed.with_origin(same_as=name) for name, typed in duplicates.items()]
    merge.added = [
        _standing_in(case, duplicates[case.key], as_of) if case.key in duplicates else case
        for case in merge.added
    ]


def _standing_in(real: Case, typed: Case, today: date) -> Case:
    """It takes over what was decided for its duplicate, as far as its own facts allow."""
    if typed.room and real.is_waiting:
        place = typed.surgery_date, typed.where, typed.decision.block, typed.when
        typed = typed._replace(room="", start=None).accepted(*place, today)
    merged = revised(typed, real, today)
    case = real._replace(surgery_date=merged.surgery_date, decision=merged.decision, wait=merged.wait)
    if typed.other_dates and not real.other_dates:
        return case._replace(other_dates=typed.other_dates).with_origin(dates_typed=True)
    return case


def parted_from(real: Case, typed: Case, today: date) -> Case:
    """Without what it took over from a duplicate that has proved to be another case."""
    if real.origin.dates_typed and real.other_dates == typed.other_dates:
        real = real._replace(other_dates=()).with_origin(dates_typed=False)
    assigned = [(case.surgery_date, case.where, case.when) for case in (real, typed)]
    if real.not_keyed_in and assigned[0] != assigned[1]:
        return real  # it has been decided on since
    if real.wait.since not in (None, typed.wait.since) and real.room:
        return real  # it had waited here by itself, and took nothing over
    return newly_seen(real.bare()._replace(origin=real.origin), real.origin.first_seen or today, False)


def _note_absent(
    merge: Merge, unlisted: list[Case], exported: list[Case], as_of: date, span: tuple[date, date]
) -> None:
    first, last = span
    absent = [old for old in unlisted if not (old.origin.by_hand or old.cancelled or old.origin.missing)]
    asked = [old.as_asked().surgery_date for old in absent]
    # A few stored cases after the export's last date have gone missing. Many mean a shorter export.
    later = [day for day in asked if day > last]
    coming = sum(case.surgery_date >= as_of for case in exported) if later else 0
    is_few = len(set(later)) == 1 or len(later) <= max(3, coming / 20)
    if coming and is_few and len(later) <= len(exported):
        last = date.max
    merge.missing = [
        old.with_origin(missing=True) for old, day in zip(absent, asked, strict=True) if first <= day <= last
    ]
    if last >= as_of:
        merge.unreached = sum(as_of < day < first or day > last for day in asked)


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
        own_key=old.own_key,
        booked_on=facts.booked_on or old.booked_on,
        origin=Origin(
            old.origin.first_seen,
            facts.origin.minutes_assumed,
            old.origin.by_hand,
            dates_typed=facts.origin.dates_typed,
        ),
        decision=old.decision,
        wait=old.wait,
    )
    if old.not_keyed_in:
        new = _with_decision_settled(old, new, today)
    elif new.room != old.room or new.surgery_date != old.surgery_date:
        new = new.with_decision(block=None)
    if new.decision.held_on and (new.surgery_date != old.surgery_date or not new.is_waiting):
        new = new.not_held()
    if new.is_waiting and not old.is_waiting and new.surgery_date >= today:
        return new.with_wait(since=old.wait.since or today, until=None)
    if new.room and new.wait.since and not new.wait.until:
        return new.with_wait(until=min(today, new.surgery_date))
    return new


def _with_decision_settled(old: Case, new: Case, today: date) -> Case:
    """The accepted date, room and start are not yet keyed in, or overruled, or keyed in."""
    if not new.cancelled and _booking(new) == _booking(old.as_asked()):
        return new._replace(surgery_date=old.surgery_date)
    new = new.with_decision(asked_date=None)
    if _contradicts(old, new):
        wait = old.unplaced().wait
        return (
            new.unplaced()
            ._replace(wait=wait)
            .with_decision(overruled_room=old.decision.room, overruled_on=today)
        )
    if new.room:
        made_room_for = "" if old.is_to_move else old.decision.made_room_for
        return new.with_decision(room="", start=None, move_accepted_on=None, made_room_for=made_room_for)
    return new  # only its date has been keyed in


def _booking(case: Case) -> tuple[date, str, int | None]:
    return case.surgery_date, name_key(case.room), case.start if case.room else None


def _contradicts(old: Case, new: Case) -> bool:
    other_room = bool(new.room or old.room) and name_key(new.room) != name_key(old.decision.room)
    return new.cancelled or other_room or new.surgery_date != old.surgery_date


def _median_minutes(cases: Iterable[Case]) -> dict[str, int]:
    """For each service, and under "" for all."""
    lengths = defaultdict(list)
    known = {case.key: case for case in cases if case.minutes and not case.origin.minutes_assumed}
    for case in known.values():
        lengths[name_key(case.service)].append(case.minutes)
        lengths[""].append(case.minutes)
    return {service: round(median(minutes)) for service, minutes in lengths.items()}
