"""Awkward and real files whose right results were worked out independently."""

import json

import pytest

from tests.support import outside_file, sdssp

VANDERBILT = [3.8340, 4.4149, 4.4523, 5.1701, 3.6888, 4.0373, 4.3859, 5.3237, 10.2365]


def test_every_awkward_file_gives_the_clean_result_or_names_its_fault():
    folder = outside_file("awkward")
    expected = json.loads((folder / "expected.json").read_text("utf-8"))
    causes = {
        "ambiguous_dates.csv": "whether the day or the month comes first",
        "header_only.csv": "no cases",
        "dates_swapped.csv": "may be swapped",
    }
    assert causes.keys() == expected["refused_naming"].keys()
    assert {path.name for path in folder.iterdir()} == {"expected.json", *causes, *expected["same_result"]}
    for name in expected["same_result"]:
        groups = sdssp("fit", folder / name, "--horizon", 5, "--by", "service", "--json").json["groups"]
        assert [group["name"] for group in groups] == list(expected["groups"]), name
        for group in groups:
            for key, value in expected["groups"][group["name"]].items():
                assert group[key] == pytest.approx(value, abs=1e-6), (name, key)
    for name, cause in causes.items():
        ran = sdssp("fit", folder / name, "--horizon", 5, "--by", "service", "--json")
        assert (ran.code, ran.out) == (2, "")
        assert cause in ran.err


def test_vanderbilt_rates_and_holidays():
    result = sdssp("fit", outside_file("real/vanderbilt_bookings.csv"), "--horizon", 9, "--json").json
    (group,) = result["groups"]
    assert group["primary_rate"] == pytest.approx(VANDERBILT, abs=5e-5)
    assert (group["booked_earlier"], group["same_day"]) == pytest.approx((64.4647, 6.3734), abs=5e-5)
    assert (group["surgery_days"], group["secondary_rate"]) == (241, None)
    assert not any(group["poisson_fits"])
    assert result["unusual_dates"] == ["2011-11-25", "2011-12-23", "2011-12-26", "2011-12-30"]


def test_vanderbilt_from_the_file_to_a_decision(tmp_path):
    history, scenario = outside_file("real/vanderbilt_bookings.csv"), tmp_path / "scenario.json"
    assert sdssp("fit", history, "--horizon", 9, "--capacity", 120, "--out", scenario, "--poisson").code == 0

    def thresholds():
        return sdssp("thresholds", scenario, "--json").json["rooms"][0]["thresholds"]

    assert thresholds() == [10, 11, 11, 10, 10, 11, 13, 14, 11, 0]
    assert sdssp("decide", scenario, "--day", 2, "--waiting", 5, "--open", 17, "--json").json["place"] == [3]
    content = json.loads(scenario.read_text())
    content["rooms"][0]["blocking_cost"] = 7
    scenario.write_text(json.dumps(content))
    assert thresholds() == [28, 28, 28, 28, 25, 23, 21, 18, 14, 0]


def test_clinic_appointments():
    result = sdssp("fit", outside_file("real/clinic_appointments.csv"), "--horizon", 5, "--json").json
    (group,) = result["groups"]
    assert (result["rows_read"], result["rows_used"], group["surgery_days"]) == (110_527, 110_522, 27)
    assert group["primary_rate"] == pytest.approx(
        [181.8148, 172.2222, 179.9259, 422.2963, 235.7778], abs=5e-5
    )
    assert (group["booked_earlier"], group["same_day"]) == pytest.approx((1473.1111, 1428.2593), abs=5e-5)


def test_an_export_without_a_booking_date_is_refused():
    ran = sdssp("fit", outside_file("real/or_utilization_2022q1.csv"))
    assert ran.code == 2
    assert "The booking date is missing" in ran.err
    assert "IT department" in ran.err
