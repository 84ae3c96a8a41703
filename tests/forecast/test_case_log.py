"""The rules that turn a case log into rates."""

from datetime import date, timedelta
from itertools import pairwise

import pytest

from harness.logs import (
    DAY,
    LOG,
    RATES,
    counted_by_hand,
    estimate,
    make_log,
    notes,
    rates_of,
    refusal,
    renamed,
)
from sdssp.common.calendar import EVERY_DAY, Calendar
from sdssp.forecast.estimate.cautions import file_cautions
from sdssp.reports.json.history import estimate_json
from sdssp.tables.ledger import Fate

REFUSED = [row for row in LOG if row["status"] != "Cancelled"]


def day_of(booked, surgery, **settings):
    """The day before surgery on which one booking is counted, beside an early one that opens the log."""
    text = f"booked_on,surgery_date\n2025-01-01,{surgery}\n{booked},{surgery}"
    return int(estimate(text, 10, **settings).groups[0].rates.mean.nonzero()[0][0])


def with_status(cancelled, others):
    return [row | {"status": cancelled if row["status"] == "Cancelled" else others} for row in LOG]


@pytest.mark.parametrize("seed", range(6))
def test_rates_are_those_of_a_plain_count(seed):
    log = make_log(seed=seed, weeks=3 + 3 * seed, earlier=seed % 2, future_days=5 * seed)
    for horizon in (1, 5, 12):
        assert rates_of(log, horizon) == counted_by_hand(log, horizon)


def test_a_day_off_belongs_to_the_working_day_before():
    monday = "2026-03-09"
    assert [day_of(f"2026-03-0{day}", monday) for day in range(5, 10)] == [2, 1, 1, 1, 0]
    assert [day_of(f"2026-03-0{day}", monday, calendar=EVERY_DAY) for day in range(5, 10)] == [4, 3, 2, 1, 0]
    assert day_of("2026-03-05", monday, calendar=Calendar(holidays=frozenset({date(2026, 3, 6)}))) == 1
    assert day_of("2026-07-02", "2026-07-06", country="US") == 1


def test_a_stray_case_makes_a_group_with_a_note_but_no_room():
    mondays = [date(2026, 1, 5) + timedelta(weeks=week) for week in range(8)]
    lines = [f"{day - timedelta(4)},{day},Eyes" for day in [*mondays, date(2026, 1, 13)]]
    found = estimate("\n".join(["booked_on,surgery_date,service", *lines]), 5, by=("service", "weekday"))
    assert [group.name for group in found.owners] == ["Eyes, Mon", "Eyes, Tue"]
    assert [group.name for group in found.rooms] == ["Eyes, Mon"]
    assert "probably stray ones: Eyes, Tue." in " ".join(file_cautions(found))


def test_surgery_on_a_day_off_still_counts():
    assert [day_of(f"2026-03-0{day}", "2026-03-08") for day in range(5, 9)] == [2, 1, 1, 0]


def test_a_booking_later_in_the_day_than_the_surgerys_stamp_is_same_day():
    assert day_of("2026-03-09 10:00", "2026-03-09 00:00") == 0


def test_dates_without_a_booking_are_in_the_denominator():
    cases = [
        "2026-02-27,2026-03-02,Urology",
        "2026-03-06,2026-03-09,Plastics",
        "2026-03-09,2026-03-10,Plastics",
    ]
    rates = rates_of("\n".join(["booked_on,surgery_date,service", *cases]), 1)
    assert (rates["Urology"]["surgery_days"], rates["Urology"]["primary_rate"]) == (2, [0.5])
    assert rates["Plastics"]["surgery_days"] == 3


def test_as_of_gives_what_an_export_on_that_day_would():
    day = date(2025, 3, 12)
    then, now = rates_of([row for row in LOG if row["booked_on"] <= day]), rates_of(LOG, as_of=day)
    for name in then:
        assert now[name]["primary_rate"] == then[name]["primary_rate"]


