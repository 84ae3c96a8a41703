"""The cases that habits are learned from, as each room's list on each date."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital


class RoomDay(NamedTuple):
    """The cases that take one room's time on one date."""

    date: date
    room: str
    site: str
    cases: list[Case]


def room_days(hospital: Hospital, cases: Iterable[Case]) -> list[RoomDay]:
    """The lists of the block schedule's rooms, each in the order given."""
    lists = defaultdict(list)
    for case in cases:
        if case.room in hospital.room_set and not (case.cancelled or case.origin.missing):
            lists[case.surgery_date, case.room].append(case)
    return [RoomDay(day, room, hospital.site_of(room), in_room) for (day, room), in_room in lists.items()]


def booked_spans(cases: Iterable[Case]) -> list[tuple[int, int, Case]]:
    """The start and end of each case that has both for sure, the earliest first."""
    spans = [
        (case.start, case.start + case.minutes, case)
        for case in cases
        if case.start is not None and case.minutes and not case.origin.minutes_assumed
    ]
    return sorted(spans, key=lambda span: span[:2])
