"""One group's bookings on each of its surgery dates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sdssp.forecast.estimate.rates import Rates, estimate_rates
from sdssp.planner.model.demand import Floats, OwnerDemand
from sdssp.planner.model.lengths import CaseLengths
from sdssp.tables.dates import Dates


@dataclass(frozen=True, eq=False)
class Group:
    """A service on one weekday, say. Bookings are [surgery date, day], as in a tally."""

    name: str
    labels: dict[str, str]
    dates: Dates
    primary: Floats
    secondary: Floats | None  # None if the history does not tell the two apart
    minutes: Floats  # of those cases that have a length
    owns_block: bool  # False if all its cases came through the queue
    is_stray: bool = False  # too few cases for a block on its weekday

    @cached_property
    def rates(self) -> Rates:
        """The owner's bookings on each day before surgery."""
        return estimate_rates(self.primary)

    @cached_property
    def secondary_rates(self) -> Rates | None:
        """The queue's requests on each day before surgery, if the history marks them."""
        return None if self.secondary is None else estimate_rates(self.secondary)

    @cached_property
    def complete(self) -> NDArray[np.bool_]:
        """The dates whose bookings were all seen, up to the day before surgery."""
        return ~np.isnan(self.primary[:, 1:].sum(axis=1))

    @cached_property
    def totals(self) -> Floats:
        """The owner's cases on each complete date."""
        return np.nansum(self.primary[self.complete], axis=1)

    @cached_property
    def within_horizon(self) -> Floats:
        """The owner's cases on each complete date that were booked within the horizon."""
        return self.primary[self.complete, 1:-1].sum(axis=1)

    @cached_property
    def lengths(self) -> CaseLengths | None:
        """Its cases' lengths, if the history gives any."""
        return observed_lengths(self.minutes)

    @property
    def surgery_days(self) -> int:
        """The number of its surgery dates."""
        return len(self.dates)

    @property
    def complete_days(self) -> int:
        """The number of its surgery dates whose bookings are all known."""
        return int(self.complete.sum())

    @cached_property
    def demand(self) -> OwnerDemand:
        """The group's demand, as the Planner takes it."""
        *daily, earlier = self.rates.arrivals()
        return OwnerDemand(tuple(daily), earlier, self.lengths, int(self.rates.seen[1]))


def observed_lengths(minutes: Floats) -> CaseLengths | None:
    """The distribution of these case lengths, if there are any."""
    return CaseLengths.observed(minutes.tolist()) if len(minutes) else None
