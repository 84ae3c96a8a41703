"""Exports that could be misread without a word, and would then give a double booking.

OR 1 is Ortho's from 08:00 to 16:00. Each test's truth is written out by hand.
"""

import json
from datetime import date

import pytest

from sdssp.actions.setup import read_setup
from sdssp.common.errors import InputError, Question
from sdssp.hospital.answers import Answers
from sdssp.intake.export.export_file import read_export
from tests.hospitals import context
from tests.support import outside_file, sdssp

USUAL = "case_id,surgery_date,booked_on,service,room"
A1, A2, W1 = (
    f"{name},2026-03-17,2026-03-02,Ortho,{room}"
    for name, room in [("A1", "OR 1"), ("A2", "OR 1"), ("W1", "")]
)


def text(headings, *rows):
    return "\n".join([headings if headings.startswith(USUAL) else f"{USUAL},{headings}", *rows, ""])


def export(*lines, features=(), **given):
    return read_export(text(*lines).encode(), given=Answers(**given), features=features)


def facts(name, *lines, **given):
    return [getattr(case, name) for case in export(*lines, **given).cases]


@pytest.fixture
def run(tmp_path):
    (tmp_path / "blocks.csv").write_text("room,weekday,owner,start,end\nOR 1,Mon-Fri,Ortho,08:00,16:00\n")
    sdssp("setup", tmp_path / "blocks.csv")

    def run(content, *flags, command="import"):
        (tmp_path / "cases.csv").write_text(content)
        usual = ["--as-of", "2026-03-09", "--without-turnover"] if command == "import" else []
        return sdssp(command, tmp_path / "cases.csv", *usual, *flags)

    return run


def actions():
    return {
        it["case_id"]: it["action"]
        for it in sdssp("worklist", "--date", "2026-03-09", "--json").json["cases"]
    }


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("start_time,end_time", "08:00,12:00", "1:00 p. m.,3:30 p. m."),
        ("start_time,minutes,end_time", "08:00,,12:00", "13:00,150,"),
        ("Sched Start,Actual Duration,Sched End", "08:00,,12:00", "13:00,,15:30"),
        ("start_time,end_time", "8:00,12:00", "1:00,3:30"),
        ("start_time,Procedure Minutes,Total Minutes", "08:00,200,240", "13:00,100,150"),
        ("Time slot", "08:00-12:00", "13:00-15:30"),
        ("start_time,Duration", "08:00,4", "13:00,2.5"),
        ("start_time,Duration", "08:00,14400", "13:00,9000"),
        ("start_time,Length (h)", "08:00,4", '13:00,"2,5"'),
        ("start_time,Duration", "08:00,0.166667", "13:00,0.104167"),
        ("start_time,minutes", "08:00,0 days 04:00:00", "13:00,2:30"),
    ],
)
def test_ways_to_give_a_length(headings, first, second):
    cases = export(headings, f"{A1},{first}", f"{A2},{second}").cases
    assert [(case.start, case.minutes) for case in cases] == [(480, 240), (780, 150)]


@pytest.mark.parametrize("heading", ["Duration", "minutes"])
def test_small_whole_numbers_get_a_question(heading):
    lines = (heading, f"{A1},4", f"{A2},3")
    with pytest.raises(Question, match="minutes, hours or seconds"):
        export(*lines)
    assert facts("minutes", *lines, length_unit="hours") == [240, 180]
    remembered = Answers(length_unit="hours")
    assert read_export(text(*lines).encode(), remembered).cases[0].minutes == 240
    assert read_export(text(heading, f"{A1},20").encode(), remembered).cases[0].minutes == 20


def test_a_time_that_cannot_be_read_is_never_dropped_in_silence():
    read = export("start_time,minutes", f"{A1},half past one,60", f"{A2},TBD,60", f"{W1},,60")
    assert "Line 2: start_time is not a time." in read.unreadable
    assert "start_time is not a time: 1, the first at line 3" in " ".join(read.notes)
    assert (
        "end_time is not a time after"
        in export("start_time,end_time", f"{A1},09:00,08:00", f"{W1},,").unreadable[1]
    )


def test_a_length_in_an_unknown_unit_is_never_replaced_by_a_guess():
    rows = f"{A1},26400000", f"{A2},14400000", f"{W1},"
    assert [case.minutes for case in export("duration_ms", *rows).cases] == [440, 240, 0]
    read = export("duration", *rows)
    assert read.unreadable[0] == "2 of 3 rows cannot be read."


