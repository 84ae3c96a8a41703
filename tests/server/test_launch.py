import os
import socket
import subprocess
import sys
import time
import tomllib

import httpx
import pytest

from harness import servers
from sdssp.common import limits
from tests.support import ROOT, sdssp


def test_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert sdssp("--version").out == f"sdssp {version}\n"


def test_streamlit_has_the_same_upload_limit():
    settings = tomllib.loads((ROOT / ".streamlit/config.toml").read_text())
    assert settings["server"]["maxUploadSize"] == limits.MAX_UPLOAD_MB


@pytest.mark.parametrize("host", ["0.0.0.0", "::", ""])
def test_beyond_loopback_is_refused_with_the_remedy(host):
    ran = sdssp("--host", host)
    assert ran.code == 2
    assert "SDSSP_OIDC_ISSUER" in ran.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "environment", "remedy"),
    [
        (["--server.address=0.0.0.0"], {}, "Set up OpenID Connect"),
        ([], {"STREAMLIT_SERVER_ADDRESS": "0.0.0.0"}, "Set up OpenID Connect"),
        ([], {"SDSSP_PUBLIC_URL": "https://sdssp.hospital.example"}, "Also set SDSSP_OIDC_ISSUER"),
    ],
)
def test_streamlit_run_refuses_too(options, environment, remedy):
    command = [*servers.STREAMLIT_RUN, f"--server.port={servers.free_port()}", *options]
    ran = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=120)
    assert ran.returncode == 2
    assert remedy in ran.stderr
    assert "Traceback" not in ran.stderr


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ran = sdssp("--port", port)
    assert ran.code == 2
    assert f"port {port}" in ran.err
    assert "--port" in ran.err


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="BROWSER names a shell script")
def test_it_opens_a_browser_and_stops_quietly(tmp_path):
    opened, browser, port = tmp_path / "opened", tmp_path / "browser", servers.free_port()
    browser.write_text(f'#!/bin/sh\necho "$1" > {opened}.part && mv {opened}.part {opened}\n')
    browser.chmod(0o755)
    with servers.running([*servers.SDSSP, "--port", port], port, {"BROWSER": str(browser)}) as server:
        assert httpx.get(f"{server.url}/health", timeout=60).json() == {"status": "ok"}
        deadline = time.monotonic() + 30
        while not opened.exists() and time.monotonic() < deadline:
            time.sleep(0.1)
        assert opened.read_text().strip() == server.url
        server.process.send_signal(2)
        assert server.process.wait(30) == 0
        assert server.log == f"SDSSP is running at {server.url}\nPress Ctrl+C to stop it.\n"
