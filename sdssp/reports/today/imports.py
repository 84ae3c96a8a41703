"""What an import changes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from sdssp.common import limits
from sdssp.common.clock import long_date
from sdssp.common.names import name_key
from sdssp.forecast.demand import Demand
from sdssp.hospital.case import UNKNOWN_ROOM, Case
from sdssp.hospital.events import lack_booking_dates
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Spans, spanned
from sdssp.hospital.vocabulary import WAITING, Vocabulary
from sdssp.intake.export import fields
from sdssp.intake.export.age import Older
from sdssp.intake.export.doubts import quoted
from sdssp.intake.export.export import Export
from sdssp.intake.export.merge import Merge
from sdssp.reports.shared.words import count, listed, some
from sdssp.reports.today.case_changes import differences

UNREADABLE = "Nothing was imported, because time that they hold would look free."
_FIELD_LABELS = {
    field.key: field.label for field in vars(fields).values() if isinstance(field, fields.CaseField)
}
# What the advice loses without a column, unless one of those beside it stands in.
_COSTS = {
    ("minutes", "end_time"): "No column gives minutes or end times. Every case's length is assumed, so a "
    "full room may look free, and advice may double-book it.",
    ("start_time",): "No column gives start times. Only a room's total minutes are checked, so advice may "
    "name a room whose free time is in pieces.",
    ("status", "cancelled", "cancelled_on", "cancel_reason"): "No column gives the status. A cancelled case "
    "that is in the export keeps its time, or is offered a room.",
    ("booked_on",): "No column gives the booking date. A case counts as booked when it is first seen here, "
    "so owners' habits take months to learn.",
    ("surgeon",): "No column gives the surgeon, so advice may put a surgeon in two rooms at once.",
}
_SHORTEST_LIKELY = 5  # minutes


def match_sentence(columns: Mapping[str, str]) -> str:
    """Which heading was matched to each field."""
    totals = [heading for key, heading in columns.items() if key.startswith("T-")]
    parts = []
    for key, heading in columns.items():
        if heading not in totals:
            label = _FIELD_LABELS.get(key, key)
            is_templates = heading in (key, label.replace(" ", "_"))  # such a heading only repeats the label
            parts.append(label if is_templates else f'{label} "{heading}"')
    parts += [f'running totals "{totals[-1]}" to "{totals[0]}"'] if totals else []
    return f"Columns: {', '.join(parts) or 'none was recognised'}."


def missing_columns(export: Export) -> list[str]:
    """What the advice loses for want of a column. Starts and lengths may come from other columns too."""
    if export.columns is None:
        return []
    known = set(export.columns)
    known |= {"start_time"} if any(case.start is not None for case in export.cases) else set()
    known |= {"minutes"} if any(case.minutes for case in export.cases) else set()
    known |= {"status"} if export.shows_cancellations else set()
    return [cost for keys, cost in _COSTS.items() if known.isdisjoint(keys)]


def second_bookings(export: Export) -> list[str]:
    """The warning that names the cases that are booked twice."""
    ids = list(dict.fromkeys(case.case_id for case in export.other_bookings))
    remedy = "Both keep their time until the export has only one: cancel the other in the scheduling system."
    return [f"Booked twice, at two times or in two rooms: case {some(ids)}. {remedy}"] if ids else []


def sense_warnings(cases: Sequence[Case], hospital: Hospital, as_of: date) -> list[str]:
    """Signs that a column or its unit was misread."""
    coming, lines = [case for case in cases if case.surgery_date >= as_of and not case.cancelled], []
    if short := sum(0 < case.minutes < _SHORTEST_LIKELY for case in coming):
        lines.append(
            f"Coming cases of under {_SHORTEST_LIKELY} minutes: {short:,}. If these lengths are hours, their "
            "rooms look emptier than they are. Check the column of minutes."
        )
    booked = [case for case in coming if case.room in hospital.room_set]
    blocks = defaultdict(list)
    for day in {case.surgery_date for case in booked}:
        for block in hospital.blocks_on(day):
            blocks[day, block.room].append(block)
    outside = 0
    for case in booked:
        for block in blocks[case.surgery_date, case.room]:
            if case.start is None or block.start - case.minutes <= case.start < block.end:
                break
        else:
            outside += 1
    if outside > len(booked) / 10:  # a few are evening or weekend work
        lines.append(
            f"Coming bookings outside every block of their room: {outside:,} of {len(booked):,}. They "
            "take no block time. Check the start times, the order of day and month, the time zone and the "
            "block schedule."
        )
    return lines


def import_summary(merge: Merge, done: bool) -> str:
    """How many cases are new, changed and unchanged. It names none, so that it can go in a log."""
    if not merge.to_store:
        return f"Nothing has changed in the {count(merge.unchanged, 'case')} of this export."
    counts = {"new": len(merge.added), "changed": len(merge.changed), "unchanged": merge.unchanged}
    parts = [f"{number:,} {kind}" for kind, number in counts.items() if number]
    total = count(sum(counts.values()), "case")
    which = f": {listed(parts)}" if parts else ""
    if len(merge.added) == sum(counts.values()) > 1:
        which = ", all new"
    return f"{'Imported' if done else 'This export has'} {total}{which}."


def import_entry(merge: Merge, as_of: date, older: Older | None) -> str:
    """What the audit trail says of an import."""
    insisted = " It was older than the stored export, and was imported all the same." if older else ""
    return f"As of {long_date(as_of)}. {import_summary(merge, done=True)}{insisted}"


def older_sentence(older: Older) -> str:
    """Why an export is taken to be older than the stored one."""
    exported, stored = long_date(older.exported), long_date(older.stored)
    why = {
        "latest change": f"its latest booking, move or cancellation is from {exported}, and the last had "
        f"one from {stored}",
        "same file": "the same file was imported before that one",
        "given date": f"it is as of {exported}, and the last was as of {stored}",
        "runs backwards": f"it undoes bookings or cancellations that the export of {stored} had",
    }
    return f"This export is older than the last one: {why[older.sign]}. It could free time that is booked."


def age_warnings(older: Older | None, as_of: date, today: date, is_repeat: bool) -> list[str]:
    """What is odd about an export's date."""
    lines = [older_sentence(older)] if older else []
    if as_of > today:
        lines.append(
            f"This export is dated {long_date(as_of)}, which is still to come, so cases before that day are "
            "taken as past. If that is a slip, import it again with the right date."
        )
    elif is_repeat and as_of < today:
        lines.append(
            f"This is the same file as on {long_date(as_of)}, so it keeps that date. "
            "If it is current, give its date."
        )
    return lines