def test_hours_with_many_decimals_gain_no_minute():
    read = export("duration_hours", f"{A1},1.6666667", f"{A2},1.3333333")
    assert [case.minutes for case in read.cases] == [100, 80]


def test_equipment_is_not_cut_apart_where_a_room_has_it_by_that_name():
    rows = f'{A1},"Light and Video, robot + laser"', f'{A2},"Tower, 4K"'
    read = export("needs", *rows, features=["light and video", "Tower, 4K"])
    assert [case.needs for case in read.cases] == [("Light and Video", "laser", "robot"), ("Tower, 4K",)]


def test_utc_needs_the_zone_which_is_remembered(run):
    content = text("minutes", "A1,2026-03-16T21:00:00Z,2026-03-02,Ortho,OR 1,420", f"{W1},120")
    assert "--zone" in run(content).out
    assert "is not a time zone" in run(content, "--zone", "Mars").err
    assert "zone" not in run(content, "--zone", "australia/sydney").out
    assert "Nothing has changed" in run(content).out
    assert actions() == {"W1": "no_room"}


@pytest.mark.parametrize(
    ("headings", "cells", "cancelled", "unclear"),
    [
        ("status", "Cancelled at patient request", True, ""),
        ("status", "Cancelled - to be rebooked", True, ""),
        ("status", "Patient cancellation", True, ""),
        ("status", "Not Scheduled", False, ""),
        ("status", "Not cancelled", False, ""),
        ("status", "Rebooked after cancellation", False, "Rebooked after cancellation"),
        ("status", "Cancellation requested", False, "Cancellation requested"),
        ("status", "Cancelled - reinstated", False, "Cancelled - reinstated"),
        ("status", "Scheduled - was cancelled", False, "Scheduled - was cancelled"),
        ("status", "C", False, "C"),
        ("Disposition", "Cancelled", True, ""),
        ("Pre-auth", "Cancelled", False, ""),
        ("Case State,Canceled", "Scheduled,1", True, ""),
        ("Case State,Canceled", "Completed,1", False, ""),
        ("Case State,Cancel Date", "Cancelled,", True, ""),
        ("Case State,Cancel Date", "Scheduled,2026-02-20", False, ""),
        ("Case State,Cancel Date", "Scheduled,2026-03-05", False, "Cancel Date filled in"),
        ("Cancel Date,Rescheduled On", "2026-03-04,2026-03-05", False, ""),
        ("Cancel Date", "2026-03-05", False, "Cancel Date filled in"),
        ("Cancel Date", "1900-01-01", False, ""),
        ("RemovalReason", "Admitted", False, ""),
        ("RemovalReason", "Patient declined", True, ""),
    ],
)
def test_only_plain_evidence_frees_booked_time(headings, cells, cancelled, unclear):
    (case,) = export(headings, f"{A1},{cells}").cases
    assert (case.cancelled, case.unclear_status) == (cancelled, unclear)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Cancel Date", "2026-03-05"), ("Cancel Reason", "Unwell"), ("Cancelled By", "Ward")],
)
def test_a_date_or_reason_alone_cancels_a_waiting_case(heading, cell):
    assert facts("cancelled", heading, f"{A1},", f"{W1},{cell}") == [False, True]


def test_an_unknown_status_takes_the_safe_side_until_it_is_answered_once(run):
    content = text("minutes,status", f"{A1},360,PP", f"{W1},120,S", f"{W1.replace('W1', 'W2')},30,S")
    ran = run(content, "--json")
    assert 'status is "S", "PP"' in " ".join(ran.json["warnings"])
    assert "place" not in actions().values()
    run(content, "--booked-value", "s")
    assert actions() == {"W1": "no_room", "W2": "place"}
    run(content, "--cancelled-value", "PP", "--cancelled-value", "not in today's file")
    assert "--booked-value" not in run(content).out
    assert actions() == {"W1": "place", "W2": "place"}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([f"{A1},08:00,60,", f"{A1},08:00,60,Cancelled"], (True, 480, 60)),
        ([f"{A1},08:00,60,", "A1,,,,,,,Cancelled"], (True, 480, 60)),
        ([f"{A1},08:00,60,Cancelled", f"{A1},08:00,60,Scheduled"], (False, 480, 60)),
        ([f"{A1},08:00,60,Scheduled", f"{A1},13:00,60,Cancelled"], (False, 480, 60)),
        ([f"{A1},08:00,60,", f"{A1},08:00,180,"], (False, 480, 180)),
        ([f"{A1},08:00,60,", f"{A1},09:00,120,"], (False, 480, 180)),
        ([f"{A1},08:00,60,", "A1,2026-03-17,2026-03-04,Ortho,,,90,"], (False, 480, 90)),
    ],
)
def test_the_rows_of_one_case(rows, expected):
    (case,) = export("start_time,minutes,status", *rows).cases
    assert (case.cancelled, case.start, case.minutes, case.room) == (*expected, "OR 1")


