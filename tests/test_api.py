"""`import sdssp` is promised to keep working."""

import json
import re
import subprocess
import sys
from contextlib import suppress
from datetime import date

import numpy as np
import pytest

import sdssp
from harness.scenarios import make_scenario
from sdssp.planner.model.scenario_faults import ROOM_LABELS, SCENARIO_LABELS
from tests import support

EXAMPLE = support.ROOT / "data/scenarios/worked_example.json"
HISTORY = support.ROOT / "data/histories/example_case_log.csv"


def test_the_public_names():
    assert sdssp.__all__ == [
        "InputError",
        "allocate",
        "compare",
        "decide",
        "find",
        "fit",
        "lengths",
        "load_scenario",
        "replay",
        "rooms",
        "scorecard",
        "thresholds",
        "worklist",
    ]


def test_each_function_returns_what_its_command_prints():
    scenario = sdssp.load_scenario(EXAMPLE)
    results = {
        ("thresholds", EXAMPLE): sdssp.thresholds(scenario),
        ("compare", EXAMPLE): sdssp.compare(scenario),
        ("decide", EXAMPLE, "--day=3", "--waiting=2", "--open=4"): sdssp.decide(
            scenario, day=3, waiting=2, open=4
        ),
        ("fit", HISTORY, "--horizon=5"): sdssp.fit(HISTORY, horizon=5),
    }
    for command, result in results.items():
        assert support.sdssp(*command, "--json").json == json.loads(json.dumps(result))


def test_a_dict_serves_as_a_scenario_and_numpy_as_numbers():
    content = json.loads(EXAMPLE.read_text())
    assert sdssp.decide(content, day=np.int64(2), waiting=np.int64(5), open=np.array([4]))["place"] == [3]


def test_a_fitted_scenario_goes_straight_to_thresholds():
    fitted = sdssp.fit(HISTORY, horizon=5, capacity=12)["scenario"]
    assert sdssp.thresholds(fitted)["days_before"] == [5, 4, 3, 2, 1, 0]


def test_a_path_is_not_a_scenario():
    with pytest.raises(sdssp.InputError, match="load_scenario"):
        sdssp.thresholds(str(EXAMPLE))


def test_neither_streamlit_nor_pandas_is_loaded():
    program = (
        "import sys, sdssp; sdssp.compare(sdssp.load_scenario(sys.argv[1])); "
        "print(*{'streamlit', 'pandas', 'plotly', 'sqlalchemy'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", program, EXAMPLE], capture_output=True, text=True, check=True)
    assert ran.stdout.split() == []


@pytest.mark.parametrize(
    ("loose", "plain"),
    [
        ({"working_days": ["Mon", "Tue"]}, {"working_days": "Mon,Tue"}),
        ({"horizon": np.int64(5), "capacity": np.int64(12)}, {"horizon": 5, "capacity": 12}),
        ({"exclude": np.datetime64("2025-03-04")}, {"exclude": "2025-03-04"}),
    ],
)
def test_fit_takes_what_a_script_has_at_hand(loose, plain):
    assert json.dumps(sdssp.fit(HISTORY, **loose)) == json.dumps(sdssp.fit(HISTORY, **plain))


def test_one_length_serves_as_a_list_of_cases():
    assert sdssp.decide(IN_MINUTES, day=0, open=480, cases=90)["place"] == [1]


LENGTHS = {"minutes": [60, 120], "weights": [3, 1]}
IN_MINUTES = make_scenario(
    {"block_minutes": 480, "case_lengths": LENGTHS}, unit="minutes", secondary_lengths=LENGTHS
)
ODD = [None, True, 1, -1, 1.5, float("nan"), 10**400, 1j, "", "x\0", "\ud800", b"x", object(), [], [None]]
ODD += [[1, "x"], [[1]], {1}, {1: 2}, {"a": []}, np.array(1), np.array([1, 2]), np.ones((2, 2)), date.max]
CALLS = [
    (sdssp.load_scenario, {"path": EXAMPLE}),
    (sdssp.thresholds, {"scenario": None}),
    (sdssp.compare, {"scenario": None}),
    (
        sdssp.decide,
        {
            "scenario": make_scenario(),
            "day": 1,
            "open": 4,
            "waiting": 1,
            "cases": None,
            "method": "auto",
        },
    ),
    (
        sdssp.decide,
        {"scenario": IN_MINUTES, "day": 1, "open": 480, "waiting": None, "cases": [90], "method": "auto"},
    ),
]


def assert_works_or_explains(function, usual, name):
    for value in ODD:
        with suppress(sdssp.InputError):
            result = function(**usual | {name: value})
            assert json.dumps(result, allow_nan=False), (name, value)


@pytest.mark.parametrize(("function", "usual", "name"), [(*call, name) for call in CALLS for name in call[1]])
def test_an_argument_of_any_type_works_or_is_explained(function, usual, name):
    assert_works_or_explains(function, usual, name)


@pytest.mark.parametrize("key", [*SCENARIO_LABELS, *ROOM_LABELS])
def test_a_figure_of_any_type_in_a_scenario_works_or_is_explained(key):
    def thresholds(**keys):
        usual = IN_MINUTES.to_dict()
        keys = {"rooms": [usual["rooms"][0] | keys]} if key in ROOM_LABELS else keys
        return sdssp.thresholds(usual | keys)

    assert_works_or_explains(thresholds, {}, key)


def documented_options():
    reference = (support.ROOT / "docs/reference.md").read_text(encoding="utf-8")
    section = reference.split("### Flags of fit and backtest")[1].split("###")[0]
    return re.findall(r"^\| `--.*? \| `(\w+)`", section, re.MULTILINE)


@pytest.mark.parametrize("name", ["history", *documented_options()])
def test_an_option_of_fit_of_any_type_works_or_is_explained(name, tmp_path):
    short = tmp_path / "short.csv"
    short.write_text("\n".join(HISTORY.read_text().splitlines()[:150]))
    usual = {"history": short, "horizon": 2, "capacity": 4}
    assert sdssp.fit(**usual)["groups"]
    assert_works_or_explains(sdssp.fit, usual, name)
