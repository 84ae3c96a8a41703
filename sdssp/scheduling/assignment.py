"""Assigning one date's waiting cases in order. An earlier one changes place if that lets a later one in.

An exact search could take minutes, so this one widens step by step and stops when its effort is spent.
benchmarks/assignment.py measures how near it comes.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache

from sdssp.common import limits
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.scheduling.feasible import Candidate, candidates
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Why

_Positions = dict[str, tuple[int, int | None]]  # a case's key -> the number of its block, and its start
_BlocksOf = Callable[[str], list[int]]  # an assigned case's key -> the numbers of the blocks open to it


class Assigner:
    """Gives waiting cases the time that is on offer on one date. `empty` is that time before any has it."""

    def __init__(self, empty: Offers) -> None:
        self.offers = empty.copy()  # the time that is left
        self.assigned: dict[str, tuple[Case, Offer]] = {}  # by key, in the order of serving
        self._empty = empty
        self._has_moved = False
        self._effort = 0  # blocks looked at so far
        self._effort_limit = 0  # at which the search for the present case stops
        self._offered_blocks: dict[str, list[int]] = {}

    def serve(self, queue: Iterable[Case]) -> tuple[set[str], dict[str, Offers]]:
        """Assign first the cases that fit their own blocks, and then the others.

        Gives the keys of the former, and for each case without a place the time that was left at its turn.
        """
        guests = []
        for case in queue:
            if not self.admit(case, own_only=True):
                guests.append(case)
        at_home = set(self.assigned)
        passed_over = {}
        for case in guests:
            if not self.admit(case):
                passed_over[case.key] = self.offers.copy()
        if self._has_moved:  # a move may have opened a gap for a case that fitted nowhere before
            for case in guests:
                left = passed_over.get(case.key)
                if left and not candidates(left.surgery_day, case):
                    del passed_over[case.key]
                    if not self.admit(case):
                        passed_over[case.key] = self.offers.copy()
        return at_home, passed_over

    def admit(self, case: Case, own_only: bool = False) -> bool:
        """Give the case a place that is on offer, if there is any way to, and say whether it has one."""
        among = self.offers.surgery_day.own_blocks(case) if own_only else None
        offer = self.offers.best(case, among)
        if offer:
            if own_only and offer.cautions and self._has_sure_place(case):
                return False  # it takes its turn among the guests
            self.offers.take(case, offer)
            self.assigned[case.key] = case, offer
            return True
        if not self.assigned or self._effort >= limits.ASSIGNING_EFFORT_FOR_A_DATE or among == []:
            return False
        self._effort_limit = min(
            self._effort + limits.ASSIGNING_EFFORT_FOR_A_CASE, limits.ASSIGNING_EFFORT_FOR_A_DATE
        )
        return self._make_way(case, own_only)

    def _has_sure_place(self, case: Case) -> bool:
        offer = self.offers.best(case)
        return offer is not None and offer.is_sure

    def _make_way(self, case: Case, own_only: bool) -> bool:
        """Try to let the case in by giving some assigned cases other places."""
        wanted = self._blocks_for(case, own_only)
        if not wanted:
            return False

        @cache
        def blocks_of(key: str) -> list[int]:
            return self._blocks_open_to(*self.assigned[key], own_only)

        if self._is_hopeless(case, wanted, blocks_of):
            return False
        for numbers, lifted in self._attempts(case, wanted, blocks_of):
            if self._effort >= self._effort_limit:
                break
            offers = self._empty.copy()
            for key, (other, offer) in self.assigned.items():
                if key not in lifted:
                    offers.take(other, offer)
            self._effort += len(self.assigned)
            to_pack = [(case, numbers)]
            to_pack += [(self.assigned[key][0], blocks_of(key)) for key in lifted]
            for positions in self._pack(offers, to_pack):
                if self._adopt(case, positions):
                    return True
        return False

    def _is_hopeless(self, case: Case, wanted: list[int], blocks_of: _BlocksOf) -> bool:
        """Whether the wanted blocks are too short for the case and those that can go nowhere else."""
        surgery_day = self._empty.surgery_day
        targets = {surgery_day.blocks[number].block for number in wanted}
        cases = [case]
        for key, (other, offer) in self.assigned.items():
            if offer.block in targets and set(blocks_of(key)) <= set(wanted):
                cases.append(other)
        return not surgery_day.might_hold(cases, [surgery_day.blocks[number] for number in wanted])

    def _attempts(
        self, case: Case, wanted: list[int], blocks_of: _BlocksOf
    ) -> Iterator[tuple[list[int], list[str]]]:
        """The blocks to try the case in, and the cases to lift out for it: one, then a few, then all."""
        in_the_way = {number: self._in_the_way(case, [number]) for number in wanted}
        for number, keys in in_the_way.items():
            for key in keys:
                yield [number], [key]
        for number, keys in in_the_way.items():
            if len(keys) > 1:
                yield [number], keys
        reached = self._in_the_way(case, wanted)
        for key in reached:  # the list grows as it is read
            further = self._in_the_way(self.assigned[key][0], blocks_of(key))
            reached += [other for other in further if other not in reached]
        if len(reached) > 1:
            yield wanted, reached

    def _in_the_way(self, case: Case, numbers: list[int]) -> list[str]:
        """The assigned cases that take these blocks' time, their owners' spare time, or the surgeon's."""
        targets = [self._empty.surgery_day.blocks[number].block for number in numbers]
        owners = {block.owner for block in targets if block.has_owner}
        surgeons = set(map(name_key, case.surgeons))
        return [
            key
            for key, (other, offer) in reversed(self.assigned.items())
            if offer.block in targets
            or offer.block.owner in owners
            or not surgeons.isdisjoint(map(name_key, other.surgeons))
        ]

    def _pack(self, offers: Offers, cases: list[tuple[Case, list[int]]]) -> Iterator[_Positions]:
        """Ways to place all these cases, each in one of its blocks. The one with least choice goes first."""
        if not cases:
            yield {}
            return
        surgery_day = offers.surgery_day
        options: list[list[Candidate]] = []
        open_blocks = {}
        for case, numbers in cases:
            self._effort += len(numbers)
            found = candidates(surgery_day, case, [surgery_day.blocks[number] for number in numbers])
            offered = list(offers.on_offer(found, case, offers.day))
            if not offered:
                return
            options.append(offered)
            for candidate in offered:
                open_blocks[candidate.time.number] = candidate.time
        if not surgery_day.might_hold([case for case, _ in cases], open_blocks.values()):
            return
        first = min(range(len(cases)), key=lambda index: (len(options[index]), -cases[index][0].minutes))
        case = cases[first][0]
        rest = cases[:first] + cases[first + 1 :]
        for candidate in options[first]:
            for start in offers.starts(candidate, case):
                if self._effort >= self._effort_limit:
                    return
                after = offers.copy()
                after.surgery_day.place(case, candidate.time.number, start)
                for positions in self._pack(after, rest):
                    yield positions | {case.key: (candidate.time.number, start)}

    def _adopt(self, new: Case, positions: _Positions) -> bool:
        """Take these positions, if each is on offer when its case's turn comes, whatever order found it."""
        offers = self._empty.copy()
        assigned = {}
        self._effort += len(self.assigned)
        for case, before in [*self.assigned.values(), (new, None)]:
            if case.key in positions:
                number, start = positions[case.key]
                found = candidates(offers.surgery_day, case, [offers.surgery_day.blocks[number]])
                now = offers.describe(found[0], case, start) if found else None
            else:
                now = before and offers.again(case, before)
            if now is None or not now.offered:
                return False
            if before and now.cautions and not before.cautions:
                return False  # a sure place is never swapped for a doubtful one
            offers.take(case, now)
            has_left = before and (before.made_way or before.block != now.block)
            assigned[case.key] = case, replace(now, made_way=True) if has_left else now
        self.offers = offers
        self.assigned = assigned
        self._has_moved = True
        return True

    def _blocks_for(self, case: Case, own_only: bool) -> list[int]:
        """The blocks that would be offered to the case if no other were waiting, the best first."""
        empty = self._empty
        if own_only:
            found = empty.ranked(case, empty.surgery_day.own_blocks(case))
            return [candidate.time.number for candidate in found]
        if case.key not in self._offered_blocks:
            found = empty.ranked(case, offered_only=True)
            self._offered_blocks[case.key] = [candidate.time.number for candidate in found]
        return self._offered_blocks[case.key]

    def _blocks_open_to(self, case: Case, offer: Offer, own_only: bool) -> list[int]:
        """The blocks to which an assigned case may go. It never moves to one that an owner might refuse."""
        numbers = self._blocks_for(case, own_only and offer.why == Why.OWN_BLOCK)
        if offer.ask:
            return numbers
        blocks = self._empty.surgery_day.blocks
        return [number for number in numbers if not self._empty.must_ask(blocks[number].block, case)]
