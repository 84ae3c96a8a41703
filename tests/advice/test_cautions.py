"""Advice that rests on a doubt says so, ranks behind sure advice, and is never accepted unseen."""

from datetime import date, timedelta

import pytest

from sdssp.actions.cases import add_case
from sdssp.actions.context import Outdated
from sdssp.actions.decisions import accept
from sdssp.actions.finding import TimeWanted, find_time
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.advice.find_time import search
from sdssp.advice.make_room import make_room
from sdssp.advice.worklist import make_worklist
from sdssp.hospital.answers import Answers
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.doubt import Doubt, DoubtKind
from sdssp.intake.export.export import Export
from sdssp.reports.json.worklist import worklist_json
from sdssp.scheduling.schedule import Schedule
from tests.advice.test_find_time import TIMED
from tests.hospitals import FRIDAY, MONDAY, OPENS, THURSDAY, TUESDAY, block, case, context, schedule, stored

ONE_ROOM = [block("OR 1", NOBODY)]
TWO_ROOMS = [*ONE_ROOM, block("OR 2", NOBODY)]
NEXT_FRIDAY = FRIDAY + timedelta(7)


def assumed(*arguments, **facts):
    return case(*arguments, **facts).with_origin(minutes_assumed=True)


def morning_of(blocks, cases, doubts=(), **setup):
    plain = schedule(blocks, cases, vocabulary=TIMED, **setup)
    return Schedule(plain.hospital, plain.demand, cases, MONDAY, doubts)


def rows(*arguments, **options):
    morning = morning_of(*arguments, **options)
    return {row["case_id"]: row for row in worklist_json(make_worklist(morning), morning)["cases"]}


@pytest.mark.parametrize(
    ("others", "words"),
    [
        ([assumed("B", room="OR 1", start=OPENS)], "length of case B in OR 1"),
        ([assumed("B", room="Annexe", start=OPENS, surgeon="S1")], "length of case B in Annexe"),
        ([case("B", room="OR 1", start=OPENS).with_origin(missing=True)], "lacks case B"),
        (
            [
                case("B", room="OR 1", start=OPENS),
                case("B", day=THURSDAY, room="OR 1", is_second_booking=True, own_key="2"),
            ],
            "two bookings of case B",
        ),
    ],
)
def test_a_place_beside_a_doubtful_case_names_it(others, words):
    cases = [*others, case(surgeon="S1")]
    (caution,) = rows(ONE_ROOM, cases)["W1"]["cautions"]
    assert words in caution and "Check" in caution
    assert make_worklist(morning_of(ONE_ROOM, cases)).to_accept == []


@pytest.mark.parametrize(
    ("kind", "room", "words"),
    [
        (DoubtKind.NO_ZONE, "", "zone"),
        (DoubtKind.UNKNOWN_ROOM, "Annexe", "Annexe"),
        (DoubtKind.UNREADABLE_ROW, "OR 1", "could not be read"),
        (DoubtKind.NOT_EXPORTED, "", "does not reach Fri 6 Mar"),
        (DoubtKind.MISSING, "", "filtered"),
    ],
)
def test_a_doubt_about_a_date_cautions_that_date_alone(kind, room, words):
    blocks, cases = [*ONE_ROOM, block("OR 1", NOBODY, 3)], [case(), case("W2", day=THURSDAY)]
    found = rows(blocks, cases, [Doubt(kind, FRIDAY, date.max, room)])
    assert words in found["W1"]["cautions"][0]
    assert found["W2"]["cautions"] == []


def test_a_sure_room_is_advised_and_found_before_a_doubtful_one():
    booked = [assumed("B", room="OR 1", start=OPENS)]
    row = rows(TWO_ROOMS, [*booked, case()])["W1"]
    assert (row["room"], row["cautions"]) == ("OR 2", [])
    found = search(morning_of(TWO_ROOMS, booked), case(""), FRIDAY, FRIDAY)
    assert [(offer.block.room, bool(offer.cautions)) for offer in found.options] == [
        ("OR 2", False),
        ("OR 1", True),
    ]
    assert "'B'" not in repr(found)


def test_sure_open_time_comes_before_a_doubtful_own_block():
    blocks = [block("OR 1", "Urology"), block("OR 2", NOBODY)]
    assert rows(blocks, [assumed("B", room="OR 1", start=OPENS), case()])["W1"]["room"] == "OR 2"


def test_a_start_before_a_case_of_assumed_length_is_sure():
    row = rows(ONE_ROOM, [assumed("B", room="OR 1", start=OPENS + 270), case()])["W1"]
    assert (row["start"], row["cautions"]) == ("07:30", [])


def test_a_waiting_case_of_assumed_length_is_listed_after_sure_advice_and_cautions_what_follows_it():
    found = rows(TWO_ROOMS, [assumed("W1"), case("W2", minutes=450), case("W3")])
    assert [(name, len(row["cautions"])) for name, row in found.items()] == [("W2", 0), ("W1", 1), ("W3", 1)]


