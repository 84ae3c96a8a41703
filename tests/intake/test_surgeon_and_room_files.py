"""The surgeons and the rooms, as people save and type them."""

from datetime import date

import pytest

from sdssp.common.errors import InputError, Question
from sdssp.hospital.room import Room
from sdssp.hospital.surgeons import Surgeon
from sdssp.intake.setup.room_file import read_rooms, room_rows
from sdssp.intake.setup.surgeon_file import read_surgeons, surgeon_rows
from sdssp.reports.shared.spreadsheet import csv_file, workbook
from tests.hospitals import hospital_of

MON, TUE, WED, THU, FRI = ((day, 0, 1440) for day in range(5))
WEEK = (date(2026, 12, 14), date(2026, 12, 18))


def surgeon(**cells):
    (only,) = read_surgeons(csv_file([{"surgeon": "S1"} | cells])).surgeons
    return only


@pytest.mark.parametrize(
    ("texts", "times"),
    [
        (
            "Tue Thu|Tue, Thu|tues/thurs|Tuesdays and Thursdays|Tu Th|Thu\nTue|Tue. Thu.|Clinic Tue & Thu",
            [TUE, THU],
        ),
        (
            "Mon-Wed|Mon – Wed|monday to wednesday|Mon thru Wed|Mon am, Mon pm; Tue all day; Wed",
            [MON, TUE, WED],
        ),
        ("M W F|Mon-Wed-Fri", [MON, WED, FRI]),
        ("Fri am|Fri A.M.|Friday mornings|Fri (am)|Fri until noon|Fri: am|Fri - am", [(4, 0, 720)]),
        ("Fri pm|Fri afternoon|Fri from 12:00", [(4, 720, 1440)]),
        ("Fri 07:00-11:30|Fri 7-11:30|Fri 0700-1130|Fri 7am to 11:30am|Fri 7.00 – 11.30", [(4, 420, 690)]),
        ("Fri 1-5|Fri 1-5 pm|Fri 1:00-5:00|Fri 13:00-17:00|Fri from 1pm to 5pm", [(4, 780, 1020)]),
        ("Fri after 2|Fri after 14:00|Fri from 2 pm", [(4, 840, 1440)]),
        ("Mon-Tue am|Mon/Tue am|Mon am Tue am", [(0, 0, 720), (1, 0, 720)]),
        ("Tue Fri am|Tue; Fri am|Fri am Tue", [TUE, (4, 0, 720)]),
        ("Fri 7-9, 14:00-16:00", [(4, 420, 540), (4, 840, 960)]),
        ("|none|-|N/A", []),
    ],
)
def test_weekly_times(texts, times):
    for text in texts.split("|"):
        assert list(surgeon(unavailable=text).unavailable) == times, text


@pytest.mark.parametrize(
    ("texts", "periods"),
    [
        (
            "2026-12-14 to 2026-12-18|2026-12-14 - 2026-12-18|2026-12-14-2026-12-18|2026-12-14/2026-12-18"
            "|14/12/2026-18/12/2026|12/14/26 – 12/18/26|14-18 Dec 2026|Dec 14-18, 2026|14.-18.12.2026"
            "|14 Dec to 18 Dec 2026|Dec 14, 2026 through Dec 18, 2026|14-Dec-2026 to 18-Dec-2026"
            "|Monday, 14 Dec 2026 until Friday, 18 Dec 2026|from 2026-12-14 to 2026-12-18 (conference)"
            "|2026-12-14 00:00:00 to 2026-12-18 00:00:00|12/14/2026-12/18/2026",
            [WEEK],
        ),
        ("2026-12-14|14 Dec 2026|14/12/2026|14-12-2026|2026-12-14 00:00:00|14-Dec-26", [WEEK[:1] * 2]),
        (
            "2026-12-14, 2026-12-18|Dec 14, 2026, Dec 18, 2026|2026-12-18\n2026-12-14;",
            [(day, day) for day in WEEK],
        ),
        ("28 Dec - 1 Jan 2027", [(date(2026, 12, 28), date(2027, 1, 1))]),
    ],
)
def test_time_away(texts, periods):
    for text in texts.split("|"):
        assert list(surgeon(away=text).away) == periods, text


