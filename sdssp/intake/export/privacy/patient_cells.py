"""Where a row's other cells repeat its patient's name or number. The patient's cells go no further."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sdssp.tables.table import Table

_SHORTEST_NUMBER = 5  # a shorter one may well be a length, a code or a case id too


class PatientCells:
    """The words of the patient columns, each with the position of its row among `lines`."""

    def __init__(self, table: Table, headings: Collection[str], lines: pd.Index) -> None:
        self._columns = {name: _split(cells) for name, cells in table.raw_columns(headings, lines).items()}

    def words_among(self, wanted: Iterable[str]) -> dict[int, set[str]]:
        """For each row that has any, those of the `wanted` word_keys that are its patient's."""
        telling = [key for key in wanted if len(key) >= (_SHORTEST_NUMBER if key.isdecimal() else 2)]
        found: dict[int, set[str]] = defaultdict(set)
        for rows, words in self._columns.values():
            is_wanted = pc.is_in(words, pa.array(telling, words.type))
            for row, word in zip(
                *(pc.filter(part, is_wanted).to_pylist() for part in (rows, words)), strict=True
            ):
                found[row].add(word)
        return found

    def repeated_in(self, ids: pd.Series, headings: Iterable[str]) -> np.ndarray:
        """Whether each row's id holds a number that the row has in one of these columns."""
        repeats = np.zeros(len(ids), bool)
        columns = [self._columns[heading] for heading in headings]
        if columns:
            pattern = rf"(?P<number>[1-9]\d{{{_SHORTEST_NUMBER - 1},}})"
            numbers = pc.struct_field(pc.extract_regex(_as_array(ids), pattern), "number")
            for rows, words in columns:
                repeats[rows.filter(pc.equal(numbers.take(rows), words)).to_numpy()] = True
        return repeats


def _split(cells: pd.Series) -> tuple[pa.Array, pa.Array]:
    """The row and the word_key of every word in a column. This is free_text.word_keys, in bulk."""
    text = _as_array(cells)
    if pc.all(pc.ascii_is_decimal(text)).as_py():
        return pa.array(np.arange(len(text))), pc.ascii_ltrim(text, "0")
    if not pc.all(pc.string_is_ascii(text)).as_py():
        text = pc.replace_substring_regex(pc.utf8_normalize(text, "NFKD"), r"\p{Mn}", "")
    text = pc.replace_substring_regex(pc.utf8_lower(text), r"(\d+)|\PL", r" \1 ")
    lists = pc.ascii_split_whitespace(text)
    return pc.list_parent_indices(lists), pc.ascii_ltrim(pc.list_flatten(lists), "0")


def _as_array(cells: pd.Series) -> pa.Array:
    array = pa.array(cells.array)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
