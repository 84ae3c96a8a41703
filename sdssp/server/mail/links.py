"""Signed links to single asks. Their secret is in the environment, so a copy of the database makes none."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from itsdangerous import BadSignature, Signer

from sdssp.common import limits

LINK_PATH = "/answer"
TOKEN = "t"  # in the query string, which deploy/nginx.conf keeps out of its log


@dataclass(frozen=True)
class Links:
    """Makes and reads links. One holds only its ask's key: the stored ask says whether it still serves."""

    public_url: str
    secret: str = field(repr=False)

    def url(self, ask_key: str) -> str:
        """The link to an ask."""
        return f"{self.public_url}{LINK_PATH}?{TOKEN}={self._signer.sign(ask_key).decode()}"

    def ask_key(self, token: str) -> str | None:
        """The key in a link's token, or None if that was altered."""
        try:
            key = self._signer.unsign(token).decode()
        except BadSignature:
            return None
        # Base64 has several spellings of one signature.
        return key if self.url(key).endswith(f"={token}") else None

    @property
    def _signer(self) -> Signer:
        return Signer(self.secret, salt="sdssp.answer", key_derivation="hmac", digest_method=hashlib.sha256)


def configured_links(environment: Mapping[str, str] = os.environ) -> Links | None:
    """The links of a shared dashboard. One on a single machine has none."""
    url, secret = (environment.get(name, "").strip() for name in ("SDSSP_PUBLIC_URL", "SDSSP_COOKIE_SECRET"))
    return Links(url.rstrip("/"), secret) if url and len(secret) >= limits.MIN_COOKIE_SECRET_LENGTH else None
