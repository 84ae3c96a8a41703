"""A block schedule drafted from who used each room when. Use is not a right, so it needs correcting."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from statistics import mode, quantiles
from typing import Any

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES
from sdssp.common.errors import InputError
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.blocks import NOBODY, URGENT, WeeklyBlock
from sdssp.hospital.case import NO_SERVICE, Case
from sdssp.hospital.vocabulary import IGNORE, OTHER_ROOM, WAITING, Vocabulary

WEEKS_READ = 52
USUAL_HOURS = 7 * 60 + 30, 15 * 60 + 30  # for an export without start times
_FEWEST_DATES = 3
_RUNS = 0.2  # a room is open on a weekday if it has a case in this share of the weeks
_OWNS = 0.5  # a service with this share of the minutes owns the time...
_OWNS_ALONE = 0.8  # ...unless one surgeon or group has this share of the service's
_STRAYS = 0.1  # the owner of a half day has less than this share of its minutes in the other half
_ACROSS = 0.03  # and less than this share of its cases across the middle
_WORTH_A_PATTERN = 0.15  # the further share of minutes that a rota must explain
_SERVICE_SCORE, _GUEST_SCORE = 0.7, -0.5  # of a minute, against 1 for one of a surgeon's in their own block
_LATE_DAYS, _LATE_WEIGHT = 7, 0.3  # a case booked in the last week may well be a guest, so it counts less

Weeks = dict[str, Any]  # the fields of WeeklyBlock that say in which weeks it runs
Pattern = list[tuple[Weeks, list[Case]]]  # the turns of one room and weekday, with their cases


@dataclass(frozen=True)
class Draft:
    """A drafted schedule, with what it rests on."""

    blocks: list[WeeklyBlock]
    first: date  # of the surgery dates that it rests on
    last: date
    cases: int
    has_times: bool

    @property
    def rooms_by_date(self) -> list[str]:
        """The rooms that changed hands with no fixed pattern, whose past blocks follow the dates."""
        return list(dict.fromkeys(block.room for block in self.blocks if block.last_date))


def draft_schedule(cases: Iterable[Case], vocabulary: Vocabulary, today: date) -> Draft:
    """Draft a schedule from the last year's cases. `vocabulary` says which rooms are none of its own."""
    no_rooms = {
        name_key(room) for room, means in vocabulary.rooms.items() if means in (WAITING, IGNORE, OTHER_ROOM)
    }
    booked = [
        case for case in cases if case.room and not case.cancelled and name_key(case.room) not in no_rooms
    ]
    booked = [case for case in booked if case.surgery_date < today] or booked
    last = max((case.surgery_date for case in booked), default=today)
    booked = [case for case in booked if (last - case.surgery_date).days < 7 * WEEKS_READ]
    weeks = len({case.surgery_date.isocalendar()[:2] for case in booked})
    by_day = defaultdict(list)
    for case in booked:
        by_day[case.room, case.surgery_date.weekday()].append(case)
    hours = _hours(booked)
    blocks: list[WeeklyBlock] = []
    for room, weekday in sorted(by_day, key=lambda key: (in_natural_order(key[0]), key[1])):
        if _dates(by_day[room, weekday]) >= max(_FEWEST_DATES, _RUNS * weeks):
            blocks += _blocks(by_day[room, weekday], hours)
    if not blocks:
        raise InputError(
            f"No room has cases on {_FEWEST_DATES} dates of one weekday, so no schedule can be drafted. "
            "Export at least three months, or load your block schedule in Set-up."
        )
    first = min(case.surgery_date for case in booked)
    return Draft(blocks, first, last, len(booked), any(case.start is not None for case in booked))


