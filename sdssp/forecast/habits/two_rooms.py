"""The surgeons who regularly run two rooms, and by how much their booked cases then overlap."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import combinations

from sdssp.common import limits
from sdssp.forecast.habits.room_days import RoomDay, booked_spans
from sdssp.hospital.habits import Habit, Kind, Scope

FEWEST_DATES = 5
LEAST_SHARE = 0.2  # of the surgeon's dates. Fewer overlaps are slips, and stay conflicts.
COVERED = 0.95  # of the dates with an overlap, the share that the allowance covers
STEP = 5  # minutes

_Booking = tuple[int, int, RoomDay]  # a start, an end, and where


def learn_two_rooms(days: Sequence[RoomDay]) -> list[Habit]:
    """An overlap for each surgeon whose cases overlap on enough dates."""
    bookings: dict[str, dict[date, list[_Booking]]] = defaultdict(lambda: defaultdict(list))
    for day in days:
        for start, end, case in booked_spans(day.cases):
            if case.surgeon:
                bookings[case.surgeon][day.date].append((start, end, day))
    habits = []
    for surgeon, dates in sorted(bookings.items()):
        overlaps = sorted(filter(None, map(_longest_overlap, dates.values())))
        if len(overlaps) >= max(FEWEST_DATES, LEAST_SHARE * len(dates)):
            minutes = overlaps[int(COVERED * (len(overlaps) - 1))]
            minutes = min(STEP * math.ceil(minutes / STEP), limits.MAX_CASE_MINUTES)
            habits.append(Habit(Kind.OVERLAP, minutes, Scope(surgeon=surgeon), len(overlaps), len(dates)))
    return habits


def _longest_overlap(bookings: list[_Booking]) -> int:
    """Of one surgeon's cases on one date, in two rooms of one site."""
    longest = 0
    if len(bookings) <= limits.MAX_CASES_IN_A_ROOM:
        for (start, end, day), (other_start, other_end, other_day) in combinations(bookings, 2):
            if day.room != other_day.room and day.site == other_day.site:
                longest = max(longest, min(end, other_end) - max(start, other_start))
    return longest
