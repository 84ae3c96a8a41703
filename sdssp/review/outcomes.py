"""A replay of many dates under one set of policies, counted by week and by owner."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from sdssp.common.progress import steps
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import URGENT
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.review.bookings import Bookings, bookings_of
from sdssp.review.period import Past, Period, week_of
from sdssp.review.replay import Queued, homes_without_guests, replay_date
from sdssp.scheduling.release import Releases, Why

Policies = Mapping[str, Policy]  # for each owner


@dataclass
class Tally:
    """An owner's cases are those whose demand counts for it."""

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
        for name in _FIGURES:
            setattr(self, name, getattr(self, name) + getattr(other, name))


_FIGURES = [each.name for each in fields(Tally)]


def summed(tallies: Iterable[Tally]) -> Tally:
    whole = Tally()
    for tally in tallies:
        whole.add(tally)
    return whole


@dataclass
class Run:
    """It holds no case."""

    policies: dict[str, Policy]
    weeks: dict[date, Tally]
    owners: dict[str, Tally]  # a case with no block of its own counts for its service
    displaced_on: dict[str, list[date]] = field(default_factory=dict)  # by owner
    first_lent: dict[str, int] = field(default_factory=dict)  # the most days ahead that a guest was placed

    @cached_property
    def total(self) -> Tally:
        return summed(self.weeks.values())


class Displaced(NamedTuple):
    case: Case  # as it really ended
    owner: str
    came: int  # working days before surgery
    days_waited: int
    room: str  # that the replay found for it in the end, if any


class Replay:
    """A period's bookings, ready to be played under any policies."""

    def __init__(self, past: Past, period: Period, demand: Demand) -> None:
        self.hospital, self.demand = replace(past.hospital, asks=()), demand
        self.dates, self.left_out = bookings_of(past, period)
        self.scheduled_days = dict.fromkeys(self.hospital.owners, 0)  # each owner's earliest release
        for block in (block for block in self.hospital.blocks if block.has_owner):
            self.scheduled_days[block.owner] = max(self.scheduled_days[block.owner], block.release_day)
        self.block_minutes = defaultdict[date, int](int)  # by week, without time for urgent cases
        self._weeks, self._owners = defaultdict[date, Tally](Tally), defaultdict[str, Tally](Tally)
        self._owner_of: dict[str, str] = {}
        self._homes: dict[date, dict[str, str | None]] = {}
        self._running: dict[date, list[str]] = {}
        self._last: dict[date, tuple[list[Policy], list[Queued]]] = {}
        for bookings in self.dates:
            week, blocks = week_of(bookings.date), self.hospital.blocks_on(bookings.date)
            running = self._running[bookings.date] = [block.owner for block in blocks if block.has_owner]
            if blocks or bookings.counted:
                self.block_minutes[week] += sum(block.minutes for block in blocks if block.owner != URGENT)
                self._weeks.setdefault(week, Tally())
            for name, case in bookings.counted.items():
                self._owner_of[name] = self.hospital.home_of(case, running) or self.hospital.service_of(case)
                for tally in (self._weeks[week], self._owners[self._owner_of[name]]):
                    tally.cases += 1
                    tally.minutes += case.minutes

    def under(self, policies: Policies) -> tuple[Hospital, Releases]:
        hospital = replace(self.hospital, policies=replace(self.hospital.policies, by_owner=dict(policies)))
        return hospital, Releases(hospital, self.demand)

    def run(self, policies: Policies) -> Run:
        hospital, releases = self.under(policies)
        owners = {name: Tally() for name in hospital.owners} | self._owners
        weeks = {week: replace(tally) for week, tally in self._weeks.items()}
        run = Run(dict(policies), weeks, {name: replace(tally) for name, tally in owners.items()})
        for bookings in steps(self.dates):
            # Tuning changes a few owners at a time, which leaves most dates as they were.
            its = [policies[owner] for owner in self._running[bookings.date]]
            if bookings.date not in self._last or self._last[bookings.date][0] != its:
                self._last[bookings.date] = its, [*replay_date(bookings, hospital, releases).queued.values()]
            for queued in self._last[bookings.date][1]:
                self._count(run, bookings, queued)
        return run

    def displaced(self, policies: Policies, dates: Iterable[date]) -> Iterator[Displaced]:
        (hospital, releases), wanted = self.under(policies), set(dates)
        for bookings in (bookings for bookings in self.dates if bookings.date in wanted):
            for name, queued in replay_date(bookings, hospital, releases).queued.items():
                if name in bookings.counted and (owner := self._home(bookings, name)):
                    room = queued.offer.block.room if queued.offer else ""
                    yield Displaced(bookings.counted[name], owner, queued.came, queued.waited, room)

    def _home(self, bookings: Bookings, name: str) -> str | None:
        if bookings.date not in self._homes:
            self._homes[bookings.date] = homes_without_guests(bookings, *self._as_stored)
        return self._homes[bookings.date].get(name)

    @cached_property
    def _as_stored(self) -> tuple[Hospital, Releases]:
        return self.hospital, Releases(self.hospital, self.demand)

    def _count(self, run: Run, bookings: Bookings, queued: Queued) -> None:
        case, offer, week = queued.case, queued.offer, run.weeks.get(week_of(bookings.date)) or Tally()
        is_counted, is_guest = case.key in bookings.counted, bool(offer and offer.why != Why.OWN_BLOCK)
        if offer and is_guest and offer.block.has_owner:
            owner = offer.block.owner
            run.first_lent[owner] = max(run.first_lent.get(owner, 0), queued.placed or 0)
            # Where the owner's habits are not known, only its present release day is taken to be safe.
            is_early = (queued.placed or 0) > self.scheduled_days[owner]
            for tally in (week, run.owners[owner]):
                tally.expected_displaced += is_early / 2 if offer.chance is None else offer.chance
                tally.lent_minutes += case.minutes * is_counted
                tally.lent_early_minutes += case.minutes * (is_counted and offer.early)
        if not is_counted:
            return
        for tally in (week, run.owners[self._owner_of[case.key]]):
            tally.queued += 1
            tally.days_waited += queued.waited
            tally.as_guests += is_guest
            tally.unplaced += not offer
            tally.minutes -= 0 if offer else case.minutes
        if home := self._home(bookings, case.key):
            week.displaced += 1
            run.owners[home].displaced += 1
            run.displaced_on.setdefault(home, []).append(bookings.date)
