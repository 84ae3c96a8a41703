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
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital

LONGEST_LEAD = 60  # working days
URGENT_SHARE = 0.1  # of the cases, which get the first priority
UNEQUIPPED_WEIGHT = 0.1  # how much rarer a procedure is on a date when the surgeon's own rooms cannot take it
MOVES = (-3, -2, -1, 1, 2)  # the weeks from a moved case's last date to its first


class Procedure(NamedTuple):
    """A kind of case, with its typical length."""

    name: str
    minutes: float
    needs: tuple[str, ...] = ()
    weight: float = 1  # how common it is
    sites: tuple[str, ...] = ()  # at which it is done, in a hospital that has several
    surgeons: int = 1  # with 2, a colleague joins in if one is free


@dataclass(frozen=True)
class Habit:
    """How one surgeon or service books. Days are working days, and figures are means."""

    minutes: float
    days_ahead: float  # in its own blocks
    share_used: float  # of its blocks, that it would like to fill. It stops once its day is full.
    without_block: float  # requests for each date on which it has no block
    spread: float = 0.3  # of the logarithm of the minutes
    guest_days_ahead: float = 6  # on dates without a block
    steadiness: int = 1  # the higher, the fewer book much earlier or later than the mean
    procedures: tuple[Procedure, ...] = ()
    cancelled: float = 0  # shares of its cases
    moved: float = 0
    overbooks: float = 0.15  # the chance that a surgeon's office asks for a case that its day cannot hold
    keeps_to_block: bool = False  # its day is full once its blocks are
    pace: float = 1  # actual over booked minutes
    workloads: tuple[
        tuple[date, float], ...
    ] = ()  # its share of the usual work, between which it moves evenly

    def workload_on(self, day: date) -> float:
        """Its work on that date, as a share of the usual."""
        if not self.workloads:
            return 1
        days = [turn.toordinal() for turn, _ in self.workloads]
        return float(np.interp(day.toordinal(), days, [share for _, share in self.workloads]))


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
    offices = Offices(hospital, habits, seed, other_dates)
    cases: list[Case] = []
    for step in range((last - first).days + 1):
        cases += offices.cases_for(first + timedelta(step))
    cases.sort(key=lambda case: case.booked_on or date.min)
    return [Case(f"S{number}", *case[1:]) for number, case in enumerate(cases, 1001)]


