"""One list of advice for every waiting case of every coming date."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain
from typing import Literal

from sdssp.advice.freed import Freed, takers_of
from sdssp.advice.key_in import KeyIn, plan_key_in
from sdssp.advice.other_dates import nearest_dates, take_acceptable_date
from sdssp.common.names import in_natural_order
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.assignment import Assigner
from sdssp.scheduling.cautions import Cautions
from sdssp.scheduling.conflicts import Conflict, conflicts_on
from sdssp.scheduling.feasible import Fault, Obstacle, candidates, cause_of_no_room, has_candidate
from sdssp.scheduling.holds import Hold
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import Assignment


@dataclass(frozen=True)
class Advice:
    """What to do with one waiting case this morning, and why."""

    case: Case
    action: Literal["place", "hold", "no_room"]
    why: Why
    offer: Offer | None = None  # where to place it, or the reserved time that it fits
    cause: Fault | None = None  # of having no room
    opens_on: date | None = None  # when a held case should be placed, or will first be considered
    nearest_dates: tuple[date, ...] = ()  # on which it would have a place
    other_dates: tuple[Offer, ...] = ()  # the best place on each of its other acceptable dates that has one
    released: Offer | None = None  # for a hold, time that it fits and whose release day has come
    other_cautions: Cautions = ()  # the doubts behind a hold or a want of room, or behind the dates named
    asked: Hold | None = None  # its ask, while that awaits an answer

    @property
    def cautions(self) -> Cautions:
        """The doubts on which the advice rests."""
        return self.offer.cautions if self.offer and self.action == "place" else self.other_cautions

    @property
    def room(self) -> str | None:
        """The room in which to place the case, if that is the advice."""
        return self.offer.block.room if self.offer and self.action == "place" else None

    @property
    def ask(self) -> str | None:
        """The owner who must agree before the case is placed."""
        return self.offer.ask if self.offer and self.action == "place" else None

    def site(self, hospital: Hospital) -> str:
        """The site of the room that is advised, or else of the case."""
        return hospital.site_of(self.room) if self.room else hospital.site_of_case(self.case)

    def is_at(self, hospital: Hospital, site: str) -> bool:
        """Whether it is on that site's list. An unplaced case is on that of each site where it could go."""
        return self.site(hospital) == site if self.room else hospital.is_at(self.case, site)

    @property
    def is_sure_place(self) -> bool:
        """Whether Accept all may take it."""
        return self.action == "place" and self.offer is not None and self.offer.is_sure

    @property
    def moves_may_help(self) -> bool:
        """Whether other cases are what leaves it no room."""
        crowded = Obstacle.ROOM_FULL, Obstacle.SURGEONS_DAY_FULL, Obstacle.UNAVAILABLE
        return self.cause is not None and self.cause.obstacle in crowded


@dataclass(frozen=True)
class Worklist:
    """The morning's advice, by surgery date and then in the order given, and what needs attention."""

    date: date
    advice: list[Advice]
    conflicts: list[Conflict]
    overbooked: list[Case]  # accepted, but their time has gone. Each has a conflict too.
    key_in: KeyIn
    overruled: list[Case]
    missing: list[Case]
    freed: list[Freed]
    needless_moves: list[Case]  # not yet keyed in, for a case that no longer has the place

    def at_site(self, hospital: Hospital, site: str) -> "Worklist":
        """Only what concerns this site. The advice itself was made for the whole hospital."""

        def there(cases: list[Case]) -> list[Case]:
            return [case for case in cases if hospital.is_at(case, site)]

        def concerns(conflict: Conflict) -> bool:
            return bool(there([other.case for other in (conflict.assignment, *conflict.fault.others)]))

        steps = [step for step in self.key_in.steps if hospital.is_at(step.case, site)]
        return replace(
            self,
            advice=[advice for advice in self.advice if advice.is_at(hospital, site)],
            conflicts=list(filter(concerns, self.conflicts)),
            overbooked=there(self.overbooked),
            key_in=KeyIn(steps, there(self.key_in.missing), there(self.key_in.in_conflict)),
            overruled=there(self.overruled),
            missing=there(self.missing),
            freed=[freed for freed in self.freed if hospital.site_of(freed.assignment.room) == site],
            needless_moves=there(self.needless_moves),
        )

    def having(self, action: str) -> list[Advice]:
        """The advice to place, or to hold, or that there is no room."""
        return [advice for advice in self.advice if advice.action == action]

    @property
    def to_key_in(self) -> list[Case]:
        """The accepted cases and moves, in the order in which to key them in."""
        return self.key_in.cases

    @property
    def to_accept(self) -> list[Advice]:
        """The placements that need nobody's consent, and rest on no doubt."""
        return [advice for advice in self.advice if advice.is_sure_place]


