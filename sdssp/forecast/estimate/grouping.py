"""Which group each row belongs to, and which surgery dates each group had."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sdssp.common import limits
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.forecast.history.records import History, Layout
from sdssp.planner.model.demand import Counts
from sdssp.tables.dates import Dates

ALL_CASES = "All cases"
_FEWEST_WEEKS = 4  # to tell a stray case from a block


@dataclass(frozen=True)
class Grouping:
    """The groups of a history, with each one's rows and surgery dates."""

    labels: list[dict[str, str]]
    of_row: Counts
    has_date: NDArray[np.bool_]  # [group, date]
    owns_block: NDArray[np.bool_]
    is_stray: NDArray[np.bool_]


def weekday_of(dates: Dates) -> Counts:
    """Each date's weekday, with Monday as 0."""
    return (dates.view(np.int64) + 3) % 7  # 1 January 1970 was a Thursday


def group_name(labels: dict[str, str]) -> str:
    """A name from a group's labels, such as "Vascular, Tue"."""
    names = [name or f"(no {key})" for key, name in labels.items()]
    return ", ".join(names)[: limits.MAX_NAME_LENGTH] or ALL_CASES


def group_rows(
    history: History,
    labels: pd.DataFrame,
    by: tuple[str, ...],
    dates: Dates,
    date_of_row: Counts,
    primary: NDArray[np.bool_],
) -> Grouping:
    """Group the rows. Without a block schedule, a group has every date of the weekdays that it uses."""
    weekdays = weekday_of(dates)
    weekday = weekdays[date_of_row]
    of_row, found = np.zeros(len(labels), np.int64), [dict[str, str]()]
    for key in by:
        if key != "weekday" and key not in labels:
            raise InputError(f'There is no column "{key}" to group by. Choose another.')
        codes, names = (
            (weekday, WEEKDAYS) if key == "weekday" else (labels[key].cat.codes, labels[key].cat.categories)
        )
        of_row, pairs = pd.factorize(of_row * len(names) + np.asarray(codes), sort=True)
        if len(pairs) > limits.MAX_GROUPS or len(pairs) * len(dates) > limits.MAX_GROUP_DATES * 7:
            raise InputError(
                f"Grouping by {key} makes {len(pairs):,} groups over {len(dates):,} dates. The limit is "
                f"{limits.MAX_GROUPS:,} groups, and fewer over many years. Group by something broader."
            )
        found = [found[pair // len(names)] | {key: names[pair % len(names)]} for pair in pairs.tolist()]

    place = of_row * 7 + weekday
    any_case, own_case = (
        np.bincount(at, minlength=7 * len(found)).reshape(-1, 7) > 0 for at in (place, place[primary])
    )
    owns_block = own_case.sum(axis=1) > 0
    has_date = np.where(owns_block[:, None], own_case, any_case)[:, weekdays]
    # One case in ten weeks, or a single one, does not make a block on that weekday.
    weeks = len(np.unique((dates.view(np.int64) + 3) // 7))
    is_stray = owns_block & (np.bincount(of_row[primary], minlength=len(found)) <= max(1, weeks / 10))
    is_stray &= history.layout is Layout.CASE_LOG and "weekday" in by and weeks >= _FEWEST_WEEKS
    if history.block_dates is not None and "service" in by:
        for index, group in enumerate(found):
            blocks = np.isin(dates, history.block_dates.get(name_key(group["service"]), dates[:0]))
            if "weekday" in group:
                blocks &= weekdays == WEEKDAYS.index(group["weekday"])
            if blocks.any():
                has_date[index], owns_block[index], is_stray[index] = blocks, True, False
    if has_date.sum() > limits.MAX_GROUP_DATES:
        raise InputError(
            f"These groups have {has_date.sum():,} surgery dates between them, over the limit of "
            f"{limits.MAX_GROUP_DATES:,}. Group by something broader, or choose a shorter period."
        )
    return Grouping(found, of_row, has_date, owns_block, is_stray)
