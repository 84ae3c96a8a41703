"""A scenario as the engine reads it. Time is in slots, and tuples are indexed by days before surgery."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

from sdssp.planner.model.demand import Arrivals, OwnerDemand
from sdssp.planner.model.lengths import CaseLengths, Slots

ONE_SLOT = (0.0, 1.0)


def slot_chances(lengths: CaseLengths | None, slots: Slots | None) -> tuple[float, ...]:
    """P[a case takes k slots], from k = 0. Without `slots`, cases are counted and each takes one."""
    return lengths.in_slots(slots) if lengths and slots else ONE_SLOT


def mean_slots(chances: Sequence[float]) -> float:
    """The average slots of a case, from the chance of each length."""
    return sum(slots * chance for slots, chance in enumerate(chances))


@dataclass(frozen=True)
class Block:
    """One room on one surgery date. Index 0, the day of surgery, has no arrivals and no costs."""

    capacity: int
    primary: tuple[Arrivals, ...]
    deferral_cost: tuple[float, ...]
    blocking_cost: tuple[float, ...]
    idle_cost: float
    earlier: Arrivals
    protect_until: int | None = None
    lengths: tuple[float, ...] = ONE_SLOT
    guard: float | None = None  # the highest chance of the owner needing time that is offered early
    guard_until: int = 0  # the release day, from which the guard no longer holds
    last_day: int = 0  # from this day on, all open time is offered

    @classmethod
    def of(cls, demand: OwnerDemand, slots: Slots | None, **terms: Any) -> Self:
        """A block with this owner's demand. `terms` are its other fields."""
        lengths = slot_chances(demand.lengths, slots)
        return cls(primary=demand.daily, earlier=demand.earlier, lengths=lengths, **terms)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # Blocks are the keys of the engine's caches, and are looked up far more often than built.
        return hash((self.capacity, self.primary, self.blocking_cost, self.lengths))

    @property
    def days(self) -> int:
        """The number of days planned before surgery."""
        return len(self.primary) - 1

    def is_protected(self, day: int) -> bool:
        """Whether a promise to the owner rules out any release on this day."""
        return self.protect_until is not None and day > max(self.protect_until, self.last_day)

    def scaled(self, factor: float) -> "Block":
        """With `factor` times the owner's demand."""
        primary = tuple(day.scaled(factor) for day in self.primary)
        return replace(self, primary=primary, earlier=self.earlier.scaled(factor))

    def holds_all(self, day: int) -> bool:
        """Whether nothing is released: the room is protected, or waiting is free."""
        return self.is_protected(day) or self.deferral_cost[day] == 0


@lru_cache(maxsize=1024)
def shared(block: Block) -> Block:
    """The first block seen that equals this one. Caches then find it without comparing every day's demand."""
    return block


@dataclass(frozen=True)
class Suite:
    """The blocks of one surgery date, and the request queue that they share."""

    blocks: tuple[Block, ...]
    secondary: tuple[Arrivals, ...]
    secondary_lengths: tuple[float, ...] = ONE_SLOT
    whole_cases: bool = False

    @property
    def days(self) -> int:
        """The number of days planned before surgery."""
        return self.blocks[0].days

    @property
    def deferral_cost(self) -> tuple[float, ...]:
        """The cost of a day's waiting, by days before surgery. All rooms share it."""
        return self.blocks[0].deferral_cost

    @property
    def rule_only(self) -> bool:
        """Whether a guard or an early last decision day overrides the costs, and so the exact solver."""
        return any(block.guard is not None or block.last_day for block in self.blocks)

    @property
    def idle_costs_differ(self) -> bool:
        """Whether an unused slot costs more in some rooms than in others."""
        return len({block.idle_cost for block in self.blocks}) > 1

    @property
    def capacities(self) -> tuple[int, ...]:
        """Each room's slots."""
        return tuple(block.capacity for block in self.blocks)

    def with_ratio(self, ratio: float) -> "Suite":
        """The same suite, where a day's waiting costs 1 and a blocked case `ratio`."""
        deferral, blocking = (0.0,) + (1.0,) * self.days, (0.0,) + (ratio,) * self.days
        blocks = (replace(block, deferral_cost=deferral, blocking_cost=blocking) for block in self.blocks)
        return replace(self, blocks=tuple(blocks))

    def without_promises(self) -> "Suite":
        """The same suite, with no room protected."""
        return replace(self, blocks=tuple(replace(block, protect_until=None) for block in self.blocks))

    def from_day(self, day: int) -> "Suite":
        """The same suite without the days before `day`."""
        blocks = tuple(replace(block, primary=block.primary[: day + 1]) for block in self.blocks)
        return replace(self, blocks=blocks, secondary=self.secondary[: day + 1])
