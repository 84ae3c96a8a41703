"""The block schedule from a file: a row for each weekly block or dated session, or a grid."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.clock import clock
from sdssp.common.errors import InputError
from sdssp.common.names import words
from sdssp.hospital.blocks import NOBODY, URGENT, WeeklyBlock
from sdssp.intake.export import fields
from sdssp.intake.setup.block_grid import blocks_in, grid_rows
from sdssp.intake.setup.block_rows import blocks_from_rows, date_in, owner_of
from sdssp.intake.setup.block_words import SESSIONS, names_a_day, parse_turns, take_apart
from sdssp.intake.setup.rota import Rota, settle_rota
from sdssp.intake.setup.typed_rows import LIKE_BLANKS, faults_at, filled_cells
from sdssp.tables.broken_rows import is_error
from sdssp.tables.columns import Field, Holds, some_headings, spelt_out
from sdssp.tables.date_forms import ORDERS, readings
from sdssp.tables.dates import read_dates
from sdssp.tables.ledger import SHEET_STEP, Fate
from sdssp.tables.rows import Rows, Written
from sdssp.tables.table import Table, open_table
from sdssp.tables.weekdays import parse_weekdays

_OF_BLOCK = r"((block|session|list|slot|planned|scheduled) )*"
FIELDS = [
    fields.ROOM,
    Field(
        "weekday", "weekday", "day of week, day of the week, dow, day, days, weekdays, wochentag, tag, jour"
    ),
    Field(
        "date",
        "date",
        "session date, block date, list date, theatre date, datum, fecha",
        r"((block|session|list|slot|theatre|or|surgery|operating|scheduled|planned) )+(start )?date( time)?"
        r"|date of (block|session|list|surgery)",
        vague="day, start, start time, session start, block start, start date time",
        holds=Holds.DATE,
    ),
    Field(
        "weeks",
        "weeks",
        """weeks of month, week of month, weeks of the month, week of the month, rota week, cycle week, week,
        wk, week number, week type, week a b, odd even, woche, semaine, rota, rotation, cycle, frequency,
        recurrence, repeats""",
        r"(rota|rotation|cycle|timetable|template) weeks?( number)?|weeks? (of|in) (the )?(rota\w*|cycle)"
        r"|weeks? (pattern|cycle|rota\w*)",
    ),
    Field(
        "owner", "owner", f"block owner, block name, service, {fields.SERVICE.names}, block", vague="group"
    ),
    fields.SURGEON,
    Field(
        "start",
        "start",
        "start time, block start, block start time, begins, begin, from, von, beginn, debut",
        rf"{_OF_BLOCK}start( date)?( time)?",
        holds=Holds.TIME,
        date_key="date",
    ),
    Field(
        "end",
        "end",
        "end time, block end, block end time, ends, finish, stop, to, bis, ende, fin",
        rf"{_OF_BLOCK}end( date)?( time)?",
        holds=Holds.TIME,
    ),
    Field("session", "session", "am pm, time, times, hours, session time, session type, period, slot, shift"),
    Field(
        "release_day", "release day", "release days, release, release date, release time", r".*\brelease\b.*"
    ),
    Field(
        "first_date", "first date", "start date, effective from, effective date, valid from", holds=Holds.DATE
    ),
    Field("last_date", "last date", "end date, effective to, valid to, valid until", holds=Holds.DATE),
    Field(
        "rota_start",
        "start of the rota",
        "anchor date, reference date",
        r"(rota|rotation|cycle|week (1|a|one)) (start|commencing|date)( date| on)?",
        holds=Holds.DATE,
    ),
    Field("status", "status", "session status, block status, list status"),
]
_DATES = ("date", "first_date", "last_date", "rota_start")
_NOT_HELD = r"closed|cancell?ed|no (list|session|block)|not (staffed|available|in use)|unstaffed|maintenance"
Named = list[tuple[str, dict[str, str]]]  # the rows, each with its place in the file


class BlockFile(NamedTuple):
    blocks: list[WeeklyBlock]
    notes: list[str]  # on what was assumed
    columns: dict[str, str]  # the heading matched to each field. None in a grid.

    @property
    def matched(self) -> str:
        labels = {field.key: field.label for field in FIELDS}
        pairs = ", ".join(f'{labels[key]} from "{heading}"' for key, heading in self.columns.items())
        return f"Read: {pairs}." if pairs else "Read as a grid of rooms by weekdays."


def read_blocks(
    data: bytes,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    rota: str | None = None,
    date_order: str | None = None,
) -> BlockFile:
    """`sheet`, `rota` and `date_order` answer the Questions of those names."""
    table = open_table(data, FIELDS, sheet, (columns or {}).values())
    if table.sample(table.headings[0]) is None:
        raise InputError("The file has headings but no blocks. Add a row for each block.")
    match = table.match(FIELDS, columns)
    if "first_date" in match and not {"weekday", "date"} & set(match):
        match["date"] = match.pop("first_date")
    if "start" in match and "end" in match and "session" not in (columns or {}):
        match.pop("session", None)
    by_week = (
        []
        if "weeks" in match
        else [name for name in table.headings if _week_named(name) and not take_apart(name)["rest"]]
    )
    if lacking := _lacking([*match, *(["owner"] if by_week else [])]):
        named = _from_grid(table)
        if not named:
            raise InputError(
                f"The block schedule has no column for {', '.join(lacking)}. Its columns are "
                f"{some_headings(table.headings)}. Name them room, weekday, owner, start, end "
                "and release_day."
            )
        match = {}
    else:
        named = _from_list(table.read(match | {name: name for name in by_week}, Written.BY_HAND), date_order)
        named = _each_week(named, by_week) if by_week else named
    held = [(place, row) for place, row in named if _is_held(row)]
    settled, notes = _rota(held, words(match.get("weeks", "")), rota)
    blocks = blocks_from_rows(held, settled)
    if any("date" in row for _, row in held):
        blocks = _joined_by_week(blocks)
    if not 0 < len(blocks) <= limits.MAX_BLOCKS:
        raise InputError(f"The file has {len(blocks):,} blocks. It needs 1 to {limits.MAX_BLOCKS:,}.")
    if closed := [place for place, row in named if not _is_held(row)]:
        notes.append(f"Closed or cancelled blocks are left out: {len(closed):,} (the first: {closed[0]}).")
    if match:
        notes += _unread(table, [name for name in table.headings if name not in (*match.values(), *by_week)])
    return BlockFile(blocks, notes + _assumptions([row for _, row in held]), match)


def _lacking(match: Collection[str]) -> list[str]:
    instead = {"room": "room", "weekday": "date", "owner": "surgeon", "start": "session", "end": "session"}
    return [key for key, other in instead.items() if key not in match and other not in match]


def _from_list(rows: Rows, date_order: str | None) -> Named:
    dates = [key for key in _DATES if key in rows.headings]
    read_dates(rows, dates, date_order or _order_by_weekday(rows), optional=dates)
    if rows.ledger.count(Fate.UNREADABLE):
        raise InputError(" ".join([*rows.ledger.examples(), "Correct the file."]))
    for key in dates:
        rows.cells[key] = rows.cells[key].dt.strftime("%Y-%m-%d")
    named = []
    for line, cells in rows.cells.to_dict("index").items():
        row = filled_cells(cells)
        day = take_apart(row.get("weekday", ""))  # such as "Mon AM" or "1st Tuesday"
        if weekday := day.pop("rest"):
            row = day | row | {"weekday": weekday}
        sheet = rows.ledger.sheets[line // SHEET_STEP] if rows.ledger.sheets else ""
        named.append((rows.ledger.place(line), _week_named(sheet) | row))
    return named


def _each_week(named: Named, headings: list[str]) -> Named:
    """Columns such as "Week A" and "Week B" hold each week's owner, or a tick."""
    return [
        (place, row | {"weeks": heading} | block)
        for place, row in named
        for heading in headings
        for block in blocks_in(row.get(heading, ""), "owner" in row or "surgeon" in row)
    ]


