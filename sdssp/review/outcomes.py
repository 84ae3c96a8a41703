"""A replay of many dates under one set of policies, counted by week and by owner."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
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
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.release import Releases, Why

OwnerPolicies = Mapping[str, Policy]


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

    def __init__(self, past: Past, period: Period, demand: Demand) -> None:
        self.hospital = replace(past.hospital, asks=())  # every ask is granted
        self.demand = demand
        self.dates, self.left_out = bookings_of(past, period)
        self.scheduled_days = dict.fromkeys(self.hospital.owners, 0)  # each owner's earliest release
        for block in self.hospital.blocks:
            if block.has_owner:
                self.scheduled_days[block.owner] = max(self.scheduled_days[block.owner], block.release_day)
        self.block_minutes = defaultdict[date, int](int)  # by week, without time for urgent cases

        # What no policy changes.
        self._weeks = defaultdict[date, Tally](Tally)
        self._owners = defaultdict[str, Tally](Tally)
        self._owner_of: dict[str, str] = {}  # by a case's key
        self._running: dict[date, list[str]] = {}  # the owners with a block
        for bookings in self.dates:
            self._count_cases(bookings)

        # What has been worked out so far, by date.
        self._homes: dict[date, dict[str, str | None]] = {}
        self._last_policies: dict[date, list[Policy]] = {}
        self._last_queue: dict[date, list[Queued]] = {}

    def under(self, policies: OwnerPolicies) -> tuple[Hospital, Releases]:
        """The hospital and its release rules, with these policies."""
        hospital = self.hospital.with_policies(policies)
        return hospital, Releases(hospital, self.demand)

    def run(self, policies: OwnerPolicies) -> Run:
        """Replay every date under these policies."""
        hospital, releases = self.under(policies)
        owners = {name: Tally() for name in hospital.owners}
        owners |= {name: replace(tally) for name, tally in self._owners.items()}
        weeks = {week: replace(tally) for week, tally in self._weeks.items()}
        run = Run(dict(policies), weeks, owners)
        for bookings in steps(self.dates):
            day = bookings.date
            # Tuning changes a few owners at a time, which leaves most dates as they were.
            days_policies = [policies[owner] for owner in self._running[day]]
            if self._last_policies.get(day) != days_policies:
                self._last_queue[day] = list(replay_date(bookings, hospital, releases).queued.values())
                self._last_policies[day] = days_policies
            for queued in self._last_queue[day]:
                self._count_queued(run, bookings, queued)
        return run

    def displaced(self, policies: OwnerPolicies, dates: Container[date]) -> Iterator[Displaced]:
        """The cases that these policies displace on these dates."""
        hospital, releases = self.under(policies)
        for bookings in self.dates:
            if bookings.date not in dates:
                continue
            for key, queued in replay_date(bookings, hospital, releases).queued.items():
                owner = self._home(bookings, key)
                if owner and key in bookings.counted:
                    room = queued.offer.block.room if queued.offer else ""
                    yield Displaced(bookings.counted[key], owner, queued.came, queued.waited, room)

    def _home(self, bookings: Bookings, key: str) -> str | None:
        """The owner in whose block a case would fit on arrival, if there were no guests."""
        if bookings.date not in self._homes:
            self._homes[bookings.date] = homes_without_guests(bookings, self.hospital, self._stored_releases)
        return self._homes[bookings.date].get(key)

    @cached_property
    def _stored_releases(self) -> Releases:
        return Releases(self.hospital, self.demand)

    def _count_cases(self, bookings: Bookings) -> None:
        week, blocks = week_of(bookings.date), self.hospital.blocks_on(bookings.date)
        running = [block.owner for block in blocks if block.has_owner]
        self._running[bookings.date] = running
        if blocks or bookings.counted:
            self.block_minutes[week] += sum(block.minutes for block in blocks if block.owner != URGENT)
            self._weeks.setdefault(week, Tally())
        for key, case in bookings.counted.items():
            owner = self.hospital.home_of(case, running) or self.hospital.service_of(case)
            self._owner_of[key] = owner
            for tally in (self._weeks[week], self._owners[owner]):
                tally.cases += 1
                tally.minutes += case.minutes

    def _count_queued(self, run: Run, bookings: Bookings, queued: Queued) -> None:
        case, offer = queued.case, queued.offer
        week = run.weeks.get(week_of(bookings.date)) or Tally()
        is_counted = case.key in bookings.counted
        is_guest = offer is not None and offer.why != Why.OWN_BLOCK
        if offer and is_guest and offer.block.has_owner:
            self._count_lent(run, week, offer, queued.placed or 0, case.minutes if is_counted else 0)
        if not is_counted:
            return
        for tally in (week, run.owners[self._owner_of[case.key]]):
            tally.queued += 1
            tally.days_waited += queued.waited
            if is_guest:
                tally.as_guests += 1
            if not offer:
                tally.unplaced += 1
                tally.minutes -= case.minutes
        home = self._home(bookings, case.key)
        if home:
            week.displaced += 1
            run.owners[home].displaced += 1
            run.displaced_on.setdefault(home, []).append(bookings.date)

    def _count_lent(self, run: Run, week: Tally, offer: Offer, days_ahead: int, minutes: int) -> None:
        owner = offer.block.owner
        run.first_lent[owner] = max(run.first_lent.get(owner, 0), days_ahead)
        chance = offer.chance
        if chance is None:  # the owner's habits are not known, so only its present release day is safe
            chance = 0.5 if days_ahead > self.scheduled_days[owner] else 0.0
        for tally in (week, run.owners[owner]):
            tally.expected_displaced += chance
            tally.lent_minutes += minutes
            if offer.early:
                tally.lent_early_minutes += minutes
