"""A synthetic hospital's past year, run on its release days, as the review finds it stored."""

from dataclasses import replace
from datetime import date, timedelta

from sdssp.demo import Habit, SchedulingSystem, demo_habits, demo_hospital, requests
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.review.period import Past

TODAY = date(2026, 12, 7)


def past_year(seed: int, wings: int = 1, weeks: int = 52, busy: bool = False) -> Past:
    """A wing has 12 rooms. A `busy` hospital is the demo as it is.

    Any other has a fifth less demand, and like most exports keeps no request that never got a room.
    """
    answers = Vocabulary(priorities=("1", "2"), has_start_times=True)
    hospital = replace(demo_hospital(TODAY, wings), vocabulary=answers)
    load = 1 if busy else 0.8
    habits = {
        name: replace(habit, share_used=load * habit.share_used, without_block=load * habit.without_block)
        for name, habit in demo_habits(wings).items()
    }
    return simulated(hospital, habits, seed, weeks, keeps_unplaced=busy)


def simulated(
    hospital: Hospital, habits: dict[str, Habit], seed: int, weeks: int = 52, keeps_unplaced: bool = False
) -> Past:
    first, last = TODAY - timedelta(weeks=weeks), TODAY + timedelta(weeks=3)
    system = SchedulingSystem(hospital, requests(hospital, habits, first, last, seed), TODAY)
    cases = system.export(TODAY, first)
    cases = [case for case in cases if keeps_unplaced or not case.is_waiting or case.surgery_date >= TODAY]
    return Past(hospital, Imports(TODAY, TODAY, spans=((first, last),)), cases, [])
