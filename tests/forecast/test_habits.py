"""Learning the hospital's habits, from histories that were made with known ones."""

from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from sdssp.forecast.habits.in_force import corrected
from sdssp.forecast.habits.learn import learn_habits
from sdssp.hospital.case import TO_FOLLOW
from sdssp.hospital.habits import Habit, Kind, Scope
from sdssp.hospital.room import Room, RoomSetup
from sdssp.hospital.surgeons import Surgeon
from sdssp.hospital.vocabulary import Vocabulary
from tests.hospitals import CLOSES, MONDAY, OPENS, block, case, hospital_of

ROOMS = ["OR 1", "OR 2", "OR 3"]
PAST = [day for day in (MONDAY - timedelta(back) for back in range(154, 0, -1)) if day.weekday() < 5]


def lists(room, gap=30, real_gap=None, service="General", to_the_end=False, days=PAST):
    """Full lists, `gap` apart. One case in eight has been cancelled, which leaves a longer gap."""
    random = Random(room + service)
    for day in days:
        start = time_in = OPENS
        while True:
            minutes = random.randrange(30, 100, 5)
            if start + minutes + (0 if to_the_end else gap) > CLOSES:
                break
            booked = case(f"{room} {day} {start}", service, minutes, day, room=room, start=start)
            booked = booked._replace(surgeon=room, cancelled=random.random() < 1 / 8, booked_on=None)
            if real_gap and not booked.cancelled:
                booked = booked._replace(time_in=time_in, time_out=time_in + minutes)
                time_in += minutes + real_gap + random.randint(-6, 6)
            yield booked
            start += minutes + gap


def learned(*histories, **setup):
    hospital = hospital_of([block(room, "", weekday) for room in ROOMS for weekday in range(5)], **setup)
    cases = [booked for history in histories for booked in history]
    return replace(hospital, habits=learn_habits(hospital, cases, MONDAY))


@pytest.mark.parametrize(
    ("gap", "real_gap", "turnover"),
    [(20, None, 20), (45, 20, 45), (5, None, 10), (0, 25, 25), (0, 7, 10), (0, None, 30)],
)
def test_the_turnover_is_the_booked_gap_or_else_the_real_one(gap, real_gap, turnover):
    assert learned(lists("OR 1", gap, real_gap)).turnover_in("OR 1") == turnover


def test_real_gaps_count_where_starts_are_not_given_or_minutes_include_turnover():
    untimed = [booked._replace(start=None) for booked in lists("OR 1", 45, 20)]
    assert learned(untimed).turnover_in("OR 1") == 20
    hospital = learned(lists("OR 1", 45, 20), vocabulary=Vocabulary(includes_turnover=True))
    assert (hospital.turnover_in("OR 1"), hospital.added_turnover(case(), "OR 1")) == (20, 0)


def test_too_little_history_leaves_the_defaults():
    hospital = learned(lists("OR 1", 15, to_the_end=True, days=PAST[:3]))
    assert (hospital.habits.learned, hospital.turnover_in("OR 1")) == ((), 30)


def test_each_site_has_its_own_turnover_and_block_end():
    rooms = RoomSetup(tuple(Room(room, site="Day" if room == "OR 3" else "Main") for room in ROOMS))
    hospital = learned(lists("OR 1", 35), lists("OR 3", 15, to_the_end=True), room_setup=rooms)
    assert [hospital.turnover_in(room) for room in ROOMS] == [35, 35, 15]
    assert [hospital.runs_to_the_end(room) for room in ROOMS] == [False, False, True]


def test_only_a_room_or_a_service_that_clearly_differs_gets_its_own():
    cardiac = lists("OR 1", 50, service="Cardiac", days=PAST[:15])
    hospital = learned(
        cardiac, lists("OR 1", days=PAST[15:]), lists("OR 2"), lists("OR 3", 15, days=PAST[:20])
    )
    turnovers = {habit.scope: habit.value for habit in hospital.habits.learned if habit.kind == Kind.TURNOVER}
    assert turnovers == {Scope(): 30, Scope(service="Cardiac"): 50, Scope(room="OR 3"): 15}


@pytest.mark.parametrize(("dates", "overlap"), [(30, 25), (4, 0), (8, 0)])
def test_an_overlap_is_learned_only_if_it_is_regular(dates, overlap):
    first = [case(f"A{day}", day=day, room="OR 1", start=480, surgeon="S1") for day in PAST]
    second = [case(f"B{day}", day=day, room="OR 2", start=545, surgeon="S1") for day in PAST[:dates]]
    assert learned(first, second).overlap_of("s1") == overlap
    assert learned(first, second, surgeons=(Surgeon("S1", overlap=10),)).overlap_of("S1") == 10


def test_a_repeated_start_is_a_list_only_in_the_rooms_where_most_dates_have_one():
    repeating = [booked._replace(start=OPENS) for booked in lists("OR 1", 0, 20)]
    slips = [case(f"S{day}", day=day, room="OR 2", start=OPENS) for day in PAST[:10]]
    hospital = learned(repeating, lists("OR 2", 20), slips, lists("OR 3", 20))
    assert [hospital.repeats_starts(room) for room in ROOMS] == [True, False, False]
    assert hospital.turnover_in("OR 1") == 20


def test_the_end_of_a_list_to_follow_is_judged_with_the_learned_turnover():
    full = [booked._replace(cancelled=False) for booked in lists("OR 1", 15, 15, to_the_end=True)]
    words = [
        booked._replace(start=None, follows=TO_FOLLOW) if booked.start > OPENS else booked for booked in full
    ]
    hospital = learned(words)
    assert (hospital.turnover_in("OR 1"), hospital.runs_to_the_end("OR 1")) == (15, True)


def test_a_date_with_only_emergencies_is_offered_as_closed_but_does_not_count():
    holiday = PAST[22]
    others = [day for day in PAST if day != holiday]
    emergencies = [case(f"E{number}", day=holiday, room="OR 1", booked_on=holiday) for number in range(4)]
    hospital = learned(emergencies, *(lists(room, days=others) for room in ROOMS))
    assert hospital.habits.closed_dates == (holiday,)
    assert hospital.blocks_on(holiday)


def test_a_hole_in_the_records_is_not_offered_as_closed():
    assert not learned(*(lists(room, days=PAST[:20] + PAST[35:]) for room in ROOMS)).habits.closed_dates


def test_what_a_person_entered_wins_and_outlasts_learning_again():
    history = [*lists("OR 1"), *lists("OR 2"), *lists("OR 3", 15, days=PAST[:20])]
    hospital = corrected(
        learned(history), [Habit(Kind.TURNOVER, 15, Scope(room="OR 3")), Habit(Kind.TURNOVER, 40)]
    )
    hospital = replace(hospital, habits=learn_habits(hospital, history, MONDAY))
    assert [hospital.turnover_in(room) for room in ROOMS] == [40, 40, 15]
