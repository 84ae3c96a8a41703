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
SLOW = 1.1  # a pace
KINDS = {Why.OWN_BLOCK, Why.UNOWNED, "released", "ask", "hold", "following on", "caution", *_CAUSES}


def withdrawn(cases: list[Case], no_room: list[Case], today: date, yesterday: date) -> list[Case]:
    """The waiting cases that their offices cancel, so that the worklist leads with what can be done.

    They are those whose date has come, and those that already had `no_room`.
    """
    hopeless = {case.case_id for case in no_room}
    return [
        case._replace(cancelled=True, cancelled_on=min(yesterday, case.surgery_date))
        for case in cases
        if case.is_waiting and (case.surgery_date <= today or case.case_id in hopeless)
    ]


def with_late_leave(hospital: Hospital, coming: list[Case]) -> Hospital:
    """The hospital, in which a surgeon takes a day off on which one case is booked."""
    cases_of: Counter[tuple[date, str]] = Counter()
    for case in coming:
        if not case.cancelled:
            cases_of.update((case.surgery_date, code) for code in case.surgeons)
    case = next(case for case in coming if case.where and cases_of[case.surgery_date, case.surgeon] == 1)
    day_off = case.surgery_date, case.surgery_date
    surgeons = []
    for surgeon in hospital.surgeons:
        if surgeon.code == case.surgeon:
            surgeon = replace(surgeon, away=tuple(sorted([*surgeon.away, day_off])))
        surgeons.append(surgeon)
    return replace(hospital, surgeons=tuple(surgeons))


def with_changed_procedure(hospital: Hospital, habits: Mapping[str, Habit], coming: list[Case]) -> Case:
    """A booked case, changed to a procedure of its site that its room is not equipped for."""
    for case in coming:
        if not case.where or hospital.is_away(case.surgeon, case.surgery_date):
            continue
        for procedure in habits[case.surgeon].procedures:
            is_plausible = case.site in procedure.sites and procedure.minutes < 1.25 * case.minutes
            if is_plausible and hospital.room_setup.lacking(case.room, procedure.needs):
                return case._replace(procedure=procedure.name, needs=procedure.needs)
    raise LookupError("No coming case could need equipment that its room lacks.")


def missing_requests(schedule: Schedule, habits: Mapping[str, Habit]) -> list[Case]:
    """A request for each kind of advice that the waiting cases do not get."""
    today = schedule.today
    days = [day for day in schedule.open_dates() if day > today]
    waiting, advised, lacking = {}, {}, set(KINDS)
    for day in days:
        waiting[day] = [case for case in schedule.cases.get(day, ()) if case.is_waiting]
        advised[day] = advise(schedule.on(day), waiting[day], today)
        lacking -= _kinds(advised[day][0])
    added: list[Case] = []
    for day in days:
        for case in _possible_requests(schedule, habits, day):
            if not lacking:
                return added
            case = case._replace(case_id=f"R{101 + len(added)}")
            before, time_left = advised[day]
            alone, _ = advise(time_left, [case], today)
            if not _kinds(alone) & lacking:
                continue
            # It looks right in the time that is left. It must still be so when served in its turn.
            after, time_left = advise(schedule.on(day), [*waiting[day], case], today)
            if _kinds(after) & lacking and _kinds(after) >= _kinds(before):
                advised[day] = after, time_left
                lacking -= _kinds(after)
                waiting[day].append(case)
                added.append(case)
    return added


def _possible_requests(schedule: Schedule, habits: Mapping[str, Habit], day: date) -> Iterator[Case]:
    """One for each surgeon who is still at work. The procedures take turns from date to date."""
    asked_on = schedule.hospital.date_of(1, schedule.today)
    for turn, surgeon in enumerate(schedule.hospital.surgeons, day.toordinal()):
        habit = habits[surgeon.code]
        if not habit.workload_on(day):
            continue
        procedure = habit.procedures[turn % len(habit.procedures)]
        case = Case(
            "",
            day,
            surgeon.service,
            int(procedure.minutes),
            surgeon=surgeon.code,
            priority="2",
            booked_on=asked_on,
            procedure=procedure.name,
            group=surgeon.group,
            needs=procedure.needs,
            site=procedure.sites[0],
        )
        yield case
        if habit.pace > SLOW:  # one that just fits the rest of their block should overrun it
            for open_block in schedule.on(day).surgery_day.own_blocks(case):
                if case.minutes / 2 < open_block.longest < 2 * case.minutes:
                    yield case._replace(minutes=open_block.longest)


def _kinds(advice: Iterable[Advice]) -> set[object]:
    """Which of KINDS this advice shows."""
    found: set[object] = set()
    for advised in advice:
        if advised.cause:
            found.add(advised.cause.obstacle)
        elif advised.offer and advised.action == "hold":
            found.add("hold")
        elif advised.cautions:
            found.add("caution")
        elif advised.ask:
            found.add("ask")
        elif advised.offer:
            found.add("released" if advised.offer.is_released else advised.why)
            if advised.offer.next_to:
                found.add("following on")
    return found & KINDS
