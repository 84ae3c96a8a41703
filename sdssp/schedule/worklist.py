"""One list of advice for every waiting case of every coming date."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from sdssp.cases.case import Case
from sdssp.model.names import in_natural_order, name_key
from sdssp.schedule.morning import Schedule
from sdssp.schedule.offers import Offer, Offers
from sdssp.schedule.release import Why

NEAREST_DATES = 3


@dataclass(frozen=True)
class Advice:
    case: Case
    action: Literal["place", "hold", "no_room"]
    why: Why
    offer: Offer | None = None  # where to place it, or the reserved time that it fits
    opens_on: date | None = None  # when a held case should be placed, or will first be considered
    other_dates: tuple[date, ...] = ()

    @property
    def room(self) -> str | None:
        return self.offer.block.room if self.offer and self.action == "place" else None


@dataclass(frozen=True)
class Worklist:
    """Most urgent first: by surgery date, and within a date in the order of advice."""

    date: date
    advice: list[Advice]
    overbooked: list[Case]
    to_key_in: list[Case]
    overruled: list[Case]
    missing: list[Case]

    def having(self, action: str) -> list[Advice]:
        return [each for each in self.advice if each.action == action]


def make_worklist(schedule: Schedule) -> Worklist:
    advice, overbooked, to_key_in = list[Advice](), list[Case](), list[Case]()
    after: dict[date, Offers] = {}
    for surgery, cases in sorted(schedule.cases.items()):
        if any(case.is_waiting for case in cases):
            of_date, after[surgery] = advise_date(schedule, surgery)
            advice += _with_forecasts(of_date, after[surgery], schedule)
        if accepted := [case for case in cases if case.not_keyed_in]:
            rooms = schedule.on(surgery).rooms
            overbooked += rooms.overbooked
            to_key_in += sorted(
                (
                    case.with_decision(start=rooms.starts[case.case_id])
                    for case in accepted
                    if case not in rooms.overbooked
                ),
                key=lambda case: (
                    in_natural_order(case.decision.room),
                    case.decision.start or 0,
                    case.case_id,
                ),
            )
    cases = schedule.all_cases()
    return Worklist(
        schedule.today,
        list(_with_other_dates(advice, after, schedule)),
        overbooked,
        to_key_in,
        overruled=[case for case in cases if case.decision.overruled_on == schedule.today],
        missing=[case for case in cases if case.origin.missing],
    )


def advise_date(schedule: Schedule, surgery: date) -> tuple[list[Advice], Offers]:
    """Each case as if the earlier advice had been taken, and the time that is then left."""
    hospital, offers = schedule.hospital, schedule.on(surgery).copy()
    waiting = sorted(
        (case for case in schedule.cases.get(surgery, ()) if case.is_waiting),
        key=lambda case: (
            hospital.export.rank(case.priority),
            case.requested_on,
            in_natural_order(case.case_id),
        ),
    )
    if offers.day > hospital.horizon:
        considered = hospital.date_of(hospital.horizon, surgery)
        return [Advice(case, "hold", Why.BEYOND_HORIZON, opens_on=considered) for case in waiting], offers

    advice, others = [], []
    for case in waiting:
        if case.decision.held_on != schedule.today and not case.unclear_status and (own := offers.own(case)):
            advice.append(Advice(case, "place", Why.OWN_BLOCK, offers.describe(own, case)))
            offers.take(own, case)
        else:
            others.append(case)
    for case in others:
        if case.decision.held_on == schedule.today:
            advice.append(Advice(case, "hold", Why.HELD))
        elif case.unclear_status:
            advice.append(Advice(case, "hold", Why.UNCLEAR_STATUS))
        else:
            advice.append(_advise(case, offers))
    return advice, offers


def _advise(case: Case, offers: Offers) -> Advice:
    blocks = offers.ranked(case)
    if not blocks:
        too_long = offers.rooms.needs(case) > offers.rooms.hospital.longest_stretch
        return Advice(case, "no_room", Why.TOO_LONG if too_long else Why.NO_FIT)
    chosen = offers.first_offered(blocks, case, offers.day)
    offer = offers.describe(chosen or blocks[0], case)
    if chosen:
        offers.take(chosen, case)
    return Advice(case, "place" if chosen else "hold", offer.why, offer)


def _with_forecasts(advice: list[Advice], after: Offers, schedule: Schedule) -> Iterator[Advice]:
    """When each held case gets a room if nothing else books. Two cases are never promised the same time."""
    future = after.copy()
    for each in advice:
        if each.action == "hold" and each.offer:
            blocks = future.rooms.fitting(each.case)
            for day in range(after.day - 1, -1, -1) if blocks else ():
                if opened := future.first_offered(blocks, each.case, day):
                    future.take(opened, each.case)
                    each = replace(each, opens_on=schedule.hospital.date_of(day, each.case.surgery_date))
                    break
        yield each


def _with_other_dates(
    advice: list[Advice], after: dict[date, Offers], schedule: Schedule
) -> Iterator[Advice]:
    """For a case with no room, the nearest dates on which it would be placed today."""
    dates = schedule.open_dates() if any(each.action == "no_room" for each in advice) else []
    known: dict[tuple[date, str, str, int], bool] = {}

    def has_time(case: Case, day: date) -> bool:
        key = (day, name_key(case.service), name_key(case.surgeon), case.minutes)
        if key not in known:
            offers = after.get(day) or schedule.on(day)
            known[key] = bool(
                offers.own(case) or offers.first_offered(offers.rooms.fitting(case), case, offers.day)
            )
        return known[key]

    for each in advice:
        if each.action == "no_room":
            asked, found = each.case.surgery_date, []
            # Moving a case to today is no help to a patient who expects another day.
            for _, _, day in sorted((abs(day - asked), day < asked, day) for day in dates):
                if day not in (asked, schedule.today) and has_time(each.case, day):
                    found.append(day)
                if len(found) == NEAREST_DATES:
                    break
            each = replace(each, other_dates=tuple(sorted(found)))
        yield each
