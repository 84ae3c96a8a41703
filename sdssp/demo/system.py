"""A made-up scheduling system."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from enum import IntEnum
from heapq import heappop, heappush
from itertools import count

from sdssp.demo.habits import Habit
from sdssp.demo.operating import as_operated
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.scheduling.feasible import book_at_home, book_first
from sdssp.scheduling.surgery_date import SurgeryDate


class _Step(IntEnum):
    """What happens to a case, in the order of one day."""

    LOOK = 0  # a scheduler looks for a room
    BOOK = 1
    MOVE = 2
    CANCEL = 3


class SchedulingSystem:
    """Books each request in its own blocks if it fits, and otherwise leaves it on the queue.

    Cases are moved and cancelled on the days that `asked` gives. Before `first_morning`, nobody is advised,
    and a waiting case takes open time, or a block once its release day has come. With `habits`, each surgeon
    operates at their own pace.
    """

    def __init__(
        self,
        hospital: Hospital,
        asked: Iterable[Case],
        first_morning: date,
        known: Iterable[Case] = (),
        habits: Mapping[str, Habit] | None = None,
    ) -> None:
        self._hospital = replace(hospital, vocabulary=Vocabulary(has_start_times=True))
        self._first_morning, self._habits = first_morning, habits or {}
        self._to_come: list[tuple[date, _Step, int, Case]] = []  # a heap
        self._numbers = count()  # they keep the steps of one day in the order of asking
        self._cases_on: dict[date, dict[str, Case]] = defaultdict(dict)
        self._date_of: dict[str, date] = {}
        self._surgery_days: dict[date, SurgeryDate] = {}
        self._operated: set[date] = set()
        for case in asked:
            self._plan(case.requested_on, _Step.BOOK, case)
            if case.moved_on:
                self._plan(case.moved_on, _Step.MOVE, case)
            if case.cancelled_on:
                self._plan(case.cancelled_on, _Step.CANCEL, case)
        self.key_in(known)

    def key_in(self, cases: Iterable[Case]) -> None:
        """Take over these cases' facts, and any date and room that were accepted for them."""
        for case in cases:
            if case.not_keyed_in:
                case = case._replace(room=case.where, start=case.when).with_decision(asked_date=None)
            if case.case_id in self._date_of:
                self._remove(case.case_id)
            self._surgery_days.pop(case.surgery_date, None)
            self._store(case.bare())

    def export(self, morning: date, since: date = date.min) -> list[Case]:
        """All that was asked for before this morning, for the surgery dates from `since`."""
        while self._to_come and self._to_come[0][0] < morning:
            day, step, _, case = heappop(self._to_come)
            self._happen(day, step, case)
        exported: list[Case] = []
        for day, cases in sorted(self._cases_on.items()):
            if day < morning and day not in self._operated:
                self._operated.add(day)
                for case in as_operated(self._hospital, self._habits, cases.values()):
                    cases[case.case_id] = case
            if day >= since:
                exported += cases.values()
        return exported

    def _plan(self, day: date, step: _Step, case: Case) -> None:
        heappush(self._to_come, (day, step, next(self._numbers), case))

    def _happen(self, today: date, step: _Step, asked: Case) -> None:
        if step == _Step.BOOK:
            self._book(_as_first_asked(asked), today)
            return
        case = self._cases_on[self._date_of[asked.case_id]][asked.case_id]
        if case.cancelled or case.surgery_date < today:
            return
        if step == _Step.CANCEL:
            self._remove(case.case_id)
            self._store(case._replace(cancelled=True, cancelled_on=today))
        elif step == _Step.MOVE:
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
        days_left = self._hospital.days_before(today, case.surgery_date)
        suitability = self._hospital.rooms_for(case)
        released, next_release = [], 0
        for open_block in surgery_day.blocks:
            block = open_block.block
            if not suitability[block.room].suits:
                continue
            if not block.has_owner or days_left <= block.release_day:
                released.append(open_block)
            else:
                next_release = max(next_release, block.release_day)
        released.sort(key=lambda time: (suitability[time.block.room].scarcity, time.block.has_owner))
        assignment = book_first(surgery_day, case, [*surgery_day.own_blocks(case), *released])
        if assignment:
            self._store(case._replace(room=assignment.room, start=assignment.start))
        elif days_left > 0:
            self._look_again(case, self._hospital.date_of(next_release, case.surgery_date))

    def _look_again(self, case: Case, day: date) -> None:
        if day < self._first_morning:
            self._plan(day, _Step.LOOK, case)

    def _surgery_day(self, day: date) -> SurgeryDate:
        if day not in self._surgery_days:
            self._surgery_days[day] = SurgeryDate(self._hospital, day, self._cases_on[day].values())
        return self._surgery_days[day]

    def _store(self, case: Case) -> None:
        self._cases_on[case.surgery_date][case.case_id] = case
        self._date_of[case.case_id] = case.surgery_date

    def _remove(self, case_id: str) -> None:
        """Take a case off its date, which gets its time back."""
        day = self._date_of[case_id]
        case = self._cases_on[day].pop(case_id)
        surgery_day = self._surgery_days.get(day)
        if case.where and surgery_day:
            open_block = surgery_day.block_at(case.room, case.start)
            if open_block and case.start is not None:
                surgery_day.unplace(case, open_block.number, case.start)
            else:
                del self._surgery_days[day]


def _as_first_asked(case: Case) -> Case:
    """The case on its first date, before any move or cancellation."""
    if not (case.moved_on or case.cancelled):
        return case
    day = case.original_date or case.surgery_date
    return case._replace(
        surgery_date=day, moved_on=None, original_date=None, cancelled=False, cancelled_on=None
    )
