"""Real lengths add care to the advice, and never change what fits."""

from datetime import timedelta
from functools import cache

import pytest

from sdssp.advice.day_view import advised_day
from sdssp.advice.find_time import search
from sdssp.advice.worklist import make_worklist
from sdssp.forecast.demand import Demand
from sdssp.forecast.lengths.learning import Timed, learn_lengths
from sdssp.forecast.lengths.model import Booking
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.doubt import DoubtKind
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.reports.today.day_view import day_html, late_rooms
from sdssp.reports.today.worklist import cautions, offer_notes
from sdssp.scheduling.schedule import Schedule
from tests.hospitals import CLOSES, FRIDAY, MONDAY, OPENS, block, case, hospital_of

PACES = {"Slow": 1.5, "Quick": 0.5, "Exact": 1, "Guest": 1}
ONE_ROOM, TWO_ROOMS = [block("OR 1", NOBODY)], [block("OR 1", NOBODY), block("OR 2", NOBODY)]


@cache
def lengths():
    history = []
    for day in range(1, 41):
        for surgeon, pace in PACES.items():
            minutes = 60 * (1 + day % 8)
            booking = Booking(minutes, surgeon, "", "Urology")
            history.append(Timed(MONDAY - timedelta(day), booking, round(minutes * pace)))
    return learn_lengths(history)


def morning(blocks, *cases, has_start_times=True, learned=True):
    hospital = hospital_of(blocks, vocabulary=Vocabulary(has_start_times=has_start_times))
    return Schedule(hospital, Demand(), cases, MONDAY, lengths=lengths() if learned else None)


def advised(*arguments, **options):
    (advice,) = make_worklist(morning(*arguments, **options)).advice
    return advice


def first_in(room, surgeon, minutes, start=OPENS):
    return case(f"{room} {start}", minutes=minutes, surgeon=surgeon, room=room, start=start)


def test_of_equal_rooms_the_one_that_should_start_on_time_is_chosen():
    cases = first_in("OR 1", "Slow", 300), first_in("OR 2", "Exact", 290), case(surgeon="Guest")
    assert advised(TWO_ROOMS, *cases, learned=False).room == "OR 1"
    careful = advised(TWO_ROOMS, *cases)
    assert (careful.room, careful.offer.delay, careful.cautions) == ("OR 2", 0, ())


def test_a_guest_is_not_given_the_time_straight_after_a_case_that_runs_long():
    cases = first_in("OR 1", "Slow", 180), case(surgeon="Guest")
    assert advised(ONE_ROOM, *cases, learned=False).offer.start == OPENS + 210
    assert advised(ONE_ROOM, *cases).offer.start == CLOSES - 120
    found = search(morning(ONE_ROOM, cases[0]), cases[1], FRIDAY, FRIDAY)
    assert found.options[0].start == CLOSES - 120


def test_a_surgeon_still_follows_their_own_case_and_is_told_of_the_delay():
    offer = advised(ONE_ROOM, first_in("OR 1", "Slow", 120), case(surgeon="Slow", minutes=60)).offer
    assert (offer.start, offer.delay) == (OPENS + 150, pytest.approx(60, abs=2))
    assert "1 h late" in offer_notes(offer, hospital_of(ONE_ROOM))[0]


@pytest.mark.parametrize("has_start_times", [True, False])
@pytest.mark.parametrize(("minutes", "until"), [(330, None), (360, "16:30")])
def test_a_place_that_should_end_over_half_an_hour_past_its_block_is_cautioned(
    minutes, until, has_start_times
):
    schedule = morning(ONE_ROOM, case(surgeon="Slow", minutes=minutes), has_start_times=has_start_times)
    worklist = make_worklist(schedule)
    (advice,) = worklist.advice
    assert advice.room == "OR 1"
    assert [(doubt.kind, doubt.detail) for doubt in advice.cautions] == [(DoubtKind.OVERRUN, until)] * bool(
        until
    )
    assert len(worklist.to_accept) == (until is None)
    assert all(until in sentence for sentence in cautions(advice))


def test_a_place_that_should_push_a_later_case_past_the_block_is_cautioned():
    later = first_in("OR 1", "Exact", 180, start=OPENS + 270)
    advice = advised(ONE_ROOM, later, case(surgeon="Slow", minutes=240))
    assert (advice.offer.start, advice.cautions[0].detail) == (OPENS, "17:00")


def test_long_bookings_free_no_time():
    assert advised(ONE_ROOM, first_in("OR 1", "Quick", 400), case(surgeon="Guest")).action == "no_room"
    assert advised(ONE_ROOM, case(surgeon="Quick", minutes=500)).action == "no_room"


def test_the_day_view_says_when_each_room_should_finish():
    cases = [
        first_in("OR 1", "Slow", 240),
        first_in("OR 1", "Exact", 180, start=OPENS + 270),
        first_in("OR 2", "Slow", 60, start=OPENS + 300),  # it waits for its surgeon, who is in OR 1
    ]
    view = advised_day(morning(TWO_ROOMS, *cases), FRIDAY)
    finishes = [OPENS + 360 + 30 + 180, OPENS + 360 + 90]
    assert [room.finish for room in view.rooms] == pytest.approx(finishes, abs=2)
    assert [room.runs_late for room in view.rooms] == [True, False]
    assert "OR 1 at 17:00" in late_rooms(view)
    assert "to 15:00" in day_html(view)
    assert "really" not in day_html(advised_day(morning(TWO_ROOMS, *cases, learned=False), FRIDAY))
