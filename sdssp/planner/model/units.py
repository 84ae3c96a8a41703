"""The engine counts slots. People count cases or hours."""

from dataclasses import dataclass
from typing import Self

from sdssp.planner.model.block import mean_slots
from sdssp.planner.model.scenario import Scenario


@dataclass(frozen=True)
class TimeUnit:
    """The unit in which a scenario's time is shown."""

    slot_minutes: float | None = None  # None where time is counted in cases
    case_slots: float = 1  # the average queued case

    @classmethod
    def of_outcomes(cls, scenario: Scenario) -> Self:
        """The unit of a comparison's figures."""
        if not scenario.in_minutes or scenario.secondary_lengths is None:
            return cls()
        return cls(scenario.slot_minutes, mean_slots(scenario.secondary_lengths.in_slots(scenario.slots)))

    @classmethod
    def of_reserved_time(cls, scenario: Scenario) -> Self:
        """The unit of thresholds: hours also where cases are counted, once a case length is given."""
        return cls(scenario.slot_minutes if scenario.in_minutes else scenario.case_minutes)

    @property
    def name(self) -> str:
        """What people count in."""
        return "hours" if self.slot_minutes else "cases"

    def time(self, slots: float) -> float:
        """So many slots, in this unit."""
        return slots * self.slot_minutes / 60 if self.slot_minutes else slots

    def days(self, slot_days: float) -> float:
        """Waiting, as days of one average queued case."""
        return slot_days / self.case_slots
