"""The gate before a stand-in for Streamlit. No socket is opened."""

import pytest
from starlette.applications import Starlette
from starlette.responses import PlainTextResponse
from starlette.routing import Route, WebSocketRoute
from starlette.testclient import TestClient
from starlette.websockets import WebSocketDisconnect

from harness.servers import sign_in_environment
from sdssp.server.gate import Gate
from sdssp.server.settings import sign_in_settings

LOCAL = "http://127.0.0.1:8501"
PUBLIC = "https://sdssp.hospital.example"


def answer(request):
    response = PlainTextResponse("passed")
    response.set_cookie("first", "1")
    response.set_cookie("second", "2")
    return response


async def stream(websocket):
    await websocket.accept()
    await websocket.send_text("passed")
    await websocket.close()


def client(url, shared=False):
    settings = (
        sign_in_settings(sign_in_environment(PUBLIC, "https://login.hospital.example")) if shared else None
    )
    app = Starlette(routes=[WebSocketRoute("/stream", stream), Route("/{path:path}", answer)])
    return TestClient(Gate(app, settings), base_url=url)


@pytest.mark.parametrize("host", ["127.0.0.1:8501", "localhost:9000", "[::1]:8501"])
def test_own_machine_passes(host):
    assert client(LOCAL).get("/", headers={"host": host, "origin": f"http://{host}"}).text == "passed"


@pytest.mark.parametrize(
    "headers",
    [
        {"host": "sdssp.hospital.example"},
        {"host": "["},
        {"x-forwarded-for": "192.0.2.7"},
        {"forwarded": "for=x"},
    ],
)
def test_another_name_or_a_proxy_needs_sign_in(headers):
    response = client(LOCAL).get("/", headers=headers)
    assert response.status_code == 403
    assert "SDSSP_OIDC_ISSUER" in response.text


def test_a_request_that_came_in_beyond_loopback_is_refused_whatever_it_calls_the_host():
    assert client("http://192.0.2.1:8501").get("/", headers={"host": "localhost:8501"}).status_code == 403


@pytest.mark.parametrize(("url", "shared"), [(LOCAL, False), (PUBLIC, True)])
def test_only_its_own_pages_may_open_the_stream(url, shared):
    address = url.replace("http", "ws", 1) + "/stream"
    with client(url, shared).websocket_connect(address, headers={"origin": url}) as websocket:
        assert websocket.receive_text() == "passed"
    for origin in ("https://other.example", "http://127.0.0.1:9", "null"):
        with (
            pytest.raises(WebSocketDisconnect),
            client(url, shared).websocket_connect(address, headers={"origin": origin}),
        ):
            pass


def test_a_shared_dashboard_has_one_name_except_for_its_health_check():
    response = client(LOCAL, shared=True).get("/")
    assert (response.status_code, PUBLIC in response.text) == (403, True)
    assert client(LOCAL, shared=True).get("/health").text == "passed"


@pytest.mark.parametrize("path", ["/media/abc.csv", "/_stcore/upload_file/a/b", "/_stcore/metrics"])
def test_files_are_for_members_only(path):
    assert client(PUBLIC, shared=True).get(path, headers={"cookie": "_streamlit_user=x"}).status_code == 403


def test_cookies_travel_only_over_tls():
    cookies = client(PUBLIC, shared=True).get("/").headers.get_list("set-cookie")
    assert [cookie.endswith("; Secure") for cookie in cookies] == [True, True]


def test_downloads_are_not_kept_in_caches():
    assert client(LOCAL).get("/media/abc.csv").headers["cache-control"] == "no-store"
