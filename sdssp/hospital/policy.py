"""How an owner's time is released."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from sdssp.common import limits
from sdssp.common.errors import InputError


def _as_chance(guard: Any) -> Any:
    """Version 1 stored the guard as on, which meant an even chance, or off."""
    return (0.5 if guard else None) if isinstance(guard, bool) else guard


@dataclass(frozen=True)
class Policy:
    rule: Literal["thresholds", "release date"] = "thresholds"
    ratio: float = limits.DEFAULT_RATIO
    protect_until: int | None = None
    # The highest chance of the owner needing time at which it is offered ahead of the release day.
    guard: Annotated[float | None, BeforeValidator(_as_chance)] = limits.DEFAULT_GUARD
    release_day: int | None = None  # instead of those in the block schedule

    def __post_init__(self) -> None:
        object.__setattr__(self, "guard", _as_chance(self.guard))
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
