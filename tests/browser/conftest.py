"""A real server and a real browser."""

from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import pytest
from playwright.sync_api import expect

from harness import driving, servers
from harness.skipping import unavailable
from tests.browser.hospital import assert_clean
from tests.databases import postgres, postgres_url  # noqa: F401
from tests.offices import mail_server  # noqa: F401

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    """One for each file: while it is open, its event loop keeps other tests from starting their own."""
    if not driving.find_chromium():
        unavailable("No Chromium or Chrome on PATH. SDSSP_TEST_BROWSER can name one.")
    with driving.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def provider():
    with servers.provider() as provider:
        yield provider


@pytest.fixture
def new_page(browser):
    """Makes visitors, and closes their windows after the test."""
    yield lambda *arguments, **options: driving.new_page(browser, *arguments, **options)
    for context in browser.contexts:
        context.close()


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="session")
def kept_dashboards(tmp_path_factory):
    """A dashboard takes seconds to start, so tests share one. A link leads it to each test's database."""
    link, started = tmp_path_factory.mktemp("kept") / "home", {}
    with ExitStack() as stack:

        @contextmanager
        def lend(database, provider=None):
            link.unlink(missing_ok=True)
            link.symlink_to(Path(database.removeprefix("sqlite:///")).parent)
            if (key := provider and provider.url) not in started:
                start = partial(servers.shared_dashboard, provider) if provider else servers.dashboard
                started[key] = stack.enter_context(
                    start({"SDSSP_DATABASE_URL": f"sqlite:///{link}/sdssp.sqlite"})
                )
            server = started[key]
            earlier = len(server.log)
            yield server
            assert_clean(server.log[earlier:])

        yield lend


@pytest.fixture
def server(browser, kept_dashboards, own_database):
    """A dashboard on this test's database, which commands run in the test share."""
    with kept_dashboards(own_database) as server:
        yield server


@pytest.fixture
def shared(browser, kept_dashboards, own_database, provider):
    """The same, with sign-in."""
    with kept_dashboards(own_database, provider) as server:
        yield server
