"""Surgeons, equipment, the choice among feasible places, and the cause when there is none."""

from datetime import date

import pytest

from sdssp.advice.worklist import make_worklist
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.surgeons import Surgeon, WeeklyTime
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.reports.today.worklist import ask_message, headline, reason, summary
from sdssp.scheduling.release import Why
from tests.hospitals import (
    CLOSES,
    FRIDAY,
    MONDAY,
    OPENS,
    WEDNESDAY,
    advice,
    block,
    case,
    demand,
    explained,
    hospital_of,
    refusal,
    schedule,
)

NOON = 12 * 60
TIMED = Vocabulary(has_start_times=True, rooms={"MRI": "other"})
OPEN = [block(f"OR {number}", NOBODY) for number in (1, 2, 3)]
ROBOT = {"OR 1": ("Robot",)}


def assigned(blocks, cases, *more, **setup):
    given = advice(blocks, cases, *more, **{"vocabulary": TIMED} | setup)
    return {name: each.room and (each.room, each.offer.start) for name, each in given.items()}


def test_a_surgeon_is_in_one_case_at_a_time_and_follows_on():
    cases = [case(name, minutes=200, surgeon="S1") for name in "ABC"]
    assert assigned(OPEN, cases) == {"A": ("OR 1", OPENS), "B": ("OR 1", OPENS + 230), "C": None}


def test_a_case_outside_the_block_schedule_keeps_its_surgeon_busy():
    cases = [case("B", minutes=240, room="MRI", start=OPENS, surgeon="S1"), case(surgeon="s-1")]
    assert assigned(OPEN, cases)["W1"][1] >= OPENS + 240


@pytest.mark.parametrize(("overlap", "fits"), [(29, False), (30, True)])
def test_a_surgeons_cases_may_overlap_by_their_allowance(overlap, fits):
    cases = [case("B", minutes=390, room="OR 1", start=OPENS, surgeon="S1"), case(surgeon="S1")]
    assert bool(assigned(OPEN, cases, surgeons=(Surgeon("S1", overlap=overlap),))["W1"]) == fits


def test_a_morning_clinic_moves_the_start_to_the_afternoon():
    surgeon = Surgeon("S1", unavailable=(WeeklyTime(4, 0, NOON),))
    assert assigned(OPEN, [case(surgeon="S1")], surgeons=(surgeon,))["W1"][1] >= NOON


def test_without_start_times_a_surgeons_minutes_must_fit_the_day():
    given = advice(OPEN, [case(name, minutes=200, surgeon="S1") for name in "ABC"])
    assert [each.action for each in given.values()] == ["place", "place", "no_room"]


def test_own_blocks_are_the_surgeons_then_the_groups_then_the_services():
    blocks = [block("OR 1", "Urology"), block("OR 2", "Stone Group"), block("OR 3", "S1")]
    surgeons = (Surgeon("S1", group="stone group"), Surgeon("S2", group="Stone Group"))
    cases = [case(code, surgeon=code) for code in ("S1", "S2", "S3")]
    rooms = {name: position[0] for name, position in assigned(blocks, cases, surgeons=surgeons).items()}
    assert rooms == {"S1": "OR 3", "S2": "OR 2", "S3": "OR 1"}


def test_the_robot_goes_to_the_case_that_needs_it_and_last_to_others():
    cases = [case("A"), case("B", needs=("robot",))]
    assert assigned(OPEN, cases, room_features=ROBOT) == {"A": ("OR 2", OPENS), "B": ("OR 1", OPENS)}


def test_an_earlier_case_makes_way_but_never_loses_its_place():
    blocks = [block("OR 1", NOBODY, end=OPENS + 240), block("OR 2", NOBODY, end=OPENS + 300)]
    cases = [case("A", minutes=90), case("B", minutes=150), case("C", minutes=210), case("D", minutes=15)]
    given = advice(blocks, cases, vocabulary=TIMED)
    assert [each.room for each in given.values()] == ["OR 2", "OR 2", "OR 1", None]
    assert "left for a case that has no other" in reason(given["A"], MONDAY)


def test_a_sure_place_is_not_swapped_for_one_that_must_be_asked_for():
    blocks, cases = (
        [block("OR 1", NOBODY), block("OR 2")],
        [case("A", minutes=400), case("B", needs=("robot",))],
    )
    surgeon = {
        "room_features": {"OR 1": ("robot",), "OR 2": ("robot",)},
        "room_limits": {"OR 2": ("Urology",)},
    }
    cases[1] = cases[1]._replace(service="Eyes")
    assert [
        position and position[0] for position in assigned(blocks, cases, [demand([0])], **surgeon).values()
    ] == [
        "OR 1",
        None,
    ]
    unasked = assigned(blocks, cases, [demand([0])], not_asked=("cardiac",), **surgeon)
    assert [position[0] for position in unasked.values()] == ["OR 2", "OR 1"]


