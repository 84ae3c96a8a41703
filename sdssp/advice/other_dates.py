"""Other dates for a case that has no place on its own: those that it accepts, and the nearest that work."""

from datetime import date
from itertools import islice

from sdssp.common import limits
from sdssp.hospital.case import Case
from sdssp.scheduling.cautions import Cautions
from sdssp.scheduling.feasible import candidates
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.schedule import Schedule


def take_acceptable_date(case: Case, left: dict[date, Offers], schedule: Schedule) -> tuple[Offer, ...]:
    """The best place on each of the case's other dates that has one, the surest first.

    The first is taken from `left`, the time that is left on each date, so that no time is offered twice.
    """
    found = []
    for day in dict.fromkeys(case.other_dates):
        if day < schedule.today or day == case.surgery_date:
            continue
        offers = left.get(day) or schedule.on(day)
        offer = offers.best(case) if offers.day <= schedule.hospital.horizon else None
        if offer:
            found.append(offer)
    found.sort(key=lambda offer: len(offer.cautions))
    if found:
        day = found[0].date
        left[day] = (left.get(day) or schedule.on(day)).copy()
        left[day].take(case, found[0])
    return tuple(found)


def nearest_dates(
    case: Case, dates: list[date], after: dict[date, Offers], schedule: Schedule
) -> dict[date, Cautions]:
    """The nearest of `dates` on which the case would be placed today, each with its cautions.

    Doubtful ones are named only if none is sure. `after` has the time that the advice leaves.
    """
    asked = case.surgery_date
    sure: dict[date, Cautions] = {}
    doubtful: dict[date, Cautions] = {}
    for day in sorted(dates, key=lambda day: (abs(day - asked), day < asked)):
        # Moving a case to today is no help to a patient who expects another day.
        if day in (asked, schedule.today):
            continue
        cautions = _fewest_cautions(case, after.get(day) or schedule.on(day))
        if cautions is not None:
            (doubtful if cautions else sure)[day] = cautions
        if len(sure) == limits.NEAREST_DATES:
            break
    return sure or dict(islice(doubtful.items(), limits.NEAREST_DATES))


def _fewest_cautions(case: Case, offers: Offers) -> Cautions | None:
    """Those of the surest place on offer, apart from the case's own. None if no place is on offer."""
    fewest = None
    for candidate in offers.on_offer(candidates(offers.surgery_day, case), case, offers.day):
        found = offers.cautions(case, candidate.time.block.room, offers.starts(candidate, case)[0])
        cautions = tuple(doubt for doubt in found if doubt.case_key != case.key)
        if fewest is None or len(cautions) < len(fewest):
            fewest = cautions
        if not (fewest and offers.doubts and offers.doubts.tell_places_apart):
            break
    return fewest
