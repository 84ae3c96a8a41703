"""Hospitals of several sites, from their files to the advice."""

import pytest

from sdssp.actions.cases import add_case
from sdssp.actions.decisions import accept
from sdssp.actions.morning import look_back, read_board, read_morning
from sdssp.actions.setup import read_setup
from sdssp.common.errors import InputError
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.export.export_file import read_export
from sdssp.intake.export.sites import with_rooms_told_apart
from sdssp.intake.setup.block_rows import block_rows, sited_block_rows
from sdssp.intake.setup.draft import draft_schedule
from sdssp.reports.shared.spreadsheet import csv_file
from tests.hospitals import MONDAY, case, context, everything
from tests.support import sdssp

DAY = "Mon,08:00,16:00,Open"
NAMED = f"site,room,weekday,start,end,owner\nMain,OR 1,{DAY}\nEast,OR 7,{DAY}\n"
SHARED = f"Campus,room,weekday,start,end,owner\nMain,OR 1,{DAY}\nEast,OR 1,{DAY}\n"
NO_SITES = f"room,weekday,start,end,owner\nOR 1,{DAY}\nOR 7,{DAY}\n"
HEAD = "case_id,surgery_date,Site,room,start_time,minutes,surgeon,service,procedure"


def booked(name, site, room, start="08:00", minutes=60, surgeon="S9", day="03-09", procedure="Hernia"):
    return f"{name},2026-{day},{site},{room},{start},{minutes},{surgeon},Ortho,{procedure}"


def waiting(name, site="", surgeon="S1", procedure="Hernia"):
    return booked(name, site, "", "", 90, surgeon, procedure=procedure)


@pytest.fixture
def load(tmp_path):
    """Loads a schedule and imports rows, and gives the place of each waiting case."""

    def run(blocks, *rows, head=HEAD, rooms=None, more=()):
        for name, text in {"blocks": blocks, "cases": "\n".join([head, *rows]), "rooms": rooms or ""}.items():
            (tmp_path / f"{name}.csv").write_text(text)
        flags = ["--rooms", tmp_path / "rooms.csv"] if rooms else []
        assert sdssp("setup", tmp_path / "blocks.csv", *flags, "--json").json
        imported = sdssp(
            "import", tmp_path / "cases.csv", "--as-of", MONDAY, "--without-turnover", "--json", *more
        )
        run.warnings = " ".join(imported.json["warnings"])
        return places()

    return run


def places(*flags):
    rows = sdssp("worklist", "--date", MONDAY, "--json", *flags).json["cases"]
    return {row["case_id"]: (row["site"], row["room"], row["start"]) for row in rows}


def found(*flags):
    command = ["find", "--minutes", 60, "--date", MONDAY, "--from", "2026-03-09", "--to", "2026-03-09"]
    return {option["site"] for option in sdssp(*command, *flags, "--json").json["options"]}


BOTH = [booked("A1", "Main", "OR 1"), booked("A2", "East", "OR 7", surgeon="S8")]
EAST_FULL = [BOTH[0], booked("A2", "East", "OR 7", minutes=440, surgeon="S8")]


@pytest.mark.parametrize("heading", ["Site", "Location", "Facility", "Campus", "Hospital", "FACILITY_NAME"])
def test_a_case_stays_at_its_site_under_any_heading(load, heading):
    blocks, head = NAMED.replace("site", heading), HEAD.replace("Site", heading)
    assert load(blocks, *EAST_FULL, waiting("W1", "East"), head=head) == {"W1": ("East", None, None)}


@pytest.mark.parametrize(
    ("blocks", "rooms", "east"),
    [
        (NO_SITES, None, "East"),
        (NO_SITES, "room,site\nOR 1,Main\nOR 7,East\n", "East"),
        (NAMED.replace("East", "East Wing"), None, "East Wing"),
        (NAMED.replace("East", "DSU").replace("Main", "General"), None, "DSU"),
    ],
)
def test_either_file_may_tell_the_sites_and_they_may_spell_them_differently(load, blocks, rooms, east):
    assert load(blocks, *EAST_FULL, waiting("W1", "East"), rooms=rooms) == {"W1": (east, None, None)}


