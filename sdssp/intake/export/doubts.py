"""The doubts that an export raises, and those that it settles. hospital/doubt.py says what a doubt is."""

from collections.abc import Iterable, Mapping
from datetime import date

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.hospital.case import UNKNOWN_ROOM, Case
from sdssp.hospital.doubt import FILTERED, Doubt, DoubtKind, doubt_about
from sdssp.hospital.urgency import is_urgent
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.export.export import Export
from sdssp.intake.export.merge import Merge, Reach, are_many


class Unanswered(InputError):
    """A room or priority of the export has no known meaning, and the import cannot go on without it."""


def room_doubts(export: Export, strange: list[str], as_of: date, is_first: bool) -> list[Doubt]:
    """A doubt for each case that ran in a room of unknown meaning.

    A coming case there is asked about instead, since the room could be a known one by another name. So are
    many past ones in the first export, and most of a later one, which may be history under old names.
    """
    names = set(strange)
    cases = [case for case in export.cases if case.room in names] if names else []
    live = [case for case in cases if not case.cancelled]
    is_misread = _too_many(live, export) and (is_first or 2 * len(live) > len(export.cases))
    if is_misread or any(case.surgery_date >= as_of for case in live):
        raise Unanswered(
            f"The block schedule has no room {quoted(strange)}. Say whether such a case is waiting, "
            "is to be ignored, is in another room, or is in a room that the schedule names differently.",
            in_command='Add, for each, one such as --room "HOLD=waiting", "CATH=ignore", "MRI=other" or '
            '"MAIN1=OR 1".',
        )
    return [doubt_about(case._replace(room=UNKNOWN_ROOM), DoubtKind.UNKNOWN_ROOM) for case in live]


def without_strange_priorities(
    cases: list[Case], export: Export, rules: Vocabulary, as_of: date
) -> tuple[list[Case], list[Doubt]]:
    """The cases without a few priorities that have no rank, and a doubt for each waiting one that had one."""
    strange = export.strange_priorities(rules)
    if not strange:
        return cases, []
    unranked = [case for case in cases if case.priority in strange]
    if not rules.priorities or _too_many(unranked, export):
        raise Unanswered(
            f"The rank of the priority {quoted(strange)} is not known. Put them all in order.",
            in_command='Add them, the highest first, as in --priorities "Urgent,Routine".',
        )
    waiting = [case for case in unranked if case.is_waiting and case.surgery_date >= as_of]
    # Text that nobody has called a priority is not stored, unless it says that the case is urgent.
    dropped = {value for value in strange if not is_urgent(value)}
    cases = [case._replace(priority="") if case.priority in dropped else case for case in cases]
    return cases, [doubt_about(case, DoubtKind.UNKNOWN_PRIORITY) for case in waiting]


def quoted(values: list[str]) -> str:
    """The first few values, each in quotes."""
    return ", ".join(f'"{value[:40]}"' for value in values[:10]) + (" and more" if len(values) > 10 else "")


def seems_filtered(
    stored: Mapping[str, Case], merge: Merge, export: Export, old: list[Doubt], as_of: date
) -> bool:
    """Whether the export lacks so many coming cases that it may lack new bookings too."""
    missing = sum(case.surgery_date >= as_of for case in merge.missing)
    if FILTERED in old:
        listed = {case.key for case in export.cases}
        flagged = (case for case in stored.values() if case.origin.missing and case.surgery_date >= as_of)
        missing += sum(case.key not in listed for case in flagged)
    return missing > 0 and are_many(missing, sum(case.surgery_date >= as_of for case in export.cases))


def still_open(old: Iterable[Doubt], reach: Reach) -> list[Doubt]:
    """The stored doubts about dates that an export does not speak for. It settles or renews the rest."""
    has_coming_dates = reach.spans[-1][1] >= reach.as_of
    doubts = []
    for doubt in old:
        if doubt.last == date.max:
            is_settled = has_coming_dates
        else:
            is_settled = any(first <= doubt.last and doubt.first <= last for first, last in reach.spans)
        if not is_settled:
            doubts.append(doubt)
    return doubts


def _too_many(cases: list[Case], export: Export) -> bool:
    """A few rows are a doubt. Many mean that the file is not yet understood."""
    rows = len(export.cases)
    return len(cases) == rows or len(cases) > max(2, limits.MAX_UNREADABLE_SHARE * rows)
