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
from sdssp.scheduling.feasible import Obstacle, Place, faults, places, surgeons_gap
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import OpenBlock, Stay, SurgeryDate
from sdssp.scheduling.timing import nearest_starts

EFFORT = 30_000  # sets of choices looked at, which is a few seconds' work
_Spot = tuple[int, int | None]  # the number of a block, and a start
_Cost = tuple[int, int, int]  # asks, minutes shifted, changes of room


class _Choice(NamedTuple):
    asks: bool
    changes_room: bool
    place: Place


class Move(NamedTuple):
    stay: Stay  # as it is booked
    offer: Offer


@dataclass(frozen=True)
class RoomMade:
    case: Case
    offer: Offer
    moves: tuple[Move, ...]

    @property
    def seats(self) -> list[tuple[Case, Offer]]:
        return [*((move.stay.case, move.offer) for move in self.moves), (self.case, self.offer)]

    @property
    def asks(self) -> list[Offer]:
        return [offer for _, offer in self.seats if offer.ask]


def with_advice_taken(schedule: Schedule, surgery: date) -> Offers:
    """The date as if its advice had been accepted, so that making room takes nobody's place."""
    accepted = {
        each.case.case_id: each.offer.given_to(each.case, schedule.today)
        for each in advise_date(schedule, surgery)[0]
        if each.offer and each.room
    }
    cases = [accepted.get(case.case_id, case) for case in schedule.cases.get(surgery, ())]
    return schedule.on(surgery).copy(SurgeryDate(schedule.hospital, surgery, cases))


def make_room(offers: Offers, case: Case, effort: int = EFFORT) -> RoomMade | None:
    """For a case that has no room among these booked and accepted cases."""
    if not offers.rooms.hospital.export.has_start_times:
        # No move shortens the surgeon's day. Without a room, this counts the hours of every room.
        wrong = faults(offers.rooms, case, "", None)
        if any(fault.obstacle == Obstacle.SURGEONS_DAY_FULL for fault in wrong):
            return None
    search = _Search(offers, case, effort)
    if (made := search.run()) or search.effort_left > 0:
        return made
    raise InputError(
        "There are too many possible moves to try them all, and none so far works. Try another date."
    )


def still_possible(offers: Offers, seen: RoomMade) -> RoomMade | None:
    """The same moves to the same times, checked against the date as it is now."""
    numbers = {each.block: each.number for each in offers.rooms.blocks}
    stays = [move.stay for move in seen.moves]
    if not (set(stays) <= set(offers.rooms.stays()) and all(it.block in numbers for _, it in seen.seats)):
        return None
    return _checked(offers, seen.case, stays, [(numbers[it.block], it.start) for _, it in seen.seats])


def with_room_made(offers: Offers, made: RoomMade) -> Offers:
    after = offers.copy(_lifted(offers.rooms, [move.stay for move in made.moves]))
    for seat in made.seats:
        after.take(*seat)
    return after


