"""From the claims of a sign-in to a person and a role."""

import hashlib
import json
import time
from collections.abc import Callable, Mapping
from typing import Any

from sdssp.common import limits
from sdssp.common.errors import NotAllowed
from sdssp.common.roles import Person, Role
from sdssp.server.settings import GROUP_PREFIX, SignIn

Claims = Mapping[str, Any]
# When this server saw the sign-in begin. The provider's own time will not do: Entra sets it 5 minutes back.
BEGAN = "sdssp_began"
_ELSEWHERE = "_claim_names"  # the claims that were too long for the token
_ASK_FOR_ACCESS = "Ask whoever runs this dashboard for access."


class NoRole(NotAllowed):
    """Known to the provider, but on none of the dashboard's lists."""


def admit(claims: Claims, settings: SignIn) -> Person:
    """Raises NotAllowed, or the database's error if it cannot say whether they have signed out."""
    person = person_of(claims, settings, time.time(), _is_contact)
    from sdssp.actions.sign_outs import refuse_ended  # here, since it loads the database's libraries

    refuse_ended(sign_in_key(claims), _began(claims))
    return person


def sign_out(claims: Claims) -> bool:
    """Ends the sign-in, if there is one. False if only this copy of the server knows of it so far."""
    from sdssp.actions.sign_outs import end_sign_in

    issued = _began(claims)
    if not isinstance(issued, int | float) or time.time() >= issued + 60 * limits.MAX_SESSION_MINUTES:
        return True
    return end_sign_in(sign_in_key(claims), issued)


def sign_in_key(claims: Claims) -> str:
    """Tells one sign-in from another, even by one person in one second: each has a random nonce."""
    parts = [claims.get(name) for name in ("iss", "sub", "iat", "nonce")]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _is_contact(address: str) -> bool:
    from sdssp.actions.offices.my_time import is_contact

    return is_contact(address)


def person_of(
    claims: Claims, settings: SignIn, now: float, is_contact: Callable[[str], bool] | None = None
) -> Person:
    """What the claims say. Use `admit`, which also knows of sign-outs."""
    if claims.get("is_logged_in") is not True:
        raise NotAllowed("Sign in with your hospital account to use this dashboard.")
    if now >= session_end(claims, settings):
        raise NotAllowed("Your session has ended. Sign in again to go on.")
    address = _verified_address(claims, settings)
    known_as = {address, *(GROUP_PREFIX + group for group in _groups(claims, settings.groups_claim))}
    roles = [role for role, members in settings.members.items() if members & known_as]
    name = address or _account_name(claims)
    if not roles and address and is_contact and is_contact(address):
        roles = [Role.OFFICE]
    if not roles:
        causes = _causes_of_no_role(claims, settings)
        raise NoRole(
            " ".join([f"You are signed in as {name}, which has no role here.", *causes, _ASK_FOR_ACCESS])
        )
    return Person(name, max(roles), address)


def session_end(claims: Claims, settings: SignIn) -> float:
    """Streamlit's cookie lasts 30 days, so the end is reckoned from the sign-in and its token."""
    issued, expires = _began(claims), claims.get("exp")
    if not isinstance(issued, int | float) or not isinstance(expires, int | float):
        return 0
    if settings.session_minutes:
        return issued + 60 * settings.session_minutes
    return min(expires, issued + 60 * limits.MAX_SESSION_MINUTES)


def claims_to_keep(claims: Claims, settings: SignIn) -> dict[str, Any]:
    """A new sign-in's claims as its cookie is to hold them: dated, and with only the groups that give a role.

    All of a person's groups could outgrow the cookie.
    """
    short = {name: value for name, value in claims.items() if not isinstance(value, list | Mapping)}
    if _claim(claims, settings.groups_claim) is not None:
        groups = _groups(claims, settings.groups_claim)
        short[settings.groups_claim] = [group for group in groups if GROUP_PREFIX + group in settings.listed]
    if _ELSEWHERE in claims:
        short[_ELSEWHERE] = claims[_ELSEWHERE]
    return short | {BEGAN: time.time()}


def _began(claims: Claims) -> Any:
    return claims.get(BEGAN, claims.get("iat"))


def _causes_of_no_role(claims: Claims, settings: SignIn) -> list[str]:
    """What the token lacks, which might have given a role."""
    goes_by_groups = any(entry.startswith(GROUP_PREFIX) for entry in settings.listed)
    if goes_by_groups and (
        claims.get("hasgroups") or settings.groups_claim in (claims.get(_ELSEWHERE) or ())
    ):
        return [
            "You are in too many groups for your provider to list them. "
            "It must be set to send only the groups that are assigned to this application."
        ]
    causes = []
    if not _verified_address(claims, settings):
        if str(claims.get("upn")).lower() in settings.listed:
            causes.append("Your user name is listed, but counts only if SDSSP_ADDRESS_CLAIM is upn.")
        elif settings.address_claim:
            causes.append(f"Your provider gave no address as {settings.address_claim}.")
        elif claims.get("email"):
            causes.append("Your provider has not verified your address.")
    if goes_by_groups and _claim(claims, settings.groups_claim) is None:
        causes.append(f'The ID token lists no "{settings.groups_claim}" for you.')
    return causes


def _verified_address(claims: Claims, settings: SignIn) -> str:
    """The person's address in lower case, if the provider or the settings vouch for it. Otherwise ""."""
    address = str(claims.get(settings.address_claim or "email") or "")
    # Some providers send the flag as text.
    is_verified = settings.address_claim or claims.get("email_verified") in (True, "true")
    # Beyond ASCII, two addresses can share one lower case.
    if not is_verified or not address.isascii() or address.lower().startswith(GROUP_PREFIX):
        return ""
    return address.lower()


def _account_name(claims: Claims) -> str:
    """Only the subject is sure to be one person's, so the audit trail gets it beside the readable name."""
    names = map(claims.get, ("preferred_username", "upn", "email", "unique_name", "name"))
    readable, subject = next(filter(None, names), None), str(claims.get("sub"))
    return f"{str(readable)[:100]} ({subject[:90]})" if readable and readable != subject else subject[:190]


def _claim(claims: Claims, name: str) -> Any:
    """A claim's value, or None. Dots in the name reach inside a claim."""
    found: Any = claims
    for key in [name] if name in claims else name.split("."):
        found = found.get(key) if isinstance(found, Mapping) else None
    return found


def _groups(claims: Claims, claim: str) -> list[str]:
    found = _claim(claims, claim)
    return [group for group in (found if isinstance(found, list) else [found]) if isinstance(group, str)]
