"""Finding time: the places on offer to one case over a range of dates. Nothing is taken or stored."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import islice

from sdssp.advice.worklist import advise_date
from sdssp.hospital.case import Case
from sdssp.scheduling.feasible import Candidate, Fault, candidates, cause_of_no_room
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import Assignment

OPTIONS_A_DATE = 3


@dataclass(frozen=True)
class SearchedDate:
    """Without options it has a `cause`, or else its time is reserved or is beyond the horizon."""

    day: date
    options: tuple[Offer, ...] = ()  # the best first
    cause: Fault | None = None
    is_too_far: bool = False
    opens_on: date | None = None  # if nothing else books


@dataclass(frozen=True)
class Found:
    """It holds no stored case, so a viewer may see it."""

    wanted: Case
    dates: list[SearchedDate]

    @property
    def options(self) -> list[Offer]:
        return [option for searched in self.dates for option in searched.options]


def search(schedule: Schedule, wanted: Case, first: date, last: date) -> Found:
    """The date of `wanted` does not matter."""
    days = (first + timedelta(step) for step in range((last - first).days + 1))
    return Found(wanted, [_search_date(schedule, wanted._replace(surgery_date=day)) for day in days])


def time_open_to(schedule: Schedule, wanted: Case) -> Offers:
    """Its date's time, less what is advised for waiting cases of a higher priority, if it has a priority."""
    offers, rank = schedule.on(wanted.surgery_date), schedule.hospital.export.rank
    if wanted.priority:
        offers = offers.copy()
        for advice in advise_date(schedule, wanted.surgery_date)[0]:
            if advice.offer and advice.room and rank(advice.case.priority) < rank(wanted.priority):
                offers.take(advice.case, advice.offer)
    return offers


def _search_date(schedule: Schedule, case: Case) -> SearchedDate:
    hospital, day = schedule.hospital, case.surgery_date
    offers = time_open_to(schedule, case)
    if offers.day > hospital.horizon and offers.surgery_day.blocks:
        return SearchedDate(day, is_too_far=True, opens_on=hospital.date_of(hospital.horizon, day))
    if not candidates(offers.surgery_day, case):
        cause = cause_of_no_room(offers.surgery_day, case)
        return SearchedDate(day, cause=cause._replace(others=tuple(map(_nameless, cause.others))))
    if options := [
        offers.describe(candidate, case) for candidate in islice(_in_order(offers, case), OPTIONS_A_DATE)
    ]:
        return SearchedDate(
            day,
            tuple(
                replace(offer.without_case_ids(), next_to=offer.next_to and _nameless(offer.next_to))
                for offer in options
            ),
        )
    opening = offers.first_opening(case)
    return SearchedDate(day, opens_on=hospital.date_of(opening[0], day) if opening else None)


def _in_order(offers: Offers, case: Case) -> Iterator[Candidate]:
    """The best, and then those that need no asking. Other owners are worth asking only if the best is."""
    ranked = offers.on_offer(offers.ranked(case), case, offers.day)
    if best := next(ranked, None):
        yield best
        sure = [
            open_block
            for open_block in offers.surgery_day.blocks
            if open_block != best.time and not offers.must_ask(open_block.block, case)
        ]
        yield from offers.on_offer(offers.ranked(case, sure), case, offers.day)
        if offers.must_ask(best.time.block, case):
            yield from (candidate for candidate in ranked if offers.must_ask(candidate.time.block, case))


def _nameless(assignment: Assignment) -> Assignment:
    return assignment._replace(
        case=Case("", assignment.case.surgery_date, "", 0, surgeon=assignment.case.surgeon)
    )
