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


class Assignment(NamedTuple):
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
        self._in_room: dict[str, tuple[Assignment, ...]] = {}
        self._with_surgeon: dict[str, tuple[Assignment, ...]] = {}
        for open_block in self.blocks:
            self._of_room.setdefault(name_key(open_block.block.room), []).append(open_block.number)
            if open_block.block.owner_key is not None:
                self._of_owner.setdefault(open_block.block.owner_key, []).append(open_block.number)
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
            self._position(case)

    def copy(self) -> "SurgeryDate":
        clone = SurgeryDate.__new__(SurgeryDate)
        vars(clone).update(vars(self))
        clone.blocks, clone._in_room = self.blocks.copy(), self._in_room.copy()
        clone._with_surgeon = self._with_surgeon.copy()
        return clone

    def without(self, assignment: Assignment) -> "SurgeryDate":
        """A copy that lacks this case. The others in its room must be booked or accepted."""
        clone, room = self.copy(), name_key(assignment.room)
        leaving = clone._in_room.pop(room)
        for surgeon in {name_key(assignment.case.surgeon) for assignment in leaving} - {""}:
            clone._with_surgeon[surgeon] = tuple(
                assignment for assignment in self._with_surgeon[surgeon] if name_key(assignment.room) != room
            )
        for open_block in self.blocks_in(assignment.room):
            clone.blocks[open_block.number] = _empty(open_block.number, open_block.block)
        clone.overbooked = [
            case for case in self.overbooked if all(case is not assignment.case for assignment in leaving)
        ]
        clone._fill(other.case for other in leaving if other.case.key != assignment.case.key)
        return clone

    def minutes_for(self, case: Case) -> int:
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
        return next(
            (
                open_block
                for open_block in blocks
                if open_block.block.start <= (time or 0) < open_block.block.end
            ),
            None,
        )

    def assignments(self) -> list[Assignment]:
        return [assignment for assignments in self._in_room.values() for assignment in assignments]

    def assignments_in(self, room: str) -> tuple[Assignment, ...]:
        return self._in_room.get(name_key(room), ())

    def assignments_of(self, surgeon: str) -> tuple[Assignment, ...]:
        return self._with_surgeon.get(name_key(surgeon), ())

    def gives_times(self, open_block: OpenBlock) -> bool:
        """A start can be named only if every case of the block has one."""
        return not open_block.untimed and (
            self.hospital.vocabulary.has_start_times or open_block.open < open_block.block.minutes
        )

    def place(self, case: Case, number: int, start: int | None) -> None:
        """Take the time in this block, whether or not it is free."""
        open_block, needs = self.blocks[number], self.minutes_for(case)
        lent = 0 if self.is_own(open_block.block, case) else needs
        if start is None:
            self.blocks[number] = open_block.less(untimed=needs, lent=lent)
        else:
            self.blocks[number] = open_block.less([(start, start + needs)], lent=lent)
        self._note([Assignment(case, open_block.block.room, start)])

    def unplace(self, case: Case, number: int, start: int | None) -> None:
        """Undo `place`, for a case that was given free time."""
        open_block, needs = self.blocks[number], self.minutes_for(case)
        lent = 0 if self.is_own(open_block.block, case) else needs
        if start is None:
            self.blocks[number] = open_block.less(untimed=-needs, lent=-lent)
        else:
            gaps = joined([*open_block.gaps, (start, start + needs)])
            self.blocks[number] = open_block._replace(gaps=gaps).less(lent=-lent)
        for assignments, name in ((self._in_room, open_block.block.room), (self._with_surgeon, case.surgeon)):
            if (key := name_key(name)) in assignments:
                assignments[key] = tuple(
                    assignment for assignment in assignments[key] if assignment.case.key != case.key
                )

    def _note(self, assignments: list[Assignment]) -> None:
        """For stays of one room."""
        room = name_key(assignments[0].room)
        self._in_room[room] = (*self._in_room.get(room, ()), *assignments)
        for assignment in assignments:
            if surgeon := name_key(assignment.case.surgeon):
                self._with_surgeon[surgeon] = (*self._with_surgeon.get(surgeon, ()), assignment)

    def _book(self, room: str, cases: list[Case]) -> None:
        self._note([Assignment(case, room, case.start) for case in cases])
        timed: dict[int, Case] = {}
        untimed = []
        for case in sorted(cases, key=lambda case: (-case.minutes, case.case_id)):
            # Of several cases with one start, the time can only be a placeholder for all but one.
            if case.start is None or timed.setdefault(case.start, case) is not case:
                untimed.append(case)
        spans = [(start, start + self.minutes_for(case)) for start, case in timed.items()]
        for open_block in self.blocks_in(room):
            block = open_block.block
            here = (case for start, case in timed.items() if block.start <= start < block.end)
            lent = sum(self.minutes_for(case) for case in here if not self.is_own(block, case))
            self.blocks[open_block.number] = open_block.less(spans, lent=lent)
        self._share_out(room, untimed)

    def _share_out(self, room: str, cases: list[Case]) -> None:
        """Without start times, a case is in its owner's block, and any excess runs over into others."""

        def known(case: Case) -> list[OpenBlock]:
            named = self.block_at(room, case.decision.block if case.start is None else case.start)
            own = [
                open_block
                for open_block in self.own_blocks(case)
                if name_key(open_block.block.room) == name_key(room)
            ]
            return [named] if named and (case.decision.block, case.start) != (None, None) else own

        for case in sorted(cases, key=lambda case: not known(case)):
            left = self.minutes_for(case)
            others = sorted(
                self.blocks_in(room),
                key=lambda open_block: (
                    open_block.block.owner == URGENT,
                    open_block.open < left,
                    open_block.block.owner != NOBODY,
                ),
            )
            for number in dict.fromkeys(open_block.number for open_block in [*known(case), *others]):
                open_block = self.blocks[number]
                taken = min(left, open_block.open)
                self.blocks[number] = open_block.less(
                    (), taken, 0 if self.is_own(open_block.block, case) else taken
                )
                left -= taken

    def _position(self, case: Case) -> None:
        """An accepted case keeps the start that was seen. If that has gone, nobody else gets the rest."""
        room, start = self.hospital.room_named(case.decision.room), case.decision.start
        open_block = self.block_at(room, case.decision.block if start is None else start)
        if (
            start is None and not open_block
        ):  # the room's hours have changed, and the case is not tied to them
            open_block = max(self.blocks_in(room), key=lambda open_block: open_block.longest, default=None)
        if not (open_block and open_block.has_time(start, self.minutes_for(case))):
            self.overbooked.append(case)
        if open_block:
            self.place(case, open_block.number, start)
        else:
            self._note([Assignment(case, room, start)])
