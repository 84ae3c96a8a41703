"""Requests book into a weekly schedule, day by day, as offices and the scheduler would book them.

An office takes the first date near the one it wants that has room in a block of its own. Failing that, the
case joins the queue for the first date that its surgeon can make. Each morning the queue gets open time, and
blocks whose release day has come. On the last morning a list may run over, and a case that still has no room
loses its date and books again.

This runs hundreds of times for one set of proposals, so it does not use scheduling.feasible. A day's free
time is a whole number with one bit for each tick.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import accumulate

from sdssp.common.clock import DAY_MINUTES
from sdssp.hospital.blocks import URGENT, WeeklyBlock, joined
from sdssp.hospital.hospital import Hospital
from sdssp.review.allocation.requests import TICK, Kind, Request, ticks

_WHOLE_DAY = (1 << 2 * ticks(DAY_MINUTES)) - 1
_SURGEONS_DAY = ticks(8 * 60)  # an office queues no more than this for one date
_DAYTIME = (1 << ticks(16 * 60)) - (1 << ticks(8 * 60))
_SHORTEST_VISIT = ticks(150)  # of free daytime, for a surgeon to come in
_OVERRUN = ticks(90)  # how far a list may run over on the last morning
_LONGEST_SEARCH = 28  # days, for a date that the surgeon can make
_DAYS_TO_NEXT_TRY = 7  # for a case that has lost its date


@dataclass
class Outcome:
    """What became of the counted requests of some weeks."""

    weeks: float = 0
    cases: float = 0
    queued: float = 0  # they found no block of their own
    days_waited: float = 0  # working days until a room was confirmed
    days_late: float = 0  # from the day wanted to the day of surgery
    lost: float = 0  # they had no room on the last morning, and lost their date
    overtime_minutes: float = 0
    staffed_minutes: float = 0
    queued_by_kind: Counter[Kind] = field(default_factory=Counter)
    waited_on: Counter[tuple[str, int]] = field(default_factory=Counter)  # by site and weekday
    block_minutes: Counter[WeeklyBlock] = field(default_factory=Counter)  # booked, with turnovers
    guest_cases: Counter[WeeklyBlock] = field(default_factory=Counter)  # placed there from the queue


class Setting:
    """The days that are played, and when each surgeon can operate. It holds whatever the schedule is."""

    def __init__(
        self, hospital: Hospital, days: range, counted: range, usual_days: Mapping[str, set[int]]
    ) -> None:
        self.hospital, self.days, self.counted = hospital, days, counted
        self.patience = 1.0  # multiplies that of every request
        closed = {*hospital.holidays, *hospital.habits.closed_dates}
        self.open_dates = [day for day in map(date.fromordinal, days) if day not in closed]
        self.working = {day.toordinal() for day in self.open_dates if day.weekday() in hospital.working_days}
        self.mornings = dict(zip(days, accumulate(day in self.working for day in days), strict=True))
        self.free = {code: self._free_time(code, weekdays) for code, weekdays in usual_days.items()}
        self._dated: dict[tuple[WeeklyBlock, ...], list[tuple[WeeklyBlock, list[int]]]] = {}

    def dated(self, blocks: tuple[WeeklyBlock, ...]) -> list[tuple[WeeklyBlock, list[int]]]:
        """The stretches of one room and weekday, each with the days on which it runs."""
        if blocks not in self._dated:
            in_order = sorted(blocks, key=lambda block: block.start)
            days = defaultdict(list)
            for day in self.open_dates:
                if day.weekday() == blocks[0].weekday:
                    for stretch in joined(block for block in in_order if block.runs_on(day)):
                        days[stretch].append(day.toordinal())
            self._dated[blocks] = list(days.items())
        return self._dated[blocks]

    def _free_time(self, code: str, usual_weekdays: set[int]) -> dict[int, int]:
        """A surgeon's time on each day. One whose clinics are not known keeps to their usual weekdays."""
        surgeon = self.hospital.surgeon(code)
        free = dict.fromkeys(self.days, 0)
        for day in self.open_dates:
            if day.weekday() in usual_weekdays or (surgeon and surgeon.unavailable):
                time = _WHOLE_DAY
                for start, end in surgeon.unavailable_on(day) if surgeon else ():
                    time &= ~_bits(ticks(start), ticks(end))
                if _starts(time & _DAYTIME, _SHORTEST_VISIT):
                    free[day.toordinal()] = time
        return free


class _Slot:
    """A block on one date."""

    __slots__ = ("block", "end", "free", "left", "overran", "owner", "room", "to_the_end")

    def __init__(self, block: WeeklyBlock, start: int, end: int, free: int, to_the_end: bool) -> None:
        self.block, self.room, self.owner = block, block.room, block.owner_key
        self.end, self.free, self.left, self.to_the_end = end, free, end - start, to_the_end
        self.overran = 0


class _Booking:
    """A request's date, and its place once it has one."""

    __slots__ = ("day", "is_gone", "request", "room_time", "slot", "surgeon_time")

    def __init__(self, request: Request, day: int) -> None:
        self.request, self.day, self.is_gone = request, day, False
        self.slot: _Slot | None = None
        self.room_time = self.surgeon_time = 0


