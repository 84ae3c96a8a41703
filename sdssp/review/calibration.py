"""Were the chances true? Each chance that the replay's mornings stated, beside what then happened."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sdssp.advice.reminders import Outlook, outlook_of
from sdssp.common.intervals import Measured, share
from sdssp.common.names import name_key
from sdssp.common.progress import steps
from sdssp.forecast.demand import Demand
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.review.bookings import Bookings, Change
from sdssp.review.outcomes import Replay
from sdssp.review.period import week_of
from sdssp.review.queues import OwnerPolicies, Queues
from sdssp.review.replay import ReplayedDate, mornings
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Releases, Why
from sdssp.scheduling.surgery_date import SurgeryDate

EDGES = (0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1)
ENOUGH = 100  # statements in a band. With fewer, luck alone moves its share by more than 5 points.
REMINDER_DAYS = (20, 15, 10, 5)  # a block's outlook is taken weekly


class Statement(NamedTuple):
    """A chance that was given about a surgery date, and whether it came true."""

    date: date
    chance: float
    happened: bool


@dataclass(frozen=True)
class Band:
    """The statements whose chances lie between two sizes."""

    low: float
    high: float
    count: int
    stated: float  # on average
    happened: Measured

    @property
    def has_enough(self) -> bool:
        """Whether the band has enough statements to be judged."""
        return self.count >= ENOUGH

    @property
    def error(self) -> float:
        """How far what happened is from what was stated."""
        return abs(self.happened.value - self.stated)

    @property
    def is_off(self) -> bool:
        """Whether it is out by over 5 points, and by more than luck explains."""
        _, low, high = self.happened
        is_luck = low is None or high is None or low <= self.stated <= high
        return self.has_enough and self.error > 0.05 and not is_luck


@dataclass(frozen=True)
class Calibration:
    """How true each kind of chance was."""

    offers: tuple[Band, ...]  # that the owner will need the time, whether it was then given or reserved
    half_empty: tuple[Band, ...]  # the reminders' two chances
    empty: tuple[Band, ...]


def calibrate(replay: Replay, policies: OwnerPolicies) -> Calibration:
    """Check the chances that would have been given under these policies."""
    said = statements(replay, policies)
    return Calibration(bands(said["offers"]), bands(said["half_empty"]), bands(said["empty"]))


def statements(replay: Replay, policies: OwnerPolicies) -> dict[str, list[Statement]]:
    """Every chance that the mornings would have stated, by the fields of Calibration."""
    on_date = {}
    for of_core in replay.queues.call(_said_by_date, policies):
        on_date.update(of_core)
    said = defaultdict(list)
    for day in sorted(on_date):
        for kind, chance, happened in on_date[day]:
            said[kind].append(Statement(day, chance, happened))
    return said


def bands(said: Iterable[Statement]) -> tuple[Band, ...]:
    """Group statements by the size of their chance."""
    by_band = defaultdict(list)
    for statement in said:
        by_band[bisect_right(EDGES[1:-1], statement.chance)].append(statement)
    return tuple(_band(EDGES[place], EDGES[place + 1], by_band[place]) for place in sorted(by_band))


def _band(low: float, high: float, said: list[Statement]) -> Band:
    weeks = defaultdict(list)
    for statement in said:
        weeks[week_of(statement.date)].append(statement.happened)
    happened = share([sum(week) for week in weeks.values()], [len(week) for week in weeks.values()])
    stated = sum(statement.chance for statement in said) / len(said)
    return Band(low, high, len(said), stated, happened)


def _said_by_date(queues: Queues, policies: OwnerPolicies) -> dict[date, list[tuple[str, float, bool]]]:
    hospital, releases = queues.under(policies)
    return {
        bookings.date: list(_said_of(bookings, hospital, releases, queues.demand))
        for bookings in steps(queues.dates)
    }


def _said_of(
    bookings: Bookings, hospital: Hospital, releases: Releases, demand: Demand
) -> Iterator[tuple[str, float, bool]]:
    """Each chance stated about one date: its kind, its size, and whether it came true."""
    replayed = ReplayedDate(SurgeryDate(hospital, bookings.date, eve=bookings.eve))
    outlooks: list[Outlook] = []
    # A held case counts on its first morning only, since the later ones repeat much the same bet.
    held: set[str] = set()
    for day in mornings(replayed, bookings):
        if day and (replayed.waiting.keys() - held or replayed.has_an_offer(releases, day)):
            for chance, was_needed in _mornings_chances(replayed, bookings, releases, day, held):
                yield "offers", chance, was_needed
            held |= replayed.waiting.keys()
        elif replayed.waiting and not day:
            replayed.quick_morning(releases, day)
        if day in REMINDER_DAYS:
            outlooks += _outlooks(Offers(replayed.surgery_day, releases, day), demand, day)
    for outlook in outlooks:
        blocks = replayed.surgery_day.blocks_of(outlook.owner)
        allocated = sum(open_block.block.minutes for open_block in blocks)
        # What is lent can exceed what it takes of the block, by a turnover past the end.
        used = max(0, allocated - sum(open_block.open + open_block.lent for open_block in blocks))
        yield "half_empty", outlook.half_empty, 2 * used <= allocated
        yield "empty", outlook.empty, not used


def _mornings_chances(
    replayed: ReplayedDate, bookings: Bookings, releases: Releases, day: int, held: Container[str]
) -> Iterator[tuple[float, bool]]:
    """Take a morning's advice, and yield each new chance with whether the owner did need the time."""
    state = replayed.fork()
    later = [change for change in bookings.changes if change.day <= day]
    for advice in replayed.morning(releases, day):
        case, offer = advice.case, advice.offer
        if offer is None:
            continue
        is_placed = advice.action == "place"
        if offer.chance is not None and (is_placed or case.key not in held):
            yield offer.chance, _was_needed(state, case, offer, later, bookings.counted)
        if is_placed:
            state.take(case, offer)


def _outlooks(offers: Offers, demand: Demand, day: int) -> Iterator[Outlook]:
    """The outlook of each owner none of whose blocks is released yet."""
    for owner in offers.surgery_day.owners:
        blocks = offers.surgery_day.blocks_of(owner)
        if all(day > open_block.block.release_day for open_block in blocks):
            outlook = outlook_of(offers, demand, owner)
            if outlook:
                yield outlook


def _was_needed(
    state: ReplayedDate, guest: Case, offer: Offer, later: list[Change], staying: Container[str]
) -> bool:
    """Whether a later case that keeps its date fits the owner's blocks only without the guest."""
    owner, hospital = offer.block.owner, state.surgery_day.hospital
    without_guest, with_guest = state.fork(), state.fork()
    with_guest.take(guest, offer)
    if offer.why == Why.GUARD:  # its chance is of the time already lent too
        for key, assignment in state.assigned.items():
            if state.owner_of(key) == owner and not state.surgery_day.is_own(offer.block, assignment.case):
                without_guest.leave(key)
    for change in later:
        key = change.case.key
        if key == guest.key or (change.arrives and name_key(owner) not in hospital.owners_of(change.case)):
            continue
        without_guest.change(change)
        with_guest.change(change)
        fits_only_without = without_guest.owner_of(key) == owner and with_guest.owner_of(key) != owner
        if change.arrives and key in staying and fits_only_without:
            return True
    return False