class _Search:
    def __init__(self, offers: Offers, case: Case, effort: int) -> None:
        self.offers, self.rooms, self.case = offers, offers.rooms, case
        self.best: RoomMade | None = None
        self.effort_left = effort
        self.cost: _Cost = (DAY_MINUTES, 0, 0)
        rooms = offers.rooms
        self.stays = {stay.case.case_id: stay for stay in rooms.stays() if _may_move(rooms, stay)}
        self.homes = {name: _homes(rooms, stay) for name, stay in self.stays.items()}
        self.lifted = {name: rooms.without(stay) for name, stay in self.stays.items()}
        self.in_room, self.of_owner = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
        for name, stay in self.stays.items():
            self.in_room[stay.room].append(name)
            for each in rooms.blocks_in(stay.room):
                self.of_owner[each.block.owner].append(name)
        self._roams: dict[str, bool] = {}

    def run(self) -> RoomMade | None:
        empty = SurgeryDate(self.rooms.hospital, self.rooms.date)
        self.suitable = [place.time.number for place in places(empty, self.case)]
        rooms = {empty.blocks[number].block.room for number in self.suitable}
        theirs = self._with_surgeon(self.case)
        in_the_way = [name for name, stay in self.stays.items() if stay.room in rooms or name in theirs]
        room_for = {name: self._places_for_case(self.lifted[name], [name]) for name in in_the_way}
        for name in in_the_way:
            if room_for[name]:
                self._try([name], self.lifted[name])
        if self.best:
            return self.best
        tried: set[frozenset[str]] = set()
        for name in in_the_way:
            helpers = [*self.in_room[self.stays[name].room], *theirs]
            for other in helpers + (list(self._helpers(name, room_for[name])) if room_for[name] else []):
                if other != name and (pair := frozenset((name, other))) not in tried:
                    tried.add(pair)
                    self._try([name, other], self.lifted[name].without(self.stays[other]))
        return self.best

    def _helpers(self, name: str, room_for: list[Place]) -> Iterator[str]:
        """The case fits if `name` moves. These are the others whose move might help either to a place."""
        mover, offers = self.stays[name].case, self.offers.copy(self.lifted[name])
        yield from self._with_surgeon(mover)
        needs, among = self.rooms.needs(mover), self._blocks_for(name, offers.rooms)
        for each in among:
            for other in self.in_room[each.block.room]:
                fits = self.lifted[other].blocks[each.number].longest >= needs
                if fits and (each.open >= needs or self._can_leave(other, name)):
                    yield other
        # Whether an owner's time is offered can depend on how much of it is open.
        for case, found in ((self.case, room_for), (mover, places(offers.rooms, mover, among))):
            for place in found:
                if offers.verdict(place.time, case, offers.day)[1] in (Why.THRESHOLD, Why.GUARD):
                    yield from self.of_owner[place.time.block.owner]

    def _can_leave(self, name: str, making_way_for: str) -> bool:
        """Whether it might go to another block. False is certain."""
        stay, other = self.stays[name], self.stays[making_way_for]
        if name not in self._roams:
            rooms, homes = self.lifted[name], self.homes[name]
            elsewhere = [it for it in self._blocks_for(name, rooms) if [it.number] != homes]
            self._roams[name] = bool(self._places(self.offers.copy(rooms), stay.case, elsewhere, homes))
        if self._roams[name] or name in self._with_surgeon(other.case):
            return True
        rooms = self.lifted[making_way_for]
        needs, owners = rooms.needs(stay.case), {it.block.owner for it in rooms.blocks_in(other.room)}
        return any(
            needs <= it.longest and (it.block.room == other.room or it.block.owner in owners)
            for it in self._blocks_for(name, rooms)
        )

    def _with_surgeon(self, case: Case) -> list[str]:
        return [it.case.case_id for it in self.rooms.stays_of(case.surgeon) if it.case.case_id in self.stays]

    def _blocks_for(self, name: str, rooms: SurgeryDate) -> list[OpenBlock]:
        case = self.stays[name].case
        is_owners = any(rooms.is_own(rooms.blocks[number].block, case) for number in self.homes[name])
        return rooms.own_blocks(case) if is_owners else rooms.blocks

    def _places_for_case(self, rooms: SurgeryDate, names: list[str]) -> list[Place]:
        """It had no place before, so it has one only where these cases were, unless one kept its surgeon."""
        if set(names).isdisjoint(self._with_surgeon(self.case)):
            freed = {self.stays[name].room for name in names}
            return places(rooms, self.case, [it for room in sorted(freed) for it in rooms.blocks_in(room)])
        return places(rooms, self.case, [rooms.blocks[number] for number in self.suitable])

    def _places(self, offers: Offers, case: Case, among: list[OpenBlock], homes: list[int]) -> list[Place]:
        found = places(offers.rooms, case, among)
        return [it for it in found if it.time.number in homes or offers.verdict(it.time, case, offers.day)[0]]

    def _try(self, names: list[str], rooms: SurgeryDate) -> None:
        """Keep the best way to seat these cases and the waiting one, if it is the best so far."""
        offers, stays = self.offers.copy(rooms), [self.stays[name] for name in names]
        found = list(offers.on_offer(self._places_for_case(rooms, names), self.case, offers.day))
        choices = [[_Choice(offers.must_ask(it.time.block, self.case), False, it) for it in found]]
        for name, (case, room, _) in reversed(list(zip(names, stays, strict=True))):
            if not choices[0]:
                return
            homes = self.homes[name]
            found = self._places(offers, case, self._blocks_for(name, rooms), homes)
            asks = (it.time.number not in homes and offers.must_ask(it.time.block, case) for it in found)
            choices.insert(
                0, [_Choice(ask, it.time.block.room != room, it) for ask, it in zip(asks, found, strict=True)]
            )
        self._branch(rooms, stays, [sorted(each, key=lambda it: it[:2]) for each in choices])

    def _branch(self, rooms: SurgeryDate, stays: list[Stay], choices: list[list[_Choice]]) -> None:
        """Narrow the choices to one block each, as long as they might beat the best so far."""
        self.effort_left -= 1
        choices = [[it for it in each if it.asks <= self.cost[0]] for each in choices]
        least = self._least(rooms, stays, choices) if all(choices) and self.effort_left > 0 else None
        if least is None or least[0] >= self.cost:
            return
        if undecided := [at for at, each in enumerate(choices) if len(each) > 1]:
            at = min(undecided, key=lambda at: len(choices[at]))
            for choice in choices[at]:
                self._branch(rooms, stays, [*choices[:at], [choice], *choices[at + 1 :]])
            return
        *spots, (number, _) = [
            (each[0].place.time.number, least[1].get(at)) for at, each in enumerate(choices)
        ]
        moved = self.offers.copy(rooms.copy())
        for stay, spot in zip(stays, spots, strict=True):
            moved.rooms.place(stay.case, *spot)
        for place in places(moved.rooms, self.case, [moved.rooms.blocks[number]]):
            if made := _checked(
                self.offers, self.case, stays, [*spots, (number, moved.starts(place, self.case)[0])]
            ):
                self.best, self.cost = made, least[0]

    def _least(
        self, rooms: SurgeryDate, stays: list[Stay], choices: list[list[_Choice]]
    ) -> tuple[_Cost, dict[int, int]] | None:
        """No way within these choices costs less. With one choice each, it is the cost, with its starts."""
        cases, were = [*(stay.case for stay in stays), self.case], [*(stay.start for stay in stays), None]
        sure = {at: each[0].place.time for at, each in enumerate(choices) if len(each) == 1}
        for each in sure.values():
            if sum(rooms.needs(cases[at]) for at in sure if sure[at] is each) > each.open:
                return None
        allowed = {
            at: joined(span for it in each for span in it.place.starts)
            for at, each in enumerate(choices)
            if all(rooms.gives_times(it.place.time) for it in each)
        }
        gaps = {}
        for first, second in permutations(allowed, 2):
            if first in sure and sure[first] is sure.get(second):
                gaps[first, second] = rooms.needs(cases[first])
            elif gap := surgeons_gap(rooms.hospital, cases[first], cases[second]):
                gaps[first, second] = gap
        if not (timing := nearest_starts(allowed, were, gaps)):
            return None
        # To lose a start time is worse than any change of it.
        lost = sum(DAY_MINUTES for at in sure if at not in allowed and were[at] is not None)
        asks = sum(all(it.asks for it in each) for each in choices)
        changes = sum(all(it.changes_room for it in each) for each in choices)
        return (asks, timing[0] + lost, changes), timing[1]


