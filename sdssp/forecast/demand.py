"""What each owner is expected to book, as last fitted."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Annotated, Any

from pydantic import BeforeValidator

from sdssp.common.names import name_key
from sdssp.planner.model.demand import OwnerDemand


@dataclass(frozen=True)
class Fitted:
    owner: str
    weekday: int
    demand: OwnerDemand


def _from_version_1(stored: Any) -> Any:
    """Version 1 kept lists of rates and variances, from the earliest day to day 1."""
    if not isinstance(stored, dict) or "rates" not in stored:
        return stored
    try:
        days = [(0, 0), *zip(stored["rates"][::-1], stored["variances"][::-1], strict=True)]
        demand = {
            "daily": [{"mean": mean, "variance": variance} for mean, variance in days],
            "earlier": {"mean": stored["booked_earlier"]},
            "lengths": {"minutes": stored["minutes"], "weights": stored["weights"]},
            "dates": stored["dates"],
        }
    except (KeyError, TypeError):
        return stored  # damaged, which validation reports
    return stored | {"demand": demand}


@dataclass(frozen=True)
class Demand:
    fitted_on: date | None = None
    owners: tuple[Annotated[Fitted, BeforeValidator(_from_version_1)], ...] = ()
    # By days before surgery: the chance that a case booked by then is still cancelled or moved away.
    leaving: tuple[float, ...] = ()

    def chance_to_leave(self, day: int) -> float:
        return self.leaving[min(day, len(self.leaving) - 1)] if self.leaving else 0

    def of(self, owner: str, weekday: int) -> OwnerDemand | None:
        return self._by_owner.get((name_key(owner), weekday))

    @cached_property
    def _by_owner(self) -> dict[tuple[str, int], OwnerDemand]:
        return {(name_key(fitted.owner), fitted.weekday): fitted.demand for fitted in self.owners}
