"""What an export changes, on both databases."""

from dataclasses import replace
from datetime import timedelta

import pytest

from sdssp.actions.cases import add_case, find_case, settle_missing
from sdssp.actions.decisions import accept, undo
from sdssp.actions.imports import import_export, preview_import, read_rules
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import read_setup
from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY
from sdssp.intake.export.doubts import Unanswered
from sdssp.intake.export.export import Export
from sdssp.intake.export.export_file import read_export
from sdssp.reports.today.imports import change_rows
from tests.hospitals import (
    FRIDAY,
    MONDAY,
    THURSDAY,
    TUESDAY,
    block,
    booked,
    case,
    context,
    everything,
    export_file,
    send,
    stored,
)

pytestmark = pytest.mark.usefixtures("database_url")
BLOCKS = [block(owner=NOBODY), block("OR 2")]


def worklist(today=MONDAY):
    return read_morning(context(today=today)).worklist


def accepted():
    """W1 is accepted in OR 1."""
    return accept(stored(BLOCKS, [case()]), worklist().advice)[0]


def test_importing_twice_changes_nothing():
    stored(BLOCKS, [case()])
    cases = [*booked(2), case(), case("W2", minutes=0)]
    send(cases)
    before, again = everything(), send(cases).merge
    assert (again.to_store, again.unchanged) == ([], 4)
    assert everything() == before


def test_a_preview_shows_the_changes_and_stores_nothing():
    manager = stored(BLOCKS, [case("same"), case("longer"), case("gone")])
    before = everything()
    plan = preview_import(manager, Export([case("same"), case("longer", minutes=120), case("new")]))
    assert [(row["Case"], row["Change"]) for row in change_rows(plan.merge, 10)] == [
        ("gone", "missing from the export"),
        ("longer", "minutes 90 to 120"),
        ("new", "new, waiting"),
    ]
    assert everything() == before


def test_one_unreadable_row_stops_the_whole_import():
    manager = stored(BLOCKS, [case()])
    data = export_file([case(f"N{n}") for n in range(20)]) + b"BAD,31/02/2026,,2026-02-20,Eyes,,OR 1,60,,\r\n"
    export, before = read_export(data, read_rules(manager)), everything()
    with pytest.raises(InputError, match=r"Line 22.*31/02/2026.*Nothing was imported"):
        import_export(manager, export)
    assert everything() == before
    assert len(import_export(manager, export, skip_unreadable=True).merge.added) == 20


def test_a_date_to_come_is_a_warning_and_does_not_pass_for_fresh():
    stored(BLOCKS, [case()])
    done = send([case(), case("W2")], as_of=MONDAY + timedelta(365))
    assert ("is still to come" in done.warnings[0], len(done.merge.added)) == (True, 1)
    assert "stale" in read_morning(context(today=TUESDAY)).warnings[0]
    assert not send([case(), case("W2"), case("W3")], TUESDAY).warnings
    assert not read_morning(context(today=TUESDAY)).stale


def test_data_goes_stale_and_the_same_file_does_not_freshen_it():
    stored(BLOCKS, [case()])
    send([case()])
    assert not read_morning(context()).stale
    assert "same file as on Mon 2 Mar" in send([case()], TUESDAY).warnings[0]
    assert "stale" in read_morning(context(today=TUESDAY)).warnings[0]
    send([case()], TUESDAY, as_of=TUESDAY)
    assert not read_morning(context(today=TUESDAY)).stale


def test_room_values_and_priorities_are_asked_once():
    manager = stored(BLOCKS, [case()])
    cases = [
        case("A", room="TBD", priority="Routine"),
        case("B", room="ADD ON", priority="Routine"),
        case("C", room="POOL", priority="Soon"),
        case("D", room="CATH"),
        case("E", room="MAIN1"),
        case("F", room="or-02"),
    ]
    with pytest.raises(Unanswered, match='no room "CATH", "MAIN1", "POOL"'):
        send(cases)
    rules = read_setup(manager).vocabulary.with_room("POOL", "waiting").with_room("CATH", "ignore")
    rules = rules.with_room("MAIN1", "OR 1")
    with pytest.raises(Unanswered, match='priority "Routine", "Soon"'):
        send(cases, rules=rules)
    send(cases, rules=replace(rules, priorities=("Soon", "Routine")))
    assert send(cases).merge.unchanged == 5
    assert [each.case.case_id for each in worklist().advice] == ["C", "A", "B", "W1"]
    assert [(found := find_case(manager, name)) and found.room for name in "DEF"] == [None, "OR 1", "OR 2"]


