"""Moves that let a waiting case in, and the check that they all work together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from sdssp.hospital.case import Case
from sdssp.scheduling.cautions import Cautions, is_of_whole_date
from sdssp.scheduling.feasible import candidates
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.surgery_date import Assignment, SurgeryDate

Position = tuple[int, int | None]  # the number of a block, and a start


class Move(NamedTuple):
    """A booked or accepted case where it is, and the place to which it would go."""

    assignment: Assignment
    offer: Offer


@dataclass(frozen=True)
class RoomMade:
    """A waiting case, the place that it would get, and the moves that free that place."""

    case: Case
    offer: Offer
    moves: tuple[Move, ...]

    @property
    def assigned(self) -> list[tuple[Case, Offer]]:
        """Each case with its new place, the waiting one last."""
        moved = [(move.assignment.case, move.offer) for move in self.moves]
        return [*moved, (self.case, self.offer)]

    @property
    def asks(self) -> list[Offer]:
        """The places whose owners must agree first."""
        return [offer for _, offer in self.assigned if offer.ask]

    @property
    def cautions(self) -> Cautions:
        """The doubts on which any of its places rests."""
        found: Cautions = ()
        for _, offer in self.assigned:
            found += offer.cautions
        return tuple(dict.fromkeys(found))

    @property
    def has_avoidable_caution(self) -> bool:
        """Whether it rests on a doubt that other moves might not: one about another case, or a room."""
        return any(doubt.case_key != self.case.key and not is_of_whole_date(doubt) for doubt in self.cautions)

    def decided(self, today: date) -> list[Case]:
        """The moved cases and then the waiting one, each accepted in its new place."""
        return [
            offer.given_to(case, today).with_decision(made_room_for=self.case.case_id)
            for case, offer in self.assigned
        ]


def checked_moves(
    offers: Offers, case: Case, movers: list[Assignment], positions: list[Position]
) -> RoomMade | None:
    """The moves, if each position is feasible and on offer with all the others taken.

    `positions` are those of the movers, and then the waiting case's.
    """
    cases = [*(mover.case for mover in movers), case]
    emptied = without_cases(offers.surgery_day, movers)
    places = []
    for index, (number, start) in enumerate(positions):
        now = offers.copy(emptied.copy())
        for other, position in enumerate(positions):
            if other != index:
                now.surgery_day.place(cases[other], *position)
        found = candidates(now.surgery_day, cases[index], [now.surgery_day.blocks[number]])
        if not (found and found[0].allows(start)):
            return None
        offer = replace(now.describe(found[0], cases[index], start), start=start)
        if index < len(movers):
            mover = movers[index]
            if offer.block.room == mover.room and start in (None, mover.start):
                return None  # there would be nothing to key in
            if number in present_blocks(offers.surgery_day, mover):
                offer = replace(offer, offered=True, ask=None)
        if not offer.offered:
            return None
        places.append(offer)
    return RoomMade(case, places[-1], tuple(map(Move, movers, places)))


def present_blocks(surgery_day: SurgeryDate, assignment: Assignment) -> list[int]:
    """The number of the block that a case is in. Without a start time, it could be in any of its room's."""
    return [
        open_block.number
        for open_block in surgery_day.blocks_in(assignment.room)
        if assignment.start is None or open_block.block.start <= assignment.start < open_block.block.end
    ]


def without_cases(surgery_day: SurgeryDate, assignments: Sequence[Assignment]) -> SurgeryDate:
    """The date with these cases lifted out of their rooms."""
    for assignment in assignments:
        surgery_day = surgery_day.without(assignment)
    return surgery_day
