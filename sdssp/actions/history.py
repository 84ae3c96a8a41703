"""The stored cases as a history, for History and Set-up."""

from datetime import date

from sdssp.actions.context import Context, scheduled_hospital
from sdssp.actions.demand import recent_cases
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.forecast.history.records import History
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports


def stored_state(context: Context) -> tuple[Hospital, Imports] | None:
    """A mark that changes with each import or change of set-up. None if this person has no cases to use."""
    try:
        with context.reading(Role.SCHEDULER, "see cases") as records:
            return (records.get(Hospital), records.get(Imports)) if records.has_cases() else None
    except InputError:
        return None


def stored_cases(context: Context) -> History:
    """The recent stored cases, as a history by owner."""
    from sdssp.forecast.fitting import history_of  # it loads pandas

    with context.reading(Role.SCHEDULER, "use the stored cases") as records:
        return history_of(scheduled_hospital(records), records.get(Imports), recent_cases(records))


def cases_by_date(context: Context, first: date) -> dict[date, int]:
    """How many booked cases each date has, from `first` on."""
    with context.reading(Role.VIEWER, "see the set-up") as records:
        return records.count_by_date(first)
