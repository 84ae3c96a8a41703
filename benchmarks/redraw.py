"""How long the demo takes to open, and each page to redraw, in Chromium: from the click or key to the page.

The Planner and Compare have one room, and then a block of the demo hospital. The others have that hospital.
Each redraw is a median of up to seven. A typed value has not been seen before, so no cache has the answer.
The demo is opened on a server that has just started: from Today, and from the Planner, which makes it ahead.
"""

import os
import statistics
import tempfile
from collections.abc import Iterable
from pathlib import Path

from playwright.sync_api import Locator, Page

from benchmarks.timing import report
from harness import servers
from harness.driving import chromium, enter, go, new_page, open_tab, press, settle, upload, visit
from harness.problems import sized
from sdssp.planner.model.scenario_file import scenario_text

# A page may run twice for one click, so the time ends with the last run before a pause.
WATCH = """event => { window.redrawn = new Promise(resolve => addEventListener(event, () => {
    const start = performance.now(), app = document.querySelector('[data-testid=stApp]');
    let pause;
    const watcher = new MutationObserver(() => {
        clearTimeout(pause);
        if (app.dataset.testScriptState !== 'notRunning') return;
        requestAnimationFrame(() => setTimeout(() => {
            const taken = performance.now() - start;
            pause = setTimeout(() => { watcher.disconnect(); resolve(taken); }, 300);
        }));
    });
    watcher.observe(app, {attributeFilter: ['data-test-script-state']});
}, {once: true, capture: true})); }"""
RATIO = "Ratio of blocking to waiting"
RATIOS = [round(2.01 + 0.7 * step, 2) for step in range(14)]


def seconds_after_click(page: Page, control: Locator) -> float:
    settle(page, 700).evaluate(WATCH, "click")
    control.click()
    return page.evaluate("window.redrawn") / 1e3


def report_redraw(what: str, times: Iterable[float]) -> None:
    taken = statistics.median(times)
    report(what, f"{taken:.2f} s", "0.4 s", taken < 0.4)


def redraw(page: Page, what: str, label: str, values: Iterable[object]) -> None:
    field, times = page.get_by_label(label).and_(page.locator("input")).first, []
    for value in values:
        field.fill(str(value))
        settle(page).evaluate(WATCH, "keydown")
        field.press("Enter")
        times.append(page.evaluate("window.redrawn") / 1e3)
    report_redraw(what, times)


def click_each(page: Page, what: str, controls: Iterable[Locator]) -> None:
    report_redraw(what, [seconds_after_click(page, control) for control in controls])


def open_demo(page: Page, what: str) -> None:
    taken = seconds_after_click(page, page.get_by_role("button", name="Open the demo hospital"))
    report(what, f"{taken:.2f} s", "3 s", taken < 3)


def demo_pages(page: Page) -> None:
    redraw(page, "Today, a filter", "Find", [f"OR {room}" for room in range(1, 8)])
    accept = enter(page, "Find", "").get_by_role("button", name="Accept", exact=True).first
    click_each(page, "Today, accepting a case", (accept for _ in range(7) if accept.count()))
    go(page, "Find time").get_by_role("combobox", name="Surgeon or service").click()
    page.get_by_role("option").first.click()
    redraw(settle(page), "Find time, the minutes", "Minutes", range(100, 170, 10))
    redraw(go(page, "History"), "History, the days planned", "Working days planned", range(3, 10))
    redraw(open_tab(go(page, "Set-up"), "Habits"), "Set-up, the turnover", "Turnover", range(31, 38))
    open_tab(go(page, "Rooms"), "Closures")
    redraw(page, "Rooms, the cost of an hour", "Cost of a staffed hour", range(100, 170, 10))
    ticks = go(page, "Blocks").get_by_test_id("stCheckbox").locator("strong:first-child")
    click_each(
        page, "Blocks, a proposal's tick", [ticks.filter(has_text="Give").nth(n % 6) for n in range(7)]
    )
    open_tab(page, "Owners")
    redraw(press(page, "Period"), "Blocks, what is reclaimable", "reclaimable", range(100, 170, 10))
    press(open_tab(go(page, "Today"), "Schedule", "Week's board"), "Open in Planner")
    redraw(page, "Planner, a block of the demo", RATIO, RATIOS[:7])
    redraw(go(page, "Compare"), "Compare, a block of the demo", RATIO, RATIOS[7:])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "scenario.json"
        file.write_text(scenario_text(sized(1, 8, 10)))
        os.environ["SDSSP_DATABASE_URL"] = f"sqlite:///{folder}/sdssp.sqlite"
        with servers.dashboard() as server, chromium() as browser:
            page = visit(new_page(browser, motion="no-preference"), f"{server.url}/today")
            open_demo(page, "Opening the demo, from Today")
        with servers.dashboard() as server, chromium() as browser:
            page = visit(new_page(browser, motion="no-preference"), server.url)
            open_demo(page, "Opening the demo, from the Planner")
            go(page, "Planner").get_by_text("Open a file or an example").click()
            redraw(upload(settle(page), file, index=1), "Planner, capacity 8, 10 days", RATIO, RATIOS[:7])
            redraw(go(page, "Compare"), "Compare, capacity 8, 10 days", RATIO, RATIOS[7:])
            demo_pages(go(page, "Today"))


if __name__ == "__main__":
    main()
