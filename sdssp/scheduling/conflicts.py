"""Booked and accepted cases that are not feasible, whatever caused it."""

from collections.abc import Collection, Container
from datetime import date, timedelta
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.feasible import Fault, Obstacle, faults
from sdssp.scheduling.surgery_date import Assignment, SurgeryDate

# Advice never causes these. A scheduling system may allow them, so in a booked case they are no conflict.
TOLERATED = (Obstacle.SHORT_TURNOVER, Obstacle.PAST_THE_END)
_ABOUT_THE_TIME = (
    *(Obstacle.ROOM_TAKEN, Obstacle.ROOM_FULL, Obstacle.SHORT_TURNOVER),
    *(Obstacle.NO_BLOCK, Obstacle.HOLIDAY, Obstacle.UNKNOWN_ROOM),
)


class Conflict(NamedTuple):
    """A booked or accepted case, and one thing that is wrong with its place."""

    assignment: Assignment
    fault: Fault

    @property
    def case_keys(self) -> list[str]:
        """The keys of the cases in it, the blamed one first."""
        return [assignment.case.key for assignment in (self.assignment, *self.fault.others)]

    @property
    def case_ids(self) -> list[str]:
        """The ids of the cases in it, the blamed one first."""
        return [assignment.case.case_id for assignment in (self.assignment, *self.fault.others)]

    @property
    def identity(self) -> tuple[object, ...]:
        """What makes it the same conflict, from whichever of its cases it is seen."""
        return self.assignment.case.surgery_date, self.fault.obstacle, frozenset(self.case_keys)


def conflicts_on(surgery_day: SurgeryDate, among: Container[str] | None = None) -> list[Conflict]:
    """A date's conflicts, each once. An accepted case takes the blame before a booked one: it moves easily.

    With `among`, the booked cases that are checked are only those with these keys.
    """
    found: dict[object, Conflict] = {}
    overbooked = {case.key for case in surgery_day.overbooked}
    ignored = surgery_day.hospital.ignored_rooms
    for assignment in sorted(surgery_day.assignments(), key=lambda other: other.case.key not in overbooked):
        key = assignment.case.key
        if ignored and name_key(assignment.room) in ignored:
            continue
        if among is not None and key not in among and key not in overbooked:
            continue
        if len(surgery_day.assignments_in(assignment.room)) > limits.MAX_CASES_IN_A_ROOM:
            # No day holds so many, and setting each against each would take minutes.
            found.setdefault(assignment.room, Conflict(assignment, Fault(Obstacle.ROOM_FULL)))
            continue
        for fault in _faults_of(surgery_day, assignment, key in overbooked):
            conflict = Conflict(assignment, fault)
            if conflict.identity not in found or _blame(conflict) > _blame(found[conflict.identity]):
                found[conflict.identity] = conflict
    return sorted(
        found.values(),
        key=lambda conflict: (in_natural_order(conflict.assignment.room), conflict.assignment.start or 0),
    )


def conflicts_among(
    hospital: Hospital, day: date, cases: list[Case], keys: Collection[str], eve: Collection[Case] = ()
) -> list[Conflict]:
    """The conflicts of these keys' cases, and of accepted ones. Only the rooms that matter are laid out."""
    if any(case.passes_midnight and case.key in keys for case in eve):
        keys = {case.key for case in cases}
    checked = [case for case in cases if case.key in keys or case.not_keyed_in]
    surgeons = {name_key(surgeon) for case in checked for surgeon in case.surgeons}
    if surgeons:
        checked += [case for case in cases if not surgeons.isdisjoint(map(name_key, case.surgeons))]
    rooms = {name_key(room) for case in checked for room in (case.where, case.room)}
    near = [case for case in cases if name_key(case.where) in rooms]
    return conflicts_on(SurgeryDate(hospital, day, near, eve), keys)


def faults_after_midnight(hospital: Hospital, case: Case, next_cases: list[Case]) -> list[Fault]:
    """What is wrong with a case's running on into the next date, whose cases these are."""
    next_day = SurgeryDate(hospital, case.surgery_date + timedelta(1), next_cases, [case])
    found = []
    for assignment in next_day.assignments():
        for fault in faults(next_day, *assignment):
            if fault.others and fault.others[-1] in next_day.overnight:
                found.append(fault._replace(others=(assignment,)))
    return found


def _faults_of(surgery_day: SurgeryDate, assignment: Assignment, is_overbooked: bool) -> list[Fault]:
    """Those that count as conflicts. An accepted case whose time has gone always has one about that."""
    wrong = faults(surgery_day, *assignment)
    if not is_overbooked:
        return [fault for fault in wrong if fault.obstacle not in TOLERATED]
    if any(fault.obstacle in _ABOUT_THE_TIME for fault in wrong):
        return wrong
    others = [fault for fault in wrong if fault.obstacle != Obstacle.PAST_THE_END]
    return [Fault(Obstacle.ROOM_FULL), *others]


def _blame(conflict: Conflict) -> tuple[object, ...]:
    case = conflict.assignment.case
    return case.not_keyed_in, conflict.assignment.start or 0, case.requested_on, case.case_id
