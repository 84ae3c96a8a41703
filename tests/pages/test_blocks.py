"""The Blocks page, on a small hospital in which an earlier release is plainly better."""

import re
from dataclasses import replace
from datetime import date, timedelta

import pytest

from sdssp.actions.committee.review import read_review
from sdssp.actions.committee.worker import Job
from sdssp.actions.setup import read_imports, read_setup, save_blocks
from sdssp.common.clock import long_date
from sdssp.hospital.policy import Goal
from sdssp.ui.setup.next_steps import OPEN_TAB
from tests import committee
from tests.hospitals import case, context, export_file, stored

TODAY = date.today()
RULES = "Release rules"


@pytest.fixture
def manager():
    return stored(committee.blocks(), committee.cases(), TODAY)


def view(page, name):
    page.session_state["today/blocks_view"] = name
    return page.run()


def opened(open_page, name, role=None):
    return open_page("blocks", role, **{"today/blocks_view": name})


def press(page, label):
    return page.labelled("button", label).click().run()


def test_the_answer_comes_first_and_no_view_names_a_ratio(manager, open_page):
    page, review = opened(open_page, RULES), read_review(manager)
    now, then = (review.outcomes[name].total.days_waited for name in ("release-dates", "recommended"))
    assert f"rooms sooner, with {1 - then / now:.0%} less" in page.subheader[0].value.replace("\\", "")
    assert {f"{now:,} days waited", f"{then:,} days waited"} <= {metric.value for metric in page.metric}
    for said in (
        f"waited {now - then:,} fewer days",
        "No surgery would have been any sooner",
        "Fewer days waited: Skin",
        "More cases displaced: Idle",
        "missed for Idle",
        "tends to overstate",
        "In reality",
    ):
        assert said in page.words
    table = view(page, "Owners").dataframe[0].value
    assert dict(zip(table["Owner"], table["Look at"], strict=True)) == {
        "Idle": "low use, displaced more",
        "Busy": "",
    }
    assert list(table["Owner"]) == ["Idle", "Busy"]
    for name in [tab.label for tab in page.tabs]:
        assert not re.search(r"\bratio\b|\bguard\b", view(page, name).words + table.to_string())


@pytest.mark.slow
@pytest.mark.parametrize("role", ["viewer", "scheduler"])
def test_a_viewer_sees_no_case_and_only_an_administrator_applies(manager, open_page, role):
    page = view(opened(open_page, RULES, role), "Owners")
    assert ("PRIVATE" in page.words) == (role == "scheduler")
    assert "Only an administrator" in view(page, RULES).words
    assert not [button for button in page.button if button.label.startswith("Apply")]


def test_one_owner_is_applied_from_a_date_and_undone(manager, open_page):
    page, later = opened(open_page, RULES), TODAY + timedelta(3)
    before, wanted = read_setup(manager), read_review(manager).outcomes["recommended"].policies
    page.labelled("multiselect", "Apply to").set_value(["Idle"]).run()
    page.labelled("date_input", "From the morning").set_value(later)  # and clicked before the page has run
    press(page, "Apply to 1 owner")
    assert f"Begins on {long_date(later)}: new policies for Idle" in page.words
    assert read_setup(manager).policies.by_owner == {}
    assert read_setup(context(today=later)).policies.by_owner == {"Idle": wanted["Idle"]}
    assert f"changes on {long_date(later)}" in open_page("setup", **{OPEN_TAB: "Policy"}).words
    press(page, "Undo")
    assert read_setup(context(today=later)) == before


@pytest.mark.slow
def test_plain_release_days_can_be_applied_instead(manager, open_page):
    page, review = opened(open_page, RULES), read_review(manager)
    for choice in "best-dates", "thresholds":
        page.labelled("radio", "What to apply").set_value(choice).run()
        press(page, "Apply to")
        hospital = read_setup(manager)
        assert {owner: hospital.policy_of(owner) for owner in hospital.owners} == review.outcomes[
            choice
        ].policies
    assert {policy.rule for policy in review.outcomes["best-dates"].policies.values()} == {"release date"}


