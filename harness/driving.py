"""Driving the dashboard in Chromium."""

import os
import re
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 820, "height": 1180}
PAGES = {
    "today": "Today",
    "find": "Find time",
    "blocks": "Blocks",
    "rooms": "Rooms",
    "planner": "Planner",
    "compare": "Compare",
    "history": "History",
    "setup": "Set-up",
    "my_time": "My time",
}
PARTS = ".st-key-parts button:visible"
QUIET_FLAGS = [
    "--disable-gpu",
    "--font-render-hinting=none",  # or the headless shell spaces letters unevenly
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]

SETTLED = """quiet => new Promise((resolve, reject) => {
    const start = performance.now();
    let busy = start;
    const timer = setInterval(() => {
        const app = document.querySelector('[data-testid=stApp]');
        const done = app?.dataset.testScriptState === 'notRunning'
            && app.querySelector('[data-testid=stElementContainer]')
            && !app.querySelector('[data-stale=true], [data-testid=stSkeleton], [data-testid=stAppSkeleton]')
            && !app.querySelector('.st-key-asking-the-tab')
            && [...app.querySelectorAll('[data-testid=stPlotlyChart]')].every(
                chart => !chart.checkVisibility() || chart.querySelector('.main-svg'));
        const now = performance.now();
        if (!done) busy = now;
        if (now - busy >= quiet) { clearInterval(timer); resolve(); }
        if (now - start > 120000) { clearInterval(timer); reject(new Error('The page did not settle')); }
    }, 20);
})"""


def find_chromium():
    """The headless shell comes first, since it takes a quarter less processor time."""
    usual = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    names = [os.environ.get("SDSSP_TEST_BROWSER", ""), *usual]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_FLAGS)
        yield browser
        browser.close()


def new_page(browser, size=LAPTOP, theme="light", motion="reduce", **options):
    """A new visitor, with cookies of their own. Animations are off, since they only use the processor."""
    context = browser.new_context(viewport=size, color_scheme=theme, reduced_motion=motion, **options)
    context.set_default_timeout(60_000)
    return context.new_page()


def settle(page, quiet_ms=500):
    """Wait until the rerun has ended and its charts are drawn."""
    page.evaluate(SETTLED, quiet_ms)
    return page


def visit(page, url):
    page.goto(url)
    return settle(page)


def sign_in(page, url, account):
    """`account` is one of harness.provider.ACCOUNTS."""
    page.goto(url)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("button", name=account, exact=True).click()
    page.get_by_test_id("stApp").wait_for()
    return settle(page)


def sign_out(page):
    go(page, "Account").get_by_role("button", name="Sign out").click()
    page.get_by_role("button", name="End session").click()
    page.get_by_role("button", name="Sign in").wait_for()
    return settle(page)


def asleep(page):
    """As in a tab that the browser has put to sleep, the timers of its next page do not fire."""
    page.add_init_script(
        "const usual = setInterval; setInterval = (run, ms) => ms > 1000 ? 0 : usual(run, ms)"
    )
    return page


def go(page, title):
    """Change page by the navigation, which keeps the session."""
    link = page.locator("a[data-testid^=stTopNav]:not([inert] *)").filter(has_text=title)
    if not link.count():  # a tablet folds the last pages away
        page.get_by_test_id("stHeader").get_by_text(re.compile(r"\d more")).last.click()
    link.last.click()
    return settle(page)


def press(page, label):
    page.get_by_role("button", name=label).first.click()
    return settle(page)


def tabs(page):
    """Open each tab of the page in turn, and each part of it, and yield its name."""
    for name in page.get_by_role("tab").all_inner_texts():
        parts = open_tab(page, name).locator(PARTS).all_inner_texts()
        yield name
        for part in parts[1:]:
            open_tab(page, name, part)
            yield part


def open_tab(page, name, part=None):
    page.get_by_role("tab", name=name, exact=True).click()
    if part:
        settle(page).locator(PARTS).filter(has_text=part).click()
    return settle(page)


def enter(page, label, value):
    field = page.get_by_label(label).and_(page.locator("input, textarea")).first
    field.fill(str(value))
    field.press("Tab")
    return settle(page)


def open_example(page, name):
    page.get_by_text("Open a file or an example").click()
    chooser = page.get_by_role("combobox", name="Start from an example")
    settle(page, 300)
    chooser.fill(name)
    page.get_by_role("option", name=name).first.click()
    return settle(page)


def reload(page):
    page.reload()
    return settle(page)


def upload(page, path, index=0):
    if not page.locator("input[type=file]").count():
        press(page, "Import another")
    with page.expect_response(lambda response: "/upload_file/" in response.url):
        page.locator("input[type=file]").nth(index).set_input_files(path)
    return settle(page, 1000)


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).first.click()
    return started.value.path().read_bytes()


def words(page):
    return page.get_by_test_id("stApp").inner_text()


def reasons(page):
    """The sentences that a list's lines open to."""
    return " ".join(page.locator(".line details p").all_text_contents())
