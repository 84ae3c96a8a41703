"""Making room: one or two moves of booked cases, on their date, after which a waiting case has a place.

The search is exact. It takes the fewest moves, then the fewest owners to ask, then the least change of start
times, then the fewest changes of room. An owner's case stays in its own blocks. A guest may shift within its
block, or go to any time that is on offer.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import permutations
from typing import NamedTuple

from sdssp.advice.worklist import advise_date
from sdssp.common.clock import DAY_MINUTES, joined
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.hospital.doubt import DoubtKind
from sdssp.scheduling.cautions import Cautions
from sdssp.scheduling.feasible import Candidate, Obstacle, candidates, faults, surgeons_gap
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import Assignment, OpenBlock, SurgeryDate
from sdssp.scheduling.timing import nearest_starts

EFFORT = 30_000  # sets of choices looked at, which is a few seconds' work
_Spot = tuple[int, int | None]  # the number of a block, and a start
_Cost = tuple[int, int, int]  # asks, minutes shifted, changes of room


class _Choice(NamedTuple):
    asks: bool
    changes_room: bool
    place: Candidate


class Move(NamedTuple):
    assignment: Assignment  # as it is booked
    offer: Offer


@dataclass(frozen=True)
class RoomMade:
    case: Case
    offer: Offer
    moves: tuple[Move, ...]

    @property
    def assigned(self) -> list[tuple[Case, Offer]]:
        return [*((move.assignment.case, move.offer) for move in self.moves), (self.case, self.offer)]

    @property
    def asks(self) -> list[Offer]:
        return [offer for _, offer in self.assigned if offer.ask]

    @property
    def cautions(self) -> Cautions:
        """The doubts on which any of its places rests."""
        return tuple(dict.fromkeys(doubt for _, offer in self.assigned for doubt in offer.cautions))

    @property
    def has_avoidable_caution(self) -> bool:
        """It rests on a doubt about another case or a room, which other moves might not."""
        return any(doubt.room and doubt.kind != DoubtKind.UNKNOWN_ROOM for doubt in self.cautions)

    def decided(self, today: date) -> list[Case]:
        """The moved cases and then the waiting one, each in its new place."""
        return [
            offer.given_to(case, today).with_decision(made_room_for=self.case.case_id)
            for case, offer in self.assigned
        ]


def with_advice_taken(schedule: Schedule, surgery: date) -> Offers:
    """The date as if its advice had been accepted, so that making room takes nobody's place.

    An advised case has no day of acceptance, which is how the search knows to leave it where it is.
    """
    accepted = {
        advice.case.key: advice.offer.given_to(advice.case, schedule.today).with_wait(until=None)
        for advice in advise_date(schedule, surgery)[0]
        if advice.offer and advice.room
    }
    cases = [accepted.get(case.key, case) for case in schedule.cases.get(surgery, ())]
    return schedule.on(surgery).copy(SurgeryDate(schedule.hospital, surgery, cases))


def make_room(offers: Offers, case: Case, effort: int = EFFORT) -> RoomMade | None:
    """For a case that has no room among these booked and accepted cases."""
    if not offers.surgery_day.hospital.vocabulary.has_start_times:
        # No move shortens the surgeon's day. Without a room, this counts the hours of every room.
        wrong = faults(offers.surgery_day, case, "", None)
        if any(fault.obstacle == Obstacle.SURGEONS_DAY_FULL for fault in wrong):
            return None
    search = _Search(offers, case, effort)
    made = search.run()
    if made and made.has_avoidable_caution:
        return _Search(offers, case, effort, sure_only=True).run() or made
    if made or search.effort_left > 0:
        return made
    raise InputError(
        "There are too many possible moves to try them all, and none so far works. Try another date."
    )


def still_possible(offers: Offers, seen: RoomMade) -> RoomMade | None:
    """The same moves to the same times, checked against the date as it is now."""
    numbers = {open_block.block: open_block.number for open_block in offers.surgery_day.blocks}
    assignments = [move.assignment for move in seen.moves]
    if not (
        set(assignments) <= set(offers.surgery_day.assignments())
        and all(offer.block in numbers for _, offer in seen.assigned)
    ):
        return None
    return _checked(
        offers, seen.case, assignments, [(numbers[offer.block], offer.start) for _, offer in seen.assigned]
    )


def with_room_made(offers: Offers, made: RoomMade) -> Offers:
    after = offers.copy(_lifted(offers.surgery_day, [move.assignment for move in made.moves]))
    for position in made.assigned:
        after.take(*position)
    return after


class _Search:
    def __init__(self, offers: Offers, case: Case, effort: int, sure_only: bool = False) -> None:
        self.sure_only = sure_only
        self.offers, self.rooms, self.case = offers, offers.surgery_day, case
        self.best: RoomMade | None = None
        self.effort_left = effort
        self.cost: _Cost = (DAY_MINUTES, 0, 0)
        surgery_day = offers.surgery_day
        self.assignments = {
            assignment.case.key: assignment
            for assignment in surgery_day.assignments()
            if _may_move(surgery_day, assignment)
        }
        self.homes = {name: _homes(surgery_day, assignment) for name, assignment in self.assignments.items()}
        self.lifted = {name: surgery_day.without(assignment) for name, assignment in self.assignments.items()}
        self.in_room, self.of_owner = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
        for name, assignment in self.assignments.items():
            self.in_room[assignment.room].append(name)
            for open_block in surgery_day.blocks_in(assignment.room):
                self.of_owner[open_block.block.owner].append(name)
        self._roams: dict[str, bool] = {}

    def run(self) -> RoomMade | None:
        empty = SurgeryDate(self.rooms.hospital, self.rooms.date)
        self.suitable = [candidate.time.number for candidate in candidates(empty, self.case)]
        rooms = {empty.blocks[number].block.room for number in self.suitable}
        theirs = self._with_surgeon(self.case)
        in_the_way = [
            name
            for name, assignment in self.assignments.items()
            if assignment.room in rooms or name in theirs
        ]
        room_for = {name: self._candidates_for_case(self.lifted[name], [name]) for name in in_the_way}
        for name in in_the_way:
            if room_for[name]:
                self._try([name], self.lifted[name])
        if self.best:
            return self.best
        tried: set[frozenset[str]] = set()
        for name in in_the_way:
            helpers = [*self.in_room[self.assignments[name].room], *theirs]
            for other in helpers + (list(self._helpers(name, room_for[name])) if room_for[name] else []):
                if other != name and (pair := frozenset((name, other))) not in tried:
                    tried.add(pair)
                    self._try([name, other], self.lifted[name].without(self.assignments[other]))
        return self.best

    def _helpers(self, name: str, room_for: list[Candidate]) -> Iterator[str]:
        """The case fits if `name` moves. These are the others whose move might help either to a place."""
        mover, offers = self.assignments[name].case, self.offers.copy(self.lifted[name])
        yield from self._with_surgeon(mover)
        needs, among = self.rooms.minutes_for(mover), self._blocks_for(name, offers.surgery_day)
        for open_block in among:
            for other in self.in_room[open_block.block.room]:
                fits = self.lifted[other].blocks[open_block.number].longest >= needs
                if fits and (open_block.open >= needs or self._can_leave(other, name)):
                    yield other
        # Whether an owner's time is offered can depend on how much of it is open.
        for case, found in ((self.case, room_for), (mover, candidates(offers.surgery_day, mover, among))):
            for candidate in found:
                if offers.verdict(candidate.time, case, offers.day)[1] in (Why.THRESHOLD, Why.GUARD):
                    yield from self.of_owner[candidate.time.block.owner]

    def _can_leave(self, name: str, making_way_for: str) -> bool:
        """Whether it might go to another block. False is certain."""
        assignment, other = self.assignments[name], self.assignments[making_way_for]
        if name not in self._roams:
            surgery_day, homes = self.lifted[name], self.homes[name]
            elsewhere = [
                open_block
                for open_block in self._blocks_for(name, surgery_day)
                if [open_block.number] != homes
            ]
            self._roams[name] = bool(
                self._places(self.offers.copy(surgery_day), assignment.case, elsewhere, homes)
            )
        if self._roams[name] or name in self._with_surgeon(other.case):
            return True
        surgery_day = self.lifted[making_way_for]
        needs, owners = (
            surgery_day.minutes_for(assignment.case),
            {open_block.block.owner for open_block in surgery_day.blocks_in(other.room)},
        )
        return any(
            needs <= open_block.longest
            and (open_block.block.room == other.room or open_block.block.owner in owners)
            for open_block in self._blocks_for(name, surgery_day)
        )

    def _with_surgeon(self, case: Case) -> list[str]:
        return [
            assignment.case.key
            for assignment in self.rooms.assignments_of(case.surgeon)
            if assignment.case.key in self.assignments
        ]

    def _blocks_for(self, name: str, surgery_day: SurgeryDate) -> list[OpenBlock]:
        case = self.assignments[name].case
        is_owners = any(
            surgery_day.is_own(surgery_day.blocks[number].block, case) for number in self.homes[name]
        )
        return surgery_day.own_blocks(case) if is_owners else surgery_day.blocks

    def _candidates_for_case(self, surgery_day: SurgeryDate, names: list[str]) -> list[Candidate]:
        """It had no place before, so it has one only where these cases were, unless one kept its surgeon."""
        if set(names).isdisjoint(self._with_surgeon(self.case)):
            freed = {self.assignments[name].room for name in names}
            return candidates(
                surgery_day,
                self.case,
                [open_block for room in sorted(freed) for open_block in surgery_day.blocks_in(room)],
            )
        return candidates(surgery_day, self.case, [surgery_day.blocks[number] for number in self.suitable])

    def _places(
        self, offers: Offers, case: Case, among: list[OpenBlock], homes: list[int]
    ) -> list[Candidate]:
        found = candidates(offers.surgery_day, case, among)
        return [
            candidate
            for candidate in found
            if candidate.time.number in homes or offers.verdict(candidate.time, case, offers.day)[0]
        ]

    def _try(self, names: list[str], surgery_day: SurgeryDate) -> None:
        """Keep the best way to seat these cases and the waiting one, if it is the best so far."""
        offers, assignments = self.offers.copy(surgery_day), [self.assignments[name] for name in names]
        found = list(offers.on_offer(self._candidates_for_case(surgery_day, names), self.case, offers.day))
        choices = [
            [
                _Choice(offers.must_ask(candidate.time.block, self.case), False, candidate)
                for candidate in found
            ]
        ]
        for name, (case, room, _) in reversed(list(zip(names, assignments, strict=True))):
            if not choices[0]:
                return
            homes = self.homes[name]
            found = self._places(offers, case, self._blocks_for(name, surgery_day), homes)
            asks = (
                candidate.time.number not in homes and offers.must_ask(candidate.time.block, case)
                for candidate in found
            )
            choices.insert(
                0,
                [
                    _Choice(ask, candidate.time.block.room != room, candidate)
                    for ask, candidate in zip(asks, found, strict=True)
                ],
            )
        self._branch(
            surgery_day, assignments, [sorted(choice, key=lambda choice: choice[:2]) for choice in choices]
        )

    def _branch(
        self, surgery_day: SurgeryDate, assignments: list[Assignment], choices: list[list[_Choice]]
    ) -> None:
        """Narrow the choices to one block each, as long as they might beat the best so far."""
        self.effort_left -= 1
        choices = [[it for it in choice if it.asks <= self.cost[0]] for choice in choices]
        least = (
            self._least(surgery_day, assignments, choices) if all(choices) and self.effort_left > 0 else None
        )
        if least is None or least[0] >= self.cost:
            return
        if undecided := [at for at, each in enumerate(choices) if len(each) > 1]:
            at = min(undecided, key=lambda at: len(choices[at]))
            for choice in choices[at]:
                self._branch(surgery_day, assignments, [*choices[:at], [choice], *choices[at + 1 :]])
            return
        *positions, (number, _) = [
            (each[0].place.time.number, least[1].get(at)) for at, each in enumerate(choices)
        ]
        moved = self.offers.copy(surgery_day.copy())
        for assignment, spot in zip(assignments, positions, strict=True):
            moved.surgery_day.place(assignment.case, *spot)
        for candidate in candidates(moved.surgery_day, self.case, [moved.surgery_day.blocks[number]]):
            made = _checked(
                self.offers,
                self.case,
                assignments,
                [*positions, (number, moved.starts(candidate, self.case)[0])],
            )
            if made and not (self.sure_only and made.has_avoidable_caution):
                self.best, self.cost = made, least[0]

    def _least(
        self, surgery_day: SurgeryDate, assignments: list[Assignment], choices: list[list[_Choice]]
    ) -> tuple[_Cost, dict[int, int]] | None:
        """No way within these choices costs less. With one choice each, it is the cost, with its starts."""
        cases, were = (
            [*(assignment.case for assignment in assignments), self.case],
            [*(assignment.start for assignment in assignments), None],
        )
        sure = {at: each[0].place.time for at, each in enumerate(choices) if len(each) == 1}
        for open_block in sure.values():
            if (
                sum(surgery_day.minutes_for(cases[at]) for at in sure if sure[at] is open_block)
                > open_block.open
            ):
                return None
        allowed = {
            at: joined(span for choice in each for span in choice.place.starts)
            for at, each in enumerate(choices)
            if all(surgery_day.gives_times(choice.place.time) for choice in each)
        }
        gaps = {}
        for first, second in permutations(allowed, 2):
            if first in sure and sure[first] is sure.get(second):
                gaps[first, second] = surgery_day.minutes_for(cases[first])
            elif gap := surgeons_gap(surgery_day.hospital, cases[first], cases[second]):
                gaps[first, second] = gap
        if not (timing := nearest_starts(allowed, were, gaps)):
            return None
        # To lose a start time is worse than any change of it.
        lost = sum(DAY_MINUTES for at in sure if at not in allowed and were[at] is not None)
        asks = sum(all(it.asks for it in choice) for choice in choices)
        changes = sum(all(it.changes_room for it in choice) for choice in choices)
        return (asks, timing[0] + lost, changes), timing[1]


def _checked(
    offers: Offers, case: Case, assignments: list[Assignment], positions: list[_Spot]
) -> RoomMade | None:
    """Each place must be feasible and on offer with all the others taken. The waiting case's is the last."""
    cases, lifted, assigned = (
        [*(assignment.case for assignment in assignments), case],
        _lifted(offers.surgery_day, assignments),
        [],
    )
    for at, (number, start) in enumerate(positions):
        now = offers.copy(lifted.copy())
        for other, spot in enumerate(positions):
            if other != at:
                now.surgery_day.place(cases[other], *spot)
        found = candidates(now.surgery_day, cases[at], [now.surgery_day.blocks[number]])
        if not (found and found[0].allows(start)):
            return None
        offer = replace(now.describe(found[0], cases[at], start), start=start)
        if at < len(assignments):
            assignment = assignments[at]
            if offer.block.room == assignment.room and start in (None, assignment.start):
                return None  # there would be nothing to key in
            if number in _homes(offers.surgery_day, assignment):
                offer = replace(offer, offered=True, ask=None)
        if not offer.offered:
            return None
        assigned.append(offer)
    return RoomMade(case, assigned[-1], tuple(map(Move, assignments, assigned)))


def _may_move(surgery_day: SurgeryDate, assignment: Assignment) -> bool:
    case = assignment.case
    if case.not_keyed_in:  # it may move once, if it was really accepted and still has that time
        is_settled = not (case.room or case.decision.made_room_for or case in surgery_day.overbooked)
        is_settled = is_settled and case.accepted_on is not None
    else:
        is_settled = bool(case.room)
    is_settled = is_settled and not (case.origin.missing or case.unclear_status)
    is_seen = (
        assignment.room in surgery_day.hospital.room_set
        and name_key(assignment.room) not in surgery_day.hospital.ignored_rooms
    )
    return is_settled and is_seen and case.time_in is None


def _homes(surgery_day: SurgeryDate, assignment: Assignment) -> list[int]:
    """The block that it is in. Without a start time, it could be in any of its room's."""
    blocks = surgery_day.blocks_in(assignment.room)
    return [
        open_block.number
        for open_block in blocks
        if assignment.start is None or open_block.block.start <= assignment.start < open_block.block.end
    ]


def _lifted(surgery_day: SurgeryDate, assignments: Sequence[Assignment]) -> SurgeryDate:
    for assignment in assignments:
        surgery_day = surgery_day.without(assignment)
    return surgery_day
