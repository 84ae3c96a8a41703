"""No patient gets in, wherever a name and a number are typed. The people here are invented."""

import csv
import io

import pytest

import sdssp
from sdssp.common.errors import InputError
from sdssp.hospital.answers import Answers
from sdssp.hospital.left_out import UNNAMED_NEED, UNNAMED_ROOM
from sdssp.intake.export.export_file import read_export

NAME, NUMBER = "Testa Exampleton", "8812345"
USUAL = {
    "case_id": "A1",
    "surgery_date": "2026-03-09",
    "booked_on": "2026-02-16",
    "room": "OR 1",
    "start_time": "08:00",
    "minutes": "60",
    "surgeon": "S1",
    "service": "Ortho",
    "status": "Scheduled",
    "priority": "1",
    "procedure": "Hip replacement",
    "needs": "",
}


def export_file(*rows, patients=True):
    """Four usual cases, and then one for each of `rows`, whose patient is NAME."""
    cases = [USUAL | {"case_id": f"A{hour}", "start_time": f"{hour}:00"} for hour in (8, 10, 12, 14)]
    cases += [USUAL | {"case_id": f"B{index}", "start_time": "16:00"} | row for index, row in enumerate(rows)]
    for index, case in enumerate(cases if patients else []):
        own = ("Exampleton, Testa", NUMBER) if index == 4 else (f"Sample, P{index}", f"770{index:04}")
        case.setdefault("Patient Name", own[0])
        case.setdefault("MRN", own[1])
    writer = csv.DictWriter(text := io.StringIO(), list({key: 0 for case in cases for key in case}))
    writer.writeheader()
    writer.writerows(cases)
    return text.getvalue().encode()


def planted(patients=True, features=(), **row):
    export = read_export(export_file(row, patients=patients), features=features)
    return next(case for case in export.cases if case.case_id == "B0")


@pytest.mark.parametrize("patients", [True, False])
@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("Hernia (Testa Exampleton MRN 8812345)", "Hernia [...]"),
        ("Hernia - Mrs Exampleton", "Hernia [...]"),
        ("TESTA EXAMPLETON", ""),
        ("Left hip, call 555-0101", "Left hip [...]"),
        ("Hernia 943 476 5919 repair", "Hernia [...] repair"),
        ("Cataract DOB 02/03/1950", "Cataract [...]"),
        ("Laparoscopic pyeloplasty, left (50544)", "Laparoscopic pyeloplasty, left (50544)"),
        ("L4-5 microdiscectomy", "L4-5 microdiscectomy"),
    ],
)
def test_a_rare_procedure_keeps_only_surgical_words(typed, stored, patients):
    assert planted(patients, procedure=typed).procedure == stored


def test_words_that_several_cases_share_are_the_hospitals_and_are_remembered():
    export = read_export(
        export_file({"procedure": "Leistenbruch links"}, *[{"procedure": "Leistenbruch"}] * 3)
    )
    assert [case.procedure for case in export.cases[4:6]] == ["Leistenbruch"] * 2
    later = read_export(export_file({"procedure": "Leistenbruch"}), export.answers)
    assert later.cases[-1].procedure == "Leistenbruch"


def test_one_patient_with_many_operations_is_no_vocabulary():
    row = {"procedure": "Dressing change Exampleton", "Patient Name": "Testa Exämpleton"}
    export = read_export(export_file(*[row] * 5))
    assert "xampleton" not in repr(export).lower()


def test_a_surgeon_may_share_a_patients_surname_and_be_known_by_a_number():
    assert planted(surgeon="Exampleton").surgeon == "Exampleton"
    assert planted(surgeon="Mr Other").surgeon == "Mr Other"
    assert planted(surgeon="C1234567").surgeon == "C1234567"


@pytest.mark.parametrize("patients", [True, False])
def test_leaving_text_out_frees_no_time_and_loses_no_need(patients):
    def case(**row):
        return planted(patients, ["robot", "Stealth"], **row)

    assert case(room=f"OR 1 ({NAME} {NUMBER})").room == "OR 1"
    assert case(room=f"{NAME} {NUMBER}").room == UNNAMED_ROOM
    assert case(surgeon=f"S1 - {NAME} {NUMBER}").surgeon == "S1"
    assert not case(status="Cancelled for Mrs Exampleton, then rebooked").cancelled
    assert case(needs="Stealth; robot for Mrs Exampleton").needs == ("Stealth", "robot")
    assert case(needs="robot, Orbeye").needs == ("robot", UNNAMED_NEED)
    assert case(needs="call 555-0101").needs == (UNNAMED_NEED,)


def test_a_number_of_the_patients_is_no_case_id():
    accounts = export_file().replace(b"case_id", b"Account Number")
    with pytest.raises(InputError, match="case_id=Account Number"):
        read_export(accounts)
    assert len(read_export(accounts, given=Answers({"case_id": "Account Number"})).cases) == 4
    with pytest.raises(InputError, match="numbers of patients"):
        read_export(export_file(*[{"case_id": f"99000{n}-1", "MRN": f"099000{n}"} for n in range(6)]))


@pytest.mark.parametrize("heading", ["Booking Notes", "Comments", "Extra"])
def test_a_history_is_not_split_by_notes(tmp_path, heading):
    notes = [{heading: f"ring {name} first"} for name in ("Exampleton", "Placeholder", "Specimen")]
    (path := tmp_path / "log.csv").write_bytes(export_file(*notes, *[{}] * 20, patients=False))
    with pytest.raises(InputError, match="identify patients"):
        sdssp.fit(path, by=heading)
