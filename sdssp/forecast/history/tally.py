"""The shape that every layout is counted into.

A cell is one group on one surgery date. Its bookings are a row of figures: the day of surgery, each day
before it up to the horizon, and last all that came earlier. NaN is a day that could not have been seen.
"""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sdssp.common.calendar import Calendar
from sdssp.planner.model.demand import Counts, Floats
from sdssp.tables.dates import Dates


@dataclass(frozen=True)
class Cells:
    """The cells to count into, and the one to which each row of a history belongs."""

    dates: Dates  # of each cell
    of_row: Counts  # the cell of each row
    horizon: int
    calendar: Calendar

    @cached_property
    def day_dates(self) -> Dates:
        """[cell, day]: the date of each day before surgery."""
        distinct, place = np.unique(self.dates, return_inverse=True)
        return self.calendar.date_of(np.arange(self.horizon + 2), distinct[:, None])[place]


@dataclass(frozen=True)
class BookingCounts:
    """The owner's bookings in each cell, and the queue's if they are known."""

    primary: Floats  # [cell, day]
    secondary: Floats | None = None
    notes: tuple[str, ...] = ()


def has_passed(cells: Cells, as_of: date | None) -> NDArray[np.bool_]:
    """[cell, day]: whether that day had come by `as_of`."""
    return cells.day_dates <= np.datetime64(as_of or date.max)


def add_up(cells: Cells, day: ArrayLike, weights: ArrayLike | None, seen: NDArray[np.bool_]) -> Floats:
    """[cell, day]: the sum of the rows' weights, or their number. NaN where a day was not seen."""
    place = cells.of_row * seen.shape[1] + np.minimum(day, cells.horizon + 1)
    return np.where(seen, np.bincount(place, weights, seen.size).reshape(seen.shape), np.nan)
