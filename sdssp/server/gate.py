"""What every request must pass before Streamlit sees it."""

from functools import partial
from urllib.parse import urlsplit

from google.protobuf.message import DecodeError
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.middleware.base import BaseHTTPMiddleware
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.BackMsg_pb2 import BackMsg

from sdssp.common.errors import InputError, NotAllowed
from sdssp.common.roles import Role
from sdssp.server.access import admit, sign_in_key
from sdssp.server.cookie import read_claims
from sdssp.server.downloads import Downloads
from sdssp.server.settings import SIGN_IN_REMEDY, SignIn, is_loopback
from sdssp.server.steps import STEP_PATHS, take_step

HEALTH_PATH = "/health"
# Streamlit serves these to anyone.
MEMBERS_ONLY = ("/media/", "/_stcore/upload_file/", "/_stcore/metrics")
PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
HEADERS = {
    # The browser itself then refuses to load anything from elsewhere, whatever a page holds.
    "content-security-policy": (
        "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'self'"
    ),
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
}


class Gate:
    """Middleware that checks each request's host, origin and sign-in, and sets the security headers."""

    def __init__(self, app: ASGIApp, settings: SignIn | None) -> None:
        self.app = app
        self.settings = settings
        self.downloads = Downloads()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
            return
        request = HTTPConnection(scope)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._guard(request, MutableHeaders(scope=message))
            await send(message)

        try:
            if self.settings:
                await _check_shared(request, self.settings, self.downloads)
            else:
                _check_local(request)
        except InputError as refusal:
            if scope["type"] == "websocket":
                await send({"type": "websocket.close", "code": 1008})
            else:
                status = 403 if isinstance(refusal, NotAllowed) else 503
                await PlainTextResponse(f"{refusal}\n", status)(scope, receive, send)
            return
        if self.settings and scope["type"] == "websocket":
            await self._stream(request, self.settings, receive, send_guarded)
        elif self.settings and scope["path"] in STEP_PATHS:
            await BaseHTTPMiddleware(self.app, partial(take_step, self.settings))(
                scope, receive, send_guarded
            )
        else:
            await self.app(scope, receive, send_guarded)

    async def _stream(self, request: HTTPConnection, settings: SignIn, receive: Receive, send: Send) -> None:
        claims = read_claims(request.cookies, settings.cookie_secret)
        sign_in = sign_in_key(claims)

        async def receive_admitted() -> Message:
            while True:
                message = await receive()
                if _runs_no_page(message):
                    try:
                        await run_in_threadpool(admit, claims, settings)
                    except InputError:
                        continue  # the page says why at its next check
                return message

        async def send_noticed(message: Message) -> None:
            if message.get("bytes"):
                self.downloads.notice(sign_in, message["bytes"])
            await send(message)

        await self.app(request.scope, receive_admitted, send_noticed)

    def _guard(self, request: HTTPConnection, headers: MutableHeaders) -> None:
        headers.update(HEADERS)
        if request.scope["path"].startswith(MEMBERS_ONLY):
            headers["cache-control"] = "no-store"
        if self.settings and self.settings.public_url.startswith("https:"):
            cookies = headers.getlist("set-cookie")
            del headers["set-cookie"]
            for cookie in cookies:
                headers.append("set-cookie", f"{cookie}; Secure")


def _check_local(request: HTTPConnection) -> None:
    host = request.headers.get("host", "")
    try:
        own_name = is_loopback(urlsplit(f"//{host}").hostname)
    except ValueError:
        own_name = False
    own_socket = is_loopback((request.scope.get("server") or [None])[0])
    if not own_name or not own_socket or any(name in request.headers for name in PROXY_HEADERS):
        raise NotAllowed(f"This dashboard answers only on its own machine, at localhost. {SIGN_IN_REMEDY}")
    _check_origin(request, f"http://{host}", f"https://{host}")


async def _check_shared(request: HTTPConnection, settings: SignIn, downloads: Downloads) -> None:
    path = request.scope["path"]
    if path == HEALTH_PATH:
        return
    if request.headers.get("host", "").lower() != urlsplit(settings.public_url).netloc:
        raise NotAllowed(
            f"This dashboard is at {settings.public_url}. If that is what you opened, "
            "the proxy must pass the Host header on unchanged."
        )
    _check_origin(request, settings.public_url)
    if path.startswith(MEMBERS_ONLY):
        claims = read_claims(request.cookies, settings.cookie_secret)
        person = await run_in_threadpool(admit, claims, settings)
        person.require(Role.VIEWER, "upload or download a file")
        if path.startswith("/media/") and not downloads.were_offered(sign_in_key(claims), path):
            raise NotAllowed("This download was not made for you. Use the button on the page.")


def _check_origin(request: HTTPConnection, *own: str) -> None:
    # Streamlit would refuse too, but only after asking an outside service for this machine's address.
    if request.headers.get("origin", own[0]) not in own:
        raise NotAllowed("Another site may not use this dashboard. Open it in a tab of its own.")


def _runs_no_page(message: Message) -> bool:
    """Streamlit makes a download, or sends more rows of a table, with no page to check the visitor."""
    try:
        return BackMsg.FromString(message.get("bytes") or b"").HasField("backend_operation_request")
    except DecodeError:
        return False  # Streamlit hangs up on these
