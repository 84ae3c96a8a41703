"""Past cases as requests that can book again, and each surgeon's present level of work.

A case's date was chosen under the old schedule. So a request is for a day in the week up to that date, and
may wait some days more for a block of its own. Days are ordinals, and lengths are ticks of five minutes.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from random import Random
from typing import NamedTuple

from sdssp.common.names import name_key
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case, has_vanished
from sdssp.hospital.events import arrival_day, booking_day
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.urgency import is_urgent
from sdssp.review.time_used import actual_span

TICK = 5  # minutes
_ASSUMED_LEAD = 14  # days, for a case without a booking date
_LONGEST_LEAD = 120
_PATIENCE = 8, 22  # the days within which an office looks for its own block, for the least and most patient
_LEAST_PATIENCE = 5  # for a case at short notice
_CLEAR_CHANGE = 2.5  # standard errors
_LEAST_CHANGE = 1.25  # as a ratio


@dataclass(frozen=True, eq=False)
class Kind:
    """What like cases share. There is one object for each kind."""

    who: str  # its surgeon, or else its service
    site: str
    surgeons: tuple[str, ...]  # by name_key
    owners: tuple[str, ...]  # likewise
    turnovers: dict[str, int]  # in each room that suits it
    turnover: int  # the longest of those
    overlap: int  # by which its surgeon's cases in two rooms may overlap


class Claim(NamedTuple):
    """A past case's hold on one date. One that was moved had two."""

    kind: Kind
    came: int
    day: int
    ticks: int
    overran: int = 0  # the minutes by which it really took longer
    notice: int | None = None  # the days before its date on which it was cancelled or moved away
    is_new: bool = True  # and no move of an earlier claim
    ran_outside: bool = False  # it really found no block of its own


class Request(NamedTuple):
    """A claim as it books again."""

    claim: Claim
    came: int
    wanted: int
    patience: int  # the days from `wanted` within which it looks for a block of its own
    counts: bool
    is_second_try: bool = False  # it has lost a date


class Level(NamedTuple):
    """A surgeon's new cases in the last quarter, and in earlier weeks."""

    recent: int
    recent_weeks: float
    earlier: int
    earlier_weeks: float

    @property
    def ratio(self) -> float:
        """The weekly number now, over what it was."""
        return (
            self.recent * self.earlier_weeks / (self.earlier * self.recent_weeks)
            if self.earlier
            else math.inf
        )

    @property
    def has_changed(self) -> bool:
        """Whether the difference is both large and beyond chance."""
        cases, share = (
            self.recent + self.earlier,
            self.recent_weeks / (self.recent_weeks + self.earlier_weeks),
        )
        if not cases or share == 1:
            return False
        errors = abs(self.recent - cases * share) / math.sqrt(cases * share * (1 - share))
        return errors >= _CLEAR_CHANGE and not 1 / _LEAST_CHANGE < self.ratio < _LEAST_CHANGE


def ticks(minutes: float) -> int:
    """The nearest number of ticks."""
    return round(minutes / TICK)


def is_elective(hospital: Hospital, case: Case) -> bool:
    """Whether a case is elective work for the rooms of the block schedule."""
    if name_key(case.room) in hospital.outside_rooms or case.room in hospital.unseen_rooms:
        return False
    return not (has_vanished(case) or is_unplanned(hospital, case))


def is_unplanned(hospital: Hospital, case: Case) -> bool:
    """Whether a case is marked urgent, or was booked on its day."""
    is_same_day = case.booked_on is not None and case.booked_on >= case.surgery_date
    return is_same_day or is_urgent(case.priority, hospital.export.columns.get("priority", ""))


