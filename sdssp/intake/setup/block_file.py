"""The block schedule from a file: a row for each weekly block or dated session, or a grid."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.clock import clock
from sdssp.common.errors import InputError
from sdssp.common.names import name_key, words
from sdssp.hospital.blocks import NOBODY, URGENT, WeeklyBlock
from sdssp.hospital.room import Room
from sdssp.intake.setup.block_dates import extend_to_end_dates, joined_by_week, rewrite_dates
from sdssp.intake.setup.block_fields import FIELDS, match_block_columns
from sdssp.intake.setup.block_grid import blocks_in, grid_rows
from sdssp.intake.setup.block_rows import blocks_from_rows, date_in, owner_of
from sdssp.intake.setup.block_status import REMARK, Status, blocks_that_run, has_unread_remark, read_statuses
from sdssp.intake.setup.block_words import SESSIONS, parse_turns, take_apart
from sdssp.intake.setup.room_sites import name_rooms
from sdssp.intake.setup.rota import Rota, settle_rota
from sdssp.intake.setup.typed_rows import LIKE_BLANKS, Spellings, faults_at, filled_cells
from sdssp.tables.broken_rows import is_error
from sdssp.tables.columns import Mismatch, some_headings, spelt_out
from sdssp.tables.dates import looks_like_date
from sdssp.tables.decoding import encoding_notes
from sdssp.tables.ledger import SHEET_STEP
from sdssp.tables.rows import Rows, Written
from sdssp.tables.table import Table, open_table

PlacedRows = list[tuple[str, dict[str, str]]]  # each with its place in the file, such as "Line 4"


class BlockFile(NamedTuple):
    """A block schedule as it was read."""

    blocks: list[WeeklyBlock]
    notes: list[str]  # on what was assumed
    columns: dict[str, str]  # the heading matched to each field. None in a grid.
    rooms: list[Room]  # those that have a site

    @property
    def matched(self) -> str:
        """A sentence on which column was taken for what."""
        labels = {field.key: field.label for field in FIELDS}
        pairs = ", ".join(f'{labels[key]} from "{heading}"' for key, heading in self.columns.items())
        return f"Read: {pairs}." if pairs else "Read as a grid of rooms by weekdays."


def read_blocks(
    data: bytes,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    rota: str | None = None,
    date_order: str | None = None,
    other_status: str | None = None,
    repeats: str | None = None,
    encoding: str | None = None,
    usual_encoding: str | None = None,
) -> BlockFile:
    """Read a block schedule.

    The arguments after `columns` answer the Questions of those names. `usual_encoding` is that of the
    hospital's exports.
    """
    table = open_table(data, FIELDS, sheet, (columns or {}).values(), encoding, usual_encoding)
    if table.sample(table.headings[0]) is None:
        raise InputError("The file has headings but no blocks. Add a row for each block.")
    placed, match, notes = _read_rows(table, columns or {}, date_order)
    rooms = name_rooms(placed)
    rows = [row for _, row in placed]
    extend_to_end_dates(rows, match.get("date", ""), repeats)
    by_status: dict[Status, PlacedRows] = {status: [] for status in Status}
    for placed_row, status in zip(placed, read_statuses(rows, other_status), strict=True):
        by_status[status].append(placed_row)

    running = by_status[Status.HELD] + by_status[Status.RELEASED]
    settled, rota_notes = _rota(running, words(match.get("weeks", "")), rota)
    blocks = _blocks(by_status, settled)
    notes = rota_notes + _status_notes(by_status) + notes
    notes += encoding_notes(
        table.is_encoding_guessed, [name for block in blocks for name in (block.owner, block.room)]
    )
    notes += _assumptions([row for _, row in by_status[Status.HELD]])
    running_rooms = {name_key(block.room) for block in blocks}
    return BlockFile(blocks, notes, match, [room for room in rooms if name_key(room.name) in running_rooms])


def _read_rows(
    table: Table, chosen: Mapping[str, str | None], date_order: str | None
) -> tuple[PlacedRows, dict[str, str], list[str]]:
    """A row for each block, whether the table is a list or a grid. Also the matched columns, and notes."""
    match = match_block_columns(table, chosen)
    week_columns = [] if "weeks" in match else list(filter(_names_only_a_week, table.headings))
    lacking = _lacking([*match, "owner"] if week_columns else match)
    if lacking:
        placed = _from_grid(table)
        if not placed:
            raise Mismatch(
                f"The block schedule has no column for {', '.join(lacking)}. Its columns are "
                f"{some_headings(table.headings)}. Name them Room, Weekday, Owner, Start, End "
                "and Release day."
            )
        return placed, {}, []
    others = [heading for heading in table.headings if heading not in (*match.values(), *week_columns)]
    wanted = match | {heading: heading for heading in week_columns}
    if chosen.get("status", "unchosen"):  # a user who matches no status wants every row read as it stands
        wanted |= {REMARK + heading: heading for heading in others if _may_hold_remarks(heading)}
    placed = _from_list(table.read(wanted, Written.BY_HAND), date_order, table.struck_lines())
    if week_columns:
        placed = _row_for_each_week(placed, week_columns)
    return placed, match, _unread(table, others)


def _may_hold_remarks(heading: str) -> bool:
    pattern = r"\b(comments?|notes?|remarks?|type|outcome|description|details?|info\w*|column|cancelled)\b"
    return bool(re.search(pattern, spelt_out(heading)))


def _blocks(by_status: Mapping[Status, PlacedRows], rota: Rota) -> list[WeeklyBlock]:
    """The blocks that run. A closed row matters only if it names one date of a room."""
    closed = []
    for place, row in by_status[Status.CLOSED]:
        if "date" in row and "room" in row:
            has_hours = "session" in row or ("start" in row and "end" in row)
            closed.append((place, row if has_hours else row | {"start": "00:00", "end": "00:00"}))
    spellings = Spellings(), Spellings()
    held = blocks_from_rows(by_status[Status.HELD], rota, spellings)
    released = blocks_from_rows(by_status[Status.RELEASED], rota, spellings)
    is_dated = any("date" in row for _, row in by_status[Status.HELD] + by_status[Status.RELEASED])
    held = joined_by_week(held) if is_dated else held
    _check_count(len(held) + len(released), least=0)
    blocks = blocks_that_run(held, released, blocks_from_rows(closed, rota, spellings))
    blocks = joined_by_week(blocks) if is_dated else blocks
    _check_count(len(blocks), least=1)
    return blocks


def _check_count(blocks: int, least: int) -> None:
    if not least <= blocks <= limits.MAX_BLOCKS:
        raise InputError(f"The file has {blocks:,} blocks that run. It needs 1 to {limits.MAX_BLOCKS:,}.")


def _status_notes(by_status: Mapping[Status, PlacedRows]) -> list[str]:
    doubtful = [(place, row) for place, row in by_status[Status.HELD] if has_unread_remark(row)]
    sentences = {
        "Closed or cancelled blocks are left out": by_status[Status.CLOSED],
        "Released blocks are open time": by_status[Status.RELEASED],
        "Blocks that run as usual, though a remark speaks of closing or releasing": doubtful,
    }
    return [f"{text}: {len(rows):,} (the first: {rows[0][0]})." for text, rows in sentences.items() if rows]


def _lacking(match: Collection[str]) -> list[str]:
    """The fields that a list needs, and for which it has no stand-in."""
    instead = {"room": "room", "weekday": "date", "owner": "surgeon", "start": "session", "end": "session"}
    return [key for key, other in instead.items() if key not in match and other not in match]


def _from_list(rows: Rows, date_order: str | None, struck: Mapping[int, bool]) -> PlacedRows:
    """The rows of a list. `struck` has the lines with text struck through, and whether most of it is."""
    rewrite_dates(rows, date_order)
    placed = []
    for line, cells in rows.cells.to_dict("index").items():
        row = filled_cells(cells)
        if struck.get(line):
            row["cancelled"] = "yes"
        elif line in struck:
            row.setdefault("status", "partly struck through")
        day = take_apart(row.get("weekday", ""))  # such as "Mon AM" or "1st Tuesday"
        weekday = day.pop("rest")
        if weekday:
            row = day | row | {"weekday": weekday}
        sheet = rows.ledger.sheets[line // SHEET_STEP] if rows.ledger.sheets else ""
        placed.append((rows.ledger.place(line), _week_named(sheet) | row))
    return placed


def _row_for_each_week(placed: PlacedRows, headings: list[str]) -> PlacedRows:
    """The blocks of columns such as "Week A" and "Week B", which hold each week's owner, or a tick."""
    weekly = []
    for place, row in placed:
        for heading in headings:
            for block in blocks_in(row.get(heading, ""), "owner" in row or "surgeon" in row):
                weekly.append((place, row | {"weeks": heading} | block))
    return weekly


