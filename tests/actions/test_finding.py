"""Taking an option, other dates, making room and freed time, through the store and the next import."""

from datetime import date, timedelta

import pytest

import sdssp as api
from sdssp.actions.cases import add_case, change_case, find_case, read_story, settle_duplicate
from sdssp.actions.context import Outdated
from sdssp.actions.decisions import accept, move_to_date, take_room_made, undo
from sdssp.actions.finding import (
    TimeWanted,
    find_time,
    read_usual_cases,
    take_option,
)
from sdssp.actions.imports import import_export
from sdssp.actions.morning import look_back, read_morning
from sdssp.advice.look_back import AdviceResult
from sdssp.advice.make_room import make_room, with_advice_taken
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import NOBODY
from sdssp.intake.export.export import Export
from sdssp.reports.json.worklist import worklist_json
from sdssp.reports.today.alerts import freed_sentence
from sdssp.reports.today.key_in import key_in_rows
from tests.hospitals import (
    FRIDAY,
    MONDAY,
    OPENS,
    THURSDAY,
    TUESDAY,
    block,
    case,
    context,
    demand,
    everything,
    stored,
)
from tests.support import sdssp

pytestmark = pytest.mark.usefixtures("own_database")
BLOCKS = [block("OR 1", NOBODY, 3), block("OR 1", NOBODY), block("OR 2", NOBODY)]
OWN = case("B1", minutes=270, day=THURSDAY, room="OR 1", start=OPENS, surgeon="S1", procedure="Stone")
ASKED = TimeWanted(150, "s-1", last=THURSDAY)
NEXT_DAY = {"today": TUESDAY}


def morning(**who):
    return read_morning(context(**who))


def next_export(*cases):
    return import_export(context(**NEXT_DAY), Export(list(cases)))


def assignments(day):
    return {
        (it.case.case_id, it.room, it.start)
        for it in morning(**NEXT_DAY).schedule.on(day).surgery_day.assignments()
    }


def taken():
    manager = stored(BLOCKS, [OWN])
    found = find_time(manager, ASKED).found
    return take_option(manager, found.wanted, found.options[0])


def test_searching_stores_nothing_and_the_command_and_the_function_agree():
    stored(BLOCKS, [OWN])
    before = everything()
    printed = sdssp(
        "find", "--surgeon", "S1", "--minutes", 150, "--to", THURSDAY, "--date", MONDAY, "--json"
    ).json
    assert printed["options"] == [
        {
            "date": "2026-03-05",
            "room": "OR 1",
            "start": "12:30",
            "owner": None,
            "ask": None,
            "chance_needed": None,
            "expected_delay_minutes": 0,
            "site": None,
            "released": False,
            "hold_advised": False,
            "takes_advised": 0,
            "cautions": [],
        }
    ]
    assert api.find(surgeon="S1", minutes=150, end=THURSDAY, morning=MONDAY) == printed
    assert api.worklist(morning=MONDAY) == sdssp("worklist", "--date", MONDAY, "--json").json
    assert everything() == before


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"surgeon": " "}, "Give a surgeon or a service"),
        ({"minutes": 0}, "length is out of range"),
        ({"minutes": "long"}, "minutes"),
        ({"needs": {"robot": 1}}, "needs cannot be"),
        ({"start": FRIDAY, "end": THURSDAY}, "before the first"),
        ({"end": MONDAY - timedelta(1)}, "has passed"),
        ({"end": date(2030, 1, 1)}, "too long"),
        ({"priority": "9"}, "is not known"),
    ],
)
def test_a_bad_question_gets_a_message(changes, message):
    stored(BLOCKS, [OWN])
    with pytest.raises(InputError, match=message):
        api.find(**{"surgeon": "S1", "minutes": 60, "morning": MONDAY} | changes)


@pytest.mark.usefixtures("database_url")
def test_a_procedure_suggests_its_median_and_a_viewer_gets_none_from_a_case_or_two():
    past = [
        ("Stone", 60, "S1"),
        ("stone", 80, "s-1"),
        ("Stone", 200, "S1"),
        ("Stent", 45, "S1"),
        ("Stone", 9, "S2"),
    ]
    day = MONDAY - timedelta(3)
    cases = [
        case(f"P{n}", minutes=it[1], day=day, procedure=it[0], surgeon=it[2]) for n, it in enumerate(past)
    ]
    assert [
        (usual_case.procedure, usual_case.minutes)
        for usual_case in read_usual_cases(stored(BLOCKS, cases), "S1")
    ] == [
        ("Stone", 80),
        ("Stent", 45),
    ]
    assert [usual_case.procedure for usual_case in read_usual_cases(context(Role.VIEWER), "S1")] == ["Stone"]


