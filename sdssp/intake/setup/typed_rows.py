"""What the blocks, surgeons and rooms share. People type them, in a spreadsheet or in a grid."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.tables.columns import some_headings
from sdssp.tables.ledger import Fate
from sdssp.tables.rows import Written
from sdssp.tables.table import Table
from sdssp.tables.values import is_blank, tidy

TypedRows = Mapping[str, Mapping[str, Any]]  # each under its place, such as "Line 4"
LIKE_BLANKS = ("NA", "Na", "Nat", "Nan")  # as an owner or a surgeon, these may be initials or a name


def listed_rows(table: Table, match: Mapping[str, str], what: str) -> TypedRows:
    """The rows of a list of surgeons or rooms. `what` is the key of the column that names them."""
    if what not in match:
        raise InputError(
            f"The file has no column for the {what}. Its columns are {some_headings(table.headings)}. "
            f'Name one of them "{what}".'
        )
    rows = table.read(match, Written.AS_NAMES)
    if rows.ledger.count(Fate.UNREADABLE):
        raise InputError(" ".join([*rows.ledger.examples(), "Correct the file."]))
    if not 0 < len(rows.cells) <= limits.MAX_SETUP_ROWS:
        raise InputError(
            f"The file has {len(rows.cells):,} rows of {what}s. It needs 1 to {limits.MAX_SETUP_ROWS:,}."
        )
    return {rows.ledger.place(line): row for line, row in rows.cells.to_dict("index").items()}


def unread_columns(table: Table, match: Mapping[str, str], known: str) -> list[str]:
    """A note on the columns that were not read, so that none is thought to be in force."""
    unread = [name for name in table.headings if name not in match.values() and table.sample(name)]
    return [f"These columns were not read: {some_headings(unread)}. Only {known} are."] if unread else []


def filled_cells(row: Mapping[str, Any], lists: Collection[str] = ()) -> dict[str, str]:
    """The row's filled cells, as text. Those in `lists` may be long, and a line break parts their items."""
    texts = {}
    for key, value in row.items():
        # A download puts an apostrophe before what a spreadsheet would take for a formula.
        text = re.sub(r"^'(?=[-=+@])", "", "" if value is None else str(value))
        if key not in lists:
            texts[key] = tidy(text)
        elif len(text) > limits.MAX_SETUP_CELL_LENGTH:
            raise InputError(f"A cell has over {limits.MAX_SETUP_CELL_LENGTH:,} characters. Shorten it.")
        else:
            lines = [tidy(line, limits.MAX_SETUP_CELL_LENGTH) for line in text.splitlines()]
            texts[key] = "; ".join(filter(None, lines))
    cells = {key: text for key, text in texts.items() if not is_blank(text)}
    if "owner" not in cells and "surgeon" not in cells:
        cells |= {key: texts[key] for key in ("owner", "surgeon") if texts.get(key) in LIKE_BLANKS}
    return cells


@contextmanager
def faults_at(place: str) -> Iterator[None]:
    """Put a place, such as "Line 4", before any InputError that is raised within."""
    try:
        yield
    except InputError as error:
        error.locate(place)
        raise


class Spellings(dict[str, str]):
    """Gives each name as it was first spelt."""

    def of(self, name: str) -> str:
        """The first spelling that was seen of this name."""
        return self.setdefault(name_key(name), name)


def names_in(text: str) -> list[str]:
    """The names in a list. Commas part it only if it has no semicolon: "Ear, Nose and Throat;" is one."""
    parts = re.split(r"[;|]" if ";" in text else r"[,|]| \+ ", text)
    return [part.strip() for part in parts if not is_blank(part.strip())]


def names_as_text(names: tuple[str, ...]) -> str:
    """The names as text that names_in reads back."""
    return "; ".join(names) + (";" if len(names) == 1 and names_in(names[0]) != [*names] else "")
