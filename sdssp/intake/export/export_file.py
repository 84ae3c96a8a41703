"""A case log as an export to store, in which each case needs an id, and readable times if it has any."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from sdssp.common import limits
from sdssp.common.bulk import in_bulk
from sdssp.common.errors import InputError
from sdssp.common.names import NO, YES, name_key, words
from sdssp.hospital.answers import NO_ANSWERS, Answers
from sdssp.hospital.case import NO_SERVICE, TO_FOLLOW, Case
from sdssp.hospital.doubt import Doubt, DoubtKind
from sdssp.hospital.events import ONE_DAY
from sdssp.hospital.records import joined
from sdssp.intake.export import surgeons, times
from sdssp.intake.export.blanks import NO_SURGERY_DATE
from sdssp.intake.export.export import Export
from sdssp.intake.export.file import NEEDS, CaseFile, open_case_file
from sdssp.intake.export.log import ROUNDED_IDS, CaseLog, read_case_log
from sdssp.tables.columns import Mismatch, some_headings
from sdssp.tables.dates import NO_DATE, as_days
from sdssp.tables.ledger import Fate
from sdssp.tables.lengths import parse_minutes
from sdssp.tables.rows import Rows
from sdssp.tables.times import unreadable_times
from sdssp.tables.values import is_blank, map_distinct, read_names

NEEDED = {
    "case_id": "case id, by which a case is known from one morning to the next",
    "surgery_date": "surgery date",
    "room": "room, which tells booked cases from waiting ones",
    "service": "service",
}
_BETWEEN_NEEDS = ("[;|]", ",", r" \+ ", r"\+| / | and ")  # the surest first
_NO_TIME_YET = r"tb[acd]|[ap] ?m|morning|afternoon|all day|add ?on|on call|pending|any"


def read_export(
    data: bytes, remembered: Answers = NO_ANSWERS, given: Answers = NO_ANSWERS, features: Iterable[str] = ()
) -> Export:
    """Read a file of cases, with the answers that are remembered and any that are given now."""
    return export_in(open_case_file(data, given, remembered, features))


def export_in(file: CaseFile) -> Export:
    """The export that an opened file holds, with nobody there to answer a question."""
    require_columns(file)
    log = read_case_log(file)
    if log.question("case_id"):
        heading = log.columns["case_id"]
        raise InputError(
            f'"{heading}" is the only column that could be the case id, but such a number leads to the '
            "patient, so nothing was imported. Ask the IT department for the case's own number.",
            in_command=f'To store this one all the same, add: --column "case_id={heading}"',
        )
    return export_of(file, log)


def require_columns(file: CaseFile) -> None:
    """Refuse a file that lacks a column without which nothing can be imported."""
    for key, what in NEEDED.items():
        if key not in file.columns and (key != "service" or "surgeon" not in file.columns):
            raise Mismatch(
                f"No column was found for the {what}. The columns are {some_headings(file.headings)}. "
                f"Match one to it, or ask the IT department to add it to the export. "
                f"{' '.join(file.encoding_notes())}".strip(),
                in_command=f'To match one, add --column "{key}=HEADING".',
            )


@in_bulk()
def export_of(file: CaseFile, log: CaseLog) -> Export:
    """The log's cases as an export. It raises a question if a wrong guess would free booked time."""
    if "case_id" not in log.columns:
        raise Mismatch(f"An import needs a case id. {' '.join(log.notes)}")
    if question := log.question("length_unit"):
        raise question
    rows, notes = log.rows(), [note for note in log.notes if note != ROUNDED_IDS]
    notes += _set_aside_undated(log, rows)
    rows.cells = pd.concat([rows.cells, log.repeats.other_bookings])
    notes += _check_cells(log, rows)
    is_other = rows.cells.index.isin(log.repeats.other_bookings.index)
    if is_other.all():
        problem = rows.ledger.examples() or ["Export it again, and check that it has rows."]
        raise InputError(" ".join(["The file has no case to import.", *problem]))
    if differing := log.repeats.differing_minutes:
        notes.append(f"Cases whose rows give different minutes: {differing:,}. Each takes the longest.")
    cases, first_bookings = _cases(file, log, rows.cells), int((~is_other).sum())
    bad = rows.ledger.count(Fate.UNREADABLE)
    columns = {key: heading for key, heading in log.columns.items() if key != "kind"}
    # A case id that is in doubt is not remembered, so that the question stays open.
    sure = {key: name for key, name in columns.items() if not (log.question(key) or key.startswith(NEEDS))}
    return Export(
        cases=cases[:first_bookings],
        digest=file.digest,
        notes=tuple(notes),
        unreadable=(f"{bad:,} of {rows.count:,} rows cannot be read.", *rows.ledger.examples())
        if bad
        else (),
        columns=columns,
        answers=replace(file.given, columns=file.given.columns | sure, known_words=log.known_words),
        open_questions=(
            *log.unclear_note("keep their time if they are booked, and are held if they wait."),
            *(question.as_warning() for question in log.questions if question.setting != "undated"),
        ),
        headings=tuple(file.headings),
        shows_cancellations=log.shows_cancellations,
        other_bookings=tuple(cases[first_bookings:]),
        doubts=(*_unread_bookings(log, rows), *_without_zone(rows.cells)),
    )


