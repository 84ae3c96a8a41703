"""The Planner with several rooms."""

import pytest

from harness.scenarios import make_scenario
from sdssp.common import limits
from sdssp.planner.model.examples import example_suite
from sdssp.planner.model.scenario_file import load_scenario
from sdssp.ui.shared.state import Workspace
from tests.support import ROOT


@pytest.fixture
def suite_page(open_page):
    return lambda scenario: open_page("planner", workspace=Workspace(scenario, scenario.to_dict()))


def test_a_small_suite_gets_the_optimum_and_a_large_one_the_rule(suite_page):
    assert "This is the exact optimum" in suite_page(example_suite()).words
    large = suite_page(make_scenario(*[{}] * 30))
    assert "This is the rule's answer" in large.words
    assert "Solve exactly" not in [button.label for button in large.button]


def test_the_optimum_on_request(suite_page, monkeypatch):
    monkeypatch.setattr(
        "sdssp.planner.effort.can_solve", lambda _, seconds=0: seconds == limits.EXACT_MAX_SECONDS
    )
    app = suite_page(example_suite())
    assert "This is the rule's answer" in app.words
    assert "This is the exact optimum" in app.labelled("button", "Solve exactly").click().run().words


@pytest.mark.parametrize("page", ["planner", "compare"])
def test_a_visit_keeps_the_keys_that_a_page_does_not_show(suite_page, page):
    scenario = load_scenario(ROOT / "tests/fixtures/scenario_format_1.json")
    assert suite_page(scenario).go(page).run().session_state["workspace"].scenario == scenario


def test_the_ratio_reaches_every_room(suite_page):
    app = suite_page(example_suite())
    app.labelled("number_input", "Ratio").set_value(7.0).run()
    assert app.session_state["workspace"].scenario == example_suite().with_ratio(7)


def test_a_bad_length_is_named(suite_page):
    app = suite_page(example_suite().changed(unit="minutes"))
    app.labelled("text_input", "Waiting cases").set_value("90, -5").run()
    assert "Waiting case 2: -5 is not a length" in app.words
