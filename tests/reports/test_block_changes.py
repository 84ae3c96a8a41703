"""Changes of the block schedule, in words."""

from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.reports.allocation.changes import change_in_words
from tests.hospitals import block


def test_a_change_names_its_hours_unless_they_are_the_rooms_whole_day():
    morning, afternoon = block(start=480, end=720), block(owner="Eyes", start=720, end=960)
    change = Reassignment(room="OR 1", weekday=4, weeks=(), start=720, end=960, giver="Eyes", to="Skin")
    assert "12:00–16:00" in change_in_words(change, [morning, afternoon])
    assert "12:00" not in change_in_words(change, [afternoon])
