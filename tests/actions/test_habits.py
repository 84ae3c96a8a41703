"""Lists and habits in the stored hospital."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest

from sdssp.actions.cases import change_case, find_case
from sdssp.actions.habits import learn_again
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import change_setup, read_setup, save_blocks
from sdssp.common.clock import clock
from sdssp.hospital.habits import Habit, Habits, Kind
from sdssp.hospital.room import Room, RoomSetup
from sdssp.intake.export.export import Export
from sdssp.intake.export.export_file import read_export
from tests.hospitals import CLOSES, FRIDAY, MONDAY, OPENS, advice, block, case, context, schedule, stored
from tests.support import outside_file, sdssp

BLOCKS = [block("OR 1", ""), block("OR 2", "")]
TO_THE_END = Habits(entered=(Habit(Kind.RUNS_TO_THE_END, 1),))


def imported(*starts, habits=None):
    """Cases A, B and so on of 60 minutes in OR 1, with these starts. One after "x" is cancelled."""
    rows = ["case_id,surgery_date,room,start_time,minutes,surgeon,service,status"]
    for name, start in zip("ABCDE", starts, strict=False):
        status = "Cancelled" if start.startswith("x") else "Scheduled"
        rows.append(f"{name},{FRIDAY},OR 1,{start.removeprefix('x')},60,S1,Eyes,{status}")
    manager = context()
    save_blocks(manager, BLOCKS, **({"habits": habits} if habits else {}))
    return import_export(manager, read_export("\n".join(rows).encode()))


def starts():
    cases = [case for case in read_morning(context()).schedule.all_cases() if not case.cancelled]
    return " ".join("none" if case.start is None else clock(case.start) for case in cases)


def past(gap, room="OR 1"):
    """Fridays with four cases, `gap` apart."""
    return [
        case(f"{room} {day} {turn}", "Eyes", 60, day, room=room, start=OPENS + turn * (60 + gap))
        for day in (FRIDAY - timedelta(weeks=week) for week in range(1, 13))
        for turn in range(4)
    ]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (["08:00", "TF", "To Follow", "t/f"], "08:00 09:30 11:00 12:30"),
        (["08:00", "x09:30", "xTF", "TF"], "08:00 09:30"),
        (["x09:00", "TF", "TF"], "09:00 10:30"),
        (["TF", "TF"], "07:30 09:00"),
        (["08:00", "TF", "13:00", "TF"], "08:00 09:30 13:00 14:30"),
        (["TF", "07:30", "TF"], "09:00 07:30 10:30"),
        (["TBD", "TF"], "none none"),
        (["22:00", "TF", "TF"], "22:00 23:30 none"),
    ],
)
def test_cases_to_follow_go_one_after_another(written, expected):
    imported(*written)
    assert starts() == expected
    assert not imported(*written).merge.changed
    change_setup(context(), turnover=20)
    change_setup(context(), turnover=30)
    assert starts() == expected


def test_a_repeated_start_is_a_conflict_unless_it_is_the_habit():
    imported("08:00", "08:00", "13:00", "13:00", habits=Habits(entered=(Habit(Kind.ONE_START, 1),)))
    assert starts() == "08:00 09:30 13:00 14:30"
    change_setup(context(), habits=Habits())
    assert starts() == "08:00 08:00 13:00 13:00"
    assert len(read_morning(context()).worklist.conflicts) == 2


def test_a_corrected_turnover_moves_the_list_as_the_next_import_would():
    imported("08:00", "TF", "TF")
    change_setup(context(), turnover=10)
    assert starts() == "08:00 09:10 10:20"
    assert not imported("08:00", "TF", "TF").merge.changed


def test_a_list_follows_a_change_by_hand():
    imported("08:00", "TF", "TF")
    first = find_case(context(), "A")
    change_case(context(), first, first._replace(minutes=150))
    assert starts() == "08:00 11:00 12:30"
    second = find_case(context(), "B")
    change_case(context(), second, second._replace(cancelled=True))
    assert starts() == "08:00 11:00"
    last = find_case(context(), "C")
    change_case(context(), last, last._replace(start=13 * 60))
    assert starts() == "08:00 13:00"


def test_habits_are_learned_once_and_then_only_on_request():
    manager = stored(BLOCKS, past(20))
    assert read_setup(manager).turnover_in("OR 1") == 20
    assert not import_export(manager, Export(past(45))).has_learned
    assert read_setup(manager).turnover_in("OR 1") == 20
    assert learn_again(manager).turnover_in("OR 1") == 45


def test_a_history_that_comes_after_the_first_export_is_learned_from():
    manager = stored(BLOCKS, [case()])
    assert import_export(manager, Export([*past(20), case()])).has_learned
    assert read_setup(manager).turnover_in("OR 1") == 20


def test_a_hospital_that_never_learned_does_so_at_its_next_import_from_all_that_is_stored():
    manager = stored(BLOCKS, [*past(20), case()])
    change_setup(manager, habits=Habits())  # as an upgrade leaves it
    import_export(manager, Export([case()]))
    assert read_setup(manager).turnover_in("OR 1") == 20


def test_habits_follow_the_sites_when_those_are_given_or_renamed():
    manager = stored(BLOCKS, past(20) + past(45, room="OR 2"))
    for first, second in [("North", "South"), ("Day", "Main")]:
        hospital = change_setup(
            manager, room_setup=RoomSetup((Room("OR 1", site=first), Room("OR 2", site=second)))
        )
        assert [hospital.turnover_in(site=site) for site in (first, second)] == [20, 45]


def test_only_a_rooms_last_block_may_be_run_to_its_end():
    whole_day = case(minutes=CLOSES - OPENS)
    assert advice(BLOCKS, [whole_day])["W1"].action == "no_room"
    assert advice(BLOCKS, [whole_day], habits=TO_THE_END)["W1"].action == "place"
    assert advice(BLOCKS, [whole_day._replace(minutes=481)], habits=TO_THE_END)["W1"].action == "no_room"
    morning = replace(BLOCKS[0], end=720)
    halves = [morning, replace(morning, owner="Urgent", start=720, end=CLOSES)]
    assert advice(halves, [case(minutes=720 - OPENS)], habits=TO_THE_END)["W1"].action == "no_room"


def test_an_evening_case_still_gets_a_turnover_before_it():
    evening = case("B", room="OR 1", start=CLOSES + 10)
    for minutes, action in [(460, "place"), (461, "no_room")]:
        assert advice(BLOCKS[:1], [evening, case(minutes=minutes)], habits=TO_THE_END)["W1"].action == action


@pytest.mark.parametrize("name", ["to_follow", "placeholder_starts"])
def test_a_surgeon_is_busy_until_the_end_of_a_list(name):
    folder = outside_file("habits")
    expected = json.loads((folder / "expected.json").read_text())[name]
    sdssp("setup", folder / name / "blocks.csv")
    first = sdssp("import", folder / name / "cases_1.csv", "--as-of", MONDAY, "--without-turnover")
    worklist = sdssp("worklist", "--date", MONDAY, "--json").json
    assert worklist["cases"][0]["start"] >= expected["not_before"]["W1"]
    assert len(worklist["conflicts"]) == expected["conflicts"]
    assert "What we learned" in first.out


def test_the_command_gives_each_habit_with_its_evidence():
    stored(BLOCKS, past(20))
    result = sdssp("habits", "--learn", "--json").json
    turnover = result["habits"][0]
    assert [turnover[key] for key in ("kind", "value", "source", "seen", "site")] == [
        "turnover",
        20,
        "learned",
        36,
        None,
    ]
    assert "20 minutes" in result["learned"][0]
    assert "site" not in " ".join(result["learned"])


@pytest.mark.parametrize("later", ["TF", "08:00"])
def test_a_list_whose_room_is_written_once_is_not_taken_for_waiting_cases(later):
    rows = ["case_id,surgery_date,room,start_time,minutes,service"]
    for room in ("OR 1", "OR 2"):
        for turn, start in enumerate(["08:00", later, later, "14:00"]):
            rows.append(f"{room}-{turn},{FRIDAY},{'' if turn else room},{start},60,Eyes")
    export = read_export("\n".join(rows).encode())
    assert [case.room for case in export.cases] == ["OR 1"] * 4 + ["OR 2"] * 4


def test_a_guest_is_put_next_on_a_list_and_not_at_the_blocks_end():
    blocks, cases = [block(owner="Eyes")], [case("B", "Eyes", room="OR 1", start=OPENS), case()]
    one_start = Habits(entered=(Habit(Kind.ONE_START, 1),))
    for habits, start in [(Habits(), CLOSES - 120), (one_start, OPENS + 120)]:
        (offer,) = schedule(blocks, cases, habits=habits).on(FRIDAY).every(cases[1])
        assert offer.start == start


@pytest.mark.slow
def test_a_hospital_of_two_sites_needs_nothing_typed():
    folder = outside_file("two_sites")
    sdssp(
        "setup", folder / "blocks.csv", "--surgeons", folder / "surgeons.csv", "--rooms", folder / "rooms.csv"
    )
    sdssp("import", folder / "cases.csv", "--as-of", "2026-12-07", "--priorities", "Urgent,Elective")
    hospital = read_setup(context())
    assert [hospital.turnover_in(room) for room in ("Main 1", "Day 1")] == [30, 15]
    assert all(map(hospital.runs_to_the_end, hospital.rooms))
    assert [hospital.overlap_of(code) for code in ("ORT-1", "ORT-2")] == [30, 0]
    assert sdssp("worklist", "--date", "2026-12-07", "--json").json["conflicts"] == []
