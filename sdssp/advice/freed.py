"""Time that a cancellation has freed, and the requests that it could now take."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice
from typing import NamedTuple

from sdssp.hospital.case import Case
from sdssp.hospital.events import Event
from sdssp.scheduling.feasible import candidates
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.surgery_date import Assignment

RECENT_DAYS = 2  # working days for which a cancellation is news
MOST_TAKERS = 5


class Freed(NamedTuple):
    assignment: Assignment  # where the cancelled case was
    takers: list[tuple[Case, Offer]]  # any one of them, and perhaps no more


def freed_assignments(
    cancelled: Iterable[Case], events: Iterable[Event], since: date
) -> Iterator[Assignment]:
    """The places of the cases that were cancelled from that day on."""
    recent = defaultdict(list)
    for event in events:
        if event.on >= since:
            recent[event.case_key].append(event)
    for case in cancelled:
        if any(event.kind == "cancelled" for event in recent[case.key]):
            # Some exports drop the room and time of a cancelled case.
            was = case._replace(
                **{name: it for event in recent[case.key] for name, it in event.before.items()}
            )
            booked = case if case.room or was.surgery_date != case.surgery_date else was
            was_accepted = (case.decision.overruled_on or since) >= since
            if room := booked.room or (case.decision.overruled_room if was_accepted else ""):
                yield Assignment(case._replace(cancelled=False), room, booked.start)


def takers_of(
    assignment: Assignment, left: Offers, placed: Sequence[tuple[Case, Offer]], others: Iterable[Case]
) -> Freed:
    """`placed` is the advice for its date, and `left` the time after it. `others` are of other dates."""
    surgery_day = left.surgery_day
    room, at = surgery_day.hospital.room_named(assignment.room), assignment.start
    block = None if at is None else surgery_day.block_at(room, at)
    blocks = surgery_day.blocks_in(room) if at is None else [block] if block else []

    def uses_it(offer: Offer) -> bool:
        start = offer.start
        apart = (
            start is not None
            and at is not None
            and not -offer.minutes < start - at < surgery_day.minutes_for(assignment.case)
        )
        return not apart and any(open_block.block == offer.block for open_block in blocks)

    before = surgery_day.copy()
    if blocks:
        before.place(assignment.case, max(blocks, key=lambda open_block: open_block.open).number, at)

    def newly_fitting() -> Iterator[tuple[Case, Offer]]:
        longest, as_before = (
            max((open_block.longest for open_block in blocks), default=0),
            before.blocks_in(room),
        )
        for case in others:
            if surgery_day.minutes_for(case) <= longest and not candidates(before, case, as_before):
                yield from ((case, offer) for offer in [left.best(case, blocks)] if offer)

    takers = [(case, offer) for case, offer in placed if uses_it(offer)][:MOST_TAKERS]
    return Freed(assignment, [*takers, *islice(newly_fitting(), MOST_TAKERS - len(takers))])