def rebook(
    setting: Setting, blocks: Iterable[WeeklyBlock], requests: Sequence[Request], own_only: bool = False
) -> Outcome:
    """Play the requests under this schedule. With `own_only` nobody serves the queue, which is quicker."""
    return _Run(setting, blocks, own_only).play(requests)


class _Run:
    def __init__(self, setting: Setting, blocks: Iterable[WeeklyBlock], own_only: bool) -> None:
        self.setting, self.own_only = setting, own_only
        self.outcome = Outcome(weeks=len(setting.counted) / 7)
        self.slots_on = defaultdict[int, list[_Slot]](list)
        self.owned = defaultdict[str | None, list[tuple[int, _Slot]]](list)
        self.release_days: set[int] = set()
        self._lay_out(blocks)
        self.own_slots: dict[Kind, tuple[list[int], list[list[_Slot]]]] = {}
        self.free: dict[str, dict[int, int]] = {}
        self.load = defaultdict[tuple[str, int], int](int)  # a surgeon's ticks on a day, queued ones too
        self.leaving = defaultdict[int, list[_Booking]](list)
        self.queues = defaultdict[int, list[_Booking]](list)
        self.stirred: set[int] = set()  # days on which something has changed since the last morning

    def _lay_out(self, blocks: Iterable[WeeklyBlock]) -> None:
        together = defaultdict(list)
        for block in blocks:
            if block.owner != URGENT:
                together[block.room, block.weekday].append(block)
        for (room, _), in_room in together.items():
            to_the_end = self.setting.hospital.runs_to_the_end(room)
            for block, days in self.setting.dated(tuple(in_room)):
                start, end = ticks(block.start), ticks(block.end)
                free = _WHOLE_DAY & ~_bits(0, start)
                self.release_days.add(block.release_day)
                for day in days:
                    slot = _Slot(block, start, end, free, to_the_end)
                    self.slots_on[day].append(slot)
                    self.owned[slot.owner].append((day, slot))
        for slots in self.slots_on.values():
            slots.sort(key=lambda slot: slot.owner is not None)  # open time is offered first

    def play(self, requests: Sequence[Request]) -> Outcome:
        arriving = defaultdict(list)
        for request in requests:
            arriving[request.came].append(request)
        for today in self.setting.days:
            if self.queues and today in self.setting.working:
                self._serve_queues(today)
            for booking in self.leaving.pop(today, ()):
                self._cancel(booking)
            for request in arriving.get(today, ()):
                self.outcome.cases += request.counts
                self._book(request)
        if not self.own_only:
            self._count_rooms()
        return self.outcome

    def _book(self, request: Request) -> None:
        claim, wanted, outcome = request.claim, request.wanted, self.outcome
        booking = self._in_own_block(request, wanted)
        if booking is None:
            booking = _Booking(request, self._first_free_day(request, wanted))
            if request.counts and not request.is_second_try:
                outcome.queued += 1
                outcome.queued_by_kind[claim.kind] += 1
            if not self.own_only:
                self.queues[booking.day].append(booking)
                self.stirred.add(booking.day)
        self.load[claim.kind.who, booking.day] += claim.ticks + claim.kind.turnover
        if request.counts:
            outcome.days_late += booking.day - wanted
        elif claim.notice is not None:
            self.leaving[max(request.came + 1, booking.day - claim.notice)].append(booking)

    def _in_own_block(self, request: Request, wanted: int) -> _Booking | None:
        kind = request.claim.kind
        days, slots = self.own_slots.get(kind) or self._find_own_slots(kind)
        last = wanted + request.patience * self.setting.patience
        for index in range(bisect_left(days, wanted), bisect_left(days, last)):
            best, best_slot = 0, None
            for slot in slots[index]:
                start = self._first_start(request, days[index], slot)
                if start and (not best or start < best):
                    best, best_slot = start, slot
            if best_slot:
                booking = _Booking(request, days[index])
                self._place(booking, best_slot, best)
                return booking
        return None

    def _find_own_slots(self, kind: Kind) -> tuple[list[int], list[list[_Slot]]]:
        on_day = defaultdict(list)
        for owner in kind.owners:
            for day, slot in self.owned.get(owner, ()):
                if slot.room in kind.turnovers:
                    on_day[day].append(slot)
        for code in kind.surgeons:
            if code not in self.free:
                self.free[code] = dict(self.setting.free[code])
        days = sorted(on_day)
        self.own_slots[kind] = days, [on_day[day] for day in days]
        return self.own_slots[kind]

    def _first_start(self, request: Request, day: int, slot: _Slot, overrun: int = 0) -> int:
        """The bit of the earliest start that works, or 0."""
        kind, length = request.claim.kind, request.claim.ticks
        turnover = kind.turnovers[slot.room]
        before_end = (length if slot.to_the_end else length + turnover) - overrun
        if before_end > slot.left or before_end > slot.end:
            return 0
        starts = _starts(slot.free, length + turnover) & ((2 << slot.end - before_end) - 1)
        for code in kind.surgeons:
            if starts:
                starts &= _starts(self.free[code][day], max(1, length - kind.overlap))
        return starts & -starts

    def _place(self, booking: _Booking, slot: _Slot, start: int) -> None:
        claim = booking.request.claim
        kind = claim.kind
        taken = claim.ticks + kind.turnovers[slot.room]
        booking.slot = slot
        booking.room_time = (start << taken) - start
        booking.surgeon_time = (start << max(1, claim.ticks - kind.overlap)) - start
        slot.free ^= booking.room_time
        slot.left -= taken
        slot.overran += claim.overran
        for code in kind.surgeons:
            self.free[code][booking.day] ^= booking.surgeon_time

    def _cancel(self, booking: _Booking) -> None:
        claim, slot = booking.request.claim, booking.slot
        booking.is_gone = True
        self.load[claim.kind.who, booking.day] -= claim.ticks + claim.kind.turnover
        if slot:
            slot.free |= booking.room_time
            slot.left += booking.room_time.bit_count()
            for code in claim.kind.surgeons:
                self.free[code][booking.day] |= booking.surgeon_time
            self.stirred.add(booking.day)

    def _first_free_day(self, request: Request, wanted: int) -> int:
        """The first working day on which its surgeons are there with time for it, and a room is staffed."""
        kind, length = request.claim.kind, request.claim.ticks
        for day in range(wanted, wanted + _LONGEST_SEARCH):
            if day in self.setting.working and all(self.free[code][day] for code in kind.surgeons):
                if not self._is_staffed(kind, day):
                    continue
                load = self.load[kind.who, day] if kind.surgeons else 0
                if not load or load + length + kind.turnover <= _SURGEONS_DAY:
                    return day
        return wanted

    def _is_staffed(self, kind: Kind, day: int) -> bool:
        """Whether a room that suits the case runs that day. With `own_only`, other blocks are not known."""
        return self.own_only or any(slot.room in kind.turnovers for slot in self.slots_on.get(day, ()))

    def _serve_queues(self, today: int) -> None:
        mornings, last_day = self.setting.mornings, self.setting.hospital.last_decision_day
        for day in list(self.queues):
            days_left = mornings.get(day, mornings[today]) - mornings[today]
            is_last = days_left <= last_day
            if not (is_last or day in self.stirred or days_left in self.release_days):
                continue
            waiting = []
            for booking in self.queues.pop(day):
                if booking.is_gone:
                    continue
                is_placed = self._offer(booking, days_left, is_last)
                if not (is_placed or is_last):
                    waiting.append(booking)
                    continue
                request = booking.request
                if request.counts:
                    waited = mornings[today] - mornings[request.came]
                    self.outcome.days_waited += waited
                    self.outcome.waited_on[request.claim.kind.site, date.fromordinal(day).weekday()] += waited
                if not is_placed:
                    self._lose_date(booking, today)
            if waiting:
                self.queues[day] = waiting
            self.stirred.discard(day)

    def _offer(self, booking: _Booking, days_left: int, is_last: bool) -> bool:
        request, kind = booking.request, booking.request.claim.kind
        for overrun in (0, _OVERRUN) if is_last else (0,):
            for slot in self.slots_on.get(booking.day, ()):
                is_offered = not slot.owner or days_left <= slot.block.release_day or is_last
                if slot.room in kind.turnovers and (is_offered or slot.owner in kind.owners):
                    start = self._first_start(request, booking.day, slot, overrun)
                    if start:
                        self._place(booking, slot, start)
                        self.outcome.guest_cases[slot.block] += request.counts
                        return True
        return False

    def _lose_date(self, booking: _Booking, today: int) -> None:
        """Book the case again. It has one more try, since a case that fits nowhere would never stop."""
        request = booking.request
        self._cancel(booking)
        if request.counts and not request.is_second_try:
            self.outcome.lost += 1
            self.outcome.days_late += _DAYS_TO_NEXT_TRY
            wanted = booking.day + _DAYS_TO_NEXT_TRY
            self._book(request._replace(came=today, wanted=wanted, is_second_try=True))

    def _count_rooms(self) -> None:
        outcome, turnover_in = self.outcome, cache(self.setting.hospital.turnover_in)
        for day in self.setting.counted:
            for slot in self.slots_on.get(day, ()):
                block = slot.block
                outcome.staffed_minutes += block.minutes
                outcome.block_minutes[block] += block.minutes - TICK * slot.left
                if TICK * slot.left < block.minutes:
                    turnover = turnover_in(block.room)
                    last_end = TICK * (_WHOLE_DAY & ~slot.free).bit_length() - turnover + slot.overran
                    outcome.overtime_minutes += max(0, last_end - block.end)


def _bits(start: int, end: int) -> int:
    return (1 << end) - (1 << start)


def _starts(free: int, length: int) -> int:
    """The bits at which so many free ticks begin."""
    reached = 1
    while 2 * reached <= length:
        free &= free >> reached
        reached *= 2
    return free & free >> length - reached
