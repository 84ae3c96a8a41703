"""Streamlit's sign-in cookie: what goes into it, and reading it outside a page, where there is no st.user.

Its form is not promised. A cookie that is not understood counts as no sign-in, and every page checks that
this reading agrees with st.user, so an upgrade that changes the form shuts the dashboard.
"""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

from itsdangerous import BadData, URLSafeTimedSerializer
from starlette.requests import Request
from starlette.responses import Response
from streamlit.web.server.starlette import starlette_auth_routes

from sdssp.server.access import Claims, claims_to_keep
from sdssp.server.hint import keep_hint
from sdssp.server.settings import SignIn

NAME = "_streamlit_user"


def prepare_new_cookies(settings: SignIn) -> None:
    """Shorten and date the claims of each new sign-in, and keep its ID token apart.

    Streamlit offers no hook between the provider's answer and its cookie, so its writer is wrapped.
    """
    write = starlette_auth_routes._set_auth_cookie

    async def write_prepared(
        response: Response, user_info: dict[str, Any], tokens: dict[str, Any], *, request: Request
    ) -> None:
        await write(response, claims_to_keep(user_info, settings), {}, request=request)
        keep_hint(response, tokens.get("id_token", ""))

    starlette_auth_routes._set_auth_cookie = write_prepared


def read_claims(cookies: Mapping[str, str], secret: str) -> Claims:
    """The claims in the sign-in cookie, or none if it is absent, altered or not understood."""

    def signed(name: str) -> str:
        return str(URLSafeTimedSerializer(secret, salt=name).loads(cookies.get(name, "")))

    try:
        text = signed(NAME)
        # If they are long, the claims are compressed and then split.
        if text.startswith("chunks-"):
            chunks = int(text.removeprefix("chunks-"))
            text = "".join(signed(f"{NAME}_{number}") for number in range(1, chunks + 1))
        if text.startswith("z:"):
            text = zlib.decompress(base64.urlsafe_b64decode(text.removeprefix("z:"))).decode()
        claims = json.loads(text)
    except (BadData, ValueError, zlib.error):
        return {}
    return claims if isinstance(claims, dict) else {}
