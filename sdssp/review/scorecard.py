"""Who used their block time. The terms are those of the Association of Anesthesia Clinical Directors."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES, Span, joined, without
from sdssp.common.errors import InputError
from sdssp.common.intervals import Measured, share
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.events import arrival_day
from sdssp.hospital.hospital import Hospital
from sdssp.review.period import Past, Period, week_of

LOW_USE = 0.5  # with turnovers
FEWEST_WEEKS = 4  # for a flag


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
        return sum(minutes for minutes in self.unused if minutes >= stretch)

    @property
    def is_low(self) -> bool:
        """Only if the whole interval is, since a few months say little about one surgeon."""
        return self.weeks >= FEWEST_WEEKS and (self.with_turnovers.high or 1) < LOW_USE


@dataclass(frozen=True)
class OwnerScore:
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
    period: Period
    owners: tuple[OwnerScore, ...]  # those with low use first, and otherwise by name
    total: Use
    actual_times: int  # cases counted by their times in and out of the room
    scheduled_times: int  # by their scheduled start and length
    untimed: int  # by their length alone
    stretch: int = limits.DEFAULT_RECLAIMABLE_MINUTES  # the shortest unused one that counts as reclaimable

    def __post_init__(self) -> None:
        if not 1 <= self.stretch <= DAY_MINUTES:
            raise InputError(f"The reclaimable stretch is out of range. Enter 1 to {DAY_MINUTES:,} minutes.")

    @property
    def has_booking_dates(self) -> bool:
        return any(owner.booking_curve for owner in self.owners)

    @property
    def basis(self) -> Literal["actual", "scheduled", "mixed"]:
        others = self.scheduled_times + self.untimed
        return "scheduled" if not self.actual_times else "mixed" if others else "actual"


@dataclass
class _Day:
    """One owner on one date."""

    date: date
    allocated: int = 0
    given_up: int = 0
    used: int = 0
    turnovers: int = 0
    lent: int = 0
    outside: int = 0
    unused: list[int] = field(default_factory=list)
    cases: list[Case] = field(default_factory=list)


class _InRoom(NamedTuple):
    span: Span
    case: Case


def scorecard(past: Past, period: Period) -> Scorecard:
    hospital, on_date = past.hospital, defaultdict[date, list[Case]](list)
    for case in past.cases:
        if (
            case.where
            and period.has(case.surgery_date)
            and name_key(case.where) not in hospital.ignored_rooms
        ):
            on_date[case.surgery_date].append(case)
    days = defaultdict[str, list[_Day]](list)
    for day in past.dates(period):
        for owner, its in _score_date(hospital, day, on_date[day]).items():
            days[owner].append(its)
    owners = [
        _owner(hospital, name, days[name])
        for name in hospital.owners
        if any(day.allocated or day.given_up for day in days[name])
    ]
    cases = [case for its in on_date.values() for case in its]
    actual = sum(map(_has_actual_times, cases))
    untimed = sum(case.start is None and not _has_actual_times(case) for case in cases)
    return Scorecard(
        period,
        tuple(sorted(owners, key=lambda owner: (not owner.use.is_low, in_natural_order(owner.name)))),
        _use([day for owner in owners for day in days[owner.name]]),
        actual,
        len(cases) - actual - untimed,
        untimed,
    )


def _score_date(hospital: Hospital, day: date, cases: list[Case]) -> dict[str, _Day]:
    scores, blocks = defaultdict[str, _Day](lambda: _Day(day)), hospital.blocks_on(day)
    blocks_in, cases_in = defaultdict[str, list[WeeklyBlock]](list), defaultdict[str, list[Case]](list)
    for block in blocks:
        blocks_in[block.room].append(block)
    for case in cases:
        cases_in[hospital.room_named(case.where)].append(case)
    for usual in hospital.usual_blocks_on(day):
        now = (block for block in blocks_in[usual.room] if block.start <= usual.start < block.end)
        if usual.has_owner and any(not block.has_owner for block in now):
            scores[usual.owner].given_up += usual.minutes
    running = {block.owner for block in blocks}
    for room in dict.fromkeys([*blocks_in, *cases_in]):
        assignments = sorted(
            _in_room(hospital, blocks_in[room], cases_in[room]), key=lambda assignment: assignment.span
        )
        for block in blocks_in[room]:
            if block.has_owner:
                _score_block(hospital, block, assignments, scores[block.owner])
        for span, case in assignments:
            own = [block for block in blocks_in[room] if _is_own(hospital, block, case)]
            inside = [block.owner for block in own if _minutes_in(block, [span])]
            if owner := inside[0] if inside else hospital.home_of(case, running):
                scores[owner].outside += _minutes(
                    without([span], [(block.start, block.end) for block in own])
                )
                scores[owner].cases += [case] if owner in running else []
    return scores


def _score_block(hospital: Hospital, block: WeeklyBlock, assignments: list[_InRoom], day: _Day) -> None:
    spans = [assignment.span for assignment in assignments]
    own = [assignment.span for assignment in assignments if _is_own(hospital, block, assignment.case)]
    # A turnover is the time to the room's next case, and any more than the usual turnover is a delay.
    turnovers = [
        (one.span[1], one.span[1] + _turnover(hospital, one.case))
        for one, _ in pairwise(assignments)
        if _is_own(hospital, block, one.case)
    ]
    used, busy = _minutes_in(block, own), _minutes_in(block, spans)
    unused = without([(block.start, block.end)], spans)
    day.allocated += block.minutes
    day.used += used
    day.turnovers += _minutes_in(block, without(turnovers, spans))
    day.lent += busy - used
    day.unused += [end - first for first, end in unused]


def _in_room(hospital: Hospital, blocks: list[WeeklyBlock], cases: list[Case]) -> Iterator[_InRoom]:
    """Cases without a start are laid end to end in their own block, or else in the room's free time."""
    taken: list[Span] = []
    untimed: list[Case] = []
    for case in cases:
        start = case.decision.start if case.not_keyed_in else case.start
        if case.time_in is not None and case.time_out is not None:
            span = case.time_in, case.time_in + (case.time_out - case.time_in) % DAY_MINUTES
        elif start is None or any(start == first for first, _ in taken):  # a shared start is a placeholder
            untimed.append(case)
            continue
        else:
            span = start, start + case.minutes
        taken.append((span[0], span[1] + _turnover(hospital, case)))
        yield _InRoom(span, case)
    homes = [([block for block in blocks if _is_own(hospital, block, case)], case) for case in untimed]
    for own, case in sorted(homes, key=lambda pair: not pair[0]):
        others = sorted(blocks, key=lambda block: (block.owner == URGENT, block.has_owner))
        hours = [(block.start, block.end) for block in [*own, *others]] + [(0, DAY_MINUTES)] * (not blocks)
        start = next((first for first, _ in without(hours, taken)), max([0, *(end for _, end in taken)]))
        taken.append((start, start + case.minutes + _turnover(hospital, case)))
        yield _InRoom((start, start + case.minutes), case)