def _unread_bookings(log: CaseLog, rows: Rows) -> list[Doubt]:
    """A doubt for each row that cannot be read, unless it is plainly cancelled or without a room."""
    lines = rows.ledger.lines(rows.ledger.reasons(Fate.UNREADABLE))
    if not len(lines):
        return []
    if rows.too_many(len(lines)):  # the whole file may be misread
        return [Doubt(DoubtKind.UNREADABLE_ROW, date.min, date.max)]
    harmless = set(log.cases.index[log.cases.is_cancelled | (log.cases.room == "")].intersection(lines))
    text = log.text.loc[log.text.index.intersection(lines)]  # a row that is broken has no cells
    days = dict(
        zip(text.index, as_days(times.lesser_dates(text.surgery_date, log.date_order)).tolist(), strict=True)
    )
    doubts = []
    for line in sorted(set(lines.tolist()) - harmless):
        doubt = Doubt(DoubtKind.UNREADABLE_ROW, date.min, date.max, detail=rows.ledger.place(line))
        if day := days.get(line):
            doubt = doubt._replace(first=day, last=day, case_id=text.case_id[line])
        doubts.append(doubt)
    return doubts


def _without_zone(cells: pd.DataFrame) -> list[Doubt]:
    """Doubts about the dates of rows in UTC, and the dates beside them, on which they may really fall."""
    days = set(as_days(cells.surgery_date[cells.in_utc & ~cells.is_cancelled]).tolist())
    spans = joined((day - ONE_DAY, day + ONE_DAY) for day in days)
    return [Doubt(DoubtKind.NO_ZONE, first, last) for first, last in spans]


def _set_aside_undated(log: CaseLog, rows: Rows) -> list[str]:
    """A request may have no date yet. But many undated rows with rooms are bookings in a grouped report."""
    blank = rows.ledger.lines([f"{log.columns['surgery_date']} {NO_DATE[0]}"])
    text = log.text.loc[blank]
    looks_booked = (text.room != "") | (text.get("start_time", "") != "")
    if (question := log.question("undated")) and looks_booked.mean() > 0.5:
        raise question
    rows.ledger.move(blank, Fate.BY_RULE, NO_SURGERY_DATE)
    lines = rows.ledger.lines([NO_SURGERY_DATE])
    if not len(lines):
        return []
    first = rows.ledger.place(lines.min()).lower()
    return [f"Rows without a surgery date are left out: {len(lines):,}, the first at {first}."]


