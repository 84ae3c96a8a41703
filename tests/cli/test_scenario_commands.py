"""`sdssp thresholds`, `decide` and `compare`. Their flags and JSON keys are promised."""

import pytest

from harness.scenarios import check_suite, in_minutes, make_scenario
from sdssp.planner.model.scenario_file import scenario_text
from tests.planner.scenarios import RISING_BLOCKING_COST
from tests.support import HOSTILE_NAMES, ROOT, sdssp

EXAMPLE = ROOT / "data/scenarios/worked_example.json"
MEASURES = {"deferrals", "queue_days", "blocked", "idle", "unplaced", "avoidable_cost", "total_cost"}


@pytest.fixture
def saved(tmp_path):
    def saved(scenario):
        (tmp_path / "scenario.json").write_text(scenario_text(scenario))
        return tmp_path / "scenario.json"

    return saved


def by_policy(result):
    return {policy["policy"]: policy for policy in result["policies"]}


def test_thresholds():
    assert sdssp("thresholds", EXAMPLE, "--json").json == {
        "warnings": [],
        "unit": "cases",
        "days_before": [4, 3, 2, 1, 0],
        "rooms": [{"name": "OR 1", "thresholds": [2, 3, 1, 1, 0]}],
    }


def test_thresholds_are_not_capped_and_are_null_where_all_is_held(saved):
    file = saved(make_scenario({"capacity": 1, "protect_until": 3}))
    assert sdssp("thresholds", file, "--json").json["rooms"][0]["thresholds"] == [None, 3, 1, 1, 0]
    assert "OR 1 all 3 1 1 0" in " ".join(sdssp("thresholds", file).out.split())


def test_names_are_not_markup_in_a_terminal(saved):
    names = [*HOSTILE_NAMES, "[red]x[/red]"]
    printed = sdssp("thresholds", saved(make_scenario(*({"name": name} for name in names)))).out
    assert all(name in printed for name in names)


def test_decide():
    result = sdssp("decide", EXAMPLE, "--day", 3, "--waiting", 2, "--open", 4, "--json").json
    assert set(result) == {"warnings", "place", "method", "reason", "optimal", "chance_needed"}
    assert (result["place"], result["optimal"]) == ([1], True)
    assert result["reason"].startswith("Place 1 of the 2 waiting cases. Keep 3 slots for the owner.")


def test_outside_the_proof_decide_uses_the_exact_solver_and_says_so(saved):
    file = saved(make_scenario(RISING_BLOCKING_COST))
    result = sdssp("decide", file, "--day=3", "--waiting=2", "--open=5", "--json").json
    assert result["method"] == "exact"
    assert any("comes from the exact solver" in warning for warning in result["warnings"])
    assert "not proven best" in sdssp("thresholds", file, "--json").json["warnings"][0]


@pytest.mark.parametrize(("method", "used"), [("auto", "exact"), ("exact", "exact"), ("rule", "rule")])
def test_decide_for_several_rooms(saved, method, used):
    arguments = "--day=2", "--waiting=9", "--open=4,2,0", "--method", method, "--json"
    result = sdssp("decide", saved(check_suite(3)), *arguments).json
    assert (result["place"], result["method"]) == ([3, 1, 0], used)


def test_a_suite_too_large_to_solve_is_refused_with_the_size_that_would_work(saved):
    file, morning = saved(make_scenario(*[{}] * 30)), ("--day=4", "--waiting=9", "--open", ",".join("4" * 30))
    ran = sdssp("decide", file, *morning, "--method=exact")
    assert (ran.code, ran.out) == (2, "") and "the first 8 of these 30 rooms" in ran.err
    assert sdssp("decide", file, *morning, "--json").json["method"] == "rule"


def test_decide_in_minutes(saved):
    file = saved(in_minutes({}, {}))
    result = sdssp("decide", file, "--day=0", "--cases=60,45,200", "--open=45,60", "--json").json
    assert [(case["action"], case["room"]) for case in result["cases"]] == [
        ("place", "OR 2"),
        ("place", "OR 1"),
        ("no_room", None),
    ]
    assert (
        "List each waiting case's length" in sdssp("decide", file, "--day=1", "--waiting=2", "--open=9,9").err
    )


@pytest.mark.parametrize(
    ("flag", "expected"),
    [
        ("--day=5", "Enter a whole number from 0 to 4"),
        ("--waiting=-1", "Waiting cases: -1"),
        ("--open=5", "OR 1, open slots: 5"),
        ("--open=5", "--open"),
        ("--open=1.5", "Enter a whole number"),
        ("--open=4,4", "one number for each room"),
        ("--open=four", '"four" is not a number'),
        ("--method=best", "Use auto, exact or rule"),
        ("--cases=60", "lengths do not apply"),
    ],
)
def test_a_bad_morning_exits_with_2(flag, expected):
    ran = sdssp("decide", EXAMPLE, "--day=3", "--waiting=2", "--open=4", "--json", flag)
    assert (ran.code, ran.out) == (2, "") and expected in ran.err


def test_compare():
    result = sdssp("compare", EXAMPLE, "--json").json
    assert set(result) == {"warnings", "unit", "headline", "current", "best_release", "policies"}
    policies = by_policy(result)
    assert list(policies) == ["optimal", "thresholds", *(f"release-{day}" for day in range(5))]
    others = {"policy", "method", "chance_blocked", "share_placed", "rooms", "margins"}
    assert set(policies["thresholds"]) == MEASURES | others
    costs = [policy["total_cost"] for policy in policies.values()]
    assert costs == pytest.approx([2.100109] * 2 + [2.965066, 2.691291, 2.347801] + [2.592547] * 2, abs=1e-6)


def test_compare_in_minutes_is_simulated_and_counts_minutes(saved):
    thresholds = by_policy(sdssp("compare", saved(in_minutes()), "--json").json)["thresholds"]
    assert thresholds["method"] == "simulated"
    cost_of_a_minute = {"deferrals": 1 / 15, "blocked": 3 / 15, "idle": 5 / 15}
    assert thresholds["total_cost"] == pytest.approx(
        sum(thresholds[key] * cost for key, cost in cost_of_a_minute.items())
    )


def test_compare_meets_a_goal():
    goal = sdssp("compare", EXAMPLE, "--goal=0.1", "--json").json["goal"]
    assert set(goal) == {"ratio", "rooms", "outcome"} and goal["outcome"]["chance_blocked"] <= 0.1
    assert "Keep 2, 2, 1 and 1 slots" in sdssp("compare", EXAMPLE, "--goal=current").out
    assert [sdssp("compare", EXAMPLE, "--goal", bad).code for bad in ("10", "nan", "often")] == [2] * 3


def test_compare_writes_its_files_but_never_over_the_scenario(saved, tmp_path):
    file, report, figures = saved(make_scenario()), tmp_path / "report.html", tmp_path / "figures.xlsx"
    result = sdssp("compare", file, "--report", report, "--spreadsheet", figures, "--json").json
    assert result["headline"].replace("'", "&#39;") in report.read_text("utf-8")
    assert figures.read_bytes().startswith(b"PK")
    assert "is the scenario itself" in sdssp("compare", file, "--report", file).err
    assert "cannot be written" in sdssp("compare", file, "--report", tmp_path / ("x" * 300)).err
    (tmp_path / "link").hardlink_to(file)
    assert "is the scenario itself" in sdssp("compare", file, "--report", tmp_path / "link").err
