"""One surgery date: which case is where, and the time that is left in each block."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from functools import partial
from itertools import chain
from typing import NamedTuple

from sdssp.common.clock import DAY_MINUTES, Span, joined, without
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
    """A block on one date, and what is left of it.

    `gaps` lie between the cases with a start time. The other cases only count against the total.
    """

    number: int  # its place among the date's blocks
    block: WeeklyBlock
    gaps: tuple[Span, ...]
    open: int  # the minutes that are left
    longest: int  # the longest case that fits, turnover included
    untimed: int = 0  # the minutes of cases without a start
    lent: int = 0  # the minutes of guests' cases
    after: int = 0  # the minutes past its end in which the last case's turnover may lie

    def less(self, spans: Iterable[Span] = (), untimed: int = 0, lent: int = 0) -> "OpenBlock":
        """The block without these spans and `untimed` minutes, of which `lent` go to guests."""
        gaps = without(self.gaps, spans)
        untimed += self.untimed
        sizes = [end - start for start, end in gaps]
        left = max(0, sum(sizes) - untimed)
        longest = min(left, max(sizes, default=0))
        return OpenBlock(self.number, self.block, gaps, left, longest, untimed, self.lent + lent, self.after)

    def past_the_end(self, turnover: int) -> int:
        """The minutes of this turnover that may lie past the block's end."""
        if self.after and self.gaps and self.gaps[-1][1] == self.block.end:
            return turnover if turnover < self.after else self.after
        return 0

    def starts_for(self, minutes: int, turnover: int) -> tuple[Span, ...]:
        """The starts at which a case and its turnover fit, each span without its end."""
        needs, more = minutes + turnover, self.past_the_end(turnover)
        if needs > self.longest and needs > self.stretched(turnover).longest:
            return ()
        starts = []
        for first, end in self.gaps:
            if end == self.block.end:
                end += more
            if end - first >= needs:
                starts.append((first, end - needs + 1))
        return tuple(starts)

    def stretched(self, turnover: int) -> "OpenBlock":
        """The block as a case with this turnover finds it: longer, if the turnover may lie past its end."""
        more = self.past_the_end(turnover)
        if not more:
            return self
        first, end = self.gaps[-1]
        left = self.open + more
        longest = min(left, max(self.longest, end + more - first))
        gaps = (*self.gaps[:-1], (first, end + more))
        return OpenBlock(self.number, self.block, gaps, left, longest, self.untimed, self.lent)

    def has_time(self, start: int | None, minutes: int) -> bool:
        """Whether so many minutes are free from that start, or anywhere if it is None."""
        return minutes <= self.longest and (
            start is None or any(first <= start <= last - minutes for first, last in self.gaps)
        )


def _empty_blocks(hospital: Hospital, day: date) -> list[OpenBlock]:
    """The date's blocks before any case takes their time."""
    blocks, empty = hospital.blocks_on(day), []
    for number, block in enumerate(blocks):
        after = 0
        if hospital.runs_to_the_end(block.room):
            following = [later for later in blocks[number + 1 : number + 2] if later.room == block.room]
            after = following[0].start - block.end if following else DAY_MINUTES
        gaps = ((block.start, block.end),)
        empty.append(OpenBlock(number, block, gaps, block.minutes, block.minutes, after=after))
    return empty


def _all_but(case: Case, assignments: tuple[Assignment, ...]) -> tuple[Assignment, ...]:
    key = case.key
    return tuple(other for other in assignments if other.case.key != key)


def _overflow_order(open_block: OpenBlock, minutes: int) -> tuple[bool, bool, bool]:
    """Urgent time comes last. Before it, a block that has the minutes comes first, and then open time."""
    return open_block.block.owner == URGENT, open_block.open < minutes, open_block.block.owner != NOBODY


