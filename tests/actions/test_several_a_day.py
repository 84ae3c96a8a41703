"""Exports that come every few minutes."""

from datetime import timedelta

from sdssp.actions.morning import read_past_queue
from sdssp.hospital.events import booking_day
from tests.hospitals import FRIDAY, MONDAY, TUESDAY, block, booked, case, context, send, stored


def stored_case(case_id):
    with context().database.reading() as records:
        (found,) = records.cases_named([case_id])
        return found, records.events_of(found.key)


def test_what_a_later_export_of_the_day_shows_happened_on_that_day():
    waiting = [case(name, booked_on=None) for name in "ABC"]
    stored([block()], waiting)
    send([waiting[0]._replace(cancelled=True), *waiting[1:]], TUESDAY)
    cancelled = [one._replace(cancelled=True) for one in waiting[:2]]
    send([*cancelled, waiting[2], case("D", booked_on=None)], TUESDAY)
    assert [stored_case(name)[1][0].on for name in "AB"] == [MONDAY, TUESDAY]
    assert booking_day(stored_case("D")[0]) == TUESDAY
    assert stored_case("D")[0].requested_on == TUESDAY
    assert [one.case_id for one in read_past_queue(context(today=TUESDAY), TUESDAY)] == ["B", "C"]


def test_an_export_of_the_near_dates_is_not_older_than_one_with_a_later_booking_beyond_them():
    near = booked(3)
    far = [case(f"F{weeks}", day=FRIDAY + timedelta(weeks=weeks), booked_on=MONDAY) for weeks in range(1, 6)]
    stored([block()], [*near, *far])
    assert len(send([near[0]._replace(minutes=60), *near[1:]]).merge.changed) == 1
