"""What became of the advice, who waited and who was displaced."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import Enum

import numpy as np

from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Entry
from sdssp.scheduling.feasible import book_at_home
from sdssp.scheduling.surgery_date import Assignment, SurgeryDate


@dataclass(frozen=True)
class ServiceRecord:
    """How one service's cases fared on the queue."""

    service: str
    queued: int
    placed: int
    days_waited: int  # working days, by all the queued cases together
    displaced: int


class AdviceResult(Enum):
    """What became of a decision."""

    STOOD = "followed, and it stood"
    TO_KEY_IN = "followed, and still to key in"
    OTHER_TIME = "accepted, but keyed in at another time"
    OVERRULED = "followed, but moved or cancelled since"
    NEVER_KEYED_IN = "followed, but never keyed in"
    NOT_FOLLOWED = "not followed"


def newly_displaced(
    hospital: Hospital, surgery: date, cases: list[Case], eve: Iterable[Case] = ()
) -> list[Case]:
    """The waiting cases that would fit their own blocks if the guests were not there."""
    waiting = sorted(
        (case for case in cases if case.is_waiting), key=lambda case: (case.requested_on, case.case_id)
    )
    owners = {name_key(block.owner) for block in hospital.blocks_on(surgery)}
    if all(case.wait.displaced or owners.isdisjoint(hospital.owners_of(case)) for case in waiting):
        return []
    surgery_day = SurgeryDate(hospital, surgery, cases, eve)

    def is_guest(assignment: Assignment) -> bool:
        at = surgery_day.block_at(assignment.room, assignment.start) if assignment.start is not None else None
        blocks = [at] if at else surgery_day.blocks_in(assignment.room)
        return bool(blocks) and not any(
            surgery_day.is_own(open_block.block, assignment.case) for open_block in blocks
        )

    at_home = [assignment.case for assignment in surgery_day.assignments() if not is_guest(assignment)]
    without_guests = surgery_day.with_cases(at_home)
    displaced = []
    for case in waiting:
        # Each case is booked into both calendars, so that the next finds its time taken.
        fits_now = book_at_home(surgery_day, case)
        would_fit = book_at_home(without_guests, case)
        if would_fit and not fits_now and not case.wait.displaced:
            displaced.append(case.with_wait(displaced=True))
    return displaced


def outcome_of(decision: Entry, case: Case | None, today: date) -> AdviceResult:
    """What became of a decision, given its case as it is now."""
    if not decision.followed:
        return AdviceResult.NOT_FOLLOWED
    if not decision.room or case is None:
        return AdviceResult.STOOD
    if (name_key(case.where), case.surgery_date) != (name_key(decision.room), decision.surgery_date):
        return AdviceResult.OVERRULED
    if case.not_keyed_in:
        return AdviceResult.TO_KEY_IN if case.surgery_date >= today else AdviceResult.NEVER_KEYED_IN
    if None not in (decision.start, case.start) and case.start != decision.start:
        return AdviceResult.OTHER_TIME
    return AdviceResult.STOOD


def by_service(hospital: Hospital, cases: Iterable[Case], today: date) -> list[ServiceRecord]:
    """Each service's record, for the cases that were seen on the queue and are not cancelled."""
    services = defaultdict(list)
    for case in cases:
        if case.wait.since and not case.cancelled:
            services[name_key(case.service)].append(case)
    records = []
    for queued in services.values():
        until = [case.wait.until or min(today, case.surgery_date) for case in queued]
        waited = hospital.calendar.days_before(
            np.array([case.wait.since for case in queued]), np.array(until)
        ).clip(0)
        placed = sum(bool(case.where) for case in queued)
        displaced = sum(case.wait.displaced for case in queued)
        records.append(ServiceRecord(queued[0].service, len(queued), placed, int(waited.sum()), displaced))
    return sorted(records, key=lambda record: in_natural_order(record.service))
