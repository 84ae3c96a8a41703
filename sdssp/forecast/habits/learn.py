"""Learning all the habits, in the order in which each needs the others."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

from sdssp.forecast.habits.block_end import learn_block_ends
from sdssp.forecast.habits.closed_dates import learn_closed_dates
from sdssp.forecast.habits.lists import learn_lists
from sdssp.forecast.habits.room_days import room_days
from sdssp.forecast.habits.turnover import learn_turnovers
from sdssp.forecast.habits.two_rooms import learn_two_rooms
from sdssp.hospital.case import Case
from sdssp.hospital.habits import Habits
from sdssp.hospital.hospital import Hospital
from sdssp.intake.lists import with_list_starts


def first_date_learned_from(hospital: Hospital, today: date) -> date:
    """The earliest surgery date whose cases count."""
    return today - timedelta(weeks=hospital.history_weeks)


def learn_habits(hospital: Hospital, cases: Iterable[Case], today: date) -> Habits:
    """The habits that the recent and the coming cases show. What a person has entered stays.

    Each room's cases must be in its list's order: the file's, or `in_list_order` for stored ones.
    """
    first = first_date_learned_from(hospital, today)
    cases = [case for case in cases if case.surgery_date >= first and not case.is_second_booking]
    days = room_days(hospital, cases)
    learned = (*learn_lists(days), *learn_turnovers(hospital, days))
    habits = Habits(learned, hospital.habits.entered, learned_on=today, cases=len(cases))

    # The other habits go by booked times, which a list's cases have only now that the turnover is known.
    hospital = replace(hospital, habits=habits)
    days = room_days(hospital, with_list_starts(hospital, cases))
    return replace(
        habits,
        learned=(*learned, *learn_block_ends(hospital, days), *learn_two_rooms(days)),
        closed_dates=tuple(learn_closed_dates(hospital, days, today)),
    )
