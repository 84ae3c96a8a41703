"""Crowded synthetic mornings, and an exact assignment whose search shares no code with the product's."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from random import Random
from typing import NamedTuple

from sdssp.advice.worklist import advise_date
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import NOBODY, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import Room, RoomSetup
from sdssp.hospital.surgeons import Surgeon, WeeklyTime
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.scheduling.feasible import book_first
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import SurgeryDate

TODAY, SURGERY = date(2026, 3, 2), date(2026, 3, 3)
OPENS, NOON, CLOSES, TURNOVER = 480, 720, 960, 30


def crowded_morning(seed: int) -> tuple[Hospital, list[Case]]:
    random = Random(seed)
    rooms = [f"OR {number + 1}" for number in range(random.randint(4, 8))]
    clinics = [(), (), (WeeklyTime(1, 0, NOON),), (WeeklyTime(1, NOON),)]
    surgeons = [Surgeon(f"S{number}", unavailable=random.choice(clinics)) for number in range(2 * len(rooms))]
    hospital = Hospital(
        tuple(
            WeeklyBlock(room, 1, random.choice([NOBODY, *[random.choice(surgeons).code] * 3]), start, end, 5)
            for room in rooms
            for start, end in random.choice([[(OPENS, CLOSES)]] * 2 + [[(OPENS, NOON), (NOON, CLOSES)]])
        ),
        room_setup=RoomSetup((Room("OR 1", ("robot",)), Room("OR 2", ("laser",)), Room("OR 3", ("laser",)))),
        surgeons=tuple(surgeons),
        vocabulary=Vocabulary(has_start_times=True),
    )

    def new_case(name: str) -> Case:
        minutes, needs = 5 * round(random.lognormvariate(4.6, 0.45) / 5), [()] * 6 + [("robot",), ("laser",)]
        case = Case(name, SURGERY, "Surgery", minutes, surgeon=random.choice(surgeons).code, booked_on=TODAY)
        return case._replace(needs=random.choice(needs))

    day, cases = SurgeryDate(hospital, SURGERY), []
    for case in (new_case(f"B{number}") for number in range(random.randint(len(rooms), 2 * len(rooms)))):
        assignment = book_first(day, case, random.sample(day.blocks, len(day.blocks)))
        if assignment and random.random() < 0.85:  # the others were cancelled, and leave gaps
            cases.append(case._replace(room=assignment.room, start=assignment.start))
    return hospital, cases + [new_case(f"W{number}") for number in range(random.randint(8, 14))]


class Gap(NamedTuple):
    room: str
    start: int
    end: int


Seats = frozenset[tuple[Case, Gap]]


class Exact:
    """Tries every way to share cases among the gaps, and for each, every order of the cases."""

    def __init__(self, hospital: Hospital, cases: list[Case]) -> None:
        self.has = {room.name: room.has for room in hospital.room_setup.rooms}
        self.busy = {
            surgeon.code: [(weekly_time.start, weekly_time.end) for weekly_time in surgeon.unavailable]
            for surgeon in hospital.surgeons
        }
        self.gaps = [Gap(block.room, block.start, block.end) for block in hospital.blocks_on(SURGERY)]
        for case in cases:
            if case.start is not None:
                self.busy[case.surgeon].append((case.start, case.start + case.minutes))
                gap = next(
                    gap for gap in self.gaps if gap.room == case.room and gap.start <= case.start < gap.end
                )
                self.gaps.remove(gap)
                after = case.start + case.minutes + TURNOVER
                self.gaps += [gap._replace(end=case.start), gap._replace(start=after)]
        self.can_time = cache(lambda assigned: self._can_time(assigned, {}, 0))

    def placed(self, queue: list[Case]) -> list[Case]:
        taken: list[Case] = []
        for case in queue:
            gaps = {other: [gap for gap in self.gaps if self._suits(other, gap)] for other in [*taken, case]}
            own = {other: its for other, its in gaps.items() if other.surgeon == case.surgeon}
            if self._can_seat(own, frozenset()) and self._can_seat(gaps, frozenset()):
                taken.append(case)
        return taken

    def _suits(self, case: Case, gap: Gap) -> bool:
        return set(case.needs) <= set(self.has.get(gap.room, ())) and self.can_time(frozenset([(case, gap)]))

    def _can_seat(self, choices: dict[Case, list[Gap]], assigned: Seats) -> bool:
        if not choices:
            return True
        left = {gap: gap.end - gap.start for gap in self.gaps}
        for case, gap in assigned:
            left[gap] -= case.minutes + TURNOVER
        choices = {
            case: [gap for gap in its if left[gap] >= case.minutes + TURNOVER]
            for case, its in choices.items()
        }
        usable = {gap for gaps in choices.values() for gap in gaps}
        if sum(case.minutes + TURNOVER for case in choices) > sum(left[gap] for gap in usable):
            return False
        case = min(choices, key=lambda case: (len(choices[case]), -case.minutes))
        return any(
            self.can_time(_linked((case, gap), assigned))
            and self._can_seat(choices, assigned | {(case, gap)})
            for gap in choices.pop(case)
        )

    def _can_time(self, assigned: Seats, free: dict[object, int], now: int) -> bool:
        """Any timetable can be pushed earlier until each case starts as soon as those before it allow."""
        starts = {position: self._earliest(*position, free, now) for position in assigned}
        if any(start + case.minutes + TURNOVER > gap.end for (case, gap), start in starts.items()):
            return False
        return not assigned or any(
            self._can_time(assigned - {(case, gap)}, free | {case.surgeon: end, gap: end + TURNOVER}, start)
            for (case, gap), start in starts.items()
            for end in [start + case.minutes]
        )

    def _earliest(self, case: Case, gap: Gap, free: dict[object, int], now: int) -> int:
        start = max(now, free.get(gap, gap.start), free.get(case.surgeon, 0))
        for first, end in sorted(self.busy[case.surgeon]):
            if first < start + case.minutes and start < end:
                start = end
        return start


def _linked(position: tuple[Case, Gap], assigned: Seats) -> Seats:
    """With all that share a gap or a surgeon with it, directly or through others."""
    found = [position]
    for case, gap in found:  # it grows as it is read
        found += [
            seat
            for seat in assigned
            if seat not in found and (seat[1] == gap or seat[0].surgeon == case.surgeon)
        ]
    return frozenset(found)


def mornings(number: int) -> Iterator[tuple[list[Case], list[Case], list[Case]]]:
    """Each morning's queue, what the worklist places, and what the exact assignment does."""
    for seed in range(number):
        hospital, cases = crowded_morning(seed)
        advice, _ = advise_date(Schedule(hospital, Demand(), cases, TODAY), SURGERY)
        queue = [case_advice.case for case_advice in advice]
        yield (
            queue,
            [case_advice.case for case_advice in advice if case_advice.room],
            Exact(hospital, cases).placed(queue),
        )