@pytest.mark.parametrize("start", [OPENS, None])
def test_an_option_is_taken_at_the_time_seen_and_only_once(start):
    manager = stored(BLOCKS, [OWN._replace(start=start)])
    found = find_time(manager, TimeWanted(60, service="Urology", first=FRIDAY)).found
    option = found.options[0]
    first = take_option(manager, found.wanted, option)
    assert (first.surgery_date, first.where, first.when) == (FRIDAY, option.block.room, option.start)
    with pytest.raises(Outdated, match="given away"):
        take_option(manager, found.wanted, option)
    assert morning().worklist.to_key_in == [first]


@pytest.mark.parametrize("room", ["OR 1", ""])
@pytest.mark.usefixtures("database_url")
def test_a_taken_option_is_one_case_with_the_exports_before_and_after_the_match_is_confirmed(room):
    typed = taken()
    real = case("R7", minutes=140, day=THURSDAY, room=room, start=750 if room else None, surgeon="S1")
    assert "added by hand" in " ".join(next_export(OWN, real).warnings)
    for is_confirmed in (False, True):
        next_export(OWN, real)
        now = morning(**NEXT_DAY)
        assert assignments(THURSDAY) == {("B1", "OR 1", OPENS), ("R7", "OR 1", 750)}
        assert (now.worklist.advice, now.worklist.conflicts) == ([], [])
        assert [it.case_id for it in now.worklist.to_key_in] == ([] if room else ["R7"])
        assert [(a.case_id, b.case_id) for a, b in now.duplicates] == (
            [] if is_confirmed else [(typed.case_id, "R7")]
        )
        if not is_confirmed:
            settle_duplicate(context(**NEXT_DAY), now.duplicates[0][0], True)
    assert typed.case_id not in [row[0] for row in everything()["cases"]]
    assert [entry.case_id for entry in look_back(context(), 0).trail if entry.action == "took an option"] == [
        "R7"
    ]


def test_two_cases_after_all_each_get_their_own_place_and_are_not_asked_about_again():
    typed, other = taken(), case("R7", minutes=150, day=THURSDAY, surgeon="S1")
    next_export(OWN, other)
    duplicate = morning(**NEXT_DAY).duplicates[0][0]
    settle_duplicate(context(**NEXT_DAY), duplicate, False)
    with pytest.raises(Outdated):
        settle_duplicate(context(**NEXT_DAY), duplicate, True)
    next_export(OWN, other)
    now = morning(**NEXT_DAY)
    assert (now.duplicates, now.worklist.to_key_in) == ([], [typed])
    assert [(it.case.case_id, it.action) for it in now.worklist.advice] == [("R7", "no_room")]


def test_a_case_typed_under_a_like_id_is_matched_and_an_unlike_case_is_not():
    manager = stored(BLOCKS, [OWN])
    add_case(manager, case("w10", room="OR 2", start=OPENS))
    add_case(manager, case("mine", "Eyes"))
    next_export(OWN, case("W10"), case("W11", "Eyes", minutes=200))
    now = morning(**NEXT_DAY)
    assert [(a.case_id, b.case_id) for a, b in now.duplicates] == [("w10", "W10")]
    assert assignments(FRIDAY) == {("W10", "OR 2", OPENS)}
    assert {it.case.case_id for it in now.worklist.advice} == {"mine", "W11"}


FLEXIBLE = case("W1", minutes=300, day=THURSDAY, other_dates=(TUESDAY, FRIDAY))


def moved():
    manager = stored(BLOCKS, [OWN, FLEXIBLE])
    (advice,) = morning().worklist.advice
    return move_to_date(manager, advice, advice.other_dates[0])


def test_the_first_other_date_that_works_is_offered_and_never_the_same_time_twice():
    stored(BLOCKS, [OWN, *(FLEXIBLE._replace(case_id=name) for name in "ABC")])
    now = morning()
    offers = [each["other_dates"] for each in worklist_json(now.worklist, now.schedule)["cases"]]
    assert [[(it["date"], it["room"]) for it in offer] for offer in offers] == [
        [("2026-03-06", "OR 1")],
        [("2026-03-06", "OR 2")],
        [],
    ]
    first, second, _ = now.worklist.advice
    move_to_date(context(), first, first.other_dates[0])
    with pytest.raises(Outdated, match="given away"):
        move_to_date(context(), second, first.other_dates[0])


