"""Columns of dates, read in one order that is settled from all of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sdssp.common import limits
from sdssp.common.errors import InputError, Question
from sdssp.planner.model.demand import Counts
from sdssp.tables.date_forms import ORDERS, TIME_IN_FRONT, TIME_OF_DAY, readings
from sdssp.tables.ledger import Fate
from sdssp.tables.rows import Rows
from sdssp.tables.values import is_blank, tidy

Dates = NDArray[np.datetime64]
NO_DATE = ("is empty", f"is outside the years {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
_PROBLEMS = (*NO_DATE, "has day and month in another order than the rest", "is not a date")
_DAY, _MONTH, _YEAR = range(3)
# The ways in which a timestamp begins with its date, each with the characters that this takes at most.
_STAMPS = {r"^(\d+[-/.]\w+[-/.]\d+)[T ]": 11, r"^(\d{5})[.,]": 6, r"^(\d{8})[T \d]": 9}
_TIME_ANYWHERE = "|".join(
    [
        r"(?i) \d\d:\d\d:\d\d(?: [a-z]{3,5})?( \d{4})$",
        r"[ -]\d\d\.\d\d\.\d\d(?:[. ].*)?$",
        TIME_IN_FRONT,
        TIME_OF_DAY,
    ]
)
_MOST_DISTINCT = 100_000  # more than the days of all the years allowed


@dataclass(frozen=True)
class _Column:
    """A column of dates, in which each distinct text is parsed once."""

    texts: list[str]  # the distinct ones, so that each is parsed once
    codes: Counts  # for each row, the place of its text
    dates: Dates  # for each text, its date under each of ORDERS

    @property
    def valid(self) -> NDArray[np.bool_]:
        return _in_range(self.dates)

    @property
    def in_doubt(self) -> NDArray[np.bool_]:
        """Whether each text's date depends on the order."""
        return self.valid.any(axis=1) & (self.dates != self.dates[:, :1]).any(axis=1)


def looks_like_date(text: str) -> bool:
    """Whether the text is a date in some order."""
    text = text.strip()
    return any(readings(text))


def read_dates(
    rows: Rows, keys: Sequence[str], order: str | None = None, optional: Sequence[str] = ()
) -> None:
    """Turn these columns of `rows` into dates, and move the rows that have none to its ledger.

    A column in `optional` may be blank, which gives NaT. Raises a Question if several orders fit.
    """
    if order is not None and order not in ORDERS:
        raise InputError(f'"{order}" is not a date order. Choose {", ".join(ORDERS)}.')
    columns = {key: _parse(rows.cells[key]) for key in keys}
    chosen = ORDERS.index(order) if order else _settle(rows, columns)
    faults = {}
    for key, column in columns.items():
        _refuse_half_converted(rows.headings[key], column)
        dates, valid = column.dates[:, chosen], column.valid[:, chosen]
        blank = np.array([is_blank(text) for text in column.texts], bool)
        # 0 for a good date, or else the place of its problem in _PROBLEMS, from 1.
        fault = np.select([valid, blank, ~np.isnat(dates), column.valid.any(axis=1)], [0, 1, 2, 3], 4)
        faults[key] = fault.astype(np.int8)[column.codes]
        rows.cells[f"{key}/date"] = np.where(valid, dates, np.datetime64("NaT")).astype("M8[s]")[column.codes]
    remaining = np.ones(len(rows.cells), bool)
    for key, fault in faults.items():
        for code, problem in enumerate(_PROBLEMS, 1):
            bad = fault == code
            is_allowed = key in optional and problem == NO_DATE[0]
            if bad.any() and not is_allowed:
                rows.leave_out(bad[remaining], Fate.UNREADABLE, f"{rows.headings[key]} {problem}", show=key)
                remaining &= ~bad
    for key in keys:
        rows.cells[key] = rows.cells.pop(f"{key}/date")


def as_days(column: pd.Series) -> Dates:
    """A column of dates as an array of days."""
    return column.to_numpy().astype("M8[D]")


def _in_range(dates: Dates) -> NDArray[np.bool_]:
    return (dates >= np.datetime64(f"{limits.FIRST_YEAR}")) & (
        dates < np.datetime64(f"{limits.LAST_YEAR + 1}")
    )


