"""How the rooms ran, which blocks could close, and which coming dates can spare a room."""

import threading
from collections.abc import Hashable
from datetime import date

from cachetools import LRUCache

from sdssp.actions.committee.allocation import read_study, study_state
from sdssp.actions.committee.review import stored_past
from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.common import limits
from sdssp.common.clock import short_date
from sdssp.common.errors import InputError
from sdssp.common.progress import part
from sdssp.common.roles import Role
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.reports.rooms.report import RoomsReport
from sdssp.review.staffing.closures import Closures, check_limit, propose_closures
from sdssp.review.staffing.figures import RoomUse, room_use
from sdssp.review.staffing.spare_rooms import TwoWeeks, next_two_weeks

_uses: LRUCache[Hashable, RoomUse] = LRUCache(8)
_closures: LRUCache[Hashable, Closures] = LRUCache(16)
_lock = threading.Lock()  # visitors share the caches, which hold no case


def read_room_use(context: Context, first: date | None = None, last: date | None = None) -> RoomUse:
    """The rooms' figures, by default of the last quarter, beside those of the period before."""
    with context.reading(Role.VIEWER, "see the rooms' use") as records:
        state = study_state(context, records), first, last
        with _lock:
            use = _uses.get(state)
        if use:
            return use
        past = stored_past(records, with_events=False)
    use = room_use(past, first, last)
    with _lock:
        return _uses.setdefault(state, use)


def read_closures(context: Context, one_in: int = limits.DEFAULT_ONE_LOST_IN) -> Closures:
    """The weekly blocks that would be missed least, as far as the limit allows."""
    with context.reading(Role.VIEWER, "see the rooms' use") as records:
        state = study_state(context, records), one_in
    with _lock:
        closures = _closures.get(state)
    if closures:
        return closures
    closures = propose_closures(read_study(context), context.today, one_in, read_room_use(context).short_days)
    with _lock:
        return _closures.setdefault(state, closures)


def read_two_weeks(context: Context) -> TwoWeeks:
    """The rooms that the next two weeks can spare. A viewer gets them without their cases."""
    with context.reading(Role.VIEWER, "see the rooms' use") as records:
        schedule, past = context.schedule(records), stored_past(records)
    found = next_two_weeks(schedule, past)
    return found if context.person.may(Role.SCHEDULER) else found.without_cases()


def read_rooms(
    context: Context, first: date | None, last: date | None, one_in: int, site: str | None
) -> RoomsReport:
    """All of the Rooms page at once, for a command or a script. A short history gives no closures."""
    check_limit(one_in)
    with context.reading(Role.VIEWER, "see the rooms' use") as records:
        hospital = scheduled_hospital(records)
    site = hospital.chosen_site(site)
    use = read_room_use(context, first, last).at(site)
    with part(0.2):
        two_weeks = read_two_weeks(context).among(hospital.rooms_at(site))
    try:
        study = read_study(context)
    except InputError as error:
        return RoomsReport(hospital, use, two_weeks, None, str(error))
    closures = read_closures(context, one_in).among(study, hospital.rooms_at(site))
    return RoomsReport(hospital, use, two_weeks, closures)


def stand_down(context: Context, day: date, room: str) -> str:
    """Close a room for one date, if it is still empty."""
    with context.writing(Role.ADMINISTRATOR, "change a block") as records:
        schedule = context.schedule(records, [day])
        surgery_day = schedule.on(day).surgery_day
        if day < context.today or not surgery_day.blocks_in(room):
            raise Outdated(f"{room} is closed on {short_date(day)} already, or that date has passed.")
        if surgery_day.assignments_in(room):
            raise Outdated(f"{room} has a case on {short_date(day)} now, so it was not closed.")
        records.put_dated(schedule.hospital.with_changes([BlockChange(day, room, "closed")]))
        records.note(context.entry("changed a block", "closed", surgery_date=day, room=room))
    return f"{room} is closed on {short_date(day)}. Close it in the scheduling system too."
