"""The Find time page, and the worklist's other dates and moves."""

from dataclasses import replace
from datetime import date, timedelta
from urllib.parse import parse_qsl

from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import change_setup, save_blocks
from sdssp.advice.find_time import Found, search
from sdssp.common.clock import short_date
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import NOBODY
from sdssp.intake.export.export import Export
from sdssp.reports.find.calendar import calendar_cells
from sdssp.store.database import memory_database
from tests.hospitals import (
    FRIDAY,
    OPENS,
    block,
    case,
    coming_blocks,
    context,
    demand,
    room_setup,
    schedule,
    stored,
)
from tests.support import HOSTILE_NAMES

TODAY = date.today()
SURGERY = next(day for step in range(7, 14) if (day := TODAY + timedelta(step)).weekday() == 2)
OWN = case("PRIVATE", minutes=240, day=SURGERY, room="OR 1", start=OPENS, surgeon="S1")
LINK = {"surgeon": "s-1", "minutes": "180", "from": str(SURGERY), "to": str(SURGERY)}


def worklist():
    return read_morning(context(today=TODAY)).worklist


def linked(page, **address):
    page.query_params.update(address)
    return page.run()


def test_a_viewer_follows_a_link_and_sees_times_but_no_case(open_page):
    stored(coming_blocks(), [OWN], TODAY)
    page = linked(open_page("find", "viewer"), **LINK)
    assert f"Earliest: {short_date(SURGERY)}, OR 1 at 12:00, after their own case." in page.words
    assert "PRIVATE" not in page.words
    assert "Take" not in [button.label for button in page.button]


def test_a_damaged_or_hostile_link_gets_a_message(open_page):
    stored(coming_blocks(), [OWN], TODAY)
    page = linked(open_page("find"), surgeon=HOSTILE_NAMES[0], minutes="1e9", to="0001-01-01", needs="laser")
    assert all(
        text in page.words for text in ('"minutes" cannot be read', '"to" cannot be', "is not in Set-up")
    )
    assert "has passed" in linked(page, surgeon="S1", to="2020-01-01").words


def test_a_procedure_suggests_its_minutes_and_an_option_can_be_taken_and_given_back(open_page):
    past = case("P", minutes=135, day=TODAY - timedelta(9), room="OR 1", surgeon="S1", procedure="Stone")
    stored(coming_blocks(), [OWN, past], TODAY)
    page = open_page("find").labelled("selectbox", "Surgeon or service").set_value("S1").run()
    page.labelled("selectbox", "Procedure").set_value("Stone").run()
    next(button for button in page.button if button.label == "Take").click().run()
    assert [(it.surgeon, it.minutes, it.procedure) for it in worklist().to_key_in] == [("S1", 135, "Stone")]
    page.labelled("button", "Undo").click().run()
    assert (worklist().to_key_in, worklist().advice) == ([], [])


def test_time_ahead_of_the_release_day_is_asked_for_and_not_taken(open_page):
    manager = stored(coming_blocks(), [OWN._replace(minutes=450, surgeon="S2")], TODAY)
    with manager.database.writing() as records:
        records.put(Demand(TODAY, (demand([0], weekday=2),)))
    page = linked(open_page("find"), **LINK)
    assert "OR 2 at 12:00, if Cardiac agrees" in page.words
    page.labelled("button", "Ask").click().run()
    assert "could you release 12:00 to 15:30 in OR 2" in page.code[-1].value + page.code[0].value
    assert worklist().to_key_in == []


def test_one_click_moves_a_case_to_its_other_date_and_one_confirms_a_match(open_page):
    later = SURGERY + timedelta(1)
    flexible = case(minutes=300, day=SURGERY, other_dates=(later,))
    manager = stored(coming_blocks(), [OWN, flexible], TODAY)
    page = open_page("today").labelled("button", f"Move to {short_date(later)}").click().run()
    assert [(it.surgery_date, it.where) for it in worklist().to_key_in] == [(later, "OR 1")]
    next(it for it in linked(page.go("find"), **LINK).button if it.label == "Take").click().run()
    import_export(manager, Export([OWN, flexible, OWN._replace(case_id="R7", start=720, minutes=180)]))
    assert "Are they one case?" in page.go("today").words
    assert "Are they one case?" not in page.labelled("button", "One case").click().run().words