def test_before_the_release_day_a_guest_goes_last_and_the_owner_is_asked():
    worklist = make_worklist(schedule([block()], [case(minutes=120)], [demand([0])], vocabulary=TIMED))
    (given,) = worklist.advice
    assert (given.action, given.ask, given.offer.start, worklist.to_accept) == (
        "place",
        "Cardiac",
        CLOSES - 150,
        [],
    )
    assert headline(given).startswith(
        "Ask Cardiac to release 13:00 to 15:30 in OR 1 on Fri 6 Mar, for case W1"
    )
    assert summary(worklist) == "1 case is waiting: ask first for 1."
    assert "The time is yours until Wed 4 Mar." in ask_message(given.offer, hospital_of())
    released = advice([block()], [case()], [demand([0])], WEDNESDAY, vocabulary=TIMED)["W1"]
    assert (released.ask, released.offer.start) == (None, OPENS)


def test_a_no_closes_the_block_to_guests_until_its_release_day():
    cases, kept = [case(), case("own", "Cardiac")], (refusal(),)
    given = advice([block()], cases, [demand([0])], asks=kept)
    assert (given["own"].room, given["W1"].why, given["W1"].opens_on) == ("OR 1", Why.REFUSED, WEDNESDAY)
    assert advice([block()], cases, [demand([0])], WEDNESDAY, asks=kept)["W1"].room == "OR 1"


@pytest.mark.parametrize(
    ("others", "setup", "cause"),
    [
        ([], {"holidays": (FRIDAY,)}, "That date is a holiday."),
        ([], {"surgeons": (Surgeon("S1", away=((FRIDAY, date(2027, 1, 1)),)),)}, "S1 is away"),
        ([], {"surgeons": (Surgeon("S1", unavailable=(WeeklyTime(4),)),)}, "S1 is not available on Fridays"),
        ([], {"room_features": {"OR 1": ("pump",)}}, "No room with robot is open"),
        ([], {"room_limits": {"OR 1": ("Eyes",)}}, "No suitable room takes Urology"),
        ([case("B", minutes=400, room="OR 1", start=OPENS)], {}, "The only room with robot, OR 1, is taken"),
        ([case("B", minutes=420, room="OR 2", start=OPENS, surgeon="S1")], {}, "S1's day is full"),
    ],
)
def test_no_room_gives_its_cause(others, setup, cause):
    cases = [*others, case(surgeon="S1", needs=("robot",))]
    given = advice(OPEN, cases, **{"vocabulary": TIMED, "room_features": ROBOT} | setup)["W1"]
    assert given.action == "no_room"
    assert explained(given).startswith(cause)


def at(name, room, start, minutes=90, **more):
    return case(name, minutes=minutes, room=room, start=start, **more)


@pytest.mark.parametrize(
    ("cases", "kinds"),
    [
        ([at("A", "OR 1", OPENS), at("B", "OR 1", OPENS + 89)], ["room_taken"]),
        ([at("A", "OR 1", OPENS), at("B", "OR 1", OPENS)], ["room_taken"]),
        ([at("A", "OR 1", OPENS), at("B", "OR 1", OPENS + 90), at("C", "OR 1", CLOSES - 10)], []),
        ([at("A", "OR 1", None, 300), at("B", "OR 1", None, 300)], ["room_full"]),
        ([at("A", "OR 1", None, 240), at("B", "OR 1", None, 240), at("C", "OR 2", None, 600)], []),
        ([at("A", "OR 1", OPENS, surgeon="S1"), at("B", "MRI", OPENS + 60, surgeon="S1")], ["surgeon_busy"]),
        ([at(name, f"OR {name}", None, 300, surgeon="S1") for name in "12"], ["surgeons_day_full"]),
        ([at(f"C{number}", "OR 1", OPENS) for number in range(101)], ["room_full"]),
        ([at("A", "OR 2", OPENS, needs=("robot",))], ["equipment"]),
        ([at("A", "OR 9", OPENS), at("B", "OR 1", 20 * 60)], ["no_block", "unknown_room"]),
    ],
)
def test_booked_cases_that_break_the_rules_are_conflicts(cases, kinds):
    worklist = make_worklist(schedule(OPEN, cases, vocabulary=TIMED, room_features=ROBOT))
    assert [conflict.fault.obstacle.value for conflict in worklist.conflicts] == kinds


def test_an_overrun_takes_no_time_from_the_cases_without_a_start():
    cases = [case("B", minutes=400, room="OR 1", start=CLOSES - 60), case("C", minutes=200, room="OR 1")]
    assert make_worklist(schedule(OPEN, cases, vocabulary=TIMED)).conflicts == []
    cases.append(case("D", minutes=221, room="OR 1"))
    found = make_worklist(schedule(OPEN, cases, vocabulary=TIMED)).conflicts
    assert [conflict.fault.obstacle.value for conflict in found] == ["room_full"]
