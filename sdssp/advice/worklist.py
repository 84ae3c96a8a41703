"""One list of advice for every waiting case of every coming date."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from sdssp.advice.freed import Freed, takers_of
from sdssp.common.names import in_natural_order
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.assignment import Assigner
from sdssp.scheduling.conflicts import Conflict, conflicts_on
from sdssp.scheduling.feasible import Fault, Obstacle, candidates, cause_of_no_room
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import Assignment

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
        return [advice for advice in self.advice if advice.action == action]

    @property
    def to_accept(self) -> list[Advice]:
        """The placements that need nobody's consent."""
        return [advice for advice in self.having("place") if not advice.ask]


def make_worklist(
    schedule: Schedule, overruled_since: date | None = None, cancelled: Iterable[Assignment] = ()
) -> Worklist:
    """Cases that an export overruled are listed from `overruled_since` on, which is today unless given.

    `cancelled` are the places that cancellations have lately freed.
    """
    advice, conflicts, overbooked = list[Advice](), list[Conflict](), list[Case]()
    after: dict[date, Offers] = {}
    for surgery, cases in sorted(schedule.cases.items()):
        surgery_day = schedule.on(surgery).surgery_day
        conflicts += conflicts_on(surgery_day)
        overbooked += surgery_day.overbooked
        if any(case.is_waiting for case in cases):
            of_date, after[surgery] = advise_date(schedule, surgery)
            advice += _with_forecasts(of_date, after[surgery])
    cases, since = schedule.all_cases(), min(overruled_since or schedule.today, schedule.today)
    let_in = {
        (case.surgery_date, case.decision.made_room_for)
        for case in cases
        if case.where and not case.is_to_move
    }
    return Worklist(
        schedule.today,
        list(_with_nearest_dates(list(with_other_dates(advice, after, schedule)), after, schedule)),
        conflicts,
        overbooked,
        to_key_in=sorted(
            (case for case in cases if case.not_keyed_in and case not in overbooked), key=_by_position
        ),
        overruled=[case for case in cases if (case.decision.overruled_on or date.min) >= since],
        missing=[case for case in cases if case.origin.missing],
        freed=[freed_time for freed_time in _freed(cancelled, advice, after, schedule) if freed_time.takers],
        needless_moves=[
            case
            for case in cases
            if case.is_to_move and (case.surgery_date, case.decision.made_room_for) not in let_in
        ],
    )


def advise_date(schedule: Schedule, surgery: date) -> tuple[list[Advice], Offers]:
    waiting = (case for case in schedule.cases.get(surgery, ()) if case.is_waiting)
    return advise(schedule.on(surgery), waiting, schedule.today)


def advise(offers: Offers, waiting: Iterable[Case], today: date) -> tuple[list[Advice], Offers]:
    """One date's cases, each as if the earlier advice had been taken, and the time that is then left."""
    hospital = offers.surgery_day.hospital
    queue = in_order(hospital, waiting)
    if offers.day > hospital.horizon:
        considered = hospital.date_of(hospital.horizon, offers.surgery_day.date)
        return [Advice(case, "hold", Why.BEYOND_HORIZON, opens_on=considered) for case in queue], offers

    assigner = Assigner(offers)
    at_home, passed_over = assigner.serve(
        case for case in queue if case.decision.held_on != today and not case.unclear_status
    )

    def advice_for(case: Case) -> Advice:
        if position := assigner.assigned.get(case.key):
            return Advice(case, "place", position[1].why, position[1])
        if case.key in passed_over:
            return _without_room(case, passed_over[case.key])
        return Advice(case, "hold", Why.HELD if case.decision.held_on == today else Why.UNCLEAR_STATUS)

    queue.sort(key=lambda case: case.key not in at_home)
    return list(map(advice_for, queue)), assigner.offers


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


def _without_room(case: Case, offers: Offers) -> Advice:
    if reserved := next(offers.ranked(case), None):
        offer = offers.describe(reserved, case)
        return Advice(case, "hold", offer.why, offer)
    return Advice(case, "no_room", Why.NO_FIT, cause=cause_of_no_room(offers.surgery_day, case))


