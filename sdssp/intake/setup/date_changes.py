"""The scheduling system's releases and closures: rows of room, date and status. They change single dates."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES, NOON, Span, joined, without
from sdssp.common.errors import InputError, Question
from sdssp.common.names import name_key
from sdssp.hospital.changes.block_change import BlockChange, with_change
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import name_with_site
from sdssp.intake.export.file import CaseFile
from sdssp.intake.setup.block_dates import rewrite_dates
from sdssp.intake.setup.block_fields import match_block_columns
from sdssp.intake.setup.block_rows import hours_of
from sdssp.intake.setup.block_status import STATUS_FIELDS, Status, read_statuses, status_named
from sdssp.intake.setup.block_words import take_apart
from sdssp.intake.setup.typed_rows import faults_at, filled_cells
from sdssp.tables.rows import Written
from sdssp.tables.table import Table
from sdssp.tables.weekdays import parse_weekdays

_STATUS_KEYS = {field.key for field in STATUS_FIELDS}
_OF_A_CASE = {"case_id", "booked_on", "minutes", "procedure", "priority", "time_in", "time_out"}
_PARTS_OF_A_DAY = {"AM": (0, NOON), "PM": (NOON, DAY_MINUTES), "All day": (0, DAY_MINUTES)}


class DateStatus(NamedTuple):
    """What one row says of a room's time on one date."""

    day: date
    room: str
    status: Status
    span: Span
    owners: frozenset[str]  # the name_key of each owner that the row names


def lists_changes(file: CaseFile) -> bool:
    """Whether the file lists rooms' dates, and not cases. A cancelled case must never close its room."""
    table, usual_id = file.table, file.remembered.columns.get("case_id")
    names_patients = len(file.headings) < len(table.headings)
    if names_patients or (usual_id and usual_id == file.columns.get("case_id")):
        return False
    match = match_block_columns(table, {})
    if not {"room", "date"} <= match.keys() or _STATUS_KEYS.isdisjoint(match):
        return False
    if _OF_A_CASE.isdisjoint(file.columns):
        return True
    # It has such as an id or minutes, but no case is ever released.
    return "status" in match and Status.RELEASED in map(status_named, table.sampled_values(match["status"]))


def read_changes(table: Table, hospital: Hospital) -> list[DateStatus]:
    """The rows in the file's order. Any that cannot be read refuses the file."""
    match = match_block_columns(table, {})
    if table.sample(match["room"]) is None:
        return []
    rows = table.read(match, Written.BY_A_SYSTEM)
    text = rows.cells.copy()
    try:
        rewrite_dates(rows, None)
    except Question as question:
        if hospital.export.date_order not in question.choices:
            raise InputError("Its dates can be read in two ways. Write them like 2026-03-05.") from None
        rows.cells = text
        rewrite_dates(rows, hospital.export.date_order)
    found = []
    for line, cells in rows.cells.to_dict("index").items():
        with faults_at(rows.ledger.place(line)):
            found += _statuses(filled_cells(cells), match, hospital)
    return found


def with_statuses(hospital: Hospital, rows: Iterable[DateStatus]) -> Hospital:
    """The hospital with these rows applied in order. Applying them again changes nothing.

    A row never opens time that a person has closed, and takes back only what an earlier file said.
    """
    changes: dict[tuple[date, str], tuple[BlockChange, ...]] = defaultdict(tuple)
    for change in hospital.changes:
        changes[change.date, name_key(change.room)] += (change,)
    closed_here: dict[tuple[date, str], list[Span]] = defaultdict(list)
    for row in rows:
        key = row.day, name_key(row.room)
        by_hand = [change for change in changes[key] if not change.from_file]
        if row.status is Status.CLOSED:
            spared = [(change.start, change.end) for change in by_hand if change.change == "closed"]
        else:
            spared = [(change.start, change.end) for change in by_hand]
        if row.status is Status.RELEASED:
            spared += closed_here[key]
        for start, end in without(_time_meant(hospital, row), spared):
            if row.status is Status.CLOSED:
                closed_here[key].append((start, end))
            new = BlockChange(row.day, row.room, "closed", start, end, from_file=True)
            if row.status is Status.RELEASED:
                new = replace(new, change="given up")
            changes[key] = with_change(changes[key], new)
            if row.status is Status.HELD:
                changes[key] = changes[key][:-1]  # it has cut out what was there, and leaves nothing
    return replace(hospital, changes=tuple(change for some in changes.values() for change in some))