def make_worklist(
    schedule: Schedule, overruled_since: date | None = None, cancelled: Iterable[Assignment] = ()
) -> Worklist:
    """The worklist for the schedule's morning.

    Cases that an export overruled are listed from `overruled_since` on, which is today unless given.
    `cancelled` are the places that cancellations have lately freed.
    """
    advice: list[Advice] = []
    conflicts: list[Conflict] = []
    overbooked: list[Case] = []
    after: dict[date, Offers] = {}
    for surgery, cases in sorted(schedule.cases.items()):
        surgery_day = schedule.on(surgery).surgery_day
        conflicts += conflicts_on(surgery_day)
        overbooked += surgery_day.overbooked
        if any(case.is_waiting for case in cases):
            of_date, after[surgery] = advise_date(schedule, surgery, forecast=True)
            advice += _sure_first([_with_doubts(advised, after[surgery]) for advised in of_date])
    with_dates = list(with_other_dates(advice, after, schedule))
    cases = schedule.all_cases()
    since = min(overruled_since or schedule.today, schedule.today)
    let_in = {(case.surgery_date, case.case_id) for case in cases if case.where}
    return Worklist(
        schedule.today,
        list(_with_nearest_dates(with_dates, after, schedule)),
        conflicts,
        overbooked,
        key_in=plan_key_in(schedule, conflicts),
        overruled=[case for case in cases if (case.decision.overruled_on or date.min) >= since],
        missing=[case for case in cases if case.origin.missing],
        freed=list(_freed(cancelled, advice, after, schedule)),
        needless_moves=[
            case
            for case in cases
            if case.is_to_move and (case.surgery_date, case.decision.made_room_for) not in let_in
        ],
    )


def advise_date(schedule: Schedule, surgery: date, forecast: bool = False) -> tuple[list[Advice], Offers]:
    """The advice for one date's waiting cases, and the time that it leaves."""
    waiting, asked = [], []
    for case in schedule.cases.get(surgery, ()):
        hold = schedule.hold_of(case) if case.is_waiting else None
        if hold:
            asked.append(Advice(case, "hold", Why.ASKED, asked=hold))
        elif case.is_waiting:
            waiting.append(case)
    advice, after = advise(schedule.on(surgery), waiting, schedule.today, forecast)
    return [*advice, *asked], after


def advise(
    offers: Offers, waiting: Iterable[Case], today: date, forecast: bool = False
) -> tuple[list[Advice], Offers]:
    """Advice for each case as if the earlier advice had been taken, and the time that is then left.

    With `forecast`, a hold says when its case gets a room if nothing else books. Two cases are never
    promised the same time.
    """
    hospital = offers.surgery_day.hospital
    queue = in_order(hospital, waiting)
    if offers.day > hospital.horizon:
        considered = hospital.date_of(hospital.horizon, offers.surgery_day.date)
        return [Advice(case, "hold", Why.BEYOND_HORIZON, opens_on=considered) for case in queue], offers

    assigner = Assigner(offers)
    at_home, passed_over = assigner.serve(case for case in queue if not _why_set_aside(case, today))
    future = assigner.offers.copy() if forecast else None

    def advice_for(case: Case) -> Advice:
        if case.key in assigner.assigned:
            _, offer = assigner.assigned[case.key]
            return Advice(case, "place", offer.why, offer)
        if case.key in passed_over and future:
            return _with_forecast(case, passed_over[case.key], assigner.offers, future)
        if case.key in passed_over:
            return _without_room(case, passed_over[case.key])
        return Advice(case, "hold", _why_set_aside(case, today) or Why.HELD)

    queue.sort(key=lambda case: case.key not in at_home)
    return list(map(advice_for, queue)), assigner.offers


def in_order(hospital: Hospital, waiting: Iterable[Case]) -> list[Case]:
    """The cases in the order of serving: by priority, and then by the longest wait."""
    return sorted(
        waiting,
        key=lambda case: (
            hospital.vocabulary.rank(case.priority),
            case.requested_on,
            in_natural_order(case.case_id),
        ),
    )


def _without_room(case: Case, offers: Offers) -> Advice:
    """A hold if the case fits time that is reserved, and otherwise no room."""
    reserved = next(offers.ranked(case), None)
    if reserved:
        offer = offers.describe(reserved, case)
        return Advice(case, "hold", offer.why, offer)
    return Advice(case, "no_room", Why.NO_FIT, cause=cause_of_no_room(offers.surgery_day, case))


def _why_set_aside(case: Case, today: date) -> Why | None:
    """Why a waiting case is given no room, whatever time there is."""
    if case.decision.held_on == today:
        return Why.HELD
    if case.origin.missing:
        return Why.MISSING
    return Why.UNCLEAR_STATUS if case.unclear_status else None


