"""What became of each replayed date's queue under a set of policies. This is the part that cores share."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

from sdssp.common.progress import steps
from sdssp.forecast.demand import Demand
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.review.bookings import Bookings
from sdssp.review.replay import OfficeBookings, Queued, homes_without_guests, replay_date
from sdssp.scheduling.release import Releases, Why

OwnerPolicies = Mapping[str, Policy]


class Loan(NamedTuple):
    """An owner's time, given to a guest."""

    owner: str
    days_ahead: int
    chance: float | None  # that the owner would need it, if its habits are known
    is_early: bool  # ahead of the release day


class Outcome(NamedTuple):
    """What became of a case that found no place in its own blocks on arrival."""

    key: str
    came: int  # working days before surgery
    days_waited: int
    room: str  # empty if it was never placed
    is_guest: bool
    loan: Loan | None
    displaced_from: str | None  # the owner in whose block it would have fitted, but for guests


Outcomes = dict[date, list[Outcome]]


class Queues:
    """Some surgery dates, to be replayed under any policies. None is replayed twice on the same terms."""

    def __init__(self, hospital: Hospital, demand: Demand, dates: list[Bookings], overrun: int) -> None:
        self.hospital, self.demand, self.dates = hospital, demand, dates
        self._overrun = overrun
        self._booked: dict[date, OfficeBookings] = {bookings.date: {} for bookings in dates}
        self._homes: dict[date, dict[str, str | None]] = {}
        self._outcomes: dict[tuple[date, tuple[object, ...]], list[Outcome]] = {}

    def under(self, policies: OwnerPolicies) -> tuple[Hospital, Releases]:
        """The hospital and its release rules, with these policies."""
        hospital = self.hospital.with_policies(policies)
        return hospital, Releases(hospital, self.demand)

    def outcomes(self, sets: Sequence[OwnerPolicies]) -> list[Outcomes]:
        """Each date's outcomes, under each set of policies."""
        return [self._outcomes_under(policies) for policies in steps(sets)]

    def _outcomes_under(self, policies: OwnerPolicies) -> Outcomes:
        hospital, releases = self.under(policies)
        terms_of = {owner: _terms(hospital, owner) for owner in hospital.owners}
        outcomes = {}
        for bookings in steps(self.dates):
            # Tuning changes a few owners at a time, which leaves most dates as they were.
            key = bookings.date, tuple(terms_of.get(owner) for owner in self._owners_on[bookings.date])
            if key not in self._outcomes:
                replayed = replay_date(
                    bookings, hospital, releases, self._overrun, self._booked[bookings.date]
                )
                self._outcomes[key] = [self._outcome(bookings, queued) for queued in replayed.queued.values()]
            outcomes[bookings.date] = self._outcomes[key]
        return outcomes

    def _outcome(self, bookings: Bookings, queued: Queued) -> Outcome:
        key, offer = queued.case.key, queued.offer
        is_guest = offer is not None and offer.why != Why.OWN_BLOCK
        loan = None
        if offer and is_guest and offer.block.has_owner:
            loan = Loan(offer.block.owner, queued.placed or 0, offer.chance, offer.early)
        room = offer.block.room if offer else ""
        home = self._home(bookings, key) if key in bookings.counted else None
        return Outcome(key, queued.came, queued.waited, room, is_guest, loan, home)

    def _home(self, bookings: Bookings, key: str) -> str | None:
        """The owner in whose block a case would fit on arrival, if there were no guests."""
        if bookings.date not in self._homes:
            releases = Releases(self.hospital, self.demand)
            self._homes[bookings.date] = homes_without_guests(bookings, self.hospital, releases)
        return self._homes[bookings.date].get(key)

    @cached_property
    def _owners_on(self) -> dict[date, list[str]]:
        owners = {}
        for bookings in self.dates:
            owners[bookings.date] = [block.owner for block in self.hospital.blocks_on(bookings.date)]
        return owners


def _terms(hospital: Hospital, owner: str) -> tuple[object, ...]:
    """All that a policy decides. A release day that the owner's blocks have anyway changes nothing."""
    policy = hospital.policy_of(owner)
    return policy.rule, policy.ratio, policy.guard, policy.protect_until, hospital.release_days_of(owner)
