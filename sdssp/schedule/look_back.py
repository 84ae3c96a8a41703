"""Who waited and who was blocked."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

from sdssp.cases.case import Case
from sdssp.model.names import in_natural_order, name_key
from sdssp.schedule.hospital import Hospital
from sdssp.schedule.rooms import SurgeryDate


@dataclass(frozen=True)
class ServiceRecord:
    service: str
    queued: int
    placed: int
    days_waited: int  # working days, by all the queued cases together
    blocked: int


def newly_blocked(hospital: Hospital, surgery: date, cases: list[Case]) -> list[Case]:
    """The waiting cases that would fit their owner's blocks if other services' cases were not there."""
    waiting = sorted(
        (case for case in cases if case.is_waiting), key=lambda case: (case.requested_on, case.case_id)
    )
    rooms = SurgeryDate(hospital, surgery, cases)
    if not any(rooms.own_blocks(case) and not case.wait.displaced for case in waiting):
        return []

    def is_at_home(case: Case) -> bool:
        return any(name_key(each.block.room) == name_key(case.where) for each in rooms.own_blocks(case))

    without_guests = SurgeryDate(
        hospital, surgery, [case for case in cases if case.where and is_at_home(case)]
    )
    return [
        case.with_wait(displaced=True)
        for case in waiting
        if (_fits_at_home(rooms, case), _fits_at_home(without_guests, case)) == (False, True)
        and not case.wait.displaced
    ]


def _fits_at_home(rooms: SurgeryDate, case: Case) -> bool:
    """If it does, it takes the time."""
    each = next((each for each in rooms.own_blocks(case) if rooms.needs(case) <= each.longest), None)
    if each:
        rooms.place(case, each, rooms.start_in(each, case))
    return each is not None


def by_service(hospital: Hospital, cases: Iterable[Case], today: date) -> list[ServiceRecord]:
    """For the cases that were seen on the queue and are not cancelled."""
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
        placed, blocked = (
            sum(bool(case.where) for case in queued),
            sum(case.wait.displaced for case in queued),
        )
        records.append(ServiceRecord(queued[0].service, len(queued), placed, int(waited.sum()), blocked))
    return sorted(records, key=lambda record: in_natural_order(record.service))