def test_missing_minutes_take_the_services_median_until_they_are_known():
    manager = stored(BLOCKS, [case(f"U{n}", minutes=n) for n in (40, 50, 200)] + booked(2, "OR 2"))
    send([case(minutes=0)])
    assert find_case(manager, "W1").minutes == 50
    assert find_case(manager, "W1").origin.minutes_assumed
    send([case(minutes=50)])
    assert not find_case(manager, "W1").origin.minutes_assumed


def test_a_missing_case_keeps_its_time_until_confirmed():
    elsewhere = case("outside the span", day=THURSDAY)
    manager = stored(BLOCKS[:1], [*booked(3), case(minutes=180), elsewhere])
    add_case(manager, case("by hand", minutes=600))
    send([*booked(2), case(minutes=180)])
    assert [each.case_id for each in worklist().missing] == ["OR 1/2"]
    assert not worklist().having("place")
    settle_missing(manager, worklist().missing, gone=True)
    assert [each.case.case_id for each in worklist().having("place")] == ["W1"]
    assert not worklist().missing


def test_a_case_dropped_from_the_exports_last_date_is_missing():
    stored(BLOCKS, [*booked(2), case("last", day=FRIDAY + timedelta(7), room="OR 1")])
    assert "Missing from this export: 1 coming case" in send(booked(2)).warnings[0]
    assert [each.case_id for each in worklist().missing] == ["last"]


def test_an_export_cut_to_fewer_dates_is_a_warning_and_flags_nothing():
    later = [case(f"L{week}", day=FRIDAY + timedelta(weeks=week)) for week in range(1, 6)]
    stored(BLOCKS, [*booked(2), *later])
    assert "does not span the dates of 5 coming cases" in send(booked(2)).warnings[0]
    assert not worklist().missing


def test_an_export_that_has_lost_its_rooms_is_a_warning():
    stored(BLOCKS, booked(2))
    assert (
        "2 booked cases will count as waiting" in send(it._replace(room="") for it in booked(2)).warnings[0]
    )


def test_a_missing_past_case_needs_no_answer():
    stored(BLOCKS, booked(2))
    later = FRIDAY + timedelta(3)
    assert send(booked(1), later).warnings == [
        "Missing from this export, and taken not to have run: 1 past case."
    ]
    assert not worklist(later).missing


def test_a_missing_case_that_is_kept_or_returns_is_no_longer_flagged():
    manager = stored(BLOCKS, booked(3))
    send(booked(1))
    settle_missing(manager, worklist().missing[:1], gone=False)
    send([booked(3)[0], booked(3)[2]])
    assert not worklist().missing
    assert find_case(manager, "OR 1/1").where == "OR 1"


def test_an_accepted_case_stays_placed_until_it_is_keyed_in():
    placed = accepted()
    send([case()], TUESDAY)
    assert (worklist(TUESDAY).advice, worklist(TUESDAY).to_key_in) == ([], [placed])
    send([case(room="OR 1")], TUESDAY)
    assert worklist(TUESDAY).to_key_in == worklist(TUESDAY).overruled == []
    with pytest.raises(InputError, match="already keyed in"):
        undo(context(), [placed])


@pytest.mark.parametrize(
    ("change", "shown"),
    [
        ({"room": "OR 2"}, "now in OR 2 on Fri 6 Mar"),
        ({"day": FRIDAY + timedelta(7)}, "now waiting on Fri 13 Mar"),
        ({"day": MONDAY, "room": "OR 1"}, "now in OR 1 on Mon 2 Mar"),
        ({"cancelled": True}, "now cancelled"),
    ],
)
def test_another_room_or_date_or_a_cancellation_wins_and_is_shown(change, shown):
    accepted()
    assert "cancels or moves 1 accepted case" in " ".join(send([case(**change)]).warnings)
    morning = read_morning(context())
    assert not morning.worklist.to_key_in
    assert shown in morning.alerts[0]
    assert morning.schedule.on(FRIDAY).surgery_day.blocks[0].open == 480


def test_an_overbooking_heads_the_worklist():
    accepted()
    send([case(), *booked(4)])
    morning = read_morning(context(today=TUESDAY))
    assert "W1 (Urology, 90 min) is accepted for OR 1, but OR 1 is overbooked" in morning.warnings[0]
    assert not morning.worklist.to_key_in
    undo(context(), morning.worklist.overbooked)
    assert [each.action for each in worklist().advice] == ["hold"]


def test_an_import_warns_of_a_new_clash_in_another_room_and_not_of_old_ones():
    old = [case(name, room="OR 3", start=450) for name in "XY"] + [
        case("A", room="OR 1", start=450, surgeon="S1")
    ]
    stored([*BLOCKS, block("OR 3")], old)
    new = case("B", room="OR 2", start=480, surgeon="s-1")
    assert "1 new conflict" in " ".join(send([*old, new]).warnings)
    assert "conflict" not in " ".join(send([new]).warnings)
