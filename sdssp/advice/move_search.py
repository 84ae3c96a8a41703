"""The search for one or two moves after which a waiting case has a place.

It is exact. It takes the fewest moves, then the fewest owners to ask, then the least change of start times,
then the fewest changes of room. An owner's case stays in its own blocks. A guest may shift within its block,
or go to any time that is on offer. Cases that may move are called movers, and are known by their keys.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from sdssp.advice.moves import RoomMade, checked_moves, present_blocks
from sdssp.common.clock import DAY_MINUTES, Span, joined
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.scheduling.feasible import Candidate, candidates, surgeons_gap
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.release import Why
from sdssp.scheduling.surgery_date import Assignment, OpenBlock, SurgeryDate
from sdssp.scheduling.timing import nearest_starts


class _Cost(NamedTuple):
    """What a set of moves costs, the weightiest part first."""

    asks: int
    minutes_shifted: int
    room_changes: int


class _Choice(NamedTuple):
    """One block to which one case could go."""

    asks: bool
    changes_room: bool
    candidate: Candidate


_Choices = list[list[_Choice]]  # for each mover, and last for the waiting case


class MoveSearch:
    """One search. `effort` is the sets of choices that it may look at; `sure_only` shuns doubtful places."""

    def __init__(self, offers: Offers, case: Case, effort: int, sure_only: bool = False) -> None:
        self.effort_left = effort
        self._offers = offers
        self._day = day = offers.surgery_day
        self._case = case
        self._sure_only = sure_only
        self._best: RoomMade | None = None
        self._best_cost = _Cost(DAY_MINUTES, 0, 0)

        self._movers = {mover.case.key: mover for mover in day.assignments() if _may_move(day, mover)}
        self._present = {key: present_blocks(day, mover) for key, mover in self._movers.items()}
        self._day_without = {key: day.without(mover) for key, mover in self._movers.items()}
        self._in_room: dict[str, list[str]] = defaultdict(list)
        self._of_owner: dict[str, list[str]] = defaultdict(list)
        for key, mover in self._movers.items():
            self._in_room[mover.room].append(key)
            for open_block in day.blocks_in(mover.room):
                self._of_owner[open_block.block.owner].append(key)
        self._fits_elsewhere: dict[str, bool] = {}
        # The blocks that would take the waiting case if the date had no other.
        empty = day.with_cases([])
        self._suitable = [candidate.time.number for candidate in candidates(empty, case)]

    def run(self) -> RoomMade | None:
        """The best single move, or else the best pair, or None."""
        rooms = {self._day.blocks[number].block.room for number in self._suitable}
        surgeons_cases = self._with_surgeon(self._case)
        in_the_way = [
            key for key, mover in self._movers.items() if mover.room in rooms or key in surgeons_cases
        ]
        freed_by = {key: self._places_for_case(self._day_without[key], [key]) for key in in_the_way}
        for key in in_the_way:
            if freed_by[key]:
                self._try([key], self._day_without[key])
        if self._best:
            return self._best
        tried: set[frozenset[str]] = set()
        for key in in_the_way:
            partners = [*self._in_room[self._movers[key].room], *surgeons_cases]
            if freed_by[key]:
                partners += self._partners(key, freed_by[key])
            for other in partners:
                pair = frozenset((key, other))
                if other != key and pair not in tried:
                    tried.add(pair)
                    self._try([key, other], self._day_without[key].without(self._movers[other]))
        return self._best

    def _partners(self, key: str, freed: list[Candidate]) -> Iterator[str]:
        """The other movers that might help either case to a place, given that this one frees `freed`."""
        mover = self._movers[key].case
        offers = self._offers.copy(self._day_without[key])
        yield from self._with_surgeon(mover)
        among = self._blocks_open_to(key, offers.surgery_day)
        for open_block in among:
            has_minutes = self._day.might_hold([mover], [open_block])
            for other in self._in_room[open_block.block.room]:
                fits = self._day.has_time_for(mover, self._day_without[other].blocks[open_block.number])
                if fits and (has_minutes or self._can_leave(other, key)):
                    yield other
        # Whether an owner's time is offered can depend on how much of it is open.
        for case, found in ((self._case, freed), (mover, candidates(offers.surgery_day, mover, among))):
            for candidate in found:
                _, why = offers.verdict(candidate.time, case, offers.day)
                if why in (Why.THRESHOLD, Why.GUARD):
                    yield from self._of_owner[candidate.time.block.owner]

    def _can_leave(self, key: str, making_way_for: str) -> bool:
        """Whether the mover might go to another block. False is certain."""
        mover, other = self._movers[key], self._movers[making_way_for]
        if key not in self._fits_elsewhere:
            day = self._day_without[key]
            elsewhere = [
                open_block
                for open_block in self._blocks_open_to(key, day)
                if [open_block.number] != self._present[key]
            ]
            self._fits_elsewhere[key] = bool(self._places_for_mover(self._offers.copy(day), key, elsewhere))
        if self._fits_elsewhere[key] or key in self._with_surgeon(other.case):
            return True
        day = self._day_without[making_way_for]
        owners = {open_block.block.owner for open_block in day.blocks_in(other.room)}
        return any(
            day.has_time_for(mover.case, open_block)
            and (open_block.block.room == other.room or open_block.block.owner in owners)
            for open_block in self._blocks_open_to(key, day)
        )

    def _with_surgeon(self, case: Case) -> list[str]:
        """The movers that share a surgeon with this case."""
        keys = [other.case.key for other in self._day.sharing_a_surgeon(case)]
        return [key for key in keys if key in self._movers]

    def _blocks_open_to(self, key: str, day: SurgeryDate) -> list[OpenBlock]:
        case = self._movers[key].case
        is_at_home = any(day.is_own(day.blocks[number].block, case) for number in self._present[key])
        return day.own_blocks(case) if is_at_home else day.blocks

    def _places_for_case(self, day: SurgeryDate, lifted: list[str]) -> list[Candidate]:
        """Where the waiting case now fits: where these movers were, or anywhere if one had its surgeon."""
        if set(lifted).isdisjoint(self._with_surgeon(self._case)):
            among = []
            for room in sorted({self._movers[key].room for key in lifted}):
                among += day.blocks_in(room)
        else:
            among = [day.blocks[number] for number in self._suitable]
        return candidates(day, self._case, among)

    def _places_for_mover(self, offers: Offers, key: str, among: list[OpenBlock]) -> list[Candidate]:
        """Where it fits: in the block that it has, or in time that is on offer."""
        case = self._movers[key].case
        return [
            candidate
            for candidate in candidates(offers.surgery_day, case, among)
            if candidate.time.number in self._present[key]
            or offers.is_offered(candidate.time, case, offers.day)
        ]

    def _try(self, keys: list[str], day: SurgeryDate) -> None:
        """Look for a better way to place these movers and the waiting case. `day` lacks them all."""
        offers = self._offers.copy(day)
        for_case = [
            _Choice(offers.must_ask(candidate.time.block, self._case), False, candidate)
            for candidate in offers.on_offer(self._places_for_case(day, keys), self._case, offers.day)
        ]
        choices = [for_case]
        for key in reversed(keys):
            if not choices[0]:
                return
            choices.insert(0, self._choices_for_mover(offers, key))
        for options in choices:
            options.sort(key=lambda choice: (choice.asks, choice.changes_room))
        self._branch(day, [self._movers[key] for key in keys], choices)

    def _choices_for_mover(self, offers: Offers, key: str) -> list[_Choice]:
        case, room, _ = self._movers[key]
        choices = []
        for candidate in self._places_for_mover(offers, key, self._blocks_open_to(key, offers.surgery_day)):
            block = candidate.time.block
            asks = candidate.time.number not in self._present[key] and offers.must_ask(block, case)
            choices.append(_Choice(asks, block.room != room, candidate))
        return choices

    def _branch(self, day: SurgeryDate, movers: list[Assignment], choices: _Choices) -> None:
        """Narrow the choices to one block for each case, as long as they might beat the best so far."""
        self.effort_left -= 1
        if self._best_cost.asks == 0:
            choices = [_without_asks(options) for options in choices]
        if self.effort_left <= 0 or not all(choices):
            return
        bound = self._least_cost(day, movers, choices)
        if bound is None or bound[0] >= self._best_cost:
            return
        undecided = [index for index, options in enumerate(choices) if len(options) > 1]
        if not undecided:
            self._adopt(day, movers, [options[0].candidate.time.number for options in choices], *bound)
            return
        index = min(undecided, key=lambda index: len(choices[index]))
        for choice in choices[index]:
            self._branch(day, movers, [*choices[:index], [choice], *choices[index + 1 :]])

    def _adopt(
        self,
        day: SurgeryDate,
        movers: list[Assignment],
        numbers: list[int],
        cost: _Cost,
        starts: dict[int, int],
    ) -> None:
        """Make these blocks and starts the best so far, if they pass the full check."""
        positions = [(numbers[index], starts.get(index)) for index in range(len(movers))]
        moved = self._offers.copy(day.copy())
        for mover, position in zip(movers, positions, strict=True):
            moved.surgery_day.place(mover.case, *position)
        for candidate in candidates(moved.surgery_day, self._case, [moved.surgery_day.blocks[numbers[-1]]]):
            last = numbers[-1], moved.starts(candidate, self._case)[0]
            made = checked_moves(self._offers, self._case, movers, [*positions, last])
            if made and not (self._sure_only and made.has_avoidable_caution):
                self._best, self._best_cost = made, cost

    def _least_cost(
        self, day: SurgeryDate, movers: list[Assignment], choices: _Choices
    ) -> tuple[_Cost, dict[int, int]] | None:
        """A cost that nothing within these choices beats, and its starts. For single choices it is exact."""
        cases = [*(mover.case for mover in movers), self._case]
        old_starts = [*(mover.start for mover in movers), None]
        settled = {
            index: options[0].candidate.time for index, options in enumerate(choices) if len(options) == 1
        }
        for open_block in settled.values():
            sharing = [cases[index] for index in settled if settled[index] is open_block]
            if not day.might_hold(sharing, [open_block]):
                return None
        allowed = {
            index: _all_starts(options)
            for index, options in enumerate(choices)
            if all(day.gives_times(choice.candidate.time) for choice in options)
        }
        rooms = [_room_of_one_site(day, options) for options in choices]
        gaps = {}
        for first, second in permutations(allowed, 2):
            if first in settled and settled[first] is settled.get(second):
                gaps[first, second] = day.minutes_for(cases[first], settled[first].block.room)
            elif gap := surgeons_gap(
                day.hospital, cases[first], cases[second], (rooms[first], rooms[second])
            ):
                gaps[first, second] = gap
        timing = nearest_starts(allowed, old_starts, gaps)
        if timing is None:
            return None
        # To lose a start time is worse than any change of it.
        lost = sum(DAY_MINUTES for index in settled if index not in allowed and old_starts[index] is not None)
        asks = room_changes = 0
        for options in choices:
            asks += all(choice.asks for choice in options)
            room_changes += all(choice.changes_room for choice in options)
        return _Cost(asks, timing.shifted + lost, room_changes), timing.starts


def _room_of_one_site(day: SurgeryDate, options: list[_Choice]) -> str:
    """Any of these choices' rooms if all are at one site, and otherwise none."""
    rooms = [choice.candidate.time.block.room for choice in options]
    return rooms[0] if len(set(map(day.hospital.site_of, rooms))) == 1 else ""


def _without_asks(options: list[_Choice]) -> list[_Choice]:
    return [choice for choice in options if not choice.asks]


def _all_starts(options: list[_Choice]) -> tuple[Span, ...]:
    spans: list[Span] = []
    for choice in options:
        spans += choice.candidate.starts
    return joined(spans)


def _may_move(day: SurgeryDate, assignment: Assignment) -> bool:
    """Whether the case is surely there, has not begun, and is not part of another set of moves."""
    case, hospital = assignment.case, day.hospital
    if case.origin.missing or case.unclear_status or case.time_in is not None:
        return False
    if assignment.room not in hospital.room_set or name_key(assignment.room) in hospital.ignored_rooms:
        return False
    if not case.not_keyed_in:
        return bool(case.room)
    is_only_advised = case.accepted_on is None
    return not (is_only_advised or case.room or case.decision.made_room_for or case in day.overbooked)