class SurgeryDate:
    """One date's blocks, less the time of its cases. A copy is cheap."""

    def __init__(
        self, hospital: Hospital, day: date, cases: Iterable[Case] = (), eve: Iterable[Case] = ()
    ) -> None:
        """`eve` has cases of the date before. Those that pass midnight hold their rooms and surgeons here."""
        self.hospital, self.date = hospital, day
        # Their starts are before midnight, and so below 0. They are not among the date's own assignments.
        self.overnight = tuple(
            Assignment(case, hospital.room_named(case.where), (case.when or 0) - DAY_MINUTES)
            for case in eve
            if case.passes_midnight
        )
        self._empty = _empty_blocks(hospital, day)
        for case, room, start in self.overnight:
            held = [(0, (start or 0) + self.minutes_for(case, room))]
            self._empty = [time.less(held) if time.block.room == room else time for time in self._empty]
        self.blocks = self._empty.copy()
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
        self.revision = 0  # it rises whenever a case is placed or unplaced
        self._fill(cases)

    def _fill(self, cases: Iterable[Case]) -> None:
        booked, accepted = defaultdict(list), []
        for case in cases:
            if case.not_keyed_in:
                accepted.append(case)
            elif case.where:
                booked[case.room].append(case)
        for room, in_room in booked.items():
            self._book(self.hospital.room_named(room), in_room)
        for case in sorted(accepted, key=lambda case: (case.accepted_on or date.min, case.case_id)):
            self._place_accepted(case)

    def copy(self) -> "SurgeryDate":
        """A copy whose cases can change without changing this one's."""
        clone = SurgeryDate.__new__(SurgeryDate)
        vars(clone).update(vars(self))
        clone.blocks, clone._in_room = self.blocks.copy(), self._in_room.copy()
        clone._with_surgeon = self._with_surgeon.copy()
        return clone

    def with_cases(self, cases: Iterable[Case]) -> "SurgeryDate":
        """The same date with these cases instead of its own. Those from the night before stay."""
        return SurgeryDate(self.hospital, self.date, cases, [other.case for other in self.overnight])

    def without(self, assignment: Assignment) -> "SurgeryDate":
        """A copy that lacks this case. The others in its room must be booked or accepted."""
        clone = self.copy()
        room = name_key(assignment.room)
        # The whole room is emptied and filled again, since cases without a start share out its blocks.
        in_room = clone._in_room.pop(room)
        for other in in_room:
            clone._forget_surgeons(other.case)
        for open_block in self.blocks_in(assignment.room):
            clone.blocks[open_block.number] = self._empty[open_block.number]
        keys = {other.case.key for other in in_room}
        clone.overbooked = [case for case in self.overbooked if case.key not in keys]
        clone._fill(other.case for other in in_room if other.case.key != assignment.case.key)
        return clone

    def minutes_for(self, case: Case, room: str) -> int:
        """The time that a case takes in that room, turnover included."""
        return case.minutes + self.hospital.added_turnovers(case)[room]

    def time_for(self, case: Case, open_block: OpenBlock) -> OpenBlock:
        """The block with all the time that this case and its turnover may use."""
        return open_block.stretched(self.hospital.added_turnover(case, open_block.block.room))

    def has_time_for(self, case: Case, open_block: OpenBlock, start: int | None = None) -> bool:
        """Whether the block has the time for the case and its turnover, from that start or anywhere."""
        if case.minutes > open_block.longest:
            return False
        turnover = self.hospital.added_turnover(case, open_block.block.room)
        return open_block.stretched(turnover).has_time(start, case.minutes + turnover)

    def might_hold(self, cases: Iterable[Case], blocks: Collection[OpenBlock]) -> bool:
        """Whether these blocks have the minutes for all these cases. No is certain, and yes is not."""
        rooms = {open_block.block.room for open_block in blocks}
        needed = longest_turnover = 0
        for case in cases:
            turnover = min([self.hospital.added_turnover(case, room) for room in rooms], default=0)
            needed += case.minutes + turnover
            longest_turnover = max(longest_turnover, turnover)
        return needed <= sum(
            open_block.open + min(open_block.after, longest_turnover) for open_block in blocks
        )

    @property
    def owners(self) -> list[str]:
        """Those who have a block on this date."""
        return [self.blocks[numbers[0]].block.owner for numbers in self._of_owner.values()]

    def blocks_of(self, owner: str) -> list[OpenBlock]:
        """An owner's blocks."""
        return [self.blocks[number] for number in self._of_owner.get(name_key(owner), ())]

    def blocks_in(self, room: str) -> list[OpenBlock]:
        """A room's blocks, the earliest first."""
        return [self.blocks[number] for number in self._of_room.get(name_key(room), ())]

    def own_blocks(self, case: Case) -> list[OpenBlock]:
        """A case's own blocks: its surgeon's, then its group's, then its service's."""
        owners = self.hospital.owners_of(case)
        return [self.blocks[number] for owner in owners for number in self._of_owner.get(owner, ())]

    def is_own(self, block: WeeklyBlock, case: Case) -> bool:
        """Whether the block belongs to the case's surgeon, group or service."""
        return block.owner_key in self.hospital.owners_of(case)

    def block_at(self, room: str, time: int | None) -> OpenBlock | None:
        """The room's block at that time of day, if it has one."""
        for open_block in self.blocks_in(room):
            if open_block.block.start <= (time or 0) < open_block.block.end:
                return open_block
        return None

    def assignments(self) -> list[Assignment]:
        """Every case that has a room."""
        return list(chain.from_iterable(self._in_room.values()))

    def assignments_in(self, room: str) -> tuple[Assignment, ...]:
        """The cases in one room."""
        return self._in_room.get(name_key(room), ())

    def assignments_of(self, surgeon: str) -> tuple[Assignment, ...]:
        """The cases in which a surgeon operates, whether first or not."""
        return self._with_surgeon.get(name_key(surgeon), ())

    def sharing_a_surgeon(self, case: Case) -> tuple[Assignment, ...]:
        """The cases of any of this case's surgeons. One that shares two comes twice."""
        found = self.assignments_of(case.surgeon)
        for surgeon in case.other_surgeons:
            found += self.assignments_of(surgeon)
        return found

    def overnight_in(self, room: str) -> tuple[Assignment, ...]:
        """The cases that are still in the room from the night before."""
        return tuple(other for other in self.overnight if name_key(other.room) == name_key(room))

    def overnight_with(self, surgeon: str) -> tuple[Assignment, ...]:
        """The cases in which the surgeon is still operating from the night before."""
        key = name_key(surgeon)
        return tuple(other for other in self.overnight if key in map(name_key, other.case.surgeons))

    def gives_times(self, open_block: OpenBlock) -> bool:
        """Whether a start can be named in the block, which needs every case there to have one."""
        return not open_block.untimed and (
            self.hospital.vocabulary.has_start_times or open_block.open < open_block.block.minutes
        )

    def place(self, case: Case, number: int, start: int | None) -> None:
        """Take the time in this block, whether or not it is free."""
        self.revision += 1
        open_block = self.blocks[number]
        needs = self.minutes_for(case, open_block.block.room)
        lent = 0 if self.is_own(open_block.block, case) else needs
        if start is None:
            self.blocks[number] = open_block.less(untimed=needs, lent=lent)
        else:
            self.blocks[number] = open_block.less([(start, start + needs)], lent=lent)
        self._note([Assignment(case, open_block.block.room, start)])

    def unplace(self, case: Case, number: int, start: int | None) -> None:
        """Undo `place`, for a case that was given free time."""
        self.revision += 1
        open_block = self.blocks[number]
        needs = self.minutes_for(case, open_block.block.room)
        lent = 0 if self.is_own(open_block.block, case) else needs
        if start is None:
            self.blocks[number] = open_block.less(untimed=-needs, lent=-lent)
        else:
            gaps = joined([*open_block.gaps, (start, min(start + needs, open_block.block.end))])
            self.blocks[number] = open_block._replace(gaps=gaps).less(lent=-lent)
        room = name_key(open_block.block.room)
        self._in_room[room] = _all_but(case, self._in_room.get(room, ()))
        self._forget_surgeons(case)

    def _note(self, assignments: list[Assignment]) -> None:
        """List these cases, which are all in one room, under that room and under their surgeons."""
        room = name_key(assignments[0].room)
        self._in_room[room] = (*self._in_room.get(room, ()), *assignments)
        for assignment in assignments:
            for surgeon in map(name_key, assignment.case.surgeons):
                if surgeon:
                    self._with_surgeon[surgeon] = (*self._with_surgeon.get(surgeon, ()), assignment)

    def _forget_surgeons(self, case: Case) -> None:
        for surgeon in map(name_key, case.surgeons):
            self._with_surgeon[surgeon] = _all_but(case, self._with_surgeon.get(surgeon, ()))

    def _book(self, room: str, cases: list[Case]) -> None:
        """Take the time of all the cases that the scheduling system has in one room."""
        self._note([Assignment(case, room, case.start) for case in cases])
        timed: dict[int, Case] = {}
        untimed = []
        for case in sorted(cases, key=lambda case: (-case.minutes, case.case_id)):
            # Of several cases with one start, the time can only be a placeholder for all but one.
            if case.start is None or case.start in timed:
                untimed.append(case)
            else:
                timed[case.start] = case
        spans = [(start, start + self.minutes_for(case, room)) for start, case in timed.items()]
        for open_block in self.blocks_in(room):
            block = open_block.block
            lent = 0
            for start, case in timed.items():
                if block.start <= start < block.end and not self.is_own(block, case):
                    lent += self.minutes_for(case, room)
                elif block.end <= start < block.end + open_block.after:
                    open_block = open_block._replace(after=start - block.end)
            self.blocks[open_block.number] = open_block.less(spans, lent=lent)
        self._share_out(room, untimed)

    def _share_out(self, room: str, cases: list[Case]) -> None:
        """Take the minutes of cases without a start: from their likely blocks, and any excess from others."""
        for case in sorted(cases, key=lambda case: not self._likely_blocks(room, case)):
            left = self.minutes_for(case, room)
            others = sorted(self.blocks_in(room), key=partial(_overflow_order, minutes=left))
            in_order = [open_block.number for open_block in [*self._likely_blocks(room, case), *others]]
            for number in dict.fromkeys(in_order):
                open_block = self.blocks[number]
                taken = min(left, open_block.open)
                lent = 0 if self.is_own(open_block.block, case) else taken
                self.blocks[number] = open_block.less(untimed=taken, lent=lent)
                left -= taken

    def _likely_blocks(self, room: str, case: Case) -> list[OpenBlock]:
        """The block that its placeholder start or its acceptance names, or else its own in that room."""
        time = case.decision.block if case.start is None else case.start
        named = None if time is None else self.block_at(room, time)
        if named:
            return [named]
        return [own for own in self.own_blocks(case) if name_key(own.block.room) == name_key(room)]

    def _place_accepted(self, case: Case) -> None:
        """An accepted case keeps the start that was seen. If that has gone, nobody else gets the rest."""
        room, start = self.hospital.room_named(case.decision.room), case.decision.start
        open_block = self.block_at(room, case.decision.block if start is None else start)
        if start is None and not open_block:
            # The room's hours have changed, and the case is not tied to them.
            open_block = max(self.blocks_in(room), key=lambda open_block: open_block.longest, default=None)
        if not (open_block and self.has_time_for(case, open_block, start)):
            self.overbooked.append(case)
        if open_block:
            self.place(case, open_block.number, start)
        else:
            self._note([Assignment(case, room, start)])