def claims_of(hospital: Hospital, cases: Iterable[Case]) -> list[Claim]:
    """The claims of these elective cases. One that was cancelled on an unknown date has none."""
    kinds: dict[tuple[object, ...], Kind] = {}
    blocks_on: dict[date, list[WeeklyBlock]] = {}
    claims = []
    for case in cases:
        key = case.surgeons, hospital.owners_of(case), case.needs, hospital.sites_for(case)
        if key not in kinds:
            kinds[key] = _kind(hospital, case)
        kind, length, day = kinds[key], max(1, ticks(case.minutes)), case.surgery_date.toordinal()
        booked, came = booking_day(case), arrival_day(case)
        is_moved = bool(booked and came and case.original_date and booked < came)
        if is_moved and came and case.original_date:
            first = case.original_date.toordinal()
            claims.append(
                Claim(kind, _came(booked, first), first, length, 0, max(0, first - came.toordinal()))
            )
        if not case.cancelled:
            span = actual_span(case)
            overran = span[1] - span[0] - case.minutes if span else 0
            if case.surgery_date not in blocks_on:
                blocks_on[case.surgery_date] = hospital.blocks_on(case.surgery_date)
            outside = not _is_in_own_block(case, kind, blocks_on[case.surgery_date])
            claims.append(Claim(kind, _came(came, day), day, length, overran, None, not is_moved, outside))
        elif case.cancelled_on:
            notice = max(0, day - case.cancelled_on.toordinal())
            claims.append(Claim(kind, _came(came, day), day, length, 0, notice, not is_moved))
    return claims


def operating_days(claims: Iterable[Claim]) -> dict[str, set[int]]:
    """The weekdays on which each surgeon has operated more than once in a while."""
    counts = defaultdict[str, Counter[int]](Counter)
    for claim in claims:
        for surgeon in claim.kind.surgeons:
            counts[surgeon][date.fromordinal(claim.day).weekday()] += 1
    usual = {}
    for surgeon, on_weekday in counts.items():
        least = min(2, max(on_weekday.values()))
        usual[surgeon] = {weekday for weekday, cases in on_weekday.items() if cases >= least}
    return usual


def request_for(claim: Claim, shift: int, counted: range, random: Random) -> Request:
    """The claim's request, `shift` days later. It counts if it stays, and is for a `counted` day."""
    came, day = claim.came + shift, claim.day + shift
    wanted = max(came + 1, day - int(7 * random.random()))
    patience = min(round(random.uniform(*_PATIENCE)), max(_LEAST_PATIENCE, 2 * (wanted - came)))
    return Request(claim, came, wanted, patience, claim.notice is None and day in counted)


def drawn_requests(
    claims: Sequence[Claim], weeks: float, days: range, counted: range, random: Random
) -> list[Request]:
    """Requests for these days like the claims of so many weeks, as many a week but at chance times."""
    number = round(len(claims) * len(days) / 7 / weeks)
    rounds, rest = divmod(number, len(claims) or 1)
    requests = []
    for claim in [*claims] * rounds + random.sample(claims, rest):
        # Whole weeks, so that an office books on the weekdays on which it did.
        day = random.choice(days[(claim.day - days.start) % 7 :: 7])
        requests.append(request_for(claim, day - claim.day, counted, random))
    return requests


def _is_in_own_block(case: Case, kind: Kind, blocks: Iterable[WeeklyBlock]) -> bool:
    for block in blocks:
        is_own = block.owner_key in kind.owners and block.room == case.where
        if is_own and (case.when is None or block.start - case.minutes < case.when < block.end):
            return True
    return False


def _came(booked: date | None, day: int) -> int:
    lead = day - booked.toordinal() if booked else _ASSUMED_LEAD
    return day - min(max(lead, 1), _LONGEST_LEAD)


def _kind(hospital: Hospital, case: Case) -> Kind:
    rooms = [room for room, fit in hospital.rooms_for(case).items() if fit.suits]
    turnovers = {room: ticks(hospital.added_turnover(case, room)) for room in rooms}
    return Kind(
        who=case.surgeon or hospital.service_of(case),
        site=hospital.site_of_case(case),
        surgeons=tuple(map(name_key, case.surgeons)),
        owners=hospital.owners_of(case),
        turnovers=turnovers,
        turnover=max(turnovers.values(), default=0),
        overlap=ticks(hospital.overlap_of(case.surgeon)),
    )
