"""Time that a cancellation has freed, and the requests that it could now take."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice
from typing import NamedTuple

from sdssp.hospital.case import Case
from sdssp.hospital.events import Event
from sdssp.scheduling.feasible import places
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.surgery_date import Stay

RECENT_DAYS = 2  # working days for which a cancellation is news
MOST_TAKERS = 5


class Freed(NamedTuple):
    stay: Stay  # where the cancelled case was
    takers: list[tuple[Case, Offer]]  # any one of them, and perhaps no more


def freed_stays(cancelled: Iterable[Case], events: Iterable[Event], since: date) -> Iterator[Stay]:
    """The places of the cases that were cancelled from that day on."""
    recent = defaultdict(list)
    for event in events:
        if event.on >= since:
            recent[event.case_id].append(event)
    for case in cancelled:
        if any(event.kind == "cancelled" for event in recent[case.case_id]):
            # Some exports drop the room and time of a cancelled case.
            was = case._replace(
                **{name: it for event in recent[case.case_id] for name, it in event.before.items()}
            )
            booked = case if case.room or was.surgery_date != case.surgery_date else was
            was_accepted = (case.decision.overruled_on or since) >= since
            if room := booked.room or (case.decision.overruled_room if was_accepted else ""):
                yield Stay(case._replace(cancelled=False), room, booked.start)


def takers_of(
    stay: Stay, left: Offers, placed: Sequence[tuple[Case, Offer]], others: Iterable[Case]
) -> Freed:
    """`placed` is the advice for its date, and `left` the time after it. `others` are of other dates."""
    rooms = left.rooms
    room, at = rooms.hospital.room_named(stay.room), stay.start
    block = None if at is None else rooms.block_at(room, at)
    blocks = rooms.blocks_in(room) if at is None else [block] if block else []

    def uses_it(offer: Offer) -> bool:
        start = offer.start
        apart = (
            start is not None and at is not None and not -offer.minutes < start - at < rooms.needs(stay.case)
        )
        return not apart and any(each.block == offer.block for each in blocks)

    before = rooms.copy()
    if blocks:
        before.place(stay.case, max(blocks, key=lambda each: each.open).number, at)

    def newly_fitting() -> Iterator[tuple[Case, Offer]]:
        longest, as_before = max((each.longest for each in blocks), default=0), before.blocks_in(room)
        for case in others:
            if rooms.needs(case) <= longest and not places(before, case, as_before):
                yield from ((case, offer) for offer in [left.best(case, blocks)] if offer)

    takers = [(case, offer) for case, offer in placed if uses_it(offer)][:MOST_TAKERS]
    return Freed(stay, [*takers, *islice(newly_fitting(), MOST_TAKERS - len(takers))])