def test_a_location_alone_is_the_room(load):
    head = HEAD.replace("Site,room", "Other,Location")
    assert load(NO_SITES.replace("room", "Location"), *EAST_FULL, waiting("W1"), head=head)["W1"][:2] == (
        None,
        "OR 1",
    )


def test_a_column_of_body_parts_is_no_site_and_is_not_stored(load):
    rows = [booked(f"A{n}", ("Knee", "Elbow")[n % 2], "OR 1", f"{8 + 2 * n}:00") for n in range(4)]
    assert load(NO_SITES, *rows, waiting("W1", "Wrist"))["W1"][:2] == (None, "OR 7")
    assert "Knee" not in str(everything())


def test_a_site_outside_the_schedule_takes_none_of_its_time_and_gets_none(load):
    blocks = f"site,room,weekday,start,end,owner\nMain,OR 1,{DAY}\n"
    west = [booked(f"B{n}", "West", "OR 1", f"{10 + 2 * n}:00", surgeon="S8") for n in range(3)]
    placed = load(
        blocks,
        BOTH[0],
        *west,
        waiting("W1", "West"),
        waiting("W2", "Main", "S2"),
        more=["--room", "West OR 1=other"],
    )
    assert (placed["W1"][1], placed["W2"][:2]) == (None, (None, "OR 1"))
    assert "no room at West" in load.warnings


def test_a_case_without_a_site_goes_where_its_surgeon_has_done_it_or_else_has_operated(load):
    past = [
        booked("P1", "Main", "OR 1", surgeon="S1", day="02-16", procedure="Craniotomy"),
        booked("P2", "East", "OR 7", surgeon="S1", day="02-23"),
        booked("P3", "East", "OR 7", surgeon="S2", day="02-16"),
    ]
    placed = load(
        NAMED, *past, waiting("W1", procedure="Craniotomy"), waiting("W2"), waiting("W3", "", "S2", "Biopsy")
    )
    assert [placed[name][0] for name in ("W1", "W2", "W3")] == ["Main", "East", "East"]
    assert found("--surgeon", "S2") == {"East"}
    assert found("--surgeon", "S2", "--site", "main") == {"Main"}
    assert found("--surgeon", "S1") == {"Main", "East"}
    assert found("--surgeon", "S1", "--procedure", "Craniotomy") == {"Main"}


@pytest.mark.parametrize(("minutes", "start"), [(300, "14:00"), (301, None)])
def test_a_surgeon_needs_an_hour_between_sites(load, minutes, start):
    rows = booked("A1", "Main", "OR 1", minutes=minutes, surgeon="S1"), waiting("W1", "East")
    assert load(NAMED, *rows)["W1"][2] == start


def test_two_sites_may_each_have_an_or_1_and_the_schedule_reads_back(load, tmp_path):
    rows = booked("A1", "Main", "OR 1", minutes=440), waiting("W1", "East"), waiting("W2", "Main", "S2")
    placed = load(SHARED, *rows, rooms="site,room,has\nEast,OR 1,robot\n")
    assert (placed["W1"][:2], placed["W2"][:2]) == (("East", "OR 1"), ("Main", None))
    before = read_setup(context())
    assert before.room_setup.room("East OR 1").has == ("robot",)
    (tmp_path / "again.csv").write_bytes(csv_file(sited_block_rows(before)))
    sdssp("setup", tmp_path / "again.csv")
    assert read_setup(context()) == before


def test_a_room_that_its_site_lacks_is_asked_about_unless_it_is_a_slip(load, tmp_path):
    usual = [booked(f"B{day}", "East", "OR 7", day=f"02-{day}") for day in range(10, 22)]
    stray = booked("A1", "Main", "OR 7", minutes=440)
    assert load(NAMED, *usual, stray, waiting("W1", "East"))["W1"][1] is None
    (tmp_path / "cases.csv").write_text("\n".join([HEAD, usual[0], stray]))
    asked = sdssp("import", tmp_path / "cases.csv", "--as-of", MONDAY)
    assert (asked.code, '"Main OR 7"' in asked.err) == (2, True)


