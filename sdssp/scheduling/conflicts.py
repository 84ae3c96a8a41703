"""Booked and accepted cases that are not feasible, whatever caused it."""

from collections.abc import Container
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.names import in_natural_order, name_key
from sdssp.scheduling.feasible import Fault, Obstacle, faults
from sdssp.scheduling.surgery_date import Assignment, SurgeryDate

# Advice never causes these. A scheduling system may allow them, so in a booked case they are no conflict.
TOLERATED = (Obstacle.SHORT_TURNOVER, Obstacle.PAST_THE_END)
_ABOUT_THE_TIME = (
    *(Obstacle.ROOM_TAKEN, Obstacle.ROOM_FULL, Obstacle.SHORT_TURNOVER),
    *(Obstacle.NO_BLOCK, Obstacle.HOLIDAY, Obstacle.UNKNOWN_ROOM),
)


class Conflict(NamedTuple):
    assignment: Assignment
    fault: Fault

    @property
    def case_keys(self) -> list[str]:
        return [assignment.case.key for assignment in (self.assignment, *self.fault.others)]

    @property
    def case_ids(self) -> list[str]:
        return [assignment.case.case_id for assignment in (self.assignment, *self.fault.others)]

    @property
    def identity(self) -> tuple[object, ...]:
        """The same from whichever of its cases it is seen."""
        return self.assignment.case.surgery_date, self.fault.obstacle, frozenset(self.case_keys)


def conflicts_on(surgery_day: SurgeryDate, among: Container[str] | None = None) -> list[Conflict]:
    """Each once. An accepted case takes the blame before a booked one, since it is easier to move.

    With `among`, the booked cases that are checked are only those with these ids.
    """
    found: dict[object, Conflict] = {}
    overbooked, ignored = (
        {case.key for case in surgery_day.overbooked},
        surgery_day.hospital.ignored_rooms,
    )
    for assignment in sorted(
        surgery_day.assignments(), key=lambda assignment: assignment.case.key not in overbooked
    ):
        if ignored and name_key(assignment.room) in ignored:
            continue
        if among is not None and assignment.case.key not in among and assignment.case.key not in overbooked:
            continue
        if len(surgery_day.assignments_in(assignment.room)) > limits.MAX_CASES_IN_A_ROOM:
            # No day holds so many, and setting each against each would take minutes.
            found.setdefault(assignment.room, Conflict(assignment, Fault(Obstacle.ROOM_FULL)))
            continue
        wrong = faults(surgery_day, assignment.case, assignment.room, assignment.start)
        if assignment.case.key not in overbooked:
            wrong = [fault for fault in wrong if fault.obstacle not in TOLERATED]
        elif not any(fault.obstacle in _ABOUT_THE_TIME for fault in wrong):
            wrong = [
                Fault(Obstacle.ROOM_FULL),
                *(fault for fault in wrong if fault.obstacle != Obstacle.PAST_THE_END),
            ]
        for fault in wrong:
            conflict = Conflict(assignment, fault)
            if conflict.identity not in found or _blame(conflict) > _blame(found[conflict.identity]):
                found[conflict.identity] = conflict
    return sorted(
        found.values(),
        key=lambda conflict: (in_natural_order(conflict.assignment.room), conflict.assignment.start or 0),
    )


def _blame(conflict: Conflict) -> tuple[object, ...]:
    case = conflict.assignment.case
    return case.not_keyed_in, conflict.assignment.start or 0, case.requested_on, case.case_id
