"""Which places are on offer."""

from sdssp.hospital.habits import Habit, Habits, Kind, Scope
from tests.hospitals import FRIDAY, MONDAY, block, case, demand, schedule


def test_each_of_an_owners_rooms_is_judged_with_its_own_turnover():
    habits = Habits(entered=(Habit(Kind.TURNOVER, 330, Scope(room="OR 2")),))
    blocks, waiting, offered = [block("OR 1"), block("OR 2")], case(), set()
    for rate in range(8):
        offers = schedule(blocks, [], [demand([rate])], MONDAY, habits=habits).on(FRIDAY)
        by_verdict = {offer.block.room for offer in offers.every(waiting) if offer.offered}
        assert {place.time.block.room for place in offers.ranked(waiting, offered_only=True)} == by_verdict
        offered.add(len(by_verdict))
    assert offered == {0, 1, 2}
