"""From the Planner, through a goal, to the committee's report."""

from playwright.sync_api import expect

from harness.driving import download, enter, go, open_tab, press, settle, upload, visit, words
from harness.scenarios import make_scenario
from sdssp.planner.model.scenario_file import scenario_text
from tests.support import HOSTILE_NAMES, sheet_rows


def ratio(page):
    return page.get_by_label("Ratio of blocking to waiting").and_(page.locator("input"))


def printed(page, report, tmp_path):
    """Opens the report from a file, and returns its number of A4 pages."""
    (tmp_path / "report.html").write_bytes(report)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    assert asked == [page.url]
    return page.pdf(format="A4").count(b"/Type /Page\n")


def test_from_planner_through_a_goal_to_the_report(server, new_page, tmp_path):
    page = go(visit(new_page(), server.url), "Compare")
    page.get_by_text("The owner is displaced on at most 1 date in").click()
    enter(settle(page), "Number of dates", 20)
    press(page, "Use these thresholds")
    assert "These thresholds are in use" in words(page)
    report = download(page, "Printable report")
    assert "Keep 4, 4, 2 and 1 slots" in words(go(page, "Planner"))

    assert printed(paper := new_page(), report, tmp_path) in (1, 2)
    assert paper.locator("tbody tr").first.inner_text().split() == ["OR", "1", "4", "4", "4", "2", "1", "0"]
    assert paper.locator("svg").count() == 2


def test_a_click_on_the_frontier_adopts_its_ratio(server, page):
    visit(page, f"{server.url}/compare")
    point = page.locator(".scatterlayer .trace").first.locator(".point").nth(1).bounding_box()
    middle = point["x"] + point["width"] / 2, point["y"] + point["height"] / 2
    page.mouse.move(*middle)
    page.wait_for_timeout(300)
    page.mouse.click(*middle)
    expect(ratio(page)).not_to_have_value("3")
    assert 1 < float(ratio(page).input_value()) < 3


def test_names_stay_text(server, new_page, tmp_path):
    scenario = make_scenario(
        *({"name": name, "release_day": 0, "capacity": 2} for name in HOSTILE_NAMES),
        name=" ".join(HOSTILE_NAMES),
    )
    (tmp_path / "names.json").write_text(scenario_text(scenario))
    page = visit(new_page(), f"{server.url}/planner")
    page.get_by_text("Open a file or an example").click()
    upload(settle(page), tmp_path / "names.json", index=1)
    labels = page.locator(".ytick text").all_text_contents()
    assert labels == HOSTILE_NAMES

    open_tab(go(page, "Compare"), "Each owner")
    assert page.get_by_role("heading", name=f"Compare: {scenario.name}", exact=True).is_visible()
    owners = page.get_by_role("table").locator("tbody td:first-child").all_inner_texts()
    assert owners == HOSTILE_NAMES
    assert not page.get_by_test_id("stMain").locator("b, a[href=y]").count()

    book = sheet_rows(download(page, "Spreadsheet"))
    assert [row[0] for row in book["Owners"][1:]] == HOSTILE_NAMES
    assert printed(paper := new_page(), download(page, "Printable report"), tmp_path) in (1, 2)
    assert paper.locator("table").first.locator("td:first-child").all_inner_texts() == HOSTILE_NAMES