def test_two_live_bookings_both_keep_their_time_until_one_goes(run):
    first, second = f"{A1},08:00,420", "A1,2026-03-19,2026-03-03,Ortho,OR 1,08:00,420"
    waiting = [f"{W1},,240", "W2,2026-03-19,2026-03-02,Ortho,,,240"]
    assert "case A1." in run(text("start_time,minutes", first, second, *waiting)).out
    assert actions() == {"W1": "no_room", "W2": "no_room"}
    ran = run(text("start_time,minutes", second, *waiting), "--json").json
    assert (ran["missing"], actions()) == (0, {"W1": "place", "W2": "no_room"})


def test_a_service_written_only_on_its_first_row():
    services = ["Ortho", "", "", "Eyes", ""]
    lines = [USUAL, *(f"C{n},2026-03-17,2026-03-02,{name},OR 1" for n, name in enumerate(services))]
    assert facts("service", *lines) == ["Ortho"] * 3 + ["Eyes"] * 2
    assert "--blank-service" in export(*lines).open_questions[0].in_command
    assert facts("service", *lines, blank_service="none").count("No service") == 3
    assert facts("service", *lines, lines[4].replace("C3", "C9")).count("No service") == 3


def test_a_room_written_only_on_its_first_row_is_told_from_waiting_cases():
    lines = ["start_time", f"{A1},08:00", f"{W1},10:00", f"{W1.replace('W1', 'W2')},12:00"]
    assert facts("room", *lines) == ["OR 1"] * 3
    assert "--blank-room" in export(*lines).open_questions[0].in_command
    assert facts("room", *lines, blank_room="none") == ["OR 1", "", ""]
    assert facts("room", *lines[:3], lines[3].replace("12:00", "")) == ["OR 1", "", ""]


def test_bookings_under_a_date_that_is_written_once_are_not_left_out():
    lines = [USUAL, A1, *(f"B{n},,2026-03-02,Ortho,OR 1" for n in range(4))]
    with pytest.raises(Question, match="What are these rows"):
        export(*lines)
    assert facts("surgery_date", *lines, undated="as-above") == [date(2026, 3, 17)] * 5


def test_the_text_shows_the_match_what_is_missing_and_what_makes_no_sense(run):
    out = run(text("Sched Start,booked_dur", f"{A1},01:00,3", f"{A2},08:00,60", f"{W1},,90")).out
    for words in (
        'minutes "booked_dur"',
        "WARNING: No column gives the status",
        "under 5 minutes: 1",
        "room: 1 of 2",
    ):
        assert words in out
    assert "WARNING: No column gives minutes" in run(text(USUAL, A1)).out


def test_all_the_facts_of_a_case():
    headings = "Procedure,Practice,Equipment,Robot?,Cell saver,In Room,Out of Room"
    headings += ",Rescheduled On,Original Date,Alternate Dates"
    first = f'{A1},Hip,Bones,laminar; C-arm,N,N,08:05,09:40,2026-03-04,2026-03-10,"2026-03-18, 2026-03-20"'
    (case,) = export(headings, first, f"{A1},Hip,Bones,,Y,Y,,,,,", features=["cell saver"]).cases
    assert (case.procedure, case.group, case.needs) == (
        "Hip",
        "Bones",
        ("C-arm", "cell saver", "laminar", "robot"),
    )
    assert (case.time_in, case.time_out, case.moved_on.day, case.original_date.day) == (485, 580, 4, 10)
    assert case.other_dates == (date(2026, 3, 18), date(2026, 3, 20))


