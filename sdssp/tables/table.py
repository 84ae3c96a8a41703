"""Finding the table in a file: its sheet or separator, and its row of headings."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from sdssp.common import limits
from sdssp.common.errors import InputError, Question
from sdssp.planner.model.demand import Counts
from sdssp.tables.broken_rows import Usual, broken_rows
from sdssp.tables.columns import Field, Holds, find_heading, squeezed
from sdssp.tables.dates import looks_like_date
from sdssp.tables.decoding import decode, refuse_messages
from sdssp.tables.delimited import SEPARATORS, Delimited, unquoted_lines
from sdssp.tables.grid import Grid, Record, check_rows
from sdssp.tables.ledger import SHEET_STEP, Fate, Ledger
from sdssp.tables.matching import match_columns
from sdssp.tables.rows import Rows, Written, data_rows
from sdssp.tables.values import tidy
from sdssp.tables.workbook.first_year import counts_from_1904
from sdssp.tables.workbook.sheets import Sheet, is_workbook, read_sheets

ALL_SHEETS = "*"  # no sheet can have this name
_MOST_CELLS = 20_000  # that are looked at for headings
_DAYS_TO_1904 = 1462
_NUMBER = re.compile(r"[\s:.,]*\d[\d\s:.,]*")


class _HeadingRow(NamedTuple):
    """A row that may be the one with the headings."""

    known: int  # of its cells are recognised
    filled: int
    line: int
    cells: list[str]


@dataclass(frozen=True)
class _Part:
    """A table on one sheet, or in a text."""

    name: str
    grid: Grid
    line: int  # of the headings
    headings: tuple[str, ...]
    known: int  # how many of them are recognised

    @cached_property
    def usual(self) -> Usual:
        rows = [row for row in self.grid.sample(self.line) if _filled(row) > 1]
        return Usual(rows, len(self.headings))

    def values(self, heading: str) -> Counter[str]:
        """The filled cells of a column in the sample, counted."""
        return self.usual.values[self.headings.index(heading)]

    def read(
        self, wanted: Collection[str], offset: int, ledger: Ledger, written: Written
    ) -> tuple[pd.DataFrame, Counts]:
        """The wanted columns, empty where this part has none, and the lines of its short rows."""
        headings = [heading for heading in self.headings if heading in wanted] or [self.headings[0]]
        picked, width = list(map(self.headings.index, headings)), len(self.headings)
        body = self.grid.body(self.line, width, picked)
        body = replace(body, lines=body.lines + offset)
        ledger.add(Fate.NOT_DATA, "Above the headings", np.arange(1, self.line) + offset)
        cells = data_rows(body, width, headings, ledger, written)
        gone = np.zeros(len(cells), bool)
        for reason, broken in broken_rows(cells, body, picked, self.usual, written):
            ledger.add(Fate.UNREADABLE, reason, cells.index[broken & ~gone])
            gone |= broken
        cells = cells.assign(**{heading: "" for heading in wanted if heading not in headings})
        return cells[~gone] if gone.any() else cells, body.lines[body.widths < width]


@dataclass(frozen=True)
class Table:
    """One table, in one part or on several sheets. Only `read` goes through all of its rows."""

    parts: tuple[_Part, ...]
    sheets: dict[str, str]  # the other values that `sheet` could take, with labels
    from_1904: Collection[str] = ()  # the keys of dates whose serial numbers count from 1904, and not 1900
    is_encoding_guessed: bool = False

    @property
    def headings(self) -> tuple[str, ...]:
        """The headings of all its parts."""
        return tuple(dict.fromkeys(chain.from_iterable(part.headings for part in self.parts)))

    @property
    def sheet(self) -> str:
        """The name of its sheet, or ALL_SHEETS."""
        return ALL_SHEETS if len(self.parts) > 1 else self.parts[0].name

    def match(
        self, fields: Iterable[Field], chosen: Mapping[str, str | None] | None = None
    ) -> dict[str, str]:
        """Match the fields by words and content, as {key: heading}. `chosen` goes first, and None is none."""
        return match_columns(self.headings, fields, chosen, self.sample)

    def sample(self, heading: str) -> list[str] | None:
        """Some of a column's filled cells. None if the table has no rows."""
        parts = [part for part in self.parts if heading in part.headings and part.usual.rows]
        cells = list(chain.from_iterable(part.values(heading).elements() for part in parts))
        return [tidy(cell) for cell in cells[:: len(cells) // 60 + 1] if cell != heading] if parts else None

    def sampled_values(self, heading: str) -> set[str]:
        """The distinct filled cells of a column, from more rows than `sample` has."""
        parts = [part for part in self.parts if heading in part.headings]
        return set(chain.from_iterable(part.values(heading) for part in parts))

    def struck_lines(self) -> dict[int, bool]:
        """The lines that have text struck through, each with whether most of its text is."""
        found = {}
        for index, part in enumerate(self.parts):
            if isinstance(part.grid, Sheet):
                for line, is_whole in part.grid.struck_lines().items():
                    found[index * SHEET_STEP + line] = is_whole
        return found

    def records(self, most: int) -> dict[str, list[Record]]:
        """Each part's first rows as they stand, for a small table that is no list under headings."""
        found = {part.name: part.grid.top(most) for part in self.parts}
        for part in self.parts:
            if isinstance(part.grid, Sheet):
                part.grid.fill_merged([cells for _, cells in found[part.name]])
        return found

    def raw_columns(self, headings: Collection[str], lines: pd.Index) -> dict[str, pd.Series]:
        """The cells of these columns on the lines that `read` gave, just as they are written."""
        frames = []
        for index, part in enumerate(self.parts):
            present = [heading for heading in part.headings if heading in headings]
            if present:
                body = part.grid.body(part.line, len(part.headings), list(map(part.headings.index, present)))
                columns = (pd.array(column, dtype="str") for column in body.columns)
                frames.append(
                    pd.DataFrame(dict(zip(present, columns, strict=True)), body.lines + index * SHEET_STEP)
                )
        return dict(pd.concat(frames).reindex(lines).fillna("").items()) if frames else {}

    def read(self, match: Mapping[str, str], written: Written = Written.BY_A_SYSTEM) -> Rows:
        """Read the columns of {key: heading}, from all rows."""
        ledger = Ledger(tuple(part.name for part in self.parts) if len(self.parts) > 1 else ())
        read = [
            part.read(set(match.values()), index * SHEET_STEP, ledger, written)
            for index, part in enumerate(self.parts)
        ]
        cells = pd.concat([frame for frame, _ in read])
        check_rows(len(cells))
        cells = pd.DataFrame({key: cells[heading] for key, heading in match.items()})
        for key in set(self.from_1904) & set(match):
            cells[key] = cells[key].str.replace(
                r"^\d{5}(?=$|[.,]\d+$)", lambda day: str(int(day[0]) + _DAYS_TO_1904), regex=True
            )
        count = len(cells) + ledger.count(Fate.UNREADABLE)
        short = pd.Index(np.concatenate([lines for _, lines in read]))
        return Rows(cells, dict(match), ledger, count, short)


def open_table(
    data: bytes,
    fields: Sequence[Field],
    sheet: str | None = None,
    names: Iterable[str | None] = (),
    encoding: str | None = None,
    usual_encoding: str | None = None,
) -> Table:
    """The table whose headings best match `fields`, or the `names` of columns that the user has chosen.

    `encoding` binds. `usual_encoding`, the hospital's, serves for text that is not Unicode.
    """
    if len(data) > limits.MAX_UPLOAD_MB * 2**20:
        raise InputError(f"The file is over the limit of {limits.MAX_UPLOAD_MB} MB. Export a shorter period.")
    grids: Mapping[str, Grid]
    in_sheets, is_guessed = is_workbook(data), False
    if in_sheets:
        grids = sheets = read_sheets(data)
        for grid in sheets.values():
            refuse_messages("\n".join("|".join(cells) for _, cells in grid.top(5)).encode(errors="replace"))
    else:
        text, is_guessed = decode(data, encoding, usual_encoding)
        grids = _separated(text)
    if not grids:
        raise InputError("The file is empty. Export it again, and check that it has rows.")
    fields = [*fields, *(Field("", "", squeezed(name)) for name in names if name)]
    parts = _tables_in(grids, fields)
    if not parts:
        # A spreadsheet set to another separator puts each whole line in one cell, and saves it so.
        text = next(iter(sheets.values())).only_column() if in_sheets else unquoted_lines(text)
        parts, in_sheets = _tables_in(_separated(text), fields), False
    if not parts:
        usual = " and ".join([field.key for field in fields if field.key][:2])
        raise InputError(
            "No row of column headings was found. The file must be a table of two or more columns, with "
            "commas, semicolons or tabs between them, and a row above it that names them, such as "
            f"{usual}."
        )
    if in_sheets:
        dates = {field.key for field in fields if field.holds is Holds.DATE}
        return replace(_choose_sheet(parts, sheet), from_1904=dates if counts_from_1904(data) else ())
    best = max(parts, key=lambda part: (part.known, len(part.headings)))
    return Table((replace(best, name=""),), {}, is_encoding_guessed=is_guessed)


def _separated(text: bytes) -> dict[str, Delimited]:
    """The text as each separator would split it."""
    told = re.match(rb'"?sep=([ -~\t])"?\n', text)
    marks = told[1].decode() if told and told[1] not in b'" ' else SEPARATORS
    marks = "".join(mark for mark in marks if text.find(mark.encode(), 0, 2**20) >= 0) or ","
    return {mark: Delimited(text, mark) for mark in marks} if text and not text.isspace() else {}


def _tables_in(grids: Mapping[str, Grid], fields: Sequence[Field]) -> list[_Part]:
    parts = [_find_headings(name, grid, fields) for name, grid in grids.items()]
    return [part for part in parts if part]


def _choose_sheet(parts: list[_Part], sheet: str | None) -> Table:
    """The table on the chosen sheet. Sheets that could hold it are never passed over without a question."""
    main = max(parts, key=lambda part: part.known)
    alike = [_spelt_as(main, part) for part in parts if _is_alike(main, part)]
    best = [part for part in parts if part.known == main.known or _is_alike(main, part)]
    together = {ALL_SHEETS: "All of them together"} if len(alike) == len(best) > 1 else {}
    choices = {part.name: part.name for part in parts} | together
    if sheet == ALL_SHEETS and len(alike) == len(best):
        return Table(tuple(alike), choices)
    if sheet is not None:
        best = [part for part in parts if part.name.strip().casefold() == sheet.strip().casefold()]
        if not best:
            raise Question(
                f'The workbook has no table on a sheet "{sheet}". Which sheet is it on?', "sheet", choices
            )
    if len(best) > 1:
        choices = {part.name: part.name for part in best} | together
        raise Question(
            "Several sheets of the workbook could hold the table. Which one is it?", "sheet", choices
        )
    return Table((best[0],), choices)


def _is_alike(main: _Part, part: _Part) -> bool:
    """Whether two sheets hold the same table, though a few columns may be added, missing or moved."""
    ours, theirs = set(map(squeezed, main.headings)), set(map(squeezed, part.headings))
    shared = len(ours & theirs)
    return (shared >= 0.75 * min(len(ours), len(theirs)) and 2 * part.known > main.known) or ours == theirs


def _spelt_as(main: _Part, part: _Part) -> _Part:
    names = [find_heading(main.headings, heading) or heading for heading in part.headings]
    return replace(part, headings=_distinct(names))


def _find_headings(name: str, grid: Grid, fields: Sequence[Field]) -> _Part | None:
    """The row with the most known headings. Among equals the fullest, and then the first."""
    records = [(line, cells) for line, cells in grid.top() if any(cell.strip() for cell in cells)]
    if any(len(cells) > limits.MAX_COLUMNS for _, cells in records):
        raise InputError(
            f"The file is over the limit of {limits.MAX_COLUMNS:,} columns. Export fewer of them."
        )
    records = records[: max(15, _MOST_CELLS // max((len(cells) for _, cells in records), default=1))]
    usual = max(Counter(_filled(cells) for _, cells in records).most_common(1), default=(0, 0))[0]
    best: _HeadingRow | None = None
    below_data = False

    @cache  # rows of data repeat their values
    def is_known(cell: str) -> bool:
        return any(field.rank(cell) is not None for field in fields)

    for line, cells in records:
        if best and best.known > 1 and line > best.line + 30:
            break
        if any(looks_like_date(cell) for cell in cells):
            below_data |= _filled(cells) >= usual
            continue
        row = _HeadingRow(sum(is_known(cell) for cell in cells if cell), _filled(cells), line, cells)
        # A row of data must never pass for headings: they are shown, and it may name a patient.
        could_head = row.filled >= usual and not below_data and not any(map(_NUMBER.fullmatch, cells))
        is_better = best is None or (row.known, row.filled) > (best.known, best.filled)
        if row.filled > 1 and (row.known > 1 or could_head) and is_better:
            best = row
    if best is None:
        return None
    widths = Counter(len(cells) for line, cells in records if line > best.line).most_common(1)
    width = max(len(best.cells), widths[0][0] if widths else 0)
    above = dict(records).get(best.line - 1, [])
    headings = _completed(best.cells + [""] * (width - len(best.cells)), above)
    return _Part(name, grid, best.line, _distinct(headings), best.known)


def _completed(cells: list[str], above: list[str]) -> list[str]:
    """Headings may wrap over two rows. Where two read just "Date", the row above tells them apart."""
    counts = Counter(cell for cell in cells if cell.strip())
    tops = above + [""] * len(cells)
    return [f"{top} {cell}" if counts[cell] > 1 else cell for top, cell in zip(tops, cells, strict=False)]


def _filled(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _distinct(cells: list[str]) -> tuple[str, ...]:
    headings: dict[str, None] = {}
    for index, cell in enumerate(cells):
        name = tidy(cell) or f"Column {xl_col_to_name(index)}"
        while name in headings:
            name += f" (column {xl_col_to_name(index)})"
        headings[name] = None
    return tuple(headings)
