"""Making room: one or two moves on a date, after which a waiting case has a place there."""

from datetime import date

from sdssp.advice.move_search import MoveSearch
from sdssp.advice.moves import RoomMade, checked_moves, without_cases
from sdssp.advice.worklist import advise_date
from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.hospital.case import Case
from sdssp.scheduling.feasible import Obstacle, faults
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.schedule import Schedule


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
    cases += [hold.as_placed(schedule.today) for hold in schedule.holds_on(surgery)]
    offers = schedule.on(surgery)
    return offers.copy(offers.surgery_day.with_cases(cases))


def make_room(offers: Offers, case: Case, effort: int = limits.MOVE_SEARCH_EFFORT) -> RoomMade | None:
    """The best moves for a case that has no room, sure ones before cautioned ones. None if none helps."""
    if not offers.surgery_day.hospital.vocabulary.has_start_times:
        # No move shortens the surgeon's day. Without a room, this counts the hours of every room.
        wrong = faults(offers.surgery_day, case, "", None)
        if any(fault.obstacle == Obstacle.SURGEONS_DAY_FULL for fault in wrong):
            return None
    search = MoveSearch(offers, case, effort)
    made = search.run()
    if made and made.has_avoidable_caution:
        return MoveSearch(offers, case, effort, sure_only=True).run() or made
    if made or search.effort_left > 0:
        return made
    raise InputError(
        "There are too many possible moves to try them all, and none so far works. Try another date."
    )


def still_possible(offers: Offers, seen: RoomMade) -> RoomMade | None:
    """The same moves to the same times, checked against the date as it is now."""
    numbers = {open_block.block: open_block.number for open_block in offers.surgery_day.blocks}
    movers = [move.assignment for move in seen.moves]
    if not set(movers) <= set(offers.surgery_day.assignments()):
        return None
    if any(offer.block not in numbers for _, offer in seen.assigned):
        return None
    positions = [(numbers[offer.block], offer.start) for _, offer in seen.assigned]
    return checked_moves(offers, seen.case, movers, positions)


def with_room_made(offers: Offers, made: RoomMade) -> Offers:
    """The date after the moves, with the waiting case in its place."""
    after = offers.copy(without_cases(offers.surgery_day, [move.assignment for move in made.moves]))
    for case, offer in made.assigned:
        after.take(case, offer)
    return after