def test_a_patients_column_is_never_read(run):
    content = text(
        "Patient Name,MRN,Who", *(f"{A1.replace('A1', f'A{n}')},Secret {n},{n},Secret {n}" for n in range(20))
    )
    for flags, command in [
        (["--by", "Patient Name"], "fit"),
        (["--by", "mrn"], "fit"),
        (["--by", "Who"], "fit"),
        (["--column", "surgeon=Patient Name"], "import"),
    ]:
        ran = run(content, *flags, command=command)
        assert (ran.code, "identify patients" in ran.err, "Secret" in ran.out + ran.err) == (2, True, False)


def test_an_encounter_number_as_the_case_id_is_refused_until_it_is_chosen(run):
    content = text(USUAL, A1).replace("case_id", "Encounter ID")
    assert [run(content).code for _ in "12"] == [2, 2]
    assert "case_id" not in read_setup(context()).export.columns
    run(content, "--column", "case_id=Encounter ID")
    assert run(content).code == 0


def test_ids_in_other_digits():
    assert facts("case_id", USUAL, A1.replace("A1", "１２"), A1.replace("A1", "٣")) == ["12", "٣"]


def test_a_value_cannot_mean_both():
    with pytest.raises(InputError, match="both cancelled and booked"):
        export(USUAL, A1, cancelled_values=("X",), booked_values=("x",))


def test_every_outside_file_that_was_misread(tmp_path, monkeypatch):
    folder = outside_file("misread")
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        if expected["command"] == "fit":
            result = sdssp("fit", folder / name, "--json").json
            named = expected.get("or_names", "\0") in " ".join(result["warnings"]).lower()
            assert result["rows_used"] == expected["rows_used"] or named, name
        elif expected["command"] == "import":
            monkeypatch.setenv("SDSSP_DATABASE_URL", f"sqlite:///{tmp_path / name}.sqlite")
            sdssp("setup", folder / "blocks.csv")
            ran = sdssp("import", folder / name, "--as-of", "2026-03-09", "--without-turnover")
            if ran.code or not {"actions", "not_placed"} & set(expected):
                assert expected["or_names"] in (ran.err if ran.code else ran.out).lower(), name
                continue
            found = actions()
            assert all(found[case] in right for case, right in expected.get("actions", {}).items()), name
            assert all(found.get(case) != "place" for case in expected.get("not_placed", ())), name


def test_an_actual_length_is_never_taken_in_silence():
    read = export("Actual Duration", f"{A1},", "P1,2026-03-03,2026-03-02,Ortho,OR 1,35")
    assert any("how long cases took" in note for note in read.notes)


@pytest.mark.parametrize("written", [("0400", "0130", "0200"), ("400", "130", "200")])
def test_lengths_that_look_like_hours_and_minutes_get_a_question(written):
    lines = ["Duration", *(f"{row},{length}" for row, length in zip((A1, A2, W1), written, strict=True))]
    with pytest.raises(Question, match="hours and minutes"):
        export(*lines)
    assert facts("minutes", *lines, length_unit="hhmm") == [240, 90, 120]
    assert facts("minutes", *lines, length_unit="minutes") == [400, 130, 200]
    assert facts("minutes", "Minutes", *lines[1:]) == [400, 130, 200]


@pytest.mark.parametrize("written", [("0090", "0120", "0045"), ("300", "45", "30"), ("120", "150", "240")])
def test_plain_minutes_get_no_such_question(written):
    rows = (f"{row},{length}" for row, length in zip((A1, A2, W1), written, strict=True))
    assert facts("minutes", "Duration", *rows) == list(map(int, written))


@pytest.mark.parametrize(("heading", "yes", "no"), [("Active", "Y", "N"), ("ACTIVE_IND", "1", "0")])
def test_a_case_marked_not_active_is_unclear_until_answered(heading, yes, no):
    lines = [f"Status,{heading}", f"{A1},Scheduled,{yes}", f"{A2},Scheduled,{no}", f"{W1},Waiting,{no}"]
    value = f"{heading} is {no}"
    assert facts("unclear_status", *lines) == ["", value, value]
    assert facts("cancelled", *lines) == [False] * 3
    assert facts("cancelled", *lines, cancelled_values=(value,)) == [False, True, True]
