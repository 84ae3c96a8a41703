"""From the claims of a sign-in to a person and a role."""

import hashlib
import json
import time
from collections.abc import Mapping
from typing import Any

from sdssp.common import limits
from sdssp.common.errors import NotAllowed
from sdssp.common.roles import Person
from sdssp.server.settings import GROUP_PREFIX, SignIn

Claims = Mapping[str, Any]


class NoRole(NotAllowed):
    """Known to the provider, but on none of the dashboard's lists."""


def admit(claims: Claims, settings: SignIn) -> Person:
    """Raises NotAllowed, or the database's error if it cannot say whether they have signed out."""
    person = person_of(claims, settings, time.time())
    from sdssp.actions.sign_outs import refuse_ended  # here, since it loads the database's libraries

    refuse_ended(sign_in_key(claims), claims["iat"])
    return person


def sign_out(claims: Claims) -> bool:
    """Ends the sign-in, if there is one. False if only this copy of the server knows of it so far."""
    from sdssp.actions.sign_outs import end_sign_in

    issued = claims.get("iat")
    if not isinstance(issued, int | float) or time.time() >= issued + 60 * limits.MAX_SESSION_MINUTES:
        return True
    return end_sign_in(sign_in_key(claims), issued)


def sign_in_key(claims: Claims) -> str:
    """Tells one sign-in from another, even by one person in one second: each has a random nonce."""
    parts = [claims.get(name) for name in ("iss", "sub", "iat", "nonce")]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def person_of(claims: Claims, settings: SignIn, now: float) -> Person:
    """What the claims alone say. Use `admit`, which also knows of sign-outs."""
    if claims.get("is_logged_in") is not True:
        raise NotAllowed("Sign in with your hospital account to use this dashboard.")
    if now >= session_end(claims, settings):
        raise NotAllowed("Your session has ended. Sign in again to go on.")
    address = _verified_address(claims)
    known_as = {address, *(GROUP_PREFIX + group for group in _groups(claims, settings.groups_claim))}
    roles = [role for role, members in settings.members.items() if members & known_as]
    name = address or _account_name(claims)
    if not roles:
        unverified = (
            " Your provider has not verified your address." if claims.get("email") and not address else ""
        )
        raise NoRole(
            f"You are signed in as {name}, which has no role here.{unverified} "
            "Ask whoever runs this dashboard for access."
        )
    return Person(name, max(roles))


def session_end(claims: Claims, settings: SignIn) -> float:
    """Streamlit's cookie lasts 30 days, so the end is reckoned from the provider's token."""
    issued, expires = claims.get("iat"), claims.get("exp")
    if not isinstance(issued, int | float) or not isinstance(expires, int | float):
        return 0
    if settings.session_minutes:
        return issued + 60 * settings.session_minutes
    return min(expires, issued + 60 * limits.MAX_SESSION_MINUTES)


def _verified_address(claims: Claims) -> str:
    # Some providers send the flag as text. Beyond ASCII, two addresses can share one lower case.
    address = str(claims.get("email") or "")
    verified = claims.get("email_verified") in (True, "true")
    return (
        address.lower()
        if verified and address.isascii() and not address.lower().startswith(GROUP_PREFIX)
        else ""
    )


def _account_name(claims: Claims) -> str:
    """Only the subject is sure to be one person's, so the audit trail gets it beside the readable name."""
    readable = claims.get("preferred_username") or claims.get("email") or claims.get("name")
    subject = str(claims.get("sub"))
    return f"{str(readable)[:100]} ({subject[:90]})" if readable and readable != subject else subject[:190]


def _groups(claims: Claims, claim: str) -> list[str]:
    found: Any = claims
    for key in [claim] if claim in claims else claim.split("."):
        found = found.get(key) if isinstance(found, Mapping) else None
    return [group for group in (found if isinstance(found, list) else [found]) if isinstance(group, str)]
