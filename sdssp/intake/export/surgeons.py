"""A case's surgeons, who may be in one cell, in further columns, or on further rows."""

import re
from functools import cache

import pandas as pd

from sdssp.common.names import NO, YES, name_key, words
from sdssp.intake.export.log import CaseLog
from sdssp.tables.values import is_blank, read_names

KEYS = ("surgeon", "other_surgeons", "third_surgeon")
# Many people go by each of these, so they keep nobody busy.
_NOBODY_IN_PARTICULAR = re.compile(
    r"tb[acd]|none|nil|unknown|unassigned|not (needed|required|applicable)|no (assist\w*|second\w*)( \w+)?"
    r"|resident|registrar|fellow|trainee|sho|student|assistant|locum|on call|any|other"
)


def surgeons_of(log: CaseLog, lines: pd.Index) -> tuple[list[str], list[tuple[str, ...]]]:
    """For the case of each line, its first surgeon and its others. Only a semicolon parts two names."""
    columns = [read_names(log.text[key]) for key in KEYS if key in log.text]
    spellings = {name_key(name): name for name in columns[0].categories}
    has_first = "surgeon" in log.text

    @cache
    def team(cells: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
        first, *others = (
            name.strip() for name in ";".join(cells).lstrip("; " if cells[0] else "").split(";")
        )
        names = [first, *filter(_is_one_person, others)]
        unique = dict.fromkeys(spellings.setdefault(name_key(name), name) for name in names)
        first, *others = unique
        return first, tuple(others)

    def cells_at(chosen: pd.Index) -> list[tuple[str, ...]]:
        positions = log.text.index.get_indexer(chosen)
        cells = [column[positions].tolist() for column in columns]
        return list(zip(*cells if has_first else ([""] * len(chosen), *cells), strict=True))

    cells_of = dict(zip(lines.tolist(), cells_at(lines), strict=True))
    parts = log.repeats.parts
    for line, cells in zip(parts.tolist(), cells_at(parts.index), strict=True):
        if line in cells_of:
            cells_of[line] = cells_of[line] + cells if cells_of[line][0] else cells + cells_of[line]
    teams = list(map(team, cells_of.values()))
    return [first for first, _ in teams], [others for _, others in teams]


def _is_one_person(name: str) -> bool:
    said = words(name)
    return not (
        is_blank(name) or (said in YES | NO and not name.isdecimal()) or _NOBODY_IN_PARTICULAR.fullmatch(said)
    )
