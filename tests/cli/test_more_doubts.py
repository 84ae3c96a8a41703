"""Faults of an import in other headings, words and orders, and the ordinary days that must pass."""

import pytest

from sdssp.actions.cases import find_case
from tests.hospitals import context
from tests.support import sdssp

HEAD = "Case No,Surgery Date,Theatre,Start Time,Duration,Surgeon,Specialty,Status"
BOOKED = "A1,2026-03-09,OR 1,08:00,400,S1,Ortho,Booked"
UNBOOKED = "A1,2026-03-09,,,400,S1,Ortho,Waiting"
WAITING = "W1,2026-03-09,,,120,S2,Ortho,Waiting"
LAST = "Z1,2026-03-13,OR 1,08:00,60,S3,Ortho,Booked"
NEW = "N1,2026-03-10,OR 1,08:00,90,S1,Ortho,Booked"
PAST = "P1,2026-02-23,OR 1,08:00,120,S1,Ortho,Completed"
FRIDAY, MONDAY = "2026-02-27", "2026-03-02"


@pytest.fixture
def send(tmp_path):
    """Imports these lines into a hospital of two rooms."""
    file = tmp_path / "file.csv"
    file.write_text("room,day,start,end,owner\nOR 1,Mon-Fri,8,16,Ortho\nOR 2,Thu,8,16,Urology\n")
    sdssp("setup", file)

    def run(*lines, day=MONDAY):
        file.write_text("\n".join(lines))
        return sdssp("import", file, "--as-of", day, "--without-turnover")

    return run


def cancelled(row):
    return row.replace("Booked", "Cancelled").replace("Waiting", "Cancelled")


@pytest.mark.parametrize(
    ("stored", "then", "is_older"),
    [
        ([BOOKED, WAITING, NEW, LAST], [WAITING, UNBOOKED, LAST], True),
        ([BOOKED, cancelled(WAITING), LAST], [UNBOOKED, WAITING, LAST], True),
        ([BOOKED, WAITING, LAST], [PAST, UNBOOKED, WAITING], True),
        ([BOOKED, WAITING, LAST], [UNBOOKED, WAITING, LAST], False),
        ([BOOKED, WAITING, NEW, LAST], [BOOKED, WAITING, LAST], False),
        ([BOOKED, WAITING, LAST], [UNBOOKED, NEW, LAST], False),
        ([BOOKED, WAITING, LAST], [LAST, WAITING, BOOKED], False),
        ([BOOKED, WAITING, LAST], [PAST], False),
    ],
)
def test_without_booking_dates_a_file_is_older_if_it_runs_backwards_in_two_ways(send, stored, then, is_older):
    send(HEAD, *stored, day=FRIDAY)
    ran = send(HEAD, *then)
    assert (ran.code, "older" in ran.err) == (2 * is_older, is_older)


@pytest.mark.parametrize(
    ("then", "is_older"),
    [
        ([BOOKED, cancelled(WAITING)], False),
        ([BOOKED, "W1,2026-03-09,OR 2,08:00,120,S2,Ortho,Booked"], False),
        ([UNBOOKED, cancelled(WAITING)], True),
        ([BOOKED, WAITING], True),  # the file of the day before that booking is just the same
    ],
)
def test_an_export_that_has_moved_on_is_fresh_though_its_latest_booking_was_deleted(send, then, is_older):
    def dated(*rows):
        return [f"{HEAD},Date Booked", *(f"{row},2026-02-16" for row in rows)]

    send(*dated(BOOKED, WAITING, LAST), f"{NEW},2026-02-26", day=FRIDAY)
    assert send(*dated(*then, LAST)).code == 2 * is_older
    assert find_case(context(), "N1").room == "OR 1"


def test_a_past_list_in_a_new_room_does_not_stop_a_daily_import(send):
    usual = [BOOKED, WAITING, NEW, LAST, PAST]
    elsewhere = [f"E{hour},2026-02-28,ENDO,{hour}:00,30,S1,Ortho,Completed" for hour in range(10, 14)]
    assert send(HEAD, *usual, *elsewhere).code == 2
    send(HEAD, *usual, day=FRIDAY)
    assert send(HEAD, *usual, *elsewhere).code == 0


def test_a_conflict_says_that_it_rests_on_an_assumed_length(send):
    send(HEAD, BOOKED.replace("400", ""), "A2,2026-03-09,OR 1,08:30,90,S4,Ortho,Booked")
    (conflict,) = sdssp("worklist", "--date", MONDAY, "--json").json["conflicts"]
    assert "length of case A1 in OR 1 is assumed" in conflict["reason"]


def test_marks_of_cancellation_are_not_called_a_want_of_statuses(send):
    head = HEAD.replace("Status", "Remarks")
    assert "gives the status" in send(head, BOOKED).out
    assert "gives the status" not in send(head, BOOKED, cancelled(WAITING)).out


@pytest.mark.parametrize(
    ("headings", "first", "second", "used"),
    [
        ("Outcome", "Treated", "DNA", 120),
        ("Performed In", "OR 1", "OR 2", 120),
        ("Wheels In,Wheels Out", "0800,1000", "1130,0130", 120 + 60),
    ],
)
def test_time_that_was_not_used(send, headings, first, second, used):
    send(f"{HEAD},{headings}", f"{PAST},{first}", f"P2,2026-02-23,OR 1,11:30,60,S1,Ortho,Booked,{second}")
    assert sdssp("blocks", "--json").json["owners"][0]["used_minutes"] == used


def test_further_headings_and_procedures_that_occur_once(send):
    names = ["Lap chole +/- IOC", "Bankart repair", "L4-5 TLIF", "LSCS", "Insertion of Port-a-Cath"]
    rows = [f"C{number},2026-03-09,,60,Ortho,2026-02-16,{name}" for number, name in enumerate(names)]
    send("Op Ref,OP_DATE,OT No.,SCHED_DUR_MINS,Specialty,Added To List,Procedure", *rows)
    cases = [find_case(context(), f"C{number}") for number in range(len(names))]
    assert [(case.procedure, str(case.booked_on)) for case in cases] == [(n, "2026-02-16") for n in names]


def test_a_missing_column_gets_one_remedy(send):
    assert send(HEAD.replace("Case No", "HAR"), BOOKED).err.count("--column") == 1


@pytest.mark.parametrize("comment", ["Cancelled", "CX by pt", "pt cx'd 2/27"])
def test_a_history_believes_a_plain_comment_though_the_room_is_still_written(tmp_path, comment):
    rows = [f"{n},Ortho,2026-02-17,2026-02-10,OR 1,{comment if n < 2 else ''}" for n in range(6)]
    (file := tmp_path / "log.csv").write_text("\n".join(["id,service,date,booked_on,room,Notes", *rows]))
    result = sdssp("fit", file, "--json").json
    assert result["rows_used"] == 4
    assert "count as booked" not in " ".join(result["warnings"])
    assert sdssp("fit", file, "--json", "--booked-value", "Notes says cancelled").json["rows_used"] == 6
