"""Small hospitals for tests, written out case by case."""

from dataclasses import replace
from datetime import date, timedelta

from sdssp.actions.context import Context
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.setup import save_blocks
from sdssp.advice.worklist import make_worklist
from sdssp.common.roles import Person, Role
from sdssp.demo import export_rows
from sdssp.forecast.demand import Demand, Fitted
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.ask import Ask, Asking
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Policy
from sdssp.hospital.room import Room, RoomSetup
from sdssp.intake.export.export import Export
from sdssp.intake.export.export_file import read_export
from sdssp.planner.model.demand import Arrivals, OwnerDemand
from sdssp.planner.model.lengths import CaseLengths
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.reports.today.worklist import explanation
from sdssp.scheduling.schedule import Schedule
from sdssp.store.tables import BACKED_UP

MONDAY = date(2026, 3, 2)
TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = (MONDAY + timedelta(days) for days in range(1, 5))
OPENS, CLOSES = 7 * 60 + 30, 15 * 60 + 30


def block(room="OR 1", owner="Cardiac", weekday=4, start=OPENS, end=CLOSES, **more):
    """Eight hours on Friday, which take four cases of 90 minutes."""
    return WeeklyBlock(room, weekday, owner, start, end, **more)


def case(case_id="W1", service="Urology", minutes=90, day=FRIDAY, **more):
    return Case(case_id, day, service, minutes, **{"booked_on": MONDAY - timedelta(7)} | more)


def booked(number, room="OR 1", service="Cardiac", **more):
    return [case(f"{room}/{index}", service, room=room, **more) for index in range(number)]


def demand(rates, owner="Cardiac", weekday=4, minutes=90):
    """`rates` end with day 1. Earlier days have none. Several `minutes` are equally likely."""
    daily = tuple(map(Arrivals, (0, *reversed(rates))))
    lengths = CaseLengths.observed(minutes if isinstance(minutes, list) else [minutes], step=1)
    return Fitted(owner, weekday, OwnerDemand(daily, lengths=lengths, dates=20).over(30))


def hospital_of(blocks=(), room_features=None, room_limits=None, limits_spare_owners=False, **setup):
    """A hospital whose parts may be given piece by piece."""
    policies = Policies(setup.pop("policy", Policy()), setup.pop("owner_policies", {}))
    asking = Asking(setup.pop("asks_first", True), setup.pop("not_asked", ()))
    rooms = replace(room_setup(room_features, room_limits), spares_owners=limits_spare_owners)
    return Hospital(tuple(blocks), **{"room_setup": rooms, "policies": policies, "asking": asking} | setup)


def room_setup(has=None, takes=None):
    """From {room: its equipment} and {room: its services}."""
    has, takes = has or {}, takes or {}
    return RoomSetup(tuple(Room(name, has.get(name, ()), takes.get(name, ())) for name in has | takes))


def equipment(hospital):
    return {room.name: room.has for room in hospital.room_setup.rooms if room.has}


def services(hospital):
    return {room.name: room.services for room in hospital.room_setup.rooms if room.services}


def refusal(day=FRIDAY, room="OR 1", owner="Cardiac", start=OPENS, end=CLOSES):
    return Ask(day, room, start, end, owner, "no")


def schedule(blocks, cases, demands=(), today=MONDAY, **setup):
    return Schedule(hospital_of(blocks, **setup), Demand(today, tuple(demands)), cases, today)


def advice(*arguments, **options):
    """{case id: its advice}, in the worklist's order."""
    return {advice.case.case_id: advice for advice in make_worklist(schedule(*arguments, **options)).advice}


def explained(each, today=MONDAY, **setup):
    return explanation(each, schedule([], [], today=today, **setup))


def context(role=Role.ADMINISTRATOR, today=MONDAY, name="Pat"):
    """On the database that SDSSP_DATABASE_URL names."""
    return Context(Person(name, role), today=today)


def stored(blocks, cases, today=MONDAY):
    """A context whose database has these blocks, and these cases from one import."""
    manager = context(today=today)
    save_blocks(manager, blocks)
    import_export(manager, Export(list(cases)))
    return manager


def everything(database=None):
    """Every row that a backup holds."""
    with (database or context().database).reading() as records:
        read = records.connection.execute
        return {table.name: sorted(map(tuple, read(table.select()))) for table in BACKED_UP}


def export_file(cases):
    return csv_file(export_rows(list(cases)))


def send(cases, today=MONDAY, extra=b"", **options):
    """Import these cases through a file, which ends with the `extra` rows."""
    manager = context(today=today)
    return import_export(manager, read_export(export_file(cases) + extra, read_rules(manager)), **options)


def coming_blocks():
    """For pages, which use the real date: every day has open time in OR 1 and Cardiac's block in OR 2."""
    return [
        block(room, owner, weekday, release_day=0)
        for room, owner in (("OR 1", ""), ("OR 2", "Cardiac"))
        for weekday in range(7)
    ]


def coming_cases():
    """A week ahead: CASE-A and CASE-B are placed in OR 1, CASE-C is held, and CASE-D has no room."""
    day, asked = date.today() + timedelta(7), date.today() - timedelta(3)
    lengths = {"CASE-A": 210, "CASE-B": 210, "CASE-C": 90, "CASE-D": 600}
    return [case(name, "Urology", minutes, day, booked_on=asked) for name, minutes in lengths.items()]


def seed_database():
    """The coming blocks and cases, imported today, in the database that SDSSP_DATABASE_URL names."""
    return stored(coming_blocks(), coming_cases(), date.today())
