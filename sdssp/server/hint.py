"""The ID token, which Okta and others need as a hint before they end their own session.

With many groups it is too long to go with every request, and Streamlit would drop it. So it has cookies of
its own, which the browser sends only on signing out.
"""

from starlette.datastructures import URL
from starlette.requests import Request
from starlette.responses import Response

LOGOUT = "/auth/logout"
_NAMES = [f"sdssp_hint_{number}" for number in range(1, 5)]
_PIECE = 3_600  # a browser keeps no cookie of over 4,096 bytes, and the server takes 16 KB of headers
_SECONDS = 30 * 24 * 3600  # as long as the sign-in's own cookie


def keep_hint(response: Response, token: str) -> None:
    """Have the browser keep this token in place of any earlier one. "" only removes that."""
    if len(token) > _PIECE * len(_NAMES):
        token = ""
    for number, name in enumerate(_NAMES):
        piece = token[number * _PIECE : (number + 1) * _PIECE]
        response.set_cookie(name, piece, _SECONDS if piece else 0, path=LOGOUT, httponly=True)


def hand_over_hint(request: Request, response: Response) -> None:
    """Add the token to the address of the provider's sign-out, and have the browser forget it."""
    token = "".join(request.cookies.get(name, "") for name in _NAMES)
    onward = URL(response.headers.get("location", "/"))
    if token and onward.netloc:
        response.headers["location"] = str(onward.include_query_params(id_token_hint=token))
    keep_hint(response, "")
