"""How the hospital runs its rooms: what its history shows, and what a person has entered, which wins."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import name_key


class Kind(Enum):
    """What a habit is about. The values are stored."""

    TURNOVER = "turnover"  # minutes from one case's end to the next's start
    RUNS_TO_THE_END = "runs_to_the_end"  # 1 if a block's last case needs no turnover after it
    OVERLAP = "overlap"  # minutes by which a surgeon's cases in two rooms may overlap
    TO_FOLLOW = "to_follow"  # 1 if most lists say "to follow". Only an entered 0 stops that counting.
    ONE_START = "one_start"  # 1 if a start that is repeated down a room's list means one after another


class Scope(NamedTuple):
    """Where a habit holds. An empty name means any."""

    site: str = ""
    room: str = ""
    service: str = ""
    surgeon: str = ""

    @property
    def key(self) -> "Scope":
        """The same however its names are spelt."""
        return Scope(*map(name_key, self))

    def with_wider(self) -> list["Scope"]:
        """This scope and those that contain it, the narrowest first."""
        if self.surgeon:
            return [self]
        places = [Scope(room=self.room), Scope(site=self.site)] if self.room else [Scope(site=self.site)]
        places = [place for place in places if any(place)] + [EVERYWHERE]
        for_service = [place._replace(service=self.service) for place in places] if self.service else []
        return for_service + places


EVERYWHERE = Scope()


@dataclass(frozen=True)
class Habit:
    """One value, with its evidence if it was learned: it was `seen` so often, `out_of` so many."""

    kind: Kind
    value: int
    scope: Scope = EVERYWHERE
    seen: int = 0
    out_of: int = 0
    from_actual_times: bool = False  # and not from booked ones

    def __post_init__(self) -> None:
        if not 0 <= self.value <= limits.MAX_CASE_MINUTES:
            raise InputError(
                f"The {self.kind.value} is out of range. Enter 0 to {limits.MAX_CASE_MINUTES:,} minutes."
            )

    @property
    def key(self) -> tuple[Kind, Scope]:
        """What it is the value of."""
        return self.kind, self.scope.key


@dataclass(frozen=True)
class Habits:
    """All the hospital's habits. Stored as JSON, so keep the names."""

    learned: tuple[Habit, ...] = ()
    entered: tuple[Habit, ...] = ()
    closed_dates: tuple[date, ...] = ()  # on which nearly nothing ran. They are only offered as holidays.
    learned_on: date | None = None
    cases: int = 0  # that they were learned from
    reviewed: bool = False  # someone has looked over what was learned

    def value(self, kind: Kind, scope: Scope, for_all: int | None = None) -> int | None:
        """The narrowest entered value that holds there, or else `for_all`, or the narrowest learned one."""
        entered = self.entered_value(kind, scope)
        if entered is not None:
            return entered
        return _narrowest(self._learned, kind, scope) if for_all is None else for_all

    def entered_value(self, kind: Kind, scope: Scope) -> int | None:
        """The narrowest entered value that holds there."""
        return _narrowest(self._entered, kind, scope)

    @property
    def values(self) -> tuple[object, ...]:
        """All that was learned and entered, without its evidence, for comparing."""
        return self._learned, self._entered, self.closed_dates

    def with_entered(self, new: Iterable[Habit]) -> "Habits":
        """Add these entered values, each in place of any earlier one for the same thing."""
        entered = {habit.key: habit for habit in (*self.entered, *new)}
        return replace(self, entered=tuple(entered.values()))

    @cached_property
    def _entered(self) -> dict[tuple[Kind, Scope], int]:
        return {habit.key: habit.value for habit in self.entered}

    @cached_property
    def _learned(self) -> dict[tuple[Kind, Scope], int]:
        return {habit.key: habit.value for habit in self.learned}


def _narrowest(values: dict[tuple[Kind, Scope], int], kind: Kind, scope: Scope) -> int | None:
    if values:
        for wider in scope.key.with_wider():
            if (kind, wider) in values:
                return values[kind, wider]
    return None
