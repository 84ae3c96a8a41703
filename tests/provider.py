"""A local OpenID Connect provider: `python -m tests.provider PORT TOKEN_SECONDS`.

It has the authorization code flow and no more. It does not use Authlib, which is the dashboard's client.
"""

import secrets
import sys
import time
from base64 import b64encode
from hashlib import sha1
from urllib.parse import urlencode

import uvicorn
from joserfc import jwt
from joserfc.jwk import RSAKey
from starlette.applications import Starlette
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse
from starlette.routing import Route

from tests.servers import CLIENT_SECRET, address_of


def verified(name, **claims):
    return {"email": address_of(name), "email_verified": True} | claims


ACCOUNTS = {name: verified(name) for name in ("administrator", "scheduler", "viewer", "stranger")} | {
    "deputy": verified("deputy", groups=["staff", "or-desk"]),
    # So many groups that the cookie is compressed and split.
    "joiner": verified("joiner", groups=["or-desk", *(sha1(bytes(n)).hexdigest() for n in range(130))]),
    "unverified": verified("administrator", email_verified=False),
}


def form(*choices):
    buttons = "".join(f'<button name="choice" value="{choice}">{choice}</button>' for choice in choices)
    return HTMLResponse(f'<form method="post">{buttons}</form>')


def provider(issuer, token_seconds):
    key, granted = RSAKey.generate_key(2048, auto_kid=True), {}

    def describe(request):
        paths = {"authorization_endpoint": "in", "token_endpoint": "token", "end_session_endpoint": "out"}
        addresses = {name: f"{issuer}/{path}" for name, path in (paths | {"jwks_uri": "keys"}).items()}
        return JSONResponse({"issuer": issuer, **addresses})

    async def sign_in(request):
        if request.method == "GET":
            return form(*ACCOUNTS, "Deny")
        asked, account = request.query_params, (await request.form())["choice"]
        answer = {"error": "access_denied"}
        if account in ACCOUNTS:
            answer = {"code": secrets.token_hex()}
            granted[answer["code"]] = ACCOUNTS[account] | {"sub": account, "nonce": asked["nonce"]}
        return RedirectResponse(
            f"{asked['redirect_uri']}?{urlencode(answer | {'state': asked['state']})}", 303
        )

    async def token(request):
        if (
            request.headers.get("authorization")
            != f"Basic {b64encode(f'sdssp:{CLIENT_SECRET}'.encode()).decode()}"
        ):
            return JSONResponse({"error": "invalid_client"}, 401)
        now, claims = int(time.time()), granted.pop((await request.form())["code"])
        claims |= {"iss": issuer, "aud": "sdssp", "iat": now, "exp": now + token_seconds}
        signed = jwt.encode({"alg": "RS256", "kid": key.kid}, claims, key)
        return JSONResponse({"access_token": secrets.token_hex(), "token_type": "Bearer", "id_token": signed})

    def sign_out(request):
        if request.method == "GET":
            return form("End session")
        return RedirectResponse(request.query_params["post_logout_redirect_uri"], 303)

    pages = {
        "/.well-known/openid-configuration": describe,
        "/keys": lambda request: JSONResponse({"keys": [key.as_dict(private=False)]}),
        "/in": sign_in,
        "/token": token,
        "/out": sign_out,
    }
    return Starlette(routes=[Route(path, page, methods=["GET", "POST"]) for path, page in pages.items()])


if __name__ == "__main__":
    port, seconds = map(int, sys.argv[1:])
    uvicorn.run(provider(f"http://127.0.0.1:{port}", seconds), host="127.0.0.1", port=port)
