"""What a script passes to `import sdssp`, as the plain values that the command line would have given."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from numbers import Real
from typing import Any

import numpy as np

from sdssp.common.errors import InputError


def plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's."""
    is_numpy = isinstance(value, np.generic | np.ndarray) and value.dtype.kind not in "mM"
    return value.tolist() if is_numpy else value


def several(value: Any, name: str) -> list[Any]:
    """One value serves as a list of one."""
    value = plain(value)
    if isinstance(value, Mapping | bytes):
        raise _wrong_type(value, name, "one value or a list")
    is_one = isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
    return [value] if is_one else [plain(each) for each in value]


def single(value: Any, name: str) -> Any:
    value = plain(value)
    if isinstance(value, Iterable) and not isinstance(value, str):
        raise _wrong_type(value, name, "a single value")
    return value


def whole(value: Any, name: str) -> int:
    value = single(value, name)
    if isinstance(value, bool) or not isinstance(value, int | float) or value % 1 != 0:
        raise _wrong_type(value, name, "a whole number")
    return int(value)


def a_date(value: Any, name: str) -> date | None:
    from sdssp.tables.dates import parse_day  # loads pandas

    text = _text(value, name)
    return None if text is None else parse_day(text, name)


def a_name(value: Any, name: str) -> str:
    return _text(value, name) or ""


def names(value: Any, name: str) -> tuple[str, ...]:
    return tuple(_texts(value, name))


def fit_options(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _FIT_OPTIONS.get(name, _as_given)(value, name) for name, value in options.items()}


def _as_given(value: Any, name: str) -> Any:
    return plain(value)


def _text(value: Any, name: str) -> str | None:
    value = plain(value)
    if value is None or value is False:
        return None
    if not isinstance(value, str | Real | date | np.datetime64):
        raise _wrong_type(value, name, "text")
    return str(value).replace("\0", " ").encode(errors="replace").decode()


def _texts(value: Any, name: str) -> list[str]:
    texts = (_text(each, name) if not isinstance(each, bool) else str(each) for each in several(value, name))
    return [text for text in texts if text is not None]


def _weekdays(value: Any, name: str) -> str:
    return ",".join(_texts(value, name))


def _yes_or_no(value: Any, name: str) -> bool:
    if single(value, name) not in (None, False, True):
        raise _wrong_type(value, name, "True or False")
    return bool(value)


def _columns(value: Any, name: str) -> dict[str, str | None]:
    if value is not None and not isinstance(value, Mapping) and several(value, name):
        raise _wrong_type(value, name, 'a dict such as {"booked_on": "Date Entered"}')
    pairs = value.items() if isinstance(value, Mapping) else ()
    return {str(field): _text(heading, name) for field, heading in pairs}


def _wrong_type(value: Any, name: str, wanted: str) -> InputError:
    return InputError(f"{name} cannot be this {type(value).__name__}. Pass {wanted}.")


_FIT_OPTIONS: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(("by", "group", "holidays", "exclude", "secondary_value", "cancelled_value"), _texts),
    **dict.fromkeys(
        ("country", "as_of", "start", "end", "date_order", "sheet", "encoding", "undated"), _text
    ),
    **dict.fromkeys(
        ("calendar_days", "exclude_unusual", "exclude_urgent", "every_week", "poisson"), _yes_or_no
    ),
    **dict.fromkeys(("horizon", "capacity", "secondary_rate"), single),
    "working_days": _weekdays,
    "columns": _columns,
}