class Offices:
    """The surgeons' or services' offices, which ask for cases."""

    def __init__(
        self, hospital: Hospital, habits: Mapping[str, Habit], seed: int, other_dates: float = 0
    ) -> None:
        self.hospital, self.habits = hospital, habits
        self._other_dates = other_dates
        self._counts, self._random = np.random.default_rng(seed), Random(seed)
        self._samples: dict[str, Case] = {}  # a case of each office, which says whose it is
        for name in habits:
            surgeon = hospital.surgeon(name)
            if surgeon:
                self._samples[name] = Case(
                    "", date.min, surgeon.service, 0, surgeon=name, group=surgeon.group
                )
            else:
                self._samples[name] = Case("", date.min, name, 0)
        self._free: dict[date, dict[str, int]] = {}
        self._later: dict[date, list[tuple[date, dict[str, int]]]] = {}
        self._asked_for: Counter[tuple[date, str] | None] = Counter()  # minutes, by date and owner
        self._menus: dict[tuple[str, tuple[str, ...]], list[Procedure]] = {}

    def free_minutes(self, day: date) -> dict[str, int]:
        """The minutes in which each surgeon or service could operate, while the rooms are open."""
        if day not in self._free:
            blocks = self.hospital.blocks_on(day)
            self._free[day] = dict.fromkeys(self.habits, 0)
            if blocks:
                hours = min(block.start for block in blocks), max(block.end for block in blocks)
                for name in self.habits:
                    surgeon = self.hospital.surgeon(name)
                    free = without([hours], surgeon.unavailable_on(day) if surgeon else ())
                    self._free[day][name] = sum(end - start for start, end in free)
        return self._free[day]

    def own_minutes(self, day: date) -> dict[str, float]:
        """The block minutes of each that can operate on that date."""
        return {name: minutes for name, (_, minutes) in self._own_blocks(day).items()}

    def _own_blocks(self, day: date) -> dict[str, tuple[list[WeeklyBlock], float]]:
        """Each one's first owner's blocks, and its share of them among those with no better claim."""
        blocks_of = defaultdict(list)
        for block in self.hospital.blocks_on(day):
            blocks_of[block.owner_key].append(block)
        claims = {}
        for name, minutes in self.free_minutes(day).items():
            if minutes:
                owners = [
                    owner for owner in self.hospital.owners_of(self._samples[name]) if owner in blocks_of
                ]
                claims[name] = owners[0] if owners else ""
        sharers = Counter(claims.values())
        own = {}
        for name, owner in claims.items():
            blocks = blocks_of[owner] if owner else []
            own[name] = blocks, sum(block.minutes for block in blocks) / sharers[owner]
        return own

    def cases_for(self, day: date) -> Iterator[Case]:
        """The cases that are ever asked for on one surgery date."""
        own = self._own_blocks(day)
        if not own:
            return
        calendar = self.hospital.calendar
        earlier_days = calendar.date_of(np.arange(2 * LONGEST_LEAD + 1), np.datetime64(day)).tolist()
        spare = [name for name, (blocks, _) in own.items() if not blocks]
        for name, (blocks, minutes) in own.items():
            for case in self._list_of(name, day, blocks, minutes, earlier_days):
                yield self._with_colleague(case, spare)

    def _list_of(
        self, name: str, day: date, blocks: list[WeeklyBlock], own_minutes: float, earlier_days: list[date]
    ) -> Iterator[Case]:
        """One office's cases for a date, all at one site. A surgeon's stop once their day is full."""
        habit, sample, random = self.habits[name], self._samples[name], self._random
        rooms = tuple(block.room for block in blocks)
        turnover = self.hospital.turnover_in(rooms[0] if rooms else "")
        usual_number = habit.share_used * own_minutes / (habit.minutes + turnover)
        number = self._counts.poisson(habit.workload_on(day) * (usual_number or habit.without_block))
        if not number:
            return
        site, menu = self._site_and_menu(name, rooms)
        left = self.free_minutes(day)[name]
        block_key = (day, blocks[0].owner) if blocks and habit.keeps_to_block else None
        if block_key:
            left = min(left, sum(block.minutes for block in blocks) - self._asked_for[block_key])
            left += turnover  # the last case needs none
        if len(set(rooms)) > 1 and self.hospital.overlap_of(name):
            turnover = -self.hospital.overlap_of(name)
        for procedure in random.choices(menu, [procedure.weight for procedure in menu], k=number):
            minutes = max(15, 5 * round(procedure.minutes * math.exp(random.gauss(0, habit.spread)) / 5))
            if sample.surgeon and minutes + turnover > left and random.random() > habit.overbooks:
                continue
            ahead = self._days_ahead(habit, in_own_block=bool(usual_number))
            case = Case(
                "",
                day,
                sample.service,
                minutes,
                surgeon=sample.surgeon,
                priority="1" if random.random() < URGENT_SHARE else "2",
                booked_on=earlier_days[ahead],
                procedure=procedure.name,
                group=sample.group,
                needs=procedure.needs,
                site=site,
            )
            case = self._with_changes(case, name, earlier_days, ahead)
            if not case.cancelled:
                left -= minutes + turnover
                self._asked_for[block_key] += minutes + turnover
            yield self._with_other_dates(case) if case.surgeon else case

    def _site_and_menu(self, name: str, rooms: tuple[str, ...]) -> tuple[str, list[Procedure]]:
        """Where the office works on a date when these rooms are its own, and what it may ask for there."""
        habit = self.habits[name]
        procedures = habit.procedures or (Procedure("", habit.minutes),)
        site = self.hospital.site_of(rooms[0]) if rooms else ""
        if not rooms and procedures[0].sites:
            (procedure,) = self._random.choices(procedures, [procedure.weight for procedure in procedures])
            site = self._random.choice(procedure.sites)
        key = name, (site, *rooms)
        if key not in self._menus:
            self._menus[key] = []
            for procedure in procedures:
                if rooms and all(self.hospital.room_setup.lacking(room, procedure.needs) for room in rooms):
                    procedure = procedure._replace(weight=UNEQUIPPED_WEIGHT * procedure.weight)
                if not procedure.sites or site in procedure.sites:
                    self._menus[key].append(procedure)
        return site, self._menus[key]

    def _days_ahead(self, habit: Habit, in_own_block: bool) -> int:
        least, mean = (1, habit.days_ahead) if in_own_block else (2, habit.guest_days_ahead)
        chance = 1 / (1 + max(0, mean - least) / habit.steadiness)
        return min(LONGEST_LEAD, least + int(self._counts.negative_binomial(habit.steadiness, chance)))

    def _with_changes(self, case: Case, name: str, earlier_days: list[date], ahead: int) -> Case:
        """The case, perhaps moved or cancelled. It comes to its last date so many working days `ahead`."""
        habit, random, arrives = self.habits[name], self._random, earlier_days[ahead]
        if random.random() < habit.moved:
            near = [case.surgery_date + timedelta(weeks=weeks) for weeks in MOVES]
            possible = [day for day in near if arrives < day and self.free_minutes(day)[name]]
            if possible:
                booked_on = earlier_days[ahead + random.randint(1, 10)]
                case = case._replace(
                    booked_on=booked_on, moved_on=arrives, original_date=random.choice(possible)
                )
        if random.random() < habit.cancelled:  # more often near surgery
            case = case._replace(cancelled=True, cancelled_on=earlier_days[int(ahead * random.random() ** 2)])
        return case

    def _with_other_dates(self, case: Case) -> Case:
        """The case, perhaps with two dates of the next three weeks on which its surgeon could operate."""
        chance, first, second = self._random.random(), self._random.random(), self._random.random()
        if chance >= self._other_dates:
            return case
        free = []
        for day, free_minutes in self._three_weeks_after(case.surgery_date):
            if free_minutes[case.surgeon] and day != case.original_date:
                free.append(day)
        dates = [free.pop(int(draw * len(free))) for draw in (first, second) if free]
        return case._replace(other_dates=tuple(sorted(dates)))

    def _three_weeks_after(self, day: date) -> list[tuple[date, dict[str, int]]]:
        """Each of those dates with its free minutes."""
        if day not in self._later:
            later = [day + timedelta(days) for days in range(1, 22)]
            self._later[day] = [(other, self.free_minutes(other)) for other in later]
        return self._later[day]

    def _with_colleague(self, case: Case, spare: list[str]) -> Case:
        """The case with a second surgeon, if it calls for one and one of its service has no list that day."""
        procedures = self.habits[case.surgeon].procedures if case.surgeon else ()
        if case.moved_on or not any(kind.name == case.procedure and kind.surgeons > 1 for kind in procedures):
            return case
        for name in spare:
            if name != case.surgeon and self._samples[name].service == case.service:
                return case._replace(other_surgeons=(name,))
        return case
