"""What an export changes in the stored cases."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from statistics import median

from sdssp.common import limits
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.hospital.events import EXPORT, ONE_DAY
from sdssp.hospital.records import Spans, spanned
from sdssp.intake.apply import apply_change, is_overruled
from sdssp.intake.duplicates import likely_duplicates, share_time, standing_in


@dataclass(frozen=True)
class Reach:
    """When an export was made, and the surgery dates that it speaks for."""

    as_of: date
    spans: Spans
    last_seen: date | None  # the morning of the export before it
    is_later: bool = False  # another export came earlier that day

    @property
    def noticed(self) -> date:
        """The day on which its changes happened, where the cases do not say."""
        return self.as_of if self.is_later else self.as_of - ONE_DAY


@dataclass
class Merge:
    """The changes that one export makes."""

    added: list[Case] = field(default_factory=list)
    changed: list[tuple[Case, Case]] = field(default_factory=list)  # before and after
    missing: list[Case] = field(default_factory=list)
    duplicates: list[Case] = field(default_factory=list)  # added by hand, and now matched to an exported case
    unchanged: int = 0
    unreached: int = 0  # stored cases on coming dates that the export does not span
    unlisted_history: int = 0  # past cases that it lacks, which are too many to have been withdrawn

    @property
    def overruled(self) -> list[Case]:
        """The accepted cases that it cancels, or puts somewhere else."""
        settled = ((old, new) for old, new in self.changed if old.not_keyed_in and not new.not_keyed_in)
        return [new for old, new in settled if is_overruled(old, new)]

    @property
    def to_store(self) -> list[Case]:
        """Every case that the export adds or changes, as it is to be stored."""
        return [*self.added, *(new for _, new in self.changed), *self.missing, *self.duplicates]


def merge_export(stored: Mapping[str, Case], exported: list[Case], reach: Reach) -> Merge:
    """Compare the exported cases, which have their keys, with the stored ones. 0 minutes are unknown.

    `stored` has at least the cases of the export's dates, of coming dates and of the export's keys.
    """
    merge = Merge()
    length = merged_length(stored, exported)
    unlisted = dict(stored)
    for case in exported:
        old = unlisted.pop(case.key, None)
        if old is None:
            merge.added.append(_new_case(case, length, reach))
            continue
        new = old if case == old else apply_change(old, case, reach.as_of, EXPORT)
        if new is old or new == old:
            merge.unchanged += 1
        else:
            merge.changed.append((old, new))
    absent = [unlisted[key] for key in sorted(unlisted)]
    _note_missing(merge, absent, exported, reach)
    _note_duplicates(merge, absent, reach.as_of)
    return merge


def merge_apart(
    stored: Mapping[str, Case], cases: list[Case], ignored: list[Case], rooms: Collection[str], reach: Reach
) -> tuple[Merge, Merge]:
    """The export's changes, and apart from them those in the ignored `rooms`, which nobody is told of.

    A coming case in an ignored room is stored only because it keeps its surgeon busy.
    """
    if not rooms:
        return merge_export(stored, cases, reach), Merge()
    counted, listed = {case.key for case in cases}, {case.key for case in ignored}
    aside = {key: old for key, old in stored.items() if name_key(old.room) in rooms and key not in counted}
    others = {key: old for key, old in stored.items() if key not in aside}
    # A stored case that moves to an ignored room must still give up its time here.
    moved = [case for case in ignored if case.key in others]
    busy = [
        case
        for case in ignored
        if case.key in aside or (case.key not in others and case.surgeon and case.surgery_date >= reach.as_of)
    ]
    gone = [
        old._replace(cancelled=True)
        for key, old in aside.items()
        if key not in listed and reach.as_of <= old.surgery_date <= reach.spans[-1][1]
    ]
    untold = replace(merge_export(aside, [*busy, *gone], reach), missing=[])
    return merge_export(others, [*cases, *moved], reach), untold


def settled_bookings(stored: Mapping[str, Case], exported: list[Case]) -> list[Case]:
    """The stored second bookings of the export's ids that it no longer has, as cancelled."""
    second = [case for case in stored.values() if case.is_second_booking and not case.cancelled]
    if not second:
        return []
    keys, ids = {case.key for case in exported}, {case.case_id for case in exported}
    settled = [case for case in second if case.key not in keys and case.case_id in ids]
    return [case.bare()._replace(cancelled=True) for case in settled]


