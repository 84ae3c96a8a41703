"""Seating one date's waiting cases in order. An earlier one changes place if that lets a later one in.

An exact search could take minutes, so this one widens step by step and stops when its effort is spent.
benchmarks/assignment.py measures how near it comes.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache

from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.scheduling.feasible import Candidate, candidates
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Why

EFFORT_FOR_A_CASE, EFFORT_FOR_A_DATE = 1_500, 4_000  # in blocks looked at
_Positions = dict[str, tuple[int, int | None]]  # case id -> the number of its block, and its start


class Assigner:
    def __init__(self, empty: Offers) -> None:
        self.offers = empty.copy()  # the time that is left
        self.assigned: dict[str, tuple[Case, Offer]] = {}  # in the order of serving
        self._has_moved = False
        self._empty, self._effort, self._stop = empty, 0, 0
        self._choices: dict[str, list[int]] = {}

    def serve(self, queue: Iterable[Case]) -> tuple[set[str], dict[str, Offers]]:
        """First the cases that fit their own blocks, and then the others.

        Gives the ids of the former, and for each case without a seat the time that was left at its turn.
        """
        guests = [case for case in queue if not self.admit(case, own_only=True)]
        at_home = set(self.assigned)
        passed_over = {case.key: self.offers.copy() for case in guests if not self.admit(case)}
        # A move may have opened a gap for a case that fitted nowhere before.
        for case in guests if self._has_moved else ():
            left = passed_over.get(case.key)
            if left and not candidates(left.surgery_day, case):
                del passed_over[case.key]
                if not self.admit(case):
                    passed_over[case.key] = self.offers.copy()
        return at_home, passed_over

    def admit(self, case: Case, own_only: bool = False) -> bool:
        """Seat it in a place that is on offer, if there is any way to."""
        among = self.offers.surgery_day.own_blocks(case) if own_only else None
        if offer := self.offers.best(case, among):
            if own_only and offer.cautions and self._has_sure_place(case):
                return False  # it takes its turn among the guests
            self.offers.take(case, offer)
            self.assigned[case.key] = case, offer
            return True
        if not self.assigned or self._effort >= EFFORT_FOR_A_DATE or among == []:
            return False
        self._stop = min(self._effort + EFFORT_FOR_A_CASE, EFFORT_FOR_A_DATE)
        return self._make_way(case, own_only)

    def _has_sure_place(self, case: Case) -> bool:
        offer = self.offers.best(case)
        return offer is not None and offer.is_sure

    def _make_way(self, case: Case, own_only: bool) -> bool:
        surgery_day = self._empty.surgery_day
        wanted = self._blocks_for(case, own_only)
        if not wanted:
            return False
        blocks = cache(lambda name: self._blocks_open_to(*self.assigned[name], own_only))
        targets = {surgery_day.blocks[number].block for number in wanted}
        stuck = [
            other
            for name, (other, offer) in self.assigned.items()
            if offer.block in targets and set(blocks(name)) <= set(wanted)
        ]
        if sum(map(surgery_day.minutes_for, [case, *stuck])) > sum(
            surgery_day.blocks[number].open for number in wanted
        ):
            return False
        for numbers, lifted in self._attempts(case, wanted, blocks):
            if self._effort >= self._stop:
                break
            offers = self._empty.copy()
            for name, position in self.assigned.items():
                if name not in lifted:
                    offers.take(*position)
            self._effort += len(self.assigned)
            cases = [(case, numbers), *((self.assigned[name][0], blocks(name)) for name in lifted)]
            if any(self._adopt(case, positions) for positions in self._pack(offers, cases)):
                return True
        return False

    def _attempts(
        self, case: Case, wanted: list[int], blocks: Callable[[str], list[int]]
    ) -> Iterator[tuple[list[int], list[str]]]:
        """The blocks to try the case in, and the cases to lift out for it: one, then a few, then all."""
        surgery_day = self._empty.surgery_day

        def in_the_way(of: Case, numbers: list[int]) -> list[str]:
            """They take the block's time, its owner's spare time, or the surgeon's."""
            targets = [surgery_day.blocks[number].block for number in numbers]
            owners = {block.owner for block in targets if block.has_owner}
            return [
                name
                for name, (other, offer) in reversed(self.assigned.items())
                if offer.block in targets
                or offer.block.owner in owners
                or (of.surgeon and name_key(other.surgeon) == name_key(of.surgeon))
            ]

        near = {number: in_the_way(case, [number]) for number in wanted}
        yield from (([number], [name]) for number, names in near.items() for name in names)
        yield from (([number], names) for number, names in near.items() if len(names) > 1)
        reached = in_the_way(case, wanted)
        for name in reached:  # it grows as it is read
            reached += [
                more for more in in_the_way(self.assigned[name][0], blocks(name)) if more not in reached
            ]
        if len(reached) > 1:
            yield wanted, reached

    def _pack(self, offers: Offers, cases: list[tuple[Case, list[int]]]) -> Iterator[_Positions]:
        """Ways to seat all these cases, each in one of its blocks. The one with least choice goes first."""
        if not cases:
            yield {}
            return
        surgery_day, options = offers.surgery_day, list[list[Candidate]]()
        for case, numbers in cases:
            self._effort += len(numbers)
            found = candidates(surgery_day, case, [surgery_day.blocks[number] for number in numbers])
            options.append(list(offers.on_offer(found, case, offers.day)))
            if not options[-1]:
                return
        usable = {candidate.time.number: candidate.time.open for found in options for candidate in found}
        if sum(surgery_day.minutes_for(case) for case, _ in cases) > sum(usable.values()):
            return
        first = min(range(len(cases)), key=lambda at: (len(options[at]), -cases[at][0].minutes))
        case, rest = cases[first][0], cases[:first] + cases[first + 1 :]
        for candidate in options[first]:
            for start in offers.starts(candidate, case):
                if self._effort >= self._stop:
                    return
                after = offers.copy()
                after.surgery_day.place(case, candidate.time.number, start)
                for positions in self._pack(after, rest):
                    yield positions | {case.key: (candidate.time.number, start)}

    def _adopt(self, new: Case, positions: _Positions) -> bool:
        """Each place must be on offer when its case's turn comes, whatever order found it."""
        offers, assigned = self._empty.copy(), {}
        self._effort += len(self.assigned)
        for case, offer in [*self.assigned.values(), (new, None)]:
            if case.key in positions:
                number, start = positions[case.key]
                found = candidates(offers.surgery_day, case, [offers.surgery_day.blocks[number]])
                now = offers.describe(found[0], case, start) if found else None
            else:
                now = offer and offers.again(case, offer)
            if now is None or not now.offered:
                return False
            if offer and now.cautions and not offer.cautions:
                return False  # a sure place is never swapped for a doubtful one
            offers.take(case, now)
            has_left = offer and (offer.made_way or offer.block != now.block)
            assigned[case.key] = case, replace(now, made_way=True) if has_left else now
        self.offers, self.assigned, self._has_moved = offers, assigned, True
        return True

    def _blocks_for(self, case: Case, own_only: bool) -> list[int]:
        """Those that would be offered to it if no other case were waiting, the best first."""
        empty = self._empty
        if own_only:
            return [
                candidate.time.number for candidate in empty.ranked(case, empty.surgery_day.own_blocks(case))
            ]
        if case.key not in self._choices:
            found = empty.ranked(case, offered_only=True)
            self._choices[case.key] = [candidate.time.number for candidate in found]
        return self._choices[case.key]

    def _blocks_open_to(self, case: Case, offer: Offer, own_only: bool) -> list[int]:
        """A sure place is never swapped for one that an owner might refuse."""
        empty, numbers = self._empty, self._blocks_for(case, own_only and offer.why == Why.OWN_BLOCK)
        return [
            n for n in numbers if offer.ask or not empty.must_ask(empty.surgery_day.blocks[n].block, case)
        ]
