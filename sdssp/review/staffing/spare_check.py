"""Were the spare rooms' chances true? Each is stated on a replayed morning, and the date is played on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sdssp.common import limits
from sdssp.common.progress import steps
from sdssp.forecast.demand import Demand
from sdssp.review.bookings import Bookings, bookings_of, by_day
from sdssp.review.calibration import Statement
from sdssp.review.period import Past, Period
from sdssp.review.replay import ReplayedDate, mornings
from sdssp.review.staffing.need import without_rooms
from sdssp.review.staffing.spare_rooms import RECENT, SpareRoom, dates_like, spare_rooms
from sdssp.scheduling.feasible import candidates
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.release import Releases
from sdssp.scheduling.surgery_date import SurgeryDate

CHECKED_DAYS = (9, 5, 2)  # working days before surgery


def spare_room_statements(past: Past, period: Period, demand: Demand) -> list[Statement]:
    """Every chance that the period's mornings would have given. `demand` is fitted on earlier dates."""
    hospital = replace(past.hospital, asks=())  # every ask is granted
    releases = Releases(hospital, demand)
    history, _ = bookings_of(past, Period(period.first - RECENT, period.last))
    said: list[Statement] = []
    for bookings in steps(
        [bookings for bookings in history if period.has(bookings.date) and bookings.counted]
    ):
        replayed = ReplayedDate(SurgeryDate(hospital, bookings.date))
        for day in mornings(replayed, bookings):
            _take_advice(replayed, releases, day)
            if day not in CHECKED_DAYS:
                continue
            morning = hospital.date_of(day, bookings.date)
            like = dates_like(
                bookings.date, [old for old in history if morning - RECENT <= old.date < morning]
            )
            if len(like) >= limits.MIN_OWNER_DATES:
                offers = Offers(replayed.surgery_day, releases, day)
                found = spare_rooms(offers, demand, list(replayed.waiting.values()), like)
                said += _checked(found, replayed, bookings, releases, day)
    return said


def _take_advice(replayed: ReplayedDate, releases: Releases, day: int) -> None:
    if replayed.waiting and replayed.has_an_offer(releases, day):
        replayed.quick_morning(releases, day)


def _checked(
    found: Sequence[SpareRoom], replayed: ReplayedDate, bookings: Bookings, releases: Releases, day: int
) -> Iterator[Statement]:
    """Stand each room down, with those that it counts on, and see whether it is needed."""
    changes = by_day(bookings.changes)
    for spare in found:
        state, rooms = replayed.fork(), (*spare.along_with, spare.room)
        state.waiting, state.queued = replayed.waiting.copy(), replayed.queued.copy()
        for other in found:
            for move in other.moves if other.room in rooms else ():
                state.leave(move.assignment.case.key)
                state.take(move.assignment.case, move.offer)
        room_time = state.surgery_day.blocks_in(spare.room)
        state.surgery_day = without_rooms(state.surgery_day, rooms)

        is_needed = False
        for later in range(day, -1, -1):
            if later < day:
                _take_advice(state, releases, later)
            for change in changes.get(later, ()):
                state.change(change)
                case = change.case
                if change.arrives and case.key in state.waiting and case.key in bookings.counted:
                    own = [time for time in room_time if state.surgery_day.is_own(time.block, case)]
                    is_needed |= bool(candidates(state.surgery_day, case, own))
        for case in state.waiting.values():
            is_needed |= case.key in bookings.counted and bool(candidates(state.surgery_day, case, room_time))
        yield Statement(bookings.date, spare.chance, is_needed)
