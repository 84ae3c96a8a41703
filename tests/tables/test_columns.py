import pytest

from harness.logs import LOG, RATES, estimate, notes, rates_of, refusal, renamed
from sdssp.forecast.history.curve_days import curve_day
from sdssp.forecast.history.loading import FIELDS
from sdssp.forecast.history.records import Layout
from sdssp.tables.matching import match_columns

SEEN_AS = {
    "booked_on": """booked_on, Booking Date, Date Requested, RECORD_CREATE_DATE, create_dt_tm, created,
        case_created_dt_tm, DECISION_TO_ADMIT_DATE, DateOnList, ScheduledDay, Case Entry Date, createdAt,
        Date added to waiting list, Date Booked (dd/mm/yyyy), OR_CASE.RECORD_CREATE_DATE, APPT_MADE_DATE,
        Surgery Booked Date, Fecha de solicitud""",
    "surgery_date": """SURGERY_DATE, sched_start_dt_tm, start, Tci_Date, Operation Date, SurgDate, Proc Date,
        AppointmentDay, TIME_SCHEDULED, Booked For, Requested Surgery Date, Fecha de cirugía""",
    "case_id": "OR_CASE_ID, surg_case_id, AppointmentID",
    "service": "SERVICE_C_NAME, service_name, surgeon_specialty, Treatment Specialty",
    "room": "OR_ID, room_name, operating_room, OR Suite",
    "minutes": "TOTAL_TIME_NEEDED, sched_dur, minutesDuration, Booked Time (min), Booked (min)",
    "status": "SCHED_STATUS_C_NAME, Status Description, OR Status",
    "cancelled": "CANCEL_IND, Cancelled?",
    "priority": "CASE_CLASS_C_NAME, priority, ADD_ON_CASE_YN, add_on_ind",
}


def match(*headings):
    return match_columns(headings, FIELDS[Layout.CASE_LOG])


@pytest.mark.parametrize("key", SEEN_AS)
def test_headings_match_whatever_their_case_and_spaces(key):
    for name in map(str.strip, SEEN_AS[key].split(",")):
        for heading in (name, name.upper(), name.lower().replace("_", " ")):
            assert match(heading) == {key: heading}


@pytest.mark.parametrize(
    "heading",
    ["Patient ID", "patient.id", "MRN", "Date of Birth", "Created By", "Report Created On"],
)
def test_other_columns_match_nothing(heading):
    assert match(heading) == {}


@pytest.mark.parametrize(
    ("key", "vague", "sure"),
    [
        ("surgery_date", "Date", "Planned Surgery Date"),
        ("surgery_date", "Start", "Planned Surgery Date"),
        ("surgery_date", "TIME_SCHEDULED", "SURGERY_DATE"),
        ("booked_on", "Booked", "Date Entered"),
        ("status", "Status", "SCHED_STATUS_C_NAME"),
    ],
)
def test_a_sure_heading_beats_a_vague_one(key, vague, sure):
    assert match(vague, sure)[key] == sure


def test_the_days_of_a_curve():
    for heading in ("T - 7", "t_7", "T−7", "7 days before", "Day -7", "-7", "1 week before", "Cases at T-7"):
        assert curve_day(heading) == 7, heading
    for heading in ("T+7", "7", "Total", "ICD-10", "30 day readmission"):
        assert curve_day(heading) is None, heading


def test_a_missing_booking_date_is_named_with_what_to_ask_for():
    rows = renamed(LOG, booked_on="TIME_SCHEDULED", minutes="Booked Time (min)")
    message = str(refusal(rows))
    assert "The booking date is missing" in message
    assert "Ask the IT department" in message


def test_the_user_can_match_any_column_or_none():
    rows = renamed(LOG, booked_on="Stamp", surgery_date="When")
    assert "No column is recognised as the surgery date" in str(refusal(rows))
    assert rates_of(rows, read={"columns": {"booked_on": "stamp", "surgery_date": "When"}}) == RATES
    assert estimate(LOG, read={"columns": {"status": None}}).rows_used == len(LOG)
    assert 'no column "Nope"' in str(refusal(LOG, read={"columns": {"status": "Nope"}}))
    assert '"colour" is not a field' in str(refusal(LOG, read={"columns": {"colour": "room"}}))


def test_no_cell_of_an_unmatched_column_is_kept_or_shown():
    rows = [{"Patient": "Secret Name"} | row for row in LOG]
    rows[3] |= {"booked_on": "soon"}
    result = estimate(rows)
    kept = [result.history.rows.to_csv(), result.history.labels.to_csv(), result.ledger.rows(), notes(rows)]
    assert "soon" in str(kept)
    assert "Secret" not in str(kept)
    assert "case_id" not in result.history.rows
    headless = "\n".join(f"Secret Name,Urology,{row['booked_on']},{row['surgery_date']}" for row in LOG)
    assert "Secret" not in str(refusal(headless))
