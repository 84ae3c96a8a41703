"""The habits as they hold now, whether learned, entered or assumed, and a person's corrections of them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from sdssp.hospital.habits import EVERYWHERE, Habit, Kind, Scope
from sdssp.hospital.hospital import Hospital

_OF_EVERY_SITE = (Kind.TURNOVER, Kind.RUNS_TO_THE_END, Kind.ONE_START)


class InForce(NamedTuple):
    """The value that holds for one thing, and what the history shows of it, if anything."""

    kind: Kind
    scope: Scope
    value: int
    learned: Habit | None
    is_entered: bool  # by a person, for this scope or a wider one


def habits_in_force(hospital: Hospital) -> list[InForce]:
    """Every habit that can be corrected, by kind, and the widest first."""
    habits = hospital.habits
    listed = [Habit(kind, 0, Scope(site)) for kind in _OF_EVERY_SITE for site in hospital.sites or [""]]
    listed += [*habits.learned, *habits.entered]
    scopes = {habit.key: habit.scope for habit in listed}
    learned = {habit.key: habit for habit in habits.learned}
    found = []
    for key, scope in scopes.items():
        kind = key[0]
        found.append(
            InForce(
                kind,
                scope,
                _value(hospital, kind, scope),
                learned.get(key),
                _is_entered(hospital, kind, scope),
            )
        )
    return sorted(found, key=lambda habit: (list(Kind).index(habit.kind), *_width(habit.scope)))


def corrected(hospital: Hospital, wanted: Iterable[Habit]) -> Hospital:
    """The hospital in which these values hold. Only those that would not hold anyway count as entered."""
    for habit in sorted(wanted, key=lambda habit: _width(habit.scope)):
        if _value(hospital, habit.kind, habit.scope) == habit.value:
            continue
        if habit.key == (Kind.TURNOVER, EVERYWHERE):
            hospital = replace(hospital, turnover=habit.value)
        else:
            hospital = replace(hospital, habits=hospital.habits.with_entered([habit]))
    return hospital


def _width(scope: Scope) -> tuple[bool, bool]:
    """Sorts a scope before those that it contains."""
    return bool(scope.service), bool(scope.room)


def _with_site(hospital: Hospital, scope: Scope) -> Scope:
    return scope._replace(site=hospital.site_of(scope.room)) if scope.room else scope


def _value(hospital: Hospital, kind: Kind, scope: Scope) -> int:
    if kind == Kind.TURNOVER:
        return hospital.turnover_in(scope.room, scope.service, scope.site)
    if kind == Kind.OVERLAP:
        return hospital.overlap_of(scope.surgeon)
    if kind == Kind.TO_FOLLOW:
        return hospital.habits.entered_value(kind, _with_site(hospital, scope)) != 0
    return hospital.habits.value(kind, _with_site(hospital, scope)) or 0


def _is_entered(hospital: Hospital, kind: Kind, scope: Scope) -> bool:
    if kind == Kind.TURNOVER and hospital.turnover is not None:
        return True
    if kind == Kind.OVERLAP and is_in_list_of_surgeons(hospital, scope):
        return True
    return hospital.habits.entered_value(kind, _with_site(hospital, scope)) is not None


def is_in_list_of_surgeons(hospital: Hospital, scope: Scope) -> bool:
    """Whether the list of surgeons gives this one an overlap, which wins over any other."""
    surgeon = hospital.surgeon(scope.surgeon)
    return bool(surgeon and surgeon.overlap)