def _hours(cases: Sequence[Case]) -> tuple[int, int]:
    """The commonest first start of a room's day, and the half hour by which nine such days in ten end."""
    starts, ends = dict[tuple[str, date], int](), dict[tuple[str, date], int]()
    for case in cases:
        if case.start is not None:
            day = case.room, case.surgery_date
            starts[day] = min(starts.get(day, DAY_MINUTES), case.start)
            ends[day] = max(ends.get(day, 0), case.start + case.minutes + limits.DEFAULT_TURNOVER_MINUTES)
    if len(starts) < _FEWEST_DATES:
        return USUAL_HOURS
    start = mode(starts.values())
    late_end = quantiles(ends.values(), n=10, method="inclusive")[-1]
    end = math.ceil(late_end / 30) * 30
    return start, min(max(end, start + 60), DAY_MINUTES)


def _blocks(cases: list[Case], hours: tuple[int, int]) -> Iterator[WeeklyBlock]:
    """The blocks of one room and weekday. Its day is the hospital's, or idle time would go unseen."""
    room, weekday = cases[0].room, cases[0].surgery_date.weekday()
    pattern = _pattern(cases)
    sessions = []
    for weeks, own in pattern:
        sessions += [(weeks, *session) for session in _sessions(own, *hours)]
    for weeks, owner, start, end in _by_date(cases, pattern, hours) or sessions:
        release_day = 0 if owner in (NOBODY, URGENT) else limits.DEFAULT_RELEASE_DAY
        yield WeeklyBlock(room, weekday, owner, start, end, release_day, **weeks)


def _by_date(
    cases: list[Case], pattern: Pattern, hours: tuple[int, int]
) -> list[tuple[Weeks, str, int, int]]:
    """Services that take whole days in turns which fit no pattern. The busiest has the dates to come."""

    def service(some: Sequence[Case], share: float) -> str:
        return _leader(some, lambda case: case.service, share)

    days = _grouped(cases, lambda case: case.surgery_date)
    takers = {
        day: service(own, _OWNS_ALONE)
        for day, own in sorted(days.items())
        if 2 * sum(case.minutes + limits.DEFAULT_TURNOVER_MINUTES for case in own) >= hours[1] - hours[0]
    }
    takers = {day: name for day, name in takers.items() if name not in (NOBODY, NO_SERVICE)}
    foreseen: dict[date, str] = {}
    for _, own in pattern:
        foreseen |= dict.fromkeys((case.surgery_date for case in own), service(own, 0))
    missed = sum(name != foreseen[day] for day, name in takers.items())
    if len(takers) < _OWNS_ALONE * len(days) or missed <= _STRAYS * len(days):
        return []
    runs = [(name, list(run)) for name, run in groupby(takers, takers.__getitem__)]
    turns = [({"first_date": run[0], "last_date": run[-1]}, name) for name, run in runs]
    turns.append(({"first_date": max(takers) + timedelta(7)}, service(cases, 0)))
    return [(weeks, name, *hours) for weeks, name in turns]


