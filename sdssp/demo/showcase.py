"""What a made-up morning needs added, so that it shows every kind of advice and two conflicts."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date

from sdssp.advice.worklist import Advice, advise
from sdssp.demo.habits import Habit
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.feasible import Obstacle
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule

_CAUSES = (Obstacle.ROOM_FULL, Obstacle.SURGEONS_DAY_FULL, Obstacle.UNAVAILABLE)
KINDS = {Why.OWN_BLOCK, Why.UNOWNED, "released", "ask", "hold", "following on", *_CAUSES}


def with_late_leave(hospital: Hospital, coming: list[Case]) -> Hospital:
    """A surgeon takes a day off on which one case is booked."""
    cases = Counter((case.surgery_date, case.surgeon) for case in coming if not case.cancelled)
    case = next(case for case in coming if case.where and cases[case.surgery_date, case.surgeon] == 1)
    day_off = case.surgery_date, case.surgery_date
    surgeons = (
        replace(surgeon, away=tuple(sorted([*surgeon.away, day_off])))
        if surgeon.code == case.surgeon
        else surgeon
        for surgeon in hospital.surgeons
    )
    return replace(hospital, surgeons=tuple(surgeons))


def with_changed_procedure(hospital: Hospital, habits: Mapping[str, Habit], coming: list[Case]) -> Case:
    """A booked case becomes one that its room is not equipped for."""
    return next(
        case._replace(procedure=procedure.name, needs=procedure.needs)
        for case in coming
        if case.where
        for procedure in habits[case.surgeon].procedures
        if hospital.room_setup.lacking(case.room, procedure.needs) and procedure.minutes < 1.25 * case.minutes
    )


def missing_requests(schedule: Schedule, habits: Mapping[str, Habit]) -> list[Case]:
    """A request for each kind of advice that the waiting cases do not get."""
    today, added = schedule.today, list[Case]()
    days = [day for day in schedule.open_dates() if day > today]
    waiting = {day: [case for case in schedule.cases.get(day, ()) if case.is_waiting] for day in days}
    advised = {day: advise(schedule.on(day), waiting[day], today) for day in days}
    lacking = KINDS - _kinds(case_advice for advice, _ in advised.values() for case_advice in advice)
    for day in days:
        for case in _possible_requests(schedule, habits, day) if lacking else ():
            case, (before, left) = case._replace(case_id=f"R{101 + len(added)}"), advised[day]
            if not _kinds(advise(left, [case], today)[0]) & lacking:
                continue
            # It looks right in the time that is left. It must still be so when served in its turn.
            after = advise(schedule.on(day), [*waiting[day], case], today)
            if _kinds(after[0]) & lacking and _kinds(after[0]) >= _kinds(before):
                advised[day], lacking = after, lacking - _kinds(after[0])
                waiting[day].append(case)
                added.append(case)
    return added


def _possible_requests(schedule: Schedule, habits: Mapping[str, Habit], day: date) -> Iterator[Case]:
    """One for each surgeon. The procedures take turns from date to date."""
    asked_on = schedule.hospital.date_of(1, schedule.today)
    for turn, surgeon in enumerate(schedule.hospital.surgeons, day.toordinal()):
        procedures = habits[surgeon.code].procedures
        name, minutes, needs, _ = procedures[turn % len(procedures)]
        case = Case("", day, surgeon.service, int(minutes), priority="2", booked_on=asked_on)
        yield case._replace(surgeon=surgeon.code, group=surgeon.group, procedure=name, needs=needs)


def _kinds(advice: Iterable[Advice]) -> set[object]:
    found: set[object] = set()
    for case_advice in advice:
        if case_advice.cause:
            found.add(case_advice.cause.obstacle)
        elif case_advice.offer and case_advice.action == "hold":
            found.add("hold")
        elif case_advice.offer:
            is_guest = case_advice.why not in (Why.OWN_BLOCK, Why.UNOWNED)
            found.add("ask" if case_advice.ask else "released" if is_guest else case_advice.why)
            found.add("following on" if case_advice.offer.next_to else None)
    return found & KINDS
