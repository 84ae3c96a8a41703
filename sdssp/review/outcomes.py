"""A replay of many dates under one set of policies, counted by week and by owner."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from sdssp.common.cores import Cores
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import URGENT
from sdssp.hospital.case import Case
from sdssp.hospital.policy import Policy
from sdssp.review.bookings import Bookings, bookings_of
from sdssp.review.overrun import usual_overrun
from sdssp.review.period import Past, Period, week_of
from sdssp.review.queues import Loan, Outcome, Outcomes, OwnerPolicies, Queues


@dataclass
class Tally:
    """A replay's counts for a week or an owner. An owner's cases are those whose demand counts for it."""

    cases: int = 0
    minutes: int = 0  # of those with a room
    queued: int = 0
    days_waited: int = 0
    unplaced: int = 0
    as_guests: int = 0  # placed outside their own blocks
    displaced: int = 0
    lent_minutes: int = 0  # to guests
    lent_early_minutes: int = 0  # ahead of the release day, and so asked for
    expected_displaced: float = 0  # the sum, over its guests, of the chance that it needed their time

    def add(self, other: "Tally") -> None:
        """Add another's figures to these."""
        for name in _FIGURES:
            setattr(self, name, getattr(self, name) + getattr(other, name))


_FIGURES = [figure.name for figure in fields(Tally)]


def summed(tallies: Iterable[Tally]) -> Tally:
    """The sum of these tallies."""
    whole = Tally()
    for tally in tallies:
        whole.add(tally)
    return whole


@dataclass
class Run:
    """The result of replaying a period under one policy for each owner. It holds no case."""

    policies: dict[str, Policy]
    weeks: dict[date, Tally]
    owners: dict[str, Tally]  # a case with no block of its own counts for its service
    displaced_on: dict[str, list[date]] = field(default_factory=dict)  # by owner
    first_lent: dict[str, int] = field(default_factory=dict)  # the most days ahead that a guest was placed

    @cached_property
    def total(self) -> Tally:
        """The figures of all its weeks together."""
        return summed(self.weeks.values())


class Displaced(NamedTuple):
    """A case that would have fitted its own block on arrival, but for guests."""

    case: Case  # as it really ended
    owner: str
    came: int  # working days before surgery
    days_waited: int
    room: str  # that the replay found for it in the end, if any


class Replay:
    """A period's bookings, ready to be replayed under any policies."""

    def __init__(self, past: Past, period: Period, demand: Demand, cores: Cores | None = None) -> None:
        self.hospital = replace(past.hospital, asks=())  # every ask is granted
        self.demand = demand
        self.dates, self.left_out = bookings_of(past, period)
        self.overrun = usual_overrun(self.hospital, self.dates)
        self.scheduled_days = dict.fromkeys(self.hospital.owners, 0)  # each owner's earliest release
        for block in self.hospital.blocks:
            if block.has_owner:
                self.scheduled_days[block.owner] = max(self.scheduled_days[block.owner], block.release_day)
        self.block_minutes = defaultdict[date, int](int)  # by week, without time for urgent cases

        # What no policy changes.
        self._weeks = defaultdict[date, Tally](Tally)
        self._owners = defaultdict[str, Tally](Tally)
        self.owner_of: dict[str, str] = {}  # by a case's key
        for bookings in self.dates:
            self._count_cases(bookings)

        # Dates replay independently. They are dealt out by weekday, so that each core has as many busy ones.
        cores = cores or Cores()
        dates = sorted(self.dates, key=lambda bookings: bookings.date.weekday())
        hands = [dates[core :: cores.count] for core in range(cores.count)]
        self.queues = cores.share([Queues(self.hospital, demand, hand, self.overrun) for hand in hands])

    def run(self, policies: OwnerPolicies) -> Run:
        """Replay every date under these policies."""
        return self.run_each([policies])[0]

    def run_each(self, sets: Sequence[OwnerPolicies]) -> list[Run]:
        """Replay every date under each set of policies."""
        outcomes: list[Outcomes] = [{} for _ in sets]
        for of_core in self.queues.call(Queues.outcomes, sets):
            for whole, part in zip(outcomes, of_core, strict=True):
                whole.update(part)
        return list(map(self._counted, sets, outcomes))

    def displaced(self, policies: OwnerPolicies, dates: Container[date]) -> Iterator[Displaced]:
        """The cases that these policies displace on these dates."""
        chosen = [bookings for bookings in self.dates if bookings.date in dates]
        (outcomes,) = Queues(self.hospital, self.demand, chosen, self.overrun).outcomes([policies])
        for bookings in chosen:
            for outcome in outcomes[bookings.date]:
                if outcome.displaced_from:
                    case, owner = bookings.counted[outcome.key], outcome.displaced_from
                    yield Displaced(case, owner, outcome.came, outcome.days_waited, outcome.room)

    def _counted(self, policies: OwnerPolicies, outcomes: Outcomes) -> Run:
        owners = {name: Tally() for name in self.hospital.owners}
        owners |= {name: replace(tally) for name, tally in self._owners.items()}
        weeks = {week: replace(tally) for week, tally in self._weeks.items()}
        run = Run(dict(policies), weeks, owners)
        for bookings in self.dates:
            week = weeks.get(week_of(bookings.date)) or Tally()
            for outcome in outcomes[bookings.date]:
                self._count_queued(run, week, bookings, outcome)
        return run

    def _count_cases(self, bookings: Bookings) -> None:
        week, blocks = week_of(bookings.date), self.hospital.blocks_on(bookings.date)
        running = [block.owner for block in blocks if block.has_owner]
        if blocks or bookings.counted:
            self.block_minutes[week] += sum(block.minutes for block in blocks if block.owner != URGENT)
            self._weeks.setdefault(week, Tally())
        for key, case in bookings.counted.items():
            owner = self.hospital.home_of(case, running) or self.hospital.service_of(case)
            self.owner_of[key] = owner
            for tally in (self._weeks[week], self._owners[owner]):
                tally.cases += 1
                tally.minutes += case.minutes

    def _count_queued(self, run: Run, week: Tally, bookings: Bookings, outcome: Outcome) -> None:
        case = bookings.counted.get(outcome.key)
        if outcome.loan:
            self._count_lent(run, week, outcome.loan, case.minutes if case else 0)
        if not case:
            return
        for tally in (week, run.owners[self.owner_of[outcome.key]]):
            tally.queued += 1
            tally.days_waited += outcome.days_waited
            if outcome.is_guest:
                tally.as_guests += 1
            if not outcome.room:
                tally.unplaced += 1
                tally.minutes -= case.minutes
        if outcome.displaced_from:
            week.displaced += 1
            run.owners[outcome.displaced_from].displaced += 1
            run.displaced_on.setdefault(outcome.displaced_from, []).append(bookings.date)

    def _count_lent(self, run: Run, week: Tally, loan: Loan, minutes: int) -> None:
        owner, chance = loan.owner, loan.chance
        run.first_lent[owner] = max(run.first_lent.get(owner, 0), loan.days_ahead)
        if chance is None:  # the owner's habits are not known, so only its present release day is safe
            chance = 0.5 if loan.days_ahead > self.scheduled_days[owner] else 0.0
        for tally in (week, run.owners[owner]):
            tally.expected_displaced += chance
            tally.lent_minutes += minutes
            if loan.is_early:
                tally.lent_early_minutes += minutes
