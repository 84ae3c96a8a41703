"""Pages run in this process, through the real dashboard, with Streamlit's AppTest."""

import html
import re
import sys
import time
from functools import cache

import pytest
from streamlit import config
from streamlit.components.v2 import manifest_scanner
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest

from harness.servers import address_of, sign_in_environment
from tests.support import ROOT

# Each new visitor would search all the installed packages for components again.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)

# Errors other than InputError are raised here, so that a test shows the traceback that a user is spared.
SCRIPT = """
from unittest.mock import patch

import dashboard
from sdssp.ui.shared.show import errors_shown

with patch("dashboard.faults_shown", errors_shown):
    dashboard.main()
"""


class Dashboard(AppTest):
    def _run(self, *arguments, **options):
        super()._run(*arguments, **options)
        assert not self.exception, "\n".join([self.exception[0].message, *self.exception[0].stack_trace])
        return self

    def go(self, page):
        return self.switch_page(f"pages/{page}.py").run()

    def labelled(self, kind, label):
        """The one widget of a kind, such as "button", whose label starts with `label`."""
        widgets = list(getattr(self, kind))
        found = [widget for widget in widgets if widget.label == label] or [
            widget for widget in widgets if widget.label.startswith(label)
        ]
        assert len(found) == 1, f"{label!r} among {[widget.label for widget in widgets]}"
        return found[0]

    @property
    def words(self):
        """The page's sentences, without Markdown's escapes and bold marks."""
        kinds = {
            "title",
            "header",
            "subheader",
            "markdown",
            "caption",
            "text",
            "error",
            "warning",
            "info",
            "success",
        }
        text = "\n".join(it.value for it in self._tree if it.type in kinds)
        return "\n".join([text.replace("\\", "").replace("**", ""), *self.lines])

    @property
    def lines(self):
        """The text of each line of a list, with what it opens to."""
        bodies = [element.proto.body for element in self.get("html")]
        texts = [re.sub(r"<[^>]*>", " ", body) for body in bodies if 'class="line"' in body]
        return [html.unescape(" ".join(text.split())) for text in texts]


@pytest.fixture(scope="session")
def dashboard_script(tmp_path_factory):
    """AppTest cannot run an st.App, and looks for pages/ beside the script that it runs."""
    folder = tmp_path_factory.mktemp("dashboard")
    (folder / "pages").symlink_to(ROOT / "pages", target_is_directory=True)
    (folder / "script.py").write_text(SCRIPT)
    return folder / "script.py"


@pytest.fixture
def open_page(dashboard_script, monkeypatch):
    """open_page("planner") is a new visitor on that page, signed in if given a role such as "viewer"."""
    # As under st.App, the pages/ folder must not let a page run without dashboard.main.
    monkeypatch.setattr(PagesManager, "uses_pages_directory", False)
    monkeypatch.setattr("streamlit.testing.v1.app_test.PagesManager", type("Pages", (PagesManager,), {}))
    # Streamlit makes the page's script __main__, which a later test's child process would then run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    config.set_option("server.address", "127.0.0.1")
    config.set_option("client.showErrorDetails", "full")

    def open_page(page=None, role=None, **session_state):
        app = Dashboard(dashboard_script, default_timeout=120)
        if role:
            for name, value in sign_in_environment("http://127.0.0.1:8501", "http://127.0.0.1:9400").items():
                monkeypatch.setenv(name, value)
            now = time.time()
            app.user = {
                "is_logged_in": True,
                "email": address_of(role),
                "email_verified": True,
                "iat": now,
                "exp": now + 3600,
            }
        for key, value in session_state.items():
            app.session_state[key] = value
        return app.go(page) if page else app.run()

    return open_page