def _names_only_a_week(heading: str) -> bool:
    return bool(_week_named(heading)) and not take_apart(heading)["rest"]


def _unread(table: Table, headings: list[str]) -> list[str]:
    """A note on each column that may say when its blocks run."""
    notes = []
    for heading in headings:
        cells = table.sample(heading)
        pattern = r"\b(date|weeks?|wk|rota\w*|cycle|freq\w*|recur\w*|pattern)\b"
        if cells and (re.search(pattern, spelt_out(heading)) or all(map(looks_like_date, cells))):
            notes.append(
                f'The column "{heading[:40]}" is not read. If it says when a block runs, call it "date", '
                '"first date", "last date" or "weeks".'
            )
    return notes


def _from_grid(table: Table) -> PlacedRows:
    placed: PlacedRows = []
    fields = [field for field in FIELDS if field.key not in ("weekday", "date")]
    for sheet, records in table.records(limits.MAX_BLOCKS // 5).items():
        for line, row in grid_rows(records, fields):
            place = f"Sheet {sheet}, line {line}" if len(table.parts) > 1 else f"Line {line}"
            place += f", {row['weekday']}"
            if any(map(is_error, row.values())):
                raise InputError(
                    f"{place}: A cell holds a spreadsheet's error, such as #REF!. Correct the file."
                )
            hours = {} if "start" in row and "end" in row else {"session": "All day"}
            week = _week_named(sheet) if len(table.parts) > 1 else {}
            placed.append((place, filled_cells(hours | week | row)))
    return placed


def _week_named(sheet: str) -> dict[str, str]:
    """The weeks that a sheet or a column is named after, as cells of a row."""
    return {key: text for key, text in take_apart(sheet).items() if key == "weeks"}


def _rota(placed: PlacedRows, heading: str, answer: str | None) -> tuple[Rota, list[str]]:
    rows, starts = [], []
    for place, row in placed:
        with faults_at(place):
            if "weeks" in row and "date" not in row:
                rows.append((parse_turns(row["weeks"]), date_in(row, "first_date")))
                starts += [row["rota_start"]] if "rota_start" in row else []
    return settle_rota(rows, heading, answer or min(starts, default=None))


def _assumptions(rows: list[dict[str, str]]) -> list[str]:
    """Notes on what the rows leave unsaid."""
    notes = []
    days = sorted(filter(None, (date_in(row, "date") for row in rows)))
    if days:
        notes.append(
            f"Dated sessions run on their own dates only, from {days[0]} to {days[-1]}. "
            "No time is offered after that, until you load more."
        )
    untimed = [row for row in rows if "start" not in row or "end" not in row]
    sessions = {take_apart(row.get("session", "")).get("session") for row in untimed}
    hours = [
        f"{name} is {clock(start)} to {clock(end)}"
        for name, (start, end) in SESSIONS.items()
        if name in sessions
    ]
    if hours:
        notes.append(
            f"Some blocks have no times, so these are assumed: {'; '.join(hours)}. If yours differ, "
            "write them in the file, like 07:30 to 12:00, or correct them in Set-up."
        )
    owners = set(map(owner_of, rows))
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