def _is_surely_wanted(case: Case) -> bool:
    return not (case.unclear_status or case.origin.missing)


def _sure_first(advice: list[Advice]) -> list[Advice]:
    """One date's advice, with every cautioned placement behind those without a caution."""
    if not any(advised.room and advised.cautions for advised in advice):
        return advice
    return sorted(advice, key=lambda advised: not advised.room or bool(advised.cautions))


def _with_doubts(advised: Advice, after: Offers) -> Advice:
    """Advice that gives no place, with the doubts behind it. A place carries its own."""
    if advised.room or not after.doubts:
        return advised
    if advised.action == "no_room":
        return replace(advised, other_cautions=after.doubts.about_no_room(after.surgery_day, advised.case))
    return replace(advised, other_cautions=after.doubts.about_waiting(advised.case))


def _with_forecast(case: Case, at_its_turn: Offers, after: Offers, future: Offers) -> Advice:
    """The advice for a case that was passed over. A hold takes from `future` the first time to open."""
    opening = future.first_opening(case) if has_candidate(at_its_turn.surgery_day, case) else None
    if opening is None:
        advised = _without_room(case, at_its_turn)
        return replace(advised, released=_past_release_day(case, after)) if advised.offer else advised
    day, candidate = opening
    number = candidate.time.number
    # The reason must be that of the block which opens, and not of the one that the case likes best.
    (as_it_is,) = candidates(after.surgery_day, case, [after.surgery_day.blocks[number]]) or [candidate]
    offer = after.describe(as_it_is, case)
    future.surgery_day.place(case, number, future.starts(candidate, case)[0])
    opens_on = after.surgery_day.hospital.date_of(day, case.surgery_date)
    return Advice(case, "hold", offer.why, offer, opens_on=opens_on, released=_past_release_day(case, after))


def _past_release_day(case: Case, offers: Offers) -> Offer | None:
    """Time that the case fits, which is held here although the scheduling system has released it."""
    released = [
        open_block
        for open_block in offers.surgery_day.blocks
        if open_block.block.has_owner and offers.day <= open_block.block.release_day
    ]
    candidate = next(offers.ranked(case, released), None) if released else None
    return candidate and offers.describe(candidate, case)


def with_other_dates(advice: list[Advice], after: dict[date, Offers], schedule: Schedule) -> Iterator[Advice]:
    """The advice, with the places that each unplaced case would have on its other acceptable dates."""
    left = dict(after)
    for advised in advice:
        if advised.action != "place" and not advised.asked and _is_surely_wanted(advised.case):
            found = take_acceptable_date(advised.case, left, schedule)
            if found:
                cautions = advised.cautions + found[0].cautions
                advised = replace(advised, other_dates=found, other_cautions=cautions)
        yield advised


def _freed(
    cancelled: Iterable[Assignment], advice: list[Advice], after: dict[date, Offers], schedule: Schedule
) -> Iterator[Freed]:
    """The cancelled places that other cases could take.

    Requests for later dates count if they have no place, or if this date is one that they would accept.
    """
    placed = [(advised.case, advised.offer) for advised in advice if advised.offer and advised.room]
    unplaced = [advised.case for advised in advice if not (advised.room or advised.asked)]
    flexible = [case for case in schedule.all_cases() if case.other_dates and not case.cancelled]
    for assignment in sorted(cancelled, key=lambda assignment: assignment.case.surgery_date):
        day = assignment.case.surgery_date
        left = after.get(day) or schedule.on(day)
        if left.day > schedule.hospital.horizon:
            continue
        others = [case for case in unplaced if day in case.other_dates]
        others += [case for case in unplaced if schedule.today < day < case.surgery_date]
        others += [case for case in flexible if day in case.other_dates and day < case.surgery_date]
        on_that_day = [(case, offer) for case, offer in placed if offer.date == day]
        freed = takers_of(assignment, left, on_that_day, filter(_is_surely_wanted, dict.fromkeys(others)))
        if freed.takers:
            yield freed


def _with_nearest_dates(
    advice: list[Advice], after: dict[date, Offers], schedule: Schedule
) -> Iterator[Advice]:
    """For a case with no room, the nearest dates on which it would be placed today."""
    dates = schedule.open_dates() if any(advised.action == "no_room" for advised in advice) else []
    dates = [day for day in dates if day not in schedule.hospital.habits.closed_dates]  # likely holidays
    for advised in advice:
        if advised.action == "no_room" and not advised.other_dates:
            nearest = nearest_dates(advised.case, dates, after, schedule)
            cautions = advised.cautions + tuple(chain.from_iterable(nearest.values()))
            advised = replace(advised, nearest_dates=tuple(sorted(nearest)), other_cautions=cautions)
        yield advised
