"""The usual time between cases in a room: at each site, and for services and rooms that clearly differ."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from sdssp.common.names import name_key
from sdssp.forecast.habits.room_days import RoomDay, booked_spans
from sdssp.hospital.case import NO_SERVICE, Case
from sdssp.hospital.habits import Habit, Habits, Kind, Scope
from sdssp.hospital.hospital import Hospital

STEP, SHORTEST = 5, 10  # minutes
LONGEST = 90  # a gap of so many minutes is idle time
FEWEST_GAPS = 30


class Gap(NamedTuple):
    """The minutes from one case's end to the next's start, and where and after whose case."""

    minutes: int
    scope: Scope
    is_actual: bool


def learn_turnovers(hospital: Hospital, days: Sequence[RoomDay]) -> list[Habit]:
    """Each site's turnover, and then the exceptions to it, from the widest to the narrowest."""
    gaps = _gaps(hospital, days)
    found = [_usual(scope, group) for scope, group in _groups(gaps, lambda scope: Scope(scope.site))]
    by_service = _exceptions(found, gaps, lambda scope: Scope(scope.site, service=scope.service))
    explained = {habit.scope for habit in by_service}
    others = [gap for gap in gaps if Scope(gap.scope.site, service=gap.scope.service) not in explained]
    found += by_service + _exceptions(found, others, lambda scope: Scope(scope.site, scope.room))
    return found + _exceptions(found, gaps, lambda scope: scope)


def _gaps(hospital: Hospital, days: Sequence[RoomDay]) -> list[Gap]:
    """Each room's booked gaps, or its actual ones where starts are not given or cases are back to back."""
    of_room = defaultdict(list)
    rooms_of = defaultdict(set)
    for day in days:
        of_room[day.room].append(day)
        for case in day.cases:
            rooms_of[day.date, case.surgeon].add(day.room)

    gaps = []
    for room, lists in of_room.items():
        pairs = [(day, case, minutes) for day in lists for case, minutes in _booked_gaps(day)]
        is_actual = (
            hospital.vocabulary.includes_turnover
            or 2 * len(pairs) <= sum(len(day.cases) - 1 for day in lists)
            or 2 * sum(minutes <= 1 for _, _, minutes in pairs) >= len(pairs)
        )
        if is_actual:
            pairs = [(day, case, minutes) for day in lists for case, minutes in _actual_gaps(day)]
        for day, case, minutes in pairs:
            # The room of a surgeon who has two waits for the surgeon, and not for its cleaning.
            has_two_rooms = case.surgeon and len(rooms_of[day.date, case.surgeon]) > 1
            if 0 <= minutes < LONGEST and not has_two_rooms:
                gaps.append(Gap(minutes, Scope(day.site, room, hospital.service_of(case)), is_actual))
    return gaps


def _booked_gaps(day: RoomDay) -> Iterator[tuple[Case, int]]:
    """Each case and the minutes after it, where the next one has a start of its own."""
    for (start, end, case), (next_start, _, next_case) in pairwise(booked_spans(day.cases)):
        if next_start != start and not (case.follows or next_case.follows):
            yield case, next_start - end


def _actual_gaps(day: RoomDay) -> Iterator[tuple[Case, int]]:
    ran_here = [case for case in day.cases if case.actual_room in ("", day.room)]
    for case, next_case in pairwise(sorted(ran_here, key=lambda case: case.time_in or 0)):
        if case.time_in and case.time_out and next_case.time_in and case.time_in < case.time_out:
            yield case, next_case.time_in - case.time_out


def _groups(gaps: list[Gap], widened: Callable[[Scope], Scope]) -> list[tuple[Scope, list[Gap]]]:
    """The gaps of each scope that has enough of them."""
    wider = {scope: widened(scope) for scope in {gap.scope for gap in gaps}}
    groups = defaultdict(list)
    for gap in gaps:
        groups[wider[gap.scope]].append(gap)
    return [(scope, groups[scope]) for scope in sorted(groups) if len(groups[scope]) >= FEWEST_GAPS]


def _usual(scope: Scope, gaps: list[Gap]) -> Habit:
    """The gap that schedulers book, where one stands out, and otherwise the median.

    Cancellations leave longer gaps, which would raise a median of booked ones.
    """
    is_actual = 2 * sum(gap.is_actual for gap in gaps) > len(gaps)
    minutes = [gap.minutes for gap in gaps if gap.is_actual == is_actual]
    usual, times = Counter(sorted(map(_rounded, minutes))).most_common(1)[0]
    if is_actual or 3 * times < len(minutes):
        usual = _rounded(median(minutes))
    usual = max(SHORTEST, usual)
    near = sum(abs(gap - usual) <= STEP for gap in minutes)
    return Habit(Kind.TURNOVER, usual, scope, near, len(minutes), is_actual)


def _exceptions(found: list[Habit], gaps: list[Gap], widened: Callable[[Scope], Scope]) -> list[Habit]:
    """The scopes whose gaps clearly differ from the turnover that would otherwise hold there."""
    known, exceptions = Habits(tuple(found)), []
    for scope, group in _groups(gaps, widened):
        otherwise = known.value(Kind.TURNOVER, scope)
        if otherwise is not None and name_key(scope.service) != name_key(NO_SERVICE):
            habit = _usual(scope._replace(site="") if scope.room else scope, group)
            if _clearly_differs(habit, group, otherwise):
                exceptions.append(habit)
    return exceptions


def _clearly_differs(habit: Habit, gaps: list[Gap], other: int) -> bool:
    """Whether three times as many gaps speak for the habit's turnover as for the other."""
    if abs(habit.value - other) < (2 * STEP if habit.from_actual_times else STEP):
        return False
    if habit.from_actual_times:
        beyond = sum((gap.minutes - other) * (habit.value - other) > 0 for gap in gaps)
        return 4 * beyond >= 3 * len(gaps)
    booked = Counter(max(SHORTEST, _rounded(gap.minutes)) for gap in gaps)
    return booked[habit.value] >= max(3 * booked[other], len(gaps) / 3)


def _rounded(minutes: float) -> int:
    return STEP * int(minutes / STEP + 0.5)
