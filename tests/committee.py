"""A small hospital with a history, in which an earlier release is plainly better."""

import random
from datetime import date, timedelta

from tests.hospitals import OPENS, block, case

WEEKS = 45
OWNERS = {"OR 1": "Idle", "OR 2": "Busy"}


def blocks():
    return [block(room, owner, day, release_day=1) for room, owner in OWNERS.items() for day in (1, 3)]


def cases(today=None):
    """Idle books one case early, and on a few late dates a long one late. Skin has no block, and waits."""
    draw, today = random.Random(1), today or date.today()
    for back in range(-7, 7 * WEEKS):
        day = today - timedelta(back)
        if day.weekday() not in (1, 3):
            continue
        is_full = 0 < back < 40 and day.weekday() == 1
        for number, (service, room, start, minutes, ahead) in enumerate(
            [
                ("Idle", "OR 1", 0, 60, 35),
                ("Idle", "OR 1", 90, 360, 6) if is_full else ("Skin", "OR 1", 90, 60, 1),
                ("Skin", *(("", 0) if is_full else ("OR 1", 180)), 90, draw.randint(10, 25)),
                *(("Busy", "OR 2", 120 * turn, 90, draw.randint(3, 20)) for turn in range(4)),
            ]
        ):
            if (came := day - timedelta(ahead)) < today:
                more = {"room": room, "start": OPENS + start if room else None, "surgeon": f"{service}-1"}
                if not room:  # it gave up in the end
                    more |= {"cancelled": True, "cancelled_on": day - timedelta(1)}
                yield case(f"PRIVATE-{day}-{number}", service, minutes, day, booked_on=came, **more)
