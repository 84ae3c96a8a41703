"""How long each page takes to redraw in Chromium, from the key press to the finished page.

The Planner and Compare have one room, and the others the demo hospital. Each figure is a median of seven.
Every edit is a value not seen before, so no cache has the answer.
"""

import os
import statistics
import tempfile
from collections.abc import Iterable
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.timing import report
from harness import servers
from harness.driving import chromium, go, new_page, open_tab, press, settle, upload, visit
from harness.problems import sized
from sdssp.planner.model.scenario_file import scenario_text

WATCH = """() => { window.redrawn = new Promise(resolve => addEventListener('keydown', () => {
    const start = performance.now(), app = document.querySelector('[data-testid=stApp]');
    const watcher = new MutationObserver(() => {
        if (app.dataset.testScriptState !== 'notRunning') return;
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    watcher.observe(app, {attributeFilter: ['data-test-script-state']});
}, {once: true, capture: true})); }"""


RATIO = "Ratio of blocking to waiting"


def redraw(page: Page, what: str, label: str, values: Iterable[object]) -> None:
    field, times = page.get_by_label(label).and_(page.locator("input")).first, []
    for value in values:
        field.fill(str(value))
        settle(page).evaluate(WATCH)
        field.press("Enter")
        times.append(page.evaluate("window.redrawn") / 1e3)
    taken = statistics.median(times)
    report(what, f"{taken:.2f} s", "0.4 s", taken < 0.4)


def demo_pages(page: Page) -> None:
    press(go(page, "Today"), "Open the demo hospital")
    redraw(page, "Today, a filter", "Find", [f"OR {room}" for room in range(1, 8)])
    go(page, "Find time").get_by_role("combobox", name="Surgeon or service").click()
    page.get_by_role("option").first.click()
    redraw(settle(page), "Find time, the minutes", "Minutes", range(100, 170, 10))
    redraw(go(page, "History"), "History, the days planned", "Working days planned", range(3, 10))
    redraw(open_tab(go(page, "Set-up"), "Habits"), "Set-up, the turnover", "Turnover", range(31, 38))
    open_tab(go(page, "Blocks"), "Owners")
    redraw(press(settle(page), "Period"), "Blocks, what is reclaimable", "reclaimable", range(100, 170, 10))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "scenario.json"
        file.write_text(scenario_text(sized(1, 8, 10)))
        os.environ["SDSSP_DATABASE_URL"] = f"sqlite:///{folder}/sdssp.sqlite"
        with servers.dashboard() as server, chromium() as browser:
            page = visit(new_page(browser, motion="no-preference"), server.url)
            page.get_by_text("Open a file or an example").click()
            ratios = [round(2.01 + 0.7 * step, 2) for step in range(14)]
            redraw(upload(settle(page), file, index=1), "Planner, capacity 8, 10 days", RATIO, ratios[:7])
            redraw(go(page, "Compare"), "Compare, capacity 8, 10 days", RATIO, ratios[7:])
            demo_pages(page)


if __name__ == "__main__":
    main()
