"""The sign-in settings, read from the environment. docs/reference.md lists them."""

import ipaddress
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.roles import Role

REQUIRED = (
    "SDSSP_PUBLIC_URL",
    "SDSSP_OIDC_ISSUER",
    "SDSSP_OIDC_CLIENT_ID",
    "SDSSP_OIDC_CLIENT_SECRET",
    "SDSSP_COOKIE_SECRET",
)
ROLE_LISTS: dict[Role, str] = {role: f"SDSSP_{role.name}S" for role in Role if role != Role.OFFICE}
GROUP_PREFIX = "group:"
SIGN_IN_REMEDY = (
    f"Set up OpenID Connect sign-in with {', '.join(REQUIRED)} and {ROLE_LISTS[Role.ADMINISTRATOR]}, "
    "as docs/it/server.md describes."
)


@dataclass(frozen=True)
class SignIn:
    """How people sign in, and who has which role."""

    public_url: str  # scheme and host, as a browser writes them in its Origin header
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    cookie_secret: str = field(repr=False)
    scopes: str
    groups_claim: str
    members: Mapping[Role, frozenset[str]]  # addresses in lower case, and groups with their prefix
    session_minutes: float | None  # None: as long as the provider's token lasts
    address_claim: str  # one that is trusted as it stands, or "" for a verified email
    prompt: str

    @property
    def listed(self) -> frozenset[str]:
        """The addresses and groups that have any role."""
        return frozenset().union(*self.members.values())


def sign_in_settings(environment: Mapping[str, str] = os.environ) -> SignIn | None:
    """The settings, or None without sign-in. Half a set-up is refused, so it never falls back to none."""
    names = (*REQUIRED, *ROLE_LISTS.values())
    given = {name: environment.get(name, "").strip() for name in names}
    if not any(given.values()):
        return None
    if missing := [name for name in REQUIRED if not given[name]]:
        raise InputError(
            f"Sign-in is only partly set up. Also set {', '.join(missing)}: see docs/it/server.md."
        )
    if len(given["SDSSP_COOKIE_SECRET"]) < limits.MIN_COOKIE_SECRET_LENGTH:
        raise InputError(
            f"SDSSP_COOKIE_SECRET needs at least {limits.MIN_COOKIE_SECRET_LENGTH} random characters. "
            "`openssl rand -hex 32` makes one."
        )
    members = {role: _members(name, given[name]) for role, name in ROLE_LISTS.items()}
    if not any(members.values()):
        raise InputError("Nobody could sign in. List an address or a group in SDSSP_ADMINISTRATORS.")
    issuer = given["SDSSP_OIDC_ISSUER"].removesuffix("/.well-known/openid-configuration").rstrip("/")
    _origin("SDSSP_OIDC_ISSUER", issuer)
    return SignIn(
        public_url=_public_url(given["SDSSP_PUBLIC_URL"]),
        issuer=issuer,
        client_id=given["SDSSP_OIDC_CLIENT_ID"],
        client_secret=given["SDSSP_OIDC_CLIENT_SECRET"],
        cookie_secret=given["SDSSP_COOKIE_SECRET"],
        scopes=_scopes(environment.get("SDSSP_OIDC_SCOPES", "")),
        groups_claim=environment.get("SDSSP_GROUPS_CLAIM", "").strip() or "groups",
        members=members,
        session_minutes=_session_minutes(environment.get("SDSSP_SESSION_MINUTES", "").strip()),
        address_claim=environment.get("SDSSP_ADDRESS_CLAIM", "").strip(),
        prompt=_prompt(environment.get("SDSSP_OIDC_PROMPT", "").strip()),
    )


def is_loopback(host: str | None) -> bool:
    """Whether only this machine can reach that host."""
    try:
        address = ipaddress.ip_address(host or "")
    except ValueError:
        return (host or "").lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def check_listening(address: str | None) -> None:
    """Refuse to listen on the network unless sign-in is set up."""
    if sign_in_settings() is None and not is_loopback(address):
        raise InputError(
            f"Listening on {address or 'every address'} would show cases to anyone on the network. "
            f"{SIGN_IN_REMEDY} Or keep to 127.0.0.1."
        )


def _origin(name: str, url: str) -> str:
    try:
        parts = urlsplit(url)
        host, port = parts.hostname, parts.port
    except ValueError:
        host = None
    if not host or parts.scheme not in (("https", "http") if is_loopback(host) else ("https",)):
        raise InputError(f"{name} must be an address that starts with https://, or one on this machine.")
    usual_port = port in (None, {"https": 443, "http": 80}[parts.scheme])
    return f"{parts.scheme}://{f'[{host}]' if ':' in host else host}{'' if usual_port else f':{port}'}"


def _public_url(url: str) -> str:
    origin = _origin("SDSSP_PUBLIC_URL", url)
    if urlsplit(url).path.strip("/"):
        raise InputError(
            f"SDSSP_PUBLIC_URL cannot have a path. Give the dashboard a host name, as in {origin}."
        )
    return origin


def _members(name: str, text: str) -> frozenset[str]:
    members = set()
    for entry in filter(None, (part.strip() for part in text.replace("\n", ",").split(","))):
        if entry.startswith(GROUP_PREFIX) and (group := entry.removeprefix(GROUP_PREFIX).strip()):
            members.add(GROUP_PREFIX + group)
        elif entry.count("@") == 1 and all(entry.split("@")) and not set(entry) & set(" ;*<>"):
            members.add(entry.lower())
        else:
            raise InputError(
                f'{name}: "{entry}" is neither an email address nor {GROUP_PREFIX}NAME. '
                "Separate the entries with commas."
            )
    return frozenset(members)


def _scopes(text: str) -> str:
    return " ".join(dict.fromkeys(["openid", *(text.replace(",", " ").split() or ["email", "profile"])]))


def _prompt(text: str) -> str:
    """A fresh login, unless set. Otherwise the next person at a desk could get in as the last."""
    if text not in ("", "login", "select_account"):
        raise InputError("SDSSP_OIDC_PROMPT must be login or select_account.")
    return text or "login"


def _session_minutes(text: str) -> float | None:
    if not text:
        return None
    try:
        if 0 < float(text) <= limits.MAX_SESSION_MINUTES:
            return float(text)
    except ValueError:
        pass
    raise InputError(
        f"SDSSP_SESSION_MINUTES must be a number above 0 and at most {limits.MAX_SESSION_MINUTES}."
    )
