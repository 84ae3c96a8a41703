"""Numbers as any country writes them.

1,020 and 1.020 may be a thousand and twenty, or just over one. Only what the number counts can tell which.
"""

import math
import re
from collections.abc import Collection

_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([,. '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:[eE][-+]?\d\d?)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def is_ambiguous(text: str) -> bool:
    """Whether the number's one comma or point could mark either thousands or decimals."""
    return bool(_AMBIGUOUS.fullmatch(text))


def parse_number(text: str, thousands: bool = False) -> float:
    """The number, or NaN. `thousands` says how to read an ambiguous one."""
    text = text.replace("−", "-")
    grouped = _GROUPED.fullmatch(text)
    if grouped and (thousands or not is_ambiguous(text)):
        whole, mark, decimals = grouped.groups("0")
        return float(f"{whole.replace(mark, '')}.{decimals}")
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else math.nan


def shows_decimal_mark(texts: Collection[str], mark: str) -> bool:
    """Whether one of the texts, such as 2,5 or 0,750, can only have `mark` before its decimals."""
    return any(mark in text and _PLAIN.fullmatch(text) and not is_ambiguous(text) for text in texts)
