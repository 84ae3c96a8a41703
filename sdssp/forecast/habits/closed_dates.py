"""Working days on which nearly nothing elective ran, or is booked. They are only offered as holidays."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from statistics import median

from sdssp.forecast.habits.room_days import RoomDay
from sdssp.hospital.coverage import recorded_runs
from sdssp.hospital.hospital import Hospital

WEEKS_AROUND = 4
FEWEST_CASES = 8  # on a usual date. With fewer, one surgeon's leave would look like a holiday.
NEARLY_NOTHING = 0.1  # of the usual number


def learn_closed_dates(hospital: Hospital, days: Sequence[RoomDay], today: date) -> list[date]:
    """The dates with a small part of the cases that their weekday has in the weeks around."""
    elective = Counter[date]()
    for listed in days:
        # What was booked on the day itself is an emergency, which a holiday does not stop.
        elective[listed.date] += sum(case.booked_on != listed.date for case in listed.cases)
    closed = []
    for first, last in recorded_runs(elective) if elective else ():
        for day in (first + timedelta(step) for step in range((last - first).days)):
            earlier = [elective[day - timedelta(weeks=week)] for week in range(1, WEEKS_AROUND + 1)]
            later = [elective[day + timedelta(weeks=week)] for week in range(1, WEEKS_AROUND + 1)]
            # A coming date is still filling, so it is set only against later ones, which are emptier.
            usual = median(earlier + later) if day < today else max(later)
            is_quiet = usual >= FEWEST_CASES and elective[day] <= NEARLY_NOTHING * usual
            if is_quiet and day.weekday() in hospital.working_days:
                closed.append(day)
    return closed
