"""The demo hospital's set-up and habits, from data/demo_hospital.

It has 12 rooms and 40 surgeons. With several `wings`, each has as many again, under names of its own.
"""

import csv
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from random import Random

from sdssp.common.files import DATA_FOLDER
from sdssp.demo.habits import Habit, Procedure
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import Room, RoomSetup
from sdssp.intake.setup.block_file import read_blocks
from sdssp.intake.setup.room_file import read_rooms
from sdssp.intake.setup.surgeon_file import read_surgeons

DEMO_FOLDER = DATA_FOLDER / "demo_hospital"
WEEKS_OF_LEAVE = 5  # in a year


def demo_hospital(around: date | None = None, wings: int = 1) -> Hospital:
    """The demo's set-up. Surgeons have leave in the year of `around` and those either side, if given."""
    one = _one_wing()
    years = range(around.year - 1, around.year + 2) if around else range(0)
    blocks, surgeons, rooms = [], [], []
    for wing in range(wings):
        names = {room: f"OR {number}" for number, room in enumerate(one.rooms, 1 + wing * len(one.rooms))}
        for block in one.blocks:
            owner = _in(wing, block.owner) if block.has_owner else block.owner
            blocks.append(replace(block, room=names[block.room], owner=owner))
        for surgeon in one.surgeons:
            code, service, group = (
                _in(wing, name) for name in (surgeon.code, surgeon.service, surgeon.group)
            )
            surgeons.append(
                replace(surgeon, code=code, service=service, group=group, away=_leave(code, years))
            )
        for room in one.room_setup.rooms:
            services = tuple(_in(wing, service) for service in room.services)
            rooms.append(Room(names[room.name], room.has, services))
    return Hospital(tuple(blocks), tuple(surgeons), RoomSetup(tuple(rooms)))


def demo_habits(wings: int = 1) -> dict[str, Habit]:
    """How each of the demo's surgeons books, by their code."""
    procedures = defaultdict(list)
    for service, name, minutes, needs, weight in _rows("procedures.csv"):
        procedures[service].append(Procedure(name, int(minutes), tuple(needs.split()), float(weight)))
    services, habits = {surgeon.code: surgeon.service for surgeon in _one_wing().surgeons}, {}
    for code, days_ahead, share_used, without_block in _rows("habits.csv"):
        own = procedures[services[code]]
        habits[code] = Habit(
            minutes=sum(procedure.minutes * procedure.weight for procedure in own)
            / sum(procedure.weight for procedure in own),
            days_ahead=float(days_ahead),
            share_used=float(share_used),
            without_block=float(without_block),
            spread=0.15,
            guest_days_ahead=float(days_ahead),
            steadiness=3,
            procedures=tuple(own),
            cancelled=0.08,
            moved=0.13,
        )
    return {_in(wing, code): habit for wing in range(wings) for code, habit in habits.items()}


@cache
def _one_wing() -> Hospital:
    return Hospital(
        tuple(read_blocks((DEMO_FOLDER / "blocks.csv").read_bytes())[0]),
        surgeons=read_surgeons((DEMO_FOLDER / "surgeons.csv").read_bytes())[0],
        room_setup=RoomSetup().with_rooms(read_rooms((DEMO_FOLDER / "rooms.csv").read_bytes())[0]),
    )


def _rows(name: str) -> list[list[str]]:
    return list(csv.reader((DEMO_FOLDER / name).read_text(encoding="utf-8").splitlines()))[1:]


def _in(wing: int, name: str) -> str:
    return f"{name} {chr(ord('A') + wing)}" if wing and name else name


def _leave(code: str, years: range) -> tuple[tuple[date, date], ...]:
    mondays = (
        date.fromisocalendar(year, week, 1)
        for year in years
        for week in sorted(Random(f"{code} {year}").sample(range(1, 53), WEEKS_OF_LEAVE))
    )
    return tuple((monday, monday + timedelta(4)) for monday in mondays)
