"""One surgery date: which case is where, and the time that is left in each block."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from sdssp.common.clock import Span, joined, without
from sdssp.common.names import name_key
from sdssp.hospital.blocks import NOBODY, URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital


class Stay(NamedTuple):
    """A case in a room, whether booked, accepted or only advised."""

    case: Case
    room: str
    start: int | None


class OpenBlock(NamedTuple):
    """`gaps` lie between the cases with a start time. The other cases only count against the total."""

    number: int  # its place among the date's blocks
    block: WeeklyBlock
    gaps: tuple[Span, ...]
    open: int
    longest: int  # the longest case that fits, turnover included
    untimed: int = 0
    lent: int = 0  # the minutes of guests' cases

    def less(self, spans: Iterable[Span] = (), untimed: int = 0, lent: int = 0) -> "OpenBlock":
        gaps, untimed = without(self.gaps, spans), self.untimed + untimed
        sizes = [end - start for start, end in gaps]
        open = max(0, sum(sizes) - untimed)
        longest = min(open, max(sizes, default=0))
        return OpenBlock(self.number, self.block, gaps, open, longest, untimed, self.lent + lent)

    def has_time(self, start: int | None, minutes: int) -> bool:
        return minutes <= self.longest and (
            start is None or any(first <= start <= last - minutes for first, last in self.gaps)
        )


def _empty(number: int, block: WeeklyBlock) -> OpenBlock:
    return OpenBlock(number, block, ((block.start, block.end),), block.minutes, block.minutes)


class SurgeryDate:
    """One date's blocks, less the time of its cases. A copy is cheap."""

    def __init__(self, hospital: Hospital, day: date, cases: Iterable[Case] = ()) -> None:
        self.hospital, self.date = hospital, day
        self.turnover = int(hospital.slots.turnover)
        self.blocks = [_empty(number, block) for number, block in enumerate(hospital.blocks_on(day))]
        # All four are by name_key. The first two hold places in `blocks`, and never change.
        self._of_room: dict[str, list[int]] = {}
        self._of_owner: dict[str, list[int]] = {}
        self._in_room: dict[str, tuple[Stay, ...]] = {}
        self._with_surgeon: dict[str, tuple[Stay, ...]] = {}
        for each in self.blocks:
            self._of_room.setdefault(name_key(each.block.room), []).append(each.number)
            if each.block.owner_key is not None:
                self._of_owner.setdefault(each.block.owner_key, []).append(each.number)
        self.overbooked: list[Case] = []  # accepted here, but the time has gone since
        self._fill(cases)

    def _fill(self, cases: Iterable[Case]) -> None:
        booked, accepted = defaultdict(list), []
        for case in cases:
            if case.not_keyed_in:
                accepted.append(case)
            elif case.where:
                booked[case.room].append(case)
        for room, its_cases in booked.items():
            self._book(self.hospital.room_named(room), its_cases)
        for case in sorted(accepted, key=lambda case: (case.accepted_on or date.min, case.case_id)):
            self._seat(case)

    def copy(self) -> "SurgeryDate":
        twin = SurgeryDate.__new__(SurgeryDate)
        vars(twin).update(vars(self))
        twin.blocks, twin._in_room = self.blocks.copy(), self._in_room.copy()
        twin._with_surgeon = self._with_surgeon.copy()
        return twin

    def without(self, stay: Stay) -> "SurgeryDate":
        """A copy that lacks this case. The others in its room must be booked or accepted."""
        twin, room = self.copy(), name_key(stay.room)
        leaving = twin._in_room.pop(room)
        for surgeon in {name_key(each.case.surgeon) for each in leaving} - {""}:
            twin._with_surgeon[surgeon] = tuple(
                each for each in self._with_surgeon[surgeon] if name_key(each.room) != room
            )
        for each in self.blocks_in(stay.room):
            twin.blocks[each.number] = _empty(each.number, each.block)
        twin.overbooked = [case for case in self.overbooked if all(case is not it.case for it in leaving)]
        twin._fill(each.case for each in leaving if each.case.case_id != stay.case.case_id)
        return twin

    def needs(self, case: Case) -> int:
        return case.minutes + self.turnover

    @property
    def owners(self) -> list[str]:
        return [self.blocks[numbers[0]].block.owner for numbers in self._of_owner.values()]

    def blocks_of(self, owner: str) -> list[OpenBlock]:
        return [self.blocks[number] for number in self._of_owner.get(name_key(owner), ())]

    def blocks_in(self, room: str) -> list[OpenBlock]:
        return [self.blocks[number] for number in self._of_room.get(name_key(room), ())]

    def own_blocks(self, case: Case) -> list[OpenBlock]:
        """Its surgeon's blocks, then its group's, then its service's."""
        owners = self.hospital.owners_of(case)
        return [self.blocks[number] for owner in owners for number in self._of_owner.get(owner, ())]

    def is_own(self, block: WeeklyBlock, case: Case) -> bool:
        return block.owner_key in self.hospital.owners_of(case)

    def block_at(self, room: str, time: int | None) -> OpenBlock | None:
        blocks = self.blocks_in(room)
        return next((each for each in blocks if each.block.start <= (time or 0) < each.block.end), None)

    def stays(self) -> list[Stay]:
        return [stay for stays in self._in_room.values() for stay in stays]

    def stays_in(self, room: str) -> tuple[Stay, ...]:
        return self._in_room.get(name_key(room), ())

    def stays_of(self, surgeon: str) -> tuple[Stay, ...]:
        return self._with_surgeon.get(name_key(surgeon), ())

    def gives_times(self, each: OpenBlock) -> bool:
        """A start can be named only if every case of the block has one."""
        return not each.untimed and (self.hospital.export.has_start_times or each.open < each.block.minutes)

    def place(self, case: Case, number: int, start: int | None) -> None:
        """Take the time in this block, whether or not it is free."""
        each, needs = self.blocks[number], self.needs(case)
        lent = 0 if self.is_own(each.block, case) else needs
        if start is None:
            self.blocks[number] = each.less(untimed=needs, lent=lent)
        else:
            self.blocks[number] = each.less([(start, start + needs)], lent=lent)
        self._note([Stay(case, each.block.room, start)])

    def unplace(self, case: Case, number: int, start: int | None) -> None:
        """Undo `place`, for a case that was given free time."""
        each, needs = self.blocks[number], self.needs(case)
        lent = 0 if self.is_own(each.block, case) else needs
        if start is None:
            self.blocks[number] = each.less(untimed=-needs, lent=-lent)
        else:
            gaps = joined([*each.gaps, (start, start + needs)])
            self.blocks[number] = each._replace(gaps=gaps).less(lent=-lent)
        for stays, name in ((self._in_room, each.block.room), (self._with_surgeon, case.surgeon)):
            if (key := name_key(name)) in stays:
                stays[key] = tuple(stay for stay in stays[key] if stay.case.case_id != case.case_id)

    def _note(self, stays: list[Stay]) -> None:
        """For stays of one room."""
        room = name_key(stays[0].room)
        self._in_room[room] = (*self._in_room.get(room, ()), *stays)
        for stay in stays:
            if surgeon := name_key(stay.case.surgeon):
                self._with_surgeon[surgeon] = (*self._with_surgeon.get(surgeon, ()), stay)

    def _book(self, room: str, cases: list[Case]) -> None:
        self._note([Stay(case, room, case.start) for case in cases])
        timed: dict[int, Case] = {}
        untimed = []
        for case in sorted(cases, key=lambda case: (-case.minutes, case.case_id)):
            # Of several cases with one start, the time can only be a placeholder for all but one.
            if case.start is None or timed.setdefault(case.start, case) is not case:
                untimed.append(case)
        spans = [(start, start + self.needs(case)) for start, case in timed.items()]
        for each in self.blocks_in(room):
            block = each.block
            here = (case for start, case in timed.items() if block.start <= start < block.end)
            lent = sum(self.needs(case) for case in here if not self.is_own(block, case))
            self.blocks[each.number] = each.less(spans, lent=lent)
        self._share_out(room, untimed)

    def _share_out(self, room: str, cases: list[Case]) -> None:
        """Without start times, a case is in its owner's block, and any excess runs over into others."""

        def known(case: Case) -> list[OpenBlock]:
            named = self.block_at(room, case.decision.block if case.start is None else case.start)
            own = [each for each in self.own_blocks(case) if name_key(each.block.room) == name_key(room)]
            return [named] if named and (case.decision.block, case.start) != (None, None) else own

        for case in sorted(cases, key=lambda case: not known(case)):
            left = self.needs(case)
            others = sorted(
                self.blocks_in(room),
                key=lambda each: (each.block.owner == URGENT, each.open < left, each.block.owner != NOBODY),
            )
            for number in dict.fromkeys(each.number for each in [*known(case), *others]):
                each = self.blocks[number]
                taken = min(left, each.open)
                self.blocks[number] = each.less((), taken, 0 if self.is_own(each.block, case) else taken)
                left -= taken

    def _seat(self, case: Case) -> None:
        """An accepted case keeps the start that was seen. If that has gone, nobody else gets the rest."""
        room, start = self.hospital.room_named(case.decision.room), case.decision.start
        each = self.block_at(room, case.decision.block if start is None else start)
        if start is None and not each:  # the room's hours have changed, and the case is not tied to them
            each = max(self.blocks_in(room), key=lambda it: it.longest, default=None)
        if not (each and each.has_time(start, self.needs(case))):
            self.overbooked.append(case)
        if each:
            self.place(case, each.number, start)
        else:
            self._note([Stay(case, room, start)])
