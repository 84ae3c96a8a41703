"""Time that a cancellation has freed, and the requests that it could now take."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import chain, islice
from typing import Any, NamedTuple

from sdssp.common import limits
from sdssp.hospital.case import Case
from sdssp.hospital.events import Event
from sdssp.scheduling.feasible import candidates
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.surgery_date import Assignment, OpenBlock, SurgeryDate


class Freed(NamedTuple):
    """A cancelled case's place, and the cases that could have it."""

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
        case_events = recent[case.key]
        if not any(event.kind == "cancelled" for event in case_events):
            continue
        booked = case if case.room else _as_booked(case, case_events)
        was_accepted = (case.decision.overruled_on or since) >= since
        room = booked.room or (case.decision.overruled_room if was_accepted else "")
        if room:
            yield Assignment(case._replace(cancelled=False), room, booked.start)


def _as_booked(case: Case, events: list[Event]) -> Case:
    """The case before these events, if on the same date. Some exports drop a cancelled case's room."""
    before: dict[str, Any] = {}
    for event in events:
        before |= event.before
    earlier = case._replace(**before)
    return earlier if earlier.surgery_date == case.surgery_date else case


def takers_of(
    freed: Assignment, left: Offers, placed: Sequence[tuple[Case, Offer]], others: Iterable[Case]
) -> Freed:
    """The cases that are advised into the freed time, and then those of other dates that newly fit it.

    `placed` is the advice for its date, and `left` the time after that advice.
    """
    surgery_day = left.surgery_day
    blocks = _blocks_of(freed, surgery_day)
    end = (freed.start or 0) + surgery_day.minutes_for(freed.case, freed.room)

    def uses_the_time(offer: Offer) -> bool:
        if all(open_block.block != offer.block for open_block in blocks):
            return False
        if offer.start is None or freed.start is None:
            return True
        return offer.start < end and freed.start < offer.start + offer.minutes

    takers = [(case, offer) for case, offer in placed if uses_the_time(offer)]
    all_takers = chain(takers, _newly_fitting(freed, blocks, left, others))
    return Freed(freed, list(islice(all_takers, limits.MOST_TAKERS)))


def _blocks_of(freed: Assignment, surgery_day: SurgeryDate) -> list[OpenBlock]:
    """The block that the case was in, or without a start time all of its room's."""
    room = surgery_day.hospital.room_named(freed.room)
    if freed.start is None:
        return surgery_day.blocks_in(room)
    block = surgery_day.block_at(room, freed.start)
    return [block] if block else []


def _newly_fitting(
    freed: Assignment, blocks: list[OpenBlock], left: Offers, cases: Iterable[Case]
) -> Iterator[tuple[Case, Offer]]:
    """The cases that are offered these blocks, and did not fit the room before the cancellation."""
    if not blocks:
        return
    before = left.surgery_day.copy()
    emptiest = max(blocks, key=lambda open_block: open_block.open)
    before.place(freed.case, emptiest.number, freed.start)
    room_before = before.blocks_in(emptiest.block.room)
    longest = max(open_block.longest for open_block in blocks)
    for case in cases:
        if case.minutes <= longest and not candidates(before, case, room_before):
            offer = left.best(case, blocks)
            if offer:
                yield case, offer