def _by_position(case: Case) -> tuple[object, ...]:
    return case.surgery_date, in_natural_order(case.decision.room), case.decision.start or 0, case.case_id


def _with_forecasts(advice: list[Advice], after: Offers) -> Iterator[Advice]:
    """When each held case gets a room if nothing else books. Two cases are never promised the same time."""
    future = after.copy()
    for case_advice in advice:
        if (
            case_advice.action == "hold"
            and case_advice.offer
            and (opening := future.first_opening(case_advice.case))
        ):
            day, candidate = opening
            future.surgery_day.place(
                case_advice.case, candidate.time.number, future.starts(candidate, case_advice.case)[0]
            )
            case_advice = replace(
                case_advice, opens_on=after.surgery_day.hospital.date_of(day, case_advice.case.surgery_date)
            )
        yield case_advice


def with_other_dates(advice: list[Advice], after: dict[date, Offers], schedule: Schedule) -> Iterator[Advice]:
    """The first that works counts as taken for the cases further down, so no time is offered twice."""
    left = dict(after)
    for case_advice in advice:
        case, found = case_advice.case, []
        if case.other_dates and case_advice.action != "place" and not case.unclear_status:
            for day in dict.fromkeys(case.other_dates):
                if day >= schedule.today and day != case.surgery_date:
                    offers = left.get(day) or schedule.on(day)
                    if offers.day <= schedule.hospital.horizon and (offer := offers.best(case)):
                        found.append(offer)
        if found:
            offers = left[found[0].date] = (left.get(found[0].date) or schedule.on(found[0].date)).copy()
            offers.take(case, found[0])
        yield replace(case_advice, other_dates=tuple(found)) if found else case_advice


def _freed(
    cancelled: Iterable[Assignment], advice: list[Advice], after: dict[date, Offers], schedule: Schedule
) -> Iterator[Freed]:
    """Later-dated requests count if they have no place, or if this date is one that they would accept."""
    unplaced = [
        case_advice.case
        for case_advice in advice
        if case_advice.action != "place" and not case_advice.case.unclear_status
    ]
    flexible = [case for case in schedule.all_cases() if case.other_dates and not case.cancelled]
    for assignment in sorted(cancelled, key=lambda assignment: assignment.case.surgery_date):
        day = assignment.case.surgery_date
        left = after.get(day) or schedule.on(day)
        if left.day > schedule.hospital.horizon:
            continue
        placed = [
            (case_advice.case, case_advice.offer)
            for case_advice in advice
            if case_advice.offer and case_advice.room and case_advice.offer.date == day
        ]
        others = [
            *(case for case in unplaced if day in case.other_dates),
            *(case for case in unplaced if schedule.today < day < case.surgery_date),
            *(case for case in flexible if day in case.other_dates and day < case.surgery_date),
        ]
        yield takers_of(assignment, left, placed, dict.fromkeys(others))


def _with_nearest_dates(
    advice: list[Advice], after: dict[date, Offers], schedule: Schedule
) -> Iterator[Advice]:
    """For a case with no room, the nearest dates on which it would be placed today."""
    dates = schedule.open_dates() if any(case_advice.action == "no_room" for case_advice in advice) else []

    def has_time(case: Case, day: date) -> bool:
        offers = after.get(day) or schedule.on(day)
        return any(offers.on_offer(candidates(offers.surgery_day, case), case, offers.day))

    for case_advice in advice:
        if case_advice.action == "no_room" and not case_advice.other_dates:
            asked, found = case_advice.case.surgery_date, []
            # Moving a case to today is no help to a patient who expects another day.
            for _, _, day in sorted((abs(day - asked), day < asked, day) for day in dates):
                if day not in (asked, schedule.today) and has_time(case_advice.case, day):
                    found.append(day)
                if len(found) == NEAREST_DATES:
                    break
            case_advice = replace(case_advice, nearest_dates=tuple(sorted(found)))
        yield case_advice