def unknown_values(rooms: list[str], priorities: list[str]) -> list[str]:
    """The rooms and priorities without a meaning that did not stop the import."""
    lines = []
    if rooms:
        lines.append(
            f"The block schedule has no room {quoted(rooms)}. No coming case is booked there, so its cases "
            f'are stored under "{UNKNOWN_ROOM}". Say what it means, and import again.'
        )
    if priorities:
        lines.append(
            f"The rank of the priority {quoted(priorities)} is not known, so it comes last. "
            "Put the priorities in order, and import again."
        )
    return lines


def stray_dates(export: Export, spans: Spans) -> list[str]:
    """A note on the cases that lie far from all others."""
    strays = sorted(day for day in export.cases_on if not spanned(spans, day))
    if not strays:
        return []
    cases = sum(export.cases_on[day] for day in strays)
    return [
        f"Cases far from all other dates: {cases:,}, the first on {long_date(strays[0])}. "
        "They are stored, but the dates between do not count as exported."
    ]


def fitted_owners(demand: Demand) -> str:
    """Such as "12 owners": those whose demand is known."""
    return count(len({fitted.owner for fitted in demand.owners}), "owner")


def why_nothing_learned(cases: Sequence[Case]) -> str:
    """Why no owner's booking habits could be learned from these cases, and what would help."""
    if lack_booking_dates(cases):
        return (
            "The export does not say when most cases were booked, so no booking habits could be learned. "
            "Add the booking date to it, or import daily, which shows when each new case comes."
        )
    return (
        f"No owner has {limits.MIN_OWNER_DATES} dates of history on one weekday yet, so no booking habits "
        "could be learned. Import an export that reaches further back."
    )


def first_fit(demand: Demand, cases: Sequence[Case]) -> str:
    """What an import learned of the owners' habits."""
    if not demand.fitted_on:
        return f"{why_nothing_learned(cases)} Until then, release days apply."
    return (
        f"The booking habits of {fitted_owners(demand)} were learned. "
        "They stay as they are until you learn them again in Set-up, under Policy."
    )


