"""What each owner is expected to book, as last fitted."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from sdssp.common.names import name_key
from sdssp.planner.model.demand import OwnerDemand


@dataclass(frozen=True)
class Fitted:
    """One owner's demand on one weekday."""

    owner: str
    weekday: int
    demand: OwnerDemand


@dataclass(frozen=True)
class Demand:
    """The fitted demand of every owner and weekday that has enough history."""

    fitted_on: date | None = None
    owners: tuple[Fitted, ...] = ()
    # By days before surgery: the chance that a case booked by then is still cancelled or moved away.
    leaving: tuple[float, ...] = ()

    def chance_to_leave(self, day: int) -> float:
        """The chance that a case on the list that many days before surgery is later cancelled or moved."""
        return self.leaving[min(day, len(self.leaving) - 1)] if self.leaving else 0

    def of(self, owner: str, weekday: int) -> OwnerDemand | None:
        """The owner's demand on that weekday, or None if it has too little history."""
        return self._by_owner.get((name_key(owner), weekday))

    @cached_property
    def _by_owner(self) -> dict[tuple[str, int], OwnerDemand]:
        return {(name_key(fitted.owner), fitted.weekday): fitted.demand for fitted in self.owners}