def test_the_period_and_dates_left_out():
    start, end, out = date(2025, 2, 1), date(2025, 3, 20), date(2025, 2, 6)
    result = estimate(REFUSED, start=start, end=end, excluded=frozenset({out}))
    rows = [row for row in REFUSED if start <= row["surgery_date"] <= end and row["surgery_date"] != out]
    assert result.rows_used == len(rows)
    assert result.dates.tolist() == sorted({row["surgery_date"] for row in rows})
    assert "The settings leave no cases" in str(refusal(LOG, start=date(2030, 1, 1)))


def test_weeks_without_any_case_are_pointed_out_and_can_be_counted():
    log = make_log({("Urology", 1): [0.15] * 5}, weeks=40, earlier=0, cancelled=0)
    first, last = log[0]["surgery_date"], log[-1]["surgery_date"]
    assert "count every week" in notes(log)
    assert estimate(log, every_week=True).groups[0].surgery_days == (last - first).days // 7 + 1


def test_every_row_is_used_or_listed_once():
    odd = [
        LOG[0],
        LOG[0] | {"case_id": "a", "booked_on": "?"},
        LOG[0] | {"case_id": "b", "booked_on": "2025-03-03"},
    ]
    result = estimate(LOG + odd)
    lines = [row["Line"] for row in result.ledger.rows()]
    assert sorted(lines + result.history.rows.index.tolist()) == list(range(2, len(LOG) + 5))
    assert estimate_json(result)["left_out"] == {
        "Cancelled": len(LOG) - len(REFUSED),
        "booked_on is not a date": 1,
        "Booked after its surgery date": 1,
        "Another row of the same case": 1,
    }


def test_many_unreadable_rows_refuse_the_file():
    rows = [row | {"booked_on": "?"} for row in LOG[:30]] + LOG[30:]
    assert f"30 of the {len(LOG)} rows cannot be read" in str(refusal(rows))


def test_swapped_or_equal_dates_are_refused():
    assert "may be swapped" in str(refusal(renamed(LOG, booked_on="surgery_date", surgery_date="booked_on")))
    assert "booking date is missing" in str(
        refusal([row | {"booked_on": row["surgery_date"]} for row in LOG])
    )


def test_a_stray_date_is_pointed_out():
    assert "2049-12-30" in notes([*LOG, LOG[0] | {"case_id": "x", "surgery_date": "2049-12-30"}])


def test_rows_of_one_case_count_once():
    assert rates_of([copy for row in LOG for copy in (row, row | {"minutes": 15})]) == RATES
    bare = dict.fromkeys(LOG[0], "")
    assert rates_of([copy for row in LOG for copy in (row, bare | {"case_id": row["case_id"]})]) == RATES


def test_a_rebooked_case_counts_on_its_last_date():
    case = REFUSED[100]
    first = case | {"surgery_date": case["surgery_date"] - 7 * DAY, "booked_on": case["booked_on"] - 9 * DAY}
    assert rates_of([*LOG, first]) == rates_of([*LOG, first | {"status": "Cancelled"}]) == RATES


def test_cases_without_an_id_of_their_own_are_not_merged():
    for case_id in ("", "1.23E+15"):
        assert rates_of([row | {"case_id": case_id} for row in LOG]) == RATES
    numbered = [row | {"case_id": number % 20} for number, row in enumerate(LOG)]
    assert rates_of(numbered) == RATES
    assert "not taken for a case id" in notes(numbered)


@pytest.mark.parametrize("word", ["Canceled", "CANCELLED BY PT", "voided", "entered-in-error", "Annulé"])
def test_words_for_cancelled(word):
    rows = with_status(word, "Not cancelled")
    assert rates_of(rows) == RATES
    assert "cancelled" not in notes(rows)


def test_a_flag_for_cancelled():
    assert rates_of(renamed(with_status("Y", "N"), status="CANCEL_IND")) == RATES


