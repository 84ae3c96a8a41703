"""Were the chances true? Each chance that the replay's mornings stated, beside what then happened."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sdssp.advice.reminders import outlook_of
from sdssp.common.intervals import Measured, share
from sdssp.common.names import name_key
from sdssp.common.progress import steps
from sdssp.forecast.demand import Demand
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.review.bookings import Bookings, Change
from sdssp.review.outcomes import Policies, Replay
from sdssp.review.period import week_of
from sdssp.review.replay import ReplayedDate, mornings
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Releases, Why
from sdssp.scheduling.surgery_date import SurgeryDate

EDGES = (0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1)
ENOUGH = 100  # statements in a band. With fewer, luck alone moves its share by more than 5 points.
REMINDER_DAYS = (20, 15, 10, 5)  # a block's outlook is taken weekly


class Statement(NamedTuple):
    date: date
    chance: float
    happened: bool


@dataclass(frozen=True)
class Band:
    low: float
    high: float
    count: int
    stated: float  # on average
    happened: Measured

    @property
    def has_enough(self) -> bool:
        return self.count >= ENOUGH

    @property
    def is_off(self) -> bool:
        """By over 5 points, and by more than luck explains."""
        value, low, high = self.happened
        is_luck = low is None or high is None or low <= self.stated <= high
        return self.has_enough and abs(value - self.stated) > 0.05 and not is_luck


@dataclass(frozen=True)
class Calibration:
    offers: tuple[Band, ...]  # that the owner will need the time, whether it was then given or kept
    half_empty: tuple[Band, ...]  # the reminders' two chances
    empty: tuple[Band, ...]


def calibrate(replay: Replay, policies: Policies) -> Calibration:
    said = statements(replay, policies)
    return Calibration(bands(said["offers"]), bands(said["half_empty"]), bands(said["empty"]))


def statements(replay: Replay, policies: Policies) -> dict[str, list[Statement]]:
    """By the fields of Calibration."""
    said, (hospital, releases) = defaultdict(list), replay.under(policies)
    for bookings in steps(replay.dates):
        for kind, chance, happened in _said_of(bookings, hospital, releases, replay.demand):
            said[kind].append(Statement(bookings.date, chance, happened))
    return said


def bands(said: Iterable[Statement]) -> tuple[Band, ...]:
    groups = defaultdict[int, dict[date, list[Statement]]](lambda: defaultdict(list))
    for statement in said:
        groups[bisect_right(EDGES[1:-1], statement.chance)][week_of(statement.date)].append(statement)
    found = []
    for place, weeks in sorted(groups.items()):
        counts = [len(week) for week in weeks.values()]
        stated = sum(statement.chance for week in weeks.values() for statement in week) / sum(counts)
        happened = share([sum(statement.happened for statement in week) for week in weeks.values()], counts)
        found.append(Band(EDGES[place], EDGES[place + 1], sum(counts), stated, happened))
    return tuple(found)


def _said_of(
    bookings: Bookings, hospital: Hospital, releases: Releases, demand: Demand
) -> Iterator[tuple[str, float, bool]]:
    """A held case counts on its first morning only, since the later ones repeat much the same bet."""
    replayed_date, outlooks, held = ReplayedDate(SurgeryDate(hospital, bookings.date)), [], set[str]()
    for day in mornings(replayed_date, bookings):
        if day and (replayed_date.waiting.keys() - held or replayed_date.has_an_offer(releases, day)):
            state, later = replayed_date.fork(), [change for change in bookings.changes if change.day <= day]
            for advice in replayed_date.morning(releases, day):
                is_news = advice.action == "place" or advice.case.key not in held
                if advice.offer and advice.offer.chance is not None and is_news:
                    yield (
                        "offers",
                        advice.offer.chance,
                        _was_needed(state, advice.case, advice.offer, later, bookings.counted),
                    )
                if advice.offer and advice.action == "place":
                    state.take(advice.case, advice.offer)
            held |= replayed_date.waiting.keys()
        elif replayed_date.waiting and not day:
            replayed_date.quick_morning(releases, day)
        if day in REMINDER_DAYS:
            offers = Offers(replayed_date.surgery_day, releases, day)
            for owner in offers.surgery_day.owners:
                if all(
                    day > open_block.block.release_day for open_block in offers.surgery_day.blocks_of(owner)
                ):
                    outlooks.append(outlook_of(offers, demand, owner))
    for outlook in filter(None, outlooks):
        blocks = replayed_date.surgery_day.blocks_of(outlook.owner)
        used = sum(open_block.block.minutes - open_block.open - open_block.lent for open_block in blocks)
        yield (
            "half_empty",
            outlook.half_empty,
            2 * used <= sum(open_block.block.minutes for open_block in blocks),
        )
        yield "empty", outlook.empty, not used


def _was_needed(
    state: ReplayedDate, guest: Case, offer: Offer, later: list[Change], staying: Container[str]
) -> bool:
    """Whether a later case that keeps its date fits the owner's blocks only without the guest."""
    owner, hospital = offer.block.owner, state.surgery_day.hospital
    without, with_guest = state.fork(), state.fork()
    with_guest.take(guest, offer)
    if offer.why == Why.GUARD:  # its chance is of the time already lent too
        for name, position in state.assigned.items():
            if state.owner_of(name) == owner and not state.surgery_day.is_own(offer.block, position.case):
                without.leave(name)
    for change in later:
        name = change.case.key
        if name != guest.key and (not change.arrives or name_key(owner) in hospital.owners_of(change.case)):
            without.change(change)
            with_guest.change(change)
            if (
                name in staying
                and change.arrives
                and without.owner_of(name) == owner != with_guest.owner_of(name)
            ):
                return True
    return False
