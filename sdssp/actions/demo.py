"""The demo hospital: synthetic, dated from today, and held in memory for one visitor."""

from dataclasses import replace
from datetime import date, timedelta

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
from sdssp.demo.offices import example_contacts
from sdssp.hospital.case import Case
from sdssp.intake.export.export import Export
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.scheduling.schedule import Schedule
from sdssp.store.database import Database, memory_database

WEEKS_BACK, WEEKS_AHEAD, SEED = 40, 8, 2011


@in_bulk()
def demo_database(today: date | None = None) -> Database:
    """A new demo hospital. Someone has worked its last morning, so that today's list is no backlog."""
    today = today or date.today()
    hospital, habits = synthetic.demo_hospital(today), synthetic.demo_habits()
    earlier = hospital.date_of(1, today)
    system = synthetic.SchedulingSystem(hospital, _requests(today), earlier)
    context = Context(Person("Demo", Role.ADMINISTRATOR), memory_database("The demo hospital"), earlier, True)
    set_up(context, hospital)
    import_export(context, Export(system.export(earlier)))
    last_morning = read_morning(context)
    system.key_in(accept(context, last_morning.worklist.having("place")))

    context = replace(context, today=today)
    # Today's own cases head the list, and show nothing of thresholds, so only two are left in it.
    late = [case for case in system.export(today, today) if case.surgery_date == today and case.is_waiting]
    system.key_in(case._replace(cancelled=True, cancelled_on=earlier) for case in late[2:])
    hospital = set_up(context, showcase.with_late_leave(hospital, system.export(today, today + timedelta(3))))
    next_week = system.export(today, today + timedelta(7))
    system.key_in([showcase.with_changed_procedure(hospital, habits, next_week)])
    schedule = Schedule(hospital, last_morning.schedule.demand, system.export(today, today), today)
    system.key_in(showcase.missing_requests(schedule, habits))
    import_export(context, Export(system.export(today, since=earlier)))
    change_setup(context, contacts=example_contacts(hospital))
    return context.database


def later_export(context: Context) -> bytes:
    """An export to try: what was accepted is keyed in, and one more working day's requests have come."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        known = {case.case_id: case for case in records.cases_between(context.today)}
    asked = [case for case in _requests(context.today) if case.requested_on >= context.today]
    day = asked[0].requested_on
    new = [case for case in asked if case.requested_on == day and case.case_id not in known]
    system = synthetic.SchedulingSystem(
        synthetic.demo_hospital(context.today), new, context.today, known.values()
    )
    cases = [case._replace(time_in=None, time_out=None) for case in system.export(day + timedelta(1))]
    return csv_file(synthetic.export_rows(cases))


def _requests(today: date) -> list[Case]:
    first, last = today - timedelta(weeks=WEEKS_BACK), today + timedelta(weeks=WEEKS_AHEAD)
    return synthetic.requests(synthetic.demo_hospital(today), synthetic.demo_habits(), first, last, SEED)
