"""The mail settings, read from the environment. docs/reference.md lists them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from email.utils import parseaddr
from urllib.parse import unquote, urlsplit

from sdssp.common.errors import InputError
from sdssp.common.names import one_line
from sdssp.hospital.correspondence.mail import is_address

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


@dataclass(frozen=True)
class MailSettings:
    """The mail server, the sender, and who hears of failures."""

    scheme: str
    host: str
    port: int
    user: str
    password: str = field(repr=False)
    sender: str
    sender_name: str = ""
    alerts_to: tuple[str, ...] = ()


def mail_settings(environment: Mapping[str, str] = os.environ) -> MailSettings | None:
    """The settings, or None without mail. Half a set-up is refused."""
    url, sender, alerts = (
        environment.get(name, "").strip() for name in ("SDSSP_SMTP_URL", "SDSSP_MAIL_FROM", "SDSSP_ALERTS_TO")
    )
    if not (url or sender or alerts):
        return None
    if not (url and sender):
        raise InputError(
            "Mail is only partly set up. Set both SDSSP_SMTP_URL and SDSSP_MAIL_FROM: see docs/it/mail.md."
        )
    name, address = parseaddr(one_line(sender))
    if not is_address(address):
        raise InputError("SDSSP_MAIL_FROM must be one address, such as theatres@hospital.example.")
    alerts_to = tuple(alerts.replace(",", " ").replace(";", " ").split())
    if not all(map(is_address, alerts_to)):
        raise InputError("SDSSP_ALERTS_TO must be addresses, with commas between them.")
    return MailSettings(*_server(url), address, name, alerts_to)


def _server(url: str) -> tuple[str, str, int, str, str]:
    """The URL's parts. No message quotes it, since it may hold a password."""
    unclear = InputError(
        "SDSSP_SMTP_URL is not understood. Write it as smtp://host, smtp+starttls://user:password@host or "
        "smtps://user:password@host:465. In a password, write / as %2F, ? as %3F and # as %23."
    )
    try:
        parts = urlsplit(url)
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        raise unclear from None
    if parts.scheme not in _PORTS or not host or parts.path.strip("/") or parts.query or parts.fragment:
        raise unclear
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    if parts.scheme == "smtp" and (user or password):
        raise InputError(
            "SDSSP_SMTP_URL would send a password unencrypted. Start it with smtp+starttls:// or smtps://."
        )
    if not (user + password).isascii():
        raise InputError("SDSSP_SMTP_URL has a user or password that is not ASCII. Choose one that is.")
    return parts.scheme, host, port or _PORTS[parts.scheme], user, password