def test_an_export_without_lengths_cautions_no_case():
    columns = Answers(columns={"case_id": "Case"})
    cases = [assumed("B", room="OR 1", start=OPENS), assumed("W1")]
    assert rows(ONE_ROOM, cases, export=columns)["W1"]["cautions"] == []


def test_an_unknown_priority_cautions_only_the_case_that_it_may_have_cost_a_room():
    doubts = [Doubt(DoubtKind.UNKNOWN_PRIORITY, FRIDAY, FRIDAY, "", name, name) for name in ("W1", "W3")]
    found = rows(ONE_ROOM, [case(name, minutes=200) for name in ("W1", "W2", "W3")], doubts)
    assert [len(row["cautions"]) for row in found.values()] == [0, 0, 1]
    assert "priority" in found["W3"]["cautions"][0]


def test_a_second_surgeon_is_busy_too():
    booked = case("B", minutes=200, room="OR 1", start=OPENS, surgeon="S1", other_surgeons=("S2",))
    for surgeons in ({"surgeon": "S2"}, {"surgeon": "S3", "other_surgeons": ("S1",)}):
        assert rows([block("OR 2", NOBODY)], [booked, case(**surgeons)])["W1"]["start"] >= "10:50"


def test_a_vanished_request_takes_no_room():
    found = rows(ONE_ROOM, [case("G", minutes=400).with_origin(missing=True), case("W1", minutes=400)])
    assert (found["G"]["action"], found["W1"]["action"], found["W1"]["cautions"]) == ("hold", "place", [])


def test_no_room_says_when_only_a_missing_case_is_in_the_way():
    gone = case("B", minutes=400, room="OR 1", start=OPENS).with_origin(missing=True)
    found = rows(ONE_ROOM, [gone, case(), case("LONG", minutes=600)])
    assert "lacks case B" in found["W1"]["cautions"][0]
    assert found["LONG"]["cautions"] == []


def test_nearest_dates_beyond_the_export_come_last_and_say_so():
    full = case("B", minutes=450, room="OR 1", start=OPENS)
    beyond = [Doubt(DoubtKind.NOT_EXPORTED, FRIDAY + timedelta(1), date.max)]
    assert "does not reach Fri 13 Mar" in rows(ONE_ROOM, [full, case()], beyond)["W1"]["cautions"][0]
    row = rows([*ONE_ROOM, block("OR 1", NOBODY, 1)], [full, case()], beyond)["W1"]
    assert "Tue 3 Mar" in row["reason"] and "10 Mar" not in row["reason"] and not row["cautions"]


def test_make_room_prefers_a_sure_move():
    short = case("B1", minutes=120, room="OR 1", start=OPENS + 180)
    blocks = [*ONE_ROOM, block("OR 2", NOBODY, end=OPENS + 400), block("OR 3", NOBODY, end=OPENS + 300)]
    cases = [short, assumed("B2", room="OR 2", start=OPENS)]
    made = make_room(morning_of(blocks, cases).on(FRIDAY), case(minutes=420))
    assert (made.moves[0].offer.block.room, made.cautions) == ("OR 3", ())
    made = make_room(morning_of(blocks[:2], cases).on(FRIDAY), case(minutes=420))
    assert [doubt.case_id for doubt in made.cautions] == ["B2"]


def test_a_doubt_that_arises_after_the_list_was_shown_stops_the_accept():
    booked = case("B", room="OR 1", start=OPENS)
    manager = stored(ONE_ROOM, [booked, case()])
    seen = read_morning(manager).worklist.to_accept
    import_export(manager, Export([case()]))
    with pytest.raises(Outdated, match="doubt"):
        accept(manager, seen)
    morning = read_morning(manager)
    assert b"lacks case B" in morning.huddle_sheet()
    accept(manager, morning.worklist.having("place"))
    assert read_morning(manager).worklist.key_in.steps[0].cautions


def test_find_time_says_that_cases_are_missing():
    manager = stored(ONE_ROOM, [case("B", day=THURSDAY, room="OR 1"), case("C", day=TUESDAY), case()])
    import_export(manager, Export([case("C", day=TUESDAY), case()]))
    answer = find_time(manager, TimeWanted(60, service="Urology", first=NEXT_FRIDAY, last=NEXT_FRIDAY))
    assert any("Missing from the last export: 1 case" in line for line in answer.warnings)


def test_a_waiting_case_whose_date_passes_is_named():
    manager = stored(ONE_ROOM, [case("OLD", day=MONDAY - timedelta(3)), case("W2")])
    add_case(manager, case(day=TUESDAY))
    (alert,) = read_morning(context(today=THURSDAY)).alerts
    assert "W1" in alert and "OLD" not in alert
