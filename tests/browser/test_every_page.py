"""One signed-in walk through every page and tab, and what must hold all along it."""

import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from harness import driving, servers
from tests.browser.figures import SERIES, PageText
from tests.browser.tour import STOPS, arrive, views

LEGIBILITY = Path(__file__).with_name("legibility.js").read_text()
LOOKS = [
    ("laptop", driving.LAPTOP, "dark"),
    ("tablet", driving.TABLET, "dark"),
    ("tablet", driving.TABLET, "light"),
    ("laptop", driving.LAPTOP, "light"),
]
HAS_THEME = "theme => getComputedStyle(document.querySelector('[data-testid=stApp]')).colorScheme === theme"
# The dashboard's content security policy stops a request before the browser would report it.
REPORT_BLOCKED = "addEventListener('securitypolicyviolation', event => reportBlocked(event.blockedURI))"


@dataclass
class Walk:
    dashboard: str
    provider: str
    log: str = ""
    requested: set = field(default_factory=set)
    errors: list = field(default_factory=list)
    hard_to_read: dict = field(default_factory=dict)  # (stop, fault): where it was first seen
    series: dict = field(default_factory=dict)  # (stop, series): its figures that are not there as text


@pytest.fixture(scope="module")
def walk(browser, provider, tmp_path_factory):
    database = {"SDSSP_DATABASE_URL": f"sqlite:///{tmp_path_factory.mktemp('walk') / 'sdssp.sqlite'}"}
    watched = [sys.executable, "-m", "tests.watched"]
    with servers.shared_dashboard(provider, database, command=watched) as server:
        walk = Walk(f"127.0.0.1:{server.port}", f"127.0.0.1:{provider.port}")
        page = driving.new_page(browser)
        page.context.on("request", lambda request: walk.requested.add(request.url))
        page.on("websocket", lambda socket: walk.requested.add(socket.url))
        page.expose_function("reportBlocked", lambda address: walk.requested.add(address))
        page.add_init_script(REPORT_BLOCKED)
        text = PageText(page)
        inspect(driving.visit(page, server.url), walk, "Sign-in", "")
        driving.sign_in(page, f"{server.url}/account", "administrator")
        for title, button, stop in STOPS:
            text.forget()
            series = []
            for tab in views(arrive(page, title, button)):
                inspect(page, walk, stop, tab)
                series += page.evaluate(SERIES)
            for each in series:
                walk.series.setdefault((stop, each["name"]), set()).update(text.lacks(each))
        page.context.close()
        walk.log = server.log
    return walk


def inspect(page, walk, stop, tab):
    unfold(page)
    walk.errors += [(stop, tab, it) for it in page.get_by_test_id("stAlertContentError").all_inner_texts()]
    for device, size, theme in LOOKS:
        page.set_viewport_size(size)
        page.emulate_media(color_scheme=theme)
        page.wait_for_function(HAS_THEME, arg=theme)
        # A fault that is gone after a longer wait was a chart still being redrawn.
        if driving.settle(page, 150).evaluate(LEGIBILITY):
            for fault in driving.settle(page, 1000).evaluate(LEGIBILITY):
                walk.hard_to_read.setdefault((stop, fault), f"{tab} on a {theme} {device}")


def unfold(page):
    folded = page.locator("details:not([open]) > summary:visible")
    while folded.count():
        folded.first.click()
        driving.settle(page, 200)


def test_no_view_shows_or_logs_an_error(walk):
    assert walk.errors == [], walk.log
    assert "ERROR" not in walk.log, walk.log


def test_the_browser_asks_only_the_dashboard_and_the_provider(walk):
    asked = {urlsplit(url).netloc or url for url in walk.requested if not url.startswith(("data:", "blob:"))}
    assert asked == {walk.dashboard, walk.provider}


def test_the_server_asks_only_the_provider(walk):
    assert set(re.findall(r"asked for (\S+)", walk.log)) - {walk.dashboard} == {walk.provider}


def test_every_view_is_legible_on_a_laptop_and_a_tablet_in_both_themes(walk):
    faults = [f"{stop}, {where}: {fault}" for (stop, fault), where in walk.hard_to_read.items()]
    assert not faults, "\n".join(faults)


def test_the_figures_of_every_chart_are_also_there_as_text(walk):
    assert {stop for stop, _ in walk.series} >= {
        "Planner",
        "Compare",
        "Planner, of a suite",
        "History",
        "Today",
    }
    faults = [f"{stop}, {name}: {sorted(lacks)}" for (stop, name), lacks in walk.series.items() if lacks]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("style", "fault"),
    [
        ("font-size: 9px", "is only 9 px"),
        ("color: #999", "has a contrast of 2.8"),
        ("opacity: 0.4", "has a contrast of 2.8"),
        ("width: 3em; overflow: hidden; white-space: nowrap", "is cut off"),
    ],
)
def test_the_measure_of_legibility_finds_a_fault(page, style, fault):
    page.set_content(f'<div data-testid="stApp"><p>Fine</p><p style="{style}">Keep three slots</p></div>')
    assert page.evaluate(LEGIBILITY) == [f'"Keep three slots" {fault}']
