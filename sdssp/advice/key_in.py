"""To key in: the accepted cases and moves, in an order that the scheduling system will take.

A booked case holds its old place there until its move is keyed in, so it comes before any case that needs
that place. Where cases need each other's places, one is first taken out of its room.
"""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sdssp.common.names import in_natural_order
from sdssp.hospital.case import Case, Decision
from sdssp.scheduling.cautions import Cautions
from sdssp.scheduling.conflicts import Conflict
from sdssp.scheduling.feasible import faults
from sdssp.scheduling.offers import untimed_rooms
from sdssp.scheduling.schedule import Schedule


class Step(NamedTuple):
    """One thing to key in: a case's accepted place, or else taking it out of its old one."""

    case: Case
    takes_out: bool = False
    is_out: bool = False  # an earlier step took it out
    cautions: Cautions = ()
    untimed_in: tuple[str, ...] = ()  # other rooms in which the surgeon is, where a start time is lacking


@dataclass(frozen=True)
class KeyIn:
    """The steps, and the accepted cases that must not be keyed in as they stand."""

    steps: list[Step]
    missing: list[Case]  # from the last export
    in_conflict: list[Case]  # or in need of a move that cannot be made

    @property
    def cases(self) -> list[Case]:
        """The cases to key in, in order."""
        return [step.case for step in self.steps if not step.takes_out]


def plan_key_in(schedule: Schedule, conflicts: list[Conflict]) -> KeyIn:
    """The steps for all coming dates, the earliest date first."""
    clashing = {conflict.assignment.case.key for conflict in conflicts}
    plan = KeyIn([], [], [])
    for day, cases in sorted(schedule.cases.items()):
        ready = []
        for case in cases:
            if not case.not_keyed_in:
                continue
            if case.origin.missing:
                plan.missing.append(case)
            elif case.key in clashing:
                plan.in_conflict.append(case)
            else:
                ready.append(case)
        steps, stuck = _steps_on(schedule, day, sorted(ready, key=_moves_first))
        plan.steps.extend(steps)
        plan.in_conflict.extend(stuck)
    return plan


def _steps_on(schedule: Schedule, day: date, ready: list[Case]) -> tuple[list[Step], list[Case]]:
    """One date's steps, and the cases that wait for a move that is not among them."""
    cases = schedule.cases[day]
    # The cases that still hold an old place, as the scheduling system has them.
    unmoved = {case.key: _in_old_place(case) for case in cases if case.old_place}
    keyed_in = [case for case in cases if case.room and not case.not_keyed_in]

    def in_the_way(case: Case) -> set[str]:
        if not unmoved:
            return set()
        system = schedule.on(day).surgery_day.with_cases([*keyed_in, *unmoved.values()])
        found = faults(system, case, schedule.hospital.room_named(case.where), case.when)
        return {other.case.key for fault in found for other in fault.others} & unmoved.keys()

    steps, pending, taken_out = [], list(ready), set()
    while pending:
        if case := next((case for case in pending if not in_the_way(case)), None):
            pending.remove(case)
            unmoved.pop(case.key, None)
            keyed_in.append(case._replace(room=case.where, start=case.when, decision=Decision()))
            steps.append(_step(schedule, case, is_out=case.key in taken_out))
            continue
        blockers = {case.key: in_the_way(case) for case in pending}
        hopeless = _hopeless(blockers)
        needed = set().union(*(keys for key, keys in blockers.items() if key not in hopeless))
        case = next((case for case in pending if case.key in needed), None)
        if case is None:
            break
        del unmoved[case.key]
        taken_out.add(case.key)
        steps.append(Step(case, takes_out=True))
    return steps, pending


def _hopeless(blockers: dict[str, set[str]]) -> set[str]:
    """The cases that wait, at any remove, for one that is not to be moved."""
    possible = set(blockers)
    while ruled_out := {key for key in possible if not blockers[key] <= possible}:
        possible -= ruled_out
    return blockers.keys() - possible


def _step(schedule: Schedule, case: Case, is_out: bool) -> Step:
    offers = schedule.on(case.surgery_date)
    room = schedule.hospital.room_named(case.where)
    return Step(
        case,
        is_out=is_out,
        cautions=offers.cautions(case, room, case.when),
        untimed_in=untimed_rooms(offers.surgery_day, case, room, case.when),
    )


def _in_old_place(case: Case) -> Case:
    assert case.old_place
    room, start = case.old_place
    return case._replace(room=room, start=start, decision=Decision())


def _moves_first(case: Case) -> tuple[object, ...]:
    return not case.old_place, in_natural_order(case.where), case.when or 0, case.case_id
