"""To key in: its order, what its rows say, and what it leaves out."""

from collections import Counter
from itertools import combinations
from random import Random

from sdssp.advice.make_room import make_room, with_advice_taken
from sdssp.advice.worklist import make_worklist
from sdssp.hospital.blocks import NOBODY
from sdssp.reports.json.worklist import worklist_json
from sdssp.reports.today.key_in import key_in_rows, left_out
from sdssp.scheduling.schedule import Schedule
from tests.advice import brute_force as brute
from tests.advice.test_find_time import TIMED, as_case, as_schedule
from tests.hospitals import FRIDAY, MONDAY, OPENS, block, case, schedule

ROOMS = [block("OR 1", NOBODY), block("OR 2", NOBODY)]


def accepted(waiting, room, start):
    return waiting.accepted(FRIDAY, room, OPENS, start, MONDAY)


def steps_of(morning):
    return worklist_json(make_worklist(morning), morning)["key_in_steps"]


def with_cases(morning, changed):
    cases = {case.key: case for case in [*morning.all_cases(), *changed]}
    return Schedule(morning.hospital, morning.demand, cases.values(), morning.today)


def test_keying_in_from_top_to_bottom_never_makes_a_clash():
    seen = Counter()
    for seed in range(200):
        random = Random(seed)
        made_up, weekday = brute.random_hospital(random), random.randint(1, 4)
        booked = brute.random_bookings(random, made_up, weekday, random.randint(5, 10))
        morning = as_schedule(made_up, {weekday: booked})
        things = {thing.name: thing for thing, _, _ in booked}
        for name in ("W1", "W2", "W3"):
            things[name] = brute.random_case(random, name, 7)
            waiting = as_case(made_up, things[name], weekday)
            offers = morning.on(waiting.surgery_date)
            if offer := offers.best(waiting):
                morning = with_cases(morning, [offer.given_to(waiting, MONDAY)])
            elif made := make_room(offers, waiting):
                morning = with_cases(morning, made.decided(MONDAY))

        system = {thing.name: (thing, place, start) for thing, place, start in booked}
        for step in steps_of(morning):
            seen[step["step"]] += 1
            if step["step"] == "take_out":
                del system[step["case_id"]]
                continue
            hours, minutes = map(int, step["start"].split(":"))
            room = brute.Thing(room=step["room"])
            system[step["case_id"]] = things[step["case_id"]], room, 60 * hours + minutes
            assert not any(brute.clash(made_up, *pair) for pair in combinations(system.values(), 2)), seed
        keyed_in = {name: (place.room, start) for name, (_, place, start) in system.items()}
        assert keyed_in == {case.case_id: (case.where, case.when) for case in morning.all_cases()}, seed
    assert min(seen[step] for step in ("book", "move", "take_out")) >= 5, seen


def test_a_swap_takes_one_case_out_first():
    first = accepted(case("A", minutes=400, room="OR 1", start=OPENS), "OR 2", OPENS)
    second = accepted(case("B", minutes=400, room="OR 2", start=OPENS), "OR 1", OPENS)
    steps = steps_of(schedule(ROOMS, [first, second], vocabulary=TIMED))
    assert [(step["step"], step["case_id"], step["room"]) for step in steps] == [
        ("take_out", "B", "OR 2"),
        ("move", "A", "OR 2"),
        ("move", "B", "OR 1"),
    ]


def test_without_start_times_a_move_comes_before_the_case_that_needs_its_minutes():
    move = accepted(case("B", minutes=200, room="OR 1"), "OR 2", None)
    steps = steps_of(schedule(ROOMS, [accepted(case("A", minutes=400), "OR 1", None), move]))
    assert [step["case_id"] for step in steps] == ["B", "A"]


def test_a_case_is_left_out_while_the_move_that_it_needs_cannot_be_made():
    move = accepted(case("B", minutes=400, room="OR 1", start=OPENS), "OR 2", OPENS)
    cases = [move, accepted(case("A"), "OR 1", OPENS), case("NEW", room="OR 2", start=OPENS)]
    key_in = make_worklist(schedule(ROOMS, cases, vocabulary=TIMED)).key_in
    assert (key_in.steps, {case.case_id for case in key_in.in_conflict}) == ([], {"A", "B"})


def test_a_case_that_has_vanished_from_the_export_is_left_out_and_named():
    gone = accepted(case("GONE"), "OR 1", OPENS).with_origin(missing=True)
    key_in = make_worklist(schedule(ROOMS, [gone], vocabulary=TIMED)).key_in
    assert key_in.steps == []
    assert "GONE" in " ".join(left_out(key_in))


def test_a_row_has_the_equipment_the_caution_and_the_times_to_check():
    cases = [
        accepted(case(surgeon="S1", needs=("robot",)), "OR 1", None),
        case("B", room="OR 2", surgeon="S1").with_origin(minutes_assumed=True),
    ]
    morning = schedule(ROOMS, cases)
    (row,) = key_in_rows(make_worklist(morning).key_in, morning.hospital)
    assert row["Equipment"] == "robot"
    assert "OR 2" in row["Note"] and "check the times" in row["Note"]
    assert "case B" in row["Caution"]


def test_an_accepted_case_moves_to_make_room_and_goes_back_on_undo():
    in_the_way = accepted(case("A", minutes=120), "OR 1", OPENS)
    long = case("W", minutes=420)
    cases = [in_the_way, case("B", minutes=120, room="OR 2", start=OPENS + 180, time_in=OPENS), long]
    made = make_room(with_advice_taken(schedule(ROOMS, cases, vocabulary=TIMED), FRIDAY), long)
    moved, placed = made.decided(MONDAY)
    assert (moved.case_id, moved.where, placed.where) == ("A", "OR 2", "OR 1")
    assert moved.undone() == in_the_way
