"""How an owner's time is released, and how far owners are to be protected."""

from dataclasses import dataclass
from typing import Literal

from sdssp.common import limits
from sdssp.common.errors import InputError


@dataclass(frozen=True)
class Policy:
    """The rule by which an owner's open time goes to waiting cases, with its figures."""

    rule: Literal["thresholds", "release date"] = "thresholds"
    ratio: float = limits.DEFAULT_RATIO
    protect_until: int | None = None
    # The highest chance of the owner needing time at which it is offered ahead of the release day.
    guard: float | None = limits.DEFAULT_GUARD
    release_day: int | None = None  # instead of those in the block schedule

    def __post_init__(self) -> None:
        if not 0 <= (self.guard or 0) <= 1:
            raise InputError("The guard is not a chance. Enter 0% to 100%, or leave it empty for no limit.")
        if not 1 <= self.ratio <= limits.MAX_COST:
            raise InputError(
                f"The ratio is out of range. Enter 1 to {limits.MAX_COST:,}: at 1, "
                "all open time is given away."
            )
        if not 0 <= (self.protect_until or 0) <= limits.MAX_DAYS:
            raise InputError(f"The first day of any release is out of range. Enter 0 to {limits.MAX_DAYS}.")
        if not 0 <= (self.release_day or 0) <= limits.MAX_DAYS:
            raise InputError(f"The release day is out of range. Enter 0 to {limits.MAX_DAYS}.")


@dataclass(frozen=True)
class Goal:
    """The protection goal: at most one of an owner's cases in `one_in` is displaced.

    With `or_as_now`, an owner who is displaced more often than that is only kept from getting worse.
    """

    one_in: int = limits.DEFAULT_ONE_CASE_IN
    or_as_now: bool = True

    def __post_init__(self) -> None:
        if not 2 <= self.one_in <= limits.MAX_ONE_CASE_IN:
            raise InputError(
                f"The protection goal is out of range. Enter one case in 2 to {limits.MAX_ONE_CASE_IN:,}."
            )

    def allowance(self, cases: int, displaced_now: float) -> float:
        """How many of these cases may be displaced."""
        return max(cases / self.one_in, displaced_now if self.or_as_now else 0)
