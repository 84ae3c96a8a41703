"""The replay's check on itself: does its replay of the hospital's own release days come near what happened?

If not, its verdict on other policies means nothing. The likely cause is sought in an owner's real bookings:
whatever rule they break most often is probably not the hospital's.
"""

from collections import Counter
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from sdssp.review.actual import was_guest
from sdssp.review.outcomes import Replay, Run
from sdssp.scheduling.feasible import Obstacle, faults
from sdssp.scheduling.surgery_date import SurgeryDate

GUESTS_WITHIN = 0.15  # of the real number
MOST_UNPLACED = 0.025  # of all cases
_OWNERS_NAMED = 3
_LEAST_EXPLAINED = 0.25  # of the cases by which an owner is off, for a habit to be named


class Cause(Enum):
    """A habit, or a gap in the set-up, that can make a replay differ from what happened."""

    TWO_ROOMS = "two_rooms"
    TURNOVER = "turnover"
    STARTS = "starts"
    RUNS_OVER = "runs_over"
    NO_BLOCK = "no_block"
    ABSENCE = "absence"
    ROOM_RULES = "room_rules"
    SITES = "sites"
    NO_ROOM = "no_room"  # the export gives the cases none
    OTHER_BLOCKS = "other_blocks"  # no rule is broken, so its blocks were probably not these


_CAUSES = {
    Obstacle.SURGEON_BUSY: Cause.TWO_ROOMS,
    Obstacle.SURGEONS_DAY_FULL: Cause.TWO_ROOMS,
    Obstacle.SHORT_TURNOVER: Cause.TURNOVER,
    Obstacle.ROOM_TAKEN: Cause.STARTS,
    Obstacle.ROOM_FULL: Cause.RUNS_OVER,
    Obstacle.PAST_THE_END: Cause.RUNS_OVER,
    Obstacle.HOLIDAY: Cause.NO_BLOCK,
    Obstacle.NO_BLOCK: Cause.NO_BLOCK,
    Obstacle.UNKNOWN_ROOM: Cause.NO_BLOCK,
    Obstacle.AWAY: Cause.ABSENCE,
    Obstacle.UNAVAILABLE: Cause.ABSENCE,
    Obstacle.EQUIPMENT: Cause.ROOM_RULES,
    Obstacle.SERVICE: Cause.ROOM_RULES,
    Obstacle.OTHER_SITE: Cause.SITES,
    Obstacle.TRAVEL: Cause.SITES,
}


class Mismatch(NamedTuple):
    """An owner, or a service without a block, whose replayed cases are far from its real ones."""

    owner: str
    real_guests: int
    replayed_guests: int
    unplaced: int  # in the replay
    cause: Cause


@dataclass(frozen=True)
class Fidelity:
    """The replay of the release days, beside what happened."""

    cases: int
    real_guests: int
    replayed_guests: int
    unplaced: int  # in the replay
    furthest_off: tuple[Mismatch, ...] = ()  # only where it is not faithful

    @property
    def has_the_guests(self) -> bool:
        """Whether the replay has about as many guests as there really were."""
        return abs(self.replayed_guests - self.real_guests) <= GUESTS_WITHIN * self.real_guests

    @property
    def places_enough(self) -> bool:
        """Whether the replay leaves few enough cases without a room."""
        return self.unplaced <= MOST_UNPLACED * self.cases

    @property
    def is_faithful(self) -> bool:
        """Whether the replay is near enough to what happened to be believed."""
        return self.has_the_guests and self.places_enough


def fidelity_of(replay: Replay, now: Run) -> Fidelity:
    """Judge `now`, which is the replay under the block schedule's release days."""
    real_guests = Counter[str]()
    for bookings in replay.dates:
        blocks = replay.hospital.blocks_on(bookings.date)
        for key, case in bookings.counted.items():
            real_guests[replay.owner_of[key]] += was_guest(replay.hospital, blocks, case)
    figures = now.total.cases, real_guests.total(), now.total.as_guests, now.total.unplaced
    if Fidelity(*figures).is_faithful:
        return Fidelity(*figures)

    off_by = Counter[str]()
    for owner, tally in now.owners.items():
        off_by[owner] = abs(tally.as_guests - real_guests[owner]) + tally.unplaced
    furthest = dict((+off_by).most_common(_OWNERS_NAMED))
    mismatches = []
    for owner, signs in _signs(replay, list(furthest)).items():
        cause = max(signs, key=signs.__getitem__, default=Cause.OTHER_BLOCKS)
        if signs[cause] < _LEAST_EXPLAINED * furthest[owner]:
            cause = Cause.OTHER_BLOCKS
        tally = now.owners[owner]
        mismatches.append(Mismatch(owner, real_guests[owner], tally.as_guests, tally.unplaced, cause))
    return Fidelity(*figures, tuple(mismatches))


def _signs(replay: Replay, owners: list[str]) -> dict[str, Counter[Cause]]:
    """For each of these owners, how many of its real bookings point to each cause."""
    signs = {owner: Counter[Cause]() for owner in owners}
    for bookings in replay.dates:
        real_day = SurgeryDate(replay.hospital, bookings.date, bookings.counted.values())
        for key, case in bookings.counted.items():
            if replay.owner_of[key] not in signs:
                continue
            causes = [Cause.NO_ROOM]
            if case.where:
                broken = faults(real_day, case, replay.hospital.room_named(case.where), case.when)
                causes = [_CAUSES[fault.obstacle] for fault in broken if fault.obstacle in _CAUSES]
            signs[replay.owner_of[key]].update(dict.fromkeys(causes, 1))
    return signs