def _check_cells(log: CaseLog, rows: Rows) -> list[str]:
    """Add each case's id and start, and set aside the rows whose time in a room would be misjudged."""
    headings, cells = log.columns, rows.cells
    text = log.text.loc[cells.index]
    starts = times.read_starts(text)
    cells["start"] = cells.start.fillna(pd.Series(starts, cells.index)) if "start" in cells else starts
    cells["case_id"] = text.case_id
    cells["length"], cells["time"], cells["end"] = (
        text.get(key, "") for key in ("minutes", "start_time", "end_time")
    )
    cells["follows"] = _follow(cells) if "start_time" in headings else False
    lost = f"{headings['case_id']} is empty, or a spreadsheet has rounded it"
    rows.leave_out(cells.case_id == "", Fate.UNREADABLE, lost)
    too_long = rows.cells.case_id.str.len() > limits.MAX_NAME_LENGTH
    rows.leave_out(too_long, Fate.UNREADABLE, f"{headings['case_id']} is too long")
    if "minutes" in headings:
        wrong = rows.cells.minutes.isna() & rows.cells.length.str.contains(r"\d")
        wrong[wrong] = ~map_distinct(rows.cells.length[wrong], lambda text: parse_minutes(text) == 0, bool)
        rows.leave_out(wrong, Fate.UNREADABLE, f"{headings['minutes']} is not a case's length", show="length")
    notes = []
    if "start_time" in headings:
        notes += _check_starts(rows, headings["start_time"])
    if "end_time" in headings:
        lacks_end = (
            rows.cells.minutes.isna() & rows.cells.start.notna() & rows.cells.end.str.contains("[1-9]")
        )
        reason = f"{headings['end_time']} is not a time after the start"
        rows.leave_out(lacks_end & ~rows.cells.is_cancelled, Fate.UNREADABLE, reason, show="end")
    if (unknown := int(rows.cells.minutes.isna().sum())) and {"minutes", "end_time"} & set(headings):
        notes.append(
            f"Cases without minutes: {unknown:,}. They take their service's median, marked as assumed."
        )
    return notes


def _follow(cells: pd.DataFrame) -> np.ndarray:
    """Which rows are booked "to follow" the one before them."""
    follows = (cells.start.isna() & ~cells.is_cancelled & (cells.room != "")).to_numpy(copy=True)
    follows[follows] = times.say_to_follow(cells.time[follows])
    return follows


def _check_starts(rows: Rows, heading: str) -> list[str]:
    """Only a word such as TBD, or a case without a room, may do without a start that was written."""
    cells = rows.cells[rows.cells.start.isna() & ~rows.cells.is_cancelled & ~rows.cells.follows]
    cells = cells[unreadable_times(cells.time)]
    not_yet = map_distinct(cells.time, lambda text: bool(re.fullmatch(_NO_TIME_YET, words(text))), bool)
    wrong = (cells.room != "").to_numpy() & ~not_yet
    rows.leave_out(
        rows.cells.index.isin(cells.index[wrong]), Fate.UNREADABLE, f"{heading} is not a time", "time"
    )
    if wrong.all():
        return []
    first = rows.ledger.place(cells.index[~wrong][0]).lower()
    return [f"Cases with no start, as {heading} is not a time: {(~wrong).sum():,}, the first at {first}."]


