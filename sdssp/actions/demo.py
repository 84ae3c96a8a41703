"""The demo hospital: synthetic, dated from today, and held in memory for one visitor."""

from dataclasses import replace
from datetime import date, timedelta

from sdssp.actions.decisions import accept
from sdssp.actions.desk import Desk
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import save_blocks
from sdssp.cases.case import Case
from sdssp.model.people import Person, Role
from sdssp.reports.spreadsheet import csv_file
from sdssp.schedule import synthetic
from sdssp.schedule.export import Export
from sdssp.schedule.hospital import Hospital
from sdssp.store.database import Database, memory_database

WEEKS_BACK, WEEKS_AHEAD, SEED = 26, 8, 2011


def demo_database(today: date | None = None) -> Database:
    """Someone has worked the last morning, so that today's list is an everyday one and not a backlog."""
    today, hospital = today or date.today(), synthetic.demo_hospital()
    earlier = hospital.date_of(1, today)
    system = synthetic.SchedulingSystem(hospital, _requests(hospital, today), earlier)
    desk = Desk(Person("Demo", Role.ADMINISTRATOR), memory_database("The demo hospital"), earlier, True)
    save_blocks(desk, hospital.blocks)
    import_export(desk, Export(system.export(earlier)))
    system.key_in(accept(desk, read_morning(desk).worklist.having("place")))
    # Today's own cases head the list, and show nothing of thresholds, so only two are left in it.
    late = [case for case in system.export(today) if case.surgery_date == today and case.is_waiting]
    system.key_in(case._replace(cancelled=True) for case in late[2:])
    import_export(replace(desk, today=today), Export(system.export(today, since=earlier)))
    return desk.database


def later_export(desk: Desk) -> bytes:
    """To try an import with: what was accepted is keyed in, and one more working day's requests have come."""
    hospital = synthetic.demo_hospital()
    with desk.reading(Role.SCHEDULER, "see cases") as records:
        known = {case.case_id: case for case in records.cases_between(desk.today)}
    asked = [case for case in _requests(hospital, desk.today) if case.requested_on >= desk.today]
    new = [case for case in asked if case.requested_on == asked[0].requested_on and case.case_id not in known]
    system = synthetic.SchedulingSystem(hospital, new, desk.today, known.values())
    return csv_file(synthetic.export_rows(system.export(date.max)))


def _requests(hospital: Hospital, today: date) -> list[Case]:
    first, last = today - timedelta(weeks=WEEKS_BACK), today + timedelta(weeks=WEEKS_AHEAD)
    return synthetic.requests(hospital, synthetic.demo_habits(), first, last, SEED)