def test_a_click_that_overtakes_typed_minutes_takes_nothing(open_page):
    stored(coming_blocks(), [OWN], TODAY)
    page = linked(open_page("find"), **LINK | {"minutes": "90"})
    page.labelled("number_input", "Minutes").set_value(180)
    next(it for it in page.button if it.label == "Take").click().run()
    assert worklist().to_key_in == []
    assert "nothing was taken" in page.words
    next(it for it in page.button if it.label == "Take").click().run()
    assert [it.minutes for it in worklist().to_key_in] == [180]


def test_the_calendar_says_to_ask_only_where_every_option_of_the_date_needs_it():
    morning = schedule([block(), block("OR 2", "Eyes")], [], [demand([0]), demand([0], "Eyes")])
    (searched,) = search(morning, case(), FRIDAY, FRIDAY).dates
    asked, other = searched.options[:2]

    def calendar(*options):
        return calendar_cells(Found(case(), [replace(searched, options=options)]))[0].lines

    assert "Ask first" in calendar(asked, other)
    assert "Ask first" not in calendar(asked, replace(other, ask=None))


def test_make_room_is_offered_only_while_moves_could_help(open_page):
    rooms = [block(room, NOBODY, SURGERY.weekday()) for room in ("OR 1", "OR 2")]
    long = case("LONG", minutes=420, day=SURGERY)
    first, second = (case(f"B{n}", minutes=300, day=SURGERY, room=f"OR {n}", start=OPENS) for n in (1, 2))
    manager = stored(rooms, [first, second, long], TODAY)
    page = open_page("today")
    assert "would not help" in page.words
    assert "Make room" not in [button.label for button in page.button]
    import_export(manager, Export([first._replace(minutes=90), second, long]))
    assert "would not help" not in page.run().words
    assert "Move case B" in page.labelled("button", "Make room").click().run().words


def test_a_link_with_a_procedure_gets_its_length_and_equipment_unless_it_gives_its_own(open_page):
    past = case(
        "P", minutes=200, day=TODAY - timedelta(9), surgeon="S1", procedure="Prostate", needs=("robot",)
    )
    manager = stored([block(room, NOBODY, 2) for room in ("OR 1", "OR 2")], [past], TODAY)
    change_setup(manager, room_setup=room_setup({"OR 2": ("robot",)}))
    page = linked(open_page("find"), surgeon="S1", procedure="prostate")
    assert page.labelled("number_input", "Minutes").value == 200
    assert ("OR 1" in page.words, "OR 2" in page.words) == (False, True)

    page.labelled("multiselect", "Equipment").set_value([]).run()
    assert "OR 1" in linked(open_page("find"), **page.query_params).words
    page = linked(open_page("find"), surgeon="S1", procedure="Prostate", minutes="60")
    assert (page.labelled("number_input", "Minutes").value, "OR 1" in page.words) == (60, False)
    assert "Check both" in linked(open_page("find"), surgeon="S1", procedure="Heart").words


def test_a_link_made_in_the_demo_opens_the_demo_until_that_is_left(open_page, monkeypatch):
    stored(coming_blocks(), [OWN], TODAY)
    demo = replace(context(today=TODAY), database=memory_database("Demo"))
    save_blocks(demo, [block("Demo room", NOBODY, 2)])
    monkeypatch.setattr("sdssp.actions.demo.demo_database", lambda: demo.database)
    made = linked(open_page("find", demo=demo.database), **LINK)
    page = linked(open_page("find"), **dict(parse_qsl(made.code[0].value.partition("?")[2])))
    assert ("Demo room" in page.words, "OR 1" in page.words) == (True, False)
    assert "Demo" not in page.labelled("button", "Leave the demo").click().run().words


def test_a_click_on_a_date_narrows_the_options_or_says_why_it_has_none(open_page):
    later = SURGERY + timedelta(7)
    full = case("FULL", minutes=450, day=SURGERY, room="OR 1", start=OPENS)
    stored([block("OR 1", NOBODY, SURGERY.weekday())], [full, case("B", day=later + timedelta(7))], TODAY)
    page = open_page("find")
    page.labelled("selectbox", "Surgeon or service").select("Urology (service)").run()

    def click(day):
        return page.labelled("button", f"**{short_date(day)}**").click().run()

    assert "Every room is full" in click(SURGERY).words
    assert not [button for button in page.button if button.label == "Take"]
    click(later).labelled("button", "Take").click().run()
    assert [it.surgery_date for it in worklist().to_key_in] == [later]
