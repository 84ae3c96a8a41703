"""Around Streamlit's steps to the provider and back: each ends on a page that leads on."""

import re
from contextlib import suppress
from html import escape

from starlette.concurrency import run_in_threadpool
from starlette.middleware.base import RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from sdssp.common.errors import InputError
from sdssp.server import cookie
from sdssp.server.access import Claims, admit, sign_out
from sdssp.server.hint import LOGOUT, hand_over_hint
from sdssp.server.settings import SignIn

LOGIN, CALLBACK = "/auth/login", "/oauth2callback"
STEP_PATHS = (LOGIN, CALLBACK, LOGOUT)
RETURN_COOKIE = "sdssp_return"
NOTICE = """<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,"><title>{title} · SDSSP</title>
<style>
body {{ font: 1rem/1.5 sans-serif; max-width: 38rem; margin: 4rem auto; padding: 0 1rem }}
a {{ display: inline-block; margin: 0 .5rem .5rem 0; padding: .5rem 1rem; border-radius: .5rem;
     background: #176BA3; color: white; text-decoration: none }}
</style>
<main><h1>{title}</h1><p>{text}</p>{links}</main>
</html>"""
IF_IT_LASTS = "If this keeps happening, tell whoever runs this dashboard: its log has the cause."


async def take_step(settings: SignIn, request: Request, streamlit: RequestResponseEndpoint) -> Response:
    claims = cookie.read_claims(request.cookies, settings.cookie_secret)
    if request.scope["path"] == LOGIN:
        return await _to_provider(settings, claims, request, streamlit)
    response = await streamlit(request)
    written = [line for line in response.headers.getlist("set-cookie") if line.startswith(f"{cookie.NAME}=")]
    # A sign-in ends when its cookie is dropped or replaced: nobody could sign out of it afterwards.
    recorded = not written or await run_in_threadpool(sign_out, claims)
    if request.scope["path"] == CALLBACK:
        signed_in = any("Max-Age=0" not in line for line in written) if written else bool(claims)
        return _back_from_provider(request, response, signed_in)
    hand_over_hint(request, response)
    if recorded:
        return response
    text = (
        "The database could not record that you signed out, so another tab that is still open might "
        "come back to life. Press Continue, and close every window of this browser before you leave. "
        "The dashboard keeps trying to record it."
    )
    onward = {"Continue": response.headers.get("location", "/")}
    return _notice("Signing out is not complete", text, onward, 503, response)


async def _to_provider(
    settings: SignIn, claims: Claims, request: Request, streamlit: RequestResponseEndpoint
) -> Response:
    page = _page(request.headers.get("referer", "").partition("?")[0].rpartition("/")[2])
    with suppress(InputError):
        # The button was in a tab that is out of date. A new sign-in would end the one in the other tabs.
        person = await run_in_threadpool(admit, claims, settings)
        text = f"This browser is signed in as {person.name}. If that is not you, sign out first."
        return _notice("Already signed in", text, {"Continue": f"/{page}", "Sign out": LOGOUT}, 200)
    response = await streamlit(request)
    if response.status_code >= 400:
        text = f"The dashboard cannot reach your hospital's sign-in service. Try again soon. {IF_IT_LASTS}"
        return _notice("Sign-in is not available", text, {"Back to SDSSP": f"/{page}"}, 503)
    response.set_cookie(RETURN_COOKIE, page, max_age=600, httponly=True)
    return response


def _back_from_provider(request: Request, response: Response, signed_in: bool) -> Response:
    """Streamlit always goes to the home page, and says nothing of a failure."""
    page = _page(request.cookies.get(RETURN_COOKIE, ""))
    # The return after a sign-out brings neither.
    if not signed_in and {"code", "error"} & set(request.query_params):
        text = f"It was cancelled or refused, or the sign-in service stopped answering. {IF_IT_LASTS}"
        return _notice("Sign-in did not go through", text, {"Back to SDSSP": f"/{page}"}, 400, response)
    if response.headers.get("location") == "/":
        response.headers["location"] = f"/{page}"
    return response


def _page(name: str) -> str:
    return name if re.fullmatch("[a-z]+", name) else ""


def _notice(
    title: str, text: str, links: dict[str, str], status: int, instead_of: Response | None = None
) -> Response:
    anchors = "".join(f'<a href="{escape(address)}">{label}</a>' for label, address in links.items())
    page = NOTICE.format(title=title, text=escape(text), links=anchors)
    notice = HTMLResponse(page, status, {"cache-control": "no-store"})
    for line in instead_of.headers.getlist("set-cookie") if instead_of else []:
        notice.headers.append("set-cookie", line)
    return notice
