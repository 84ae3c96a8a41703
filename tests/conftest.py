"""Every test runs alone: its own database and data folder, and none of the developer's settings."""

import compileall
import os
import sys
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    max_examples=50,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whichever modules are loaded, so its examples would depend on
# which tests ran before.
providers._get_local_constants = lambda: providers._local_constants

for name in [name for name in os.environ if name.startswith("SDSSP_") and not name.startswith("SDSSP_TEST_")]:
    del os.environ[name]


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the slow tests instead of the quick ones")


def is_slow(test):
    """Whether it is marked slow, or needs a browser or a PostgreSQL server."""
    parameters = test.callspec.params if hasattr(test, "callspec") else {}
    needs_server = {"browser", "postgres"} & set(test.fixturenames)
    return bool(
        test.get_closest_marker("slow") or needs_server or parameters.get("database_url") == "postgres"
    )


def pytest_collection_modifyitems(config, items):
    wants_slow = config.getoption("--slow")
    config.hook.pytest_deselected(items=[test for test in items if is_slow(test) != wants_slow])
    items[:] = [test for test in items if is_slow(test) == wants_slow]


def pytest_configure(config):
    """Where Python may not write bytecode, each of the many processes started here would compile it all."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(config.rootpath / "sdssp", quiet=2)


def pytest_xdist_auto_num_workers():
    """One for each core, virtual ones included."""
    return os.cpu_count() or 1


@pytest.fixture(autouse=True)
def own_database(tmp_path_factory, monkeypatch):
    """The address of a SQLite database that does not exist yet."""
    folder = tmp_path_factory.mktemp("home")
    url = f"sqlite:///{folder / 'sdssp.sqlite'}"
    monkeypatch.setenv("SDSSP_DATABASE_URL", url)
    monkeypatch.setenv("XDG_DATA_HOME", str(folder))
    return url


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """Streamlit leaves a page as the main module, and a later test's new process would run that page."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


def pytest_terminal_summary(terminalreporter):
    """Each reason for a skip once, and not once for every test."""
    reasons = Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", []))
    for reason, tests in reasons.most_common():
        terminalreporter.line(f"{tests} skipped: {reason.removeprefix('Skipped: ')}")
