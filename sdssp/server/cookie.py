"""Reading Streamlit's sign-in cookie outside a page, where there is no st.user.

Its form is not promised. A cookie that is not understood counts as no sign-in, and every page checks that
this reading agrees with st.user, so an upgrade that changes the form shuts the dashboard.
"""

import base64
import json
import zlib
from collections.abc import Mapping

from itsdangerous import BadData, URLSafeTimedSerializer

from sdssp.server.access import Claims

NAME = "_streamlit_user"


def read_claims(cookies: Mapping[str, str], secret: str) -> Claims:
    """The claims in the sign-in cookie, or none if it is absent, altered or not understood."""

    def signed(name: str) -> str:
        return str(URLSafeTimedSerializer(secret, salt=name).loads(cookies.get(name, "")))

    try:
        text = signed(NAME)
        # With many groups, the claims are compressed and then split.
        if text.startswith("chunks-"):
            chunks = int(text.removeprefix("chunks-"))
            text = "".join(signed(f"{NAME}_{number}") for number in range(1, chunks + 1))
        if text.startswith("z:"):
            text = zlib.decompress(base64.urlsafe_b64decode(text.removeprefix("z:"))).decode()
        claims = json.loads(text)
    except (BadData, ValueError, zlib.error):
        return {}
    return claims if isinstance(claims, dict) else {}
