"""What a policy leads to, on average, for one surgery date. With whole cases, amounts are in slots."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from sdssp.planner.model.demand import Floats

MEASURES = ("deferrals", "queue_days", "blocked", "idle", "unplaced", "avoidable_cost", "total_cost")


@dataclass(frozen=True)
class Outcome:
    """One policy's averages for a surgery date."""

    policy: str
    method: str  # "exact" or "simulated"
    deferrals: float
    queue_days: float
    blocked: float
    idle: float
    unplaced: float
    avoidable_cost: float
    total_cost: float
    blocked_by_room: tuple[float, ...]
    # Called only when needed, since for a large suite it takes most of the work.
    chances_blocked: Callable[[], tuple[float, ...]] = field(compare=False, repr=False)
    placed_by_day: tuple[float, ...]  # by days before surgery

    @property
    def chance_blocked_by_room(self) -> tuple[float, ...]:
        """Each owner's chance of being blocked at all."""
        return self.chances_blocked()

    @property
    def chance_blocked(self) -> float:
        """The chance of being blocked at all, for the owner who fares worst."""
        return max(self.chance_blocked_by_room)

    def share_placed_by(self, day: int) -> float:
        """Of all that joins the queue, the share placed on or before this day."""
        queued = sum(self.placed_by_day) + self.unplaced
        return sum(self.placed_by_day[day:]) / queued if queued > 1e-12 else 0.0


@dataclass(frozen=True)
class Runs:
    """The same measures for each simulated or replayed date. Dates are the last axis."""

    policy: str
    deferrals: Floats
    queue_days: Floats
    idle: Floats
    unplaced: Floats
    avoidable_cost: Floats
    total_cost: Floats
    blocked_by_room: Floats
    placed_by_day: Floats

    @property
    def blocked(self) -> Floats:
        """What each run displaced, in all rooms together."""
        return self.blocked_by_room.sum(axis=0)

    def outcome(self) -> Outcome:
        """The means over the dates."""
        return Outcome(
            self.policy,
            "simulated",
            **{key: float(getattr(self, key).mean()) for key in MEASURES},
            blocked_by_room=tuple(self.blocked_by_room.mean(axis=1).tolist()),
            chances_blocked=partial(tuple, (self.blocked_by_room > 0).mean(axis=1).tolist()),
            placed_by_day=tuple(self.placed_by_day.mean(axis=1).tolist()),
        )


Figures = TypeVar("Figures", Outcome, Runs)


def priced(figures: Figures, deferral_cost: float, blocking_cost: float) -> Figures:
    """The same figures at these costs, which hold on every day and in every room."""
    avoidable = deferral_cost * figures.deferrals + blocking_cost * figures.blocked
    idle = figures.total_cost - figures.avoidable_cost
    return replace(figures, avoidable_cost=avoidable, total_cost=avoidable + idle)
