import json

import pytest

from sdssp.common.files import DATA_FOLDER
from tests.support import sdssp

EXAMPLE = DATA_FOLDER / "histories" / "example_case_log.csv"
VASCULAR = ["backtest", EXAMPLE, "--horizon", 5, "--by", "service", "--group", "Vascular", "--capacity", 6]


def test_the_policies_are_those_of_compare_on_the_fitted_scenario(tmp_path):
    result = sdssp(*VASCULAR, "--ratio", 7, "--out", tmp_path / "fitted.json", "--json").json
    assert list(result) == [
        *["warnings", "secondary_assumed", "train_days", "test_days", "test_from", "best_release", "saving"],
        *["policies", "groups"],
    ]
    assert json.loads((tmp_path / "fitted.json").read_text())["rooms"][0]["blocking_cost"] == 7
    compared = {
        row["policy"]: row for row in sdssp("compare", tmp_path / "fitted.json", "--json").json["policies"]
    }
    assert [row["policy"] for row in result["policies"]] == [
        "thresholds",
        *(f"release-{n}" for n in range(6)),
    ]
    for row in result["policies"]:
        assert row["predicted"] == pytest.approx(
            {key: compared[row["policy"]][key] for key in row["predicted"]}
        )
        assert row["avoidable_cost"] == pytest.approx(row["deferrals"] + 7 * row["blocked"])


def test_an_assumed_queue_is_said_to_be_assumed_and_gives_the_same_result_each_time():
    assert not sdssp(*VASCULAR, "--json").json["secondary_assumed"]
    first, second = (sdssp(*VASCULAR, "--secondary-rate", 0.5, "--json").json for _ in range(2))
    assert first == second
    assert first["secondary_assumed"]
    assert "0.5 a day, is assumed" in " ".join(first["warnings"])


def test_the_answer_comes_first():
    out = sdssp("backtest", EXAMPLE, "--by", "service", "--capacity", 6).out
    assert out.startswith("Thresholds ")
    for words in ("Fitted on", "With thresholds (95% interval)", "predicted", "Each block"):
        assert words in out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--ratio -1", "The ratio"), ("--ratio nan", "The ratio"), ("--end 2025-01-20", "needs at least 6")],
)
def test_a_bad_flag_gets_a_message(flags, cause):
    ran = sdssp(*VASCULAR, *flags.split())
    assert ran.code == 2
    assert cause in ran.err