def are_many(missing: int, listed: int) -> bool:
    """Whether so many missing cases, beside so many listed, mean that the export was filtered."""
    return missing > max(limits.FEW_MISSING, limits.MAX_MISSING_SHARE * listed)


def merged_length(stored: Mapping[str, Case], exported: list[Case]) -> Callable[[Case], int]:
    """A function that gives the minutes with which an exported case will be stored, even if it has none."""
    medians = cache(lambda: _median_minutes([*stored.values(), *exported]))

    def length(case: Case) -> int:
        if case.minutes:
            return case.minutes
        if case.key in stored:
            return stored[case.key].minutes
        return medians().get(name_key(case.service)) or medians().get("", limits.DEFAULT_CASE_MINUTES)

    return length


def _new_case(case: Case, length: Callable[[Case], int], reach: Reach) -> Case:
    if not case.minutes:
        case = case._replace(minutes=length(case)).with_origin(minutes_assumed=True)
    # The day a case is first seen is no guide to its booking in the first export, or on a past date.
    knows_when = reach.last_seen is not None and reach.as_of <= case.surgery_date
    case = apply_change(None, case, reach.as_of, EXPORT, knows_when)
    return case.with_origin(first_seen=reach.noticed + ONE_DAY) if case.origin.first_seen else case


def _note_missing(merge: Merge, unlisted: list[Case], exported: list[Case], reach: Reach) -> None:
    absent = [old for old in unlisted if not (old.origin.by_hand or old.cancelled or old.origin.missing)]
    if not absent:
        return
    dates = [old.as_asked().surgery_date for old in absent]
    spans = _with_short_tail(dates, exported, reach)
    missing, history = [], []
    for old, day in zip(absent, dates, strict=True):
        if not spanned(spans, day):
            merge.unreached += day > reach.as_of and spans[-1][1] >= reach.as_of
        elif day < min(reach.last_seen or date.min, reach.as_of):
            history.append(old)
        else:
            missing.append(old)
    # A missing past case counts as not having run, which a filter must not do to the whole history.
    if are_many(len(history), len(exported)):
        merge.unlisted_history, history = len(history), []
    merge.missing = [old.with_origin(missing=True) for old in (*missing, *history)]


def _with_short_tail(absent_dates: list[date], exported: list[Case], reach: Reach) -> Spans:
    """A few stored cases after the export's last date have gone missing. Many mean a shorter export."""
    *earlier, (first, last) = reach.spans
    later = [day for day in absent_dates if day > last]
    coming = sum(case.surgery_date >= reach.as_of for case in exported) if later else 0
    are_few = len(set(later)) == 1 or len(later) <= max(3, coming / 20)
    if coming and are_few and len(later) <= len(exported):
        last = date.max
    return (*earlier, (first, last))


def _note_duplicates(merge: Merge, unlisted: list[Case], as_of: date) -> None:
    """The exported case stands in for its duplicate at once, so that nothing is counted or advised twice."""
    by_hand = [
        case for case in unlisted if case.origin.by_hand and not (case.cancelled or case.origin.same_as)
    ]
    if not by_hand:
        return
    # A case that was waiting here may now be booked in the very place of one added by hand.
    placed_there = [
        new
        for old, new in merge.changed
        if not old.where and any(share_time(typed, new) for typed in by_hand)
    ]
    typed_as = {real.key: typed for typed, real in likely_duplicates(by_hand, [*merge.added, *placed_there])}
    merge.duplicates = [typed.with_origin(same_as=key) for key, typed in typed_as.items()]
    merge.added = [
        standing_in(case, typed_as[case.key], as_of) if case.key in typed_as else case for case in merge.added
    ]


def _median_minutes(cases: Iterable[Case]) -> dict[str, int]:
    """For each service, and under "" for all."""
    lengths = defaultdict(list)
    known = {case.key: case for case in cases if case.minutes and not case.origin.minutes_assumed}
    for case in known.values():
        lengths[name_key(case.service)].append(case.minutes)
        lengths[""].append(case.minutes)
    return {service: round(median(minutes)) for service, minutes in lengths.items()}
