"""Headings in the style of several systems, matched by their words and their cells."""

import random

import pytest

from sdssp.common.errors import InputError
from sdssp.intake.export import fields
from sdssp.intake.export.privacy.patients import identifies_patient, may_identify_patient
from sdssp.tables.table import open_table

DAY, TIME, STAMP = "2026-03-17", "08:00", "2026-03-17 08:00"
USUAL = {
    "case_id": "A1", "surgery_date": DAY, "booked_on": DAY, "start_time": TIME, "end_time": "09:30",
    "service": "Ortho", "surgeon": "S1", "room": "OR 1", "minutes": "90", "priority": "2", "status": "Booked",
    "procedure": "Knee", "group": "North", "needs": "robot", "time_in": TIME, "time_out": "09:40",
    "cancelled": "N", "cancelled_on": DAY, "cancel_reason": "Unwell", "moved_on": DAY, "original_date": DAY,
    "other_dates": DAY,
}  # fmt: skip
FIELDS = [getattr(fields, key.upper()) for key in USUAL]
# Each has a heading for each of USUAL's fields, in that order.
SYSTEMS = [
    """Case #, Surgery Date, Case Created, Sched Start, Sched End, Service, Primary Surgeon, Room,
    Sched Length (min), Priority, Case State, Procedure, Group, Equipment, In Room, Out of Room, Canceled?,
    Cancel Date, Cancel Reason, Rescheduled On, Original Date, Alternate Dates""",
    """OR_CASE_ID, SURGERY_DATE, RECORD_CREATE_DATE, TIME_SCHEDULED, PROJ_END_TIME, SERVICE_C_NAME,
    PRIMARY_PHYSICIAN_ID, OR_ID, TOTAL_TIME_NEEDED, CASE_CLASS_C_NAME, SCHED_STATUS_C_NAME,
    PRIMARY_PROCEDURE_NM,
    SURGEON_GROUP, SPECIAL_NEEDS, PATIENT_IN_ROOM_DTTM, OUT_OR_DTTM, CANCELED_YN, CANCEL_DATE,
    CANCEL_REASON_C_NAME, RESCHED_DATE, ORIG_SURG_DATE, ALT_DATES""",
    """BookingRef, TCI Date, Date Added To List, Planned Start Time, Planned Finish Time, Surgeon Specialty,
    Lead Consultant, Theatre Name, Est Op Duration, Clinical Urgency, Booking Status,
    Intended Procedure, Firm,
    Equipment Required, Time Into Theatre, Time Out Of Theatre, IsCancelled, RemovalDate, RemovalReason,
    Date Rebooked, Previous TCI Date, Other Acceptable Dates""",
    """surg.case.nbr, sched_surg_dt, case_created_dt_tm, sched_start_tm, sched_stop_tm, surg_svc,
    primary_surgeon_name, sched_op_room, booked_dur, sched_priority, case_stat, proc_desc, practice, equip,
    wheels_in_tm, wheels_out_tm, cancel_ind, cancel_dt_tm, cxl_rsn, moved_dt, prev_dt, alt_dt""",
]
NEVER = """Patient Name, PAT_NAME, PatientID, Pt Name, Patient, Name, Last Name, Surname, MRN,
    PAT_MRN_ID, NHS No,
NHSNumber, Hospital Number, Unit No, DOB, Date of Birth, BIRTH_DT_TM, Phone, Home Telephone, Address Line 1,
Postcode, E-mail, SSN, Nachname, Geburtsdatum, Patientenname, Nom, Prénom, Date de naissance, Apellidos,
Fecha de nacimiento, Cognome, BSN, 患者氏名, 환자명, ФИО"""


def listed(text):
    return [name.strip() for name in text.split(",")]


def match(columns, **chosen):
    text = "\n".join(",".join(row) for row in [columns, *[columns.values()] * 3])
    return open_table(text.encode(), FIELDS).match(FIELDS, chosen)


@pytest.mark.parametrize("system", SYSTEMS, ids=lambda text: text[:6])
def test_every_heading_matches_in_any_order(system):
    expected = dict(zip(USUAL, listed(system), strict=True))
    keys = list(USUAL)
    for seed in range(3):
        random.Random(seed).shuffle(keys)
        assert match({expected[key]: USUAL[key] for key in keys} | {"Patient Name": "Doe"}) == expected


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Sched Start": TIME, "Date": DAY}, {"start_time": "Sched Start", "surgery_date": "Date"}),
        ({"Sched Start": TIME}, {"start_time": "Sched Start"}),
        ({"Sched Start": DAY}, {"surgery_date": "Sched Start"}),
        (
            {"Sched Start": STAMP, "Start Time": TIME},
            {"surgery_date": "Sched Start", "start_time": "Sched Start"},
        ),
        ({"Booked Time": "1:30"}, {"minutes": "Booked Time"}),
        ({"Booked Time": "120"}, {"minutes": "Booked Time"}),
        ({"Booked Time": "08:30"}, {"start_time": "Booked Time"}),
        ({"Surgery Day": "Tuesday", "Date": DAY}, {"surgery_date": "Date"}),
        ({"Surgery": "Knee"}, {"procedure": "Surgery"}),
        ({"Cancelled": DAY}, {"cancelled_on": "Cancelled"}),
        ({"Surgeon Service": "Ortho"}, {"service": "Surgeon Service"}),
        ({"Surgeon Code": "", "Surgeon Name": "S1"}, {"surgeon": "Surgeon Name"}),
        ({"Room": "", "Suite": "Main"}, {"room": "Room"}),
        ({"Start Time": "early"}, {"start_time": "Start Time"}),
        # Planned beats actual, even when it is empty.
        ({"Duration": "35", "Est Dur": ""}, {"minutes": "Est Dur"}),
        ({"Actual Minutes": "35", "Length": "40"}, {"minutes": "Length"}),
        ({"Actual Minutes": "35", "Booked Time": "40"}, {"minutes": "Booked Time"}),
        ({"Actual Minutes": "35", "Sched End": TIME}, {"end_time": "Sched End"}),
        ({"Actual Start": TIME, "Actual End": TIME}, {"time_in": "Actual Start", "time_out": "Actual End"}),
        ({"OR Schedule": TIME, "Start Time": TIME, "End Time": TIME}, {"start_time": "OR Schedule"}),
        ({"Scheduled Time": TIME, "Start Time": TIME}, {"start_time": "Scheduled Time"}),
        ({"Anesthesia Start": TIME, "Turnover Minutes": "20", "Length of Stay": "2"}, {}),
    ],
    ids=str,
)
def test_words_and_cells_decide(columns, expected):
    assert (
        match({"case_id": "A1", "priority": "1"} | columns)
        == {"case_id": "case_id", "priority": "priority"} | expected
    )


def test_a_patients_column_is_never_read():
    assert [name for name in listed(NEVER) if not identifies_patient(name)] == []
    others = [*(name for system in SYSTEMS for name in listed(system)), "Patient Class", "Surgeon Last Name"]
    assert [name for name in others if identifies_patient(name) or may_identify_patient(name)] == []
    assert all(map(may_identify_patient, ["Encounter ID", "PAT_ENC_CSN_ID", "Visit #", "Account No", "FIN"]))
    with pytest.raises(InputError, match="seems to identify patients"):
        match({"room": "OR 1", "service": "Ortho", "MRN": "123"}, case_id="mrn")