def _checked(offers: Offers, case: Case, stays: list[Stay], spots: list[_Spot]) -> RoomMade | None:
    """Each place must be feasible and on offer with all the others taken. The waiting case's is the last."""
    cases, lifted, seats = [*(stay.case for stay in stays), case], _lifted(offers.rooms, stays), []
    for at, (number, start) in enumerate(spots):
        now = offers.copy(lifted.copy())
        for other, spot in enumerate(spots):
            if other != at:
                now.rooms.place(cases[other], *spot)
        found = places(now.rooms, cases[at], [now.rooms.blocks[number]])
        if not (found and found[0].allows(start)):
            return None
        offer = replace(now.describe(found[0], cases[at], start), start=start)
        if at < len(stays):
            stay = stays[at]
            if offer.block.room == stay.room and start in (None, stay.start):
                return None  # there would be nothing to key in
            if number in _homes(offers.rooms, stay):
                offer = replace(offer, offered=True, ask=None)
        if not offer.offered:
            return None
        seats.append(offer)
    return RoomMade(case, seats[-1], tuple(map(Move, stays, seats)))


def _may_move(rooms: SurgeryDate, stay: Stay) -> bool:
    case = stay.case
    is_settled = bool(case.room) and not (case.not_keyed_in or case.origin.missing or case.unclear_status)
    is_seen = stay.room in rooms.hospital.room_set and name_key(stay.room) not in rooms.hospital.ignored_rooms
    return is_settled and is_seen and case.time_in is None


def _homes(rooms: SurgeryDate, stay: Stay) -> list[int]:
    """The block that it is in. Without a start time, it could be in any of its room's."""
    blocks = rooms.blocks_in(stay.room)
    return [it.number for it in blocks if stay.start is None or it.block.start <= stay.start < it.block.end]


def _lifted(rooms: SurgeryDate, stays: Sequence[Stay]) -> SurgeryDate:
    for stay in stays:
        rooms = rooms.without(stay)
    return rooms
