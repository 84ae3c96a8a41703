"""The first tab of Blocks: the proposals, trying a change, and applying them."""

from datetime import date

import pytest

from sdssp.actions.committee.allocation import start_allocation
from sdssp.actions.committee.review import read_scorecard
from sdssp.actions.demand import read_demand
from sdssp.actions.setup import read_setup
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.pack import printed_pack
from tests import surgeons_year
from tests.hospitals import stored
from tests.support import HOSTILE_NAMES

TODAY = date.today()


@pytest.fixture
def manager():
    return stored(surgeons_year.blocks(), surgeons_year.cases(TODAY), TODAY)


def test_proposals_are_ticked_tried_applied_and_undone_without_a_replay(manager, open_page, monkeypatch):
    monkeypatch.setattr("sdssp.ui.blocks.sections.start_review", None)
    page = open_page("blocks")
    assert "fewer requests with no own block" in page.subheader[0].value
    assert "Winding down: LEAVES. Growing: GROWS. New: JOINS." in page.words
    for number in range(len(page.checkbox)):
        page.checkbox[number].uncheck().run()
    assert "No change is ticked" in page.words

    page.labelled("selectbox", "Block").set_value("OR 1 on Tuesdays, 07:30–15:30: STAYS").run()
    page.labelled("selectbox", "Give it to").set_value("GROWS").run()
    assert "GROWS has another block at that time" in page.words
    page.labelled("button", "Add it").click().run()
    page.labelled("button", "Apply 1 change").click().run()
    (record,) = read_setup(manager).reassignments
    assert (record.change.giver, record.change.to) == ("STAYS", "GROWS")
    page.labelled("button", "Undo").click().run()
    assert not read_setup(manager).reassignments


def test_a_viewer_sees_no_case_and_cannot_apply(manager, open_page):
    page = open_page("blocks", "viewer")
    assert page.labelled("button", "Apply").disabled
    assert "PRIVATE" not in page.words + "".join(table.value.to_string() for table in page.dataframe)


def test_the_pack_opens_with_the_vote_and_names_stay_text():
    name = next(name for name in HOSTILE_NAMES if "<" in name)
    cases = [
        past._replace(surgeon=past.surgeon.replace("JOINS", name)) for past in surgeons_year.cases(TODAY)
    ]
    manager = stored(surgeons_year.blocks(), cases, TODAY)
    parts = read_scorecard(manager), None, read_setup(manager), read_demand(manager), TODAY, False
    printed = printed_pack(CommitteeReport(*parts, start_allocation(manager).result())).decode()
    order = [printed.index(words) for words in ("Against", "The week", "Need against", "All owners")]
    assert order == sorted(order)
    assert "winding down" in printed.partition("All owners")[2]
    assert name not in printed and "PRIVATE" not in printed
