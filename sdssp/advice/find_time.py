"""Finding time: the places open to one case over a range of dates. Nothing is taken or stored."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import islice

from sdssp.advice.worklist import advise_date
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.scheduling.feasible import Candidate, Fault, candidates, cause_of_no_room
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import Assignment, SurgeryDate

OPTIONS_A_DATE = 3


@dataclass(frozen=True)
class SearchedDate:
    """One date's options. With none it has a `cause`, or its time is reserved, or it is too far off."""

    day: date
    options: tuple[Offer, ...] = ()  # the best first
    cause: Fault | None = None
    is_too_far: bool = False
    opens_on: date | None = None  # if nothing else books


@dataclass(frozen=True)
class Found:
    """What a search found. It holds no stored case, so a viewer may see it."""

    wanted: Case
    dates: list[SearchedDate]

    @property
    def options(self) -> list[Offer]:
        """The options of all the dates, the earliest date first."""
        return [option for searched in self.dates for option in searched.options]


def search(schedule: Schedule, wanted: Case, first: date, last: date) -> Found:
    """The options on every date from `first` to `last`, whatever date `wanted` has."""
    days = (first + timedelta(step) for step in range((last - first).days + 1))
    return Found(wanted, [_search_date(schedule, wanted._replace(surgery_date=day)) for day in days])


class DateSearch:
    """One date's time for a wanted case, beside the worklist's advice for that date's waiting cases."""

    def __init__(self, schedule: Schedule, wanted: Case) -> None:
        self.wanted = wanted
        self._before_advice = schedule.on(wanted.surgery_date)
        advice, self._after_advice = advise_date(schedule, wanted.surgery_date)
        self._advised = [(given.case, given.offer) for given in advice if given.offer and given.room]
        # Only a search with a priority yields to waiting cases, and only to those of a higher one.
        self.offers, rank = self._before_advice.copy(), schedule.hospital.vocabulary.rank
        for case, offer in self._advised:
            if wanted.priority and rank(case.priority) < rank(wanted.priority):
                self.offers.take(case, offer)

    def options(self) -> list[Offer]:
        """The best few on offer, and last the released time that the worklist would hold."""
        offered, last_resorts = list[Offer](), list[Offer]()
        for option in map(self._option, self._on_offer()):
            (last_resorts if _gives_way(option) else offered).append(option)
            if len(offered) == OPTIONS_A_DATE:
                break
        offered += last_resorts
        released = [self._option(candidate) for candidate in islice(self._released(), OPTIONS_A_DATE)]
        if released:
            offered = offered[: OPTIONS_A_DATE - 1]
        return [*offered, *sorted(released, key=_gives_way)][:OPTIONS_A_DATE]

    def again(self, seen: Offer) -> Offer | None:
        """That block and start as they stand now, if they are still feasible."""
        offer = self.offers.again(self.wanted, seen)
        return offer and self._with_advice_counted(offer)

    def _on_offer(self) -> Iterator[Candidate]:
        """The best, and then those that need no asking. Other owners are worth asking only if the best is."""
        offers, case = self.offers, self.wanted
        ranked = offers.on_offer(offers.ranked(case), case, offers.day)
        best = next(ranked, None)
        if best is None:
            return
        yield best
        unasked = [
            open_block
            for open_block in offers.surgery_day.blocks
            if open_block != best.time and not offers.must_ask(open_block.block, case)
        ]
        yield from offers.on_offer(offers.ranked(case, unasked), case, offers.day)
        if offers.must_ask(best.time.block, case):
            yield from (candidate for candidate in ranked if offers.must_ask(candidate.time.block, case))

    def _released(self) -> Iterator[Candidate]:
        """Time past its release day that only the thresholds hold. The scheduling system has it open."""
        offers, case = self.offers, self.wanted
        past = [time for time in offers.surgery_day.blocks if offers.day <= time.block.release_day]
        for candidate in offers.ranked(case, past):
            if offers.verdict(candidate.time, case, offers.day) == (False, Why.THRESHOLD):
                yield candidate

    def _option(self, candidate: Candidate) -> Offer:
        """At the block's best start, unless another spares the time that is advised for waiting cases."""
        best = self._with_advice_counted(self.offers.describe(candidate, self.wanted))
        if best.takes_advised:
            left = self._after_advice.surgery_day
            for spare in candidates(left, self.wanted, [left.blocks[candidate.time.number]]):
                other = self.again(self._after_advice.describe(spare, self.wanted))
                if other and not other.takes_advised:
                    return other
        return best

    def _with_advice_counted(self, option: Offer) -> Offer:
        """With the number of waiting cases whose advice would no longer hold if it were taken."""
        if not self._advised:
            return option
        offers, lost = self._before_advice.copy(), 0
        offers.take(self.wanted, option)
        for case, advised in self._advised:
            if not _may_compete(self.wanted, option, case, advised):
                continue
            now = offers.again(case, advised)
            if now and now.offered:
                offers.take(case, advised)
            else:
                lost += 1
        return replace(option, takes_advised=lost)


def _may_compete(case: Case, offer: Offer, other_case: Case, other: Offer) -> bool:
    """Whether two places share a room, an owner's spare time or a surgeon."""
    return (
        offer.block.room == other.block.room
        or (offer.block.has_owner and offer.block.owner_key == other.block.owner_key)
        or not set(map(name_key, case.surgeons)).isdisjoint(map(name_key, other_case.surgeons))
    )


def _gives_way(option: Offer) -> bool:
    """Whether it goes behind the options that spare the waiting cases. An owner's own block never does."""
    return bool(option.takes_advised) and option.why != Why.OWN_BLOCK


def _search_date(schedule: Schedule, case: Case) -> SearchedDate:
    hospital, day = schedule.hospital, case.surgery_date
    before_advice = schedule.on(day)
    if before_advice.day > hospital.horizon and before_advice.surgery_day.blocks:
        return SearchedDate(day, is_too_far=True, opens_on=hospital.date_of(hospital.horizon, day))
    if not candidates(before_advice.surgery_day, case):  # this spares working out the date's advice
        return _full_date(before_advice.surgery_day, case)
    date_search = DateSearch(schedule, case)
    offers = date_search.offers
    if not candidates(offers.surgery_day, case):
        return _full_date(offers.surgery_day, case)
    options = [
        replace(option.without_case_ids(), next_to=option.next_to and _nameless(option.next_to))
        for option in date_search.options()
    ]
    if options:
        return SearchedDate(day, tuple(options))
    opening = offers.first_opening(case)
    return SearchedDate(day, opens_on=hospital.date_of(opening[0], day) if opening else None)


def _full_date(surgery_day: SurgeryDate, case: Case) -> SearchedDate:
    cause = cause_of_no_room(surgery_day, case)
    return SearchedDate(case.surgery_date, cause=cause._replace(others=tuple(map(_nameless, cause.others))))


def _nameless(assignment: Assignment) -> Assignment:
    """Only its room, start and surgeon."""
    case = assignment.case
    return assignment._replace(case=Case("", case.surgery_date, "", 0, surgeon=case.surgeon))
