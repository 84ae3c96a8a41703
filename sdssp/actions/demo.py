"""The demo hospital: synthetic, dated from today, and held in memory for one visitor."""

import threading
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from operator import attrgetter

from cachetools import LRUCache, cached

from sdssp import demo as synthetic
from sdssp.actions.context import Context
from sdssp.actions.decisions import accept
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import change_setup
from sdssp.actions.simulate import set_up
from sdssp.common.bulk import in_bulk
from sdssp.common.roles import Person, Role
from sdssp.demo import showcase
from sdssp.demo.demo_files import DAY_CENTRE
from sdssp.demo.export_rows import as_lists
from sdssp.demo.offices import example_contacts
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.intake.export.export import Export
from sdssp.intake.lists import in_list_order
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.scheduling.schedule import Schedule
from sdssp.store.database import Database, memory_database

_NAME = "The demo hospital"
WEEKS_BACK, WEEKS_AHEAD, SEED = 28, 7, 2011
DAYS_OF_REQUESTS = 3  # working days since the last morning that was worked


def demo_database(today: date | None = None) -> Database:
    """A visitor's own copy of the day's demo hospital."""
    return memory_database(_NAME, _image(today or date.today()))


def prepare_demo() -> None:
    """Start making the day's demo hospital, so that it is ready by the time a newcomer asks for it."""
    _prepare(date.today())


@cache
def _prepare(today: date) -> None:
    threading.Thread(target=_image, args=(today,), daemon=True).start()


@cached(LRUCache(2), condition=threading.Condition())  # a second caller waits for the first
@in_bulk()
def _image(today: date) -> bytes:
    """The demo hospital's database. Someone worked a recent morning, so that today's list is no backlog.

    It is given its set-up alone, and learns its habits and lengths from the export, as a real one does.
    """
    hospital, habits = synthetic.demo_hospital(today), synthetic.demo_habits(today=today)
    earlier = hospital.date_of(DAYS_OF_REQUESTS, today)
    system = synthetic.SchedulingSystem(hospital, _requests(hospital, today), earlier, habits=habits)
    context = Context(Person("Demo", Role.ADMINISTRATOR), memory_database(_NAME), earlier, True)
    set_up(context, hospital)
    import_export(context, _export(hospital, system.export(earlier), earlier))
    last_morning = read_morning(context)
    system.key_in(accept(context, last_morning.worklist.having("place")))

    context = replace(context, today=today)
    no_room = [advice.case for advice in last_morning.worklist.having("no_room")]
    system.key_in(
        showcase.withdrawn(system.export(today, earlier), no_room, today, hospital.date_of(1, today))
    )
    stored = set_up(context, showcase.with_late_leave(hospital, system.export(today, today + timedelta(3))))
    next_week = system.export(today, today + timedelta(7))
    system.key_in([showcase.with_changed_procedure(stored, habits, next_week)])
    demand, lengths = last_morning.schedule.demand, last_morning.schedule.lengths
    schedule = Schedule(stored, demand, system.export(today, today), today, lengths=lengths)
    system.key_in(showcase.missing_requests(schedule, habits))
    import_export(context, _export(hospital, system.export(today, since=earlier), today))
    change_setup(context, contacts=example_contacts(hospital))
    return context.database.image()


def later_export(context: Context) -> bytes:
    """An export to try: what was accepted is keyed in, and one more working day's requests have come."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        known = {case.case_id: case for case in records.cases_between(context.today)}
    hospital = synthetic.demo_hospital(context.today)
    asked = [case for case in _requests(hospital, context.today) if case.requested_on >= context.today]
    day = asked[0].requested_on
    new = [case for case in asked if case.requested_on == day and case.case_id not in known]
    system = synthetic.SchedulingSystem(hospital, new, context.today, known.values())
    cases = [case._replace(time_in=None, time_out=None) for case in system.export(day + timedelta(1))]
    return csv_file(
        synthetic.export_rows(sorted(in_list_order(cases), key=attrgetter("surgery_date", "room")))
    )


def _requests(hospital: Hospital, today: date) -> list[Case]:
    first, last = today - timedelta(weeks=WEEKS_BACK), today + timedelta(weeks=WEEKS_AHEAD)
    return synthetic.requests(hospital, synthetic.demo_habits(today=today), first, last, SEED)


def _export(hospital: Hospital, cases: list[Case], morning: date) -> Export:
    """The cases with the day centre's lists. Like most exports, it has no past request that got no room."""
    cases = [case for case in cases if case.surgery_date >= morning or not case.is_waiting]
    return Export(as_lists(hospital, cases, DAY_CENTRE))
