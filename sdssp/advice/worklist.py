"""One list of advice for every waiting case of every coming date."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from sdssp.advice.freed import Freed, takers_of
from sdssp.common.names import in_natural_order
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.assignment import Seating
from sdssp.scheduling.conflicts import Conflict, conflicts_on
from sdssp.scheduling.feasible import Fault, Obstacle, cause_of_no_room, places
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import Stay

NEAREST_DATES = 3


@dataclass(frozen=True)
class Advice:
    case: Case
    action: Literal["place", "hold", "no_room"]
    why: Why
    offer: Offer | None = None  # where to place it, or the reserved time that it fits
    cause: Fault | None = None  # of having no room
    opens_on: date | None = None  # when a held case should be placed, or will first be considered
    nearest_dates: tuple[date, ...] = ()  # on which it would have a place
    other_dates: tuple[Offer, ...] = ()  # the best place on each of its other acceptable dates that has one

    @property
    def room(self) -> str | None:
        return self.offer.block.room if self.offer and self.action == "place" else None

    @property
    def ask(self) -> str | None:
        """The owner who must agree before the case is placed."""
        return self.offer.ask if self.offer and self.action == "place" else None

    @property
    def moves_may_help(self) -> bool:
        """Other cases are what leaves it no room."""
        crowded = Obstacle.ROOM_FULL, Obstacle.SURGEONS_DAY_FULL, Obstacle.UNAVAILABLE
        return self.cause is not None and self.cause.obstacle in crowded


@dataclass(frozen=True)
class Worklist:
    """Most urgent first: by surgery date, and within a date in the order of advice."""

    date: date
    advice: list[Advice]
    conflicts: list[Conflict]
    overbooked: list[Case]  # accepted, but their time has gone. Each has a conflict too.
    to_key_in: list[Case]
    overruled: list[Case]
    missing: list[Case]
    freed: list[Freed]
    needless_moves: list[Case]  # not yet keyed in, for a case that no longer has the place

    def having(self, action: str) -> list[Advice]:
        return [each for each in self.advice if each.action == action]

    @property
    def to_accept(self) -> list[Advice]:
        """The placements that need nobody's consent."""
        return [each for each in self.having("place") if not each.ask]


def make_worklist(
    schedule: Schedule, overruled_since: date | None = None, cancelled: Iterable[Stay] = ()
) -> Worklist:
    """Cases that an export overruled are listed from `overruled_since` on, which is today unless given.

    `cancelled` are the places that cancellations have lately freed.
    """
    advice, conflicts, overbooked = list[Advice](), list[Conflict](), list[Case]()
    after: dict[date, Offers] = {}
    for surgery, cases in sorted(schedule.cases.items()):
        rooms = schedule.on(surgery).rooms
        conflicts += conflicts_on(rooms)
        overbooked += rooms.overbooked
        if any(case.is_waiting for case in cases):
            of_date, after[surgery] = advise_date(schedule, surgery)
            advice += _with_forecasts(of_date, after[surgery])
    cases, since = schedule.all_cases(), min(overruled_since or schedule.today, schedule.today)
    let_in = {(it.surgery_date, it.decision.made_room_for) for it in cases if it.where and not it.is_to_move}
    return Worklist(
        schedule.today,
        list(_with_nearest_dates(list(with_other_dates(advice, after, schedule)), after, schedule)),
        conflicts,
        overbooked,
        to_key_in=sorted(
            (case for case in cases if case.not_keyed_in and case not in overbooked), key=_by_seat
        ),
        overruled=[case for case in cases if (case.decision.overruled_on or date.min) >= since],
        missing=[case for case in cases if case.origin.missing],
        freed=[each for each in _freed(cancelled, advice, after, schedule) if each.takers],
        needless_moves=[
            it for it in cases if it.is_to_move and (it.surgery_date, it.decision.made_room_for) not in let_in
        ],
    )


def advise_date(schedule: Schedule, surgery: date) -> tuple[list[Advice], Offers]:
    waiting = (case for case in schedule.cases.get(surgery, ()) if case.is_waiting)
    return advise(schedule.on(surgery), waiting, schedule.today)


def advise(offers: Offers, waiting: Iterable[Case], today: date) -> tuple[list[Advice], Offers]:
    """One date's cases, each as if the earlier advice had been taken, and the time that is then left."""
    hospital = offers.rooms.hospital
    queue = in_order(hospital, waiting)
    if offers.day > hospital.horizon:
        considered = hospital.date_of(hospital.horizon, offers.rooms.date)
        return [Advice(case, "hold", Why.BEYOND_HORIZON, opens_on=considered) for case in queue], offers

    seating = Seating(offers)
    at_home, passed_over = seating.serve(
        case for case in queue if case.decision.held_on != today and not case.unclear_status
    )

    def advice_for(case: Case) -> Advice:
        if seat := seating.seats.get(case.case_id):
            return Advice(case, "place", seat[1].why, seat[1])
        if case.case_id in passed_over:
            return _without_seat(case, passed_over[case.case_id])
        return Advice(case, "hold", Why.HELD if case.decision.held_on == today else Why.UNCLEAR_STATUS)

    queue.sort(key=lambda case: case.case_id not in at_home)
    return list(map(advice_for, queue)), seating.offers


