"""A synthetic hospital's past year, run on its release days, as the review finds it stored."""

from dataclasses import replace
from datetime import date, timedelta

from sdssp.cases.answers import Answers
from sdssp.review.period import Past
from sdssp.schedule.records import Imports
from sdssp.schedule.synthetic import SchedulingSystem, demo_habits, demo_hospital, requests

TODAY = date(2026, 12, 7)


def past_year(seed: int, wings: int = 1, weeks: int = 52) -> Past:
    """A wing has 12 rooms."""
    first, last = TODAY - timedelta(weeks=weeks), TODAY + timedelta(weeks=3)
    answers = Answers(priorities=("1", "2"), has_start_times=True)
    hospital = replace(demo_hospital(TODAY, wings), export=answers)
    asked = requests(hospital, demo_habits(wings), first, last, seed)
    cases = SchedulingSystem(hospital, asked, TODAY).export(TODAY, first)
    return Past(hospital, Imports(TODAY, TODAY, spans=((first, last),)), cases, [])