@pytest.mark.parametrize(
    ("exported", "day", "where", "to_key_in", "overruled"),
    [
        ({}, FRIDAY, "OR 1", True, False),
        ({"minutes": 310}, FRIDAY, "OR 1", True, False),
        ({"surgery_date": FRIDAY}, FRIDAY, "OR 1", True, False),
        ({"surgery_date": FRIDAY, "room": "OR 1", "start": OPENS}, FRIDAY, "OR 1", False, False),
        ({"surgery_date": FRIDAY, "room": "OR 2", "start": OPENS}, FRIDAY, "OR 2", False, True),
        ({"room": "OR 1", "start": 750}, THURSDAY, "OR 1", False, True),
        ({"cancelled": True}, THURSDAY, "", False, True),
    ],
)
def test_the_next_import_settles_another_date(exported, day, where, to_key_in, overruled):
    moved()
    merge = next_export(OWN, FLEXIBLE._replace(**exported)).merge
    worklist, now = morning(**NEXT_DAY).worklist, find_case(context(), "W1")
    assert (now.surgery_date, now.where, worklist.missing) == (day, where, [])
    assert (bool(worklist.to_key_in), bool(worklist.overruled), bool(merge.overruled)) == (
        to_key_in,
        overruled,
        overruled,
    )
    assert ("moved" in [event.kind for event in read_story(context(), now)]) == ("surgery_date" in exported)


def test_another_date_is_on_the_sheet_outlasts_an_edit_and_can_be_undone():
    accepted = moved()
    assert b"Change its date from Thu 5 Mar." in morning().huddle_sheet()
    assert list(look_back(context(), 0).outcomes.values()) == [AdviceResult.TO_KEY_IN]
    undo(context(), [change_case(context(), accepted, accepted._replace(procedure="Stent"))])
    assert [(it.case.surgery_date, it.action) for it in morning().worklist.advice] == [(THURSDAY, "no_room")]


def test_a_case_moves_to_a_date_that_its_advice_named_and_to_no_other():
    stored(BLOCKS, [OWN, FLEXIBLE._replace(other_dates=())])
    now = morning()
    (advice,) = now.worklist.advice
    far = FRIDAY + timedelta(weeks=3)
    assert FRIDAY in advice.nearest_dates and far not in advice.nearest_dates
    with pytest.raises(Outdated):
        move_to_date(context(), advice, with_advice_taken(now.schedule, far).best(advice.case))
    move_to_date(context(), advice, with_advice_taken(now.schedule, FRIDAY).best(advice.case))
    assert [(it.surgery_date, it.decision.asked_date) for it in morning().worklist.to_key_in] == [
        (FRIDAY, THURSDAY)
    ]


def test_typed_other_dates_outlast_an_export_that_has_none():
    plain = FLEXIBLE._replace(other_dates=())
    manager = stored(BLOCKS, [OWN, plain])
    seen = find_case(manager, "W1")
    change_case(manager, seen, seen._replace(other_dates=(FRIDAY,)))
    assert next_export(OWN, plain).merge.unchanged == 2
    assert morning(**NEXT_DAY).worklist.advice[0].other_dates[0].date == FRIDAY


IN_THE_WAY = [case(f"B{n}", minutes=120, room=f"OR {n}", start=OPENS + 180 * (n - 1)) for n in (1, 2)]
LONG = case("W1", minutes=420)


def room_made():
    """B1 goes to OR 2, and keeps its start."""
    stored(BLOCKS, [*IN_THE_WAY, LONG])
    now = morning()
    assert now.worklist.to_accept == []
    return now.worklist.advice[0], make_room(
        with_advice_taken(now.schedule, FRIDAY), now.worklist.advice[0].case
    )


def test_moves_go_to_key_in_and_are_undone_together():
    proposal = room_made()
    before = everything()["cases"]
    _, move = take_room_made(context(), *proposal)
    worklist = morning().worklist
    assert [
        (row["Case"], row["Room"], row["Note"])
        for row in key_in_rows(worklist.key_in, morning().schedule.hospital)
    ] == [
        ("B1", "OR 2", "Move it from OR 1 at 07:30, to make room for case W1."),
        ("W1", "OR 1", ""),
    ]
    assert (worklist.conflicts, worklist.needless_moves) == ([], [])
    undo(context(), [move])
    assert everything()["cases"] == before


