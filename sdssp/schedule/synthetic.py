"""A made-up hospital's bookings, for the demo, the tests and the benchmarks."""

import csv
import math
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from sdssp.cases.answers import Answers
from sdssp.cases.case import Case
from sdssp.model.files import DATA_FOLDER
from sdssp.model.times import clock
from sdssp.schedule.block_file import read_blocks
from sdssp.schedule.feasible import book_first
from sdssp.schedule.hospital import Hospital
from sdssp.schedule.rooms import SurgeryDate

DEMO_FOLDER = DATA_FOLDER / "demo_hospital"


@dataclass(frozen=True)
class Habit:
    """How one service books."""

    minutes: float
    days_ahead: float  # in its own blocks; other requests come six days ahead on average
    share_used: float
    without_block: float  # requests for each date on which it has no block
    spread: float = 0.3  # of the logarithm of the minutes


def demo_hospital() -> Hospital:
    return Hospital(tuple(read_blocks((DEMO_FOLDER / "blocks.csv").read_bytes())[0]))


def demo_habits() -> dict[str, Habit]:
    _, *rows = csv.reader((DEMO_FOLDER / "services.csv").read_text(encoding="utf-8").splitlines())
    return {service: Habit(*map(float, figures)) for service, *figures in rows}


def requests(
    hospital: Hospital, habits: Mapping[str, Habit], first: date, last: date, seed: int
) -> list[Case]:
    """Every case that is ever asked for on these surgery dates, with no room yet, in the order of booking."""
    random = np.random.default_rng(seed)
    cases = []
    for day in (first + timedelta(step) for step in range((last - first).days + 1)):
        owned: dict[str, int] = defaultdict(int)
        for block in hospital.blocks_on(day):
            owned[block.owner] += block.minutes
        booking_days = hospital.calendar.date_of(np.arange(61), np.datetime64(day)).tolist()
        for service, habit in habits.items() if owned else ():
            expected = habit.share_used * owned[service] / (habit.minutes + hospital.turnover)
            for _ in range(random.poisson(expected or habit.without_block)):
                minutes = habit.minutes * math.exp(habit.spread * random.standard_normal())
                ahead = random.geometric(1 / habit.days_ahead) if expected else 1 + random.geometric(1 / 5)
                booked_on = booking_days[min(60, ahead)]
                priority = "1" if random.random() < 0.1 else "2"
                length = max(15, 5 * round(minutes / 5))
                cases.append(Case("", day, service, length, priority=priority, booked_on=booked_on))
    cases.sort(key=lambda case: case.requested_on)
    return [case._replace(case_id=f"S{number}") for number, case in enumerate(cases, 1001)]


class SchedulingSystem:
    """Books each request in its owner's block if it fits, and otherwise leaves it on the queue.

    On dates before `first_morning`, nobody was advised, and a request took any room that it fitted.
    """

    def __init__(
        self, hospital: Hospital, asked: Iterable[Case], first_morning: date, known: Iterable[Case] = ()
    ) -> None:
        self._hospital = replace(hospital, export=Answers(has_start_times=True))
        self._to_come, self._first_morning = deque(asked), first_morning
        self._dates: dict[date, dict[str, Case]] = defaultdict(dict)
        self.key_in(known)

    def key_in(self, cases: Iterable[Case]) -> None:
        """Take over these cases' facts, and any room that was accepted for them."""
        for case in cases:
            if case.not_keyed_in:
                case = case._replace(room=case.decision.room, start=case.decision.start)
            self._dates[case.surgery_date][case.case_id] = case.bare()

    def export(self, morning: date, since: date = date.min) -> list[Case]:
        """All that was asked for before this morning, for the surgery dates from `since`."""
        rooms: dict[date, SurgeryDate] = {}
        while self._to_come and self._to_come[0].requested_on < morning:
            case = self._to_come.popleft()
            day, cases = case.surgery_date, self._dates[case.surgery_date]
            if day not in rooms:
                rooms[day] = SurgeryDate(self._hospital, day, cases.values())
            cases[case.case_id] = _booked(rooms[day], case, anywhere=day < self._first_morning)
        return [case for day in sorted(self._dates) if day >= since for case in self._dates[day].values()]


def _booked(rooms: SurgeryDate, case: Case, anywhere: bool) -> Case:
    stay = book_first(rooms, case, [*rooms.own_blocks(case), *(rooms.blocks if anywhere else ())])
    return case._replace(room=stay.room, start=stay.start) if stay else case


def export_rows(cases: list[Case]) -> list[dict[str, Any]]:
    return [
        {
            "case_id": case.case_id,
            "surgery_date": case.surgery_date,
            "start_time": "" if case.start is None else clock(case.start),
            "booked_on": case.booked_on,
            "service": case.service,
            "surgeon": case.surgeon,
            "room": case.room,
            "minutes": case.minutes,
            "priority": case.priority,
            "status": "Cancelled" if case.cancelled else "Scheduled",
        }
        for case in cases
    ]