def test_a_long_list_of_absences_is_read_to_its_end():
    days = [date(2026, month, day) for month in range(1, 13) for day in (3, 9, 27)]
    assert [first for first, _ in surgeon(away="; ".join(map(str, days))).away] == days


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"unavailable": "1st and 3rd Tue"}, "not a list of times that come every week"),
        ({"unavailable": "Tue except July"}, "not a list of times"),
        ({"unavailable": "Fri 14:00-09:00"}, "not a list of times"),
        ({"away": "2026-12-18 to 2026-12-14"}, "ends before it begins"),
        ({"away": "2026-12-14 to 2062-12-18"}, "over five years"),
        ({"away": "2026-02-30"}, "not a date"),
        ({"away": "14-18 Dec"}, "not a date"),
        ({"away": "Dec 14-18"}, "not a date"),
        ({"overlap": "yes"}, "not a number of minutes"),
        ({"surgeon": "", "service": "ENT", "away": "2026-12-14"}, "surgeon is empty"),
    ],
)
def test_a_fault_names_its_line(cells, message):
    with pytest.raises(InputError, match=f"^Line 2: .*{message}"):
        surgeon(**cells)


def test_dates_in_doubt_get_a_question_unless_another_settles_them():
    data = b"surgeon,away\nS1,03/04/2026\n"
    with pytest.raises(Question) as asked:
        read_surgeons(data)
    assert asked.value.choices == {"day-first": "3 Apr 2026", "month-first": "4 Mar 2026"}
    assert read_surgeons(data, date_order="month-first")[0][0].away[0][0] == date(2026, 3, 4)
    assert read_surgeons(data + b"S2,25/04/2026\n")[0][0].away[0][0] == date(2026, 4, 3)


def test_rows_of_one_surgeon_add_up_but_may_not_disagree():
    data = b"Surgeon;Specialty;Practice;Clinic days;Leave from;Leave to;Overlap\nORT-1;Ortho;;Tue\n"
    more = b"ort 01;ORTHO;Joints;Thu;2026-12-14;2026-12-18;30 min\n"
    assert read_surgeons(data + more) == (
        (Surgeon("ORT-1", "Ortho", "Joints", (TUE, THU), (WEEK,), 30),),
        [],
        (),
    )
    with pytest.raises(InputError, match='Line 3: ORT-1 has the service "ENT" here, but "Ortho"'):
        read_surgeons(data + b"ORT-1;ENT\n")


def test_a_row_with_only_a_name_is_no_title():
    data = b"surgeon,service,unavailable\nAlpha,ENT,Tue\nBeta,,\nGamma\nNote: ask the office first\n"
    assert [surgeon.code for surgeon in read_surgeons(data)[0]] == ["Alpha", "Beta", "Gamma"]
    data = b"room,has,services\nHybrid,robot,\nTheatre 2,,\n"
    assert read_rooms(data)[0] == [Room("Hybrid", ("robot",)), Room("Theatre 2")]


def test_a_wrapped_name_is_one_name_and_initials_are_no_blank():
    assert surgeon(surgeon="NA", service="General\nSurgery") == Surgeon("NA", "General Surgery")


def test_what_was_assumed_or_passed_over_is_said():
    _, notes, _ = read_surgeons(b"surgeon,unavailable,teaching\nS1,Tue Thu am,Fri\n")
    assert '"Tue Thu am" was read as "Tue; Thu am"' in notes[0]
    assert "not read: teaching" in notes[1]


def test_features_as_a_list_or_as_columns():
    rooms = [Room("OR 1", ("robot", "laminar"), ("ENT", "Eyes")), Room("OR 2", ("laminar",)), Room("OR 3")]
    for text in [
        'room,has,services\nOR 1,robot; laminar,"ENT, Eyes"\nOR 2,Laminar,any\nOR 3,none,',
        "room,has,services\nOR 1,robot,ENT only\nOR 2,laminar\nor-1,laminar,Eyes\nOR 3",
        "Theatre,Has robot?,laminar,Specialties\nOR 1,Yes,✓,ENT; Eyes\nOR 2,no,x,All\nOR 3,,0,",
    ]:
        assert read_rooms(text.encode()) == (rooms, []), text


def test_unclear_rooms_are_refused():
    with pytest.raises(InputError, match='Line 4: "soon" under robot is not clear'):
        read_rooms(b"room,robot\nOR 1,yes\nOR 2,no\nOR 3,soon\n")
    with pytest.raises(InputError, match=r"Line 2: .* what the room does not take"):
        read_rooms(b"room,services\nOR 1,all except ENT\n")


@pytest.mark.parametrize("saved", [csv_file, lambda rows: workbook({"Sheet 1": rows})])
def test_what_is_downloaded_reads_back(saved):
    surgeons = (
        Surgeon("S1", "ENT", "A & B", ((0, 60, 300), TUE, (4, 720, 1440)), (WEEK,), 15),
        Surgeon("S2"),
    )
    assert read_surgeons(saved(surgeon_rows(surgeons))) == (surgeons, [], ())
    parts = {
        "room_features": {"A": ("robot", "C-arm"), "B": ()},
        "room_limits": {"B": ("Ear, Nose and Throat",)},
    }
    assert (
        tuple(read_rooms(saved(room_rows(hospital_of(**parts))))[0]) == hospital_of(**parts).room_setup.rooms
    )
