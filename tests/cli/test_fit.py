import csv
import json

import pytest

import sdssp as package
from harness.logs import LOG, RATES, as_csv, make_log, renamed, with_dates
from sdssp.common.errors import InputError
from tests.support import HOSTILE_NAMES, sdssp


@pytest.fixture
def saved(tmp_path):
    def save(rows=LOG):
        (tmp_path / "log.csv").write_text(as_csv(rows), "utf-8")
        return tmp_path / "log.csv"

    return save


def test_the_keys_of_the_result(saved):
    result = sdssp("fit", saved(), "--horizon", 5, "--by", "service", "--json").json
    assert list(result) == [
        *["warnings", "layout", "columns", "rows_read", "rows_used", "left_out", "days_before"],
        *["unusual_dates", "groups"],
    ]
    assert list(result["groups"][0]) == [
        *["name", "surgery_days", "primary_rate", "secondary_rate", "booked_earlier", "same_day"],
        *["primary_low", "primary_high", "primary_variance", "dates_seen", "poisson_fits"],
    ]
    assert result["days_before"] == [5, 4, 3, 2, 1]
    for group in result["groups"]:
        assert group["primary_rate"] == pytest.approx(RATES[group["name"]]["primary_rate"])


def test_the_function_returns_what_the_command_prints(saved):
    path = saved()
    assert package.fit(path) == sdssp("fit", path, "--json").json
    flags = ["--by", "service", "--capacity", 6, "--group", "orthopaedics", "--as-of", "2025-03-03", "--json"]
    result = package.fit(path, by="service", capacity=6, group="orthopaedics", as_of="2025-03-03")
    assert result == sdssp("fit", path, *flags).json
    assert [room["name"] for room in package.thresholds(result["scenario"])["rooms"]] == ["Orthopaedics"]
    with pytest.raises(InputError, match="Did you mean horizon"):
        package.fit(path, horizn=5)


def test_the_table_shows_the_match_and_the_fate_of_rows(saved):
    out = sdssp("fit", saved(renamed(LOG, booked_on="Date Requested"))).out
    for words in ('booking date "Date Requested"', "Left out: Cancelled (16)", "95% interval", "Same day"):
        assert words in out


def test_groups_by_weekday_and_by_a_columns_own_name(saved):
    path = saved([row | {"Site Name": "North"} for row in LOG])
    groups = sdssp("fit", path, "--by", "site name", "--by", "weekday", "--json").json["groups"]
    assert [(group["name"], group["surgery_days"]) for group in groups] == [
        ("North, Mon", 14),
        ("North, Thu", 14),
    ]


def test_a_scenario_takes_the_wider_distribution_unless_told_not_to(saved, tmp_path):
    path, out = saved(make_log(weeks=40, dispersion=3)), tmp_path / "scenario.json"
    result = sdssp("fit", path, "--horizon", 5, "--capacity", 8, "--out", out, "--json").json
    scenario = json.loads(out.read_text())
    assert scenario == result["scenario"]
    assert scenario["rooms"][0]["primary_variance"] == pytest.approx(
        result["groups"][0]["primary_variance"], abs=1e-6
    )
    assert scenario["secondary_assumed"]
    assert any("is assumed" in warning for warning in result["warnings"])
    assert sdssp("compare", out).code == 0
    ran = sdssp("fit", path, "--capacity", 8, "--out", out, "--poisson")
    assert "variance" not in out.read_text()
    assert "It is used all the same" in ran.out
    assert "release_day" not in out.read_text()


def test_the_queue_of_a_scenario_is_that_of_its_dates(saved):
    queue = [row | {"case_id": "", "service": "Plastics", "kind": "secondary"} for row in LOG]
    path = saved([row | {"kind": "primary"} for row in LOG] + queue)
    scenario = package.fit(path, horizon=5, by="service", group="Gynécologie", capacity=5)["scenario"]
    thursday = package.fit(path, horizon=5, by="weekday", group="Thu")["groups"][0]
    assert scenario["secondary_rate"] == pytest.approx(thursday["secondary_rate"], abs=1e-6)
    assert "secondary_assumed" not in scenario


def test_rows_left_out_are_written_with_line_and_reason(saved, tmp_path):
    path = saved([*LOG, LOG[0] | {"booked_on": "=1+1"}])
    assert sdssp("fit", path, "--left-out", tmp_path / "out.csv").code == 0
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == 1 + 16 + 1
    assert rows[-1] == [str(len(LOG) + 2), "booked_on is not a date", "'=1+1"]


def test_a_question_names_the_flags_that_answer_it(saved):
    path = saved(with_dates(LOG, "%y-%m-%d"))
    assert "--date-order year-first   (6 January 2025)" in sdssp("fit", path).err
    assert sdssp("fit", path, "--date-order", "year-first").code == 0
    path = saved(renamed(LOG, booked_on="Stamp"))
    assert '--column "booked_on=' in sdssp("fit", path).err
    assert sdssp("fit", path, "--column", "booked_on=Stamp").code == 0


def test_names_stay_text(saved):
    path = saved([row | {"service": HOSTILE_NAMES[number % 3]} for number, row in enumerate(LOG)])
    out = sdssp("fit", path, "--by", "service").out
    assert all(name in out for name in HOSTILE_NAMES)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--horizon 0", "Choose 1 to 90"),
        ("--by surgeon", 'no column "surgeon" to group by'),
        ("--group Urology", 'no group "Urology"'),
        ("--as-of 03/04/2025", "The as-of date"),
        ("--as-of 2001-01-01", "leave no cases"),
        ("--start 2025-03-01 --end 2025-02-01", "Swap the two"),
        ("--country Germny", "Did you mean DE?"),
        ("--working-days Someday", "not a list of weekdays"),
        ("--calendar-days --country US", "Calendar days count every day"),
        ("--column booked_on", "lacks its heading"),
        ("--encoding klingon", "not a known encoding"),
        ("--date-order sideways", "not a date order"),
        ("--undated maybe", "Choose leave-out or as-above"),
        ("--secondary-value Queue", "No column is matched"),
        ("--out x.json", "needs a capacity"),
        ("--capacity 0", "apacity"),
        ("--capacity 4 --secondary-rate nan", "secondary_rate"),
        ("--capacity 4 --out {path}", "is the history itself"),
    ],
)
def test_a_bad_flag_gets_a_message(saved, flags, cause):
    path = saved()
    ran = sdssp("fit", path, "--json", *(flag.format(path=path) for flag in flags.split()))
    assert (ran.code, ran.out) == (2, "")
    assert cause in ran.err
    assert path.read_text("utf-8") == as_csv(LOG)
