"""Who used their block time. The terms are those of the Association of Anesthesia Clinical Directors."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeVar

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES
from sdssp.common.errors import InputError
from sdssp.common.intervals import Measured, share
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import Case, has_vanished
from sdssp.hospital.events import ONE_DAY, arrival_day
from sdssp.hospital.hospital import Hospital
from sdssp.review.period import Past, Period, week_of
from sdssp.review.time_used import OwnerDay, actual_span, room_used, use_on

LOW_USE = 0.5  # with turnovers
FEWEST_WEEKS = 4  # for a flag

_Key = TypeVar("_Key", date, int)


@dataclass(frozen=True)
class Use:
    """An owner's blocks over some dates, in minutes."""

    dates: int
    allocated: int
    given_up: int  # not part of `allocated`
    used: int
    turnovers: int
    lent: int
    outside: int
    empty_dates: int
    unused: tuple[int, ...]  # the length of each stretch with no case
    cases: int
    weeks: int
    utilisation: Measured
    with_turnovers: Measured

    def reclaimable(self, stretch: int) -> int:
        """The minutes in unused stretches of at least this length."""
        return sum(minutes for minutes in self.unused if minutes >= stretch)

    @property
    def is_low(self) -> bool:
        """Whether the whole interval is low, since a few months say little about one surgeon.

        It is not low if the owner's hours outside its blocks would make up for it.
        """
        is_adjusted_low = self.used + self.turnovers + self.outside < LOW_USE * self.allocated
        return self.weeks >= FEWEST_WEEKS and (self.with_turnovers.high or 1) < LOW_USE and is_adjusted_low


@dataclass(frozen=True)
class OwnerScore:
    """One owner's use of its blocks, and how far ahead it books."""

    name: str
    use: Use
    by_week: dict[date, Use]  # by its Monday
    by_weekday: dict[int, Use]
    release_days: tuple[int, ...]  # in force, of all its blocks
    # By working days before surgery: the share of its minutes booked on that day or earlier.
    # It is empty without booking dates.
    booking_curve: tuple[float, ...]
    booked_minutes: float  # on an average date, which is the curve's whole

    def lead_days(self, part: float) -> int | None:
        """The working days ahead by which this part of its minutes was booked."""
        return max((day for day, booked in enumerate(self.booking_curve) if booked >= part), default=None)


@dataclass(frozen=True)
class Scorecard:
    """Every owner's score over a period, and what the scores rest on. It holds no case."""

    period: Period
    owners: tuple[OwnerScore, ...]  # those with low use first, and otherwise by name
    total: Use
    actual_times: int  # cases counted by their times in and out of the room
    scheduled_times: int  # by their scheduled start and length
    untimed: int  # by their length alone
    no_shows: int  # not counted
    vanished: int  # not counted: they dropped out of the exports
    strays: int  # not counted: their dates are far from all the others
    unrecorded_days: int  # of the period, which no export covers
    stretch: int = limits.DEFAULT_RECLAIMABLE_MINUTES  # the shortest unused one that counts as reclaimable
    site: str = ""  # to which it is narrowed

    def __post_init__(self) -> None:
        if not 1 <= self.stretch <= DAY_MINUTES:
            raise InputError(f"The reclaimable stretch is out of range. Enter 1 to {DAY_MINUTES:,} minutes.")

    @property
    def has_booking_dates(self) -> bool:
        """Whether any owner's cases say when they were booked."""
        return any(owner.booking_curve for owner in self.owners)

    @property
    def basis(self) -> Literal["actual", "scheduled", "mixed"]:
        """Whether time used goes by the times in and out of the room, by the schedule, or by both."""
        if not self.actual_times:
            return "scheduled"
        return "mixed" if self.scheduled_times or self.untimed else "actual"