def _unread(table: Table, headings: list[str]) -> list[str]:
    """A note on each column that may say when its blocks run."""
    return [
        f'The column "{heading[:40]}" is not read. If it says on which dates or in which weeks a block runs, '
        'call it "date" or "weeks".'
        for heading in headings
        if re.search(r"\b(date|weeks?|wk|rota\w*|cycle|freq\w*|recur\w*|pattern)\b", spelt_out(heading))
        and table.sample(heading)
    ]


def _order_by_weekday(rows: Rows) -> str | None:
    """The weekday beside 03/04/2026 tells March from April."""
    if not {"date", "weekday"} <= set(rows.headings):
        return None
    pairs = rows.cells[["date", "weekday"]].drop_duplicates().itertuples(index=False)
    days = [
        (readings(day), parse_weekdays(take_apart(name)["rest"]))
        for day, name in pairs
        if day and names_a_day(name)
    ]
    fitting = [
        order
        for at, order in enumerate(ORDERS[:2])
        if all((day := dates[at]) and day.weekday() in weekdays for dates, weekdays in days)
    ]
    return fitting[0] if len(fitting) == 1 else None


def _from_grid(table: Table) -> Named:
    named: Named = []
    for sheet, records in table.records(limits.MAX_BLOCKS // 5).items():
        for line, row in grid_rows(records, [f for f in FIELDS if f.key not in ("weekday", "date")]):
            place = f"Sheet {sheet}, line {line}" if len(table.parts) > 1 else f"Line {line}"
            place += f", {row['weekday']}"
            if any(map(is_error, row.values())):
                raise InputError(
                    f"{place}: A cell holds a spreadsheet's error, such as #REF!. Correct the file."
                )
            hours = {} if "start" in row and "end" in row else {"session": "All day"}
            week = _week_named(sheet) if len(table.parts) > 1 else {}
            named.append((place, filled_cells(hours | week | row)))
    return named


def _week_named(sheet: str) -> dict[str, str]:
    """A workbook may have a sheet for each week of a rota."""
    return {key: text for key, text in take_apart(sheet).items() if key == "weeks"}


def _is_held(row: Mapping[str, str]) -> bool:
    return not any(re.fullmatch(_NOT_HELD, words(text)) for text in (owner_of(row), row.get("status", "")))


def _rota(named: Named, heading: str, answer: str | None) -> tuple[Rota, list[str]]:
    rows, starts = [], []
    for place, row in named:
        with faults_at(place):
            if "weeks" in row and "date" not in row:
                rows.append((parse_turns(row["weeks"]), date_in(row, "first_date")))
                starts += [row["rota_start"]] if "rota_start" in row else []
    return settle_rota(rows, heading, answer or min(starts, default=None))


def _joined_by_week(blocks: list[WeeklyBlock]) -> list[WeeklyBlock]:
    """The same session in week after week is one weekly block, from its first date to its last."""
    joined: list[WeeklyBlock] = []
    latest: dict[WeeklyBlock, int] = {}
    for block in sorted(dict.fromkeys(blocks), key=lambda block: str(block.first_date)):
        usual = replace(block, first_date=None, last_date=None)
        at = latest.get(usual)
        if at is not None and block.first_date and joined[at].last_date == block.first_date - timedelta(7):
            joined[at] = replace(joined[at], last_date=block.last_date)
        else:
            latest[usual] = len(joined)
            joined.append(block)
    return joined


def _assumptions(rows: list[dict[str, str]]) -> list[str]:
    notes, owners = [], set(map(owner_of, rows))
    if dates := [row["date"] for row in rows if "date" in row]:
        days = sorted(filter(None, (date_in({"date": text}, "date") for text in set(dates))))
        notes.append(
            f"Dated sessions run on their own dates only, from {days[0]} to {days[-1]}. "
            "No time is offered after that, until you load more."
        )
    named = {
        take_apart(row.get("session", "")).get("session") for row in rows if not {"start", "end"} <= set(row)
    }
    if hours := [f"{name} is {clock(a)} to {clock(b)}" for name, (a, b) in SESSIONS.items() if name in named]:
        notes.append(
            f"Some blocks have no times, so these are assumed: {'; '.join(hours)}. If yours differ, "
            "write them in the file, like 07:30 to 12:00, or correct them in Set-up."
        )
    notes += [
        f'"{name}" is taken for an owner\'s name. If that time has no owner, write Open.'
        for name in LIKE_BLANKS
        if name in owners
    ]
    if any("release_day" not in row and owner_of(row) not in (NOBODY, URGENT) for row in rows):
        notes.append(
            f"Blocks without a release day are given {limits.DEFAULT_RELEASE_DAY} working days "
            "before surgery."
        )
    return notes
