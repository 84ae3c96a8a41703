"""A block schedule drawn as a grid of rooms by weekdays, turned into a row for each block."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from sdssp.common.names import NO, YES, words
from sdssp.intake.setup.block_words import names_a_day, take_apart
from sdssp.tables.columns import Field
from sdssp.tables.grid import Record
from sdssp.tables.matching import match_columns
from sdssp.tables.values import tidy

Cell = tuple[int, str]  # its line in the file, and its text
Row = dict[str, str]
# A time of day, a range of them, or a room.
_NO_OWNERS_NAME = r"\d\d?( \d\d){1,2}( ?[ap] ?m)?( (to )?\d\d? \d\d)?|(or|ot|room|theatre|theater) ?\d+"


def grid_rows(records: Sequence[Record], fields: Sequence[Field]) -> list[tuple[int, Row]]:
    """Each block's line and cells. Nothing, if the records are no such grid."""
    rows = [[(line, cell.strip()) for cell in cells] for line, cells in records if "".join(cells).strip()]
    if not any(map(_is_heading, rows)):
        rows = list(_turned(rows))
        rooms = [row[0][1] for row in rows if not _is_heading(row)]
        if match_columns(rooms, fields).keys() - {"weeks", "session"}:
            return []  # a list, whose column of weekdays only looks like the side of a grid
        fields = []
    found = list(_grid_rows(rows, fields))
    is_list = any(re.fullmatch(_NO_OWNERS_NAME, words(row.get("owner", ""))) for _, row in found)
    return [] if is_list else found


def _grid_rows(rows: list[list[Cell]], fields: Sequence[Field]) -> Iterator[tuple[int, Row]]:
    """The blocks of a grid with the weekdays along its top."""
    columns: dict[int, Row] = {}  # what each day's column says of the blocks in it
    keys: dict[int, str] = {}  # the fields of the other columns
    week, above = Row(), Row()
    for number, row in enumerate(rows):
        if _is_heading(row):
            columns = _day_columns(rows, number)
            others = {text: index for index, (_, text) in enumerate(row) if text and index not in columns}
            keys = {others[heading]: key for key, heading in match_columns(list(others), fields).items()}
            week = _only_labels(row[:1]) or week
        elif _is_week_title(row):
            week = _only_labels(row)
        elif columns and not _holds_labels(row, min(columns)) and "total" not in words(row[0][1]):
            own = _row_labels(row, min(columns), keys)
            # A room or a week is often written once, on the first of its rows.
            above = {key: above[key] for key in ("room", "weeks") if key in above and key not in own} | own
            owner_known = "owner" in above or "surgeon" in above
            for index, (line, text) in enumerate(row):
                if index in columns:
                    for block in blocks_in(text, owner_known):
                        yield line, week | above | columns[index] | block


def _is_heading(row: list[Cell]) -> bool:
    days = {words(take_apart(text)["rest"]) for _, text in row if names_a_day(text)}
    return len(days) > 1


def _is_week_title(row: list[Cell]) -> bool:
    return len({text for _, text in row if text}) == 1 and bool(row[0][1]) and "weeks" in _only_labels(row)


def _turned(rows: list[list[Cell]]) -> Iterator[list[Cell]]:
    """A grid with the weekdays down its side, as one with them along its top. Each week's part in turn."""
    rooms: list[Cell] = []
    days: list[list[Cell]] = []
    for row in [*rows, []]:
        is_day = any(names_a_day(text) for _, text in row[:3]) or bool(days and row and not row[0][1])
        if is_day:
            days.append(row)
            continue
        if days and rooms:
            yield from map(list, zip_longest(rooms, *days, fillvalue=(0, "")))
        days = []
        if row and _is_week_title(row):
            yield row
        elif len({text for _, text in row if text}) > 1 or (row and not row[0][1]):
            rooms = row


def _day_columns(rows: list[list[Cell]], heading: int) -> dict[int, Row]:
    """What each column says of its blocks. A heading may span several, with sessions or weeks by it."""
    first = next(index for index, (_, text) in enumerate(rows[heading]) if names_a_day(text))
    beside = [
        rows[index]
        for index in (heading - 1, heading + 1)
        if 0 <= index < len(rows) and _holds_labels(rows[index], first)
    ]
    columns, labels = {}, Row()
    for index, cells in enumerate(zip_longest(rows[heading], *beside, fillvalue=(0, ""))):
        day, others = cells[0][1], [cell for cell in cells[1:] if cell[1]]
        if index >= first and (names_a_day(day) or (not day and others)):
            parts = take_apart(day)
            rest = parts.pop("rest")
            dated = re.search(r"\d.*", rest)
            if day:
                labels = {key: labels[key] for key in ["weeks"] if key in labels} | parts
                labels["weekday"] = rest[: dated.start()].strip(" ,") if dated else rest
                if dated:
                    labels["date"] = dated[0]
            labels = labels | _only_labels(others)
            columns[index] = labels
    return columns


def _holds_labels(row: list[Cell], first: int) -> bool:
    """Whether the row gives the columns' sessions or weeks, and no owners."""
    filled = [cell for cell in row[first:] if cell[1]]
    return bool(filled) and all(_only_labels([cell]) for cell in filled)


def _only_labels(cells: Sequence[Cell]) -> Row:
    """The weeks and sessions that these cells name, each with nothing else."""
    parts = [take_apart(text) for _, text in cells]
    return {key: text for part in parts if not part["rest"] for key, text in part.items() if text}


def _row_labels(row: list[Cell], first: int, keys: dict[int, str]) -> Row:
    labels = Row()
    for index, (_, text) in enumerate(row):
        key = keys.get(index, "room" if index < first else "")
        if key == "room" and text:
            parts = take_apart(text)
            room = parts.pop("rest")
            labels = parts | labels
            if room and (index in keys or "room" not in labels):  # a column headed Room beats the first one
                labels["room"] = room
        elif key and text:
            labels[key] = text
    return labels


def blocks_in(text: str, owner_known: bool) -> Iterator[Row]:
    """The blocks of "Ortho", "AM: Ortho / PM: ENT", or a tick in a row that names its owner."""
    if owner_known and words(text) in YES | NO:
        if words(text) in YES:
            yield Row()
        return
    if not words(text) or words(text) in ("n a", "none", "null"):
        return
    pieces = re.split(r"[\n;]|(?<=\))\s+(?=[^\W\d])|\s[/|]\s|/(?=\s*[^\W\d]{2})|,(?=\s*[^\W\d]{2})", text)
    parts = [take_apart(tidy(piece)) for piece in pieces if piece.strip()]
    if not all(len(part) > 1 and part["rest"] for part in parts):  # not each with its own hours or weeks
        parts = [take_apart(tidy(text))]
    for part in parts:
        owner = part.pop("rest")
        if owner:
            yield part | {"owner": owner}
        else:
            yield part if owner_known else {"owner": tidy(text)}
