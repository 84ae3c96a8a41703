"""How made-up surgeons and services book, and the requests that come of it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

import numpy as np

from sdssp.common.clock import without
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital

LONGEST_LEAD = 60  # working days
OVERBOOKS = 0.15  # the chance that an office asks for a case that its surgeon's day cannot hold


class Procedure(NamedTuple):
    """A kind of case, with its typical length."""

    name: str
    minutes: float
    needs: tuple[str, ...] = ()
    weight: float = 1  # how common it is


@dataclass(frozen=True)
class Habit:
    """How one surgeon or service books. Days are working days, and figures are means."""

    minutes: float
    days_ahead: float  # in its own blocks
    share_used: float
    without_block: float  # requests for each date on which it has no block
    spread: float = 0.3  # of the logarithm of the minutes
    guest_days_ahead: float = 6  # on dates without a block
    steadiness: int = 1  # the higher, the fewer book much earlier or later than the mean
    procedures: tuple[Procedure, ...] = ()
    cancelled: float = 0  # shares of its cases
    moved: float = 0


def requests(
    hospital: Hospital,
    habits: Mapping[str, Habit],
    first: date,
    last: date,
    seed: int,
    other_dates: float = 0.4,
) -> list[Case]:
    """Every case that is ever asked for on these surgery dates, with no room yet, in the order of booking.

    `habits` are by surgeon or by service. A case has its last date, and the dates of any move or cancellation
    that lie ahead of it. The share `other_dates` of surgeons' cases has two other acceptable dates, and
    changing that share changes nothing else.
    """
    offices = Offices(hospital, habits, seed)
    days = (first + timedelta(step) for step in range((last - first).days + 1))
    cases = [case for day in days for case in offices.cases_for(day, other_dates)]
    cases.sort(key=lambda case: case.requested_on)
    return [case._replace(case_id=f"S{number}") for number, case in enumerate(cases, 1001)]


class Offices:
    """The surgeons' or services' offices, which ask for cases."""

    def __init__(self, hospital: Hospital, habits: Mapping[str, Habit], seed: int) -> None:
        self.hospital, self.habits = hospital, habits
        self.random, self.chance = np.random.default_rng(seed), Random(seed)
        self.samples: dict[str, Case] = {}  # a case of each, to fill in
        for name in habits:
            who = hospital.surgeon(name)
            sample = Case("", date.min, who.service if who else name, 0)
            self.samples[name] = sample._replace(surgeon=name, group=who.group) if who else sample
        self._free: dict[date, dict[str, int]] = {}

    def free_minutes(self, day: date) -> dict[str, int]:
        """The minutes in which each surgeon or service could operate, while the rooms are open."""
        if day not in self._free:
            blocks = self.hospital.blocks_on(day)
            hours = (
                [(min(block.start for block in blocks), max(block.end for block in blocks))] if blocks else []
            )
            self._free[day] = {}
            for name in self.habits:
                surgeon = self.hospital.surgeon(name)
                free = without(hours, surgeon.unavailable_on(day) if surgeon else ())
                self._free[day][name] = sum(end - start for start, end in free)
        return self._free[day]

    def own_minutes(self, day: date) -> dict[str, float]:
        """The block minutes of each: its first owner's, shared with the others who have no better claim."""
        owned: dict[str, int] = defaultdict(int)
        for block in self.hospital.blocks_on(day):
            owned[name_key(block.owner)] += block.minutes
        claims = {
            name: next((owner for owner in self.hospital.owners_of(sample) if owner in owned), None)
            for name, sample in self.samples.items()
            if self.free_minutes(day)[name]
        }
        sharers = Counter(claims.values())
        return {name: owned[owner] / sharers[owner] if owner else 0 for name, owner in claims.items()}

    def cases_for(self, day: date, other_dates: float) -> Iterator[Case]:
        """The cases that are ever asked for on one surgery date."""
        random, turnover = self.random, self.hospital.turnover_in()
        before = self.hospital.calendar.date_of(np.arange(2 * LONGEST_LEAD + 1), np.datetime64(day)).tolist()
        for name, owned in self.own_minutes(day).items():
            habit, sample, left = self.habits[name], self.samples[name], self.free_minutes(day)[name]
            expected = habit.share_used * owned / (habit.minutes + turnover)
            for _ in range(random.poisson(expected or habit.without_block)):
                procedure = self._procedure(habit)
                minutes = procedure.minutes * math.exp(habit.spread * random.standard_normal())
                ahead = self._lead(habit, in_own_block=bool(expected))
                case = sample._replace(
                    surgery_date=day,
                    minutes=max(15, 5 * round(minutes / 5)),
                    priority="1" if random.random() < 0.1 else "2",
                    booked_on=before[ahead],
                    procedure=procedure.name,
                    needs=procedure.needs,
                )
                if not case.surgeon:
                    yield self._with_changes(case, name, before, ahead)
                elif case.minutes + turnover <= left or self.chance.random() < OVERBOOKS:
                    case = self._with_changes(case, name, before, ahead)
                    left -= 0 if case.cancelled else case.minutes + turnover
                    yield self._with_other_dates(case, other_dates)

    def _procedure(self, habit: Habit) -> Procedure:
        if not habit.procedures:
            return Procedure("", habit.minutes)
        return self.chance.choices(habit.procedures, [procedure.weight for procedure in habit.procedures])[0]

    def _lead(self, habit: Habit, in_own_block: bool) -> int:
        least, mean = (1, habit.days_ahead) if in_own_block else (2, habit.guest_days_ahead)
        chance = 1 / (1 + max(0, mean - least) / habit.steadiness)
        more = sum(self.random.geometric(chance) - 1 for _ in range(habit.steadiness))
        return min(LONGEST_LEAD, least + int(more))

    def _with_changes(self, case: Case, name: str, before: list[date], ahead: int) -> Case:
        """`before[ahead]` is the day on which the case comes to its last date."""
        habit, chance, day = self.habits[name], self.chance, case.surgery_date
        if chance.random() < habit.moved:
            near = (day + timedelta(weeks=weeks) for weeks in (-3, -2, -1, 1, 2))
            others = [other for other in near if before[ahead] < other and self.free_minutes(other)[name]]
            if others:
                booked_on = before[ahead + chance.randint(1, 10)]
                case = case._replace(
                    booked_on=booked_on, moved_on=before[ahead], original_date=chance.choice(others)
                )
        if chance.random() < habit.cancelled:  # more often near surgery
            case = case._replace(cancelled=True, cancelled_on=before[int(ahead * chance.random() ** 2)])
        return case

    def _with_other_dates(self, case: Case, share: float) -> Case:
        """Any two in the next three weeks on which the surgeon could operate."""
        later = (case.surgery_date + timedelta(days) for days in range(1, 22))
        free = [day for day in later if day != case.original_date and self.free_minutes(day)[case.surgeon]]
        dates = tuple(sorted(self.chance.sample(free, min(2, len(free)))))
        return case._replace(other_dates=dates) if self.chance.random() < share else case
