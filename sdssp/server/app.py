"""Everything around the pages: the gate, the health check, start-up and the log."""

import logging
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.routing import Route

from sdssp.common.errors import InputError
from sdssp.server.cookie import prepare_new_cookies
from sdssp.server.gate import HEALTH_PATH, Gate
from sdssp.server.launch import local_url
from sdssp.server.logs import keep_data_out_of_logs
from sdssp.server.mail.answering import answer_link
from sdssp.server.mail.links import LINK_PATH
from sdssp.server.mail.postman import sending_mail
from sdssp.server.mail.settings import mail_settings
from sdssp.server.settings import SignIn, check_listening, sign_in_settings


def app_options(on_script_error: Callable[[Exception], bool]) -> dict[str, Any]:
    """The arguments of st.App. A set-up that is not safe ends the process, however it was started."""
    try:
        settings = sign_in_settings()
        mail_settings()
        check_listening(st.get_option("server.address"))
        if settings and st.get_option("server.baseUrlPath"):
            raise InputError("Sign-in does not work under server.baseUrlPath. Use a host name of its own.")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    return {
        "secrets": _secrets(settings) if settings else None,
        "middleware": [Middleware(Gate, settings=settings)],
        "routes": [Route(HEALTH_PATH, _health), Route(LINK_PATH, answer_link, methods=["GET", "POST"])],
        "on_script_error": on_script_error,
        "lifespan": _lifespan,
    }


def _secrets(settings: SignIn) -> dict[str, Any]:
    return {
        "auth": {
            "redirect_uri": f"{settings.public_url}/oauth2callback",
            "cookie_secret": settings.cookie_secret,
            "client_id": settings.client_id,
            "client_secret": settings.client_secret,
            "server_metadata_url": f"{settings.issuer}/.well-known/openid-configuration",
            "client_kwargs": {"scope": settings.scopes, "prompt": settings.prompt},
        }
    }


def _health(request: Request) -> JSONResponse:
    from sdssp.actions.setup import database_answers

    if database_answers():
        return JSONResponse({"status": "ok"})
    return JSONResponse({"status": "database unavailable"}, 503)


@asynccontextmanager
async def _lifespan(app: st.App) -> AsyncIterator[None]:
    keep_data_out_of_logs()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("uvicorn.error").setLevel(logging.WARNING)
    settings = sign_in_settings()
    if settings:
        prepare_new_cookies(settings)
    url = (
        settings.public_url
        if settings
        else local_url(st.get_option("server.address"), st.get_option("server.port"))
    )
    print(f"SDSSP is running at {url}\nPress Ctrl+C to stop it.", flush=True)
    with sending_mail(mail_settings()):
        yield
