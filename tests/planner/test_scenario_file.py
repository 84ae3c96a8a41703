import json

import pytest

from harness.scenarios import make_scenario
from sdssp.common.errors import InputError
from sdssp.common.files import write_file
from sdssp.planner.model.examples import example_suite, published_patterns, worked_example
from sdssp.planner.model.scenario import Room, Scenario
from sdssp.planner.model.scenario_file import load_scenario, parse_scenario, scenario_text
from tests.support import HOSTILE_NAMES, ROOT

FORMAT_1 = ROOT / "tests/fixtures/scenario_format_1.json"


def test_a_file_of_format_1_opens_whole():
    stored = json.loads(FORMAT_1.read_text("utf-8"))
    assert load_scenario(FORMAT_1).to_dict() == stored
    assert set(Scenario.model_fields) - set(stored) == {
        "secondary_distribution",
        "last_decision_day",
        "dates_a_year",
    }
    assert {key for room in stored["rooms"] for key in room} == set(Room.model_fields) - {"owner", "guard"}


def test_what_is_saved_opens_the_same():
    named = make_scenario(*({"name": name} for name in [*HOSTILE_NAMES, "[\n1,\n2]"]))
    for scenario in load_scenario(FORMAT_1), example_suite(), named, *published_patterns():
        assert parse_scenario(scenario_text(scenario).encode()) == scenario


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_as_windows_saves_it(encoding):
    text = FORMAT_1.read_text("utf-8").replace("\n", "\r\n")
    assert parse_scenario(text.encode(encoding)) == load_scenario(FORMAT_1)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"", "is empty"),
        (b'{\n"name": "x",,\n}', "not valid JSON at line 2"),
        (b"%PDF-1.7\x00\xff\x81", "not valid JSON"),
        (b'{"name": "x",\n}', "Remove the comma"),
        (b'{"name": "x" // ours\n}', "Remove the comment"),
        (b"[1, 2]", "not a scenario"),
        (b"[" * 100_000, "not a scenario"),
        (b'{"format": 2}', "from a newer SDSSP"),
        (b'{"name": "a", "name": "b"}', '"name" twice'),
        (scenario_text(worked_example()).replace("0.5,", "1e999,").encode(), "on day 2: inf is not a finite"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_says_why(data, expected):
    with pytest.raises(InputError, match=expected):
        parse_scenario(data)


def test_a_missing_file_and_a_missing_folder(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        load_scenario(tmp_path / "none.json")
    with pytest.raises(InputError, match="cannot be written"):
        write_file(tmp_path / "none" / "report.html", b"")
