"""Owners book less once their list is filling, so the plain average understates what an open block will get.

Time is offered, and reminders are sent, while a block has room, so that is the rate that counts. It follows
from the ratio of bookings into a list over half full to those into an emptier one. That ratio compares like
with like, within each weekday and day before surgery (Mantel and Haenszel).
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sdssp.forecast.estimate.group import Group
from sdssp.hospital.hospital import Hospital
from sdssp.planner.model.demand import Floats

_LEAST_RATIO = 0.1
_BORROWED = 5  # the weight, in bookings, of the hospital's ratio in an owner's
_SURE = 3  # standard errors below 1, or else the plain averages stand


class _Split(NamedTuple):
    """By day before surgery: the dates seen and their bookings, with a list over half full and with room."""

    full_dates: Floats
    full_bookings: Floats
    open_dates: Floats
    open_bookings: Floats

    @property
    def dates(self) -> Floats:
        return (self.full_dates + self.open_dates).clip(1)

    def compared(self) -> Floats:
        """Bookings into full lists, those into open ones, and their difference's variance if rates agree."""
        full, open = self.full_dates / self.dates, self.open_dates / self.dates
        bookings = self.full_bookings + self.open_bookings
        return np.array([self.full_bookings @ open, self.open_bookings @ full, bookings @ (full * open)])


def room_to_book(hospital: Hospital, groups: Sequence[Group]) -> list[list[float] | None]:
    """For each group, the factor on each day's average that gives its rate while there is room."""
    splits = [_split(hospital, group) for group in groups]
    owners = [group.labels["service"] for group in groups]
    sums = defaultdict[str, Floats](lambda: np.zeros(3))
    for owner, split in zip(owners, splits, strict=True):
        sums[owner] += split.compared()
    full, open, variance = sum(sums.values(), np.zeros(3))
    if open - full <= _SURE * math.sqrt(variance):
        return [None] * len(groups)
    factors: list[list[float] | None] = []
    for owner, split in zip(owners, splits, strict=True):
        owners_full, owners_open, _ = sums[owner]
        ratio = np.clip((owners_full + _BORROWED * full / open) / (owners_open + _BORROWED), _LEAST_RATIO, 1)
        # The average is the rate with room, less what the full dates lacked of it.
        factors.append((1 / (1 - (1 - ratio) * split.full_dates / split.dates)).tolist())
    return factors


def _split(hospital: Hospital, group: Group) -> _Split:
    owner, counts = group.labels["service"], np.nan_to_num(group.primary)
    minutes = [
        sum(block.minutes for block in hospital.blocks_on(day) if block.owner == owner)
        for day in group.dates.tolist()
    ]
    owned = [block for block in hospital.blocks if block.owner == owner]
    slots = hospital.slots_of(owned[0]) if owned else hospital.slots
    case_minutes = group.minutes.mean() + slots.turnover if len(group.minutes) else 0
    booked_before = counts[:, ::-1].cumsum(axis=1)[:, ::-1] - counts
    is_full = 2 * booked_before * case_minutes > np.array(minutes)[:, None]
    seen = ~np.isnan(group.primary)
    seen[:, 0] = False  # same-day cases are outside the model
    full, open = seen & is_full, seen & ~is_full
    return _Split(*(table.sum(axis=0)[:-1] for table in (full, counts * full, open, counts * open)))
