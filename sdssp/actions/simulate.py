"""A made-up hospital's mornings, run through the export file, the import, the worklist and accept."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from sdssp.actions.context import Context
from sdssp.actions.decisions import accept
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import save_blocks
from sdssp.demo import SchedulingSystem, export_rows
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.intake.export.export_file import read_export
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.reports.today.morning import Morning


@dataclass(frozen=True)
class SimulatedMorning:
    """One morning's export, its advice, and the cases that were accepted."""

    exported: list[Case]
    morning: Morning
    accepted: list[Case]


def set_up(context: Context, hospital: Hospital) -> Hospital:
    """Store the hospital's blocks, surgeons, rooms and holidays. Its habits are left to be learned."""
    return save_blocks(
        context,
        hospital.blocks,
        surgeons=hospital.surgeons,
        room_setup=hospital.room_setup,
        holidays=hospital.holidays,
    )


def simulate(context: Context, system: SchedulingSystem, days: Iterable[date]) -> Iterator[SimulatedMorning]:
    """Yields each morning, with every ask granted, and leaves keying in to the caller.

    The first export has the whole history.
    """
    since = date.min
    for day in days:
        context = replace(context, today=day)
        exported = system.export(day, since)
        import_export(context, read_export(csv_file(export_rows(exported)), read_rules(context)), as_of=day)
        morning = read_morning(context)
        yield SimulatedMorning(exported, morning, accept(context, morning.worklist.having("place")))
        since = day