def merge_warnings(merge: Merge, as_of: date, is_filtered: bool) -> list[str]:
    """What an export lacks, and what it does to cases that were added or accepted here."""
    lines = []
    past = sum(case.surgery_date < as_of for case in merge.missing)
    if coming := len(merge.missing) - past:
        lines.append(
            f"Missing from this export: {count(coming, 'coming case')}. "
            "A booked one keeps its time, and a waiting one is held, until you confirm."
        )
    if is_filtered:
        lines.append("This export seems filtered, so all advice is cautioned until a full one is imported.")
    if past:
        lines.append(f"Missing from this export, and taken not to have run: {count(past, 'past case')}.")
    if merge.unlisted_history:
        lines.append(f"Not in this export, and left as stored: {count(merge.unlisted_history, 'past case')}.")
    if merge.unreached:
        lines.append(
            f"This export does not span the dates of {count(merge.unreached, 'coming case')}, which stay as "
            "they were. Export all coming dates."
        )
    if merge.duplicates:
        lines.append(
            f"This export seems to list {count(len(merge.duplicates), 'case')} added by hand "
            "under another id. "
            "Each pair counts as one case. Confirm each match of a coming date on the worklist."
        )
    if overruled := merge.overruled:
        lines.append(f"This export cancels or moves {count(len(overruled), 'accepted case')}.")
    return lines


def no_rooms(merge: Merge) -> list[str]:
    """The warning for an export whose room column is empty throughout."""
    lost = sum(bool(old.room) for old, _ in merge.changed)
    warning = f"No case has a room in this export, so {count(lost, 'booked case')} will count as waiting."
    return [f"{warning} Check the room column."] if lost else []


def first_time_notes(hospital: Hospital, rules: Vocabulary, is_first: bool) -> list[str]:
    """What is taken for granted, said once."""
    old, lines = hospital.vocabulary, []
    waiting = [
        f'"{room}"' for room, means in rules.rooms.items() if means == WAITING and room not in old.rooms
    ]
    if waiting:
        lines.append(f"A case whose room is {listed(waiting)} counts as waiting.")
    if len(rules.priorities) > 1 and rules.priorities != old.priorities:
        lines.append(f"Priorities, the highest first: {', '.join(rules.priorities)}.")
    if is_first:
        turnover = (
            "are taken to include turnover"
            if rules.includes_turnover
            else "are taken to exclude turnover, so it is added"
        )
        lines.append(f"A case with no room counts as waiting. Each case's minutes {turnover}.")
    return lines


def unmatched_owners(export: Export, hospital: Hospital) -> list[str]:
    """The warning about owners who have no case, as when a name is spelt in two ways."""
    named = {name for case in export.cases for name in hospital.owners_of(case)}
    absent = [owner for owner in hospital.owners if name_key(owner) not in named]
    remedy = "If the export spells a name differently, use that in the block schedule."
    remedy += " For a group, list its surgeons in Set-up."
    return [f"No case belongs to {some(absent)}. {remedy}"] if absent else []


def change_rows(merge: Merge, most: int) -> list[dict[str, Any]]:
    """Missing cases, then changed ones, then new ones from the latest date back."""
    added = sorted(merge.added, key=lambda case: case.surgery_date, reverse=True)[:most]
    changes = [
        *((case, "missing from the export") for case in merge.missing[:most]),
        *((new, differences(old, new)) for old, new in merge.changed[:most]),
        *((case, f"new, {'cancelled' if case.cancelled else case.room or 'waiting'}") for case in added),
    ]
    return [
        {"Case": case.case_id, "Date": case.surgery_date, "Service": case.service, "Change": change}
        for case, change in changes[:most]
    ]


def fact_names(facts: set[str]) -> str:
    """The facts of a case, in plain words."""
    return ", ".join(sorted(fact.removeprefix("unclear_").replace("_", " ") for fact in facts))


def erasure(facts: set[str]) -> list[str]:
    """A warning that the values of columns which are no longer matched are erased."""
    if not facts:
        return []
    return [
        f"This import erases what earlier columns gave for: {fact_names(facts)}. It goes from all stored "
        "cases, their events and the audit trail, but not from backups that were made before."
    ]
