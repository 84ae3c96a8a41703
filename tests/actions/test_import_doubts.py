"""What an import refuses, what it stores as a doubt, and what settles one."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from sdssp.actions.cases import change_case, find_case, settle_doubt, settle_missing
from sdssp.actions.context import Outdated
from sdssp.actions.imports import OlderExport, preview_import
from sdssp.actions.morning import look_back, read_morning
from sdssp.actions.setup import read_imports, read_setup, save_blocks
from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.case import UNKNOWN_ROOM
from sdssp.hospital.doubt import FILTERED, DoubtKind
from sdssp.intake.export.doubts import Unanswered
from sdssp.intake.export.export import Export
from tests.hospitals import (
    FRIDAY,
    MONDAY,
    OPENS,
    TUESDAY,
    block,
    booked,
    case,
    context,
    everything,
    export_file,
    send,
)
from tests.support import sdssp

LAST_FRIDAY = FRIDAY - timedelta(7)
WEEK = timedelta(7)


@pytest.fixture(autouse=True)
def blocks(database_url):
    save_blocks(context(), [block(owner=NOBODY), block("OR 2")])


def doubts(kind, today=MONDAY):
    return [doubt for doubt in read_morning(context(today=today)).schedule.doubts if doubt.kind == kind]


def ran(name, day=LAST_FRIDAY, **more):
    return case(name, day=day, **{"room": "OR 1", "booked_on": day - WEEK} | more)


@pytest.mark.parametrize(
    "since",
    [
        [case(), case("W2"), case("W3", booked_on=MONDAY)],
        [case(), case("W2", moved_on=MONDAY, original_date=TUESDAY)],
        [case(), case("W2", cancelled=True, cancelled_on=MONDAY)],
        [case(), case("W2"), case("far", day=FRIDAY + WEEK, booked_on=MONDAY)],
    ],
)
def test_an_export_never_seen_before_is_refused_if_its_latest_change_is_older(since):
    ordinary = case("W0", procedure="Stent")  # with a procedure, the file has every column
    send([ordinary, *since], TUESDAY)
    before = everything()
    with pytest.raises(OlderExport, match=r"23 Feb.*2 Mar.*--allow-older"):
        send([ordinary, case(), case("W2")], TUESDAY + timedelta(1))
    assert everything() == before
    assert read_morning(context(today=TUESDAY + timedelta(1))).stale


def test_without_dates_an_earlier_file_or_an_earlier_morning_is_refused():
    old, new = [case(booked_on=None)], [case(room="OR 1", booked_on=None)]
    send(old)
    send(new, TUESDAY)
    with pytest.raises(OlderExport, match="same file"):
        send(old, TUESDAY)
    with pytest.raises(OlderExport, match="as of"):
        send([case(minutes=60, booked_on=None)], TUESDAY, as_of=MONDAY)
    send(new, TUESDAY, as_of=MONDAY)  # the last file's date is put right
    assert read_imports(context()).as_of == MONDAY


def test_a_person_can_insist_and_the_audit_trail_says_so(tmp_path):
    send([case(room="OR 1"), case("W2", booked_on=MONDAY)])
    (tmp_path / "old.csv").write_bytes(export_file([case()]))
    command = ["import", tmp_path / "old.csv", "--as-of", MONDAY]
    assert (sdssp(*command).code, sdssp(*command, "--dry-run").code) == (2, 0)
    assert preview_import(context(), Export([case()])).older
    assert sdssp(*command, "--allow-older").code == 0
    assert find_case(context(), "W1").is_waiting
    assert "older" in look_back(context(), 0).trail[0].detail


def test_neither_a_mistyped_booking_date_nor_a_case_that_has_run_makes_the_next_export_older():
    send([case(), case("typo", booked_on=date(2026, 3, 5)), case("today", day=MONDAY, booked_on=MONDAY)])
    assert send([case(), case("typo")], TUESDAY).merge.changed


def test_an_earlier_year_is_taken_as_history_and_freshens_nothing():
    send([case(), ran("P1", cancelled=True)])
    year_ago = [ran(f"H{week}", LAST_FRIDAY - (50 + week) * WEEK) for week in range(4)]
    assert len(send(year_ago, TUESDAY).merge.added) == 4
    assert read_imports(context()).as_of == MONDAY
    assert not any(doubt.covers(FRIDAY) for doubt in doubts(DoubtKind.NOT_EXPORTED))
    with pytest.raises(OlderExport):
        send([ran("P1")], TUESDAY)  # it would take a cancellation back


def test_a_filtered_export_cautions_all_advice_until_a_full_one_comes():
    history = [ran(f"P{number}") for number in range(20)]
    others = [case(f"E{number}", "Eyes", 5, room="OR 2") for number in range(20)]
    full = [*history, ran("mine"), *others, case()]
    send(full)
    for minutes in (60, 70):
        done = send([ran("mine"), case(minutes=minutes)], TUESDAY)
        assert "seems filtered" in " ".join(done.warnings)
        worklist = read_morning(context(today=TUESDAY)).worklist
        assert (len(worklist.having("place")), worklist.to_accept) == (1, [])
    assert not find_case(context(), "P0").origin.missing
    send([*full, case("W2", booked_on=MONDAY)], TUESDAY)
    assert doubts(DoubtKind.MISSING, TUESDAY) == []


def test_many_missing_cases_are_cancelled_only_with_their_number_typed():
    send([case(), *(case(f"E{number}") for number in range(11))])
    send([case()])
    missing, before = read_morning(context()).worklist.missing, everything()
    for typed in ("", "10"):
        with pytest.raises(InputError, match="11"):
            settle_missing(context(), missing, True, typed)
    assert everything() == before
    assert FILTERED in doubts(DoubtKind.MISSING)
    settle_missing(context(), missing, True, "11")
    assert doubts(DoubtKind.MISSING) == []


def test_dates_past_the_latest_export_are_in_doubt_though_an_earlier_one_spanned_them():
    later = [case(f"L{week}", day=FRIDAY + week * WEEK) for week in range(1, 6)]
    send([case(), *later])
    assert not any(doubt.covers(FRIDAY + WEEK) for doubt in doubts(DoubtKind.NOT_EXPORTED))
    send([case()], TUESDAY)
    assert any(doubt.covers(FRIDAY + WEEK) for doubt in doubts(DoubtKind.NOT_EXPORTED, TUESDAY))


@pytest.mark.parametrize("stray", [date(2025, 6, 2), date(2027, 3, 5)])
@pytest.mark.parametrize("weeks_of_history", [0, 8])
def test_a_stray_row_does_not_cover_the_months_between(stray, weeks_of_history):
    history = [ran(f"P{week}", LAST_FRIDAY - week * WEEK) for week in range(weeks_of_history)]
    send([*history, *booked(3), case("X", day=stray, room="OR 1", booked_on=date(2025, 5, 1))])
    imports = read_imports(context())
    assert not imports.covers(stray + (FRIDAY - stray) / 2)
    assert all(imports.covers(other.surgery_date) for other in [*history, case()])
    assert find_case(context(), "X")


def test_an_assumed_length_is_settled_by_an_export_or_a_person():
    blank = [case(name, minutes=0, room="OR 1") for name in "ABC"]
    send([case(), *blank])
    checked, _, _ = doubts(DoubtKind.ASSUMED_LENGTH)
    settle_doubt(context(), checked)
    with pytest.raises(Outdated):
        settle_doubt(context(), checked)
    seen = find_case(context(), "B")
    change_case(context(), seen, seen._replace(minutes=100))
    send([case(), *blank[:2], case("C", minutes=30, room="OR 1")], TUESDAY)
    assert doubts(DoubtKind.ASSUMED_LENGTH, TUESDAY) == []
    assert [find_case(context(), name).minutes for name in "ABC"] == [90, 100, 30]


@pytest.mark.parametrize(
    "second", [{"start": 780}, {"start": 780, "booked_on": MONDAY}, {"room": "OR 2"}, {"day": TUESDAY}]
)
def test_both_bookings_of_one_id_keep_their_time_until_an_export_has_one(second):
    first = case("A1", room="OR 1", start=OPENS)
    both = [first, case("A1", **{"room": "OR 1", "start": OPENS} | second)]
    send(both)
    assert send(both).merge.unchanged == 2
    stored = read_morning(context()).schedule.all_cases()
    assert {(other.surgery_date, other.room, other.start, other.minutes) for other in stored} == {
        (other.surgery_date, other.room, other.start, 90) for other in both
    }
    assert [doubt.case_id for doubt in doubts(DoubtKind.BOOKED_TWICE)] == ["A1", "A1"]
    send([first, case(booked_on=MONDAY)])
    stored = read_morning(context()).schedule.all_cases()
    assert [(other.surgery_date, other.start) for other in stored if other.where] == [(FRIDAY, OPENS)]
    assert doubts(DoubtKind.BOOKED_TWICE) == []


def test_an_unknown_room_stops_an_import_only_if_a_coming_case_is_booked_there():
    cases = [ran("P1", room="Labour 1"), case("C1", room="Labour 2", cancelled=True), case()]
    assert "Labour 1" in " ".join(send(cases).warnings)
    assert find_case(context(), "P1").room == UNKNOWN_ROOM
    assert [row[1] for row in everything()["doubts"]] == [DoubtKind.UNKNOWN_ROOM]
    with pytest.raises(Unanswered):
        send([*cases, case("A1", room="Labour 1")])
    rules = read_setup(context()).vocabulary.with_room("Labour 1", "OR 2")
    send(cases, rules=rules)
    assert (find_case(context(), "P1").room, everything()["doubts"]) == ("OR 2", [])


def test_one_new_priority_stops_nothing_and_cautions_its_case():
    rules = replace(read_setup(context()).vocabulary, priorities=("Soon", "Routine"))
    send([case(priority="Soon")], rules=rules)
    assert "Whenever" in " ".join(send([case(priority="Soon"), case("W2", priority="Whenever")]).warnings)
    assert [doubt.case_id for doubt in doubts(DoubtKind.UNKNOWN_PRIORITY)] == ["W2"]


def unreadable(*cases):
    """Their rows, with a length that is none."""
    rows = export_file([other._replace(minutes=777) for other in cases]).split(b"\r\n", 1)[1]
    return rows.replace(b"777", b"-77")


def test_an_unreadable_row_stops_an_import_only_if_it_may_hold_coming_time():
    good = [ran("P0"), *(case(f"W{number}") for number in range(40))]
    send([*good, ran("P1")])
    harmless = unreadable(ran("P1"), case("waits"), case("off", room="OR 1", cancelled=True))
    assert "3 of 44 rows" in " ".join(send(good, extra=harmless).warnings)
    assert (everything()["doubts"], find_case(context(), "P1").origin.missing) == ([], False)

    booking = unreadable(case("A1", room="OR 1"))
    with pytest.raises(InputError, match="--skip-unreadable"):
        send(good, extra=booking)
    send(good, extra=booking, skip_unreadable=True)
    assert read_morning(context()).worklist.to_accept == []
    settle_doubt(context(), *doubts(DoubtKind.UNREADABLE_ROW))
    assert read_morning(context()).worklist.to_accept


def test_stamps_without_a_zone_are_in_doubt_until_it_is_set(tmp_path):
    file = tmp_path / "cases.csv"
    file.write_text("case_id,scheduled_start,room,minutes,service\nA1,2026-03-06T13:00Z,OR 1,180,Eyes\n")
    sdssp("import", file, "--as-of", MONDAY)
    assert [doubt.covers(FRIDAY) for doubt in doubts(DoubtKind.NO_ZONE)] == [True]
    sdssp("import", file, "--as-of", MONDAY, "--zone", "America/New_York")
    assert (doubts(DoubtKind.NO_ZONE), find_case(context(), "A1").start) == ([], 480)
