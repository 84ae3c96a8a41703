"""Each way to start the dashboard serves every page, from a folder that is not the checkout."""

import os

import psutil
import pytest

from harness import servers
from harness.driving import PAGES, visit

# .ci/run names the command that the wheel installed.
INSTALLED = os.environ.get("SDSSP_TEST_INSTALLED")


def start(way, folder):
    if way == "sdssp":
        return servers.dashboard(command=[INSTALLED] if INSTALLED else servers.SDSSP, folder=folder)
    port = servers.free_port()
    return servers.running([*servers.STREAMLIT_RUN, f"--server.port={port}"], port, folder=folder)


@pytest.mark.parametrize("way", ["sdssp"] if INSTALLED else ["sdssp", "streamlit run"])
def test_every_page_is_served_on_loopback_only(page, way, tmp_path):
    with start(way, tmp_path) as server:
        assert visit(page, server.url).url == f"{server.url}/planner"
        assert page.get_by_test_id("stPlotlyChart").first.is_visible()
        for name, title in PAGES.items():
            visit(page, f"{server.url}/{name}")
            assert page.title() == f"{title} · SDSSP"
            assert page.get_by_test_id("stAlertContentError").all_inner_texts() == []
            assert len(page.get_by_test_id("stMain").inner_text()) > 100
        sockets = psutil.Process(server.process.pid).net_connections()
        assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}
        assert "ERROR" not in server.log
    assert list(tmp_path.iterdir()) == []
