"""Whether an export is older than what is stored. Its contents tell, and never the file's time."""

from collections import Counter
from collections.abc import Collection, Iterable
from datetime import date
from operator import attrgetter
from typing import Literal, NamedTuple

from sdssp.common import limits
from sdssp.hospital.case import Case
from sdssp.hospital.records import Imports
from sdssp.intake.export.export import Export
from sdssp.intake.export.merge import Merge, Reach

_DATED_BY = ("booked_on", "moved_on", "cancelled_on")


class Older(NamedTuple):
    """What shows that an export is older, with its own date and the stored one."""

    sign: Literal["latest change", "same file", "given date", "runs backwards"]
    exported: date
    stored: date


def why_older(
    export: Export, stored: Iterable[Case], merge: Merge, last: Imports, reach: Reach, today: date
) -> Older | None:
    """The sign that this export was made before the last one, if there is any."""
    if last.as_of is None or (export.digest and last.digests[-1:] == (export.digest,)):
        return None
    # Only like is compared with like: a date that the export has a column for, of a case that it could list.
    facts = [name for name in _DATED_BY if _gives(export, name)]
    first, end = reach.spans[0][0], reach.spans[-1][1] if merge.unreached else date.max
    listable = [case for case in stored if first <= case.surgery_date <= end and _was_exported(case)]
    exported, known = _latest(export.cases, facts, today), _latest(listable, facts, min(last.as_of, today))
    if exported and known and exported != known:
        if exported > known or _has_moved_on(merge, listable, facts, exported, known):
            return None
        return Older("latest change", exported, known)
    if export.digest and export.digest in last.digests:
        return Older("same file", reach.as_of, last.as_of)
    if reach.as_of < last.as_of <= today:
        return Older("given date", reach.as_of, last.as_of)
    if "booked_on" not in facts and _runs_backwards(export, merge, last, reach):
        return Older("runs backwards", reach.as_of, last.as_of)
    return None


def _has_moved_on(merge: Merge, stored: list[Case], facts: list[str], latest: date, limit: date) -> bool:
    """Whether the export is fresh, and looks older only because the few latest bookings were deleted.

    It must show a step forward and none back: without one, it is the very file of the day before them.
    """
    if any(_takes_back(old, new) for old, new in merge.changed):
        return False
    if len(merge.missing) > limits.FEW_MISSING or not any(_goes_on(old, new) for old, new in merge.changed):
        return False
    deleted = {case.key for case in merge.missing}
    remaining = _latest([case for case in stored if case.key not in deleted], facts, limit)
    return remaining is None or remaining <= latest


def _runs_backwards(export: Export, merge: Merge, last: Imports, reach: Reach) -> bool:
    """Whether an export without booking dates undoes more than it does, and looks older in a second way.

    One sign is not enough, since on any day a case may lose its room or be deleted.
    """
    undone = Counter[str]()
    for old, new in merge.changed:
        undone["room"] += bool(old.room and new.is_waiting and not old.cancelled)
        undone["cancellation"] += old.cancelled and not new.cancelled
        undone["times"] += old.time_in is not None and new.time_in is None and _gives(export, "time_in")
    if undone.total() <= sum(_goes_on(old, new) for old, new in merge.changed):
        return False
    missing, added = (
        sum(case.surgery_date >= reach.as_of for case in cases) for cases in (merge.missing, merge.added)
    )
    spans = last.current_spans
    is_earlier = bool(spans) and export.span[0] < spans[0][0] and export.span[1] < spans[-1][1]
    return missing > added or is_earlier or sum(number > 0 for number in undone.values()) > 1


def is_undone_edit(older: Older, export: Export, merge: Merge, last: Imports, reach: Reach) -> bool:
    """Whether one of a day's many exports looks older only because that day's last edits were undone.

    Were it older after all, it would revive no case and take no case's room or date. A case that it lacks
    keeps its time.
    """
    if not reach.is_later or len(last.latest_digests) < 2:
        return False
    if any(_takes_back(old, new) for old, new in merge.changed):
        return False
    if export.digest in last.digests:
        return older.sign == "same file" and export.digest in last.latest_digests and not merge.missing
    deleted = [case for case in merge.missing if case.booked_on == reach.as_of]
    return older.sign == "latest change" and 0 < len(deleted) == len(merge.missing) <= limits.FEW_MISSING


def day_made(export: Export, written_on: date, last: Imports, today: date) -> date:
    """The day of an export that may have waited in a folder. A time before the last export is wrong."""
    if last.as_of is None or not last.as_of <= written_on < today:
        return today
    return max(written_on, _latest(export.cases, list(_DATED_BY), today) or written_on)


def only_adds_history(export: Export, merge: Merge, last: Imports) -> bool:
    """Whether it has only dates that had passed by the last export, and takes back nothing that is stored.

    Such a file, as of an earlier year or of yesterday's times in and out, does no harm however old it is.
    """
    if last.as_of is None or export.span[1] >= last.as_of or merge.missing:
        return False
    return not any(_takes_back(old, new) for old, new in merge.changed)


def _goes_on(old: Case, new: Case) -> bool:
    """Whether the case has since got a room, been cancelled or run."""
    has_run = old.time_in is None and new.time_in is not None
    return has_run or bool(new.room and not old.room) or (new.cancelled and not old.cancelled)


def _takes_back(old: Case, new: Case) -> bool:
    lost_times = old.time_in is not None and new.time_in is None
    is_elsewhere = new.surgery_date != old.surgery_date or bool(old.room and not new.room)
    return lost_times or is_elsewhere or (old.cancelled and not new.cancelled)


def _gives(export: Export, fact: str) -> bool:
    if export.columns is not None:
        return fact in export.columns
    return any(map(attrgetter(fact), export.cases))


def _was_exported(case: Case) -> bool:
    """Whether the last export can be taken to have listed it. Many leave out a cancelled case."""
    return not (case.origin.by_hand or case.origin.missing or (case.cancelled and not case.cancelled_on))


def _latest(cases: Collection[Case], facts: list[str], limit: date) -> date | None:
    """The latest of these dates of the cases. One after `limit` is a typing error."""
    dates: set[date | None] = set()
    for name in facts:
        dates.update(map(attrgetter(name), cases))
    return max((day for day in dates if day and day <= limit), default=None)