def _owner(hospital: Hospital, name: str, days: list[_Day]) -> OwnerScore:
    weeks, weekdays = defaultdict(list), defaultdict(list)
    for day in days:
        weeks[week_of(day.date)].append(day)
        weekdays[day.date.weekday()].append(day)
    use, cases = _use(days), [case for day in days for case in day.cases]
    return OwnerScore(
        name,
        use,
        {week: _use(its) for week, its in weeks.items() if any(day.allocated for day in its)},
        {
            weekday: _use(its)
            for weekday, its in sorted(weekdays.items())
            if any(day.allocated for day in its)
        },
        hospital.release_days_of(name),
        _booking_curve(hospital, cases),
        sum(case.minutes for case in cases) / max(use.dates, 1),
    )


def _use(days: Sequence[_Day]) -> Use:
    ran, weeks = [day for day in days if day.allocated], defaultdict(list)
    for day in ran:
        weeks[week_of(day.date)].append(day)
    allocated = [sum(day.allocated for day in week) for week in weeks.values()]
    used = [sum(day.used for day in week) for week in weeks.values()]
    with_turnovers = [sum(day.used + day.turnovers for day in week) for week in weeks.values()]
    return Use(
        dates=len(ran),
        allocated=sum(allocated),
        given_up=sum(day.given_up for day in days),
        used=sum(used),
        turnovers=sum(day.turnovers for day in ran),
        lent=sum(day.lent for day in ran),
        outside=sum(day.outside for day in days),
        empty_dates=sum(not day.used for day in ran),
        unused=tuple(minutes for day in ran for minutes in day.unused),
        cases=sum(len(day.cases) for day in ran),
        weeks=len(weeks),
        utilisation=share(used, allocated),
        with_turnovers=share(with_turnovers, allocated),
    )


def _booking_curve(hospital: Hospital, cases: list[Case]) -> tuple[float, ...]:
    dated = [(day, case) for case in cases if (day := arrival_day(case)) and day <= case.surgery_date]
    if 2 * len(dated) <= len(cases):
        return ()
    ahead = hospital.calendar.days_before(
        [day.isoformat() for day, _ in dated], [case.surgery_date.isoformat() for _, case in dated]
    )
    minutes = Counter[int]()
    for day, (_, case) in zip(ahead.clip(0, limits.MAX_DAYS).tolist(), dated, strict=True):
        minutes[day] += case.minutes
    so_far = list(accumulate(minutes[day] for day in range(max(hospital.horizon, *minutes), -1, -1)))
    return tuple(booked / so_far[-1] for booked in reversed(so_far))


def _has_actual_times(case: Case) -> bool:
    return case.time_in is not None and case.time_out is not None


def _turnover(hospital: Hospital, case: Case) -> int:
    """None where the scheduled minutes include it."""
    return hospital.turnover if _has_actual_times(case) else int(hospital.slots.turnover)


def _is_own(hospital: Hospital, block: WeeklyBlock, case: Case) -> bool:
    return block.has_owner and name_key(block.owner) in hospital.owners_of(case)


def _minutes_in(block: WeeklyBlock, spans: Iterable[Span]) -> int:
    return sum(max(0, min(end, block.end) - max(first, block.start)) for first, end in joined(spans))


def _minutes(spans: Iterable[Span]) -> int:
    return sum(end - first for first, end in spans)
