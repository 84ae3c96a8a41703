"""One surgery date in one room, stepped through by hand."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sdssp.common import limits
from sdssp.planner.decide.situation import check_count
from sdssp.planner.evaluate.simulated_rooms import UnitCases
from sdssp.planner.model.block import Suite


@dataclass(frozen=True)
class Step:
    """What the manager placed in the morning, and what was booked during the day."""

    place: int
    primary: int = 0
    secondary: int = 0


@dataclass(frozen=True)
class Day:
    """A day that has passed: its morning, its step and what that cost."""

    day: int
    waiting: int
    eligible: int  # queued cases in the room that have not yet blocked anyone
    open: int
    step: Step
    deferred: int
    blocked: int
    cost: float


@dataclass(frozen=True)
class Walk:
    """The days so far, and the morning that follows them."""

    past: tuple[Day, ...]
    day: int  # -1 once the day of surgery is done
    waiting: int
    open: int


def walk(suite: Suite, steps: Sequence[Step], booked_earlier: int = 0) -> Walk:
    """Take the first room through these steps, from the earliest day."""
    block, room, past = suite.blocks[0], UnitCases(suite, runs=1), []
    check_count("Cases already booked", booked_earlier, limits.MAX_BOOKED_EARLIER)
    room.book(np.array([[booked_earlier]]), np.array([0]))
    for day, step in zip(range(suite.days, -1, -1), steps, strict=False):
        waiting, open, entitled = room.waiting.item(), room.open.item(), room.entitled.item()
        check_count(f"Cases to place on day {day}", step.place, min(waiting, open))
        check_count(f"Owner's new bookings on day {day}", step.primary, limits.MAX_RATE)
        check_count(f"New queue requests on day {day}", step.secondary, limits.MAX_RATE)
        room.place(np.array([[step.place]]))
        deferred = room.deferred().item()
        blocked = room.book(np.array([[step.primary]]), np.array([step.secondary])).item()
        cost = block.deferral_cost[day] * deferred + block.blocking_cost[day] * blocked
        if day == 0:
            cost = block.idle_cost * room.open.item()
        past.append(Day(day, waiting, entitled - open, open, step, deferred, blocked, cost))
    return Walk(tuple(past), suite.days - len(past), room.waiting.item(), room.open.item())
