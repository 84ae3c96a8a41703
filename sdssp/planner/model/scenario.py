"""The scenario: rooms, demand and costs for one surgery date, under the names of the scenario file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, StrictInt, ValidationError, model_validator

from sdssp.common import limits
from sdssp.planner.model.block import Block, Suite, shared, slot_chances
from sdssp.planner.model.demand import Arrivals, OwnerDemand
from sdssp.planner.model.fields import (
    Amount,
    Capacity,
    CaseMinutes,
    Chance,
    Checked,
    Cost,
    Costs,
    Day,
    Distributions,
    Minutes,
    Name,
    Rates,
    SlotMinutes,
    Variances,
    each_day,
)
from sdssp.planner.model.lengths import CaseLengths, Slots
from sdssp.planner.model.scenario_faults import as_error, explain, find_mismatches

FORMAT = 1


class Room(Checked):
    """One block of a scenario. docs/reference.md explains the keys."""

    name: Name
    owner: Name | None = None
    capacity: Capacity | None = None
    block_minutes: Annotated[Amount, Field(ge=1)] | None = None
    case_lengths: CaseLengths | None = None
    primary_rate: Rates | None = None
    primary_variance: Variances | None = None
    primary_distribution: Distributions | None = None
    booked_earlier: Annotated[Amount, Field(le=limits.MAX_BOOKED_EARLIER)] = 0
    booked_earlier_variance: Amount | None = None
    blocking_cost: Costs
    idle_cost: Cost
    release_day: Day | None = None
    protect_until: Day | None = None
    guard: Chance | None = None


class Scenario(Checked):
    """One surgery date: its rooms, their shared queue, and the costs."""

    format: Literal[1] = 1
    name: Name = "Scenario"
    days_before: Annotated[tuple[Day, ...], Field(min_length=1, max_length=limits.MAX_DAYS)]
    secondary_rate: Rates | None = None
    secondary_variance: Variances | None = None
    secondary_distribution: Distributions | None = None
    secondary_assumed: StrictBool = False
    deferral_cost: Costs
    unit: Literal["cases", "minutes"] = "cases"
    case_minutes: CaseMinutes | None = None
    slot_minutes: SlotMinutes = limits.DEFAULT_SLOT_MINUTES
    turnover_minutes: Minutes = limits.DEFAULT_TURNOVER_MINUTES
    secondary_lengths: CaseLengths | None = None
    last_decision_day: Day = 0
    dates_a_year: Annotated[StrictInt, Field(ge=1, le=limits.MAX_DATES_A_YEAR)] = limits.DEFAULT_DATES_A_YEAR
    rooms: Annotated[tuple[Room, ...], Field(min_length=1, max_length=limits.MAX_ROOMS)]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if mismatches := list(find_mismatches(self)):
            raise as_error(mismatches)
        return self

    @classmethod
    def from_dict(cls, content: dict[str, Any]) -> Self:
        """The scenario with these keys of the scenario file, or an InputError that names field and day."""
        try:
            return cls.model_validate(content)
        except ValidationError as error:
            raise explain(error, content) from None

    def to_dict(self) -> dict[str, Any]:
        """The keys of the scenario file, without those that have their defaults."""
        return {"format": FORMAT, "name": self.name} | self.model_dump(mode="json", exclude_defaults=True)

    def changed(self, **keys: Any) -> Self:
        """A copy with these keys replaced, checked again."""
        return self.from_dict(self.to_dict() | keys)

    def with_rooms_changed(self, **keys: Any) -> Self:
        """A copy with these keys replaced in every room."""
        return self.changed(rooms=[room | keys for room in self.to_dict()["rooms"]])

    def with_ratio(self, ratio: float) -> Self:
        """The same demand, where one blocked case is as bad as `ratio` days of waiting."""
        return self.with_rooms_changed(blocking_cost=ratio).changed(
            deferral_cost=limits.DEFAULT_DEFERRAL_COST
        )

    def room_alone(self, index: int) -> Self:
        """One room with the whole queue."""
        return self.model_copy(update={"rooms": (self.rooms[index],)})

    @property
    def days(self) -> int:
        """The number of days planned before surgery."""
        return len(self.days_before)

    @property
    def in_minutes(self) -> bool:
        """Whether cases have lengths, and are not merely counted."""
        return self.unit == "minutes"

    @property
    def slots(self) -> Slots:
        """How its minutes become slots."""
        return Slots(self.slot_minutes, self.turnover_minutes)

    @property
    def ratio(self) -> float | None:
        """Blocking cost over deferral cost, if each is the same on all days and in all rooms."""
        deferral = set(each_day(self.deferral_cost, 1))
        blocking: set[float] = set()
        for room in self.rooms:
            blocking.update(each_day(room.blocking_cost, 1))
        if len(deferral) > 1 or len(blocking) > 1 or deferral == {0}:
            return None
        return blocking.pop() / deferral.pop()

    def demand_of(self, room: Room) -> OwnerDemand:
        """What a room's owner books."""
        daily = self._arrivals(room.primary_rate, room.primary_variance, room.primary_distribution)
        earlier = Arrivals(room.booked_earlier, room.booked_earlier_variance or 0)
        return OwnerDemand(daily, earlier, room.case_lengths)

    def suite(self) -> Suite:
        """The scenario as the engine reads it."""
        slots = self.slots if self.in_minutes else None
        secondary = self._arrivals(self.secondary_rate, self.secondary_variance, self.secondary_distribution)
        blocks = tuple(shared(self._block(room, slots)) for room in self.rooms)
        return Suite(blocks, secondary, slot_chances(self.secondary_lengths, slots), self.in_minutes)

    def _block(self, room: Room, slots: Slots | None) -> Block:
        return Block.of(
            self.demand_of(room),
            slots,
            capacity=slots.in_time(room.block_minutes or 0) if slots else room.capacity or 0,
            deferral_cost=self._by_day(self.deferral_cost),
            blocking_cost=self._by_day(room.blocking_cost),
            idle_cost=room.idle_cost,
            protect_until=room.protect_until,
            guard=room.guard,
            # Left at 0 without a guard, so that a change of release day keeps the engine's cached work.
            guard_until=0 if room.guard is None else room.release_day or 0,
            last_day=self.last_decision_day,
        )

    def _by_day(self, figure: Rates | None) -> tuple[float, ...]:
        return (0.0, *reversed(each_day(figure or 0.0, self.days)))

    def _arrivals(
        self, rate: Rates | None, variance: Variances | None, listed: Distributions | None
    ) -> tuple[Arrivals, ...]:
        if listed is None:
            return tuple(map(Arrivals, self._by_day(rate), self._by_day(variance)))
        daily = []
        for chances in (1.0,), *reversed(listed):  # nothing is booked on day 0
            mean = sum(count * chance for count, chance in enumerate(chances)) / sum(chances)
            daily.append(Arrivals(mean, listed=chances))
        return tuple(daily)
