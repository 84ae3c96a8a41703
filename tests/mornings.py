"""A simulated hospital's mornings, played through the export file, the worklist and accept."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from sdssp.actions.decisions import accept
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.morning import Morning, read_morning
from sdssp.cases.case import Case
from sdssp.schedule.export_file import read_export
from tests.hospitals import export_file


@dataclass
class Played:
    exported: list[Case]
    morning: Morning
    accepted: list[Case]


def working_days(first, number):
    return [day for step in range(2 * number) if (day := first + timedelta(step)).weekday() < 5][:number]


def play(desk, system, days):
    """Yields each morning, and leaves keying in to the caller. The first export has the whole history."""
    since = date.min
    for day in days:
        desk = replace(desk, today=day)
        exported = system.export(day, since)
        import_export(desk, read_export(export_file(exported), read_rules(desk)), as_of=day)
        morning = read_morning(desk)
        yield Played(exported, morning, accept(desk, morning.worklist.having("place")))
        since = day