def _cases(file: CaseFile, log: CaseLog, cells: pd.DataFrame) -> list[Case]:
    text = log.text.loc[cells.index]
    facts: dict[str, list[Any]] = {
        "case_id": cells.case_id.tolist(),
        "surgery_date": as_days(cells.surgery_date).tolist(),
        "booked_on": as_days(cells.booked_on).tolist(),
        "service": [name or NO_SERVICE for name in cells.service.tolist()]
        if "service" in cells
        else [NO_SERVICE] * len(cells),
        "room": cells.room.tolist(),
        "minutes": np.ceil(cells.minutes.fillna(0).round(6)).astype(int).tolist(),
        "start": _clock(cells.start.to_numpy()),
        "follows": [TO_FOLLOW if follows else "" for follows in cells.follows.tolist()],
        "cancelled": cells.is_cancelled.tolist(),
        "no_show": (cells.is_no_show & ~cells.is_cancelled).tolist(),
        "unclear_status": cells.unclear.where(~cells.is_cancelled, "").tolist(),
        "needs": _needs(log, cells.index, set(map(name_key, file.features))),
    }
    for key in {"site", "priority", "procedure", "group", "actual_room"} & set(text):
        facts[key] = read_names(text[key]).tolist()
    if not set(text).isdisjoint(surgeons.KEYS):
        facts["surgeon"], facts["other_surgeons"] = surgeons.surgeons_of(log, cells.index)
    if {"time_in", "time_out"} & set(text):
        in_room = times.times_in_room(text, cells.surgery_date, log.stamps, file.answers.zone, log.date_order)
        facts["time_in"], facts["time_out"] = map(_clock, in_room)
    for key in {"cancelled_on", "moved_on", "original_date"} & set(text):
        written = text[key] if key != "cancelled_on" else text[key].where(cells.is_cancelled, "")
        facts[key] = as_days(times.lesser_dates(written, log.date_order)).tolist()
    if "other_dates" in text:
        facts["other_dates"] = _other_dates(text.other_dates, log.date_order)
    columns = (facts.get(name) or [Case._field_defaults[name]] * len(cells) for name in Case._fields)
    return list(map(Case._make, zip(*columns, strict=True)))


def _clock(times: np.ndarray) -> list[int | None]:
    return [time or None for time in np.nan_to_num(times).astype(int).tolist()]


def _needs(log: CaseLog, lines: pd.Index, features: Collection[str]) -> list[tuple[str, ...]]:
    """What any of a case's rows asks for, in a list or under a feature's own heading."""
    needs: dict[int, dict[str, str]] = {}
    case_line = log.repeats.parts.to_dict()
    for key in (key for key in log.columns if key == "needs" or key.startswith(NEEDS)):
        values = read_names(log.text[key])
        for code, value in enumerate(values.categories):
            if key == "needs":
                names = [name for name in _equipment(value, features) if words(name) not in YES | NO]
            else:
                feature = key.removeprefix(NEEDS)
                names = [feature] if words(value) in {*YES, "required", words(feature)} else []
            for line in log.text.index[values.codes == code].tolist() if names else ():
                needs.setdefault(case_line.get(line, line), {}).update(
                    {name_key(name): name for name in names}
                )
    return [tuple(sorted(needs[line].values())) if line in needs else () for line in lines.tolist()]


def _equipment(text: str, features: Collection[str], marks: Sequence[str] = _BETWEEN_NEEDS) -> list[str]:
    """The items of a list. One that a room has, such as "Light and Video", is not cut further."""
    if marks and name_key(text) not in features:
        parts = re.split(marks[0], text)
        return [name for part in parts for name in _equipment(part.strip(), features, marks[1:])]
    return [] if is_blank(text) else [text]


def _other_dates(cells: pd.Series, order: str | None) -> list[tuple[date, ...]]:
    # A comma parts two dates unless a year follows it, as in "March 3, 2026".
    between = re.compile(
        r"\s*(?:[;|\n]|,(?! ?\d{4}(?![-/.\d]))|\bor\b|\band\b|(?<=\d) (?=\d+[-/.]\d+[-/.]))\s*"
    )
    parts = cells[cells != ""].map(between.split).explode().astype("str")
    days = as_days(times.lesser_dates(parts.reset_index(drop=True), order)).tolist()
    found: dict[int, dict[date, None]] = {}
    for line, day in zip(parts.index, days, strict=True):
        if day:
            found.setdefault(line, {})[day] = None
    return [tuple(found.get(line, ())) for line in cells.index.tolist()]
