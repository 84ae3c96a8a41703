"""The rooms that coming dates can spare, and the chance that they are needed after all."""

import math
from dataclasses import replace
from datetime import timedelta

import pytest

from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import NOBODY, URGENT
from sdssp.hospital.doubt import Doubt, DoubtKind
from sdssp.hospital.room import Room, RoomSetup
from sdssp.review.period import Period
from sdssp.review.staffing.spare_check import spare_room_statements
from sdssp.review.staffing.spare_rooms import next_two_weeks
from sdssp.scheduling.schedule import Schedule
from tests.hospitals import FRIDAY, MONDAY, OPENS, block, booked, case, demand
from tests.quiet_hospital import BLOCKS, history
from tests.review.pasts import past_of

FULL = booked(4)
FLOOR = 0.5 / 27  # when none of 26 past dates would have needed the room


def two_weeks(blocks, coming, demands=(), past=None, doubts=(), **setup):
    past = past_of(blocks, history(guests=0) if past is None else past, **setup)
    return next_two_weeks(
        Schedule(past.hospital, Demand(MONDAY, tuple(demands)), coming, MONDAY, doubts), past
    )


def on_friday(*arguments, **options):
    return {spare.room: spare for spare in two_weeks(*arguments, **options).rooms if spare.date == FRIDAY}


def test_an_owners_empty_room_is_needed_with_the_chance_of_another_booking():
    blocks = [block(), block("OR 2", "Eyes")]
    spare = on_friday(blocks, FULL, [demand([5, 0.05, 0, 0.1, 0.05], "Eyes")])["OR 2"]
    assert spare.chance == pytest.approx(1 - math.exp(-0.2) * (1 - FLOOR))
    assert not on_friday(blocks, FULL, [demand([1], "Eyes")])
    assert not on_friday(blocks, FULL)  # its habits are not known


def test_an_owner_with_time_in_another_room_needs_this_one_only_for_more():
    blocks = [block(), block("OR 2")]
    spare = on_friday(blocks, booked(3), [demand([0.5])])["OR 2"]
    assert spare.chance == pytest.approx(1 - math.exp(-0.5) * 1.5 * (1 - FLOOR))


def test_of_two_empty_open_rooms_only_one_is_spare_if_the_queue_fills_the_other():
    assert len(on_friday(BLOCKS, FULL)) == 2
    assert len(on_friday(BLOCKS, FULL, past=history(guests=3))) == 1
    assert not on_friday(BLOCKS, FULL, past=history(guests=6))


def test_requests_that_would_have_come_by_now_are_not_expected_again():
    assert len(on_friday(BLOCKS, FULL, past=history(guests=6, ahead=10))) == 2


def test_after_an_old_export_the_bookings_since_are_still_to_come():
    past = past_of([block(), block("OR 2", "Eyes")], history(guests=0))
    eyes = Demand(MONDAY, (demand([0.2, 0, 0, 0], "Eyes"),))
    spare = next_two_weeks(Schedule(past.hospital, eyes, FULL, FRIDAY - timedelta(1)), past).rooms[0]
    assert spare.chance == pytest.approx(1 - math.exp(-0.2) * (1 - FLOOR))


def test_a_room_is_emptied_by_two_moves_into_one_that_runs_anyway():
    def timed(room, number):
        return [
            case(f"{room}/{place}", room=room, start=OPENS + 120 * place, surgeon=room)
            for place in range(number)
        ]

    spares = on_friday(BLOCKS, [*FULL, *timed("OR 2", 2), *timed("OR 3", 2)])
    (spare,) = spares.values()
    assert {move.offer.block.room for move in spare.moves} == {"OR 2", "OR 3"} - {spare.room}
    assert sorted(move.offer.start for move in spare.moves) == [OPENS + 240, OPENS + 360]
    assert not on_friday(BLOCKS, [*FULL, *timed("OR 2", 2), *timed("OR 3", 3)])


def test_no_case_moves_to_another_site_or_to_a_room_that_lacks_its_needs():
    coming = [*FULL, *booked(1, "OR 2", "Urology"), *booked(3, "OR 3", "Urology")]
    assert "OR 2" in on_friday(BLOCKS, coming)
    sites = RoomSetup((Room("OR 1", site="North"), Room("OR 2", site="North"), Room("OR 3", site="South")))
    assert "OR 2" not in on_friday(BLOCKS, coming, room_setup=sites)
    coming[4] = coming[4]._replace(needs=("robot",))
    assert "OR 2" not in on_friday(BLOCKS, coming, room_features={"OR 2": ("robot",)})


def test_urgent_time_and_a_room_that_todays_advice_fills_are_not_spare():
    assert not on_friday([block(), block("OR 2", URGENT)], FULL)
    assert not on_friday([block(), block("OR 2", NOBODY)], [*FULL, case()])


def test_nothing_is_said_of_a_date_in_doubt_or_without_booking_dates():
    found = two_weeks(BLOCKS, FULL, doubts=[Doubt(DoubtKind.NOT_EXPORTED, FRIDAY, FRIDAY)])
    assert found.doubtful == (FRIDAY,)
    assert {spare.date for spare in found.rooms} == {FRIDAY + timedelta(7)}
    found = two_weeks(BLOCKS, FULL, past=[old._replace(booked_on=None) for old in history()])
    assert (found.rooms, len(found.unknown)) == ((), 2)


def test_the_replay_finds_a_room_needed_on_just_the_date_that_overflows():
    cases = history(guests=3, ahead=1)
    last = cases[0].surgery_date
    cases += [case(f"X{number}", day=last, room="OR 3", booked_on=last - timedelta(1)) for number in range(3)]
    past = past_of(BLOCKS, cases)
    past = replace(past, hospital=replace(past.hospital, horizon=10))
    said = spare_room_statements(past, Period(last - timedelta(weeks=2), last), Demand())
    likely = [statement for statement in said if statement.chance < 0.3]
    assert len({statement.date for statement in likely}) == 3
    assert all(statement.happened == (statement.date == last) for statement in likely)
