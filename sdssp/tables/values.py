"""Cells as names, ids and numbers. Each distinct text is looked at once."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from sdssp.common import limits
from sdssp.common.names import in_natural_order, name_key, without_point

_BLANKS = frozenset(
    {"", "null", "(null)", "\\n", "na", "n/a", "#n/a", "nan", "nat", "none", "-", "--", "–", "—", "."}
)


def tidy(text: str, longest: int = limits.MAX_NAME_LENGTH) -> str:
    """A cell without invisible characters and extra spaces. Also 007 for a spreadsheet's ="007"."""
    text = unicodedata.normalize("NFKC", re.sub(r"\x1b\[[\d;]*m", "", text[: 5 * longest]))
    text = " ".join(re.sub("[\x00-\x08\x0e-\x1f\u200b\u200e\u200f\ufeff\xad]", "", text).split())
    return re.sub(r"^=\"(.*)\"$|^'(.*)'$|^'(?=\d)", r"\1\2", text)[:longest]


def is_blank(text: str) -> bool:
    """Whether the text is empty, or one of the words that systems write for nothing."""
    return text.casefold() in _BLANKS


def map_distinct(cells: pd.Series, read: Callable[[str], Any], dtype: Any) -> NDArray[Any]:
    """What `read` gives for every tidied cell. It is called once for each distinct text."""
    codes, texts = cells.factorize()
    return np.array([read(tidy(text)) for text in texts.tolist()], dtype)[codes]


def read_names(cells: pd.Series) -> pd.Categorical:
    """Each name in its commonest spelling, in alphabetical order. A blank is ""."""
    codes, texts = cells.factorize()
    names = ["" if is_blank(name) else without_point(name) for name in map(tidy, texts.tolist())]
    keys = list(map(name_key, names))
    counts: Counter[tuple[str, str]] = Counter()
    for key, name, count in zip(keys, names, np.bincount(codes).tolist(), strict=True):
        counts[key, name] += count
    # A spelling in mixed case wins over one in capitals or lower case, however common those are.
    spelling: dict[str, str] = {}
    for key, name in sorted(counts, key=lambda pair: (_is_mixed_case(pair[1]), counts[pair], pair)):
        spelling[key] = name  # the best comes last
    in_order = sorted(spelling, key=lambda key: in_natural_order(spelling[key]))
    place = {key: index for index, key in enumerate(in_order)}
    merged = np.array([place[key] for key in keys], np.int32)[codes]
    return pd.Categorical.from_codes(merged, [spelling[key] for key in place])


def _is_mixed_case(name: str) -> bool:
    return name not in (name.upper(), name.lower())


def are_digits(cells: pd.Series) -> bool:
    """Whether every cell has only 0 to 9."""
    return bool(pc.all(pc.ascii_is_decimal(pa.array(cells.array))).as_py())


def read_ids(cells: pd.Series) -> pd.Series:
    """The cells as ids, with their leading zeros. "" for a blank, or one that is rounded to 1.23E+15."""
    if are_digits(cells):
        return cells
    odd = cells.str.contains(r"[^0-9A-Za-z_/-]|^\D{1,6}$")
    if not odd.any():
        return cells

    def read(text: str) -> str:
        lost = is_blank(text) or re.fullmatch(r"\d([.,]\d+)?E\+\d+", text, re.I)
        return "" if lost else without_point(text)

    ids = cells.copy()
    ids[odd] = map_distinct(cells[odd], read, object)
    return ids
