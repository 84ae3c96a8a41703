"""A made-up scheduling system, and its export."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from heapq import heapify, heappop, heappush
from itertools import count
from random import Random
from typing import Any

from sdssp.common.clock import DAY_MINUTES, clock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.scheduling.feasible import book_at_home, book_first
from sdssp.scheduling.surgery_date import SurgeryDate

_LOOK, _BOOK, _MOVE, _CANCEL = range(4)  # in the order of one day


class SchedulingSystem:
    """Books each request in its own blocks if it fits, and otherwise leaves it on the queue.

    Cases are moved and cancelled on the days that `asked` gives. Before `first_morning`, nobody is advised,
    and a waiting case takes open time, or a block once its release day has come.
    """

    def __init__(
        self, hospital: Hospital, asked: Iterable[Case], first_morning: date, known: Iterable[Case] = ()
    ) -> None:
        self._hospital = replace(hospital, vocabulary=Vocabulary(has_start_times=True))
        self._first_morning, self._order = first_morning, count()
        self._to_come = [
            (day, step, next(self._order), case)
            for case in asked
            for day, step in (
                (case.requested_on, _BOOK),
                (case.moved_on, _MOVE),
                (case.cancelled_on, _CANCEL),
            )
            if day
        ]
        heapify(self._to_come)
        self._dates: dict[date, dict[str, Case]] = defaultdict(dict)
        self._date_of: dict[str, date] = {}
        self._surgery_days: dict[date, SurgeryDate] = {}  # dropped whenever a case gives time back
        self._done: set[date] = set()
        self.key_in(known)

    def key_in(self, cases: Iterable[Case]) -> None:
        """Take over these cases' facts, and any date and room that were accepted for them."""
        for case in cases:
            if case.not_keyed_in:
                case = case._replace(room=case.where, start=case.when).with_decision(asked_date=None)
            self._remove(case.case_id)
            self._surgery_days.pop(case.surgery_date, None)
            self._store(case.bare())

    def export(self, morning: date, since: date = date.min) -> list[Case]:
        """All that was asked for before this morning, for the surgery dates from `since`."""
        while self._to_come and self._to_come[0][0] < morning:
            day, step, _, case = heappop(self._to_come)
            self._happen(day, step, case)
        for day in self._dates.keys() - self._done:
            if day < morning:
                self._done.add(day)
                self._dates[day] |= _as_operated(self._dates[day].values())
        return [case for day in sorted(self._dates) if day >= since for case in self._dates[day].values()]

    def _happen(self, today: date, step: int, asked: Case) -> None:
        if step == _BOOK:
            day = asked.original_date if asked.moved_on and asked.original_date else asked.surgery_date
            as_asked = asked._replace(surgery_date=day, moved_on=None, original_date=None)
            self._book(as_asked._replace(cancelled=False, cancelled_on=None), today)
            return
        case = self._dates[self._date_of[asked.case_id]][asked.case_id]
        if case.cancelled or case.surgery_date < today:
            return
        if step == _CANCEL:
            self.key_in([case._replace(cancelled=True, cancelled_on=today)])
        elif step == _MOVE:
            self._remove(case.case_id)
            moved = case._replace(room="", start=None, moved_on=today, original_date=case.surgery_date)
            self._book(moved._replace(surgery_date=asked.surgery_date), today)
        elif case.is_waiting and case.surgery_date == asked.surgery_date:
            self._look(case, today)

    def _book(self, case: Case, today: date) -> None:
        assignment = book_at_home(self._surgery_day(case.surgery_date), case)
        self._store(case._replace(room=assignment.room, start=assignment.start) if assignment else case)
        if not assignment:
            self._look_again(case, today + timedelta(1))

    def _look(self, case: Case, today: date) -> None:
        """A scheduler looks for a room, and again on each release day."""
        surgery_day = self._surgery_day(case.surgery_date)
        day = self._hospital.days_before(today, case.surgery_date)
        released = [
            open_block
            for open_block in surgery_day.blocks
            if not open_block.block.has_owner or day <= open_block.block.release_day
        ]
        suitability = self._hospital.rooms_for(case)
        released.sort(
            key=lambda open_block: (suitability[open_block.block.room].scarcity, open_block.block.has_owner)
        )
        assignment = book_first(surgery_day, case, [*surgery_day.own_blocks(case), *released])
        if assignment:
            self._store(case._replace(room=assignment.room, start=assignment.start))
        elif day > 0:
            release = max(
                (
                    open_block.block.release_day
                    for open_block in surgery_day.blocks
                    if open_block.block.release_day < day
                ),
                default=0,
            )
            self._look_again(case, self._hospital.date_of(release, case.surgery_date))

    def _look_again(self, case: Case, day: date) -> None:
        if day < self._first_morning:
            heappush(self._to_come, (day, _LOOK, next(self._order), case))

    def _surgery_day(self, day: date) -> SurgeryDate:
        if day not in self._surgery_days:
            self._surgery_days[day] = SurgeryDate(self._hospital, day, self._dates[day].values())
        return self._surgery_days[day]

    def _store(self, case: Case) -> None:
        self._dates[case.surgery_date][case.case_id] = case
        self._date_of[case.case_id] = case.surgery_date

    def _remove(self, case_id: str) -> None:
        day = self._date_of.get(case_id)
        if day and self._dates[day].pop(case_id).where:
            self._surgery_days.pop(day, None)


def _as_operated(cases: Iterable[Case]) -> dict[str, Case]:
    """One date's procedures with times in and out. A case that runs late delays its room and its surgeon."""
    free, done = dict[str, int](), {}
    timed = [case for case in cases if case.where and case.procedure and case.start is not None]
    for case in sorted(timed, key=lambda case: case.start or 0):
        random = Random(case.case_id)
        ready = max(free.get(case.room, 0), free.get(case.surgeon, 0))
        time_in = max(ready, (case.start or 0) + random.randint(0, 12))
        time_out = time_in + max(5, round(case.minutes * random.lognormvariate(-0.08, 0.18)))
        free |= {case.room: time_out + 20, case.surgeon or case.room: time_out + 20}
        done[case.case_id] = case._replace(time_in=time_in % DAY_MINUTES, time_out=time_out % DAY_MINUTES)
    return done


def export_rows(cases: list[Case]) -> list[dict[str, Any]]:
    """The cases as the rows of an export: with every column if they name procedures, or else with ten."""
    is_full = any(case.procedure for case in cases)
    return [
        {
            "case_id": case.case_id,
            "surgery_date": case.surgery_date,
            "start_time": _time(case.start),
            "booked_on": case.booked_on,
            "service": case.service,
            "surgeon": case.surgeon,
            "room": case.room,
            "minutes": case.minutes,
            "priority": case.priority,
            "status": "Cancelled" if case.cancelled else "Scheduled",
            **(_further_columns(case) if is_full else {}),
        }
        for case in cases
    ]


def _further_columns(case: Case) -> dict[str, Any]:
    return {
        "procedure": case.procedure,
        "group": case.group,
        "needs": "; ".join(case.needs),
        "time_in": _time(case.time_in),
        "time_out": _time(case.time_out),
        "cancelled_on": case.cancelled_on,
        "rescheduled_on": case.moved_on,
        "original_date": case.original_date,
        "other_dates": "; ".join(map(str, case.other_dates)),
    }


def _time(minutes: int | None) -> str:
    return "" if minutes is None else clock(minutes)
