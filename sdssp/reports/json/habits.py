"""The JSON of `sdssp habits`."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sdssp.forecast.habits.in_force import InForce, habits_in_force
from sdssp.hospital.habits import Kind
from sdssp.hospital.hospital import Hospital
from sdssp.reports.json.places import room_json
from sdssp.reports.setup.habits import closed_dates_to_tick, summary


def habits_json(hospital: Hospital, busy_holidays: Sequence[date]) -> dict[str, Any]:
    """The habits that hold, as sentences and as values."""
    learned_on = hospital.habits.learned_on
    return {
        "learned_on": learned_on and learned_on.isoformat(),
        "learned": list(map(str, summary(hospital, busy_holidays))),
        "habits": [_habit_json(hospital, habit) for habit in habits_in_force(hospital)],
        "closed_dates": [day.isoformat() for day in closed_dates_to_tick(hospital)],
        "busy_holidays": [day.isoformat() for day in busy_holidays],
    }


def _habit_json(hospital: Hospital, habit: InForce) -> dict[str, Any]:
    scope, learned = habit.scope, habit.learned
    return {
        "kind": habit.kind.value,
        **room_json(hospital, scope.room, scope.site),
        "service": scope.service or None,
        "surgeon": scope.surgeon or None,
        "value": habit.value if habit.kind in (Kind.TURNOVER, Kind.OVERLAP) else bool(habit.value),
        "source": "entered" if habit.is_entered else "learned" if learned else "assumed",
        "seen": learned and learned.seen,
        "out_of": learned and learned.out_of,
    }
