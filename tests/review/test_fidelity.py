"""The replay follows the hospital's habits, and says so when it cannot."""

from dataclasses import replace
from datetime import timedelta

import pytest

from sdssp.common.cores import Cores
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.habits import Habit, Habits, Kind, Scope
from sdssp.hospital.policy import Goal
from sdssp.hospital.records import Imports
from sdssp.hospital.room import Room, RoomSetup
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.reports.blocks.verdict import answer
from sdssp.reports.json.review import review_json
from sdssp.review.calibration import statements
from sdssp.review.fidelity import Fidelity
from sdssp.review.outcomes import Replay
from sdssp.review.period import Period
from sdssp.review.replay import replay_date
from sdssp.review.review import review
from sdssp.review.tuning import climb, release_dates
from sdssp.scheduling.release import Releases
from tests.hospitals import CLOSES, FRIDAY, MONDAY, OPENS, block, case
from tests.review.pasts import past_of, two_rooms

FRIDAYS = [FRIDAY - timedelta(weeks=week) for week in range(6, 0, -1)]
PERIOD = Period(FRIDAYS[0], FRIDAYS[-1])
TIMED = Vocabulary(has_start_times=True)
TWO_ROOMS = [block("OR 1", "S1"), block("OR 2", "S1")]
OVERLAP = Habits(learned=(Habit(Kind.OVERLAP, 30, Scope(surgeon="S1")),))


def weekly(places, surgeon="S1", minutes=90):
    """The same cases on each Friday, booked in this order. A place is a room and minutes after opening."""
    cases = []
    for day in FRIDAYS:
        for turn, (room, after) in enumerate(places):
            place = {"room": room, "start": None if after is None else OPENS + after}
            name, booked = f"{surgeon} {day} {turn}", day - timedelta(10)
            cases.append(case(name, "Hips", minutes, day, surgeon=surgeon, booked_on=booked, **place))
    return cases


def places(blocks, cases, **setup):
    """The room and the minutes after opening of each case that the replay places on the first Friday."""
    replay = Replay(past_of(blocks, cases, vocabulary=TIMED, **setup), PERIOD, Demand())
    hospital = replay.hospital
    replayed = replay_date(replay.dates[0], hospital, Releases(hospital, Demand()), replay.overrun)
    found = sorted(replayed.surgery_day.assignments(), key=lambda assignment: assignment.case.case_id)
    return [(room, start - OPENS) for _, room, start in found]


ALTERNATING = [(f"OR {1 + turn % 2}", 60 * turn) for turn in range(7)]


def test_a_surgeon_who_runs_two_rooms_alternates_between_them():
    assert places(TWO_ROOMS, weekly([("", None)] * 7), habits=OVERLAP) == ALTERNATING


def test_a_case_takes_its_real_place_in_its_own_block_but_a_guest_does_not():
    blocks = [block("OR 1", "S1"), block("OR 2", NOBODY)]
    cases = weekly([("OR 1", 240), ("OR 1", 250)]) + weekly([("OR 2", 240)], "S2")
    assert places(blocks, cases) == [("OR 1", 240), ("OR 1", 0), ("OR 2", 0)]


def test_a_case_stays_at_the_site_of_its_real_room():
    rooms = RoomSetup((Room("OR 1", site="North"), Room("OR 2", site="South")))
    blocks = [block("OR 1", NOBODY), block("OR 2", NOBODY)]
    assert places(blocks, weekly([("OR 2", 0)]), room_setup=rooms) == [("OR 2", 0)]


def test_a_case_from_the_night_before_holds_its_room():
    night = case("night", minutes=600, day=FRIDAYS[0] - timedelta(1), room="OR 1", start=23 * 60)
    found = places([block(owner="S1")], [night, *weekly([("", None)])])
    assert found == [("OR 1", 9 * 60 + 30 - OPENS)]


@pytest.mark.parametrize(("long_lists", "overrun", "unplaced"), [(6, 90, 0), (4, 0, 4)])
def test_a_list_runs_over_on_the_last_day_only_where_that_is_a_habit(long_lists, overrun, unplaced):
    cases = weekly([("OR 1", 120 * turn) for turn in range(5)])
    cases = [case for case in cases if case.start < CLOSES or case.surgery_date in FRIDAYS[:long_lists]]
    past = past_of([block(owner="S1")], cases, vocabulary=TIMED)
    replay = Replay(past, PERIOD, Demand())
    total = replay.run(release_dates(past.hospital)).total
    assert (replay.overrun, total.unplaced) == (overrun, unplaced)
    assert total.days_waited == 8 * long_lists  # it is never planned, so the fifth case waits to the end


def reviewed(blocks, cases, **setup):
    return review(past_of(blocks, cases, vocabulary=TIMED, **setup), PERIOD, Goal())


@pytest.mark.parametrize(
    ("blocks", "real", "cause", "words"),
    [
        (TWO_ROOMS, ALTERNATING, "two_rooms", "runs two rooms"),
        (TWO_ROOMS[:1], [("OR 1", 95 * turn) for turn in range(5)], "turnover", "shorter turnovers"),
        ([block("OR 1", "S1", weekday=0)], [("OR 1", 0)], "no_block", "have no block"),
        (TWO_ROOMS, [("", None)] * 7, "no_room", "gives past cases no room"),
        ([block("OR 1", "S1"), block("OR 2", "S2")], [("OR 2", 0)], "other_blocks", "other blocks"),
    ],
)
def test_an_unfaithful_replay_is_called_so_with_its_likely_cause(blocks, real, cause, words):
    found = reviewed(blocks, weekly(real))
    said = review_json(found)
    assert said["faithful"] is False
    assert [(owner["owner"], owner["cause"]) for owner in said["furthest_off"]] == [("S1", cause)]
    assert "does not match what happened" in answer(found)[0]
    assert "S1" in said["headline"]
    assert words in said["headline"]
    assert "fewer day" not in " ".join(answer(found))


def test_with_the_habit_known_the_same_hospital_is_faithful():
    said = review_json(reviewed(TWO_ROOMS, weekly(ALTERNATING), habits=OVERLAP))
    assert (said["faithful"], said["furthest_off"], said["policies"][0]["unplaced"]) == (True, [], 0)


@pytest.mark.parametrize(
    ("guests", "unplaced", "is_faithful"),
    [(115, 25, True), (85, 0, True), (116, 0, False), (84, 0, False), (100, 26, False)],
)
def test_the_bounds_of_faithful(guests, unplaced, is_faithful):
    assert Fidelity(1000, 100, guests, unplaced).is_faithful == is_faithful


@pytest.mark.parametrize(
    ("first_import", "seen", "days"), [(200, True, 18), (0, True, None), (200, False, None)]
)
def test_the_real_waiting_is_known_only_if_the_queue_was_watched(first_import, seen, days):
    cases = weekly([("OR 1", 0)])
    if seen:
        cases = [case.with_wait(since=case.surgery_date - timedelta(3)) for case in cases]
    imports = Imports(MONDAY, MONDAY - timedelta(first_import), spans=(PERIOD,))
    past = replace(past_of([block(owner=NOBODY)], cases), imports=imports)
    assert review_json(review(past, PERIOD, Goal()))["actual"]["days_waited"] == days


def test_several_cores_give_what_one_gives(monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    past = two_rooms(1, weeks=3)
    period, policies = past.scored_period(None, None), release_dates(past.hospital)
    alone = Replay(past, period, Demand())
    with Cores(2) as cores:
        shared = Replay(past, period, Demand(), cores)
        assert cores.count == 2
        assert climb(shared) == climb(alone)
        assert statements(shared, policies) == statements(alone, policies)
