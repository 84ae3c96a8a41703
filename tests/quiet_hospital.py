"""A hospital with a room too many, for the tests of closures and spare rooms."""

from datetime import timedelta

from sdssp.hospital.blocks import NOBODY
from tests.hospitals import MONDAY, block, case

# On Fridays, Cardiac fills OR 1, and Urology has no block and needs one of the two open rooms.
BLOCKS = (block(), block("OR 2", NOBODY), block("OR 3", NOBODY))


def history(today=MONDAY, guests=3, weeks=30, ahead=2):
    """The past Fridays' cases. Each guest is booked so many days ahead, and four fill a room."""
    last = today - timedelta((today.weekday() - 5) % 7 + 1)
    cases = []
    for day in (last - timedelta(weeks=back) for back in range(weeks)):
        for number in range(3):
            cases.append(
                case(f"C{day}/{number}", "Cardiac", day=day, room="OR 1", booked_on=day - timedelta(21))
            )
        for number in range(guests):
            room = f"OR {2 + number // 4}"
            cases.append(case(f"U{day}/{number}", day=day, room=room, booked_on=day - timedelta(ahead)))
    return cases