def test_statuses_that_may_mean_cancelled_are_pointed_out_and_can_be_named():
    rows = with_status("C", "S")
    assert 'status is "S", "C" count as booked' in notes(rows)
    assert rates_of(rows, read={"cancelled_values": ("c",)}) == RATES
    assert list(refusal(rows, read={"cancelled_values": ("X",)}).choices) == ["S", "C"]


def test_a_cancellation_date_counts_unless_something_disputes_it():
    assert rates_of([row | {"Cancel Date": row["booked_on"]} for row in LOG]) == RATES
    rows = [row | {"status": row["surgery_date"] if row["status"] == "Cancelled" else ""} for row in LOG]
    rows = renamed(rows, status="Cancel Date")
    assert rates_of(renamed(rows, room=None)) == RATES
    assert '"An entry under Cancel Date" (the first at line 15) count as booked' in notes(rows)
    assert rates_of(rows, read={"cancelled_values": ("Cancel Date filled in",)}) == RATES
    assert rates_of(rows, read={"columns": {"status": "Cancel Date"}}) == RATES


@pytest.mark.parametrize("placeholder", ["", "9999-12-31", "1900-01-01"])
def test_many_rows_without_a_surgery_date_get_a_question_unless_cancelled(placeholder):
    waiting = [REFUSED[0] | {"case_id": f"w{number}", "surgery_date": placeholder} for number in range(50)]
    assert refusal(LOG + waiting).setting == "undated"
    assert rates_of(LOG + waiting, read={"undated": "leave-out"}) == RATES
    result = estimate(LOG + [row | {"status": "Cancelled"} for row in waiting])
    assert result.ledger.reasons(Fate.BY_RULE, Fate.UNREADABLE) == {"Cancelled": len(LOG) - len(REFUSED) + 50}


def test_a_report_that_writes_each_date_and_service_once():
    rows = LOG[:1] + [
        row | {key: "" for key in ("surgery_date", "service") if row[key] == above[key]}
        for above, row in pairwise(LOG)
    ]
    assert "as-above" in refusal(rows).choices
    assert rates_of(rows, read={"undated": "as-above"}) == RATES


def test_urgent_cases_stay_unless_left_out():
    urgent = [row | {"case_id": f"u{row['case_id']}", "priority": "Emergent"} for row in REFUSED[:20]]
    rows = [row | {"priority": "Non-urgent"} for row in LOG] + urgent
    assert estimate(rows).rows_used == len(REFUSED) + 20
    assert rates_of(rows, exclude_urgent=True) == RATES
    assert "No column says which cases are urgent" in str(refusal(LOG, exclude_urgent=True))


@pytest.mark.parametrize(
    ("heading", "owner", "queue", "read"),
    [
        ("primary_or_secondary", "Primary", "Secondary", {}),
        ("In block", "Y", "N", {}),
        ("Booking type", "Block", "Open time", {}),
        ("Route", "A", "B", {"columns": {"kind": "Route"}, "secondary_values": ("B",)}),
    ],
)
def test_queue_cases_are_told_from_the_owners(heading, owner, queue, read):
    rows = [row | {heading: owner} for row in LOG]
    rows += [row | {"case_id": f"q{row['case_id']}{n}", heading: queue} for row in LOG for n in range(2)]
    assert rates_of(rows, read=read) == RATES
    for group in estimate_json(estimate(rows, read=read, by=("service",)))["groups"]:
        assert group["secondary_rate"] == pytest.approx([2 * rate for rate in group["primary_rate"]])


def test_a_column_about_something_else_does_not_make_a_queue():
    rows = [row | {"Case type": ["Primary", "Revision"][number % 2]} for number, row in enumerate(LOG)]
    assert rates_of(rows) == RATES
    assert estimate(rows).groups[0].secondary is None
    assert refusal(rows, read={"columns": {"kind": "Case type"}}).setting == "secondary_value"
