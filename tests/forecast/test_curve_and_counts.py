from datetime import date

import pytest

from harness.logs import (
    as_counts,
    as_curve,
    counted_by_hand,
    estimate,
    make_log,
    notes,
    rates_of,
    refusal,
)
from sdssp.common.calendar import EVERY_DAY
from sdssp.common.files import DATA_FOLDER
from sdssp.reports.json.history import group_json

LOG = make_log(seed=3, earlier=3)
LATER = date(2026, 1, 1)


def fitted(text, horizon=3, **settings):
    return group_json(estimate(text, horizon, **settings).groups[0])


def test_the_three_layouts_of_one_history_agree():
    by_case = rates_of(LOG, as_of=LATER)
    assert by_case.keys() == counted_by_hand(LOG).keys()
    assert rates_of(as_curve(LOG)) == rates_of(as_counts(LOG)) == by_case
    assert rates_of([row for row in as_counts(LOG) if row["primary"]], as_of=LATER) == by_case


@pytest.mark.parametrize(
    ("name", "layout"), [("case_log", "case log"), ("booking_curve", "booking curve"), ("counts", "counts")]
)
def test_each_template_is_read_as_its_layout(name, layout):
    result = estimate((DATA_FOLDER / "histories" / f"{name}_template.csv").read_bytes(), 3)
    assert result.history.layout == layout
    assert result.rows_used >= result.rows_read - 1


def test_a_curves_weekend_belongs_to_friday():
    text = "surgery_date,T-5,T-4,T-3,T-2,T-1,Actual\n2026-03-09,10,11,13,17,25,41"
    monday = fitted(text, 2)
    assert (monday["booked_earlier"], monday["primary_rate"], monday["same_day"]) == (10, [1, 14], 16)
    assert fitted(text, 4, calendar=EVERY_DAY)["primary_rate"] == [1, 2, 4, 8]


def test_falls_are_netted_and_a_negative_mean_becomes_zero():
    text = "surgery_date,T-3,T-2,T-1\n2026-03-05,5,9,7\n2026-03-12,5,4,5"
    assert fitted(text, 2)["primary_rate"] == [1.5, 0]
    assert "cancellations outweigh new bookings" in notes(text, horizon=2)


def test_a_rise_between_distant_columns_is_spread():
    text = "surgery_date,T-4,T-1,Actual\n2026-03-06,1,7,7"
    assert fitted(text)["primary_rate"] == [2, 2, 2]
    assert "spread evenly" in notes(text, horizon=3)


def test_an_empty_cell_was_not_seen():
    group = fitted("surgery_date,T-3,T-2,T-1\n2026-03-05,0,2,6\n2026-03-12,0,4,", 2)
    assert (group["primary_rate"], group["dates_seen"], group["surgery_days"]) == ([3, 4], [2, 1], 2)


def test_the_horizon_ends_where_the_file_does():
    text = "surgery_date,days_before,primary\n2026-03-05,2,1\n2026-03-05,1,3"
    assert fitted(text, 10)["primary_rate"] == [1, 3]
    assert "reaches back only to day 2" in notes(text, horizon=10)


def test_daily_figures_under_a_curves_headings_are_pointed_out():
    rows = [f"2026-03-{day:02},3,1,4,1" for day in range(2, 7)]
    assert "may be each day's new bookings" in notes("\n".join(["surgery_date,T-4,T-3,T-2,T-1", *rows]))


def test_counts_give_the_queue_too():
    rows = ["1,2026-03-05,-2,1,0", "2,2026-03-05,-1,3,2", "3,2026-03-12,-1,1,1"]
    group = fitted("\n".join(["id,surgery_date,days_before,primary,secondary", *rows]), 2)
    assert (group["primary_rate"], group["secondary_rate"]) == ([0.5, 2], [0, 1.5])


@pytest.mark.parametrize("figure", ["many", "-1", "1e99"])
def test_an_unreadable_count_is_not_taken_for_zero(figure):
    text = f"surgery_date,days_before,primary\n2026-03-05,1,{figure}\n2026-03-12,1,4\n2026-03-05,2,1"
    assert fitted(text, 2)["primary_rate"] == [0.5, 4]
    assert f'Line 2: primary is not a number of cases ("{figure}")' in notes(text)


def test_copies_count_once_and_parts_are_added():
    head = "surgery_date,days_before,primary\n2026-03-05,1,2\n"
    assert fitted(head + "2026-03-05,1,2", 1)["primary_rate"] == [2]
    assert fitted(head + "2026-03-05,1,3", 1)["primary_rate"] == [5]
    assert "They are added" in notes(head + "2026-03-05,1,3")


def test_counts_without_figures_name_the_missing_column():
    assert "the primary cases" in str(refusal("surgery_date,days_before,n\n2026-03-05,1,2"))


def test_a_row_for_all_services_is_not_counted_again():
    text = (
        "surgery_date,service,T-2,T-1\n2026-03-05,Urology,1,2\n2026-03-05,Plastics,0,2\n2026-03-05,Total,1,4"
    )
    assert fitted(text, 1)["primary_rate"] == [3]
    assert fitted("surgery_date,service,T-2,T-1\n2026-03-05,Total,1,4", 1)["primary_rate"] == [3]


def test_zeros_for_days_still_to_come_are_pointed_out():
    text = "surgery_date,T-3,T-2,T-1\n2026-03-05,4,5,7\n2026-03-12,4,7,0"
    assert "If 0 means not yet known" in notes(text, horizon=2)
    assert fitted(text, 2, as_of=date(2026, 3, 10))["primary_rate"] == [2, 2]