def test_an_unfaithful_replay_leads_the_page_and_claims_no_saving(open_page):
    blocks = [
        replace(block, end=block.start + 300) if block.owner == "Busy" else block
        for block in committee.blocks()
    ]
    stored(blocks, committee.cases(), TODAY)
    page = opened(open_page, RULES)
    assert "does not match what happened" in page.subheader[0].value
    assert "Busy" in page.warning[0].value
    assert not page.metric
    assert not re.search(
        "fewer days|less waiting|Recommended",
        page.words + view(page, "Owners").dataframe[0].value.to_string(),
    )
    assert "Do not rely" in view(page, RULES).words


@pytest.mark.slow
def test_the_goal_that_was_applied_is_everyones_and_one_owner_can_be_undone(manager, open_page):
    page = opened(open_page, RULES)
    page.labelled("selectbox", "Protection").set_value(20).run()
    assert "The hospital's goal is to displace at most one case in 200" in page.words.replace("\\", "")
    press(page, "Apply to 2 owners")
    colleague = opened(open_page, RULES)
    assert colleague.labelled("selectbox", "Protection").value == 20
    assert "Every owner has the recommended policy" in colleague.words
    press(colleague.labelled("selectbox", "Owner to undo").set_value("Busy").run(), "Undo for this owner")
    assert list(read_setup(manager).policies.by_owner) == ["Idle"]


def test_a_block_gives_one_answer_wherever_it_is_opened(manager, open_page):
    def answer(page, button):
        space = press(page, button).session_state["workspace"]
        return space.scenario, page.subheader[0].value

    answers = [answer(opened(open_page, "Owners"), "Open in Compare")]
    history = open_page("history")
    history.labelled("selectbox", "Whose cases").set_value("Idle, Tue").run()
    answers.append(answer(history, "Compare"))
    for which in 0, 1:
        board = open_page("today", **{"today/view": "Schedule", "today/schedule": "Week's board"})
        blocks = board.labelled("selectbox", "Block")
        tuesdays = [place for place, name in enumerate(blocks.options) if re.match("Tue.*Idle", name)]
        answers.append(answer(blocks.set_value(tuesdays[which]).run(), "Open in Compare"))
    assert answers == answers[:1] * 4
    scenario, headline = answers[0]
    assert (scenario.name, scenario.secondary_assumed) == ("Idle, Tuesdays", False)
    assert "a year of 52 dates" in headline


def test_the_scores_stand_when_the_replay_fails(manager, open_page, monkeypatch):
    monkeypatch.setattr("sdssp.ui.blocks.sections.start_review", lambda *_: Job(Goal, 0))
    page = view(opened(open_page, RULES), "Owners")
    assert "owners used" in page.subheader[0].value
    assert "out of range" in page.error[0].value
    assert list(page.dataframe[0].value["Owner"]) == ["Idle", "Busy"]


def test_a_period_without_cases_is_named_and_can_be_mended(manager, open_page):
    page = opened(open_page, RULES)
    page.labelled("date_input", "Last date").set_value(date(2001, 1, 1)).run()
    assert "Choose dates within" in page.words
    assert "fewer days" in page.labelled("date_input", "Last date").set_value(None).run().words


def test_an_old_export_is_offered_its_own_date(open_page):
    save_blocks(context(), committee.blocks())
    made_on = TODAY - timedelta(20)
    cases = [
        case(str(n), "Idle", 60, made_on + timedelta(9 * n), booked_on=made_on - timedelta(1)) for n in (0, 1)
    ]
    page = open_page("blocks").file_uploader[0].set_value(("export", export_file(cases), "text/csv")).run()
    press(press(page, f"It was made on {long_date(made_on)}"), "Import")
    assert read_imports(context()).as_of == made_on
