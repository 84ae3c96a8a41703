"""A local OpenID Connect provider: `python -m harness.provider PORT TOKEN_SECONDS`.

It has the authorization code flow and no more. It does not use Authlib, which is the dashboard's client.
It has the habits of real providers. Like Keycloak, it remembers one person until they sign out: it lets them
straight back in, or with prompt=login asks only them. Like Okta, it needs the ID token to sign anyone out.
Like Entra, it dates every token five minutes back.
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

from harness.servers import CLIENT_SECRET, address_of


def verified(name, **claims):
    return {"email": address_of(name), "email_verified": True} | claims


ACCOUNTS = (
    {name: verified(name) for name in ("administrator", "scheduler", "viewer", "stranger")}
    | {
        **{name: verified(name) for name in ("cardiac", "urology")},  # offices, if they are contacts
        "deputy": verified("deputy", groups=["staff", "or-desk"]),
        # As many groups as Entra lists, and then one more.
        "joiner": verified(
            "joiner", groups=["or-desk", *(sha1(bytes(n)).hexdigest()[:36] for n in range(199))]
        ),
        "overage": {"email": address_of("overage"), "_claim_names": {"groups": "src1"}},
        "adfs": {"upn": address_of("adfs"), "unique_name": "HOSPITAL\\adfs", "groups": "or-desk"},
        "unverified": verified("administrator", email_verified=False),
    }
)


def form(*choices):
    buttons = "".join(f'<button name="choice" value="{choice}">{choice}</button>' for choice in choices)
    return HTMLResponse(f'<form method="post">{buttons}</form>')


def provider(issuer, token_seconds):
    key, granted = RSAKey.generate_key(2048, auto_kid=True), {}
    session = f"provider_{secrets.token_hex(4)}"  # a cookie's name

    def describe(request):
        paths = {"authorization_endpoint": "in", "token_endpoint": "token", "end_session_endpoint": "out"}
        addresses = {name: f"{issuer}/{path}" for name, path in (paths | {"jwks_uri": "keys"}).items()}
        return JSONResponse({"issuer": issuer, **addresses})

    async def sign_in(request):
        asked, account = request.query_params, request.cookies.get(session)
        if request.method == "POST":
            account = (await request.form())["choice"]
        elif not account or asked.get("prompt") == "login":
            return form(*([account] if account else ACCOUNTS), "Deny")
        answer = {"error": "access_denied"}
        if account in ACCOUNTS:
            answer = {"code": secrets.token_hex()}
            granted[answer["code"]] = ACCOUNTS[account] | {"sub": account, "nonce": asked["nonce"]}
        answer["state"] = asked["state"]
        response = RedirectResponse(f"{asked['redirect_uri']}?{urlencode(answer)}", 303)
        if account in ACCOUNTS:
            response.set_cookie(session, account)
        return response

    async def token(request):
        if (
            request.headers.get("authorization")
            != f"Basic {b64encode(f'sdssp:{CLIENT_SECRET}'.encode()).decode()}"
        ):
            return JSONResponse({"error": "invalid_client"}, 401)
        now, claims = int(time.time()), granted.pop((await request.form())["code"])
        claims |= {"iss": issuer, "aud": "sdssp", "iat": now - 300, "exp": now + token_seconds}
        signed = jwt.encode({"alg": "RS256", "kid": key.kid}, claims, key)
        return JSONResponse({"access_token": secrets.token_hex(), "token_type": "Bearer", "id_token": signed})

    def sign_out(request):
        if "id_token_hint" not in request.query_params:
            return HTMLResponse("id_token_hint is missing", 400)
        jwt.decode(request.query_params["id_token_hint"], key)
        if request.method == "GET":
            return form("End session")
        response = RedirectResponse(request.query_params["post_logout_redirect_uri"], 303)
        response.delete_cookie(session)
        return response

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
    app = provider(f"http://127.0.0.1:{port}", seconds)
    uvicorn.run(app, host="127.0.0.1", port=port, h11_max_incomplete_event_size=2**16)
