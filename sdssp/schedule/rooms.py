"""The time that is left in each block on one surgery date."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from sdssp.cases.case import Case
from sdssp.model.names import name_key
from sdssp.schedule.blocks import NOBODY, URGENT, WeeklyBlock
from sdssp.schedule.hospital import Hospital


@dataclass(slots=True)
class OpenBlock:
    """`gaps` lie between the cases with a start time. The other cases only count against the total."""

    block: WeeklyBlock
    gaps: tuple[tuple[int, int], ...]
    open: int
    longest: int  # the longest case that fits, turnover included
    untimed: int = 0
    lent: int = 0  # the minutes of others' cases

    def note(self, case: Case, minutes: int) -> None:
        if name_key(self.block.owner) not in (name_key(case.service), name_key(case.surgeon)):
            self.lent += minutes

    def take_between(self, start: int, end: int) -> None:
        pieces = ((low, min(high, start), max(low, end), high) for low, high in self.gaps)
        self.gaps = tuple(gap for four in pieces for gap in (four[:2], four[2:]) if gap[0] < gap[1])
        self.take_minutes(0)

    def take_minutes(self, minutes: int) -> None:
        self.untimed += minutes
        sizes = [high - low for low, high in self.gaps]
        self.open = max(0, sum(sizes) - self.untimed)
        self.longest = min(self.open, max(sizes, default=0))

    def is_free(self, start: int, minutes: int) -> bool:
        return minutes <= self.open and any(low <= start <= high - minutes for low, high in self.gaps)

    def tightest_gap(self, minutes: int) -> int:
        return min((high - low, low) for low, high in self.gaps if high - low >= minutes)[1]


class SurgeryDate:
    """One date's blocks, less the time of its cases."""

    def __init__(self, hospital: Hospital, day: date, cases: Iterable[Case]) -> None:
        self.hospital, self.date = hospital, day
        self.turnover = int(hospital.slots.turnover)
        self.overbooked: list[Case] = []  # accepted here, but the time has gone since
        self.surgeons: dict[str, frozenset[str]] = {}  # the rooms that each is in
        self._index(
            OpenBlock(block, ((block.start, block.end),), block.minutes, block.minutes)
            for block in hospital.blocks_on(day)
        )
        booked, accepted = defaultdict(list), []
        for case in cases:
            if case.not_keyed_in:
                accepted.append(case)
            elif case.where:
                booked[name_key(case.room)].append(case)
                self._note_surgeon(case, case.room)
        for room, its_cases in booked.items():
            if room in self.rooms:
                self._book(self.rooms[room], its_cases)
        self._seat(accepted)

    def _index(self, blocks: Iterable[OpenBlock]) -> None:
        self.blocks = list(blocks)
        self.rooms: dict[str, list[OpenBlock]] = {}
        self.owners: dict[str, list[OpenBlock]] = {}
        for each in self.blocks:
            self.rooms.setdefault(name_key(each.block.room), []).append(each)
            if each.block.has_owner:
                self.owners.setdefault(name_key(each.block.owner), []).append(each)

    def copy(self) -> "SurgeryDate":
        twin = SurgeryDate.__new__(SurgeryDate)
        vars(twin).update(vars(self), surgeons=dict(self.surgeons))
        twin._index(replace(each) for each in self.blocks)
        return twin

    def needs(self, case: Case) -> int:
        return case.minutes + self.turnover

    def own_blocks(self, case: Case) -> list[OpenBlock]:
        """Its surgeon's blocks, then its service's."""
        names = dict.fromkeys(name_key(name) for name in (case.surgeon, case.service) if name)
        return [each for name in names for each in self.owners.get(name, ())]

    def fitting(self, case: Case) -> list[OpenBlock]:
        """The blocks that could take the case, whatever is reserved."""
        needs, own = self.needs(case), {id(each) for each in self.own_blocks(case)}
        return [
            each
            for each in self.blocks
            if needs <= each.longest
            and each.block.owner != URGENT
            and (id(each) in own or self.hospital.admits(each.block.room, case.service))
        ]

    def find(self, room: str, block_start: int | None) -> OpenBlock | None:
        blocks = self.rooms.get(name_key(room), ())
        return next(
            (each for each in blocks if each.block.start <= (block_start or 0) < each.block.end), None
        )

    def start_in(self, each: OpenBlock, case: Case) -> int | None:
        """When the case would start, unless a case of the block has no start time."""
        has_times = self.hospital.export.has_start_times or each.open < each.block.minutes
        return each.tightest_gap(self.needs(case)) if has_times and not each.untimed else None

    def place(self, case: Case, each: OpenBlock, start: int | None) -> None:
        if start is None:
            each.take_minutes(self.needs(case))
        else:
            each.take_between(start, start + self.needs(case))
        each.note(case, self.needs(case))
        self._note_surgeon(case, each.block.room)

    def other_rooms_of_surgeon(self, case: Case, room: str) -> list[str]:
        return sorted(self.surgeons.get(name_key(case.surgeon), frozenset()) - {room})

    def _note_surgeon(self, case: Case, room: str) -> None:
        if case.surgeon:
            blocks, surgeon = self.rooms.get(name_key(room)), name_key(case.surgeon)
            room = blocks[0].block.room if blocks else room
            self.surgeons[surgeon] = self.surgeons.get(surgeon, frozenset()) | {room}

    def _book(self, blocks: list[OpenBlock], cases: list[Case]) -> None:
        busy_until = 0
        untimed = [case for case in cases if case.start is None]
        for start, _, case in sorted(
            (case.start, case.case_id, case) for case in cases if case.start is not None
        ):
            if start < busy_until:  # two cases cannot run at once, so this time is only a placeholder
                untimed.append(case)
                continue
            busy_until = start + case.minutes
            for each in blocks:
                each.take_between(start, start + self.needs(case))
                if each.block.start <= start < each.block.end:
                    each.note(case, self.needs(case))
        if len(blocks) == 1:
            for case in untimed:
                blocks[0].note(case, self.needs(case))
            blocks[0].take_minutes(sum(map(self.needs, untimed)))
        else:
            self._share_out(blocks, untimed)

    def _share_out(self, blocks: list[OpenBlock], cases: list[Case]) -> None:
        """Without start times, a case is in its owner's block, and any excess runs over into others."""

        def known(case: Case) -> list[OpenBlock]:
            start = case.decision.block if case.start is None else case.start
            named = [
                each for each in blocks if start is not None and each.block.start <= start < each.block.end
            ]
            return named or [each for each in self.own_blocks(case) if any(each is block for block in blocks)]

        for case in sorted(cases, key=lambda case: (not known(case), -case.minutes, case.case_id)):
            left = self.needs(case)
            others = sorted(
                blocks,
                key=lambda each: (each.block.owner == URGENT, each.open < left, each.block.owner != NOBODY),
            )
            for each in [*known(case), *others]:
                taken = min(left, each.open)
                each.take_minutes(taken)
                each.note(case, taken)
                left -= taken

    def _seat(self, accepted: list[Case]) -> None:
        """Those whose start time is still free keep it. The others move within their block if they can."""
        displaced = []
        for case in sorted(accepted, key=lambda case: (case.wait.until or date.min, case.case_id)):
            each, start = self.find(case.decision.room, case.decision.block), case.decision.start
            if each and start is not None and each.is_free(start, self.needs(case)):
                self.place(case, each, start)
            else:
                displaced.append((case, each))
        self.starts = {case.case_id: case.decision.start for case in accepted}
        for case, each in displaced:
            if each and self.needs(case) <= each.longest:
                self.starts[case.case_id] = self.start_in(each, case)
                self.place(case, each, self.starts[case.case_id])
            else:
                self.overbooked.append(case)
        for case in self.overbooked:  # until the manager settles it, nobody else gets what is left
            if each := self.find(case.decision.room, case.decision.block):
                each.take_minutes(self.needs(case))
