"""Histories for the review's tests."""

from datetime import date, timedelta
from random import Random

from sdssp.hospital.case import Case
from sdssp.hospital.records import Imports
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.review.period import Past
from tests.hospitals import MONDAY, block, hospital_of

ROOM_OF = {"Hips": "OR 1", "Eyes": "OR 2", "Skin": "OR 1", "Teeth": "OR 2"}
HOLIDAY = date(2026, 2, 16)


def past_of(blocks, cases, today=MONDAY, **setup):
    days = [case.surgery_date for case in cases]
    return Past(
        hospital_of(tuple(blocks), **setup), Imports(today, today, spans=((min(days), max(days)),)), cases, []
    )


def two_rooms(seed, weeks=8, release_days=(3, 6), timed=False, own=3.0, lead=(4, 12), eyes_notice=0):
    """Hips and Eyes own a room each, and Skin and Teeth are their guests. Timed cases are all alike."""
    random, cases = Random(seed), []
    days = [MONDAY - timedelta(back) for back in range(7 * weeks, 0, -1)]
    days = [day for day in days if day.weekday() < 5 and day != HOLIDAY]
    for day in days:
        for service, mean, ahead in zip(ROOM_OF, (own, own, 1, 1), (*lead, 14, 14), strict=True):
            for _ in range(sum(random.random() < mean / 12 for _ in range(12))):
                came = day - timedelta(int(random.expovariate(1 / ahead)) + eyes_notice * (service == "Eyes"))
                minutes = 90 if timed else random.choice([45, 60, 90, 150])
                priority = random.choices(["1", "2", "Emergency"], [4, 15, 1])[0]
                case = Case(f"C{random.randrange(10**9):09}", day, service, minutes, ROOM_OF[service])
                case = case._replace(booked_on=came, priority=priority)
                original = random.choice(days)
                if random.random() < 0.15 and came <= original != day:
                    booked = came - timedelta(random.randrange(8))
                    case = case._replace(booked_on=booked, moved_on=came, original_date=original)
                if random.random() < 0.12:
                    left = came + timedelta(random.randint(0, (day - came).days))
                    case = case._replace(cancelled=True, cancelled_on=random.choice([left, left, left, None]))
                cases.append(case)
    blocks = [
        block(room, owner, weekday, release_day=day)
        for room, owner, day in zip(("OR 1", "OR 2"), ("Hips", "Eyes"), release_days, strict=True)
        for weekday in range(5)
    ]
    return past_of(
        blocks,
        cases,
        room_limits={"OR 1": ("Hips", "Skin"), "OR 2": ("Eyes", "Teeth")},
        holidays=(HOLIDAY,),
        horizon=15,
        vocabulary=Vocabulary(priorities=("1", "2"), has_start_times=timed),
    )