def _without_times(cells: pd.Series) -> tuple[Counts, pd.Index]:
    """Like factorize, but timestamps lose their times first, which leaves far fewer texts to parse."""
    sample = cells.iloc[:: len(cells) // 500 + 1]
    if len(cells) < 5000 or sample.nunique() < len(sample) / 2 or sample.str.len().median() <= 10:
        return cells.factorize()
    form, width = max(_STAMPS.items(), key=lambda stamp: sample.str.match(stamp[0]).sum())
    codes, heads = cells.str.slice(0, width).factorize()
    texts = heads.str.replace(form + ".*", r"\1", regex=True)
    others = ~heads.str.match(form)[codes]
    if others.any():
        more, whole = cells[others].str.replace(_TIME_ANYWHERE, r"\1", regex=True).factorize()
        codes[others], texts = more + len(texts), texts.append(whole)
    merged, texts = texts.factorize()
    used = np.bincount(merged[codes], minlength=len(texts)) > 0
    return (used.cumsum() - 1)[merged][codes], texts[used]


def _parse(cells: pd.Series) -> _Column:
    codes, texts = _without_times(cells)
    listed = texts.tolist()
    dates = np.full((len(listed), len(ORDERS)), "NaT", "M8[D]")
    if listed:
        dates[:_MOST_DISTINCT] = [readings(tidy(text)) for text in listed[:_MOST_DISTINCT]]
    return _Column(listed, codes, dates)


def _settle(rows: Rows, columns: dict[str, _Column]) -> int:
    """The place in ORDERS of the order that fits the most rows."""
    doubtful = {key: column for key, column in columns.items() if column.in_doubt.any()}
    if not doubtful:
        return _DAY
    dates = np.concatenate([column.dates[column.in_doubt] for column in doubtful.values()])
    texts = np.concatenate([np.array(column.texts, object)[column.in_doubt] for column in doubtful.values()])
    weights = np.concatenate([np.bincount(column.codes)[column.in_doubt] for column in doubtful.values()])
    valid = _in_range(dates)
    only_day = weights @ (valid[:, _DAY] & ~valid[:, _MONTH])
    only_month = weights @ (valid[:, _MONTH] & ~valid[:, _DAY])
    fitting = [_DAY, _MONTH]
    if only_day != only_month:
        fitting = [_DAY if only_day > only_month else _MONTH]
    if min(only_day, only_month) > 0.05 * max(only_day, only_month):  # too many for typing slips
        raise InputError(
            "The file mixes two date orders. "
            f"{_first_needing(rows, doubtful, _DAY)} has the day first. "
            f"{_first_needing(rows, doubtful, _MONTH)} has the month first. Export all dates in one form."
        )
    # 26/03/05 may have its year first or last. Read the wrong way, its days become years and span decades.
    shortest_span = min(_span(dates[:, order]) for order in fitting)
    spans_too_long = shortest_span > max(5 * 365, 4 * _span(dates[:, _YEAR]))
    if spans_too_long and weights @ valid[:, _YEAR] >= 0.95 * weights.sum():
        fitting.append(_YEAR)
    differs = valid[:, fitting].all(axis=1) & (dates[:, fitting] != dates[:, fitting[:1]]).any(axis=1)
    if not differs.any():
        return fitting[0]
    example = int(differs.argmax())
    labels = {ORDERS[order]: dates[example, order].item() for order in fitting}
    other = "year" if _YEAR in fitting else "month"
    raise Question(
        f"The dates do not show whether the day or the {other} comes first. "
        f'Which date is "{texts[example]}"?',
        "date_order",
        {order: f"{day.day} {day:%B %Y}" for order, day in labels.items()},
    )


def _span(dates: Dates) -> int:
    known = dates[~np.isnat(dates)].astype(np.int64)
    return int(np.ptp(known)) if len(known) else 10**9


def _first_needing(rows: Rows, columns: dict[str, _Column], order: int) -> str:
    """The place and text of the first date that fits only this one of day first and month first."""
    other = _MONTH if order == _DAY else _DAY
    for key, column in columns.items():
        needs_order = (column.valid[:, order] & ~column.valid[:, other])[column.codes]
        if needs_order.any():
            row = int(needs_order.argmax())
            place = rows.ledger.place(rows.cells.index[row])
            return f'{place} ("{rows.cells[key].iloc[row]}" in {rows.headings[key]})'
    return ""


def _refuse_half_converted(heading: str, column: _Column) -> None:
    """Refuse a column in which a spreadsheet misread the dates up to the 12th, and left the rest."""
    as_text = column.valid[column.in_doubt]
    converted = column.dates[column.valid[:, _DAY] & ~column.in_doubt, _DAY]
    past_twelfth = (converted - converted.astype("M8[M]")).astype(int) >= 12
    if min(len(as_text), len(set(converted))) >= 5 and not past_twelfth.any():
        months = np.unique(converted.astype("M8[M]"))
        if len(months) > 2 and not (as_text[:, _DAY] & as_text[:, _MONTH]).any():
            raise InputError(
                f"A spreadsheet seems to have swapped day and month in {heading}: dates up to the 12th were "
                "converted and the later ones left as text. Use the export as it was before it was opened."
            )
