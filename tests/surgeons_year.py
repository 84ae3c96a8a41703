"""A small hospital's year, in which each surgeon's office books its own blocks, or else open time."""

import random
from collections import Counter
from datetime import timedelta

from sdssp.hospital.blocks import NOBODY
from tests.hospitals import OPENS, block, case

WEEKS = 52


def blocks():
    """Every owner has two days of four cases, and OR 3 is open from Monday to Thursday."""
    owned = [("OR 1", "LEAVES", 0), ("OR 1", "STAYS", 1), ("OR 2", "GROWS", 1), ("OR 2", "ALSO", 0)]
    weekly = [block(room, owner, day + later) for room, owner, day in owned for later in (0, 2)]
    return [*weekly, *(block("OR 3", NOBODY, day) for day in range(4))]


def weekly_cases(weeks_ago, fits):
    """Unless the blocks fit, one surgeon winds down, one grows, and one joins without a block."""
    if fits or weeks_ago > 20:
        return {"LEAVES": 5, "STAYS": 5, "GROWS": 5, "ALSO": 5}
    return {"LEAVES": 0.7, "STAYS": 5, "GROWS": 10, "ALSO": 5, "JOINS": 2.5}


def cases(today, fits=False, seed=1):
    draw, taken, made = random.Random(seed), Counter(), []
    for back in range(7 * WEEKS + 30, 0, -1):
        came = today - timedelta(back)
        for surgeon, weekly in weekly_cases(back / 7, fits).items():
            for _ in range(sum(draw.random() < weekly / 70 for _ in range(10))):
                wanted = came + timedelta(draw.randint(7, 28))
                day, room = _first_place(surgeon, wanted, taken)
                start = OPENS + 120 * taken[day, room]
                taken[day, room] += 1
                more = {"room": room, "start": start, "surgeon": surgeon, "booked_on": came}
                made.append(case(f"PRIVATE-{len(made)}", f"{surgeon} service", 90, day, **more))
    return [made_case for made_case in made if (today - made_case.surgery_date).days <= 7 * WEEKS]


def _first_place(surgeon, wanted, taken):
    for owner, span in (surgeon, 10), (NOBODY, 100):
        for day in (wanted + timedelta(later) for later in range(span)):
            for weekly in _BLOCKS:
                if (weekly.owner, weekly.weekday) == (owner, day.weekday()) and taken[day, weekly.room] < 4:
                    return day, weekly.room
    raise AssertionError("The open time is full.")


_BLOCKS = blocks()