def test_no_move_is_taken_if_one_has_become_impossible():
    proposal = room_made()
    add_case(context(), case("N", minutes=30, room="OR 2", start=OPENS))
    before = everything()
    with pytest.raises(Outdated, match="has changed"):
        take_room_made(context(), *proposal)
    assert everything() == before


@pytest.mark.parametrize(
    ("exported", "to_key_in", "overruled", "in_conflict"),
    [
        ({}, ["B1", "W1"], [], []),
        ({"priority": "1"}, ["B1", "W1"], [], []),
        ({"room": "OR 2"}, ["W1"], [], []),
        ({"start": OPENS + 60}, [], ["B1"], ["W1"]),
        ({"room": "", "start": None}, ["W1"], ["B1"], []),
    ],
)
def test_the_next_import_settles_a_move(exported, to_key_in, overruled, in_conflict):
    take_room_made(context(), *room_made())
    merge = next_export(IN_THE_WAY[0]._replace(**exported), IN_THE_WAY[1], LONG).merge
    worklist = morning(**NEXT_DAY).worklist
    lists = worklist.to_key_in, merge.overruled, [conflict.assignment.case for conflict in worklist.conflicts]
    assert [[it.case_id for it in each] for each in lists] == [to_key_in, overruled, in_conflict]


def test_a_move_is_flagged_when_its_time_is_gone_or_its_case_is():
    take_room_made(context(), *room_made())
    next_export(*IN_THE_WAY, LONG._replace(cancelled=True), case("N", room="OR 2", start=OPENS))
    warnings = " ".join(morning(**NEXT_DAY).warnings)
    assert "is to move to OR 2 at 07:30, but OR 2 is overbooked" in warnings
    assert "Case B1 need not move" in warnings


@pytest.mark.parametrize("shown_as", [{}, {"room": "", "start": None}])
def test_a_cancellation_says_what_its_time_could_now_take(shown_as):
    full = [case(f"F{n}", minutes=450, room=f"OR {n}", start=OPENS) for n in (1, 2)]
    others = [
        *full,
        case("SAME", minutes=200, day=THURSDAY),
        case("LATER", minutes=200),
        case("TOO-LONG", minutes=300),
        case("FITTED-BEFORE", minutes=60),
    ]
    stored(BLOCKS, [OWN, *others])
    assert morning().worklist.freed == []
    next_export(OWN._replace(cancelled=True, **shown_as), *others)
    (freed,) = morning(**NEXT_DAY).worklist.freed
    assert [it.case_id for it, _ in freed.takers] == ["SAME", "LATER"]
    assert freed_sentence(freed).startswith(
        "Thu 5 Mar: cancelling case B1 freed 4 h 30 min in OR 1 at 07:30."
    )
    accept(context(**NEXT_DAY), morning(**NEXT_DAY).worklist.to_accept)
    assert [it.case_id for it, _ in morning(**NEXT_DAY).worklist.freed[0].takers] == ["LATER"]
    assert morning(today=THURSDAY).worklist.freed == []


def test_time_that_became_advised_is_taken_only_once_that_has_been_shown():
    manager = stored(BLOCKS, [OWN])
    found = find_time(manager, ASKED).found
    add_case(manager, case("WAITING", minutes=120, day=THURSDAY))
    with pytest.raises(Outdated, match="advised for a waiting case"):
        take_option(manager, found.wanted, found.options[0])
    found = find_time(manager, ASKED).found
    assert "WAITING" not in repr(found)
    take_option(manager, found.wanted, found.options[0])
    assert "1 waiting case" in look_back(context(), 0).trail[0].detail


def test_released_time_can_be_taken_unless_its_owner_has_booked_since():
    manager = stored([block()], [case("B", "Cardiac", 30, room="OR 1", start=OPENS)], THURSDAY)
    with manager.database.writing() as records:
        records.put(Demand(MONDAY, (demand([4]),)))
    question = TimeWanted(60, service="Eyes", first=FRIDAY, last=FRIDAY)
    seen = find_time(manager, question).found
    add_case(manager, case("LATE", "Cardiac", room="OR 1", start=780))
    with pytest.raises(Outdated):
        take_option(manager, seen.wanted, seen.options[0])
    found = find_time(manager, question).found
    assert found.options[0].is_held_by_choice
    assert take_option(manager, found.wanted, found.options[0]).where == "OR 1"
