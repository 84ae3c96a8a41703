"""Columns that are told apart by one another, and a file's encoding."""

import pytest

from sdssp.common.errors import Question
from sdssp.hospital.answers import Answers
from sdssp.intake.export.export_file import read_export
from sdssp.intake.export.file import open_case_file
from tests.intake.exports import export_of

HEAD, CASE = "case_id,surgery_date,service", "2026-03-17,Ortho"
HEADINGS = {
    "room": """OT#, OT No, OT Name, Session Theatre Code, List Theatre, SCHED_OP_LOC, SURG_OP_LOC,
        OR Location, Operation Room Desc, Theatre (planned), THTR_NAME""",
    "surgeon": """Operation Surgeon Name, Session Consultant Code, PROC_SURGEON_ID, Surgeon (primary),
        Booked Surgeon, Theatre Surgeon Surname""",
    "cancelled": "Flag Cancelled, IND_CANCEL, Operation Cancelled Flag, Has Been Cancelled, CANCEL_FLG",
}


def columns(headings, cells):
    return open_case_file(f"{headings}\n{cells}\n".encode()).columns


@pytest.mark.parametrize("key", HEADINGS)
def test_headings(key):
    for heading in map(str.strip, HEADINGS[key].split(",")):
        found = columns(f"{HEAD},{heading}", f"A,{CASE},Y")
        assert heading == found.get(key) or (key == "cancelled" and heading == found.get("status"))


def test_a_surgerys_start_is_the_time_in_beside_a_scheduled_one():
    stamps = ",".join(f"2026-03-17 {time}" for time in ("08:10", "09:00", "08:00"))
    found = columns("SURG_START_DT_TM,SURG_STOP_DT_TM,SCHED_START_DT_TM", stamps)
    assert (found["time_in"], found["time_out"]) == ("SURG_START_DT_TM", "SURG_STOP_DT_TM")
    assert found["surgery_date"] == found["start_time"] == "SCHED_START_DT_TM"
    assert columns("case_id,SURG_START_DT_TM", "A,2026-03-17 08:10")["start_time"] == "SURG_START_DT_TM"


@pytest.mark.parametrize(
    ("headings", "actual"),
    [
        ("Room,Actual Room", "OR 2"),
        ("Planned Theatre,Theatre Used", "OR 2"),
        ("Scheduled Room,Room", "OR 2"),
        ("SCHED_OP_LOC,ACTUAL_OP_LOC", "OR 2"),
        ("Room,OR Location", ""),
        ("Actual Room,Ward", ""),
    ],
)
def test_the_actual_room_beside_the_planned_one(headings, actual):
    case, _ = export_of(f"{HEAD},{headings}", f"A,{CASE},OR 1,OR 2", f"B,{CASE},OR 1,OR 1").cases
    assert (case.room, case.actual_room) == ("OR 1", actual)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Planned Hours,Planned Minutes", ["1,45", "2,", ",30", ","]),
        ("Est Mins,Est Hrs", ["45,1", "0,2", "30,0", "0,0"]),
        ("Duration (h),Min", ["1,45", "2,00", "0,30", ","]),
        ("DUR_HH,DUR_MM", ["01,45", "02,00", "00,30", ","]),
        ("Duration (hours),Duration (minutes)", ["1.75,105", "2,", "0.5,30", ","]),
        ("Hours,Minutes", ["2,105", "2,120", "0,30", ","]),
        ("Fasting Hours,Minutes", ["6,105", "6,120", "6,30", "6,"]),
    ],
)
def test_a_length_in_two_columns(headings, cells):
    export = export_of(f"{HEAD},room,{headings}", *(f"C{n},{CASE},OR 1,{two}" for n, two in enumerate(cells)))
    assert [case.minutes for case in export.cases] == [105, 120, 30, 0]


def test_hours_that_cannot_be_read_are_not_dropped():
    export = export_of(f"{HEAD},room,Hours,Minutes", f"A,{CASE},OR 1,1,30", f"B,{CASE},OR 1,two,30")
    assert ([case.case_id for case in export.cases], "Line 3" in export.unreadable[1]) == (["A"], True)


def encoded(service, encoding):
    rows = [f"C{number},2026-03-17,{service},OR 1,Éxampleton" for number in range(3)]
    return "\r\n".join([f"{HEAD},room,Patient Name", *rows]).encode(encoding, errors="replace")


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("service", ["Gynécologie", "São João – O’Neill", "Größe €", "Ærø", "ÉÈÀÇ°±§"])
def test_western_files_need_no_answer(service, encoding):
    export = read_export(encoded(service, encoding))
    assert export.cases[0].service == service
    assert (service in " ".join(export.notes)) == (encoding == "cp1252")


def test_another_alphabet_is_shown_and_then_remembered():
    data, remembered = encoded("Хирургия", "cp1251"), Answers(encoding="cp1251")
    (note,) = read_export(data).notes
    assert ("Õèðóðãèÿ" in note, "xampleton" in note) == (True, False)
    assert read_export(data, given=remembered).answers.encoding == "cp1251"
    for file in (data, encoded("Хирургия", "utf-8")):
        export = read_export(file, remembered)
        assert (export.cases[0].service, export.notes) == ("Хирургия", ())


def test_letters_that_cannot_be_western_get_a_question():
    with pytest.raises(Question, match="alphabet"):
        read_export(encoded("整形外科", "cp932"))
