"""The demo hospital's set-up and habits, from data/demo_hospital.

It has 12 rooms at two sites, and 40 surgeons. With several `wings`, each adds as many rooms and surgeons to
the same sites, under names of its own.
"""

import csv
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from random import Random

from sdssp.common.files import DATA_FOLDER
from sdssp.demo.habits import Habit, Procedure
from sdssp.hospital import habits as rooms_habits
from sdssp.hospital.habits import Habits, Kind, Scope
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import RoomSetup
from sdssp.intake.setup.block_file import read_blocks
from sdssp.intake.setup.room_file import read_rooms
from sdssp.intake.setup.surgeon_file import read_surgeons

DEMO_FOLDER = DATA_FOLDER / "demo_hospital"
WEEKS_OF_LEAVE = 3  # in a year
MAIN, DAY_CENTRE = "Main", "Day Centre"
TURNOVERS = {MAIN: 30, DAY_CENTRE: 15}
TWO_ROOM_SURGEON, OVERLAP = "ORTH-1", 30
# For each trend: weeks from today, and the surgeon's workload then as a share of their usual one.
TRENDS = {
    "growing": ((-18, 0.4), (0, 2.0)),
    "leaving": ((-18, 1.0), (-8, 0.25), (4, 0.0)),
    "new": ((-16, 0.0), (-6, 4.0)),
}


def demo_hospital(around: date | None = None, wings: int = 1) -> Hospital:
    """The demo's set-up, with the habits that a first import should learn.

    It has holidays, and its surgeons have leave, in the year of `around` and those either side, if given.
    """
    one = _one_wing()
    years = range(around.year - 1, around.year + 2) if around else range(0)
    blocks, surgeons, rooms, habits = [], [], [], []
    for site, minutes in TURNOVERS.items():
        habits.append(rooms_habits.Habit(Kind.TURNOVER, minutes, Scope(site)))
        habits.append(rooms_habits.Habit(Kind.RUNS_TO_THE_END, 1, Scope(site)))
    habits.append(rooms_habits.Habit(Kind.TO_FOLLOW, 1, Scope(DAY_CENTRE)))
    for wing in range(wings):
        for block in one.blocks:
            owner = _in_wing(block.owner, wing) if block.has_owner else block.owner
            blocks.append(replace(block, room=_in_wing(block.room, wing), owner=owner))
        for surgeon in one.surgeons:
            code = _in_wing(surgeon.code, wing)
            service, group = _in_wing(surgeon.service, wing), _in_wing(surgeon.group, wing)
            surgeons.append(
                replace(surgeon, code=code, service=service, group=group, away=_leave(code, years))
            )
        for room in one.room_setup.rooms:
            services = tuple(_in_wing(service, wing) for service in room.services)
            rooms.append(replace(room, name=_in_wing(room.name, wing), services=services))
        habits.append(
            rooms_habits.Habit(Kind.OVERLAP, OVERLAP, Scope(surgeon=_in_wing(TWO_ROOM_SURGEON, wing)))
        )
    return Hospital(
        tuple(blocks),
        surgeons=tuple(surgeons),
        room_setup=RoomSetup(tuple(rooms)),
        habits=Habits(learned=tuple(habits)),
        holidays=_holidays(years),
    )


def demo_habits(wings: int = 1, today: date | None = None) -> dict[str, Habit]:
    """How each of the demo's surgeons books, by their code. With `today`, some are growing or leaving."""
    procedures_of = _procedures()
    services = {surgeon.code: surgeon.service for surgeon in _one_wing().surgeons}
    habits = {}
    for code, days_ahead, share_used, without_block, pace, trend in _rows("habits.csv"):
        procedures = procedures_of[services[code]]
        all_minutes = sum(procedure.minutes * procedure.weight for procedure in procedures)
        workloads = []
        if today and trend:
            workloads = [(today + timedelta(weeks=weeks), share) for weeks, share in TRENDS[trend]]
        habit = Habit(
            minutes=all_minutes / sum(procedure.weight for procedure in procedures),
            days_ahead=float(days_ahead),
            share_used=float(share_used),
            without_block=float(without_block),
            spread=0.1,
            guest_days_ahead=float(days_ahead),
            steadiness=3,
            procedures=tuple(procedures),
            cancelled=0.08,
            moved=0.13,
            overbooks=0.02,
            keeps_to_block=True,
            pace=float(pace),
            workloads=tuple(workloads),
        )
        for wing in range(wings):
            habits[_in_wing(code, wing)] = habit
    return habits


def _procedures() -> dict[str, list[Procedure]]:
    """Each service's procedures."""
    procedures = defaultdict(list)
    for service, name, minutes, needs, weight, sites, surgeons in _rows("procedures.csv"):
        procedure = Procedure(
            name, int(minutes), tuple(needs.split()), float(weight), tuple(sites.split("; ")), int(surgeons)
        )
        procedures[service].append(procedure)
    return procedures


@cache
def _one_wing() -> Hospital:
    return Hospital(
        tuple(read_blocks((DEMO_FOLDER / "blocks.csv").read_bytes())[0]),
        surgeons=read_surgeons((DEMO_FOLDER / "surgeons.csv").read_bytes())[0],
        room_setup=RoomSetup().with_rooms(read_rooms((DEMO_FOLDER / "rooms.csv").read_bytes())[0]),
    )


def _rows(name: str) -> list[list[str]]:
    return list(csv.reader((DEMO_FOLDER / name).read_text(encoding="utf-8").splitlines()))[1:]


def _in_wing(name: str, wing: int) -> str:
    """The name as it is in the first wing, or with B, C and so on after it."""
    return f"{name} {chr(ord('A') + wing)}" if wing and name else name


def _leave(code: str, years: range) -> tuple[tuple[date, date], ...]:
    """A surgeon's weeks away, each from Monday to Friday."""
    leave = []
    for year in years:
        for week in sorted(Random(f"{code} {year}").sample(range(1, 53), WEEKS_OF_LEAVE)):
            leave.append((date.fromisocalendar(year, week, 1), date.fromisocalendar(year, week, 5)))
    return tuple(leave)


def _holidays(years: range) -> tuple[date, ...]:
    """New Year, 1 May and two days at Christmas. One that falls on a weekend moves to the next weekday."""
    holidays: list[date] = []
    for year in years:
        for day in (date(year, 1, 1), date(year, 5, 1), date(year, 12, 25), date(year, 12, 26)):
            while day.weekday() >= 5 or day in holidays:
                day += timedelta(1)
            holidays.append(day)
    return tuple(holidays)
