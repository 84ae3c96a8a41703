"""Ended sign-ins, through the gate and Streamlit's own cookie writer. No socket is opened."""

import asyncio
import secrets
import threading
import time
from http.cookies import SimpleCookie

import pytest
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse
from starlette.routing import Route, WebSocketRoute
from starlette.testclient import TestClient
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.web.server.starlette import starlette_auth_routes

from harness.servers import COOKIE_SECRET, address_of, sign_in_environment
from sdssp.actions.upkeep import make_backup, restore
from sdssp.common.errors import NotAllowed
from sdssp.server.access import admit, sign_out
from sdssp.server.cookie import NAME, read_claims
from sdssp.server.gate import Gate
from sdssp.server.settings import sign_in_settings
from sdssp.store import backup, tables
from tests.databases import database_url, postgres, postgres_url  # noqa: F401
from tests.hospitals import block, case, context, stored

PUBLIC = "https://sdssp.hospital.example"
SETTINGS = sign_in_settings(sign_in_environment(PUBLIC, "https://login.hospital.example"))
MEMBERS = "/_stcore/metrics"


@pytest.fixture(autouse=True)
def secret(monkeypatch):
    monkeypatch.setattr(starlette_auth_routes, "get_cookie_secret", lambda: COOKIE_SECRET)


def new_claims(**more):
    claims = {"is_logged_in": True, "sub": "u1", "email": address_of("scheduler"), "email_verified": True}
    return claims | {"iat": time.time(), "exp": time.time() + 3600, "nonce": secrets.token_hex()} | more


async def signed_in_response(claims):
    response, request = RedirectResponse("/"), Request({"type": "http", "headers": []})
    await starlette_auth_routes._set_auth_cookie(response, claims, {}, request=request)
    return response


def cookies_of(claims):
    lines = asyncio.run(signed_in_response(claims)).headers.getlist("set-cookie")
    return {name: it.value for line in lines for name, it in SimpleCookie(line).items() if it.value}


async def echo(websocket):
    await websocket.accept()
    await websocket.send_bytes(await websocket.receive_bytes())


async def callback(request):
    return await signed_in_response(new_claims()) if "code" in request.query_params else RedirectResponse("/")


async def logout(request):
    response = RedirectResponse("https://login.hospital.example/end")
    response.delete_cookie(NAME)
    return response


def browser(claims):
    """It keeps sending this cookie, whatever the server says."""
    routes = [Route("/oauth2callback", callback), Route("/auth/logout", logout), WebSocketRoute("/", echo)]
    app = Starlette(routes=[*routes, Route(MEMBERS, lambda request: PlainTextResponse("passed"))])
    header = "; ".join(f"{name}={value}" for name, value in cookies_of(claims).items())
    return TestClient(Gate(app, SETTINGS), PUBLIC, headers={"cookie": header}, follow_redirects=False)


def kept(database):
    with database.reading() as records:
        return len(records.connection.execute(tables.sign_outs.select()).all())


@pytest.mark.parametrize(("groups", "pieces"), [(0, 1), (130, 3)])
def test_the_cookie_is_read_as_streamlit_writes_it(groups, pieces):
    claims = new_claims(name="Łucja", groups=[secrets.token_hex(20) for _ in range(groups)])
    cookies = cookies_of(claims)
    assert (len(cookies), read_claims(cookies, COOKIE_SECRET)) == (pieces, claims)
    assert read_claims(cookies, "another secret") == {}
    for name, value in cookies.items():
        assert read_claims(cookies | {name: value[:-9]}, COOKIE_SECRET) == {}


@pytest.mark.usefixtures("database_url")
@pytest.mark.parametrize("step", ["/auth/logout", "/oauth2callback?code=new"])
def test_a_cookie_that_was_dropped_or_replaced_works_no_more(step):
    claims = new_claims()
    old, same_second = browser(claims), browser(claims | {"nonce": "another"})
    assert old.get(MEMBERS).text == "passed"
    assert old.get(step).is_redirect
    assert (old.get(MEMBERS).status_code, same_second.get(MEMBERS).text) == (403, "passed")


def test_a_sign_in_that_is_given_up_leaves_the_earlier_one():
    old = browser(new_claims())
    assert old.get("/oauth2callback?error=access_denied").is_redirect
    assert old.get(MEMBERS).text == "passed"


def test_an_ended_sign_in_gets_no_more_rows_or_files_over_its_stream():
    claims = new_claims()
    rows = BackMsg(backend_operation_request={"request_id": "1"}).SerializeToString()
    rerun = BackMsg(rerun_script={}).SerializeToString()

    def first_through():
        with browser(claims).websocket_connect(PUBLIC.replace("http", "ws")) as stream:
            stream.send_bytes(rows)
            stream.send_bytes(rerun)
            return stream.receive_bytes()

    assert first_through() == rows
    sign_out(claims)
    assert first_through() == rerun


def test_without_the_database_nobody_passes_and_a_sign_out_waits_for_it(monkeypatch):
    monkeypatch.setattr("sdssp.actions.sign_outs.RETRY_SECONDS", 0.01)
    database = stored([block()], [case()]).database
    sound, (assignments, leaves) = database.path.read_bytes(), (browser(new_claims()) for _ in range(2))
    database.path.write_bytes(b"damaged" * 1000)
    answer = leaves.get("/auth/logout")
    assert "Signing out is not complete" in answer.text
    assert "https://login.hospital.example/end" in answer.text
    assert answer.headers["set-cookie"].startswith(f'{NAME}="";')
    assert [it.get(MEMBERS).status_code for it in (assignments, leaves)] == [503, 403]

    database.path.with_name("sound").write_bytes(sound)
    database.path.with_name("sound").replace(database.path)
    for thread in threading.enumerate():
        if "_keep_trying" in thread.name:
            thread.join(30)
    assert kept(database) == 1
    assert [it.get(MEMBERS).status_code for it in (assignments, leaves)] == [200, 403]


@pytest.mark.usefixtures("database_url")
def test_a_restore_lets_nobody_back_in(monkeypatch, tmp_path):
    left, stayed = new_claims(), new_claims()
    earlier = make_backup(stored([block()], [case()]))
    sign_out(left)
    assert kept(backup.unpack(make_backup(context()), "The backup")) == 0
    restore(context(), earlier, "The backup")
    assert admit(stayed, SETTINGS)
    with pytest.raises(NotAllowed, match="signed out"):
        admit(left, SETTINGS)

    monkeypatch.setenv("SDSSP_DATABASE_URL", f"sqlite:///{tmp_path / 'new'}")
    restore(context(), earlier, "The backup")
    assert admit(new_claims(), SETTINGS)
    with pytest.raises(NotAllowed, match="must sign in again"):
        admit(left, SETTINGS)


def test_sign_outs_are_kept_until_their_sign_ins_have_run_out(monkeypatch):
    start, counts = time.time(), []
    for hours in (0, 24, 50):
        monkeypatch.setattr(time, "time", lambda hours=hours: start + 3600 * hours)
        sign_out(new_claims())
        counts.append(kept(context().database))
    assert counts == [1, 2, 2]
