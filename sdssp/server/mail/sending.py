"""Sending the outbox's due mail by SMTP."""

import hashlib
import smtplib
import ssl
from contextlib import closing, suppress
from datetime import UTC, datetime
from email.message import EmailMessage
from email.utils import format_datetime, formataddr
from typing import NamedTuple

from sdssp.actions.offices.answers import store_lapses
from sdssp.actions.offices.outbox import note_try, take_due
from sdssp.common import limits
from sdssp.common.names import one_line
from sdssp.hospital.correspondence.mail import Mail
from sdssp.server.mail.links import Links, configured_links
from sdssp.server.mail.settings import MailSettings
from sdssp.store.database import Database


class Round(NamedTuple):
    """What one round of sending came to."""

    sent: int
    faults: list[str]  # sentences that hold no address and no password


def send_due_mail(database: Database, settings: MailSettings) -> Round:
    """Send all that is due. A mail server's fault is never raised: the mail is tried again later.

    If a process dies between sending a mail and noting that, the mail goes again, with the same Message-ID.
    """
    sent, faults, links = 0, [], configured_links()
    store_lapses(database)
    while mail := take_due(database):
        try:
            _deliver(compose(mail, settings, links), settings)
        except OSError as error:  # smtplib's and ssl's errors are among these
            fault = _explain(error)
            faults.append(fault)
            note_try(database, mail, "refused" if _is_final(error) else "waiting", fault)
            if not isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError):
                break  # the others would fail too, each after a long wait
        else:
            note_try(database, mail, "sent")
            sent += 1
    return Round(sent, faults)


def compose(mail: Mail, settings: MailSettings, links: Links | None) -> EmailMessage:
    """The message, with its links signed."""
    message = EmailMessage()
    message["From"] = formataddr((settings.sender_name, settings.sender))
    message["To"] = ", ".join(mail.to)
    # "=?" would start an encoded word, in which a name could hide a line break.
    message["Subject"] = one_line(mail.subject).replace("=?", "= ?")
    message["Date"] = format_datetime(datetime.now(UTC))
    name = hashlib.sha256(f"{mail.key} {mail.written_at}".encode()).hexdigest()[:32]
    message["Message-ID"] = f"<{name}@{settings.sender.partition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    parts = [mail.body]
    if links:
        parts += [f"{link.label}\n{links.url(link.ask_key)}" for link in mail.links]
    text = "\n\n".join(parts)
    message.set_content(text, cte="7bit" if text.isascii() and _has_short_lines(text) else "quoted-printable")
    return message


def _has_short_lines(text: str) -> bool:
    return all(len(line) < 998 for line in text.splitlines())  # SMTP's limit


def _deliver(message: EmailMessage, settings: MailSettings) -> None:
    host, port, timeout = settings.host, settings.port, limits.MAIL_TIMEOUT_SECONDS
    # Given no context, smtplib would accept any certificate.
    server: smtplib.SMTP
    if settings.scheme == "smtps":
        server = smtplib.SMTP_SSL(host, port, timeout=timeout, context=ssl.create_default_context())
    else:
        server = smtplib.SMTP(host, port, timeout=timeout)
    with closing(server):
        if settings.scheme == "smtp+starttls":
            server.starttls(context=ssl.create_default_context())
        if settings.user:
            server.login(settings.user, settings.password)
        server.send_message(message)
        with suppress(OSError):  # the mail has gone, however the farewell goes
            server.quit()


def _is_final(error: OSError) -> bool:
    """Whether the server has refused this mail for good. Code 530 asks for a login, which IT can add."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 and code != 530 for code, _ in error.recipients.values())
    return isinstance(error, smtplib.SMTPDataError) and error.smtp_code >= 500


def _explain(error: OSError) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        return "The mail server's certificate is not trusted. Name its authority's file in SSL_CERT_FILE."
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return "The mail server refused the user or password in SDSSP_SMTP_URL."
    if isinstance(error, ssl.SSLError | smtplib.SMTPNotSupportedError):
        return "The mail server does not offer the encryption or login that SDSSP_SMTP_URL asks for."
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return "The mail server refused the address."
    if isinstance(error, smtplib.SMTPResponseException):
        return f"The mail server refused the mail, with code {error.smtp_code}."
    return "The mail server did not answer."