def test_a_renamed_site_keeps_its_cases(load, tmp_path):
    load(NAMED, *BOTH, waiting("W1", "East"))
    (tmp_path / "new.csv").write_text(NAMED.replace("East", "Riverside"))
    sdssp("setup", tmp_path / "new.csv")
    assert places()["W1"][:2] == ("Riverside", "OR 7")


def test_lists_are_narrowed_to_a_site(load):
    load(NAMED, *BOTH, waiting("W1", "East"), waiting("W2", "Main", "S2"))
    assert list(places("--site", "East")) == ["W1"]
    assert {time.block.room for time in read_board(context(), site="East").blocks} == {"OR 7"}
    sheet = read_morning(context(), "East").huddle_sheet().decode()
    assert ("W1" in sheet, "W2" in sheet) == (True, False)
    accept(context(), read_morning(context()).worklist.advice)
    assert [case.case_id for case in read_morning(context(), "Main").worklist.to_key_in] == ["W2"]
    assert {entry.case_id for entry in look_back(context(), 0, "Main").outcomes} == {"W2"}
    refused = sdssp("worklist", "--site", "West")
    assert (refused.code, "East or Main" in refused.err) == (2, True)


@pytest.mark.parametrize("blocks", [NO_SITES, NAMED.replace("East", "Main")])
def test_a_hospital_of_one_site_sees_no_trace_of_them(load, blocks):
    assert load(blocks, BOTH[0], waiting("W1", "Main"))["W1"][0] is None
    shown = sdssp("worklist", "--date", MONDAY).out + read_morning(context()).huddle_sheet().decode()
    assert "Main" not in shown
    assert "Site" not in shown


def test_the_form_refuses_a_room_at_another_site(load):
    load(NAMED, *BOTH)
    with pytest.raises(InputError, match="OR 7 is not at Main"):
        add_case(context(), case("T1", day=MONDAY, site="Main", room="OR 7", start=600))


def test_sites_that_are_given_after_an_import_hold_at_once(load, tmp_path):
    rows = booked("P1", "", "OR 7", surgeon="S1", day="02-16"), waiting("W1")
    assert load(NO_SITES, *rows)["W1"][1] == "OR 1"
    (tmp_path / "new.csv").write_text(NAMED)
    sdssp("setup", tmp_path / "new.csv")
    assert places()["W1"][:2] == ("East", "OR 7")


def test_unmatching_the_column_forgets_the_sites_that_it_taught(load, tmp_path):
    load(NO_SITES, *BOTH)
    sdssp("import", tmp_path / "cases.csv", "--as-of", MONDAY, "--column", "site=")
    assert "East" not in str(everything())


def test_a_first_schedule_tells_apart_two_rooms_of_one_name(load):
    days = ("02-02", "02-09", "02-16")
    rows = [
        booked(site + day, site, "OR 1", surgeon=site, day=day) for site in ("Main", "East") for day in days
    ]
    cases = with_rooms_told_apart(read_export("\n".join([HEAD, *rows]).encode()).cases)
    drafted = csv_file(block_rows(draft_schedule(cases, Vocabulary(), MONDAY).blocks)).decode("utf-8-sig")
    load(drafted, *rows)
    rooms = read_setup(context()).room_setup.rooms
    assert [(room.site, room.local_name) for room in rooms] == [("East", "OR 1"), ("Main", "OR 1")]


def test_the_scorecard_is_narrowed_to_a_site(load):
    past = booked("P1", "Main", "OR 1", day="02-23"), booked("P2", "East", "OR 7", "12:00", 100, day="02-23")
    load(NAMED.replace("Open", "Ortho") + f"West,OR 9,{DAY}\n", *past)
    for flags, used in (([], [160]), (["--site", "Main"], [60]), (["--site", "West"], [])):
        assert [owner["used_minutes"] for owner in sdssp("blocks", "--json", *flags).json["owners"]] == used
