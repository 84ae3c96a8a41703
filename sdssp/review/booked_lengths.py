"""How well each surgeon books: the minutes that their cases took, against those booked."""

from collections import defaultdict
from collections.abc import Iterable
from enum import StrEnum
from statistics import median
from typing import NamedTuple

from sdssp.common import intervals, limits
from sdssp.common.intervals import Measured
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital

NEAR = 0.1  # a ratio within this of 1 is about right


class Books(StrEnum):
    """The verdict on a surgeon's bookings. The values are those of the JSON."""

    SHORT = "too short"
    LONG = "too long"
    RIGHT = "about right"
    UNCLEAR = "unclear"


class SurgeonsBookings(NamedTuple):
    """How one surgeon's timed cases compare with their bookings, which count without a turnover."""

    surgeon: str
    cases: int
    minutes_over: float  # the median of actual less booked minutes
    ratio: Measured  # the median of actual over booked minutes
    overran: float  # the share that took over limits.LATE_MINUTES more than booked

    @property
    def books(self) -> Books:
        """A habit is named only if it is large, and the interval rules out chance."""
        value, low, high = self.ratio
        if low is None or high is None:
            return Books.UNCLEAR
        if value > 1 + NEAR:
            return Books.SHORT if low > 1 else Books.UNCLEAR
        if value < 1 - NEAR:
            return Books.LONG if high < 1 else Books.UNCLEAR
        return Books.RIGHT if low >= 1 - 2 * NEAR and high <= 1 + 2 * NEAR else Books.UNCLEAR


def how_surgeons_book(hospital: Hospital, cases: Iterable[Case]) -> list[SurgeonsBookings]:
    """A row for each surgeon with a timed case among these. Those who book shortest come first."""
    names: dict[str, str] = {}
    timed = defaultdict(list)
    for case in cases:
        actual = case.actual_minutes
        if not (actual and case.surgeon) or case.cancelled or case.is_second_booking:
            continue
        booked = case.minutes - hospital.included_turnover(case)
        if booked > 0 and not case.origin.minutes_assumed:
            timed[names.setdefault(name_key(case.surgeon), case.surgeon)].append((booked, actual))
    rows = []
    for surgeon, pairs in timed.items():
        overruns = sum(actual - booked > limits.LATE_MINUTES for booked, actual in pairs)
        rows.append(
            SurgeonsBookings(
                surgeon,
                len(pairs),
                minutes_over=median(actual - booked for booked, actual in pairs),
                ratio=intervals.median([actual / booked for booked, actual in pairs]),
                overran=overruns / len(pairs),
            )
        )
    return sorted(
        rows, key=lambda row: (row.books == Books.UNCLEAR, -row.ratio.value, in_natural_order(row.surgeon))
    )