def _time_meant(hospital: Hospital, row: DateStatus) -> tuple[Span, ...]:
    """The row's hours within the room's blocks. Where it names the owner of some, only within those."""
    blocks = [block for block in hospital.usual_blocks_on(row.day) if block.room == row.room]
    named = [block for block in blocks if block.owner_key in row.owners]
    if row.status is Status.RELEASED:
        blocks = [block for block in blocks if block.has_owner]
        # Another owner's release, as after a swap that is not known here, must not give this one's time away.
        is_anothers = not row.owners.isdisjoint(map(name_key, hospital.owners))
        if row.owners and not named and (is_anothers or len({block.owner for block in blocks}) > 1):
            return ()
    start, end = row.span
    hours = joined((block.start, block.end) for block in named or blocks)
    return without(hours, [(0, start), (end, DAY_MINUTES)])


def _statuses(row: dict[str, str], match: Mapping[str, str], hospital: Hospital) -> list[DateStatus]:
    """What one row says, for each of its dates."""
    needed = ["room", "date", *(["status"] if _STATUS_KEYS & match.keys() == {"status"} else [])]
    for key in needed:
        if key not in row:
            raise InputError(f"The {key} is empty. Fill it in, or remove the row.")
    try:
        (status,) = read_statuses([row], None)
    except Question:
        raise InputError("The status is not known. Write Released, Closed or Active.") from None
    room = _room(row, hospital)
    if not room:
        return []
    span = _span(row)
    owners = frozenset(name_key(row[key]) for key in ("owner", "surgeon") if row.get(key))
    first, last = date.fromisoformat(row["date"]), date.fromisoformat(row.get("last_date", row["date"]))
    if not 0 <= (last - first).days <= limits.MAX_CLOSURE_DAYS:
        raise InputError("The last date is before the first, or over a year after it. Correct it.")
    if "end" in row and span[1] == DAY_MINUTES and match.get("last_date") == match["end"]:
        last = max(first, date.fromordinal(last.toordinal() - 1))  # it ends at midnight
    days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
    weekdays = parse_weekdays(row["weekday"]) if "weekday" in row and first < last else range(7)
    return [DateStatus(day, room, status, span, owners) for day in days if day.weekday() in weekdays]


def _room(row: Mapping[str, str], hospital: Hospital) -> str:
    """The room as the block schedule names it, or "" for one that is known to be outside it."""
    site = hospital.site_named(row.get("site", ""))
    for name in (name_with_site(site, row["room"]), row["room"]) if site else (row["room"],):
        room = hospital.room_named(name)
        is_elsewhere = site in hospital.sites and hospital.site_of(room) != site
        if room in hospital.room_set and not is_elsewhere:
            return room
    if name_key(row["room"]) in hospital.outside_rooms:
        return ""
    where = ", with its site if two sites have that name" if hospital.sites else ""
    raise InputError(f"The room is not in the block schedule. Name it as the schedule does{where}.")


def _span(row: Mapping[str, str]) -> Span:
    """The row's hours. Without any, it is the whole day."""
    if "session" in row and "start" not in row:
        part = take_apart(row["session"]).get("session")
        if part in _PARTS_OF_A_DAY:
            return _PARTS_OF_A_DAY[part]
    if "session" not in row:
        row = {"start": "00:00", "end": "00:00", **row}
    try:
        start, end = hours_of(row)
    except InputError:
        raise InputError("The hours cannot be read. Write them like 07:30 and 15:30.") from None
    if end <= start:
        raise InputError("The end is not after the start. Correct it.")
    return start, end