def in_order(hospital: Hospital, waiting: Iterable[Case]) -> list[Case]:
    """By priority, and then by the longest wait."""
    return sorted(
        waiting,
        key=lambda case: (
            hospital.export.rank(case.priority),
            case.requested_on,
            in_natural_order(case.case_id),
        ),
    )


def _without_seat(case: Case, offers: Offers) -> Advice:
    if reserved := next(offers.ranked(case), None):
        offer = offers.describe(reserved, case)
        return Advice(case, "hold", offer.why, offer)
    return Advice(case, "no_room", Why.NO_FIT, cause=cause_of_no_room(offers.rooms, case))


def _by_seat(case: Case) -> tuple[object, ...]:
    return case.surgery_date, in_natural_order(case.decision.room), case.decision.start or 0, case.case_id


def _with_forecasts(advice: list[Advice], after: Offers) -> Iterator[Advice]:
    """When each held case gets a room if nothing else books. Two cases are never promised the same time."""
    future = after.copy()
    for each in advice:
        if each.action == "hold" and each.offer and (opening := future.first_opening(each.case)):
            day, place = opening
            future.rooms.place(each.case, place.time.number, future.starts(place, each.case)[0])
            each = replace(each, opens_on=after.rooms.hospital.date_of(day, each.case.surgery_date))
        yield each


def with_other_dates(advice: list[Advice], after: dict[date, Offers], schedule: Schedule) -> Iterator[Advice]:
    """The first that works counts as taken for the cases further down, so no time is offered twice."""
    left = dict(after)
    for each in advice:
        case, found = each.case, []
        if case.other_dates and each.action != "place" and not case.unclear_status:
            for day in dict.fromkeys(case.other_dates):
                if day >= schedule.today and day != case.surgery_date:
                    offers = left.get(day) or schedule.on(day)
                    if offers.day <= schedule.hospital.horizon and (offer := offers.best(case)):
                        found.append(offer)
        if found:
            offers = left[found[0].date] = (left.get(found[0].date) or schedule.on(found[0].date)).copy()
            offers.take(case, found[0])
        yield replace(each, other_dates=tuple(found)) if found else each


def _freed(
    cancelled: Iterable[Stay], advice: list[Advice], after: dict[date, Offers], schedule: Schedule
) -> Iterator[Freed]:
    """Later-dated requests count if they have no place, or if this date is one that they would accept."""
    unplaced = [each.case for each in advice if each.action != "place" and not each.case.unclear_status]
    flexible = [case for case in schedule.all_cases() if case.other_dates and not case.cancelled]
    for stay in sorted(cancelled, key=lambda stay: stay.case.surgery_date):
        day = stay.case.surgery_date
        left = after.get(day) or schedule.on(day)
        if left.day > schedule.hospital.horizon:
            continue
        placed = [(it.case, it.offer) for it in advice if it.offer and it.room and it.offer.date == day]
        others = [
            *(case for case in unplaced if day in case.other_dates),
            *(case for case in unplaced if schedule.today < day < case.surgery_date),
            *(case for case in flexible if day in case.other_dates and day < case.surgery_date),
        ]
        yield takers_of(stay, left, placed, dict.fromkeys(others))


def _with_nearest_dates(
    advice: list[Advice], after: dict[date, Offers], schedule: Schedule
) -> Iterator[Advice]:
    """For a case with no room, the nearest dates on which it would be placed today."""
    dates = schedule.open_dates() if any(each.action == "no_room" for each in advice) else []

    def has_time(case: Case, day: date) -> bool:
        offers = after.get(day) or schedule.on(day)
        return any(offers.on_offer(places(offers.rooms, case), case, offers.day))

    for each in advice:
        if each.action == "no_room" and not each.other_dates:
            asked, found = each.case.surgery_date, []
            # Moving a case to today is no help to a patient who expects another day.
            for _, _, day in sorted((abs(day - asked), day < asked, day) for day in dates):
                if day not in (asked, schedule.today) and has_time(each.case, day):
                    found.append(day)
                if len(found) == NEAREST_DATES:
                    break
            each = replace(each, nearest_dates=tuple(sorted(found)))
        yield each