def _pattern(cases: list[Case]) -> Pattern:
    """Every week, weeks of the month or alternate weeks: the simplest that explains who was there."""
    by_week = _grouped(cases, lambda case: (case.surgery_date.day + 6) // 7)
    owners = {week: _owner(own) for week, own in by_week.items() if _dates(own) >= _FEWEST_DATES}
    # A week that was seldom seen goes with the one a fortnight before it.
    owners = {week: owners.get(week, owners.get(week - 2, _owner(cases))) for week in range(1, 6)}
    monthly: Pattern = []
    for weeks in _grouped(owners, owners.__getitem__).values():
        monthly.append(({"weeks": tuple(weeks)}, [case for week in weeks for case in by_week[week]]))
    first = min(case.surgery_date for case in cases)
    by_turn = _grouped(cases, lambda case: (case.surgery_date - first).days // 7 % 2)
    alternate: Pattern = [
        ({"every": 2, "as_on": first + timedelta(7 * turn)}, by_turn[turn]) for turn in (0, 1)
    ]
    best = max(monthly, alternate, key=_explained)
    weekly = [(Weeks(), cases)]
    # With a quarter's dates, some weeks of the month would differ by chance alone.
    for turn, own in best:
        is_one_week_a_month = "weeks" in turn and len(turn["weeks"]) == 1
        if is_one_week_a_month and _dates(own) < 2 * _FEWEST_DATES:
            return weekly
    return best if _explained(best) > _explained(weekly) + _WORTH_A_PATTERN else weekly


def _explained(pattern: Pattern) -> float:
    """The share of minutes that are their block owner's less that of guests. Open time counts for neither."""
    score = total = 0.0
    for _, cases in pattern:
        owner = _owner(cases) if _dates(cases) >= _FEWEST_DATES else NOBODY
        # A surgeon's own time says more than their service's, so two who take turns are told apart.
        is_service = any(case.service == owner and case.surgeon not in ("", owner) for case in cases)
        worth = _SERVICE_SCORE if is_service else 1.0
        for case in cases:
            total += _weight(case)
            if owner != NOBODY:
                score += _weight(case) * (worth if _is_of(case, owner) else _GUEST_SCORE)
    return score / total


def _sessions(cases: list[Case], start: int, end: int) -> list[tuple[str, int, int]]:
    """A whole day, or two halves if an owner keeps to one of them."""
    middle = start + (end - start) // 60 * 30
    timed = [case for case in cases if case.start is not None]
    halves = _grouped(timed, lambda case: (case.start or 0) >= middle)
    owners = _owner(halves[False]), _owner(halves[True])

    def keeps_to(is_afternoon: bool) -> bool:
        own = [case for case in timed if owners[is_afternoon] and _is_of(case, owners[is_afternoon])]
        early = sum(min(max(middle - (case.start or 0), 0), case.minutes) for case in own)
        total = sum(case.minutes for case in own)
        strays = early if is_afternoon else total - early
        # An owner with little work may seldom reach the afternoon, but its long cases run into it.
        across = sum((case.start or 0) < middle < (case.start or 0) + case.minutes for case in own)
        return _dates(own) >= _FEWEST_DATES and strays < _STRAYS * total and across < _ACROSS * len(own)

    if owners[0] != owners[1] and keeps_to(False) and (not owners[1] or keeps_to(True)):
        return [(owners[0], start, middle), (owners[1], middle, end)]
    return [(_owner(cases), start, end)]


def _owner(cases: Sequence[Case]) -> str:
    """Whose time these cases make it: the narrowest of surgeon, group and service that has enough."""
    if 2 * sum(case.booked_on == case.surgery_date for case in cases) > len(cases):
        return URGENT
    service = _leader(cases, lambda case: case.service, _OWNS)
    own = [case for case in cases if case.service == service]
    if service == NO_SERVICE:
        return _leader(own, lambda case: case.surgeon, _OWNS)
    surgeon = _leader(own, lambda case: case.surgeon, _OWNS_ALONE)
    return surgeon or _leader(own, lambda case: case.group, _OWNS_ALONE) or service


def _leader(cases: Sequence[Case], name_of: Callable[[Case], str], share: float) -> str:
    """The name that has more than this share of the cases' minutes, or NOBODY."""
    minutes = Counter[str]()
    for case in cases:
        minutes[name_of(case)] += round(_weight(case))
    return next((name for name, own in minutes.most_common(1) if own > share * minutes.total()), NOBODY)


def _weight(case: Case) -> float:
    is_late = case.booked_on and (case.surgery_date - case.booked_on).days <= _LATE_DAYS
    return (case.minutes or limits.DEFAULT_CASE_MINUTES) * (_LATE_WEIGHT if is_late else 1)


def _is_of(case: Case, owner: str) -> bool:
    return owner in (case.surgeon, case.group, case.service) or owner == URGENT


def _dates(cases: Iterable[Case]) -> int:
    return len({case.surgery_date for case in cases})


def _grouped(items: Iterable[Any], key: Callable[[Any], Any]) -> defaultdict[Any, list[Any]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups
