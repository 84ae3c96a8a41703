"""The stored cases, for the History page."""

from sdssp.actions.demand import recent_cases
from sdssp.actions.desk import Desk, scheduled_hospital
from sdssp.demand.records import History
from sdssp.model.errors import InputError
from sdssp.model.people import Role
from sdssp.schedule.records import Imports


def has_cases(desk: Desk) -> bool:
    """Whether this person could use stored cases. It never raises."""
    try:
        with desk.reading(Role.SCHEDULER, "see cases") as records:
            return records.has_cases()
    except InputError:
        return False


def stored_cases(desk: Desk) -> History:
    from sdssp.schedule.fitting import history_of  # it loads pandas

    with desk.reading(Role.SCHEDULER, "use the stored cases") as records:
        return history_of(scheduled_hospital(records), records.get(Imports), recent_cases(records))