def scorecard(past: Past, period: Period) -> Scorecard:
    """Score every owner that had a block in the period."""
    hospital = past.hospital
    booked = [
        case
        for case in past.cases
        if period.has(case.surgery_date)
        and not case.cancelled
        and name_key(case.actual_room or case.where) not in hospital.ignored_rooms
    ]
    ran = [case for case in booked if room_used(case)]
    ran_on = defaultdict[date, list[Case]](list)
    eve = [case for case in past.cases if case.surgery_date == period.first - ONE_DAY]
    for case in (*eve, *ran):
        ran_on[case.surgery_date].append(case)

    dates = past.dates(period)
    days_of = defaultdict[str, list[OwnerDay]](list)
    for day in dates:
        for name, owner_day in use_on(hospital, day, ran_on[day], ran_on[day - ONE_DAY]).items():
            days_of[name].append(owner_day)
    owners, all_days = [], []
    for name in hospital.owners:
        if any(day.allocated or day.given_up for day in days_of[name]):
            owners.append(_owner_score(hospital, name, days_of[name]))
            all_days += days_of[name]
    owners.sort(key=lambda owner: (not owner.use.is_low, in_natural_order(owner.name)))

    as_scheduled = [case for case in ran if not actual_span(case)]
    untimed = sum(case.start is None for case in as_scheduled)
    return Scorecard(
        period,
        tuple(owners),
        _use(all_days),
        actual_times=len(ran) - len(as_scheduled),
        scheduled_times=len(as_scheduled) - untimed,
        untimed=untimed,
        no_shows=sum(case.no_show for case in booked),
        vanished=sum(has_vanished(case) for case in booked if case.where and not case.no_show),
        strays=past.strays,
        unrecorded_days=len(period.days()) - len(dates),
    )


def _owner_score(hospital: Hospital, name: str, days: list[OwnerDay]) -> OwnerScore:
    use = _use(days)
    cases = []
    for day in days:
        cases += day.cases
    return OwnerScore(
        name,
        use,
        by_week=_use_by(week_of, days),
        by_weekday=_use_by(date.weekday, days),
        release_days=hospital.release_days_of(name),
        booking_curve=_booking_curve(hospital, cases),
        booked_minutes=sum(case.minutes for case in cases) / max(use.dates, 1),
    )


def _use_by(key_of: Callable[[date], _Key], days: list[OwnerDay]) -> dict[_Key, Use]:
    """The use in each week, or on each weekday, that had a block."""
    uses = {key: _use(group) for key, group in _grouped(key_of, days).items()}
    return {key: uses[key] for key in sorted(uses) if uses[key].allocated}


def _grouped(key_of: Callable[[date], _Key], days: Iterable[OwnerDay]) -> dict[_Key, list[OwnerDay]]:
    groups = defaultdict(list)
    for day in days:
        groups[key_of(day.date)].append(day)
    return groups


def _use(days: Sequence[OwnerDay]) -> Use:
    block_days = [day for day in days if day.allocated]
    allocated, used, with_turnovers = [], [], []  # by week
    for week in _grouped(week_of, block_days).values():
        allocated.append(sum(day.allocated for day in week))
        used.append(sum(day.used for day in week))
        with_turnovers.append(sum(day.used + day.turnovers for day in week))
    unused = []
    for day in block_days:
        unused += day.unused
    return Use(
        dates=len(block_days),
        allocated=sum(allocated),
        given_up=sum(day.given_up for day in days),
        used=sum(used),
        turnovers=sum(day.turnovers for day in block_days),
        lent=sum(day.lent for day in block_days),
        outside=sum(day.outside for day in days),
        empty_dates=sum(not day.used for day in block_days),
        unused=tuple(unused),
        cases=sum(len(day.cases) for day in block_days),
        weeks=len(allocated),
        utilisation=share(used, allocated),
        with_turnovers=share(with_turnovers, allocated),
    )


def _booking_curve(hospital: Hospital, cases: list[Case]) -> tuple[float, ...]:
    """The share of the minutes booked by each day before surgery, if most cases have a booking date."""
    dated, arrivals = [], []
    for case in cases:
        arrived = arrival_day(case)
        if arrived and arrived <= case.surgery_date:
            dated.append(case)
            arrivals.append(arrived.isoformat())
    if 2 * len(dated) <= len(cases):
        return ()
    days_ahead = hospital.calendar.days_before(arrivals, [case.surgery_date.isoformat() for case in dated])
    minutes_on = Counter[int]()
    for day, case in zip(days_ahead.clip(0, limits.MAX_DAYS).tolist(), dated, strict=True):
        minutes_on[day] += case.minutes

    whole = booked = minutes_on.total()
    curve = []
    for day in range(max(hospital.horizon, *minutes_on) + 1):
        curve.append(booked / whole)
        booked -= minutes_on[day]
    return tuple(curve)
