"""Deciding, undoing, changing cases by hand, and the audit trail, on both databases."""

import pytest

from sdssp.actions.cases import add_case, change_case, find_case
from sdssp.actions.context import Outdated
from sdssp.actions.decisions import accept, hold, place_in, undo
from sdssp.actions.imports import import_export
from sdssp.actions.morning import look_back, read_morning
from sdssp.actions.setup import add_block_change, change_setup, read_setup, remove_dated_decision
from sdssp.advice.look_back import ServiceRecord
from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.intake.export.export import Export
from sdssp.reports.today.sheets import what_became_of_advice
from tests.hospitals import (
    FRIDAY,
    MONDAY,
    TUESDAY,
    WEDNESDAY,
    block,
    booked,
    case,
    context,
    everything,
    stored,
)
from tests.support import HOSTILE_NAMES

pytestmark = pytest.mark.usefixtures("database_url")


@pytest.fixture
def manager(database_url):
    """OR 1 has open time for one case. OR 2 is reserved until Wednesday."""
    return stored([block(owner=NOBODY), block("OR 2")], [*booked(3), case("W1"), case("W2")])


def shown(today=MONDAY):
    return {advice.case.case_id: advice for advice in read_morning(context(today=today)).worklist.advice}


def actions(today=MONDAY):
    return {name: each.action for name, each in shown(today).items()}


def offers(name):
    every = read_morning(context()).schedule.on(FRIDAY).every(shown()[name].case)
    return {offer.block.room: offer for offer in every}


def test_accept_and_undo(manager):
    assert actions() == {"W1": "place", "W2": "hold"}
    placed = accept(manager, [shown()["W1"]])
    assert (actions(), read_morning(manager).worklist.to_key_in) == ({"W2": "hold"}, placed)
    undo(manager, placed)
    assert actions() == {"W1": "place", "W2": "hold"}
    with pytest.raises(Outdated):
        undo(manager, placed)


def test_another_room_frees_the_advised_time_for_the_next_case(manager):
    assert place_in(manager, shown()["W1"], offers("W1")["OR 2"]).decision.room == "OR 2"
    assert shown()["W2"].room == "OR 1"


def test_a_hold_needs_a_reason_and_lasts_for_the_day(manager):
    with pytest.raises(InputError, match="Give a reason"):
        hold(manager, shown()["W1"], " ")
    hold(manager, shown()["W1"], "No implant yet")
    assert actions() == {"W1": "hold", "W2": "place"}
    assert actions(TUESDAY) == {"W1": "place", "W2": "hold"}


def test_two_people_cannot_give_away_the_same_time(manager):
    first, second, room = shown()["W1"], shown()["W2"], offers("W2")["OR 1"]
    place_in(context(name="Sam"), second, room)
    before = everything()
    with pytest.raises(Outdated, match="W1 has been given away"):
        accept(manager, [first])
    with pytest.raises(Outdated, match="OR 1 on Fri 6 Mar has been given away"):
        place_in(manager, first, room)
    with pytest.raises(Outdated, match="W2 has already been placed in OR 1"):
        hold(manager, second, "Too late")
    assert everything() == before


def test_accept_all_takes_all_or_none(manager):
    seen = list(shown(WEDNESDAY).values())
    add_block_change(manager, closed := BlockChange(FRIDAY, "OR 2", "closed"))
    with pytest.raises(Outdated, match="W2"):
        accept(context(today=WEDNESDAY), seen)
    assert list(shown()) == ["W1", "W2"]
    remove_dated_decision(manager, closed)
    assert len(accept(context(today=WEDNESDAY), seen)) == 2


def test_closing_a_room_overbooks_what_was_accepted_there(manager):
    placed = accept(manager, [shown()["W1"]])
    add_block_change(manager, BlockChange(FRIDAY, "OR 1", "closed"))
    assert read_morning(manager).worklist.overbooked == placed


def test_one_edit_of_the_set_up_does_not_silently_replace_another(manager):
    seen = read_setup(manager)
    change_setup(context(name="Sam"), seen, turnover=20)
    with pytest.raises(Outdated, match="turnover"):
        change_setup(manager, seen, turnover=45)
    assert change_setup(manager, seen, horizon=5).turnover == 20


def test_add_change_and_cancel_by_hand(manager):
    added = add_case(manager, case(" W3 ", "Cardiac"))
    assert shown()["W3"].room == "OR 2"
    with pytest.raises(InputError, match="exists already"):
        add_case(manager, case("W3"))
    longer = change_case(manager, added, added._replace(minutes=600))
    assert actions()["W3"] == "no_room"
    with pytest.raises(Outdated):
        change_case(manager, added, added._replace(cancelled=True))
    change_case(manager, longer, longer._replace(cancelled=True))
    assert "W3" not in shown()


def test_an_accepted_case_that_outgrows_its_time_goes_back_on_the_queue(manager):
    (placed,) = accept(manager, [shown()["W1"]])
    assert change_case(manager, placed, placed._replace(minutes=120)).is_waiting


def test_users_text_is_stored_as_it_is(manager):
    for name in [*HOSTILE_NAMES, "O'Brien; --", "007", "Müller %s :x"]:
        add_case(manager, case(name, name))
        assert find_case(manager, name).service == name


def test_the_trail_says_who_decided_what_on_which_advice(manager):
    undo(manager, accept(manager, [shown()["W1"]]))
    place_in(context(name="Sam"), shown()["W2"], offers("W2")["OR 2"])
    accept(context(name="Kim"), [shown()["W1"]])
    past = look_back(manager, 0)
    trail = past.trail
    assert [
        (entry.person, entry.action, entry.case_id, entry.room, entry.followed, entry.undone)
        for entry in trail[:4]
    ] == [
        ("Kim", "accepted", "W1", "OR 1", True, False),
        ("Sam", "placed", "W2", "OR 2", False, False),
        ("Pat", "undid", "W1", "OR 1", None, False),
        ("Pat", "accepted", "W1", "OR 1", True, True),
    ]
    assert trail[1].advice.startswith("Hold case W2 (Urology, 90 min) for Fri 6 Mar. If nothing else books")
    assert what_became_of_advice(past.outcomes.values())[0].endswith("stands in 1 of 2 decisions (50%).")


def test_waiting_and_blocking_by_service():
    manager = stored([block(release_day=4)], [*booked(3), case(booked_on=MONDAY)])
    accept(context(today=TUESDAY), list(shown(TUESDAY).values()))
    late = [case(name, "Cardiac", booked_on=TUESDAY) for name in ("blocked", "would not have fitted")]
    import_export(context(today=WEDNESDAY), Export([*booked(3), case(booked_on=MONDAY, room="OR 1"), *late]))
    assert look_back(context(today=FRIDAY), 30).services == [
        ServiceRecord("Cardiac", queued=2, placed=0, days_waited=6, displaced=1),
        ServiceRecord("Urology", queued=1, placed=1, days_waited=1, displaced=0),
    ]
    assert find_case(manager, "blocked").wait.displaced
