"""Whether an owner's open time is offered to the queue on a given day."""

from collections.abc import Iterator
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from sdssp.engine.whole_cases import CasePlan, case_plan
from sdssp.model import limits
from sdssp.model.block import Block
from sdssp.model.demand import Arrivals
from sdssp.model.lengths import Slots
from sdssp.model.names import name_key
from sdssp.schedule.blocks import WeeklyBlock
from sdssp.schedule.demand import Demand, OwnerDemand
from sdssp.schedule.hospital import Hospital

GUARD_CHANCE = 0.5


class Why(Enum):
    """The ground of a piece of advice."""

    OWN_BLOCK = "own block"
    UNOWNED = "no owner"
    LAST_DAY = "last decision day"
    THRESHOLD = "threshold"
    GUARD = "guard"
    PROTECTED = "protected"
    RELEASE_DATE = "release date"
    NO_HISTORY = "too little history"
    BEYOND_HORIZON = "beyond the horizon"
    HELD = "held by hand"
    UNCLEAR_STATUS = "status not understood"
    NO_FIT = "fits nowhere"
    TOO_LONG = "longer than any block"


class OwnersTime(NamedTuple):
    """Slots of all an owner's blocks on one date."""

    open: int
    lent: int = 0


class Release:
    """The rule for all of one owner's blocks on one date, which share a threshold. Time is in slots."""

    def __init__(self, hospital: Hospital, demand: Demand, blocks: list[WeeklyBlock]) -> None:
        owner = blocks[0].owner
        self.policy = hospital.policy_of(owner)
        self.demand = demand.of(owner, blocks[0].weekday)
        self.capacity = sum(hospital.slots.in_time(block.minutes) for block in blocks)
        self._slots, self._last_day = hospital.slots, hospital.last_decision_day
        self._plan: CasePlan | None = None

    def plan(self, day: int) -> CasePlan | None:
        """None without a fit that reaches back to this day."""
        if self.demand is None or day > len(self.demand.rates) or not self.capacity:
            return None
        if self._plan is None:
            self._plan = _plan(self.demand, self.capacity, self.policy.ratio, self._slots)
        return self._plan

    def offers(self, day: int, release_day: int, time: OwnersTime, length: int) -> tuple[bool, Why]:
        if day <= self._last_day:
            return True, Why.LAST_DAY
        if self.policy.protect_until is not None and day > self.policy.protect_until:
            return False, Why.PROTECTED
        if self.policy.rule == "release date":
            return day <= release_day, Why.RELEASE_DATE
        plan = self.plan(day)
        if plan is None:
            return day <= release_day, Why.NO_HISTORY
        if length and not plan.releases(day, time.open, length):
            return False, Why.THRESHOLD
        if (
            self.policy.guard
            and day > release_day
            and any(chance > GUARD_CHANCE for chance in self.chances(plan, day, time, length))
        ):
            return False, Why.GUARD
        return True, Why.THRESHOLD

    def chances(self, plan: CasePlan, day: int, time: OwnersTime, length: int) -> Iterator[float]:
        """That the owner needs this time, and then that it needs this or what was already lent.

        A short case alone seldom blocks a long one, but several of them do.
        """
        yield plan.chance(day, time.open, length)
        if lent := min(time.lent, self.capacity - time.open):
            yield plan.chance(day, time.open + lent, length + lent)

    def kept(self, day: int, release_day: int, time: OwnersTime) -> int | None:
        """The open time that is cheapest to keep, as far as the guard allows. None if all is released."""
        plan, kept = self.plan(day), time.open
        offered, why = self.offers(day, release_day, time, 0)
        if plan is None or why not in (Why.THRESHOLD, Why.GUARD):
            return None if offered else kept
        for fewer in range(time.open - 1, -1, -1):
            if (
                plan.releases(day, kept, kept - fewer)
                and self.offers(day, release_day, time, time.open - fewer)[0]
            ):
                kept = fewer
        return None if offered and not kept else kept


class Releases:
    """The rule of every owner, made when first needed."""

    def __init__(self, hospital: Hospital, demand: Demand) -> None:
        self._hospital, self._demand = hospital, demand
        self._made: dict[tuple[str, int, tuple[int, ...]], Release] = {}

    def of(self, blocks: list[WeeklyBlock]) -> Release:
        key = (name_key(blocks[0].owner), blocks[0].weekday, tuple(block.minutes for block in blocks))
        if key not in self._made:
            self._made[key] = Release(self._hospital, self._demand, blocks)
        return self._made[key]


@lru_cache(maxsize=1024)
def _plan(demand: OwnerDemand, capacity: int, ratio: float, slots: Slots) -> CasePlan:
    days = len(demand.rates)
    return case_plan(
        Block(
            capacity=capacity,
            primary=(Arrivals(0), *map(Arrivals, demand.rates[::-1], demand.variances[::-1])),
            deferral_cost=(0.0, *[limits.DEFAULT_DEFERRAL_COST] * days),
            blocking_cost=(0.0, *[limits.DEFAULT_DEFERRAL_COST * ratio] * days),
            idle_cost=limits.DEFAULT_IDLE_COST,
            earlier=Arrivals(demand.booked_earlier),
            lengths=demand.lengths.in_slots(slots),
        )
    )
