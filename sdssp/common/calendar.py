"""Days before surgery, counted in working days."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sdssp.common.errors import InputError

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@dataclass(frozen=True)
class Calendar:
    """The days on which someone decides. Monday is weekday 0."""

    weekdays: frozenset[int] = frozenset(range(5))
    holidays: frozenset[date] = frozenset()

    def __post_init__(self) -> None:
        if not self.weekdays:
            raise InputError("No working day is chosen. Choose at least one weekday.")

    @cached_property
    def _working(self) -> np.busdaycalendar:
        return np.busdaycalendar([day in self.weekdays for day in range(7)], sorted(self.holidays))

    def days_before(self, booked: ArrayLike, surgery: ArrayLike) -> NDArray[np.int64]:
        """The working days to surgery: 0 on its date, -1 after it. A day off belongs to the day before."""
        start, end = np.asarray(booked, "datetime64[D]"), np.asarray(surgery, "datetime64[D]")
        working_day = np.busday_offset(start, 0, roll="backward", busdaycal=self._working)
        count = np.busday_count(working_day, end, busdaycal=self._working)
        return np.where(start < end, count, np.where(start == end, 0, -1))

    def working_days_from(self, first: date, number: int) -> list[date]:
        """That many working days, from `first` on."""
        days = np.busday_offset(np.datetime64(first), np.arange(number), "forward", busdaycal=self._working)
        return np.asarray(days).tolist()

    def date_of(self, day: ArrayLike, surgery: ArrayLike) -> NDArray[np.datetime64]:
        """The date that is `day` working days before surgery."""
        back, end = np.asarray(day), np.asarray(surgery, "datetime64[D]")
        return np.where(back == 0, end, np.busday_offset(end, -back, roll="forward", busdaycal=self._working))


EVERY_DAY = Calendar(weekdays=frozenset(range(7)))
