"""Rows that cannot be trusted are unreadable, and nothing of them is shown."""

import pytest

from sdssp.common.errors import InputError
from sdssp.tables.columns import Field
from sdssp.tables.dates import read_dates
from sdssp.tables.ledger import Fate
from sdssp.tables.table import open_table

HEAD = "id,patient,surgeon,date,room,start,minutes,note"
KEYS = ["id", "surgeon", "date", "room", "start", "minutes"]
FIELDS = [Field(key, key, key) for key in KEYS]


def line(n):
    return f"{n},Pat {'ABC'[n % 3]},S{n % 2},2026-03-{n + 10},OR {n % 2},08:00,60,{'late' * (n % 2)}"


def read(text):
    table = open_table(text.encode(), FIELDS)
    return table.read(table.match(FIELDS))


def unreadable(rows):
    return [line for entry in rows.ledger.entries if entry.fate is Fate.UNREADABLE for line in entry.lines]


@pytest.mark.parametrize("others", [2, 12])
@pytest.mark.parametrize(
    "broken",
    [
        "99,Doe, Secret,S1,2026-03-17,OR 1,08:00,60,late",
        "99,Doe, Secret,S1,2026-03-17,OR 1,08:00,60,",
        "99,Doe, Secret,S1,2026-03-17,OR 1,08:00,60",
        "99,,Secret,S1,2026-03-17,OR 1,08:00,60",
        "Secret,S1,2026-03-17,OR 1,08:00,60,late",
        "Secret,S1,2026-03-17,OR 1,08:00,60,late,",
        "99,Secret,S1,2026-03-17",
        "99,Secret,S1,2026-03-17,#REF!,08:00,60,",
        "99,Secret,S1,2026-03-17,OR 1,#N/A,60,",
        "99,Secret,S1,########,OR 1,08:00,60,",
        "99,Secret,#BEZUG!,2026-03-17,OR 1,08:00,60,",
    ],
)
def test_a_broken_row_is_listed_without_its_values(broken, others):
    rows = read("\n".join([HEAD, line(0), broken, *map(line, range(1, others))]) + "\n")
    assert unreadable(rows) == [3]
    assert rows.cells.id.tolist() == list(map(str, range(others)))
    assert "Secret" not in str(rows.ledger.rows())


def test_a_file_that_stops_in_the_middle_of_a_row():
    whole = "\n".join([HEAD, *map(line, range(4))])
    for lost in range(len(",late"), len(line(3)) - len("3,Pat A,S1,2")):
        assert unreadable(read(whole[:-lost])) == [5], whole[:-lost]


def test_rows_may_leave_out_their_empty_last_cells():
    waiting = ["20,Pat D,S1,2026-03-17", "21,Pat E,S2,2026-03-18"]
    rows = read("\n".join([HEAD, *(line(n).rstrip(",") for n in range(8)), *waiting]))
    assert (len(rows.cells), unreadable(rows)) == (10, [])


def test_one_odd_value_is_no_shift():
    rows = read("\n".join([HEAD, *map(line, range(9)), "#77,Pat,S9,2026-03-17,3,TBD,60,#REF!"]))
    assert unreadable(rows) == []


@pytest.mark.parametrize("value", ["Secret", "SECRET J", "secret", "May Secret", "943 476 5919", "秘密"])
def test_a_value_that_could_identify_someone_is_not_quoted(value):
    rows = read("\n".join([HEAD, *map(line, range(9)), line(9).replace("2026-03-19", value)]))
    read_dates(rows, ["date"])
    assert rows.ledger.examples() == ["Line 11: date is not a date."]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("MSH|^~\\&|A|B|C|D|20260302||SIU^S12|1|P|2.5\rSCH|1|2\rPID|1||123||Secret^Jo", "HL7"),
        ("\x0bMSH|^~\\&|A\rPID|1||123||Secret^Jo\x1c\r", "HL7"),
        ("SCH|1|2\nPID|1||123||Secret^Jo\n", "HL7"),
        ('{"resourceType": "Appointment", "name": "Secret"}', "FHIR"),
        ("ISA*00*  *00*~NM1*IL*1*Secret*Jo~", "X12"),
    ],
)
def test_a_message_is_named_and_not_quoted(text, kind):
    with pytest.raises(InputError, match=kind) as refusal:
        read(text)
    assert "Secret" not in str(refusal.value)
